"""Bookings that use idle time: an operation goes into the first gap that holds it."""

from bisect import bisect_left, insort
from collections import defaultdict

from shopbench.model import Instance, Job, Operation, ScheduledOperation, Span
from shopbench.toolkit.bookings import Bookings
from shopbench.toolkit.pools import with_hold


class GapBookings(Bookings):
    """``machine_free`` stays at the time when each machine opens. No objective is kept."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._on_machine: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        self._on_worker: dict[str | None, list[Span]] = defaultdict(list)

    def earliest(
        self, job: Job, operation: Operation, machine: str, worker: str | None, arrival: int
    ) -> Span | None:
        """In the first gap on the machine that holds the operation and the setups around it."""
        booked, family = self._on_machine[machine], job.family_of(operation)
        time = operation.time(machine, worker) or 0
        opening = (0, self.machine_free[machine], None)
        for at in range(bisect_left(booked, (arrival + time,)), len(booked) + 1):
            _, free_from, before = booked[at - 1] if at else opening
            if at < len(booked) and booked[at][0] - free_from < max(time, 1):
                continue
            if (ready := self.timing.set_up(machine, free_from, before, family)) is None:
                continue
            span = self._with_worker(operation, machine, worker, max(ready, arrival))
            if span and at == len(booked):
                return span
            if span and span[0] < booked[at][0]:
                following = self.timing.set_up(machine, span[1], family, booked[at][2])
                if following is not None and following <= booked[at][0]:
                    return span
        return None

    def append(self, job: Job, operation: Operation, row: ScheduledOperation) -> None:
        self.move(row)
        self.job_free[job.id] = row.end
        booking = (row.start, row.end, job.family_of(operation))
        insort(self._on_machine[row.machine], booking, key=lambda each: each[:2])
        if row.worker is not None:
            insort(self._on_worker[row.worker], (row.start, row.end))
        for pool, amount, until in self.timing.holds(operation, row) if self.held else ():
            self.held[pool] = with_hold(self.held[pool], row.start, until, amount)

    def _with_worker(
        self, operation: Operation, machine: str, worker: str | None, ready: int
    ) -> Span | None:
        busy = self._on_worker[worker]
        while span := self.timing.earliest(operation, machine, worker, ready, self.held):
            at = bisect_left(busy, (span[1],))
            if not at or busy[at - 1][1] <= span[0]:
                return span
            ready = busy[at - 1][1]
        return None
