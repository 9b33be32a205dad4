"""The modes of an operation, and the starts that the calendars leave each of them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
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
    """

    machine: str
    worker: str | None
    time: int
    length: int
    starts: list[Span] | None

    def is_that_of(self, row: ScheduledOperation | None) -> bool:
        return row is not None and (row.machine, row.worker, row.end - row.start) == (
            self.machine,
            self.worker,
            self.length,
        )


class TimedModes:
    """Past ``_MOST_MODES`` only the quickest are offered, and the model is not ``complete``."""

    def __init__(self, instance: Instance, horizon: int) -> None:
        self.timing = Timing(instance)
        self._horizon = horizon
        self._spans_left = _MOST_SPANS
        self._open: dict[tuple[str, str | None], list[Span]] = {}
        staffed = [sum(map(len, each.workers.values())) for each in instance.operations()]
        self.complete = sum(staffed) <= _MOST_MODES
        self._most = None if self.complete else max(2, _MOST_MODES // (4 * len(staffed)))

    def of(self, operation: Operation, known: ScheduledOperation | None) -> list[TimedMode]:
        listed = operation.modes()
        if self._most:
            kept = known and (known.machine, known.worker)
            listed = sorted(listed, key=lambda each: (each[:2] != kept, each[2]))[: self._most]
        return [mode for each in listed for mode in self._timed(operation, *each)]

    def open_spans(self, machine: str, worker: str | None = None) -> list[Span]:
        """Within the horizon. Each use counts against the model's size."""
        if (machine, worker) not in self._open:
            spans = self.timing.calendar(machine, worker).open_spans(0, self._horizon)
            self._open[machine, worker] = list(islice(spans, _MOST_SPANS + 1))
        self._spans_left -= len(self._open[machine, worker]) - 1
        if self._spans_left <= 0:
            raise TooManySpansError
        return self._open[machine, worker]

    def _timed(
        self, operation: Operation, machine: str, worker: str | None, time: int
    ) -> Iterator[TimedMode]:
        spans = self.open_spans(machine, worker) if time and self.timing.has_calendars else None
        if spans is None or spans == [(0, self._horizon)]:
            yield TimedMode(machine, worker, time, time, None)
            return
        starts: dict[int, list[Span]] = defaultdict(list)
        if operation.pausable:
            for length, run in _paused_runs(spans, time):
                starts[length].append(run)
        elif runs := [(opens, closes - time) for opens, closes in spans if closes - opens >= time]:
            starts[time] = runs
        yield from (
            TimedMode(machine, worker, time, length, runs) for length, runs in starts.items()
        )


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
