"""Appending: the one way in which Python adds an operation to a growing schedule."""

from copy import copy
from functools import reduce
from typing import NamedTuple, Self

from shopbench.model import Instance, Job, Operation, ScheduledOperation, Span
from shopbench.toolkit.metrics import METRICS, job_term
from shopbench.toolkit.pools import NOTHING_HELD, Steps, with_hold, without_gaps
from shopbench.toolkit.timing import Timing


class Trip(NamedTuple):
    """How a part comes to its machine. Without a vehicle it is there already."""

    vehicle: str | None = None
    pickup: int | None = None
    arrival: int = 0


NO_TRIP = Trip()


class Bookings:
    """The machines, workers, vehicles and pools of a schedule that grows at its end.

    ``next_row`` says where an operation would go, and ``append`` puts it there.

    Attributes:
        machine_free, worker_free: By id, the end of the last operation, or ``available_from``.
        family: By machine, the family of its last operation, once it has one.
        job_free: By job, the end of its last operation, once it has one.
        last: By job, the last row that it was given by ``move``.
        held: By pool, what is held. As with a worker, idle time before a hold is not used later.
    """

    def __init__(self, instance: Instance, timing: Timing | None = None) -> None:
        self._instance = instance
        self.timing = timing or Timing(instance)
        self.machine_free = {each.id: each.available_from for each in instance.machines}
        self.worker_free = {each.id: each.available_from for each in instance.workers}
        self.family: dict[str, str] = {}
        self.job_free: dict[str, int] = {}
        self._used: dict[str, tuple[int, int, int]] = {}  # last end, load and setups
        self.last: dict[str, ScheduledOperation] = {}
        self.held: dict[str, Steps] = {each.id: NOTHING_HELD for each in instance.pools}
        self._fleet = {each.id: (0, instance.depot or "") for each in instance.vehicles}
        self._powers = {m.id: (m.power.working, m.power.idle) for m in instance.machines}
        self._metrics = instance.objective.weights
        self._by_jobs = [0] * len(self._metrics)

    def earliest(
        self, job: Job, operation: Operation, machine: str, worker: str | None, arrival: int
    ) -> Span | None:
        """The start and end of the operation as the next of its machine, worker and pools."""
        start = self.machine_free[machine]
        if machine in self._instance.setups:
            before, family = self.family.get(machine), job.family_of(operation)
            if (set_up := self.timing.set_up(machine, start, before, family)) is None:
                return None
            start = set_up
        if arrival > start:
            start = arrival
        if worker is not None and self.worker_free[worker] > start:
            start = self.worker_free[worker]
        if self.timing.has_calendars or self.held:
            return self.timing.earliest(operation, machine, worker, start, self.held)
        return start, start + (operation.time(machine, worker) or 0)

    def trip(self, job: Job, machine: str, vehicle: str | None = None) -> Trip:
        """By the vehicle named, or else the first to come; of equals, that which waits least."""
        if not self._fleet:
            return NO_TRIP
        last, time = self.last.get(job.id), self._instance.transport_time
        origin = last.machine if last else self._instance.depot or ""
        if origin == machine:
            return NO_TRIP
        free = self.timing.arrival(job, last, None, self.job_free)
        there = {name: since + time(place, origin) for name, (since, place) in self._fleet.items()}
        if vehicle not in there:
            vehicle = min(there, key=lambda name: (max(free, there[name]), -there[name]))
        pickup = max(free, there[vehicle])
        return Trip(vehicle, pickup, pickup + time(origin, machine))

    def arrival(self, job: Job, operation: Operation | None, machine: str, trip: Trip) -> int:
        """When the part can be at the machine, and has waited for the operation."""
        ready = self.timing.arrival(job, self.last.get(job.id), machine, self.job_free, operation)
        return max(ready, trip.arrival)

    def next_row(
        self,
        job: Job,
        plan: str | None,
        operation: Operation,
        machine: str,
        worker: str | None,
        vehicle: str | None = None,
        not_before: int = 0,
    ) -> ScheduledOperation | None:
        """The operation as the next of all that it needs. It may come too late for its max wait."""
        last, trip = self.last.get(job.id), self.trip(job, machine, vehicle)
        arrival = max(self.arrival(job, operation, machine, trip), not_before)
        span = self.earliest(job, operation, machine, worker, arrival)
        if span is None:
            return None
        if last and last.machine == machine and machine in self.timing.blocking:
            leaves = self.timing.departure(last, machine, span[0], None)
            ready = self.timing.set_up(
                machine, leaves, self.family[machine], job.family_of(operation)
            )
            if ready is None or ready > span[0]:
                return None  # the part is in the way of its own setup
        return ScheduledOperation(
            job=job.id,
            plan=plan,
            operation=operation.id,
            machine=machine,
            start=span[0],
            end=span[1],
            worker=worker,
            vehicle=trip.vehicle,
            pickup=trip.pickup,
        )

    def append(self, job: Job, operation: Operation, row: ScheduledOperation) -> None:
        """Make a row the last of all that it needs."""
        self.move(row)
        self.book(job, operation, row.machine, row.worker, row.end)
        for pool, amount, until in self.timing.holds(operation, row) if self.held else ():
            self.held[pool] = without_gaps(with_hold(self.held[pool], row.start, until, amount))

    def move(self, row: ScheduledOperation) -> None:
        """Take the row's part to its machine: that uses its vehicle, and frees its last machine."""
        last = self.last.get(row.job)
        if row.vehicle in self._fleet and row.pickup is not None:
            origin = last.machine if last else self._instance.depot or ""
            arrival = row.pickup + self._instance.transport_time(origin, row.machine)
            self._fleet[row.vehicle] = arrival, row.machine
        if last and last.machine in self.timing.blocking:
            leaves = self.timing.departure(last, row.machine, row.start, row.pickup)
            self.machine_free[last.machine] = max(self.machine_free[last.machine], leaves)
        self.last[row.job] = row

    def book(
        self, job: Job, operation: Operation, machine: str, worker: str | None, end: int
    ) -> None:
        """Make the operation the last of its machine and its worker."""
        family = job.family_of(operation)
        _, load, setups = self._used.get(machine, (0, 0, 0))
        if machine in self._instance.setups:
            setups += self._instance.setup_time(machine, self.family.get(machine), family)
        self._used[machine] = end, load + (operation.time(machine, worker) or 0), setups
        self.machine_free[machine], self.family[machine] = end, family
        self.job_free[job.id] = end
        if worker is not None:
            self.worker_free[worker] = end

    def complete(self, job: Job, end: int) -> None:
        """Count a job's completion in the objective."""
        self._by_jobs = [
            METRICS[name].combine(so_far, job_term(METRICS[name], job, end))
            for name, so_far in zip(self._metrics, self._by_jobs, strict=True)
        ]

    def objective(self) -> int:
        """The objective of the operations booked and the jobs completed so far."""
        total = 0
        for (key, weight), value in zip(self._metrics.items(), self._by_jobs, strict=True):
            metric = METRICS[key]
            if term := metric.of_machine:
                terms = (term(*used, *self._powers[name]) for name, used in self._used.items())
                value = reduce(metric.combine, terms, value)
            total += weight * value
        return total

    def copy(self) -> Self:
        twin = copy(self)
        twin.machine_free, twin.worker_free = self.machine_free.copy(), self.worker_free.copy()
        twin.family, twin._used = self.family.copy(), self._used.copy()
        twin.job_free, twin.last = self.job_free.copy(), self.last.copy()
        twin._fleet, twin.held = self._fleet.copy(), self.held.copy()
        return twin
