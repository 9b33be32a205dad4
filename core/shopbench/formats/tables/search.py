"""Finds where the table in a file begins: its sheet or separator, and its header."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import nullcontext, suppress
from itertools import islice

from attrs import evolve, frozen

from shopbench.formats.hints import IGNORE, Hints
from shopbench.formats.source import Source
from shopbench.formats.tables.columns import Columns, candidate_columns, require_roles
from shopbench.formats.tables.sheets import Row, Sheet, sheets_of
from shopbench.moved import forwarding
from shopbench.support.errors import InputError

_ROWS_SEARCHED = 50
_COLUMNS_SEARCHED = 1000
_FEWEST_COLUMNS = 2
_COMMENT_MARKS = ("#", "%", "//")


@frozen
class Header:
    """A row that names ``columns``. Under ``--columns`` it stands for one that the file lacks.

    Attributes:
        fits: The rows below are as wide as it is.
        rivals: The names of other sheets that have such a row.
    """

    sheet: Sheet
    line: int
    headings: Sequence[str]
    columns: Collection[str]
    fits: bool = True
    rivals: Sequence[str] = ()


def find_header(source: Source, columns: Columns, key: str | None = None) -> Header | None:
    """The row near the top of any sheet that names most of the columns, if one names two.

    If any sheet has the ``key`` column, those without it are passed over.
    """
    sheets, hints = [*source.sheets[:1]] or source.once(sheets_of), source.hints
    if hints.columns:
        return _given_header(sheets, columns, hints.columns)
    best = (max(_candidates(sheet, columns, hints), key=_fit, default=None) for sheet in sheets)
    headers = sorted(filter(None, best), key=_fit, reverse=True)
    headers = [each for each in headers if key in each.columns] or headers
    rivals = [each.sheet.name for each in headers[1:] if each.sheet.name]
    return evolve(headers[0], rivals=rivals) if headers else None


def top_rows(sheet: Sheet) -> list[Row]:
    rows: list[Row] = []
    # Text under the wrong separator may not parse. Under the right one, the fault comes up again.
    with suppress(InputError) if sheet.separator else nullcontext():
        rows.extend(islice(sheet.rows(), _ROWS_SEARCHED))
    return rows


def _fit(header: Header) -> tuple[int, bool]:
    return len(header.columns), header.fits


def _candidates(sheet: Sheet, columns: Columns, hints: Hints) -> Iterator[Header]:
    rows = top_rows(sheet)
    for index, (line, cells) in enumerate(rows):
        below = [len(each) for _, each in rows[index + 1 : index + 3]]
        if cells[0] in _COMMENT_MARKS and len(cells) - 1 in below:
            cells = cells[1:]
        headings = [str(cell) for cell in cells[:_COLUMNS_SEARCHED]]
        if len(named := candidate_columns(headings, columns, hints)) >= _FEWEST_COLUMNS:
            yield Header(
                sheet, line, headings, named.keys(), len(cells) in below or sheet.separator is None
            )


def _given_header(sheets: Sequence[Sheet], columns: Columns, roles: Sequence[str]) -> Header | None:
    """Above the first row that has a cell for each role, and a figure in one of them."""
    require_roles(roles, columns, "--columns")

    def starts(sheet: Sheet) -> list[int]:
        rows = ((line, cells) for line, cells in top_rows(sheet) if _width(cells) == len(roles))
        return [line for line, cells in rows if any(str(cell)[:1].isdigit() for cell in cells)]

    sheet = max(sheets, key=lambda each: len(starts(each)), default=None)
    if sheet is None or not starts(sheet):
        return None
    return Header(sheet, starts(sheet)[0] - 1, roles, set(roles) - {IGNORE})


def _width(cells: Sequence[object]) -> int:
    return max((index for index, cell in enumerate(cells, start=1) if cell != ""), default=0)


__getattr__ = forwarding(__name__)
