"""When an operation can start: the toolkit's one answer, for the builder and for sequences."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from functools import cached_property
from math import lcm

from shopbench.model import (
    STORAGE_LIMITS,
    Instance,
    Job,
    Member,
    Mode,
    Operation,
    Resource,
    ScheduledOperation,
    Span,
    features_of,
    overtime_of,
)
from shopbench.moved import forwarding
from shopbench.toolkit.calendars import Calendar, Hours, hours_of
from shopbench.toolkit.horizon import horizon_of
from shopbench.toolkit.pools import NOTHING_HELD, Capacity, Steps, demands_of, last_release
from shopbench.toolkit.shift_limit import require_few_shifts


class Timing:
    """The times that an instance allows, whatever else is scheduled. None means never.

    A machine or worker that cannot do an operation takes no time: naming that is the checker's job.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._machines: dict[str | None, Resource] = {each.id: each for each in instance.machines}
        self._workers: dict[str | None, Resource] = {each.id: each for each in instance.workers}
        self._pools = {each.id: each for each in instance.pools}
        self._calendars: dict[tuple[str | None, ...], Calendar] = {}
        self._capacities: dict[str, Capacity] = {}
        members = (member for pool in instance.pools for member in pool.members)
        self._keepers: list[Resource | Member] = [*instance.machines, *instance.workers, *members]
        self.has_calendars = any(each.has_calendar() for each in self._keepers)
        self._shifts_are_uncounted = self.has_calendars and bool(self._pools)
        self.blocking = {each.id for each in instance.machines if each.blocking}

    @cached_property
    def has_storage_limits(self) -> bool:
        """Whether blocking or a max wait applies to some operation."""
        may_have = self.blocking or any(o.wait.max is not None for o in self._instance.operations())
        return bool(may_have and features_of(self._instance) & STORAGE_LIMITS)

    def one_cycle_after(self, time: int) -> int:
        """From this on, the calendars offer nothing that they have not offered since ``time``."""
        last_break, cycle = self.repetition
        return max(time, last_break) + cycle

    @cached_property
    def repetition(self) -> tuple[int, int]:
        """When the last break or overtime ends, and after how long all shifts repeat together."""
        spans = (span for each in self._keepers for span in (*each.breaks, *overtime_of(each)))
        periods = (each.shifts.period for each in self._keepers if each.shifts)
        return max((end for _, end in spans), default=0), lcm(*periods)

    def short_lived(self) -> Iterator[Operation]:
        """The operations with a mode that is of no use once all breaks and overtime are over."""
        last_break, _ = self.repetition
        for operation in self._instance.operations() if last_break else ():
            if not all(
                self.calendar(machine).open_in_a_period()
                and self.earliest(operation, machine, worker, last_break)
                for machine, worker, _ in operation.modes()
            ):
                yield operation

    def _require_few_shifts(self) -> None:
        if self._shifts_are_uncounted:
            unchecked = copy(self)
            unchecked._shifts_are_uncounted = False
            require_few_shifts(self._instance, unchecked, self._keepers)
            self._shifts_are_uncounted = False

    def calendar(
        self, machine: str | None = None, worker: str | None = None, pools: Iterable[str] = ()
    ) -> Calendar:
        """The open time of a machine, of a worker, of some pools, or of all those together."""
        key = (machine, worker, *pools)
        if key not in self._calendars:
            hours: list[Hours] = [*map(hours_of, self._resources(machine, worker))]
            hours += [self.capacity(pool).hours for pool in key[2:] if pool]
            self._calendars[key] = Calendar(*hours)
        return self._calendars[key]

    def capacity(self, pool: str) -> Capacity:
        if pool not in self._capacities:
            self._capacities[pool] = Capacity(self._pools[pool])
        return self._capacities[pool]

    def modes(self, operation: Operation) -> list[Mode]:
        """The operation's modes, less those for which no shift is long or no pool large enough."""
        modes = operation.modes()
        if not (self.has_calendars or self._pools):
            return modes
        return [each for each in modes if self.earliest(operation, each[0], each[1], 0)]

    def earliest(
        self,
        operation: Operation,
        machine: str,
        worker: str | None,
        ready: int,
        held: Mapping[str, Steps] | None = None,
    ) -> Span | None:
        """The operation's first start from ``ready`` on, and its end.

        ``held`` is what others hold of each pool.
        """
        for resource in self._resources(machine, worker):
            ready = max(ready, resource.available_from)
        time = operation.time(machine, worker) or 0
        if time and self._pools and operation.pools():
            self._require_few_shifts()
            return self._with_room(operation, machine, worker, ready, held or {})
        if not time or not self.has_calendars:
            return ready, ready + time
        start = self.calendar(machine, worker).fit(ready, 1 if operation.pausable else time)
        if start is None or (end := self._end(operation, machine, worker, start)) is None:
            return None
        return start, end

    def _with_room(
        self,
        operation: Operation,
        machine: str,
        worker: str | None,
        ready: int,
        held: Mapping[str, Steps],
    ) -> Span | None:
        """Rules 20 and 21."""
        releases = (last_release(held.get(pool, NOTHING_HELD)) for pool in operation.pools())
        too_late = self.one_cycle_after(max(ready, *releases))
        at_first = self.calendar(machine, worker, operation.pools())
        throughout = self.calendar(machine, worker, operation.uses)
        time = operation.time(machine, worker) or 0
        while ready <= too_late:
            if operation.pausable:
                start = at_first.fit(ready, 1)
            else:
                start = throughout.fit(ready, time)
                if start is not None:
                    start = at_first.fit(start, _start_up_time(operation, time) or 1)
                if start is not None and start > ready:
                    ready = start
                    continue
            if start is None or (end := self._end(operation, machine, worker, start)) is None:
                return None
            ready, started_up = start, self.start_up_end(operation, machine, worker, start)
            for pool, _, need, is_start_up in demands_of(operation):
                others, until = held.get(pool, NOTHING_HELD), started_up if is_start_up else end
                ready = max(ready, self.capacity(pool).room_from(others, start, until, need))
            if ready == start:
                return start, end
        return None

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
        end = self._end(operation, machine, worker, start)
        return start + (operation.time(machine, worker) or 0) if end is None else end

    def _end(
        self, operation: Operation, machine: str, worker: str | None, start: int
    ) -> int | None:
        return self.after(operation, machine, worker, start, operation.time(machine, worker) or 0)

    def worked(
        self, operation: Operation, machine: str, worker: str | None, start: int, end: int
    ) -> int:
        """How much of a pausable operation is done by ``end``, if nothing limits its length."""
        at_first, done = self.calendar(machine, worker, operation.pools()), 0
        if start_up := _start_up_time(operation, end - start):
            if (started_up := at_first.after(start, start_up)) is None or started_up >= end:
                return at_first.open_time(start, end)
            start, done = started_up, start_up
        return done + self.calendar(machine, worker, operation.uses).open_time(start, end)

    def after(
        self, operation: Operation, machine: str, worker: str | None, start: int, time: int
    ) -> int | None:
        """When so much of the operation is done, if it begins at ``start``."""
        if not operation.pausable:
            return start + time
        if start_up := _start_up_time(operation, time):
            started_up = self.calendar(machine, worker, operation.pools()).after(start, start_up)
            if started_up is None:
                return None
            start, time = started_up, time - start_up
        return self.calendar(machine, worker, operation.uses).after(start, time)

    def start_up_end(
        self, operation: Operation, machine: str, worker: str | None, start: int
    ) -> int:
        """When its start-up is worked, if it begins at ``start``. Without one, that is at once."""
        time, end = _start_up_time(operation, operation.time(machine, worker) or 0), None
        if time and operation.pausable:
            end = self.calendar(machine, worker, operation.pools()).after(start, time)
        return start + time if end is None else end

    def working_spans(self, operation: Operation, row: ScheduledOperation) -> Iterator[Span]:
        """The parts of a row in which a pausable operation is not paused."""
        machine, worker = row.machine, row.worker
        started_up = min(row.end, self.start_up_end(operation, machine, worker, row.start))
        yield from self.calendar(machine, worker, operation.pools()).open_spans(
            row.start, started_up
        )
        yield from self.calendar(machine, worker, operation.uses).open_spans(started_up, row.end)

    def holds(self, operation: Operation, row: ScheduledOperation) -> list[tuple[str, int, int]]:
        """Each pool that a row holds from its start, with the amount and until when."""
        started_up = min(row.end, self.start_up_end(operation, row.machine, row.worker, row.start))
        return [
            (pool, amount, started_up if is_start_up else row.end)
            for pool, amount, _, is_start_up in demands_of(operation)
            if amount and row.start < row.end
        ]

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
        self._require_few_shifts()
        return horizon_of(self._instance, self)

    options = modes  # its released name

    @property
    def has_ties(self) -> bool:
        """The released name of ``has_storage_limits``."""
        return self.has_storage_limits

    def _resources(self, machine: str | None, worker: str | None) -> list[Resource]:
        return [each for each in (self._machines.get(machine), self._workers.get(worker)) if each]


def _start_up_time(operation: Operation, time: int) -> int:
    return (
        min(time, operation.start_up.time)
        if operation.start_up and operation.start_up_uses()
        else 0
    )


__getattr__ = forwarding(__name__)
