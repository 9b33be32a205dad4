"""The earliest times of a whole schedule whose orders are given, under every rule.

With blocking or a max wait an operation may wait for one that comes later in the order. So times
are raised sweep after sweep until they stand, or are seen to push each other in a circle.
"""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from shopbench.model import Instance, ScheduledOperation
from shopbench.support.errors import InputError
from shopbench.toolkit.timing import Timing

_MOST_SWEEPS = 300  # beyond one for each job, where shifts hide whether there is a circle

_Event = int  # a row's index for its start, and ``~index`` for its pickup


class Timed(NamedTuple):
    """The rows in the order given. If some wait for each other in a ``cycle``, no times exist."""

    rows: Sequence[ScheduledOperation]
    cycle: Sequence[int] = ()


def earliest_times(
    instance: Instance, rows: Sequence[ScheduledOperation], trips: Sequence[int] | None = None
) -> Timed:
    """Each job, machine and worker does its rows in the order given, whatever their times say.

    Rows name their plans and are modes of their operations. ``trips`` has the indexes of those
    with a vehicle, in the order of their pickups; by default that is the order of the rows.
    """
    if trips is None:
        trips = [index for index, row in enumerate(rows) if row.vehicle is not None]
    network, has_calendars = _Network(instance, rows, trips), Timing(instance).has_calendars
    for _ in range(len(instance.jobs) + _MOST_SWEEPS if has_calendars else 2 * len(rows) + 2):
        if not network.sweep():
            return Timed(network.rows)
        if not has_calendars and (cycle := network.cycle()):
            return Timed(network.rows, cycle)
    raise InputError("found no times for this order that suit the shifts; give the times")


