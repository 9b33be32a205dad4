"""Finds the rows of a schedule in text, in a workbook or in JSON, and gives them as a table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, dropwhile
from typing import Any

from attrs import frozen

from shopbench.errors import InputError
from shopbench.formats.limits import MAX_ROWS, MAX_VALUES, enforce
from shopbench.formats.numbers import describe, whole_number
from shopbench.formats.source import Source
from shopbench.formats.tables import Table, find_header, match_columns, read_table
from shopbench.model import Instance

COLUMNS = {
    "job": ("part", "work order", "j"),
    "plan": ("process plan", "route"),
    "operation": ("op", "oper", "task", "step", "activity", "position in job", "o"),
    "machine": (
        "resource",
        "assigned machine",
        "mach",
        "workstation",
        "station",
        "work center",
        "m",
    ),
    "start": ("start time", "starting time", "start at", "begin", "begin time", "from"),
    "end": (
        *("end time", "ending time", "end at", "finish", "finish time"),
        *("completion", "completion time", "stop", "to"),
    ),
    "duration": ("processing time", "process time", "proc time", "dur", "length"),
    "position": ("pos", "sequence", "seq", "rank", "order"),
}
_EXPECTED = "job, operation, machine, start and end"
_DEEPEST_LIST = 3
_NO_TITLE = re.compile(r"[\d.]+($|[\s,;]+-?\d)")


@frozen
class Layout:
    """A table has no heading for a column that was made from the order of the file's lines."""

    description: str
    table: Table
    claim: int | None = None


def in_text(source: Source, instance: Instance) -> Layout:
    if source.workbook is None and find_header(source, COLUMNS) is None:
        return _line_a_machine(source.text, instance)
    table = read_table(source, COLUMNS, required=["machine"])
    return Layout(f"table with {_columns_of(table)}", table)


def in_json(data: Any, instance: Instance) -> Layout:
    if isinstance(data, dict) and "job_sequences" in data:
        return _job_sequences(data["job_sequences"], instance)
    found = sorted(_lists_of_rows(data, "$", {}, _DEEPEST_LIST), key=_fit, reverse=True)
    if not found:
        raise InputError(f"found no schedule; expected a list of objects with {_EXPECTED}", "$")
    if len(found) > 1 and _fit(found[0]) == _fit(found[1]):
        raise InputError(f"both {found[0][0]} and {found[1][0]} hold a schedule; keep one")
    place, rows, parent = found[0]
    table = _json_table(rows, place)
    description = f"JSON rows at {place} with {_columns_of(table)}"
    for key, value in parent.items():
        is_number = type(value) in (int, float)
        if is_number and key.casefold() in ("objective", instance.objective.value):
            claim = whole_number(value, f"{place.rpartition('.')[0]}.{key}")
            return Layout(f"{description}; {key!r} is a claim", table, claim)
    return Layout(description, table)


def _columns_of(table: Table) -> str:
    return ", ".join(
        column if heading.casefold() == column else f"{column} ({heading!r})"
        for column, heading in table.headings.items()
    )


# A list's JSON path, its rows, and the object that holds it.
_Found = tuple[str, list[Any], Mapping[str, Any]]


def _lists_of_rows(
    data: object, place: str, parent: Mapping[str, Any], depth: int
) -> Iterator[_Found]:
    if isinstance(data, list) and data and isinstance(data[0], dict):
        if len(match_columns(list(data[0]), COLUMNS, f"{place}[0]")) > 1:
            yield place, data, parent
    elif isinstance(data, dict) and depth:
        for key, value in data.items():
            yield from _lists_of_rows(value, f"{place}.{key}", data, depth - 1)


def _fit(found: _Found) -> tuple[int, bool]:
    place, rows, _ = found
    return len(match_columns(list(rows[0]), COLUMNS)), place.casefold().endswith(".schedule")


