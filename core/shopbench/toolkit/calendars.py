"""Arithmetic on open time. Shifts are never unrolled, so a year costs no more than a day."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
from math import lcm

from shopbench.model import Resource, Shifts, Span, merged


class Calendar:
    """The time in which a machine, a worker, or the two together are open. None means never."""

    def __init__(self, *resources: Resource) -> None:
        self._breaks = merged(span for each in resources for span in each.breaks)
        self._break_ends = [end for _, end in self._breaks]
        shifts = {each.shifts for each in resources if each.shifts}
        rotas = [_Rota(each) for each in shifts if not each.always_open()]
        self._shifts = _all_of(rotas)

    def fit(self, ready: int, length: int) -> int | None:
        """The first start from ``ready`` on of ``length`` (1 or more) of unbroken open time."""
        while (start := self._shifts.fit(ready, length)) is not None:
            closed = next(self._breaks_from(start), None)
            if closed is None or start + length <= closed[0]:
                return start
            ready = closed[1]
        return None

    def after(self, start: int, work: int) -> int | None:
        """The first moment at which ``work`` of open time has passed since ``start``."""
        if not work:
            return start
        for closes, opens in self._breaks_from(start):
            gained = self._shifts.open_time(start, max(start, closes))
            if gained >= work:
                break
            start, work = opens, work - gained
        return self._shifts.after(start, work)

    def open_time(self, start: int, end: int) -> int:
        """How much of the time from ``start`` to ``end`` is open."""
        total = 0
        for closes, opens in self._breaks_from(start):
            if closes >= end:
                break
            total += self._shifts.open_time(start, max(start, closes))
            start = opens
        return total + self._shifts.open_time(start, max(start, end))

    def open_spans(self, start: int, end: int) -> Iterator[Span]:
        """The open spans from ``start`` to ``end``, in order. There may be very many."""
        while start < end and (opens := self.fit(start, 1)) is not None and opens < end:
            next_break, _ = next(self._breaks_from(opens), (end, end))
            start = self._shifts.closes(opens, min(next_break, end))
            yield opens, start

    def closed_spans(self, start: int, end: int) -> Iterator[Span]:
        """The spans between the open ones."""
        for opens, closes in self.open_spans(start, end):
            if start < opens:
                yield start, opens
            start = closes
        if start < end:
            yield start, end

    def _breaks_from(self, time: int) -> Iterator[Span]:
        first = bisect_right(self._break_ends, time)
        return map(self._breaks.__getitem__, range(first, len(self._breaks)))


def _all_of(rotas: list["_Rota"]) -> "_Always | _Rota | _Overlap":
    if not rotas:
        return _Always()
    return rotas[0] if len(rotas) == 1 else _Overlap(*rotas)


class _Always:
    """No shifts."""

    def fit(self, ready: int, length: int) -> int:
        return ready

    def after(self, start: int, work: int) -> int:
        return start + work

    def open_time(self, start: int, end: int) -> int:
        return end - start

    def closes(self, time: int, latest: int) -> int:
        return latest


class _Rota:
    """The shifts of one machine or worker, which are closed at some time."""

    def __init__(self, shifts: Shifts) -> None:
        self.period = shifts.period
        spans = merged(shifts.open)
        self._ends = [end for _, end in spans]
        self._worked = list(accumulate(end - start for start, end in spans))  # at each span's end
        # A night shift goes on into the first span of the next period.
        if spans and spans[0][0] == 0 and spans[-1][1] == self.period:
            spans[-1] = (spans[-1][0], self.period + spans[0][1])
        self._spans = spans
        self.longest = max((end - start for start, end in spans), default=0)

    def spans_from(self, time: int) -> Iterator[Span]:
        """The open spans from ``time`` on, without end."""
        while self._spans:
            offset = time % self.period
            index = bisect_right(self._ends, offset)
            base = time - offset
            if index == len(self._spans):
                base, index = base + self.period, 0
            start, end = self._spans[index]
            yield max(time, base + start), base + end
            time = base + end

    def fit(self, ready: int, length: int) -> int | None:
        if length > self.longest:
            return None
        return next(start for start, end in self.spans_from(ready) if end - start >= length)

    def after(self, start: int, work: int) -> int | None:
        if not self._spans:
            return None
        periods, rest = divmod(self._worked_by(start) + work - 1, self._worked[-1])
        index = bisect_left(self._worked, rest + 1)
        return periods * self.period + self._ends[index] - (self._worked[index] - rest - 1)

    def open_time(self, start: int, end: int) -> int:
        return self._worked_by(end) - self._worked_by(start) if self._spans else 0

    def closes(self, time: int, latest: int) -> int:
        return min(next(self.spans_from(time))[1], latest)

    def _worked_by(self, time: int) -> int:
        periods, offset = divmod(time, self.period)
        index = bisect_right(self._ends, offset)
        worked = periods * self._worked[-1] + (self._worked[index - 1] if index else 0)
        return worked + (max(0, offset - self._spans[index][0]) if index < len(self._spans) else 0)


class _Overlap:
    """Two rotas at once. It walks the slower one, for one or two of their common cycles at most."""

    def __init__(self, one: _Rota, other: _Rota) -> None:
        self._fast, self._slow = sorted((one, other), key=lambda rota: rota.period)
        self._cycle = lcm(one.period, other.period)

    def fit(self, ready: int, length: int) -> int | None:
        start: int | None = ready
        while start is not None and start < ready + self._cycle:
            candidate = self._slow.fit(start, length)
            start = None if candidate is None else self._fast.fit(candidate, length)
            if start == candidate:
                return start
        return None

    def after(self, start: int, work: int) -> int | None:
        left = work
        for opens, closes in self._slow_spans(start, start + self._cycle):
            gained = self._fast.open_time(opens, closes)
            if gained >= left:
                return self._fast.after(opens, left)
            left -= gained
        if left == work:
            return None
        cycles, rest = divmod(work - 1, work - left)
        return self.after(start + cycles * self._cycle, rest + 1)

    def open_time(self, start: int, end: int) -> int:
        def within(length: int) -> int:
            spans = self._slow_spans(start, start + length)
            return sum(self._fast.open_time(*span) for span in spans)

        cycles, rest = divmod(end - start, self._cycle)
        return within(rest) + (cycles * within(self._cycle) if cycles else 0)

    def closes(self, time: int, latest: int) -> int:
        return self._fast.closes(time, self._slow.closes(time, latest))

    def _slow_spans(self, start: int, end: int) -> Iterator[Span]:
        for opens, closes in self._slow.spans_from(start):
            if opens >= end:
                return
            yield opens, min(closes, end)
