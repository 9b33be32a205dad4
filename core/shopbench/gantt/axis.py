"""The time axis, marked with numbers or with dates."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta

from attrs import frozen

from shopbench.formats import Clock
from shopbench.gantt.shapes import text_width

_THINNEST_BAR = 1.5
_MINUTES = (1, 5, 15, 30, 60, 120, 180, 360, 720, *(1440 * days for days in (1, 2, 7, 14, 28, 91)))
_ROOM_FOR_A_DATE = 78


@frozen
class Axis:
    first: int
    last: int
    left: float
    right: float

    def x(self, time: float) -> float:
        share = (min(max(time, self.first), self.last) - self.first) / (self.last - self.first)
        return self.left + share * (self.right - self.left)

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
        moment, named = moment - (moment - first) // step * step, None
        while (time := (moment - clock.origin) / clock.unit) <= self.last:
            day = f"{moment:%a} {moment.day} {moment:%b}"
            hour = f"{moment:%H:%M}"
            is_midnight = hour == "00:00"
            yield time, day if is_midnight else hour if named == day else f"{moment:%a} {hour}"
            moment, named = moment + step, day
