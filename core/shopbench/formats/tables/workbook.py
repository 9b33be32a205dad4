"""The sheets of an xlsx or ods workbook.

openpyxl reads any xlsx workbook, a row at a time. calamine is many times quicker, but it holds a
sheet as one grid and has no error values, formats or long integers, so it gets the large and plain.
"""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial
from itertools import chain, islice
from typing import Any

from shopbench.formats.tables.archive import survey
from shopbench.formats.tables.ods import Merge, OdsBook
from shopbench.formats.tables.sheets import Row, Sheet
from shopbench.support.errors import InputError
from shopbench.support.escaping import SPREADSHEET_ERROR
from shopbench.support.limits import MAX_VALUES, enforce

MANY_ROWS = 2_000
_LAST_ROW_OF_A_SHEET = 1_048_576
_BATCH_ROWS = 100
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# What a time of 24:00 is taken for, in workbooks that count days from 1900 and from 1904.
_DAYS_AFTER_ZERO = (date(1899, 12, 31), date(1900, 1, 1), date(1904, 1, 2))

# Gives every row of a sheet from the first on, anew on each call.
_Values = Callable[[], Iterable[Sequence[object]]]
_Sheets = dict[str, tuple[_Values, list[Merge], bool]]  # the last says that it is hidden


def workbook_sheets(data: bytes, *, with_hidden: bool = False) -> list[Sheet]:
    """The visible sheets, or all. Formulas give their saved values."""
    with _refusing_damage():
        found = survey(data)
        if found.is_ods:
            sheets = _of_ods(found.data)
        elif found.is_plain and found.rows >= MANY_ROWS:
            sheets = _by_calamine(found.data)
        else:
            sheets = _by_openpyxl(found.data)
    return [
        Sheet(rows=partial(_rows, values, merges), name=name, is_hidden=is_hidden)
        for name, (values, merges, is_hidden) in sheets.items()
        if with_hidden or not is_hidden
    ]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # whatever the zip and XML layers raise, and calamine's panics
        raise InputError(f"not an xlsx workbook, or a truncated or damaged one ({error})") from None


def _of_ods(data: bytes) -> _Sheets:
    book = OdsBook(data)
    return {
        name: (rows.copy, merges, name in book.hidden)
        for name, (rows, merges) in book.sheets.items()
    }


def _by_calamine(data: bytes) -> _Sheets:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    @lru_cache(maxsize=2)
    def grid(name: str) -> Sequence[Sequence[object]]:
        with _refusing_damage():
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        if date not in map(type, chain.from_iterable(rows)):
            return rows
        return [[datetime.combine(v, time()) if type(v) is date else v for v in r] for r in rows]

    return {
        sheet.name: (partial(grid, sheet.name), [], sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


def _by_openpyxl(data: bytes) -> _Sheets:
    import openpyxl
    from openpyxl.worksheet.cell_range import CellRange

    file = io.BytesIO(data)
    book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)

    def merges(sheet: Any) -> list[Merge]:
        """They follow the cells, so openpyxl does not see them when it streams."""
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            found = _MERGED.findall(archive.read(sheet._worksheet_path))
        ranges = (CellRange(each.decode()) for each in found)
        return [(each.min_row, each.min_col, each.max_row, each.max_col) for each in ranges]

    return {
        sheet.title: (partial(_streamed, sheet), merges(sheet), sheet.sheet_state != "visible")
        for sheet in book.worksheets
    }


def _streamed(sheet: Any) -> Iterator[Sequence[object]]:
    """Every row. They come in batches, so that the guard is not left open between rows."""
    sheet.reset_dimensions()  # the stated size may be wrong, either way
    rows = sheet.iter_rows()
    while True:
        with _refusing_damage():
            batch = [list(map(_as_shown, row)) for row in islice(rows, _BATCH_ROWS)]
        if not batch:
            return
        yield from batch


def _as_shown(cell: Any) -> object:
    """Only its format tells a day from that day's first moment."""
    if isinstance(value := cell.value, str):
        return _as_typed(value, cell)
    is_midnight = isinstance(value, datetime) and value.time() == time()
    return value.date() if is_midnight and ":" not in cell.number_format else value


def _as_typed(text: str, cell: Any) -> str:
    """With ``_x000D_`` decoded, and with the apostrophe that tells a name from an error value."""
    if SPREADSHEET_ERROR.fullmatch(text) and cell.style_array.quotePrefix:
        return f"'{text}"
    if "_x" not in text:
        return text
    from openpyxl.utils.escape import unescape

    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _rows(sheet: _Values, merges: Sequence[Merge]) -> Iterator[Row]:
    """A merged cell fills its rows. Only a number fills its columns: text there is a title."""
    count, waiting = 0, sorted(merges, reverse=True)
    filling: dict[int, tuple[int, str | float]] = {}  # by column, the last row and the value
    for number, values in enumerate(sheet(), start=1):
        cells = list(map(_cell, values))
        while waiting and waiting[-1][0] <= number:
            _, left, bottom, right = waiting.pop()
            if left <= len(cells) and (cell := cells[left - 1]) != "":
                right = right if isinstance(values[left - 1], int | float) else left
                filling |= dict.fromkeys(range(left - 1, right), (bottom, cell))
        filling = {column: each for column, each in filling.items() if each[0] >= number}
        if filling and any(cell != "" for cell in cells):
            cells += [""] * (max(filling) + 1 - len(cells))
            for column, (_, cell) in filling.items():
                cells[column] = cell
        enforce(number, _LAST_ROW_OF_A_SHEET, "rows")
        enforce(count := count + len(cells), MAX_VALUES, "cells")
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield number, cells


@lru_cache(maxsize=4096, typed=True)  # a table repeats its ids and times
def _cell(value: object) -> str | float:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else value
    if isinstance(value, datetime) and value.date() in _DAYS_AFTER_ZERO:
        value = value - datetime.combine(value, time()) + timedelta(days=1)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else unicodedata.normalize("NFC", str(value).strip())
