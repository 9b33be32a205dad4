"""The one reader of dates and times of day, as people and spreadsheets write them."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from enum import StrEnum
from functools import lru_cache

from shopbench.formats.numbers import UNCALCULATED, UNCALCULATED_CAUSE, describe
from shopbench.support.errors import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAMED_MONTH = re.compile(
    rf"(?i)(?:(\d\d?)[ -])?({'|'.join(_MONTHS)})[a-z]*[ -](?:(\d\d?),? )?(\d{{4}})"
)
_LOOK = re.compile(r"\d:\d\d|\d{4}\s?[-/.年년]\s?\d\d?\s?[-/.月월]\s?\d|\d\d?[-/.]\d\d?[-/.]\d\d")
_CLOCK = re.compile(r"\d\d?:\d\d")
_MOMENT = re.compile(
    r"(?:[^\W\d]{2,12}\.?,?\s+)?"  # a day of the week
    r"(?:(\d{1,4})\s?([-/.年년])\s?(\d\d?)\s?[-/.月월]\s?(\d{1,4})[.日일]?)?[\sT,]*"
    r"(?:(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([AaPp])?\.?(?:[Mm]\.?)?)?"
)
# The day of a time that names none. It is a Monday.
NO_DAY = datetime(2001, 1, 1)


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


def is_moment(cell: object) -> bool:
    """Whether a cell looks like a date or a time of day, and not like a number."""
    if not isinstance(cell, str) or cell.isdecimal():
        return False
    return bool(_LOOK.search(cell) or _NAMED_MONTH.search(cell))


def time_of_day(cell: object) -> timedelta | None:
    """The time since midnight, up to 24:00, if the cell is a clock time without a date."""
    moment = parse_moment(cell) if _CLOCK.match(str(cell)) else None
    return moment.replace(tzinfo=None) - NO_DAY if moment else None


def date_orders(cells: Iterable[object]) -> list[DateOrder]:
    """The orders of day and month that all the dates allow; just one if it makes no difference."""
    dates = list(filter(is_moment, set(cells)))
    readings = {tuple(parse_moment(cell, each) for cell in dates): each for each in DateOrder}
    return [order for moments, order in readings.items() if all(moments)]


def read_moments(
    cells: Sequence[object], place: Callable[[int], str], order: DateOrder | None = None
) -> list[list[datetime]]:
    """The cells under each order of day and month that all of them allow: one or two lists."""
    readings = []
    for each in [order] if order else date_orders(cells) or [DateOrder.DMY]:
        moments = [parse_moment(cell, each) if is_moment(cell) else None for cell in cells]
        if None in moments:
            cell = cells[at := moments.index(None)]
            cause = f"expected a date and time such as '2026-03-02 06:00', not {describe(cell)}"
            raise InputError(UNCALCULATED_CAUSE if cell == UNCALCULATED else cause, place(at))
        readings.append([*filter(None, moments)])
    zones = (each.tzinfo is None for each in readings[0])
    kinds = list(zip(zones, (_CLOCK.match(str(cell)) is None for cell in cells), strict=True))
    if len(set(kinds)) > 1:
        odd = next(index for index, kind in enumerate(kinds) if kind != kinds[0])
        cause = f"{cells[odd]!r} and {cells[0]!r} differ; give all a date and a zone, or none"
        raise InputError(cause, place(odd))
    return readings


@lru_cache(maxsize=50_000)
def parse_moment(cell: object, order: DateOrder = DateOrder.DMY) -> datetime | None:
    with suppress(ValueError, OverflowError):
        return _to_the_millisecond(datetime.fromisoformat(str(cell)))
    text = _NAMED_MONTH.sub(
        lambda m: f"{m[4]}-{_MONTHS.index(m[2].lower()) + 1}-{m[1] or m[3]}", str(cell)
    )
    if not is_moment(text) or not (found := _MOMENT.fullmatch(text)):
        return None
    first, mark, second, third, hour, minute, seconds, half = found.groups()
    hours = int(hour or 0)
    if half:
        hours = hours % 12 + (12 if half in "Pp" else 0)
    try:
        day = _day(first, mark, second, third, order) if first else NO_DAY
        time = timedelta(hours=hours, minutes=int(minute or 0), seconds=float(seconds or 0))
        is_fine = hours <= 24 and int(minute or 0) < 60
        return _to_the_millisecond(datetime(*day.timetuple()[:3]) + time) if is_fine else None
    except (ValueError, OverflowError):
        return None


def _day(first: str, mark: str, second: str, third: str, order: DateOrder) -> date:
    if len(first) == 4:
        return date(int(first), int(second), int(third))
    year = 2000 + int(third) if len(third) == 2 else int(third)
    month, day = (first, second) if order is DateOrder.MDY and mark != "." else (second, first)
    return date(year, int(month), int(day))


def _to_the_millisecond(moment: datetime) -> datetime:
    """A spreadsheet keeps a time as a fraction of a day, which is seldom exact."""
    return moment + timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
