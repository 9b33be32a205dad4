"""Hands a described file to the usual path for a schedule, or to the reader of routings."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence

from attrs import evolve

from shopbench.formats.clock import heading_unit, parse_unit
from shopbench.formats.instances.reading import Reading
from shopbench.formats.layout.description import IDS, TIMES, Layout
from shopbench.formats.layout.rows import described
from shopbench.formats.moments import is_moment
from shopbench.formats.schedules.numbering import Among, Base, Numbering, Scope
from shopbench.formats.schedules.path import schedule_of
from shopbench.formats.schedules.rows import Rows
from shopbench.formats.schedules.schedule import Schedule
from shopbench.formats.source import Source
from shopbench.formats.tables import Table
from shopbench.model import Machine
from shopbench.support.errors import InputError
from shopbench.support.limits import MAX_MACHINES, enforce

_NEEDED = ("job", "operation", "machine", "duration")


def described_schedule(layout: Layout, source: Source, flags: Numbering) -> Schedule:
    """The numbering ``flags`` count for what the layout leaves open."""
    found = described(layout, source)
    table = found.table
    said: dict[str, Base] = {role: Base(base) for role, base in found.bases.items() if role in IDS}
    numbering = evolve(
        flags,
        **said,
        operation_scope=Scope(scope)
        if (scope := layout.operation_scope)
        else flags.operation_scope,
        machine_scope=Among(among) if (among := layout.machine_scope) else flags.machine_scope,
    )
    units = {role: unit for role in table.headings if (unit := _unit(layout, table, role))}
    headings = {**table.headings, **{role: f"{role} ({unit})" for role, unit in units.items()}}
    hints = evolve(source.hints, column=None, columns=list(headings))
    rows = Rows(
        f"as {layout.file} describes it",
        evolve(table, headings=headings),
        dispatched=hints.decode is not None and "position" in table,
    )
    return schedule_of(rows, source.instance, numbering, hints)


def described_instance(
    layout: Layout, source: Source, read: Callable[[Source], Reading]
) -> Reading:
    """``read`` reads a table of routings with the usual headings."""
    found = described(layout, source)
    table = found.table
    if lacking := [role for role in _NEEDED if role not in table]:
        cause = f"an instance needs a field for the {' and the '.join(lacking)}"
        raise InputError(cause, file=layout.file)
    if "after" in table and found.bases.get("job", "names") != "names":
        raise InputError("'after' names jobs, so they cannot be counted", file=layout.file)
    numbers = {
        r: _numbers(table, r, b) for r, b in found.bases.items() if r in table and b != "names"
    }
    names = {r: [f"{r[0].upper()}{n}" for n in its] for r, its in numbers.items() if r in IDS}
    ranked = [numbers[role] for role in ("job", "plan", "operation") if role in numbers]
    in_order = sorted(range(len(table)), key=lambda row: [each[row] for each in ranked])
    table = table.having("", **names).select(in_order if "job" in numbers else range(len(table)))
    if "job" not in numbers and "operation" in numbers:
        table = _by_operation(table, numbers["operation"])

    hints = evolve(source.hints, format="table", column=None, columns=None, sheet=None)
    try:
        reading = read(Source(_as_text(table, layout), name=source.name, hints=hints))
    except InputError as error:
        raise InputError(error.cause, _own_place(error.place, table)) from None
    instance = reading.instance
    if "machine" in numbers:  # a machine without work keeps its number
        enforce(max(numbers["machine"]), MAX_MACHINES, "machines")
        every = (f"M{number}" for number in range(1, max(numbers["machine"]) + 1))
        instance = evolve(instance, machines=[Machine(name) for name in every])
    return Reading(instance, (f"as {layout.file} describes it", *reading.notes[1:]))


def _by_operation(table: Table, numbers: Sequence[int]) -> Table:
    """Jobs stay in the file's order."""
    jobs = table.ids("job")
    rank = {job: at for at, job in enumerate(dict.fromkeys(jobs))}
    return table.select(sorted(range(len(table)), key=lambda row: (rank[jobs[row]], numbers[row])))


def _numbers(table: Table, role: str, base: str) -> list[int]:
    """Counted from 1."""
    numbers = []
    for row, number in enumerate(table.whole_numbers(role)):
        if number is None or number < int(base):
            raise table.fault(f"expected a number from {base}, the {role}'s base", row, role)
        numbers.append(number - int(base) + 1)
    return numbers


def _unit(layout: Layout, table: Table, role: str) -> str | None:
    """The layout's, or else the one that the column's own heading names. Dates have none."""
    if role not in TIMES or any(map(is_moment, table.cells[role][:1])):
        return None
    own = heading_unit(table.headings[role])
    return layout.unit or next((u for u in ("s", "min", "h", "d") if own == parse_unit(u)), None)


def _as_text(table: Table, layout: Layout) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    units: Mapping[str, str | None] = {role: _unit(layout, table, role) for role in table.cells}
    writer.writerow(f"{role} ({unit})" if unit else role for role, unit in units.items())
    for cells in zip(*table.cells.values(), strict=True):
        writer.writerow(
            f"{c:.9f}" if isinstance(c, float) else " ".join(str(c).split()) for c in cells
        )
    return text.getvalue()


def _own_place(place: str, table: Table) -> str:
    """A place in the text that we made, as a place in the user's file."""
    found = re.match(r"line (\d+)", place)
    if found and 0 <= (row := int(found[1]) - 2) < len(table):
        return table.place(row) + place[found.end() :]
    return ""
