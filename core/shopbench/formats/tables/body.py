"""The rows under a header, as a table."""

import re
from bisect import bisect
from collections.abc import Callable, Collection, Mapping, Sequence

from shopbench.formats.clock import named_unit
from shopbench.formats.hints import Hints
from shopbench.formats.source import Source
from shopbench.formats.tables.columns import Columns, listed, match_columns
from shopbench.formats.tables.search import Header, find_header
from shopbench.formats.tables.sheets import Row
from shopbench.formats.tables.table import Table
from shopbench.support.errors import InputError

# Whether a line's cells are a row, given the position of each column.
RowTest = Callable[[Sequence[str | float], Mapping[str, int]], bool]

_TOTAL = re.compile(r"(?i)(grand )?(totals?|sum)\W*")
_RULE = re.compile(r"[:+]?[-=]+[-=+:]*|")


def read_table(
    source: Source, columns: Columns, required: Collection[str] = (), key: str | None = None
) -> Table:
    """The table under the header that ``find_header`` finds. It has at least one row."""
    header = find_header(source, columns, key)
    if header is None and (roles := source.hints.columns):
        raise InputError(f"--columns names {len(roles)} columns, but no line has that many cells")
    if header is None:
        raise InputError(
            f"found no table; expected a header row with columns such as "
            f"{', '.join(required or columns)}; name others with --column ROLE=HEADER"
        )
    return table_under(header, columns, required, source.hints)


def table_under(
    header: Header,
    columns: Columns,
    required: Collection[str] = (),
    hints: Hints | None = None,
    is_row: RowTest | None = None,
) -> Table:
    """The table under a header. Lines that fail ``is_row`` are set aside."""
    sheet, place = header.sheet, header.sheet.place(max(header.line, 1))
    positions = match_columns(header.headings, columns, place, hints)
    for column in required:
        if column not in positions:
            cause = f"no column is named {column!r}; the header has {listed(header.headings)}"
            raise InputError(f"{cause}; say which it is with --column {column}=HEADER", place)

    sheet.enforce_limits()
    rows, repeats = _body(header)
    notes, headings = [], list(header.headings)
    if len(rows) > 1 and (units := _units(headings, rows[0][1])):
        headings = [
            f"{text} ({units[at]})" if at in units else text for at, text in enumerate(headings)
        ]
        notes.append(f"{sheet.place(rows.pop(0)[0])} gives units")
    if sheet.name is not None:
        rivals = ", ".join(map(repr, header.rivals))
        notes.append(f"read sheet {sheet.name!r}" + (f", not {rivals}" if rivals else ""))
    if rows and _is_total(rows[-1], positions):
        notes.append(f"ignored the totals in {sheet.place(rows.pop()[0])}")
    skipped = [row for row in rows if not is_row(row[1], positions)] if is_row else []
    if len(skipped) == len(rows):
        skipped = []  # they are the rows, then, and what is wrong with them is named later
    if left_out := {line for line, _ in skipped}:
        rows = [row for row in rows if row[0] not in left_out]
    if not rows:
        raise InputError("the table has a header but no rows", place)
    _check_widths(header, rows)
    unused: dict[str, int] = {}
    beyond = {at for _, cells in rows for at in range(len(headings), len(cells)) if cells[at] != ""}
    for at in sorted({*range(len(headings)), *beyond} - set(positions.values())):
        heading = headings[at] if at < len(headings) else ""
        if heading or any(_column(rows, at)):
            unused[heading if heading not in ("", *unused) else f"column {at + 1}"] = at
    lines = [line for line, _ in rows]
    return Table(
        cells={column: _column(rows, position) for column, position in positions.items()},
        headings={column: headings[position] for column, position in positions.items()},
        lines=lines,
        row_place=sheet.place,
        decimal_mark=sheet.decimal_mark,
        notes=tuple(notes),
        others={text: _column(rows, position) for text, position in unused.items()},
        skipped=[(line, " ".join(map(str, cells))) for line, cells in skipped],
        restarts=[bisect(lines, line) for line in repeats],
        sheet=sheet.name,
    )


def _body(header: Header) -> tuple[list[Row], list[int]]:
    """The rows under the header without comments and rules, and the lines that repeat it."""
    rows, repeats = [], []
    for line, cells in header.sheet.rows():
        if line <= header.line:
            continue
        first = str(cells[0])
        if cells == header.headings:
            repeats.append(line)
        elif first.startswith("#") and (header.sheet.separator == " " or not any(cells[1:])):
            continue
        elif first[:1] not in "-:+=" or not all(_RULE.fullmatch(str(cell)) for cell in cells):
            rows.append((line, cells))
    return _without_index(header, rows, len(repeats) + 1), repeats


def _units(headings: Sequence[str], cells: Sequence[str | float]) -> dict[int, str]:
    """By column, the units in a second row of the header. Such a row has no figures."""
    pairs = zip(map(str, cells), headings, strict=False)
    texts = {at: text for at, (text, heading) in enumerate(pairs) if text != heading}
    units = {
        at: t.strip("()[] ")
        for at, t in texts.items()
        if t[:1] in "([" or named_unit(t.split("/")[0])
    }
    return (
        {} if re.search(r"\d", "".join(texts.values())) else {at: t for at, t in units.items() if t}
    )


def _without_index(header: Header, rows: list[Row], tables: int) -> list[Row]:
    """A printed data frame numbers its rows in a column that has no heading."""
    width = sum(map(bool, header.headings)) + 1
    if header.sheet.separator != " " or header.fits:
        return rows
    wider = [cells[0] for _, cells in rows if len(cells) == width and str(cells[0]).isdecimal()]
    if len(wider) <= len(rows) / 2 or tables * len(set(wider)) < len(wider):
        return rows
    return [(line, cells[len(cells) == width :]) for line, cells in rows]


def _is_total(row: Row, positions: Mapping[str, int]) -> bool:
    filled = [str(cell) for cell in row[1] if cell]
    only_figures = not any(map(str.isalpha, "".join(filled[1:])))
    return bool(_TOTAL.fullmatch(filled[0])) and only_figures and len(filled) < len(positions)


def _check_widths(header: Header, rows: Sequence[Row]) -> None:
    """In text, a row of the wrong length would put values under the wrong headings."""
    sheet, width = header.sheet, len(header.headings)
    if sheet.separator is None:
        return
    for line, cells in rows:
        too_short = sheet.separator == " " and any(header.headings[len(cells) :])
        if too_short or any(cells[width:]):
            cause = (
                f"the row has {len(cells)} cells, but the header has {width}; "
                f"put a cell that holds {sheet.separator!r} in quotes"
            )
            raise InputError(cause, sheet.place(line))
    *others, (line, cells) = rows
    shortest = min((len(other) for _, other in others), default=width)
    if sheet.may_be_cut and len(cells) < shortest and any(header.headings[len(cells) :]):
        cause = f"the last row ends after {len(cells)} of {width} cells; is the file truncated?"
        raise InputError(cause, sheet.place(line))


def _column(rows: Sequence[Row], position: int) -> list[str | float]:
    return [cells[position] if position < len(cells) else "" for _, cells in rows]
