"""When an operation can start: the toolkit's one answer, for the builder and for sequences."""

from copy import copy
from math import lcm
from typing import Self

from attrs import evolve

from shopbench.model import Instance, Job, Objective, Operation, Option, Resource, Span
from shopbench.toolkit.calendars import Calendar


class Timing:
    """The times that an instance allows, whatever else is scheduled. None means never.

    A machine or worker that cannot do an operation takes no time: naming that is the checker's job.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._machines: dict[str | None, Resource] = {each.id: each for each in instance.machines}
        self._workers: dict[str | None, Resource] = {each.id: each for each in instance.workers}
        self._calendars: dict[tuple[str | None, str | None], Calendar] = {}
        self._waits: dict[tuple[int, bool, str, str | None], int] = {}
        self.has_calendars = any(r.has_calendar() for r in (*instance.machines, *instance.workers))

    def calendar(self, machine: str | None = None, worker: str | None = None) -> Calendar:
        """The open time of a machine, of a worker, or of the two together."""
        if (machine, worker) not in self._calendars:
            self._calendars[machine, worker] = Calendar(*self._resources(machine, worker))
        return self._calendars[machine, worker]

    def options(self, operation: Operation) -> list[Option]:
        """The operation's options, less those for which no shift is ever long enough."""
        options = operation.options()
        if not self.has_calendars:
            return options
        return [each for each in options if self.earliest(operation, each[0], each[1], 0)]

    def earliest(
        self, operation: Operation, machine: str, worker: str | None, ready: int
    ) -> Span | None:
        """The operation's first start from ``ready`` on, and its end."""
        for resource in self._resources(machine, worker):
            ready = max(ready, resource.available_from)
        time = operation.time(machine, worker) or 0
        if not time or not self.has_calendars:
            return ready, ready + time
        start = self.calendar(machine, worker).fit(ready, 1 if operation.pausable else time)
        return None if start is None else (start, self.end(operation, machine, worker, start))

    def end(self, operation: Operation, machine: str, worker: str | None, start: int) -> int:
        """The end of the operation if it begins at ``start``, whether or not it may."""
        time = operation.time(machine, worker) or 0
        end = self.calendar(machine, worker).after(start, time) if operation.pausable else None
        return start + time if end is None else end

    def set_up(self, machine: str, free_from: int, before: str | None, family: str) -> int | None:
        """When a machine is ready for ``family``. ``before`` is None for its first operation."""
        time = self._instance.setup_time(machine, before, family)
        if not time or not self.has_calendars:
            return free_from + time
        return self.calendar(machine).after(free_from, time)

    def horizon(self) -> int:
        """No schedule without needless waiting ends later: it has all jobs one after another."""
        instance = self._instance
        resources = (*instance.machines, *instance.workers)
        setups = (row for t in instance.setups.values() for row in (t.initial, *t.between.values()))
        setup, transport = (
            max((time for row in rows for time in row.values()), default=0)
            for rows in (setups, instance.transport.values())
        )
        start = max(*(job.release for job in instance.jobs), *(r.available_from for r in resources))
        closed = sum(end - begin for each in resources for begin, end in each.breaks)

        def slowest(operation: Operation) -> int:
            if not self.has_calendars:
                return setup + transport + max(time for _, _, time in operation.options())
            return transport + max(
                self._longest_wait(setup, True, machine, None)
                + self._longest_wait(time, operation.pausable, machine, worker)
                for machine, worker, time in operation.options()
            )

        steps = [
            [list(map(slowest, plan.operations)) for plan in job.plans] for job in instance.jobs
        ]
        # Each break can undo one whole wait.
        undone = sum(len(each.breaks) for each in resources) * max(
            max(map(max, job)) for job in steps
        )
        return start + closed + undone + sum(max(map(sum, job)) for job in steps)

    def _longest_wait(self, time: int, pausable: bool, machine: str, worker: str | None) -> int:
        """The most that can pass from being ready to being done, if there are no breaks."""
        key = (time, pausable, machine, worker)
        if key not in self._waits:
            shifts = [each for each in self._resources(machine, worker) if each.shifts]
            cycle = lcm(*(each.shifts.period for each in shifts if each.shifts))
            if not shifts or not time:
                self._waits[key] = time
            elif pausable:
                calendar = Calendar(*(evolve(each, breaks=()) for each in shifts))
                self._waits[key] = cycle * -(-time // (calendar.open_time(0, cycle) or time))
            else:
                self._waits[key] = cycle + time
        return self._waits[key]

    def _resources(self, machine: str | None, worker: str | None) -> list[Resource]:
        return [each for each in (self._machines.get(machine), self._workers.get(worker)) if each]


class Bookings:
    """The machines and workers of a schedule that grows at its end.

    Attributes:
        machine_free, worker_free: By id, the end of the last operation, or ``available_from``.
        family: By machine, the family of its last operation, once it has one.
    """

    def __init__(self, instance: Instance, timing: Timing | None = None) -> None:
        self._instance = instance
        self.timing = timing or Timing(instance)
        self.machine_free = {each.id: each.available_from for each in instance.machines}
        self.worker_free = {each.id: each.available_from for each in instance.workers}
        self.family: dict[str, str] = {}
        self._loads = dict.fromkeys(self.machine_free, 0)
        self._totals: dict[str, int] = {metric.value: 0 for metric in Objective}
        self._weights = [(m.value, weight) for m, weight in instance.objective.weights.items()]

    def earliest(
        self, job: Job, operation: Operation, machine: str, worker: str | None, arrival: int
    ) -> Span | None:
        """The start and end of the operation as the next of its machine and its worker."""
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
        if self.timing.has_calendars:
            return self.timing.earliest(operation, machine, worker, start)
        return start, start + (operation.time(machine, worker) or 0)

    def book(
        self, job: Job, operation: Operation, machine: str, worker: str | None, end: int
    ) -> None:
        """Make the operation the last of its machine and its worker."""
        totals, family = self._totals, job.family_of(operation)
        if machine in self._instance.setups:
            setup = self._instance.setup_time(machine, self.family.get(machine), family)
            totals["total_setup_time"] += setup
        self.machine_free[machine], self.family[machine] = end, family
        if worker is not None:
            self.worker_free[worker] = end
        time = operation.time(machine, worker) or 0
        totals["total_machine_load"] += time
        self._loads[machine] = load = self._loads[machine] + time
        if load > totals["max_machine_load"]:
            totals["max_machine_load"] = load
        if end > totals["makespan"]:
            totals["makespan"] = end

    def complete(self, job: Job, end: int) -> None:
        """Count a job's completion in the objective."""
        self._totals["total_weighted_completion"] += job.weight * end
        if job.due is not None and end > job.due:
            self._totals["total_weighted_tardiness"] += job.weight * (end - job.due)
            self._totals["tardy_jobs"] += 1

    def objective(self) -> int:
        """The objective of the operations booked and the jobs completed so far."""
        total = 0
        for metric, weight in self._weights:
            total += weight * self._totals[metric]
        return total

    def copy(self) -> Self:
        twin = copy(self)
        twin.machine_free, twin.worker_free = self.machine_free.copy(), self.worker_free.copy()
        twin.family, twin._loads = self.family.copy(), self._loads.copy()
        twin._totals = self._totals.copy()
        return twin