def _json_table(rows: Sequence[Any], place: str) -> Table:
    enforce(len(rows), MAX_ROWS, "rows", place)
    for index, row in enumerate(rows):
        if not isinstance(row, dict):
            raise InputError(f"expected an object, not {describe(row)}", f"{place}[{index}]")
    keys = list(dict.fromkeys(chain.from_iterable(rows)))
    headings = {column: keys[at] for column, at in match_columns(keys, COLUMNS, place).items()}
    if "machine" not in headings:
        raise InputError(f"no key names the machine; expected {_EXPECTED}", f"{place}[0]")
    ignored = [repr(key) for key in keys if key not in headings.values()]
    return Table(
        cells={column: list(_json_cells(rows, key, place)) for column, key in headings.items()},
        headings=headings,
        lines=range(len(rows)),
        row_place=lambda index: f"{place}[{index}]",
        notes=(f"ignored the keys {', '.join(ignored[:20])}",) if ignored else (),
    )


def _json_cells(rows: Sequence[Mapping[str, object]], key: str, place: str) -> Iterator[object]:
    for index, row in enumerate(rows):
        cell = row.get(key)
        if isinstance(cell, list) and len(cell) == 1:  # some libraries list an operation's machines
            cell = cell[0]
        if isinstance(cell, bool | list | dict):
            cause = f"expected a name or a number, not {describe(cell)}"
            raise InputError(cause, f"{place}[{index}].{key}")
        yield cell.strip() if isinstance(cell, str) else "" if cell is None else cell


def _job_sequences(lists: object, instance: Instance) -> Layout:
    """job_shop_lib's form: for each machine, the jobs in the order in which they visit it."""
    place = "$.job_sequences"
    if not isinstance(lists, list) or not all(isinstance(each, list) for each in lists):
        raise InputError("expected a list of jobs for each machine", place)
    visits = [
        (index, {"job": whole_number(job, f"{place}[{index}][{position}]")})
        for index, jobs in enumerate(lists)
        for position, job in enumerate(jobs)
    ]
    places = [f"{place}[{index}]" for index in range(len(lists))]
    return _sequences("a list of jobs for each machine", visits, places, instance)


def _line_a_machine(text: str, instance: Instance) -> Layout:
    """For each machine a line: a count, then that many pairs of job and operation."""
    enforce(text.count("\n"), MAX_ROWS, "lines")
    enforce(sum(map(text.count, " \t,;")), MAX_VALUES, "values")
    bare = (line.partition("#")[0].strip(" \t,;") for line in text.split("\n"))
    filled = ((f"line {number}", line) for number, line in enumerate(bare, start=1) if line)
    lines = list(dropwhile(lambda each: not _NO_TITLE.match(each[1]), filled))
    if not lines:
        raise InputError(f"found no schedule; expected a header row with {_EXPECTED}", "line 1")
    visits = []
    for index, (place, line) in enumerate(lines):
        words = line.replace(";" if ";" in line else ",", " ").split()
        count, *pairs = (whole_number(word, place) for word in words)
        if len(pairs) != 2 * count:
            cause = (
                f"a count of {count} needs {2 * count} numbers after it, not {len(pairs)}; "
                f"is the file truncated, or a table that lacks a header row with {_EXPECTED}?"
            )
            raise InputError(cause, place)
        visits += [
            (index, {"job": job, "operation": operation})
            for job, operation in zip(pairs[::2], pairs[1::2], strict=True)
        ]
    description = "a line for each machine, with a count and then job and operation pairs"
    return _sequences(description, visits, [place for place, _ in lines], instance)


def _sequences(
    description: str,
    visits: Sequence[tuple[int, Mapping[str, int]]],
    places: Sequence[str],
    instance: Instance,
) -> Layout:
    """A table of visits, each with the index of its machine, which also indexes ``places``."""
    if not visits:
        raise InputError("no machine has an operation")
    indexes = [index for index, _ in visits]
    if indexes[-1] >= len(instance.machines):
        cause = f"this is machine {indexes[-1] + 1}, but the instance has {len(instance.machines)}"
        raise InputError(cause, places[indexes[-1]])
    cells: dict[str, Sequence[object]] = {
        column: [visit[column] for _, visit in visits] for column in visits[0][1]
    }
    cells["machine"] = [instance.machines[index].id for index in indexes]
    cells["position"] = range(len(visits))
    table = Table(cells=cells, headings={}, lines=indexes, row_place=places.__getitem__)
    if len(places) < len(instance.machines):
        description += f"; it has only the first {len(places)} of {len(instance.machines)} machines"
    return Layout(description, table)
