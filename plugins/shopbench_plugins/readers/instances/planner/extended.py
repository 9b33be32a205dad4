"""The columns that extensions bring."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from attrs import evolve

from shopbench import InputError, Instance, Objective, Weights
from shopbench.formats import Table
from shopbench.model import WorkbookColumn, as_any_objective, extensions_of
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import (
    extensions_with_columns,
    not_negative,
    yes_or_no,
)
from shopbench_plugins.readers.instances.planner.names import listed_machines
from shopbench_plugins.readers.instances.planner.routings import told_apart


def with_extensions_and_objective(book: Book, instance: Instance) -> Instance:
    """An extension is in the instance if a cell in one of its columns gives it data."""
    stated = (book.setting("objective") or "").lower().replace(", ", ",").replace(" ", "_")
    objective, defaults = as_any_objective(stated or Objective.MAKESPAN), []
    for extension, form in extensions_with_columns():
        cells = {column.name: _cells(book, column) for column in form.columns}
        if not any(cells.values()):
            continue
        with extension.blamed("reading the workbook"):
            instance, data, notes = form.read(instance, cells)
            if data is None:
                continue
            own = {extension.name: {"version": extension.version, **data}}
            instance = evolve(instance, extensions={**instance.extensions, **own})
        book.notes += notes
        if form.objective:
            defaults.append(form.objective)
        named = objective.foreign_names if isinstance(objective, Weights) else []
        if form.objective and stated and form.objective not in named:
            cause = f"the objective leaves out {form.objective}, so the columns of"
            cause += f" {extension.name!r} would count for nothing; name it there, or remove that"
            raise InputError(f"{cause} setting. It is {form.objective_meaning}", "the Settings")
    if defaults and not stated:
        objective = as_any_objective(",".join(defaults))
        book.notes.append(f"the objective is {objective.label}; --objective sets another")
    elif not stated and any(job.due is not None or job.weight != 1 for job in instance.jobs):
        book.notes.append("a table names no objective, so it is makespan; --objective sets another")
    if objective != instance.objective:
        instance = evolve(instance, objective=objective)
    extensions_of(instance)
    return instance


def _cells(book: Book, column: WorkbookColumn) -> dict[Any, Any]:
    """The filled ones, by what each is about. Its rows must agree."""
    found: dict[Hashable, Any] = {}
    for table, keys in _keyed(book, column):
        for row, value in enumerate(_values(book, table, column)):
            for key in keys[row] if value is not None else ():
                if found.setdefault(key, value) != value:
                    cause = f"an earlier row has {found[key]}, but this has {value}"
                    raise table.fault(cause, row, column.name)
    return found


def _keyed(book: Book, column: WorkbookColumn) -> Iterator[tuple[Table, Sequence[Sequence[Any]]]]:
    """The tables that have the column, with what each row is about."""
    tables = {
        "machines": book.sheets["machines"],
        "jobs": [*book.sheets["orders"], book.routings],
        "operations": [book.routings],
    }
    for table in (each for each in tables[column.of] if column.name in each):
        if column.of == "machines":
            machines: list[list[str]] = [[] for _ in range(len(table))]
            for _, name, _, row in listed_machines([table]):
                machines[row] += book.machines[name]
            yield table, machines
        elif column.of == "jobs":
            yield table, [[job] for job in table.ids("job")]
        else:
            yield table, [[key] for key in zip(table.ids("job"), told_apart(book), strict=True)]


def _values(book: Book, table: Table, column: WorkbookColumn) -> Sequence[object]:
    name = column.name
    match column.holds:
        case "number":
            return not_negative(table, name, Table.whole_numbers)
        case "length":
            return not_negative(table, name, book.scale.wholes)
        case "due date":
            return book.scale.times(table, name, ends_the_day=True)
        case "yes or no":
            return [yes_or_no(table, row, name) for row in range(len(table))]
    return [cell or None for cell in table.ids(name)]
