"""Arithmetic on open time.

Shifts are written out only up to the last overtime, so otherwise a year costs no more than a day.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from math import lcm
from typing import NamedTuple

from shopbench.model import Member, Resource, Shifts, Span, merged, overtime_of
from shopbench.support.errors import InputError

_MOST_WRITTEN_OUT = 1_000_000  # spans of one calendar


class Hours(NamedTuple):
    """Any calendar in one form: closed in its ``breaks``, and off shift from ``shifts_from`` on."""

    breaks: list[Span]
    shifts: Shifts | None = None
    shifts_from: int = 0

    def with_shifts_from(self, time: int, overtime: Iterable[Span] = ()) -> "Hours":
        """The same hours and some overtime, with the gaps between earlier shifts as breaks."""
        if self.shifts is None or time <= self.shifts_from:
            return self
        shifts = written_out(Calendar(Hours([], self.shifts)).open_spans(self.shifts_from, time))
        gaps = _between(merged([*shifts, *overtime]), self.shifts_from, time)
        return Hours(merged([*self.breaks, *gaps]), self.shifts, time)


def hours_of(keeper: Resource | Member) -> Hours:
    hours, overtime = Hours(merged(keeper.breaks), keeper.shifts), overtime_of(keeper)
    return hours.with_shifts_from(overtime[-1][1], overtime) if overtime else hours


def written_out(spans: Iterable[Span]) -> list[Span]:
    listed = list(islice(spans, _MOST_WRITTEN_OUT + 1))
    if len(listed) > _MOST_WRITTEN_OUT:
        raise InputError(
            f"over {_MOST_WRITTEN_OUT:,} shifts come before the last overtime, or a pool's last "
            "break; leave out those that lie beyond any plan"
        )
    return listed


def _between(spans: Iterable[Span], start: int, end: int) -> Iterator[Span]:
    """The gaps that sorted spans leave from ``start`` to ``end``."""
    for opens, closes in spans:
        if start < opens:
            yield start, opens
        start = closes
    if start < end:
        yield start, end


class Calendar:
    """The time in which some machines, workers or pools are all open. None means never.

    Attributes:
        period: After how long its shifts repeat.
    """

    def __init__(self, *resources: Resource | Member | Hours) -> None:
        every = [each if isinstance(each, Hours) else hours_of(each) for each in resources]
        since = max((each.shifts_from for each in every), default=0)
        self._breaks = merged(s for each in every for s in each.with_shifts_from(since).breaks)
        self._break_ends = [end for _, end in self._breaks]
        shifts = {each.shifts for each in every if each.shifts}
        self._repeating = _all_of([_Rota(each) for each in shifts if not each.always_open()])
        self._shifts = _Later(self._repeating, since) if since else self._repeating
        self.period: int = self._repeating.period

    def open_in_a_period(self) -> int:
        """Once the breaks and the overtime are over."""
        return self._repeating.open_time(0, self.period)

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
        return _between(self.open_spans(start, end), start, end)

    def _breaks_from(self, time: int) -> Iterator[Span]:
        first = bisect_right(self._break_ends, time)
        return map(self._breaks.__getitem__, range(first, len(self._breaks)))


def _all_of(rotas: list["_Rota"]) -> "_Always | _Rota | _Overlap":
    if not rotas:
        return _Always()
    return rotas[0] if len(rotas) == 1 else _Overlap(rotas)


class _Always:
    """No shifts."""

    period = 1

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
    """Several rotas at once. It walks the slowest, for one or two common periods at most."""

    def __init__(self, rotas: list[_Rota]) -> None:
        *faster, self._slow = sorted(rotas, key=lambda rota: rota.period)
        self._fast: _Always | _Rota | _Overlap = _all_of(faster)
        self.period: int = lcm(self._fast.period, self._slow.period)

    def fit(self, ready: int, length: int) -> int | None:
        start: int | None = ready
        while start is not None and start < ready + self.period:
            candidate = self._slow.fit(start, length)
            start = None if candidate is None else self._fast.fit(candidate, length)
            if start == candidate:
                return start
        return None

    def after(self, start: int, work: int) -> int | None:
        left = work
        for opens, closes in self._slow_spans(start, start + self.period):
            gained = self._fast.open_time(opens, closes)
            if gained >= left:
                return self._fast.after(opens, left)
            left -= gained
        if left == work:
            return None
        cycles, rest = divmod(work - 1, work - left)
        return self.after(start + cycles * self.period, rest + 1)

    def open_time(self, start: int, end: int) -> int:
        def within(length: int) -> int:
            spans = self._slow_spans(start, start + length)
            return sum(self._fast.open_time(*span) for span in spans)

        cycles, rest = divmod(end - start, self.period)
        return within(rest) + (cycles * within(self.period) if cycles else 0)

    def closes(self, time: int, latest: int) -> int:
        return self._fast.closes(time, self._slow.closes(time, latest))

    def _slow_spans(self, start: int, end: int) -> Iterator[Span]:
        for opens, closes in self._slow.spans_from(start):
            if opens >= end:
                return
            yield opens, min(closes, end)


class _Later:
    """Always open until some time, and from then on as the shifts are."""

    def __init__(self, shifts: _Always | _Rota | _Overlap, since: int) -> None:
        self._shifts, self._since = shifts, since

    def fit(self, ready: int, length: int) -> int | None:
        since = self._since
        if ready >= since:
            return self._shifts.fit(ready, length)
        if ready + length <= since or self._shifts.fit(since, ready + length - since) == since:
            return ready
        return self._shifts.fit(since, length)

    def after(self, start: int, work: int) -> int | None:
        before = max(0, self._since - start)
        return start + work if work <= before else self._shifts.after(start + before, work - before)

    def open_time(self, start: int, end: int) -> int:
        middle = min(max(start, self._since), end)
        return middle - start + self._shifts.open_time(middle, end)

    def closes(self, time: int, latest: int) -> int:
        since = self._since
        if time < since and (latest <= since or self._shifts.fit(since, 1) != since):
            return min(since, latest)
        return self._shifts.closes(max(time, since), latest)
