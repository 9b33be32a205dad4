"""Rows as delimited text or as a workbook that prints well. Text stays text, never a formula."""

import csv
import io
import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime

from shopbench import InputError
from shopbench.formats import moment_text
from shopbench.support import SPREADSHEET_ERROR, csv_cell

Cells = Sequence[Sequence[object]]  # the header first

_EXACT_IN_A_SHEET = 10**15
_TO_ESCAPE = re.compile(
    "\r|_(?=x[0-9A-Fa-f]{4}_)"
)  # XML would lose one, and Excel decode the other
_WIDEST = 40
_LONGEST_CELL = 32_767


class Struck(list[object]):
    """A row that a workbook shows grey and struck through."""


def delimited(rows: Cells, separator: str) -> bytes:
    """A byte-order mark makes spreadsheets take it for UTF-8, where that matters."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    for row in rows:
        writer.writerow(
            moment_text(c) if isinstance(c, datetime) else csv_cell(_whole(c)) for c in row
        )
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="backslashreplace")


def workbook(sheets: Mapping[str, Cells], hidden: Collection[str] = ()) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties

    stored = {title: [[*map(_storable, row)] for row in rows] for title, rows in sheets.items()}
    book = Workbook(write_only=True)  # only now, since one that is left unsaved complains at exit
    bold, struck = Font(bold=True), Font(strike=True, color="808080")
    for title, rows in stored.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.oddHeader.center.text = "&A"  # the sheet's name
        for number, column in enumerate(zip(*rows[:1000], strict=False), start=1):
            width = min(_WIDEST, max(map(_width, column)) + 3)
            sheet.column_dimensions[get_column_letter(number)].width = width
        for index, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, value) for value in row]  # type: ignore[arg-type]
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type = "s"
                    if SPREADSHEET_ERROR.fullmatch(cell.value):
                        cell.quotePrefix = True
                elif isinstance(cell.value, datetime):
                    time = "hh:mm:ss" if cell.value.second else "hh:mm"
                    cell.number_format = f"ddd yyyy-mm-dd {time}"
                elif isinstance(cell.value, date):
                    cell.number_format = "ddd yyyy-mm-dd"
                if not index:
                    cell.font = bold
                elif isinstance(sheets[title][index], Struck):
                    cell.font = struck
            sheet.append(cells)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _width(value: object) -> int:
    """A day is shown with its weekday."""
    return len("Mon 2026-03-23") if type(value) is date else len(str(value))


def _whole(value: object) -> object:
    if isinstance(value, str) and len(value) > _LONGEST_CELL:
        cause = f"the name {value[:20]!r}… has {len(value):,} characters"
        raise InputError(f"{cause}, and a cell holds {_LONGEST_CELL:,}; write .json")
    return value


def _storable(value: object) -> str | float | date | None:
    if isinstance(value, datetime):
        return moment_text(value) if value.tzinfo or value.year < 1901 else value
    if isinstance(value, date):
        return str(value) if value.year < 1901 else value
    if isinstance(value, int | float):
        return value if abs(value) < _EXACT_IN_A_SHEET else str(value)
    if re.search(
        "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", text := str(_whole(value) or "")
    ):
        raise InputError(f"a workbook cannot hold the name {text!r}; write .csv or .json")
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text) or None
