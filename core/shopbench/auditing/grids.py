"""The tables in a file of claims, as plain cells."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from attrs import frozen

from shopbench.auditing import captions, markup
from shopbench.auditing.markup import Line
from shopbench.formats.source import Source
from shopbench.formats.tables import Row, Sheet, sheets_of
from shopbench.support.errors import InputError
from shopbench.support.escaping import from_csv_cell
from shopbench.support.limits import MAX_CLAIM_CELLS, enforce

_CELLS = "cells in a table of claims"
_LONGEST_CELL = 1000
_MOST_COLUMNS = 500
_LONGEST_TEXT = 25 * MAX_CLAIM_CELLS


@frozen
class Grid:
    """Rows of one width. ``widths`` has the cells that each had as written, if commas cut them.

    ``titles`` has the captions and headings around it, the nearest last.
    """

    rows: Sequence[Line]
    place: Callable[[int], str] = "line {}".format
    name: str = ""
    widths: Sequence[int] = ()
    titles: Sequence[str] = ()


def grids_of(source: Source) -> list[Grid]:
    text = source.text
    enforce(len(text), _LONGEST_TEXT, "characters in a table of claims")
    if source.workbook is not None:
        grids = [_of_sheet(sheet) for sheet in source.once(sheets_of)]
    elif markup.is_latex(text):
        tables = list(markup.latex_tables(text))
        grids = _titled(tables, captions.of_latex(text))
    elif markup.is_markdown(text):
        tables = list(markup.markdown_tables(text))
        spans = [(rows[0][0], rows[-1][0]) for rows in tables]
        grids = _titled(tables, captions.of_markdown(text, spans))
    else:
        grids = _best_cut(source.once(sheets_of))
    return [grid for grid in grids if grid.rows]


def _titled(tables: Sequence[Sequence[Line]], titles: Sequence[Sequence[str]]) -> list[Grid]:
    if len(tables) != len(titles):
        raise InputError("it is not clear which caption is which table's; paste the tables whole")
    return [
        Grid(_padded(rows), titles=[title[:_LONGEST_CELL] for title in its])
        for rows, its in zip(tables, titles, strict=True)
    ]


def _of_sheet(sheet: Sheet) -> Grid:
    rows = _listed(sheet.rows())
    widths = [len(cells) for _, cells in rows] if sheet.separator in (",", " ") else []
    return Grid(_padded(rows), sheet.place, sheet.name or "", widths)


def _best_cut(sheets: Sequence[Sheet]) -> list[Grid]:
    """The text under the separator that gives most rows one width. A space is the last resort."""
    scored, errors = [], []
    for order, sheet in enumerate(sheets):
        try:
            rows = _listed(sheet.rows())
        except InputError as error:
            errors.append(error)
            continue
        widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        if widths:
            is_most = widths.total() > len(rows) / 2
            is_mark = sheet.separator != " " and is_most
            scored.append(((is_mark, max(widths.values()), order), sheet))
    if errors and all(sheet.separator == " " for _, sheet in scored):
        raise errors[0]
    return [_of_sheet(max(scored, key=lambda each: each[0])[1])] if scored else []


def _listed(rows: Iterable[Row]) -> list[Line]:
    listed, count = [], 0
    for number, cells in rows:
        enforce(count := count + len(cells), MAX_CLAIM_CELLS, _CELLS)
        listed.append((number, list(map(_text, cells))))
    return listed


def _text(cell: str | float) -> str:
    """A workbook's number gets a spelling in which no mark can be taken for thousands."""
    return from_csv_cell(cell) if isinstance(cell, str) else f"{cell:.9f}"


def _padded(rows: Sequence[Line]) -> list[Line]:
    width = max((len(cells) for _, cells in rows), default=0)
    enforce(width, _MOST_COLUMNS, "columns in a table of claims")
    enforce(width * len(rows), MAX_CLAIM_CELLS, _CELLS)
    return [
        (number, [cell[:_LONGEST_CELL] for cell in cells] + [""] * (width - len(cells)))
        for number, cells in rows
    ]
