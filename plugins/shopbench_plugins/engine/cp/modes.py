"""The modes of an operation, and the starts that the calendars leave each of them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from shopbench import Instance, Operation, ScheduledOperation
from shopbench.model import Span
from shopbench.toolkit import Timing

_MOST_MODES = 40_000
_MOST_SPANS = 300_000  # in all the domains and clocks of one model


class TooManySpansError(Exception):
    """The calendars open and close too often within the horizon."""


class TimedMode(NamedTuple):
    """A machine and a worker. A pausable operation has one for each length that pauses give it.

    Attributes:
        time: The time worked.
        starts: The first and the last of each run of allowed starts; None if all are.
        start_up: How long after the start its start-up ends.
    """

    machine: str
    worker: str | None
    time: int
    length: int
    starts: list[Span] | None
    start_up: int = 0

    def is_that_of(self, row: ScheduledOperation | None) -> bool:
        if row is None or (row.machine, row.worker) != (self.machine, self.worker):
            return False
        if self.start_up and self.starts is not None:  # another may have the same length
            return any(first <= row.start <= last for first, last in self.starts)
        return row.end - row.start == self.length


class TimedModes:
    """Past ``_MOST_MODES`` only the quickest are offered, and the model is not ``complete``.

    Attributes:
        listed: How far the calendars are written out. If that is short of the horizon, a time is
            folded back by whole cycles before it is looked up.
    """

    def __init__(self, instance: Instance, horizon: int) -> None:
        self.timing = Timing(instance)
        self.listed = horizon
        last_break, self.cycle = self.timing.repetition
        self.regular_from = last_break
        if instance.extensions and self.timing.has_calendars:  # else no horizon is so far off
            enough = last_break + self.cycle + self.timing.horizon()
            if horizon > 2 * enough:
                self.listed = enough
        self._spans_left = _MOST_SPANS
        self._open: dict[tuple[str | None, ...], list[Span]] = {}
        staffed = [sum(map(len, each.workers.values())) for each in instance.operations()]
        self.complete = sum(staffed) <= _MOST_MODES
        self._most = None if self.complete else max(2, _MOST_MODES // (4 * len(staffed)))

    def of(self, operation: Operation, known: ScheduledOperation | None) -> list[TimedMode]:
        listed = operation.modes()
        if self._most:
            kept = known and (known.machine, known.worker)
            listed = sorted(listed, key=lambda each: (each[:2] != kept, each[2]))[: self._most]
        return [mode for each in listed for mode in self._timed(operation, *each)]

    def open_spans(
        self, machine: str, worker: str | None = None, pools: Iterable[str] = ()
    ) -> list[Span]:
        """As far as they are listed. Each use counts against the model's size."""
        key = (machine, worker, *pools)
        if key not in self._open:
            spans = self.timing.calendar(machine, worker, pools).open_spans(0, self.listed)
            self._open[key] = list(islice(spans, _MOST_SPANS + 1))
        self.spend(len(self._open[key]) - 1)
        return self._open[key]

    def spend(self, spans: int) -> None:
        self._spans_left -= spans
        if self._spans_left <= 0:
            raise TooManySpansError

    def _timed(
        self, operation: Operation, machine: str, worker: str | None, time: int
    ) -> Iterator[TimedMode]:
        start_up = (
            operation.start_up.time if operation.start_up and operation.start_up_uses() else 0
        )
        start_up = min(start_up, time)
        has_calendars = time and (self.timing.has_calendars or operation.pools())
        at_first = self.open_spans(machine, worker, operation.pools()) if has_calendars else None
        if at_first is None or at_first == [(0, self.listed)]:
            yield TimedMode(machine, worker, time, time, None, start_up)
            return
        runs_in = _paused_runs if operation.pausable else _unbroken_runs
        starts: dict[tuple[int, int], list[Span]] = defaultdict(list)
        if start_up:
            throughout = self.open_spans(machine, worker, operation.uses)
            phases = runs_in(at_first, start_up), runs_in(throughout, time - start_up + 1)
            for lengths, run in _one_after_the_other(*phases):
                starts[lengths].append(run)
        else:
            for length, run in runs_in(at_first, time):
                starts[0, length].append(run)
        for (started_up, length), runs in starts.items():
            yield TimedMode(machine, worker, time, length, runs, started_up)


def _one_after_the_other(
    start_ups: Iterable[tuple[int, Span]], rests: Iterable[tuple[int, Span]]
) -> Iterator[tuple[tuple[int, int], Span]]:
    """Runs of starts, each with the lengths of the start-up and of the whole.

    The rest begins with the start-up's last unit of time, since that is sure to be open.
    """
    later = list(rests)
    for start_up, (first, last) in start_ups:
        shift = start_up - 1
        begin = bisect_left(later, first + shift, key=lambda run: run[1][1])
        for rest, (earliest, latest) in islice(later, begin, None):
            if earliest > last + shift:
                break
            yield (
                (start_up, shift + rest),
                (max(first, earliest - shift), min(last, latest - shift)),
            )


def _unbroken_runs(spans: list[Span], time: int) -> Iterator[tuple[int, Span]]:
    return ((time, (opens, closes - time)) for opens, closes in spans if closes - opens >= time)


def _paused_runs(spans: list[Span], time: int) -> Iterator[tuple[int, Span]]:
    """Each run of starts that begin in one span and end in one, and the length that they give."""
    worked = [0, *accumulate(closes - opens for opens, closes in spans)]
    last = 0
    for first, (opens, closes) in enumerate(spans):
        start = opens
        while start < closes:
            done = worked[first] + start - opens + time
            last = bisect_left(worked, done, lo=last + 1) - 1
            if last == len(spans):
                return
            end = spans[last][0] + done - worked[last]
            latest = min(closes - 1, start + spans[last][1] - end)
            yield end - start, (start, latest)
            start = latest + 1
