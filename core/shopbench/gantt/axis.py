"""The time axis, marked with numbers or with dates."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

from attrs import frozen

from shopbench.formats import Clock
from shopbench.gantt.shapes import text_width
from shopbench.model import Span

_THINNEST_BAR = 1.5
_MINUTES = (
    1,
    5,
    15,
    30,
    60,
    120,
    180,
    360,
    720,
    *(1440 * days for days in (1, 2, 7, 14, 28, 91, 364)),
)
_ROOM_FOR_A_DATE, _ROOM_FOR_A_NUMBER = 78, 82
_DAY = timedelta(days=1)


class Day(NamedTuple):
    """``start`` is the first time of it that is shown."""

    start: float
    end: float
    name: str


@frozen(slots=False)
class Axis:
    first: int
    last: int
    left: float
    right: float
    hidden: Sequence[Span] = ()  # sorted spans that take no room

    def x(self, time: float) -> float:
        share = self._shown(min(max(time, self.first), self.last)) / (self._shown(self.last) or 1)
        return self.left + share * (self.right - self.left)

    def shows(self, start: int, end: int) -> bool:
        """Whether some of a span is on the axis. An instant may lie at either edge."""
        return self.first <= start <= self.last if start >= end else self.x(start) < self.x(end)

    def _shown(self, time: float) -> float:
        at = bisect_right(self.hidden, (time, math.inf))
        return self._next_shown(time) - self.first - self._hidden_before[at]

    @cached_property
    def _hidden_before(self) -> list[int]:
        return list(accumulate((end - start for start, end in self.hidden), initial=0))

    def span(self, start: int, end: int) -> tuple[float, float]:
        """The left edge and the width."""
        return self.x(min(start, end)), max(abs(self.x(end) - self.x(start)), _THINNEST_BAR)

    def ticks(self) -> range:
        """Multiples of 1, 2 or 5 times a power of ten, as many as can be labelled."""
        room = max(_ROOM_FOR_A_NUMBER, text_width(f"{self.last}000", 12))
        least = max(1, (self.last - self.first) * room / (self.right - self.left))
        power = 10 ** int(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        return range(-(-self.first // step) * step, self.last + 1, step)

    def marks(self, clock: Clock | None) -> Iterator[tuple[float, str]]:
        """Each tick's time and label. With a clock they fall on round hours, and name the days."""
        if not clock or not (step := self._step(clock)):
            yield from self._spaced((t, str(t)) for t in self.ticks() if self._is_shown(t))
            return
        wanted = self._day_marks(clock, max(step, _DAY))
        if step < _DAY:
            hours = (each for each in self._round_moments(clock, step) if self._is_shown(each[0]))
            wanted += [(time, f"{moment:%H:%M}") for time, moment in hours]
        named = None
        for time, text in self._spaced(wanted):
            moment = clock.origin + time * clock.unit
            is_new_day = ":" in text and moment.date() != named
            yield time, f"{moment:%a} {text}" if is_new_day else text
            named = moment.date()

    def days(self, clock: Clock, step: timedelta = _DAY) -> list[Day]:
        """Those that take room on the axis."""
        days = []
        for midnight, _ in self._round_moments(clock, step):
            start, end = self._next_shown(max(midnight, self.first)), midnight + step / clock.unit
            if start < end and self.x(start) < self.x(end):
                days.append(Day(start, end, day_text(clock.origin + start * clock.unit)))
        return days

    def _step(self, clock: Clock) -> timedelta | None:
        """The shortest that leaves room for the labels. None for seconds, or for many years."""
        minutes = self._shown(self.last) * (clock.unit / timedelta(minutes=1))
        most = (self.right - self.left) / _ROOM_FOR_A_DATE
        steps = (timedelta(minutes=each) for each in _MINUTES if minutes / each <= most)
        return next(steps, None) if minutes >= 2 else None

    def _day_marks(self, clock: Clock, step: timedelta) -> list[tuple[float, str]]:
        """The most wanted come first: where time is left out, the first full day after the gap."""
        if not self.hidden:
            moments = self._round_moments(clock, step)
            return [(time, day_text(moment)) for time, moment in moments if time >= self.first]
        days = self.days(clock, step)
        widths = {day: self.x(day.end) - self.x(day.start) for day in days}
        least = median(widths.values() or [0]) / 2
        full = [day for day in days if widths[day] >= least]
        gap = 1.5 * step / clock.unit
        after_gaps = [day for before, day in pairwise(full) if day.end - before.end > gap]
        return [(day.start, day.name) for day in (*after_gaps, *full, *days)]

    def _round_moments(self, clock: Clock, step: timedelta) -> Iterator[tuple[float, datetime]]:
        """From the last that is not after the axis begins."""
        first = clock.at(self.first)
        moment = datetime.combine(first, datetime.min.time(), first.tzinfo)
        moment += (first - moment) // step * step
        while (time := (moment - clock.origin) / clock.unit) <= self.last:
            yield time, moment
            moment += step

    def _spaced(self, marks: Iterable[tuple[float, str]]) -> list[tuple[float, str]]:
        """In order of time, without those that would crowd one given earlier."""
        kept: list[tuple[float, str]] = []
        for time, text in marks:
            at = bisect_right(kept, (time, text))
            if all(
                abs(self.x(time) - self.x(other)) > text_width(text + its, 11) / 2 + 4
                for other, its in kept[max(0, at - 1) : at + 1]
            ):
                kept.insert(at, (time, text))
        return kept

    def _is_shown(self, time: float) -> bool:
        return time >= self.first and self._next_shown(time) == time

    def _next_shown(self, time: float) -> float:
        at = bisect_right(self.hidden, (time, math.inf))
        return max(time, self.hidden[at - 1][1]) if at else time


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
