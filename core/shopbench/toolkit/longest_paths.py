"""Longest paths through a whole schedule whose orders are given, under every rule.

Each row has *arcs* from the rows that it must wait for. They give the earliest times, and the
critical path. With blocking or a max wait an operation may wait for one that comes later in the
order. So times are raised sweep after sweep until they stand, or push each other in a circle.
"""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import evolve

from shopbench.model import Instance, ScheduledOperation
from shopbench.support.errors import InputError
from shopbench.toolkit.pools import NOTHING_HELD, Steps, with_hold, without_gaps
from shopbench.toolkit.timing import Timing

_MOST_SWEEPS = 300  # beyond one for each job, where shifts or pools hide whether there is a circle

_Event = int  # a row's index for its start, and ``~index`` for its pickup


class Timed(NamedTuple):
    """The rows in the order given. If some wait for each other in a ``cycle``, no times exist."""

    rows: Sequence[ScheduledOperation]
    cycle: Sequence[int] = ()


def earliest_times(
    instance: Instance, rows: Sequence[ScheduledOperation], trips: Sequence[int] | None = None
) -> Timed:
    """Each job, machine, worker and pool takes its rows in the order given, whatever their times.

    Rows name their plans and are modes of their operations. ``trips`` has the indexes of those
    with a vehicle, in the order of their pickups; by default that is the order of the rows.
    """
    if trips is None:
        trips = [index for index, row in enumerate(rows) if row.vehicle is not None]
    untimed = [evolve(row, start=-1, end=-1, pickup=-1 if row.vehicle else None) for row in rows]
    network = Network(instance, untimed, trips)
    shows_circles = not (network.timing.has_calendars or instance.pools)
    for _ in range(2 * len(rows) + 2 if shows_circles else len(instance.jobs) + _MOST_SWEEPS):
        if not network.sweep():
            return Timed(network.rows)
        if shows_circles and (cycle := network.cycle()):
            return Timed(network.rows, cycle)
    rules = "the pools and shifts" if instance.pools else "the shifts"
    raise InputError(f"found no times for this order that suit {rules}; give the times")


class Arc(NamedTuple):
    """A time before which an event cannot come.

    Attributes:
        cause: The event whose time decides it, if one does.
        after: The row that goes before it on the job, machine, worker or vehicle.
    """

    time: int
    cause: _Event | None = None
    after: int | None = None


