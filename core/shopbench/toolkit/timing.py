"""When an operation can start: the toolkit's one answer, for the builder and for sequences."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cache, cached_property, lru_cache
from math import lcm

from shopbench.model import (
    STORAGE_LIMITS,
    Instance,
    Job,
    Mode,
    Operation,
    Resource,
    ScheduledOperation,
    Shifts,
    Span,
    features_of,
)
from shopbench.moved import forwarding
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
        self.has_calendars = any(r.has_calendar() for r in (*instance.machines, *instance.workers))
        self.blocking = {each.id for each in instance.machines if each.blocking}

    @cached_property
    def has_storage_limits(self) -> bool:
        """Whether blocking or a max wait applies to some operation."""
        may_have = self.blocking or any(o.wait.max is not None for o in self._instance.operations())
        return bool(may_have and features_of(self._instance) & STORAGE_LIMITS)

    def one_cycle_after(self, time: int) -> int:
        """From this on, the calendars offer nothing that they have not offered since ``time``."""
        last_break, cycle = self._repetition
        return max(time, last_break) + cycle

    @cached_property
    def _repetition(self) -> tuple[int, int]:
        resources = (*self._instance.machines, *self._instance.workers)
        last_break = max((end for each in resources for _, end in each.breaks), default=0)
        return last_break, lcm(*(each.shifts.period for each in resources if each.shifts))

    def calendar(self, machine: str | None = None, worker: str | None = None) -> Calendar:
        """The open time of a machine, of a worker, or of the two together."""
        if (machine, worker) not in self._calendars:
            self._calendars[machine, worker] = Calendar(*self._resources(machine, worker))
        return self._calendars[machine, worker]

    def modes(self, operation: Operation) -> list[Mode]:
        """The operation's modes, less those for which no shift is ever long enough."""
        modes = operation.modes()
        if not self.has_calendars:
            return modes
        return [each for each in modes if self.earliest(operation, each[0], each[1], 0)]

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

    def ending_from(
        self, operation: Operation, machine: str, worker: str | None, ready: int, end: int
    ) -> int:
        """The first time from ``ready`` on, from which the operation ends at ``end`` or later."""
        latest = max(ready, end - (operation.time(machine, worker) or 0))
        if not (operation.pausable and self.has_calendars):
            return latest

        def end_from(time: int) -> int:
            return (self.earliest(operation, machine, worker, time) or (end, end))[1]

        return ready + bisect_left(range(ready, latest), end, key=end_from)

    def end(self, operation: Operation, machine: str, worker: str | None, start: int) -> int:
        """The end of the operation if it begins at ``start``, whether or not it may."""
        time = operation.time(machine, worker) or 0
        end = self.calendar(machine, worker).after(start, time) if operation.pausable else None
        return start + time if end is None else end

    def arrival(
        self,
        job: Job,
        last: ScheduledOperation | None,
        machine: str | None,
        ends: Mapping[str, int],
        operation: Operation | None = None,
    ) -> int:
        """When a part can be at a machine after its ``last`` row, and has waited for ``operation``.

        ``ends`` has those of its own parts. It is as if a vehicle were always at hand.
        """
        if last is None:
            return max([job.release, *(ends.get(part, 0) for part in job.after)])
        wait = operation.wait.min if operation else 0
        if machine is None or not self._instance.transport:
            return last.end + wait
        return last.end + max(wait, self._instance.transport_time(last.machine, machine))

    def departure(
        self, last: ScheduledOperation, machine: str, start: int, pickup: int | None
    ) -> int:
        """When a part leaves its ``last`` row's machine, to start on another."""
        if pickup is None:
            return max(last.end, start - self._instance.transport_time(last.machine, machine))
        return pickup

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
        legs = 2 if instance.vehicles else 1  # a vehicle must first come for the part
        transport *= legs
        start = max(*(job.release for job in instance.jobs), *(r.available_from for r in resources))
        closed = sum(end - begin for each in resources for begin, end in each.breaks)
        rotas = list({each.shifts for each in resources})  # numbered, since hashing one is slow
        machines, workers = (
            {name: rotas.index(each.shifts) for name, each in some.items()}
            for some in (self._machines, self._workers)
        )

        @cache
        def longest(time: int, pausable: bool, *which: int) -> int:
            return _longest_wait(time, pausable, *(rotas[each] for each in which))

        def slowest(operation: Operation) -> int:
            modes = operation.modes()
            if not self.has_calendars:
                return setup + transport + operation.wait.min + max(t for _, _, t in modes)
            distinct = {(machines[m], workers.get(w, machines[m]), time) for m, w, time in modes}
            return (transport + operation.wait.min) + max(
                longest(setup, True, machine) + longest(time, operation.pausable, machine, worker)
                for machine, worker, time in distinct
            )

        steps = [
            [list(map(slowest, plan.operations)) for plan in job.plans] for job in instance.jobs
        ]
        # Each break can undo one whole wait.
        undone = sum(len(each.breaks) for each in resources) * max(
            max(map(max, job)) for job in steps
        )
        if self.has_calendars and self.has_storage_limits:
            # A whole stretch may wait for any shift, but never for more than all take to repeat.
            last_break, cycle = self._repetition
            undone += last_break
            undone += legs * cycle * sum(max(map(len, j)) for j in steps)
        return start + closed + undone + sum(max(map(sum, job)) for job in steps)

    options = modes  # its released name

    @property
    def has_ties(self) -> bool:
        """The released name of ``has_storage_limits``."""
        return self.has_storage_limits

    def _resources(self, machine: str | None, worker: str | None) -> list[Resource]:
        return [each for each in (self._machines.get(machine), self._workers.get(worker)) if each]


def _longest_wait(time: int, pausable: bool, *rotas: Shifts | None) -> int:
    """The most that can pass from being ready to being done, if there are no breaks."""
    if not time or not any(rotas):
        return time
    cycle, worked = _cycle(*filter(None, rotas))
    return cycle * -(-time // (worked or time)) if pausable else cycle + time


@lru_cache(maxsize=1024)
def _cycle(*rotas: Shifts) -> tuple[int, int]:
    """After how long these shifts repeat together, and for how much of that all are open."""
    cycle = lcm(*(each.period for each in rotas))
    return cycle, Calendar(*(Resource("", shifts=each) for each in rotas)).open_time(0, cycle)


__getattr__ = forwarding(__name__)
