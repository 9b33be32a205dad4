"""The time axis, marked with numbers or with dates."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import accumulate

from attrs import frozen

from shopbench.formats import Clock
from shopbench.gantt.shapes import text_width
from shopbench.model import Span

_THINNEST_BAR = 1.5
_MINUTES = (1, 5, 15, 30, 60, 120, 180, 360, 720, *(1440 * days for days in (1, 2, 7, 14, 28, 91)))
_ROOM_FOR_A_DATE = 78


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
        beyond = max(0, self.hidden[at - 1][1] - time) if at else 0
        return time - self.first - self._hidden_before[at] + beyond

    @cached_property
    def _hidden_before(self) -> list[int]:
        return list(accumulate((end - start for start, end in self.hidden), initial=0))

    def span(self, start: int, end: int) -> tuple[float, float]:
        """The left edge and the width."""
        return self.x(min(start, end)), max(abs(self.x(end) - self.x(start)), _THINNEST_BAR)

    def ticks(self) -> range:
        """Multiples of 1, 2 or 5 times a power of ten, as many as can be labelled."""
        most = min(12, (self.right - self.left) / text_width(f"{self.last}000", 12))
        least = max(1, (self.last - self.first) / most)
        power = 10 ** int(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        return range(-(-self.first // step) * step, self.last + 1, step)

    def marks(self, clock: Clock | None) -> Iterator[tuple[float, str]]:
        """Each tick's time and label. With a clock they fall on round hours, and name the days."""
        most = (self.right - self.left) / _ROOM_FOR_A_DATE
        steps = (timedelta(minutes=each) for each in _MINUTES)
        length = clock and clock.at(self.last) - clock.at(self.first)
        step = next((each for each in steps if length and 2 <= length / each <= most), None)
        if not clock or not step:
            yield from ((time, str(time)) for time in self.ticks())
            return
        first = clock.at(self.first)
        moment = datetime.combine(first, datetime.min.time(), first.tzinfo)
        moment, named, last = moment - (moment - first) // step * step, None, -math.inf
        while (time := (moment - clock.origin) / clock.unit) <= self.last:
            day = f"{moment:%a} {moment.day} {moment:%b}"
            hour = f"{moment:%H:%M}"
            is_hidden = self.hidden and self.x(time) == self.x(time + step / clock.unit)
            if not is_hidden and (not self.hidden or self.x(time) - last >= 0.8 * _ROOM_FOR_A_DATE):
                if hour == "00:00":
                    yield time, day
                else:
                    yield time, hour if named == day else f"{moment:%a} {hour}"
                named, last = day, self.x(time)
            moment += step
