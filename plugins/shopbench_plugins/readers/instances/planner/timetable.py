"""All that the sheets say of one machine's or person's hours, as its calendar."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from attrs import Factory, define, evolve

from shopbench import InputError, Shifts
from shopbench.model import Resource, Span, merged
from shopbench_plugins.readers.instances.planner.spans import Times

R = TypeVar("R", bound=Resource)

_MOST_ROUNDS = 5_000


@define
class Timetable:
    """Overtime opens what shifts or a holiday of the whole shop leave closed, but no break."""

    available_from: int = 0
    period: int = 0
    shifts: list[Times] = Factory(list)
    weekly_breaks: list[Times] = Factory(list)
    breaks: list[Span] = Factory(list)
    holidays: list[Span] = Factory(list)
    overtime: list[Span] = Factory(list)

    def given_to(self, keeper: R) -> R:
        """Its shifts are those that hold for good. Until then, breaks and overtime make it up."""
        overtime = merged((max(start, 0), end) for start, end in self.overtime if end > 0)
        breaks, shifts = [*self.breaks, *_less(self.holidays, overtime)], None
        if self.period:
            closed = (each for span in overtime for each in _within(self.weekly_breaks, *span))
            overtime = _less(overtime, closed)
            shifts = Shifts(self.period, self._open(self.period, for_good=True))
            if settled := self._settled():
                lasting, actual = self._open(settled, for_good=True), self._open(settled)
                overtime = merged([*overtime, *_less(actual, lasting)])
                breaks += _less(lasting, [*actual, *overtime])
        breaks = merged((max(start, 0), end) for start, end in breaks if end > 0)
        return evolve(
            keeper,
            available_from=self.available_from,
            breaks=breaks,
            shifts=shifts,
            overtime=overtime,
        )

    def _settled(self) -> int:
        """From when on no validity makes a difference."""
        ends = [
            limit + max(end - start for start, end in each.spans)
            for each in (*self.shifts, *self.weekly_breaks)
            for limit in (each.since, each.until)
            if limit is not None
        ]
        return max([0, *ends])

    def _open(self, until: int, *, for_good: bool = False) -> list[Span]:
        def spans(rows: Sequence[Times]) -> list[Span]:
            if for_good:
                rows = [evolve(each, since=None) for each in rows if each.until is None]
            return [*_within(rows, 0, until)]

        return _less(spans(self.shifts) if self.shifts else [(0, until)], spans(self.weekly_breaks))


def occurrences(times: Times) -> list[Span]:
    """Each time that it happens, if it does not repeat for good."""
    if not times.period or times.until is None:
        return list(times.spans)
    return [*_within([times], 0, times.until + 2 * times.period)]


def _within(rows: Iterable[Times], first: int, last: int) -> Iterator[Span]:
    for row in rows:
        rounds = range(first // row.period - 1, last // row.period + 1)
        if len(rounds) > _MOST_ROUNDS:
            raise InputError("a validity or overtime lies too far ahead; leave its end empty")
        for start, end in (
            (a + n * row.period, b + n * row.period) for n in rounds for a, b in row.spans
        ):
            has_begun = row.since is None or start >= row.since
            has_ended = row.until is not None and start >= row.until
            if has_begun and not has_ended and start < last and end > first:
                yield max(start, first), min(end, last)


def _less(spans: Iterable[Span], others: Iterable[Span]) -> list[Span]:
    left, cuts, at = [], merged(others), 0
    for first, end in merged(spans):
        start = first
        while at < len(cuts) and cuts[at][0] < end:
            if cuts[at][0] > start:
                left.append((start, cuts[at][0]))
            start = max(start, cuts[at][1])
            if start >= end:
                break
            at += 1
        if start < end:
            left.append((start, end))
    return left
