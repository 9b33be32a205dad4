"""When machines, workers and pools are open (rules 10, 19 and 20).

Breaks and overtime cut time into *periods of routine*, in each of which a calendar is always open
or follows one repeating pattern. Open time is counted, never walked through.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from math import lcm

from shopbench.model import Member, Pool, Resource, Shifts, Span, merged, overtime_of, shifts_of


class Pattern:
    """Open spans that repeat."""

    def __init__(self, shifts: Shifts) -> None:
        self.period = shifts.period
        self.spans = merged(shifts.open)
        self._starts = [start for start, _ in self.spans]
        self._sums = list(accumulate((end - start for start, end in self.spans), initial=0))

    def between(self, start: int, end: int) -> int:
        return self._up_to(end) - self._up_to(start)

    def gap_from(self, time: int) -> Span | None:
        """The first gap between shifts that ends after ``time``. None if there are no shifts."""
        if not self.spans:
            return None
        rounds, offset = divmod(time, self.period)
        index = rounds * len(self.spans) + bisect_right(self._starts, offset) - 1
        while (closes := self._span(index)[1]) == (opens := self._span(index + 1)[0]):
            index += 1
        return closes, opens

    def spans_within(self, start: int, end: int) -> Iterator[Span]:
        rounds, offset = divmod(start, self.period)
        index = rounds * len(self.spans) + bisect_right(self._starts, offset) - 1
        while self.spans and (span := self._span(index))[0] < end:
            if start < span[1]:
                yield max(start, span[0]), min(end, span[1])
            index += 1

    def _span(self, index: int) -> Span:
        """The spans of all periods are numbered in one sequence."""
        rounds, position = divmod(index, len(self.spans))
        start, end = self.spans[position]
        return rounds * self.period + start, rounds * self.period + end

    def _up_to(self, time: int) -> int:
        rounds, offset = divmod(time, self.period)
        begun = bisect_right(self._starts, offset)
        to_come = max(0, self.spans[begun - 1][1] - offset) if begun else 0
        return rounds * self._sums[-1] + self._sums[begun] - to_come


_CLOSED = Pattern(Shifts(1, []))


class _Spans:
    """Spans that are sorted and apart."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self.all = merged(spans)
        self._ends = [end for _, end in self.all]

    def within(self, start: int, end: int) -> Iterator[Span]:
        """The whole of each that overlaps this time."""
        index = bisect_right(self._ends, start)
        while index < len(self.all) and self.all[index][0] < end:
            yield self.all[index]
            index += 1

    def covers(self, time: int) -> bool:
        return any(self.within(time, time + 1))


class Hours:
    """The calendar of one machine, worker or member of a pool.

    Attributes:
        edges: Where its breaks and its overtime begin and end, in order.
    """

    def __init__(self, resource: Resource | Member) -> None:
        self.ever_closed = resource.has_calendar()
        self._breaks, self._overtime = _Spans(resource.breaks), _Spans(overtime_of(resource))
        self.edges = sorted({t for span in self._breaks.all + self._overtime.all for t in span})
        shifts = shifts_of(resource)
        self.pattern = Pattern(shifts) if shifts else None

    def pattern_at(self, time: int) -> Pattern | None:
        """What it follows from this time until its next edge. None if it is open throughout."""
        if not self.edges:
            return self.pattern
        if self._breaks.covers(time):
            return _CLOSED
        return None if self._overtime.covers(time) else self.pattern

    def closure(self, start: int, end: int, when: Callable[[int], str] = str) -> str | None:
        """The first closed time from ``start`` to ``end``, in words. None if all of it is open."""
        closures = []
        if span := next(self._breaks.within(start, end), None):
            closures.append((span[0], f"has a break from {when(span[0])} to {when(span[1])}"))
        for first, last in _routines(start, end, [self]) if self.pattern else ():
            assert self.pattern
            if (
                not self._overtime.covers(first)
                and self.pattern.between(first, last) < last - first
            ):
                closures.append(self._off_shift(self.pattern.gap_from(first), first, when))
                break
        return min(closures)[1] if closures else None

    def _off_shift(
        self, gap: Span | None, time: int, when: Callable[[int], str]
    ) -> tuple[int, str]:
        """The start and the words of a gap between shifts, less the overtime around ``time``."""
        if gap is None:
            return time, "has no shift " + ("then" if self._overtime.all else "at all")
        closes, opens = gap
        for first, last in self._overtime.within(*gap):
            if first <= max(time, closes):
                closes = last
            else:
                opens = min(opens, first)
        return closes, f"is off shift from {when(max(closes, min(time, 0)))} to {when(opens)}"


