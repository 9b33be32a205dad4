"""The items of a table, in a workbook's sheet or in delimited text."""

from collections.abc import Sequence

from shopbench.formats.layout.description import Field, Part
from shopbench.formats.layout.items import Count, Found, Item, chosen_lines
from shopbench.formats.source import Source
from shopbench.formats.tables import Row, Sheet, sheets_of
from shopbench.support.errors import InputError, suggest
from shopbench.support.limits import MAX_VALUES, enforce


def table_records(part: Part, source: Source) -> Found:
    sheet = sheet_of(part, source)
    sheet.enforce_limits()
    rows = list(sheet.rows())
    header_at = header_line(part, sheet)
    headings = next(([str(c) for c in cells] for at, cells in rows if at == header_at), [])
    if header_at and not headings:
        raise InputError("the layout's header is here, but this is empty", sheet.place(header_at))
    below = ((at, _joined(cells, sheet), cells) for at, cells in rows if at > header_at)
    body = list(chosen_lines(part, below))

    named = [field for fields in part.fields.values() for field in fields]
    ours = ("#row", "#heading", "#cell") if part.across else ("#row",)
    columns = {f: _column(f, headings, sheet.place(header_at or 1)) for f in named if f not in ours}
    across = [_column(f, headings, sheet.place(header_at or 1)) for f in part.across]
    if across and "#cell" not in named:
        raise InputError('the layout has columns under across, but no role for "#cell"')
    sheets = [each.name for each in source.once(sheets_of)]
    ignored = [
        _column(f, headings, sheet.place(header_at or 1)) for f in part.ignore if f not in sheets
    ]
    _require_all_said(body, {*columns.values(), *ignored, *across}, headings, sheet)
    items = []
    for count, (at, cells) in enumerate(body, start=1):
        values: dict[Field, object] = {"#row": Count(count)}
        values |= {f: _at(cells, column) for f, column in columns.items()}
        if not across:
            items.append(Item(sheet.place(at), values))
        for column in across:
            own: dict[Field, object] = {
                "#heading": _at(headings, column),
                "#cell": _at(cells, column),
            }
            items.append(Item(f"{sheet.place(at)}, cell {column + 1}", values | own))
        enforce(len(items), MAX_VALUES, "cells")
    titles = {f: headings[column] for f, column in columns.items() if column < len(headings)}
    return Found(items, headings=titles)


def header_line(part: Part, sheet: Sheet) -> int:
    """0 if there is none."""
    return next((at for at, _ in sheet.rows()), 0) if part.header is None else part.header


def other_sheets(parts: Sequence[Part], source: Source) -> list[Sheet]:
    """A workbook's sheets that are not empty, and that no part reads or ignores."""
    if source.workbook is None:
        return []
    said = {sheet_of(part, source).name for part in parts}
    said_or_ignored = {*said, *(each for part in parts for each in part.ignore)}
    others = [each for each in source.once(sheets_of) if each.name not in said_or_ignored]
    return [each for each in others if any(True for _ in each.rows())]


def sheet_of(part: Part, source: Source) -> Sheet:
    sheets = source.once(sheets_of)
    if source.workbook is None:
        if part.sheet:
            raise InputError("the layout names a sheet, but this is no workbook")
        if cut := [each for each in sheets if each.separator == part.separator]:
            return cut[0]
        cause = f"there is no {part.separator!r} in this file"
        raise InputError(f"{cause}; give the layout its separator, a pattern or a path")
    names = [each.name or "" for each in sheets]
    if part.sheet is None and len(sheets) != 1:
        raise InputError(f"give the layout a sheet; {suggest('', names)}")
    if part.sheet is not None and part.sheet not in names:
        raise InputError(f"there is no sheet {part.sheet!r}; {suggest(part.sheet, names)}")
    return sheets[names.index(part.sheet) if part.sheet else 0]


def _at(cells: Sequence[object], column: int) -> object:
    return cells[column] if column < len(cells) else ""


def _joined(cells: Sequence[object], sheet: Sheet) -> str:
    return (sheet.separator or ",").join(map(str, cells))


def _column(field: Field, headings: Sequence[str], place: str) -> int:
    if isinstance(field, int):
        return field - 1
    if headings.count(field) > 1:
        raise InputError(f"several columns are headed {field!r}; give the one's number", place)
    if field not in headings:
        raise InputError(f"no column is headed {field!r}; {suggest(field, headings)}", place)
    return headings.index(field)


def _require_all_said(
    body: Sequence[Row], said: set[int], headings: Sequence[str], sheet: Sheet
) -> None:
    filled: dict[int, int] = {}  # by column, the first row that has a cell in it
    for at, cells in body:
        for column, cell in enumerate(cells):
            if cell != "":
                filled.setdefault(column, at)
    if unread := sorted(filled.keys() - said):
        names = [headings[at] if at < len(headings) and headings[at] else at + 1 for at in unread]
        cause = f"the layout says nothing of the columns {names}"
        place = sheet.place(filled[unread[0]])
        raise InputError(f"{cause}; give each a role under [fields], or add it to ignore", place)
