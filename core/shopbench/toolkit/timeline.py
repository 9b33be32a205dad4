"""Gives times to operations one by one, even to those that break a rule: the checker names that."""

from typing import NamedTuple

from shopbench.model import Instance, Operation, ScheduledOperation
from shopbench.toolkit.bookings import NO_TRIP, Bookings, Trip
from shopbench.toolkit.gaps import GapBookings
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

    _kind_of_bookings: type[Bookings] = Bookings

    def __init__(self, instance: Instance) -> None:
        self._jobs = {job.id: job for job in instance.jobs}
        self._vehicles = {each.id for each in instance.vehicles}
        self._bookings = self._kind_of_bookings(instance)
        self._bookings.timing.blocking = set()

    def earliest(self, visit: Visit) -> tuple[int, int | None]:
        """The start, and the end if the visit can be done at all."""
        bookings, job, span = self._bookings, self._jobs.get(visit.job), None
        if job is None:
            arrival = bookings.job_free.get(visit.job, 0)
        else:
            arrival = bookings.arrival(job, visit.operation, visit.machine, self._trip(visit))
            if operation := _doable(visit):
                span = bookings.earliest(job, operation, visit.machine, visit.worker, arrival)
        return span or (max(arrival, bookings.machine_free.get(visit.machine, 0)), None)

    def place(self, visit: Visit) -> ScheduledOperation:
        bookings, (vehicle, pickup, _) = self._bookings, self._trip(visit)
        if visit.vehicle is None or visit.vehicle in self._vehicles:
            visit = visit._replace(vehicle=vehicle)  # any other stays, for the checker to name
        row = visit.at(*self.earliest(visit), bookings.timing, pickup)
        if operation := _doable(visit):
            bookings.append(self._jobs[visit.job], operation, row)
        else:
            bookings.move(row)
            bookings.job_free[visit.job] = bookings.machine_free[visit.machine] = row.end
        return row

    def _trip(self, visit: Visit) -> Trip:
        job = self._jobs.get(visit.job)
        return self._bookings.trip(job, visit.machine, visit.vehicle) if job else NO_TRIP


class Insertions(Timeline):
    """Each visit goes into the first gap on its machine that holds it and the setups around it."""

    _kind_of_bookings = GapBookings


def _doable(visit: Visit) -> Operation | None:
    """The visit's operation, if its machine and worker can do it."""
    operation = visit.operation
    return (
        operation if operation and operation.time(visit.machine, visit.worker) is not None else None
    )
