"""Makes a planner's sheets of a described instance, for the reader of routings."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta

from attrs import evolve

from shopbench.formats.clock import heading_unit, own_clock, parse_unit
from shopbench.formats.instances.reading import Reading
from shopbench.formats.layout.columns import other_sheets
from shopbench.formats.layout.description import IDS, OPERATIONS, Layout, Part
from shopbench.formats.layout.left_over import require_nothing_left
from shopbench.formats.layout.rows import Described, described, table_of, unit_of
from shopbench.formats.moments import is_moment
from shopbench.formats.source import Source
from shopbench.formats.tables import Table
from shopbench.formats.tables.sheets import Sheet, text_sheets
from shopbench.model import Machine
from shopbench.support.errors import InputError
from shopbench.support.limits import MAX_MACHINES, enforce

_NEEDED = ("job", "operation", "machine", "duration")
# What a time is for, as in "Run time (min/100 pcs)".
_PER = re.compile(r"(?i)[(\[][^()\[\]]*(/|\b(per|je|pro) )[^()\[\]]*[)\]]")


def described_instance(
    layout: Layout, source: Source, read: Callable[[Source], Reading]
) -> Reading:
    """``read`` reads a table of routings with the usual headings."""
    found = described(layout, source)
    table = found.table
    require_nothing_left(layout, source)
    given = {*table.cells, "duration"} if "unit_time" in table else {*table.cells}
    if lacking := [role for role in _NEEDED if role not in given]:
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

    others = other_sheets(layout.parts, source)
    if others and (counted := [role for role in ("job", "machine", "worker") if role in numbers]):
        cause = f"the layout counts the {counted[0]}s, but says nothing of the sheets"
        advice = "which go by names; leave the base out, describe them as parts, or ignore them"
        raise InputError(f"{cause} {[each.name for each in others]}, {advice}")
    beside = {
        f"{part.holds}#{number}": _beside(part, found, layout, source)
        for number, part in enumerate(layout.parts, start=1)
        if part.holds != OPERATIONS
    }
    tables: dict[str | None, Table] = {None: table}
    tables.update(beside.items())
    sheets = (*(_as_sheet(name, each, layout) for name, each in tables.items()), *others)
    hints = evolve(
        source.hints,
        format="table",
        column=source.hints.column if others else None,
        columns=None,
        sheet=[*((name.partition("#")[0], name) for name in beside), *source.hints.sheet],
    )
    try:
        reading = read(Source(name=source.name, hints=hints, sheets=sheets))
    except InputError as error:
        raise InputError(error.cause, _own_place(error.place, tables)) from None
    instance = reading.instance
    _, unit = own_clock(instance, hints.origin, hints.unit)
    for hours in (its for name, its in beside.items() if name.startswith(("breaks", "shifts"))):
        _require_one_unit(hours, layout, unit)
    if "machine" in numbers:  # a machine without work keeps its number
        enforce(max(numbers["machine"]), MAX_MACHINES, "machines")
        every = (f"M{number}" for number in range(1, max(numbers["machine"]) + 1))
        used = {each.id: each for each in instance.machines}
        instance = evolve(instance, machines=[used.get(name) or Machine(name) for name in every])
    notes = (f"as {layout.file} describes it", *reading.notes[1:])
    return Reading(instance, notes, reading.headings if others else ())


def _beside(part: Part, operations: Described, layout: Layout, source: Source) -> Table:
    """A part that holds no operations, with its ids counted as the operations count theirs."""
    found = table_of([part], layout, source)
    table = found.table
    named = {"machine": "machine", "worker": "worker"}  # by role, the kind of id that it holds
    if part.holds == "transport":
        named |= {"from": "machine", "to": "machine"}
    elif part.holds == "changeovers":
        named |= dict.fromkeys(("from", "to"), "family" if "family" in operations.table else "job")
    for role, kind in named.items():
        if role not in table:
            continue
        base = found.bases.get(role) or operations.bases.get(kind, "names")
        if base == "names":
            continue
        if operations.bases.get(kind, "names") == "names":
            cause = f"the {part.holds} part counts its {role!r}, but the {kind} goes by names"
            raise InputError(f"{cause}; use names or numbers for both", file=layout.file)
        names = [f"{kind[0].upper()}{number}" for number in _numbers(table, role, base)]
        table = table.having("", **{role: names})
    return table


def _require_one_unit(hours: Table, layout: Layout, unit: timedelta | None) -> None:
    """A calendar's bare numbers count the instance's units, whatever the layout's unit is."""
    for role in (each for each in ("from", "to") if each in hours):
        own = parse_unit(layout.unit) or heading_unit(hours.headings[role])
        if own is None or own == unit:
            continue
        for row, cell in enumerate(hours.cells[role]):
            if re.fullmatch(r"[\d.,]+", str(cell)) and not is_moment(cell):
                cause = "a calendar's numbers are not converted; give dates or times of day"
                raise hours.fault(f"{cause}, or make --unit the file's own", row, role)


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


def _heading(role: str, table: Table, layout: Layout) -> str:
    if per := _PER.search(table.headings[role]):
        return f"{role} {per[0]}"
    unit = unit_of(layout, table, role)
    return f"{role} ({unit})" if unit else role


def _as_sheet(name: str | None, table: Table, layout: Layout) -> Sheet:
    if len(table.cells) < 2:
        raise InputError(f"{name} needs more fields than one", file=layout.file)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(_heading(role, table, layout) for role in table.cells)
    for cells in zip(*table.cells.values(), strict=True):
        writer.writerow(
            f"{c:.9f}" if isinstance(c, float) else " ".join(str(c).split()) for c in cells
        )
    by_tabs = next(each for each in text_sheets(text.getvalue()) if each.separator == "\t")
    return evolve(by_tabs, name=name)


def _own_place(place: str, tables: Mapping[str | None, Table]) -> str:
    """A place in a sheet that we made, as a place in the user's file."""
    found = re.match(r"(?:line|sheet '([^']*)', row) (\d+)", place)
    if not found or found[1] not in tables:
        return place if "sheet " in place else ""
    table, row = tables[found[1]], int(found[2]) - 2
    return table.place(row) + place[found.end() :] if 0 <= row < len(table) else ""
