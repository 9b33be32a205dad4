"""The whole shop with its fixed rows pinned, for an extension, which may name any of its work."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import TypeVar

from attrs import evolve

from shopbench.checker import Rule, check
from shopbench.checker.extensions import violations_of
from shopbench.model import (
    MAX_TIME,
    Instance,
    Job,
    Machine,
    Member,
    Operation,
    Pool,
    Resource,
    ScheduledOperation,
    Solution,
    Worker,
    extensions_of,
)
from shopbench.planning.fixed_work import FixedWork, key_of
from shopbench.planning.legs import only_mode
from shopbench.planning.spare_pools import spare_pools
from shopbench.toolkit import Timing

R = TypeVar("R", bound=Resource)
Row = ScheduledOperation

_OF_MACHINES = {Rule.MACHINE_OVERLAP, Rule.AVAILABILITY, Rule.SETUP, Rule.BLOCKING, Rule.TRANSPORT}


class PinnedShop:
    """As a ``Remainder``, but every job and operation keeps its id.

    A fixed row needs a pool that is open only while it runs, and a begun job's open work needs one
    that opens now. History that breaks a rule takes its real time, and needs only its machine,
    which is open for it. If even that cannot be, it is *set aside* on a machine of its own.
    """

    def __init__(self, whole: Instance, fixed: FixedWork) -> None:
        self._whole, self._fixed, self._now = whole, fixed, fixed.past.now
        taken = {each.id for some in (whole.machines, whole.workers, whole.pools) for each in some}
        self._names = (name for n in count(1) if (name := f"kept {n}") not in taken)
        ends = (row.end for row in fixed.rows)
        self._never = min(MAX_TIME, max([self._now, *ends]) + Timing(whole).horizon() + 1)
        self._deviating, self._aside = _deviating(whole, fixed)
        self._lost = fixed.past.given_up(whole)
        self._from_now = next(self._names)
        opening = Member(len(whole.jobs), [(0, self._now)] if self._now else [])
        self._pools, self._machines = [Pool(self._from_now, [opening])], list[Machine]()
        self._transport, self._pins = dict(whole.transport), list[Row]()
        jobs = [*self._jobs()]
        running = [row for row in self._deviating if row.end > self._now]
        self.instance = evolve(
            whole,
            jobs=jobs,
            machines=[*map(self._machine, whole.machines), *self._machines],
            workers=map(self._worker, whole.workers),
            pools=[*spare_pools(whole, running, self._now, [*whole.operations()]), *self._pools],
            transport=self._transport,
        )

    def carried(self, plan: Solution) -> Solution:
        return Solution(instance=self._whole.name, operations=[*self._pins, *self._open(plan)])

    def joined(self, rest: Solution) -> Solution:
        return Solution(
            instance=self._whole.name, operations=[*self._fixed.rows, *self._open(rest)]
        )

    def _open(self, plan: Solution) -> list[Row]:
        keys = {*map(key_of, self._fixed.rows)}
        return [row for row in plan.operations if key_of(row) not in keys]

    def _jobs(self) -> Iterator[Job]:
        for job in self._whole.jobs:
            if rows := [row for row in self._fixed.rows if row.job == job.id]:
                yield self._begun(job, sorted(rows, key=lambda row: (row.start, row.end)))
            elif job.id not in self._lost:
                yield evolve(job, release=max(job.release, self._now))

    def _begun(self, job: Job, rows: Sequence[Row]) -> Job:
        plan = next(plan for plan in job.plans if plan.id == rows[0].plan)
        operations = {each.id: each for each in plan.operations}
        pinned, free = {}, 0
        for row in rows:
            pinned[row.operation] = self._pinned(
                operations[row.operation], row, free, row is rows[-1]
            )
            free = max(free, row.end)
        left = [] if job.id in self._lost else [o for o in plan.operations if o.id not in pinned]
        timely = {o.id: evolve(o, uses={**o.uses, self._from_now: 1}) for o in left}
        every = {name: (pinned | timely)[name] for name in operations if name in pinned | timely}
        arcs = plan.precedence and [arc for arc in plan.precedence if {*arc} <= every.keys()]
        has_begun, dates = rows[0] in self._fixed.history, [job.deadline] if left else []
        return evolve(
            job,
            plans=[evolve(plan, operations=every.values(), precedence=arcs)],
            release=0 if has_begun else job.release,
            after=() if has_begun else job.after,
            deadline=min(date for date in (*dates, self._never) if date is not None),
        )

    def _pinned(self, operation: Operation, row: Row, free: int, is_last: bool) -> Operation:
        only, machine = only_mode(operation, row), row.machine
        if row in self._aside:
            self._machines.append(Machine(machine := next(self._names)))
            self._transport[machine] = self._whole.transport.get(row.machine, {}) if is_last else {}
        if row in self._deviating:
            start = max(row.start, free)
            row = evolve(row, machine=machine, worker=None, start=start, end=max(start, row.end))
            only = Operation(operation.id, {machine: row.end - row.start}, operation.family)
        breaks = [(a, b) for a, b in ((0, row.start), (row.end, self._never)) if a < b]
        self._pools.append(Pool(pool := next(self._names), [Member(1, breaks)]))
        self._pins.append(row)
        return evolve(only, uses={**only.uses, pool: 1})

    def _machine(self, machine: Machine) -> Machine:
        own = [row for row in self._deviating if row.machine == machine.id and row.start < row.end]
        breaks, worked = machine.breaks, [(r.start, r.end) for r in own if r not in self._aside]
        for start, end in worked:
            parts = (part for a, b in breaks for part in ((a, min(b, start)), (max(a, end), b)))
            breaks = tuple((a, b) for a, b in parts if a < b)
        machine = evolve(machine, breaks=breaks, overtime=[*machine.overtime, *worked])
        return self._held_by(machine, self._aside.intersection(own))

    def _worker(self, worker: Worker) -> Worker:
        return self._held_by(worker, [row for row in self._deviating if row.worker == worker.id])

    def _held_by(self, resource: R, rows: Iterable[Row]) -> R:
        held = [(self._now, row.end) for row in rows if row.end > self._now]
        return evolve(resource, breaks=[*resource.breaks, *held])


def _deviating(whole: Instance, fixed: FixedWork) -> tuple[set[Row], set[Row]]:
    """The rows with a deviation, and those of them that cannot keep their machines.

    An extension names no rows, so if it objects, that is all the finished work.
    """
    deviations = check(whole, Solution(operations=fixed.rows), history=fixed.past).deviations
    every = {fixed.rows[at] for each in deviations for at in each.rows}
    aside = {fixed.rows[at] for each in deviations if each.rule in _OF_MACHINES for at in each.rows}
    named = Solution(operations=[row for row in fixed.rows if row in fixed.history])
    if any(violations_of(each, whole, named, data) for each, data in extensions_of(whole)):
        aside.update(row for row in fixed.history if row.end <= fixed.past.now)
    return every | aside, aside
