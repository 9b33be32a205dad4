"""The times in a row of shifts, breaks or overtime."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from attrs import evolve, frozen

from shopbench import InputError
from shopbench.formats import Table, Timescale, is_moment, naming_place, time_of_day
from shopbench.model import Span
from shopbench_plugins.readers.instances.planner.unread import flag

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY, WEEK = timedelta(days=1), timedelta(weeks=1)

_DAY_NAMES = ("mo", "tu|di", "we|mi", "th|do", "fr", "sa", "su|so")
_RUNS_OF_DAYS = {"": "mo-su", "daily": "mo-su", "all": "mo-su", "every day": "mo-su"}
_RUNS_OF_DAYS |= {"weekdays": "mo-fr", "weekend": "sa-su", "weekends": "sa-su"}
_PARITIES = {"odd": 1, "even": 0, "ungerade": 1, "gerade": 0}
_NO_END = re.compile(r"\b(2099|2999|9999)\b.*\d|\d[./](2099|2999|9999)\b")  # as ERPs write it
_WEEKS_AHEAD = 26


@frozen
class Times:
    """Spans that happen once, or that repeat with a ``period``.

    One that repeats begins within the period, and may end in the next. It holds each time that it
    begins from ``since`` on and before ``until``.
    """

    spans: tuple[Span, ...] = ()
    period: int = 0
    since: int | None = None
    until: int | None = None


def with_from_and_to(table: Table) -> Table:
    """``06:00-14:00`` in one cell, which may be headed Shift, as two plain columns."""
    starts, ends, shifts = table.ids("from"), table.ids("to"), table.ids("shift")
    for row, both in enumerate(table.ids("hours")):
        if is_moment(shifts[row]):
            both, shifts[row] = shifts[row], ""
        if both and not starts[row]:
            starts[row], _, ends[row] = map(str.strip, re.sub("–| to ", "-", both).partition("-"))
    return table.having("", **{"from": starts, "to": ends, "shift": shifts})


def times_of_rows(table: Table, scale: Timescale) -> Iterator[Times]:
    lasts = ["" if is_moment(c) and _NO_END.search(c) else c for c in table.ids("valid to")]
    untils = scale.times(table.having("", **{"valid to": lasts}), "valid to", ends_the_day=True)
    limits = zip(scale.times(table, "valid from"), untils, table.ids("week"), strict=True)
    for row, (times, limit) in enumerate(zip(_plain(table, scale), limits, strict=True)):
        since, until, week = limit
        if limit != (None, None, "") and not times.period:
            cause = "a validity or a week is for times that repeat, so give this row its own"
            raise table.fault(f"{cause} days and clock times, or leave that cell empty", row)
        if since is not None and until is not None and until <= since:
            raise table.fault("it is valid to a time before it is valid from", row, "valid to")
        with naming_place(table.place(row, "week")):
            kept = _by_turns(times, week, scale) if week else times
        yield evolve(kept, since=since, until=until)


def _plain(table: Table, scale: Timescale) -> Iterator[Times]:
    sides = {side: table.ids(side) for side in ("from", "to")}
    dated = {
        side: [c if time_of_day(c) is None else "" for c in cells] for side, cells in sides.items()
    }
    starts = scale.times(table.having("", **dated), "from")
    ends = scale.times(table.having("", **dated), "to", ends_the_day=True)
    dates, periods = scale.times(table, "date"), table.whole_numbers("period")
    for row, (days, *cells) in table.rows("days", "from", "to"):
        start, end, date = starts[row], ends[row], dates[row]
        opens, closes = map(time_of_day, cells)
        length = ((closes or DAY) - (opens or DAY)) % DAY or DAY  # it may end on the next day
        with naming_place(table.place(row)):
            if date is not None:
                if start not in (None, date):
                    raise InputError("beside a date, expected clock times such as 06:00 and 14:00")
                start = date + scale.units(opens or timedelta())
                end = start + scale.units(length) if end is None else end
            if start is None and opens is not None and closes is not None:
                yield Times((*_weekly(days, opens, length, scale),), scale.units(WEEK))
            elif start is not None and end is not None and start < end:
                _require_whole_stretch(days, start, end, bool(cells[1]), scale)
                if (period := periods[row] or 0) and not (
                    0 <= start < period and end <= start + period
                ):
                    raise InputError(
                        f"expected a span that begins in the period of {period}, and is no longer"
                    )
                yield Times(((start, end),), period)
            elif any(cells) or days:
                raise _no_span(table, row)
            else:
                yield Times()


def _no_span(table: Table, row: int) -> InputError:
    start, end = table.ids("from")[row], table.ids("to")[row]
    cause = "expected two clock times such as 06:00, or a date and a later one"
    if start and not end and time_of_day(start) is None:
        cause = f"{start} has no end; give one under To"
        if {"worker", "machine", "who", "centre"} & table.cells.keys():
            way = flag("--column", "available from", table.headings.get("from", "From"))
            cause += f", or if work is possible only from then on, add: {way}"
    return table.fault(cause, row, "to" if start and "to" in table.headings else "from")


def _require_whole_stretch(
    days: str, start: int, end: int, has_end: bool, scale: Timescale
) -> None:
    """Beside dates, Days may count them or name them, but must not leave any out."""
    if not days or days == "1" or (has_end and days[0].isdigit()):
        return
    clock = scale.clock()
    first, count = clock.at(start).weekday(), -((start - end) * clock.unit // DAY)
    if not {(first + step) % 7 for step in range(min(count, 7))} <= {*_days(days)}:
        cause = f"these dates have other days than {days!r}; for some days of each week, give clock"
        raise InputError(f"{cause} times, and put the dates under Valid from and Valid to")


def _weekly(days: str, opens: timedelta, length: timedelta, scale: Timescale) -> Iterator[Span]:
    """Spans that begin in the week from the origin on."""
    monday = datetime.min - scale.clock().origin.replace(tzinfo=None)
    for day in _days(days):
        start = scale.units((monday + day * DAY + opens) % WEEK)
        yield start, start + scale.units(length)


def _by_turns(times: Times, week: str, scale: Timescale) -> Times:
    """Weekly spans, in the odd or the even calendar weeks alone."""
    if (parity := _PARITIES.get(week.casefold().split()[0])) is None:
        raise InputError(
            f"expected odd or even, not {week!r}; for dates, add Valid from and Valid to"
        )
    if scale.origin is None or times.period != scale.units(WEEK):
        raise InputError("odd and even weeks need clock times, and an Origin in the Settings")
    clock = scale.clock()
    if any((clock.origin + n * WEEK).isocalendar().week == 53 for n in range(_WEEKS_AHEAD)):
        cause = "calendar weeks 53 and 1 are both odd, so the turns are not clear; give each week's"
        raise InputError(f"{cause} shift a Valid from and a Valid to")
    number = clock.origin.isocalendar().week
    scale.notes[f"odd and even weeks take turns, from calendar week {number} on"] = None
    both = [(a + later, b + later) for a, b in times.spans for later in (0, times.period)]
    kept = (span for span in both if clock.at(span[0]).isocalendar().week % 2 == parity)
    return Times((*kept,), 2 * times.period)


def _days(text: str) -> Iterator[int]:
    """``Mon-Fri``, ``Sat, Sun`` and the like, with Monday as 0. Nothing means every day."""

    def day(name: str) -> int:
        for number, pattern in enumerate(_DAY_NAMES):
            if re.match(pattern, name):
                return number
        raise InputError(f"expected days such as Mon-Fri or 'Sat, Sun', not {text!r}")

    runs = re.sub(r"\s*(-|–|\bto\b)\s*", "-", _RUNS_OF_DAYS.get(text.lower(), text.lower()))
    for run in re.findall(r"[^\s,;/+&]+", runs):
        first, last = day(run), day(run.rpartition("-")[2])
        yield from ((first + step) % 7 for step in range((last - first) % 7 + 1))
