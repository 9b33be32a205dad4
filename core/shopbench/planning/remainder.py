"""The work that is left after the fixed rows, as an instance that any solver can take."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypeVar

from attrs import evolve

from shopbench.model import Instance, Resource, ScheduledOperation, Setups, Solution
from shopbench.planning.legs import Legs
from shopbench.planning.real_times import operations_of
from shopbench.planning.spare_pools import spare_pools
from shopbench.toolkit import Timing

R = TypeVar("R", bound=Resource)
Row = ScheduledOperation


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
        gaps_from: int = 0,
        left_out: Collection[str] = (),
        old: Sequence[Row] = (),
        history: Collection[Row] = (),
    ) -> None:
        """No gap is used before ``gaps_from``. ``old`` says what comes before a locked row."""
        self._whole, self._now, self._timing = whole, now, Timing(whole)
        self._known, self._jobs = operations_of(whole), {job.id: job for job in whole.jobs}
        self._fixed = sorted(fixed, key=lambda row: (row.start, row.end))
        self._legs = Legs(whole, self._fixed, now, left_out, old)
        self._history = history
        leaves = self._legs.departures
        self.pinned = self._with_gaps(max(now, gaps_from)) if self._legs.open else set()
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

    def _with_gaps(self, since: int) -> set[Row]:
        """From the first such gap on a machine or with a worker, all its rows are pinned."""
        shortest: dict[tuple[str, str | None], int] = {}
        for operation in self._legs.open:
            for machine, worker, time in operation.modes():
                for lane in (("machine", machine), ("worker", worker)):
                    shortest[lane] = min(time, shortest.get(lane, time))
        shortest.pop(("worker", None), None)
        needed = {pool for operation in self._legs.open for pool in operation.pools()}
        pinned, is_open = set[Row](), set[tuple[str, str | None]]()
        free = defaultdict[tuple[str, str | None], int](lambda: self._now)
        for row in self._fixed:
            lanes = [("machine", row.machine), *([("worker", row.worker)] if row.worker else [])]
            hours = self._timing.calendar(row.machine), self._timing.calendar(None, row.worker)
            gaps = (
                free[lane] < row.start and its.open_time(free[lane], row.start) >= shortest[lane]
                for lane, its in zip(lanes, hours, strict=False)
                if lane in shortest
            )
            pools = self._known[row.job, row.plan, row.operation].pools()
            has_gap = row.start > since and (any(gaps) or not needed.isdisjoint(pools))
            if (
                row.start >= self._now
                and row not in self._history
                and (has_gap or is_open.intersection(lanes) or row in self._legs.after_open_work)
            ):
                pinned.add(row)
                is_open.update(lanes)
            if row in self._legs.blockers:
                is_open.add(("machine", row.machine))
            for lane in lanes:
                free[lane] = max(free[lane], row.end)
        return pinned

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


def _latest(times: Iterable[tuple[str, int]]) -> dict[str, int]:
    return dict(sorted(times, key=lambda pair: pair[1]))


def _after(resource: R, free: Mapping[str, int]) -> R:
    return evolve(resource, available_from=max(resource.available_from, free.get(resource.id, 0)))
