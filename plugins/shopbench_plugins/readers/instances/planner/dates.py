"""Dates as programs leave them: days stored as midnights, and days that have become numbers."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from shopbench.formats import NUMBER, Table, heading_unit, is_moment, time_of_day
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import columns_of_extensions
from shopbench_plugins.readers.instances.planner.writer import is_own_sheet
from shopbench_plugins.readers.words import listed

_STARTS = listed("release, material date, date, from, available from, valid from")
_ENDS = listed("due, deadline, to, valid to")
DATES = (*_STARTS, *_ENDS)

_MIDNIGHT = re.compile(r"(?<=\d)[ T]0?0:00:00(\.0+)?$")
_NAMES_A_DAY = re.compile(r"(?i) (day|tag)$")  # "Last day" states no unit
_SERIAL_ZERO = datetime(1899, 12, 30)
_NEAR = timedelta(days=730)


def tidy_dates(book: Book) -> None:
    """Each cell of a date column comes to say what the planner meant, or is refused."""
    brought = columns_of_extensions("machines", "jobs", "operations")
    ends = (*_ENDS, *(each.name for each in brought if each.holds == "due date"))
    roles = (*_STARTS, *ends)
    kinds = [kind for kind in book.sheets if kind not in ("changeovers", "transport")]
    tables = [book.routings, *(table for kind in kinds for table in book.sheets[kind])]
    cells = {cell for table in tables for role in roles for cell in table.cells.get(role, ())}
    has_dates = any(map(_is_a_date, cells))

    def tidy(table: Table, kind: str) -> Table:
        for role in (each for each in roles if each in table.headings and book.scale.origin):
            table = table.having("", **{role: [*_dated(table, role, book, has_dates=has_dates)]})
        for role in (each for each in ends if each in table):
            table = _with_days(table, role, book)
        return _with_single_days(table, kind, book) if "from" in table else table

    book.routings = tidy(book.routings, "routings")
    for kind in kinds:
        book.sheets[kind] = [tidy(table, kind) for table in book.sheets[kind]]


def _is_a_date(cell: object) -> bool:
    return is_moment(cell) and time_of_day(cell) is None


def _as_a_day(cell: object) -> str:
    """Nothing if it has a time of day, but for a stored midnight."""
    day = _MIDNIGHT.sub("", str(cell))
    return day if is_moment(day) and ":" not in day else ""


def _dated(table: Table, role: str, book: Book, *, has_dates: bool) -> Iterator[object]:
    """Among dates, a number counts units only under a heading that says so, or beside a period."""
    heading, periods = table.headings[role], table.ids("period")
    names_a_day = bool(_NAMES_A_DAY.search(heading))
    has_unit = heading_unit(heading) and not names_a_day
    for row, cell in enumerate(table.cells[role]):
        text = str(cell)
        if re.fullmatch(r"[^\d#]+", text):
            cause = f"expected a date such as 2026-03-02, not {text!r}; give one, or empty the cell"
            raise table.fault(cause, row, role)
        if has_unit or periods[row] or is_moment(text) or not re.fullmatch(NUMBER, text):
            yield cell
        elif date := _date_of(text, book, may_be_serial=has_dates or names_a_day):
            book.note(f"numbers such as 46400 or 20270113 in {heading!r} are read as dates")
            yield date
        elif has_dates and role != "material date" and (text != "0" or role in _ENDS):
            cause = f"{text} is a number, and other times are dates; write a date, or if the column"
            raise table.fault(f"{cause} counts time, head it as in '{heading} (min)'", row, role)
        else:
            yield cell


def _date_of(number: str, book: Book, *, may_be_serial: bool) -> str:
    """The date near the origin that 20270113 or a spreadsheet's count of days stands for."""
    if may_be_serial and re.fullmatch(r"\d{5}([.,]\d+)?", number):
        minutes = round(float(number.replace(",", ".")) * 24 * 60)
        moment = _SERIAL_ZERO + timedelta(minutes=minutes)
    else:
        try:
            moment = datetime.fromisoformat(number)
        except ValueError:
            return ""
    origin = book.scale.origin
    is_near = origin and abs(moment - origin.replace(tzinfo=None)) <= _NEAR
    return str(moment).removesuffix(" 00:00:00") if is_near else ""


def _with_days(table: Table, role: str, book: Book) -> Table:
    """Ends that are all midnights are days, unless they end what began at a time of day."""
    cells, heading = table.cells[role], table.headings.get(role, role)
    rows = [row for row, cell in enumerate(cells) if _is_a_date(cell)]
    starts = table.cells.get("from", ()) if role == "to" else ()
    dates = {*(cells[row] for row in rows), *(starts[row] for row in rows if starts)} - {""}
    if not any(_MIDNIGHT.search(str(cells[row])) for row in rows):
        return table
    if is_own_sheet(table, book.routings) or not all(map(_as_a_day, dates)):
        book.note(f"in {heading!r}, 00:00 is the start of its day")
        return table
    book.note(f"{heading!r} has only midnights, so they are read as whole days")
    return table.having("", **{role: [_as_a_day(cell) or cell for cell in cells]})


def _with_single_days(table: Table, kind: str, book: Book) -> Table:
    """The same day in both cells is that day, and so is a holiday without an end."""
    ends = list(table.cells.get("to", [""] * len(table)))
    for row, (start, end, date) in table.rows("from", "to", "date"):
        if date or not (day := _as_a_day(start)):
            continue
        if not end and kind == "holidays":
            book.note(f"on sheet {table.sheet!r}, a holiday without an end lasts one day")
            ends[row] = day
        elif day == _as_a_day(end):
            ends[row] = day
    return table.having(to=ends) if any(ends) else table