class PoolHours:
    """A pool's capacity over time. It is open while that is above 0."""

    def __init__(self, pool: Pool) -> None:
        self._members = [(each.count, Hours(each)) for each in pool.members if each.count]
        self._period = pool.period()
        self.ever_closed = all(hours.ever_closed for _, hours in self._members)
        self.edges = sorted({time for _, hours in self._members for time in hours.edges})
        self._unions: dict[frozenset[Pattern], Pattern | None] = {}

    def pattern_at(self, time: int) -> Pattern | None:
        patterns = [hours.pattern_at(time) for _, hours in self._members]
        if None in patterns:
            return None
        if (key := frozenset(filter(None, patterns))) not in self._unions:
            spans = [span for each in key for span in each.spans_within(0, self._period)]
            self._unions[key] = Pattern(Shifts(self._period, spans))
        return self._unions[key]

    def capacities(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The first instant of each capacity from ``start`` to ``end``, and some later ones."""
        for first, last in _routines(start, end, [self]):
            last = min(last, first + self._period)  # after that they repeat
            patterns = filter(None, (hours.pattern_at(first) for _, hours in self._members))
            changes = {
                t for each in patterns for span in each.spans_within(first, last) for t in span
            }
            for time in sorted({first, *changes} - {last}):
                present = (
                    count for count, hours in self._members if open_time(time, time + 1, hours)
                )
                yield time, sum(present)


AnyHours = Hours | PoolHours


def open_time(start: int, end: int, *calendars: AnyHours) -> int:
    """How much of the time from ``start`` to ``end`` is open in all of the calendars."""
    total = 0
    for first, last in _routines(start, end, calendars):
        patterns = {hours.pattern_at(first) for hours in calendars}
        total += _on_shift(first, last, sorted(filter(None, patterns), key=lambda p: p.period))
    return total


def moment_worked(start: int, end: int, time: int, *calendars: AnyHours) -> int | None:
    """The first moment up to ``end`` by which so much open time has passed since ``start``."""
    if open_time(start, end, *calendars) < time:
        return None
    early, late = start, end
    while early < late:
        middle = (early + late) // 2
        if open_time(start, middle, *calendars) < time:
            early = middle + 1
        else:
            late = middle
    return early


def _routines(start: int, end: int, calendars: Sequence[AnyHours]) -> Iterable[Span]:
    if end <= start:
        return ()
    cuts = {start, end}
    for edges in (hours.edges for hours in calendars):
        cuts.update(edges[bisect_right(edges, start) : bisect_left(edges, end)])
    return pairwise(sorted(cuts))


def _on_shift(start: int, end: int, patterns: Sequence[Pattern]) -> int:
    """The longest pattern comes last."""
    if len(patterns) < 2:
        return patterns[0].between(start, end) if patterns else end - start
    *shorter, longest = patterns

    def shared(length: int) -> int:
        spans = longest.spans_within(start, start + length)
        return sum(_on_shift(first, last, shorter) for first, last in spans)

    # Together they repeat, and every whole cycle has the same open time.
    cycle = lcm(*(each.period for each in patterns))
    cycles, rest = divmod(end - start, cycle)
    return shared(rest) + (cycles * shared(cycle) if cycles else 0)
