"""The work that is left after the fixed rows, as an instance that any solver can take."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count, pairwise
from typing import TypeVar

from attrs import evolve

from shopbench.model import (
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
    Resource,
    ScheduledOperation,
    Setups,
    Solution,
    Wait,
)
from shopbench.support.errors import InputError
from shopbench.toolkit import Timing

R = TypeVar("R", bound=Resource)
Row = ScheduledOperation


class Remainder:
    """Machines and workers are available from their last fixed end, and jobs are released at now.

    A machine's first setup is that from its last fixed operation. A part that is still on its way
    begins with a *stop*: an operation of length 0 on a machine of its own, with the transport left.

    Attributes:
        instance: None if nothing is left.
    """

    def __init__(self, whole: Instance, fixed: Iterable[Row], now: int) -> None:
        self._whole, self._now = whole, now
        self._fixed = sorted(fixed, key=lambda row: (row.start, row.end))
        self._done = {(row.job, row.operation) for row in self._fixed}
        self._last = {row.job: row for row in self._fixed}
        self._stops: dict[str, Row] = {}
        self._transport = dict(whole.transport)
        taken = {each.id for each in whole.machines} | {each.id for each in whole.workers}
        taken |= {operation.id for operation in whole.operations()}
        self._names = (name for n in count(1) if (name := f"on its way {n}") not in taken)
        left = {job.id: plans for job in whole.jobs if (plans := self._plans_left(job))}
        jobs = [self._job(job, left) for job in whole.jobs if job.id in left]
        on_machine = {row.machine: row for row in self._fixed}
        if jobs and whole.vehicles and self._fixed:
            cause = "replanning cannot go on from where vehicles and parts now stand; make an "
            raise InputError(f"{cause}instance of the work that is left, and solve that")
        with_worker = {row.worker or "": row for row in self._fixed}
        departed = self._departed(on_machine)
        machines = [_after(each, departed) for each in whole.machines]
        self.instance = None
        if jobs:
            self.instance = evolve(
                whole,
                jobs=jobs,
                machines=[*machines, *map(Machine, self._stops)],
                workers=[_after(each, with_worker) for each in whole.workers],
                setups={name: self._setups(name, on_machine.get(name)) for name in whole.setups},
                transport=self._transport,
            )

    def carried(self, old: Solution) -> Solution:
        """The old plan's rows for the work that is left."""
        jobs = self.instance.jobs if self.instance else ()
        left = {(j.id, o.id) for j in jobs for plan in j.plans for o in plan.operations}
        rows = [row for row in old.operations if (row.job, row.operation) in left]
        return Solution(instance=self._whole.name, operations=[*self._stops.values(), *rows])

    def joined(self, rest: Solution) -> Solution:
        rows = [row for row in rest.operations if row.machine not in self._stops]
        return Solution(instance=self._whole.name, operations=[*self._fixed, *rows])

    def _departed(self, on_machine: Mapping[str, Row]) -> dict[str, Row]:
        """Each machine's last row, ending when its part leaves."""
        timing, found = Timing(self._whole), dict(on_machine)
        for row, following in pairwise(sorted(self._fixed, key=lambda row: row.job)):
            if (
                row.job == following.job
                and row.machine in timing.blocking
                and row == on_machine[row.machine]
            ):
                leaves = timing.departure(row, following.machine, following.start, following.pickup)
                found[row.machine] = evolve(row, end=leaves)
        return found

    def _plans_left(self, job: Job) -> Sequence[Plan]:
        if job.id not in self._last:
            return job.plans
        plan = next(plan for plan in job.plans if plan.id == self._last[job.id].plan)
        operations = [each for each in plan.operations if (job.id, each.id) not in self._done]
        names = {each.id for each in operations}
        arcs = None if plan.precedence is None else [a for a in plan.precedence if set(a) <= names]
        return [Plan(plan.id, operations, arcs)] if operations else []

    def _job(self, job: Job, left: Mapping[str, Sequence[Plan]]) -> Job:
        ends = [self._last[name].end for name in (job.id, *job.after) if name in self._last]
        release, plans = max(self._now, job.release, *ends), left[job.id]
        if last := self._last.get(job.id):
            may_be_next = plans[0].operations[: 1 if plans[0].runs_as_listed() else None]
            release = max(release, *(last.end + each.wait.min for each in may_be_next))
            modes = self._whole.transport.get(last.machine, {}).items()
            if still := {to: wait for to, time in modes if (wait := last.end + time - release) > 0}:
                plans = [self._with_stop(job, plans[0], release, still)]
        return evolve(job, plans=plans, release=release, after=[p for p in job.after if p in left])

    def _with_stop(self, job: Job, plan: Plan, release: int, transport: dict[str, int]) -> Plan:
        name = next(self._names)
        self._transport[name] = transport
        self._stops[name] = Row(
            job=job.id, plan=plan.id, operation=name, machine=name, start=release, end=release
        )
        first = [(name, each.id) for each in plan.operations]
        arcs = None if plan.precedence is None else [*first, *plan.precedence]
        head, *others = plan.operations
        head = evolve(head, wait=Wait()) if plan.runs_as_listed() else head  # it is in the release
        return Plan(plan.id, [Operation(name, {name: 0}), head, *others], arcs)

    def _setups(self, machine: str, last: Row | None) -> Setups:
        table = self._whole.setups[machine]
        if last is None:
            return table
        job = next(job for job in self._whole.jobs if job.id == last.job)
        steps = (each for plan in job.plans if plan.id == last.plan for each in plan.operations)
        family = job.family_of(next(each for each in steps if each.id == last.operation))
        return Setups(table.between.get(family, {}), table.between)


def _after(resource: R, last: Mapping[str, Row]) -> R:
    row = last.get(resource.id)
    return evolve(resource, available_from=max(resource.available_from, row.end if row else 0))
