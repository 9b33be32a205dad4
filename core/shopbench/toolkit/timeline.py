"""Gives times to operations one by one, even to those that break a rule: the checker names that."""

from bisect import bisect_left, insort
from collections import defaultdict
from typing import NamedTuple

from shopbench.model import Instance, Job, Operation, ScheduledOperation, Span
from shopbench.toolkit.bookings import NO_TRIP, Bookings, Trip
from shopbench.toolkit.timing import Timing


class Visit(NamedTuple):
    """A row without times. ``operation`` is None if the job's plan has none of this name."""

    job: str
    plan: str | None
    name: str
    machine: str
    worker: str | None
    operation: Operation | None
    vehicle: str | None = None

    def at(
        self, start: int, end: int | None, timing: Timing, pickup: int | None = None
    ) -> ScheduledOperation:
        """Without ``end`` it takes its time, or on a wrong machine its shortest."""
        if end is None and self.operation:
            if self.operation.time(self.machine, self.worker) is None:
                end = start + self.operation.shortest()
            else:
                end = timing.end(self.operation, self.machine, self.worker, start)
        return ScheduledOperation(
            job=self.job,
            plan=self.plan,
            operation=self.name,
            machine=self.machine,
            start=start,
            end=start if end is None else end,
            worker=self.worker,
            vehicle=self.vehicle,
            pickup=pickup,
        )


class Timeline:
    """Each visit goes after the last one of its job, machine, worker and vehicle.

    It ignores blocking and max waits: ``earliest_times`` then puts off what they need later.
    """

    def __init__(self, instance: Instance) -> None:
        self._jobs = {job.id: job for job in instance.jobs}
        self._vehicles = {each.id for each in instance.vehicles}
        self._bookings = Bookings(instance)
        self._bookings.timing.blocking = set()

    def earliest(self, visit: Visit) -> tuple[int, int | None]:
        """The start, and the end if the visit can be done at all."""
        job, arrival = self._jobs.get(visit.job), self._arrival(visit)
        span = None
        if job and (operation := _doable(visit)):
            span = self._bookings.earliest(job, operation, visit.machine, visit.worker, arrival)
        return span or (max(arrival, self._bookings.machine_free.get(visit.machine, 0)), None)

    def place(self, visit: Visit) -> ScheduledOperation:
        vehicle, pickup, _ = self._trip(visit)
        if vehicle or visit.vehicle:  # one that the shop lacks stays, for the checker to name
            is_known = visit.vehicle is None or visit.vehicle in self._vehicles
            visit = visit._replace(vehicle=vehicle if is_known else visit.vehicle)
        row = visit.at(*self.earliest(visit), self._bookings.timing, pickup)
        self._bookings.move(row)
        self._bookings.job_free[visit.job] = row.end
        if operation := _doable(visit):
            self._book(self._jobs[visit.job], operation, row)
        else:
            self._bookings.machine_free[visit.machine] = row.end
        return row

    def _book(self, job: Job, operation: Operation, row: ScheduledOperation) -> None:
        self._bookings.book(job, operation, row.machine, row.worker, row.end)

    def _arrival(self, visit: Visit) -> int:
        bookings = self._bookings
        last = bookings.last.get(visit.job)
        if (job := self._jobs.get(visit.job)) is None:
            return last.end if last else 0
        ready = bookings.timing.arrival(
            job, last, visit.machine, bookings.job_free, visit.operation
        )
        return max(ready, self._trip(visit).arrival) if self._vehicles else ready

    def _trip(self, visit: Visit) -> Trip:
        job = self._jobs.get(visit.job)
        return self._bookings.trip(job, visit.machine, visit.vehicle) if job else NO_TRIP


class Insertions(Timeline):
    """Each visit goes into the first gap on its machine that holds it and the setups around it."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._on_machine: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        self._on_worker: dict[str | None, list[Span]] = defaultdict(list)

    def earliest(self, visit: Visit) -> tuple[int, int | None]:
        arrival, operation = self._arrival(visit), _doable(visit)
        if operation is None:
            return arrival, None
        timing, booked = self._bookings.timing, self._on_machine[visit.machine]
        family = self._jobs[visit.job].family_of(operation)
        time = operation.time(visit.machine, visit.worker) or 0
        opening = (0, self._bookings.machine_free[visit.machine], None)
        for at in range(bisect_left(booked, (arrival + time,)), len(booked) + 1):
            _, free_from, before = booked[at - 1] if at else opening
            if at < len(booked) and booked[at][0] - free_from < max(time, 1):
                continue
            ready = timing.set_up(visit.machine, free_from, before, family)
            span = (
                None if ready is None else self._with_worker(visit, operation, max(ready, arrival))
            )
            if span and at == len(booked):
                return span
            if span and span[0] < booked[at][0]:
                following = timing.set_up(visit.machine, span[1], family, booked[at][2])
                if following is not None and following <= booked[at][0]:
                    return span
        return arrival, None

    def _with_worker(self, visit: Visit, operation: Operation, ready: int) -> Span | None:
        busy = self._on_worker[visit.worker]
        while span := self._bookings.timing.earliest(operation, visit.machine, visit.worker, ready):
            at = bisect_left(busy, (span[1],))
            if not at or busy[at - 1][1] <= span[0]:
                return span
            ready = busy[at - 1][1]
        return None

    def _book(self, job: Job, operation: Operation, row: ScheduledOperation) -> None:
        booking = (row.start, row.end, job.family_of(operation))
        insort(self._on_machine[row.machine], booking, key=lambda each: each[:2])
        if row.worker is not None:
            insort(self._on_worker[row.worker], (row.start, row.end))


def _doable(visit: Visit) -> Operation | None:
    """The visit's operation, if its machine and worker can do it."""
    operation = visit.operation
    return (
        operation if operation and operation.time(visit.machine, visit.worker) is not None else None
    )