class _Network:
    """Each row's neighbours, its times so far, and the event that last put it off."""

    def __init__(
        self, instance: Instance, rows: Sequence[ScheduledOperation], trips: Sequence[int]
    ) -> None:
        self._instance, self._timing = instance, Timing(instance)
        self.rows = [evolve(r, start=-1, end=-1, pickup=-1 if r.vehicle else None) for r in rows]
        known = {
            (job.id, plan.id, each.id): (job, each)
            for job in instance.jobs
            for plan in job.plans
            for each in plan.operations
        }
        self._steps = [known[row.job, row.plan or "", row.operation] for row in rows]
        every = range(len(rows))
        self._in_job, self._on_machine, self._with_worker, self._on_vehicle = (
            _previous(rows, order, column)
            for order, column in zip((every, every, every, trips), _COLUMNS, strict=True)
        )
        self._next = {before: index for index, before in self._in_job.items()}
        self._last = {row.job: index for index, row in enumerate(rows)}
        self._available = {machine.id: machine.available_from for machine in instance.machines}
        self._causes: dict[_Event, _Event | None] = {}
        self._events: list[_Event] = []
        turns, listed = {index: turn for turn, index in enumerate(trips)}, 0
        for index in every:  # a trip comes as late as its own row and the trips after it allow
            self._events += [~each for each in trips[listed : turns.get(index, -1) + 1]]
            self._events.append(index)
            listed = max(listed, turns.get(index, -1) + 1)

    def sweep(self) -> bool:
        """Forwards, and back for the max waits. Says whether anything was put off."""
        moved = [self._time(each) if each >= 0 else self._fetch(~each) for each in self._events]
        return any(moved + [self._catch_up(*pair) for pair in reversed(self._in_job.items())])

    def cycle(self) -> list[int]:
        """Rows of which each was put off by the next, and the last by the first."""
        walked: dict[_Event, _Event] = {}
        for origin in self._causes:
            path: list[_Event] = []
            event: _Event | None = origin
            while event is not None and event not in walked:
                walked[event] = origin
                path.append(event)
                event = self._causes.get(event)
            if event is not None and event in path:
                return list(dict.fromkeys(max(e, ~e) for e in path[path.index(event) :]))
        return []

    def _part_free(self, index: int) -> tuple[int, _Event | None]:
        job = self._steps[index][0]
        before = [self._in_job[index]] if index in self._in_job else map(self._last.get, job.after)
        ends = ((self.rows[each].end, each) for each in before if each is not None)
        return max([(job.release, None), *ends], key=_time)

    def _origin(self, index: int) -> str:
        before = self._in_job.get(index)
        return (self._instance.depot or "") if before is None else self.rows[before].machine

    def _arrival(self, index: int) -> int:
        row = self.rows[index]
        return (row.pickup or 0) + self._instance.transport_time(self._origin(index), row.machine)

    def _fetch(self, index: int) -> bool:
        before, depot = self._on_vehicle.get(index), self._instance.depot or ""
        free, place = (
            (0, depot) if before is None else (self._arrival(before), self.rows[before].machine)
        )
        there = free + self._instance.transport_time(place, self._origin(index))
        limits = self._part_free(index), (there, None if before is None else ~before)
        pickup, cause = max(limits, key=_time)
        if is_later := pickup > (self.rows[index].pickup or 0):
            self.rows[index], self._causes[~index] = evolve(self.rows[index], pickup=pickup), cause
        return is_later

    def _time(self, index: int) -> bool:
        (job, operation), row = self._steps[index], self.rows[index]
        limits = [self._part_free(index), self._machine_ready(index)]
        if (before := self._in_job.get(index)) is not None:
            last = self.rows[before]
            limits.append((self._timing.arrival(job, last, row.machine, {}, operation), before))
        if (before := self._with_worker.get(index)) is not None:
            limits.append((self.rows[before].end, before))
        if row.vehicle:
            limits.append((self._arrival(index), ~index))
        return self._put_off(index, *max(limits, key=_time))

    def _machine_ready(self, index: int) -> tuple[int, _Event | None]:
        machine, (job, operation) = self.rows[index].machine, self._steps[index]
        free, family = self._available[machine], None
        cause = before = self._on_machine.get(index)
        if before is not None:
            free = self.rows[before].end
            family = self._steps[before][0].family_of(self._steps[before][1])
            if machine in self._timing.blocking and (onward := self._next.get(before)) is not None:
                its = self.rows[onward]
                leaves = self._timing.departure(
                    self.rows[before], its.machine, its.start, its.pickup
                )
                if leaves > free:
                    free, cause = leaves, ~onward if its.vehicle else onward
        ready = self._timing.set_up(machine, max(free, 0), family, job.family_of(operation))
        return ready or 0, cause

    def _catch_up(self, index: int, before: int) -> bool:
        """Put off the row before one that would wait too long."""
        most, row = self._steps[index][1].wait.max, self.rows[before]
        if most is None or (end := self.rows[index].start - most) <= row.end:
            return False
        mode = self._steps[before][1], row.machine, row.worker
        return self._put_off(before, self._timing.ending_from(*mode, row.start, end), index)

    def _put_off(self, index: int, ready: int, cause: _Event | None) -> bool:
        row, operation = self.rows[index], self._steps[index][1]
        if ready <= row.start:
            return False
        span = self._timing.earliest(operation, row.machine, row.worker, ready)
        start, end = span or (ready, self._timing.end(operation, row.machine, row.worker, ready))
        self.rows[index], self._causes[index] = evolve(row, start=start, end=end), cause
        return True


_COLUMNS = ("job", "machine", "worker", "vehicle")


def _previous(rows: Sequence[ScheduledOperation], order: Sequence[int], key: str) -> dict[int, int]:
    """By row, the last one before it that has the same job, machine, worker or vehicle."""
    last: dict[str, int] = {}
    found = {}
    for index in order:
        if (name := getattr(rows[index], key)) is not None:
            if name in last:
                found[index] = last[name]
            last[name] = index
    return found


def _time(limit: tuple[int, _Event | None]) -> int:
    return limit[0]


Settled, settled = Timed, earliest_times  # their released names