class Network:
    """Each row's neighbours, its times so far, and the event that last put it off."""

    def __init__(
        self, instance: Instance, rows: Sequence[ScheduledOperation], trips: Sequence[int]
    ) -> None:
        self._instance, self.timing, self.rows = instance, Timing(instance), list(rows)
        known = {
            (job.id, plan.id, each.id): (job, each)
            for job in instance.jobs
            for plan in job.plans
            for each in plan.operations
        }
        self.steps = [known[row.job, row.plan or "", row.operation] for row in rows]
        every = range(len(rows))
        self._in_job = _previous(rows, every, "job")
        self._on_machine = _previous(rows, every, "machine")
        self._with_worker = _previous(rows, every, "worker")
        self._on_vehicle = _previous(rows, trips, "vehicle")
        self._next = {before: index for index, before in self._in_job.items()}
        self._last = {row.job: index for index, row in enumerate(rows)}
        self._available = {machine.id: machine.available_from for machine in instance.machines}
        self._held: dict[str, Steps] = {}  # by the rows that this sweep has passed
        self._causes: dict[_Event, _Event | None] = {}
        self._events: list[_Event] = []
        turns, listed = {index: turn for turn, index in enumerate(trips)}, 0
        for index in every:  # a trip comes as late as its own row and the trips after it allow
            self._events += [~each for each in trips[listed : turns.get(index, -1) + 1]]
            self._events.append(index)
            listed = max(listed, turns.get(index, -1) + 1)

    def arcs(self, index: int) -> list[Arc]:
        """All that a row's start waits for, but the calendars and the pools."""
        (job, operation), row = self.steps[index], self.rows[index]
        arcs = [*self._to_part(index), self._to_machine(index)]
        if (before := self._in_job.get(index)) is not None:
            arrival = self.timing.arrival(job, self.rows[before], row.machine, {}, operation)
            arcs.append(Arc(arrival, before, before))
        if (before := self._with_worker.get(index)) is not None:
            arcs.append(Arc(self.rows[before].end, before, before))
        if row.vehicle:
            arcs.append(Arc(self._arrival(index), ~index, self._to_pickup(index).after))
        return arcs

    def sweep(self) -> bool:
        """Forwards, and back for the max waits. Says whether anything was put off."""
        self._held = {each.id: NOTHING_HELD for each in self._instance.pools}
        moved = [self._time(each) if each >= 0 else self._fetch(~each) for each in self._events]
        self._held = {}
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

    def _to_part(self, index: int) -> list[Arc]:
        """From the job's release, and from its previous row or else the last rows of its parts."""
        job = self.steps[index][0]
        before = [self._in_job[index]] if index in self._in_job else map(self._last.get, job.after)
        ends = (Arc(self.rows[each].end, each, each) for each in before if each is not None)
        return [Arc(job.release), *ends]

    def _to_machine(self, index: int) -> Arc:
        machine, (job, operation) = self.rows[index].machine, self.steps[index]
        free, family = self._available[machine], None
        cause = before = self._on_machine.get(index)
        if before is not None:
            last, (its_job, its_operation) = self.rows[before], self.steps[before]
            free, family = last.end, its_job.family_of(its_operation)
            if machine in self.timing.blocking and (onward := self._next.get(before)) is not None:
                its = self.rows[onward]
                leaves = self.timing.departure(last, its.machine, its.start, its.pickup)
                if leaves > free:
                    free, cause = leaves, ~onward if its.vehicle else onward
        ready = self.timing.set_up(machine, max(free, 0), family, job.family_of(operation))
        return Arc(ready or 0, cause, before)

    def _to_pickup(self, index: int) -> Arc:
        """The later of the part and the vehicle."""
        before, origin = self._on_vehicle.get(index), self._origin(index)
        if before is None:
            vehicle = Arc(self._instance.transport_time(self._instance.depot or "", origin))
        else:
            empty = self._instance.transport_time(self.rows[before].machine, origin)
            vehicle = Arc(self._arrival(before) + empty, ~before, before)
        return _longest([*self._to_part(index), vehicle])

    def _origin(self, index: int) -> str:
        before = self._in_job.get(index)
        return (self._instance.depot or "") if before is None else self.rows[before].machine

    def _arrival(self, index: int) -> int:
        row = self.rows[index]
        return (row.pickup or 0) + self._instance.transport_time(self._origin(index), row.machine)

    def _fetch(self, index: int) -> bool:
        pickup, cause, _ = self._to_pickup(index)
        if is_later := pickup > (self.rows[index].pickup or 0):
            self.rows[index], self._causes[~index] = evolve(self.rows[index], pickup=pickup), cause
        return is_later

    def _time(self, index: int) -> bool:
        ready, cause, _ = _longest(self.arcs(index))
        is_later = self._put_off(index, ready, cause)
        row = self.rows[index]
        for pool, amount, end in self.timing.holds(self.steps[index][1], row) if self._held else ():
            self._held[pool] = without_gaps(with_hold(self._held[pool], row.start, end, amount))
        return is_later

    def _catch_up(self, index: int, before: int) -> bool:
        """Put off the row before one that would wait too long."""
        most, row = self.steps[index][1].wait.max, self.rows[before]
        if most is None or (end := self.rows[index].start - most) <= row.end:
            return False
        mode = self.steps[before][1], row.machine, row.worker
        return self._put_off(before, self.timing.ending_from(*mode, row.start, end), index)

    def _put_off(self, index: int, ready: int, cause: _Event | None) -> bool:
        row, operation = self.rows[index], self.steps[index][1]
        if ready <= row.start and not self._held:
            return False
        ready = max(ready, row.start)
        span = self.timing.earliest(operation, row.machine, row.worker, ready, self._held)
        start, end = span or (ready, self.timing.end(operation, row.machine, row.worker, ready))
        self.rows[index], self._causes[index] = evolve(row, start=start, end=end), cause
        return start > row.start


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


def _longest(arcs: list[Arc]) -> Arc:
    return max(arcs, key=lambda arc: arc.time)


Settled, settled = Timed, earliest_times  # their released names
