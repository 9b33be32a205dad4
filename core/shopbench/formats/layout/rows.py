"""One table by role, from the items of a layout's parts."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from attrs import frozen

from shopbench.formats.clock import heading_unit, parse_unit
from shopbench.formats.layout.columns import table_records
from shopbench.formats.layout.description import OPERATIONS, ROW, TIMES, Field, Layout, Part
from shopbench.formats.layout.items import Count, Found, Item
from shopbench.formats.layout.lines import line_records
from shopbench.formats.layout.paths import path_records
from shopbench.formats.moments import is_moment
from shopbench.formats.numbers import describe, exact_number
from shopbench.formats.source import Source
from shopbench.formats.tables import Table
from shopbench.support import SPREADSHEET_ERROR
from shopbench.support.errors import InputError, suggest

_JOINT = "/"  # between the fields of one id


class _Row(NamedTuple):
    place: str
    cells: Mapping[str, object]


@frozen
class Described:
    """``bases`` has the layout's, and 1 for each role that is one of our counts."""

    table: Table
    bases: Mapping[str, str]


def described(layout: Layout, source: Source) -> Described:
    """The operations."""
    return table_of([part for part in layout.parts if part.holds == OPERATIONS], layout, source)


def table_of(parts: Sequence[Part], layout: Layout, source: Source) -> Described:
    headings: dict[str, str] = {}
    rows: list[_Row] = []
    for part in parts:
        found = _records(part, source)
        if not found.items:
            raise InputError(f"{layout.file} finds no rows here")
        fields = _fields(part, found, layout)
        its_rows = [_row(item, fields) for item in found.items]
        rows = _paired(rows, its_rows) if rows else its_rows
        for role, its in fields.items():
            headings[role] = _JOINT.join(found.headings.get(field) or str(field) for field in its)
    holds_operations = parts[0].holds == OPERATIONS
    if holds_operations:
        rows = _possible(rows, layout)
    headings.pop(ROW, None)
    counted = {role: "1" for role in headings if isinstance(rows[0].cells[role], Count)}
    for role in counted.keys() & layout.bases.keys() if holds_operations else ():
        raise InputError(
            f"the {role} is counted, so it has no base; leave it out", file=layout.file
        )
    table = Table(
        cells={role: [_cell(row.cells[role], role, layout) for row in rows] for role in headings},
        headings=headings,
        lines=range(len(rows)),
        row_place=lambda index: rows[index].place,
        decimal_mark=None,
    )
    return Described(table, {**layout.bases, **counted})


def unit_of(layout: Layout, table: Table, role: str) -> str | None:
    """The layout's, or else the one that the column's own heading names. Dates have none."""
    if role not in TIMES or any(map(is_moment, table.cells[role][:1])):
        return None
    own = heading_unit(table.headings[role])
    return layout.unit or next((u for u in ("s", "min", "h", "d") if own == parse_unit(u)), None)


def _records(part: Part, source: Source) -> Found:
    if part.path is not None:
        return path_records(part, part.path, source)
    if part.pattern:
        return line_records(part, part.pattern, source)
    return table_records(part, source)


def _possible(rows: Sequence[_Row], layout: Layout) -> list[_Row]:
    """Without the rows under ``no_duration``. No operation may vanish with them."""

    def operation(row: _Row) -> tuple[str, ...]:
        return tuple(_text(row.cells.get(role)) for role in ("job", "plan", "step", "operation"))

    kept = [row for row in rows if _text(row.cells.get("duration")) not in layout.no_duration]
    possible = set(map(operation, kept))
    for row in (each for each in rows if operation(each) not in possible):
        cause = f"every row of this operation has a duration that {layout.file} lists"
        raise InputError(f"{cause} under no_duration", row.place)
    return kept


def _fields(part: Part, found: Found, layout: Layout) -> dict[str, Sequence[Field]]:
    """By role. A group or an index that is named after a role has that role."""
    fields: dict[str, Sequence[Field]] = {}
    used = {*part.ignore, *(field for each in part.fields.values() for field in each)}
    for name in found.implied:
        field = name if part.path is None else f"[{name}]"
        if field in used:
            continue
        if name not in part.roles or name in part.fields:
            cause = f"{field!r} has no role; name it after one, or use it under [fields]"
            raise InputError(f"{cause}; {suggest(name, part.roles)}", file=layout.file)
        fields[name] = [field]
    if not fields and not part.fields:
        raise InputError("no field has a role; list them under [fields]", file=layout.file)
    return {**fields, **part.fields}


def _row(item: Item, fields: Mapping[str, Sequence[Field]]) -> _Row:
    cells = {}
    for role, its in fields.items():
        for field in its:
            if field not in item.values:
                known = suggest(str(field), map(str, item.values))
                raise InputError(f"the {role}'s field {field!r} is missing; {known}", item.place)
            if isinstance(value := item.values[field], dict | list | bool):
                raise InputError(f"expected the {role}, not {describe(value)}", item.place)
        values = [item.values[field] for field in its]
        for text in map(_text, values) if len(values) > 1 else ():
            if SPREADSHEET_ERROR.fullmatch(text) or (not text and role == "job"):
                raise InputError(f"expected a part of the {role}'s name, not {text!r}", item.place)
        cells[role] = values[0] if len(values) == 1 else _JOINT.join(map(_text, values))
    return _Row(item.place, cells)


def _paired(rows: Sequence[_Row], others: Sequence[_Row]) -> list[_Row]:
    """Rows of two parts are one where they agree in the roles that both have."""
    shared = [role for role in rows[0].cells if role in others[0].cells]
    if not shared:
        raise InputError(f'the parts have no role in common; give each {ROW} = "#row"')

    def by_key(listed: Sequence[_Row]) -> dict[tuple[str, ...], _Row]:
        keyed: dict[tuple[str, ...], _Row] = {}
        for row in listed:
            if keyed.setdefault(key := tuple(_text(row.cells[r]) for r in shared), row) is not row:
                raise InputError(f"{named(key)} comes twice in one part", row.place)
        return keyed

    def named(key: Sequence[str]) -> str:
        return ", ".join(f"{role} {value}" for role, value in zip(shared, key, strict=True))

    first, second = by_key(rows), by_key(others)
    for key, row in (first | second).items():
        if key not in first or key not in second:
            raise InputError(f"{named(key)} is in one part, but not in the other", row.place)
    return [
        _Row(f"{row.place} and {second[key].place}", {**row.cells, **second[key].cells})
        for key, row in first.items()
    ]


def _cell(value: object, role: str, layout: Layout) -> str | float:
    """A fraction stays a number, so that its point is not taken for a mark of thousands."""
    if layout.decimal and role in (*TIMES, "weight") and isinstance(value, str):
        with suppress(InputError):  # it may be a date
            number = exact_number(value, decimal_mark=layout.decimal)
            value = int(number) if number == int(number) else float(number)
    return value if isinstance(value, float) and not value.is_integer() else _text(value)


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
