"""Rows on their machines, workers, pools and vehicles, and the gaps that they leave."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from copy import copy
from typing import Any, NamedTuple, Self, TypeVar

from attrs import evolve

from shopbench.model import Instance, Job, Operation, ScheduledOperation, Span
from shopbench.planning.fixed_work import key_of
from shopbench.planning.real_times import operations_of
from shopbench.toolkit import Timing
from shopbench.toolkit.pools import NOTHING_HELD, with_hold

Row = ScheduledOperation


class _Stay(NamedTuple):
    """A part on a machine. It ``leaves`` at the row's end, unless it blocks the machine."""

    start: int
    leaves: int
    family: str
    row: Row


class _Trip(NamedTuple):
    start: int
    arrival: int
    listed: int
    origin: str
    destination: str


T = TypeVar("T", bound=tuple[Any, ...])


class Board:
    """It never changes: adding a row gives another, which shares what it can.

    Attributes:
        last: By job, the row at which its part was last seen.
    """

    def __init__(self, instance: Instance, rows: Sequence[Row], now: int) -> None:
        self.instance, self.timing, self.now = instance, Timing(instance), now
        self._jobs, self._known = {job.id: job for job in instance.jobs}, operations_of(instance)
        self._opens = {each.id: each.available_from for each in instance.machines}
        self._stays: dict[str, Sequence[_Stay]] = {}
        self._busy: dict[str | None, Sequence[Span]] = {}
        self._trips: dict[str, Sequence[_Trip]] = {each.id: () for each in instance.vehicles}
        self._held = {each.id: NOTHING_HELD for each in instance.pools}
        self.last: dict[str, Row] = {}
        self._listed = {key_of(row): at for at, row in enumerate(rows)}
        for row in rows:
            self._book(row)

    def with_row(self, row: Row, *, is_booked: bool = False) -> Self:
        """Its part goes on to this row. A fixed one has its machine, worker and pools already."""
        twin = copy(self)
        twin._stays, twin._busy, twin._trips = {**self._stays}, {**self._busy}, {**self._trips}
        twin._held, twin.last = {**self._held}, {**self.last}
        if not is_booked:
            twin._book(row)
        twin._move(row)
        return twin

    def first_gap(self, job: Job, wish: Row, not_before: int) -> Row | None:
        """The wish's mode at the first time when its part is there, and all it needs is free."""
        operation, last = self.operation(wish), self.last.get(job.id)
        ends = {part: self.last[part].end for part in job.after if part in self.last}
        free = max(self.timing.arrival(job, last, None, ends), job.release, self.now)
        wish, arrival = self.fetched(wish, free)
        ready = self.timing.arrival(job, last, wish.machine, ends, operation)
        span = self._on_machine(wish, job.family_of(operation), max(ready, arrival, not_before))
        return span and evolve(wish, start=span[0], end=span[1])

    def fetched(self, row: Row, free: int) -> tuple[Row, int]:
        """The row with the first trip for a part that is free by then, and its arrival."""
        origin = self._place(row.job)
        if not self._trips or origin == row.machine:
            return evolve(row, vehicle=None, pickup=None), free
        pickups = {name: self._pickup(name, origin, row.machine, free) for name in self._trips}
        vehicle = min(pickups, key=lambda name: (pickups[name], name != row.vehicle))
        arrival = pickups[vehicle] + self.instance.transport_time(origin, row.machine)
        return evolve(row, vehicle=vehicle, pickup=pickups[vehicle]), arrival

    def in_the_way(self, row: Row) -> Row | None:
        """The row that needs a blocking machine before the part can leave it for this row."""
        last = self.last.get(row.job)
        if last is None or last.machine not in self.timing.blocking:
            return None
        stays, leaves = self._stays[last.machine], self._departure(last, row)
        at = _place_of(last, stays)
        following = stays[at + 1] if stays[at + 1 :] else None
        if following and following.start < self.now:
            return None  # so the part has left
        if last.machine == row.machine and (following is None or following.start >= row.start):
            following = _Stay(row.start, row.end, self._family(row), row)
        if following is None:
            return None
        ready = self.timing.set_up(last.machine, leaves, stays[at].family, following.family)
        return following.row if ready is None or ready > following.start else None

    def operation(self, row: Row) -> Operation:
        return self._known[row.job, row.plan, row.operation]

    def _family(self, row: Row) -> str:
        return self._jobs[row.job].family_of(self.operation(row))

    def _place(self, job: str) -> str:
        return self.last[job].machine if job in self.last else self.instance.depot or ""

    def _departure(self, last: Row, row: Row) -> int:
        return max(last.end, self.timing.departure(last, row.machine, row.start, row.pickup))

    def _book(self, row: Row) -> None:
        stay = _Stay(row.start, row.end, self._family(row), row)
        self._stays[row.machine] = _with(self._stays.get(row.machine, ()), stay)
        if row.worker is not None:
            self._busy[row.worker] = _with(self._busy.get(row.worker, ()), (row.start, row.end))
        holds = self.timing.holds(self.operation(row), row) if self._held else ()
        for pool, amount, until in holds if row.end > self.now else ():
            self._held[pool] = with_hold(self._held[pool], max(row.start, 0), until, amount)

    def _move(self, row: Row) -> None:
        origin, last = self._place(row.job), self.last.get(row.job)
        if row.vehicle in self._trips and row.pickup is not None:
            arrival = row.pickup + self.instance.transport_time(origin, row.machine)
            listed = self._listed.get(key_of(row), len(self._listed))
            trip = _Trip(row.pickup, arrival, listed, origin, row.machine)
            self._trips[row.vehicle] = _with(self._trips[row.vehicle], trip, 3)
        if last and last.machine in self.timing.blocking:
            stays = self._stays[last.machine] = [*self._stays[last.machine]]
            at = _place_of(last, stays)
            if not (stays[at + 1 :] and stays[at + 1].start < self.now):
                stays[at] = stays[at]._replace(leaves=self._departure(last, row))
        self.last[row.job] = row

    def _pickup(self, vehicle: str, origin: str, destination: str, free: int) -> int:
        """In the first gap between a vehicle's trips that holds this one and the empty drives."""
        trips, time = self._trips[vehicle], self.instance.transport_time
        for at in range(bisect_right(trips, free, key=lambda trip: trip.start), len(trips) + 1):
            since = max((each.arrival for each in trips[:at]), default=0)
            place = trips[at - 1].destination if at else self.instance.depot or ""
            pickup = max(free, since + time(place, origin))
            if at == len(trips):
                break
            back = pickup + time(origin, destination) + time(destination, trips[at].origin)
            if pickup < trips[at].start and back <= trips[at].start:
                break
        return pickup

    def _on_machine(self, row: Row, family: str, ready: int) -> Span | None:
        """In the first gap that holds the operation and the setups around it."""
        stays, set_up = self._stays.get(row.machine, ()), self.timing.set_up
        first = bisect_right(stays, ready, key=lambda stay: stay.start)
        free_from = max([self._opens[row.machine], *(each.leaves for each in stays[:first])])
        time = self.operation(row).time(row.machine, row.worker) or 0
        for at in range(first, len(stays) + 1):
            before = stays[at - 1].family if at else None
            free_from = max(free_from, stays[at - 1].leaves if at else 0)
            if at < len(stays) and stays[at].start - max(free_from, ready) < max(time, 1):
                continue
            if (start := set_up(row.machine, free_from, before, family)) is None:
                continue
            span = self._with_worker(row, max(start, ready))
            if span is None or at == len(stays):
                return span
            following = set_up(row.machine, span[1], family, stays[at].family)
            if span[0] < stays[at].start and following is not None and following <= stays[at].start:
                return span
        return None

    def _with_worker(self, row: Row, ready: int) -> Span | None:
        busy, operation = self._busy.get(row.worker, ()), self.operation(row)
        while span := self.timing.earliest(operation, row.machine, row.worker, ready, self._held):
            ready = max((end for _, end in busy[: bisect_left(busy, (span[1],))]), default=0)
            if ready <= span[0]:
                return span
        return None


def _place_of(row: Row, stays: Sequence[_Stay]) -> int:
    places = range(bisect_left(stays, row.start, key=lambda stay: stay.start), len(stays))
    return next(at for at in places if key_of(stays[at].row) == key_of(row))


def _with(lane: Sequence[T], item: T, keys: int = 2) -> list[T]:
    """Behind those with the same times."""
    at = bisect_right(lane, item[:keys], key=lambda each: each[:keys])
    return [*lane[:at], item, *lane[at:]]
