"""The records of a table, in a workbook's sheet or in delimited text."""

from collections.abc import Sequence

from shopbench.formats.layout.description import Field, Part
from shopbench.formats.layout.records import Count, Found, Record, chosen_lines
from shopbench.formats.source import Source
from shopbench.formats.tables import Row, Sheet, sheets_of
from shopbench.support.errors import InputError, suggest


def table_records(part: Part, source: Source) -> Found:
    sheet = _sheet(part, source)
    sheet.enforce_limits()
    rows = list(sheet.rows())
    header_at = rows[0][0] if part.header is None and rows else part.header or 0
    headings = next(([str(c) for c in cells] for at, cells in rows if at == header_at), [])
    if header_at and not headings:
        raise InputError("the layout's header is here, but this is empty", sheet.place(header_at))
    below = ((at, _joined(cells, sheet), cells) for at, cells in rows if at > header_at)
    body = list(chosen_lines(part, below))

    named = [field for fields in part.fields.values() for field in fields]
    columns = {f: _column(f, headings, sheet.place(header_at or 1)) for f in named if f != "#row"}
    sheets = [each.name for each in source.once(sheets_of)]
    ignored = [
        _column(f, headings, sheet.place(header_at or 1)) for f in part.ignore if f not in sheets
    ]
    _require_all_said(body, {*columns.values(), *ignored}, headings, sheet)
    records = []
    for count, (at, cells) in enumerate(body, start=1):
        values: dict[Field, object] = {"#row": Count(count)}
        values |= {f: cells[column] if column < len(cells) else "" for f, column in columns.items()}
        records.append(Record(sheet.place(at), values))
    titles = {f: headings[column] for f, column in columns.items() if column < len(headings)}
    return Found(records, headings=titles)


def require_all_sheets(parts: Sequence[Part], source: Source) -> None:
    """Another sheet may hold shifts or changeovers, which a layout cannot describe."""
    said = {_sheet(part, source).name for part in parts}
    said_or_ignored = {*said, *(each for part in parts for each in part.ignore)}
    others = [each for each in source.once(sheets_of) if each.name not in said_or_ignored]
    if unread := [each.name for each in others if any(True for _ in each.rows())]:
        raise InputError(f"the layout says nothing of the sheets {unread}; add them to ignore")


def _sheet(part: Part, source: Source) -> Sheet:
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
