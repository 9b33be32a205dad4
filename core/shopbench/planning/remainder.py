"""The work that is left after the fixed rows, as an instance that any solver can take."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from attrs import evolve

from shopbench.model import Instance, Resource, ScheduledOperation, Setups, Solution
from shopbench.planning.legs import Legs
from shopbench.planning.real_times import operations_of
from shopbench.planning.spare_pools import spare_pools
from shopbench.toolkit import Timing

R = TypeVar("R", bound=Resource)
Row = ScheduledOperation
_Lane = tuple[str | None, str | None]  # a machine, or a worker


class Remainder:
    """A fixed row is either *behind* or *pinned*.

    Its machine, worker and pools are not available until a row that is behind has ended, and the
    machine's first setup is the one from it. A pinned row is an operation that has no room to move,
    so the gap before it can be used. Once any row is fixed, vehicles are left out.

    Attributes:
        instance: None if nothing is left.
        pinned: The rows with a gap before them that open work might fill.
    """

    def __init__(
        self,
        whole: Instance,
        fixed: Iterable[Row],
        now: int,
        *,
        use_gaps: bool = False,
        locked: Collection[Row] = (),
        left_out: Collection[str] = (),
        old: Sequence[Row] = (),
        history: Collection[Row] = (),
    ) -> None:
        """The ``locked`` rows are always pinned, and ``old`` says what comes before them."""
        self._whole, self._now, self._timing = whole, now, Timing(whole)
        self._known, self._jobs = operations_of(whole), {job.id: job for job in whole.jobs}
        self._fixed = sorted(fixed, key=lambda row: (row.start, row.end))
        self._legs = Legs(whole, self._fixed, now, left_out, old)
        leaves = self._legs.departures
        self.pinned = self._pinned(use_gaps, locked, history) if self._legs.open else set()
        self.instance = None
        if not self._legs.open:
            return
        behind = [row for row in self._fixed if row not in self.pinned]
        jobs = self._legs.jobs(self.pinned)
        on_machine = {row.machine: row for row in behind}
        machine_free = _latest((row.machine, leaves.get(row, row.end)) for row in behind)
        worker_free = _latest((row.worker or "", row.end) for row in behind)
        self.instance = evolve(
            whole,
            jobs=jobs,
            machines=[*(_after(m, machine_free) for m in whole.machines), *self._legs.machines],
            workers=[_after(each, worker_free) for each in whole.workers],
            pools=spare_pools(whole, behind, now, self._legs.open),
            setups={name: self._setups(name, on_machine.get(name)) for name in whole.setups},
            transport=self._legs.transport,
            vehicles=() if self._fixed else whole.vehicles,
        )

    def carried(self, plan: Solution) -> Solution:
        """A plan of the whole shop, as one of the work that is left."""
        rows = self._legs.carried(plan.operations)
        if self._fixed:
            rows = [evolve(row, vehicle=None, pickup=None) for row in rows]
        return Solution(instance=self._whole.name, operations=rows)

    def joined(self, rest: Solution) -> Solution:
        rows = [*self._fixed, *self._legs.own_rows(rest.operations)]
        return Solution(instance=self._whole.name, operations=rows)

    def _pinned(
        self, use_gaps: bool, locked: Collection[Row], history: Collection[Row]
    ) -> set[Row]:
        """From the first on a machine or with a worker, all its rows are."""
        musts = {*locked, *self._legs.after_open_work, *(self._after_gaps() if use_gaps else ())}
        pinned, open_lanes = set[Row](), set[_Lane]()
        for row in self._fixed:
            if row not in history and (row in musts or open_lanes.intersection(_lanes(row))):
                pinned.add(row)
                open_lanes.update(_lanes(row))
            if row in self._legs.blockers:
                open_lanes.add((row.machine, None))
        return pinned

    def _after_gaps(self) -> Iterator[Row]:
        """The rows before which some open work may fit on their machine, worker or pools."""
        shortest: dict[_Lane, int] = {}
        for machine, worker, time in (mode for each in self._legs.open for mode in each.modes()):
            lanes: list[_Lane] = [(machine, None), (None, worker)]
            for lane in lanes:
                shortest[lane] = min(time, shortest.get(lane, time))
        needed = {pool for operation in self._legs.open for pool in operation.pools()}
        free = defaultdict[_Lane, int](lambda: self._now)
        for row in self._fixed:
            has_gap = any(
                free[lane] < row.start
                and self._timing.calendar(*lane).open_time(free[lane], row.start) >= shortest[lane]
                for lane in _lanes(row)
                if lane in shortest
            )
            pools = self._known[row.job, row.plan, row.operation].pools()
            if has_gap or (row.start > self._now and not needed.isdisjoint(pools)):
                yield row
            for lane in _lanes(row):
                free[lane] = max(free[lane], row.end)

    def _setups(self, machine: str, last: Row | None) -> Setups:
        table = self._whole.setups[machine]
        stand_ins = {
            name: table.between.get(real, {}) for name, real in self._legs.families.items()
        }
        initial = table.initial
        if last:
            operation = self._known[last.job, last.plan, last.operation]
            initial = table.between.get(self._jobs[last.job].family_of(operation), {})
        return Setups(initial, {**table.between, **stand_ins})


def _lanes(row: Row) -> list[_Lane]:
    return [(row.machine, None), *([(None, row.worker)] if row.worker else [])]


def _latest(times: Iterable[tuple[str, int]]) -> dict[str, int]:
    return dict(sorted(times, key=lambda pair: pair[1]))


def _after(resource: R, free: Mapping[str, int]) -> R:
    return evolve(resource, available_from=max(resource.available_from, free.get(resource.id, 0)))
