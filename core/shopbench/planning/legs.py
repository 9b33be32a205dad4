"""Jobs that have fixed rows, said with nothing but an instance's own rules.

A job is cut after each fixed row, and each *leg* becomes a job: a pinned row, the open work before
one, or the open work after the last, which keeps the job's id and dates. *Stops* stand for what was
cut off. They are operations of length 0 or 1, mostly on machines of their own.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from attrs import evolve

from shopbench.model import (
    MAX_TIME,
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
    ScheduledOperation,
    Wait,
)
from shopbench.planning.progress import Key
from shopbench.toolkit import Timing

Row = ScheduledOperation


class _Leg(NamedTuple):
    """The open ``work`` of a plan between two fixed rows. A job's first or last has only one."""

    job: Job
    plan: Plan
    after: Row | None
    work: Sequence[Operation]
    before: Row | None


class Legs:
    """The legs of a shop's jobs.

    Attributes:
        open: The operations that are left to plan.
        after_open_work: The fixed rows that some of their job's open work must precede.
        blockers: The fixed rows whose parts stay on their machines until open work takes them.
        departures: When parts leave blocking machines, where their next rows are fixed too.
        machines, transport: The stops' machines, and the shop's transport with theirs.
        families: Of each stop on a real machine, the family that it leaves behind.
    """

    def __init__(
        self,
        whole: Instance,
        fixed: Sequence[Row],
        now: int,
        left_out: Collection[str],
        old: Sequence[Row],
    ) -> None:
        self._whole, self._now, self._timing = whole, now, Timing(whole)
        self._old = {(row.job, row.operation): row.start for row in old}
        by_job = defaultdict(list)
        for row in fixed:
            by_job[row.job].append(row)
        self._ends = {job: max(row.end for row in rows) for job, rows in by_job.items()}
        self._legs = [
            leg._replace(work=()) if job.id in left_out else leg
            for job in whole.jobs
            if job.id in by_job
            for leg in self._cut(job, by_job[job.id])
        ]
        self._untouched = [j for j in whole.jobs if j.id not in by_job and j.id not in left_out]
        self.open = [each for leg in self._legs for each in leg.work]
        self.open += [o for job in self._untouched for plan in job.plans for o in plan.operations]
        self.after_open_work = {leg.before for leg in self._legs if leg.work and leg.before}
        on_machine = {row.machine: row for row in fixed if row.start < now}
        self.blockers = {
            a
            for _, _, a, work, _ in self._legs
            if a
            and work
            and a.machine in self._timing.blocking
            and (a.start >= now or on_machine[a.machine] is a)
        }
        self.departures = {
            a: max(a.end, self._timing.departure(a, b.machine, b.start, b.pickup))
            for _, _, a, work, b in self._legs
            if a
            and b
            and not work
            and a.machine in self._timing.blocking
            and (a.start >= now or on_machine[a.machine] is a)
        }
        self.machines: list[Machine] = []
        self.transport = {origin: dict(row) for origin, row in whole.transport.items()}
        self.families: dict[str, str] = {}
        self._taken = {each.id for each in (*whole.machines, *whole.workers)}
        self._taken |= {job.id for job in whole.jobs}
        self._taken |= {each.id for each in whole.operations()}
        self._names = (name for n in count(1) if (name := f"stop {n}") not in self._taken)
        self._leading: list[Row] = []
        self._trailing: list[Row] = []
        self._homes: dict[Key, str] = {}  # the leg of each open operation of a job that is cut
        self._owners: dict[Key, _Leg] = {}
        self._latest = max([now, *self._ends.values()])

    def jobs(self, pinned: Collection[Row]) -> list[Job]:
        """Call it once."""
        unfinished = {leg.job.id for leg in self._legs if leg.work and not leg.before}
        unfinished |= {job.id for job in self._untouched}
        jobs = [self._begun_after_parts(job, job, unfinished) for job in self._untouched]
        for leg in self._legs:
            if leg.work or leg.before in pinned:
                job = self._job(leg)
                is_first = leg.after is None
                jobs.append(self._begun_after_parts(job, leg.job, unfinished) if is_first else job)
        order = {job.id: at for at, job in enumerate(self._whole.jobs)}
        return sorted(jobs, key=lambda job: order.get(job.id, -1))

    def carried(self, rows: Iterable[Row]) -> list[Row]:
        untouched, found = {job.id for job in self._untouched}, []
        for row in rows:
            if row.job in untouched:
                found.append(row)
            elif home := self._homes.get((row.job, row.operation)):
                found.append(evolve(row, job=home, plan=None))
        return [*self._leading, *found, *self._trailing]

    def own_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Those of the open work, under their own jobs and plans."""
        untouched = {job.id for job in self._untouched}
        for row in rows:
            if row.job in untouched:
                yield row
            elif leg := self._owners.get((row.job, row.operation)):
                yield evolve(row, job=leg.job.id, plan=leg.plan.id)

    def _cut(self, job: Job, rows: Sequence[Row]) -> Iterator[_Leg]:
        """Open work comes before a fixed row if it must, or if it did in the old plan."""
        plan = next(plan for plan in job.plans if plan.id == rows[0].plan)
        fixed = {row.operation for row in rows}
        left = [each for each in plan.operations if each.id not in fixed]
        for after, before in pairwise([None, *rows, None]):
            work = left
            if before and left:
                starts = ((each.id, self._old.get((job.id, each.id), -1)) for each in left)
                sooner = {name for name, start in starts if self._now <= start < before.start}
                names = _with_predecessors(plan, {before.operation, *sooner})
                work = [each for each in left if each.id in names]
            left = [each for each in left if each not in work]
            yield _Leg(job, plan, after, work, before)

    def _begun_after_parts(self, job: Job, real: Job, unfinished: Collection[str]) -> Job:
        ends = (self._ends.get(part, 0) for part in real.after)
        release = max(self._now, job.release, *ends)
        return evolve(job, release=release, after=[p for p in real.after if p in unfinished])

    def _job(self, leg: _Leg) -> Job:
        real, pin = leg.job, leg.before
        job = evolve(real, after=(), family=real.id if real.family is None else real.family)
        tail: list[Operation] = []
        if pin:
            name = f"{real.id} (kept {pin.operation})"
            while name in self._taken:
                name += "'"
            self._taken.add(name)
            job = evolve(
                job, id=name, due=None, weight=0, deadline=self.departures.get(pin, pin.end)
            )
            tail = self._pinned(job.id, leg, pin)
        if pin and not leg.work:
            return evolve(job, plans=[Plan(leg.plan.id, tail)], release=pin.start)
        for each in leg.work:
            self._homes[real.id, each.id], self._owners[job.id, each.id] = job.id, leg
        if leg.after is None:
            return evolve(job, plans=[_plan(leg.plan.id, leg, [], leg.work, tail)])
        return self._going_on(job, leg, leg.after, tail)

    def _pinned(self, name: str, leg: _Leg, row: Row) -> list[Operation]:
        """Its deadline holds it from above; and from below its release, or a stop before it."""
        operation = next(each for each in leg.plan.operations if each.id == row.operation)
        found, rows = [only_mode(operation, row)], self._trailing if leg.work else self._leading
        if leg.work:
            gate = self._stop(name, row.start, rows, opens=row.start)
            for origin, times in self._whole.transport.items():
                self.transport[origin][gate.id] = times.get(row.machine, 0)
            found.insert(0, evolve(gate, wait=operation.wait))
        rows.append(evolve(row, job=name, plan=None, vehicle=None, pickup=None))
        if (leaves := self.departures.get(row, row.end)) > row.end:
            found.append(evolve(self._stop(name, leaves, rows), wait=Wait(leaves - row.end)))
        return found

    def _going_on(self, job: Job, leg: _Leg, last: Row, tail: Sequence[Operation]) -> Job:
        """The waits and the transport since the last row go on, and so does its blocking."""
        names = {each.id for each in leg.work}
        barred = {later for earlier, later in leg.plan.arcs() if earlier in names}
        firsts = [each for each in leg.work if each.id not in barred]
        blocks, ready = last in self.blockers, max(self._now, job.release, last.end)
        is_tied = blocks or any(each.wait.max is not None for each in firsts)
        if not is_tied:
            ready = max(ready, last.end + min(each.wait.min for each in firsts))
        since = last.end if is_tied else ready
        times = self._whole.transport.get(last.machine, {}).items()
        transport = {to: left for to, time in times if (left := last.end + time - since) > 0}
        head, job = list[Operation](), evolve(job, release=since)
        if is_tied:
            job, head = self._held(job, leg, last)
        elif transport or any(last.end + each.wait.min > since for each in firsts):
            head = [self._stop(job.id, since, self._leading)]
        if head and not blocks:
            self.transport[head[0].id] = transport
        if not is_tied and all(each.wait == Wait() for each in firsts):
            return evolve(job, plans=[_plan(leg.plan.id, leg, head, leg.work, tail)])
        plans = []
        for first in firsts:  # which goes first decides whose wait has begun
            least, most = max(ready, last.end + first.wait.min) - since, first.wait.max
            if most is not None and most < least:
                continue
            others = [each for each in leg.work if each is not first]
            start = [*head, evolve(first, wait=Wait(least, most))]
            plans.append(_plan(f"{leg.plan.id}, {first.id} first", leg, start, others, tail))
        if not plans:  # every max wait is over, so there is no schedule
            return evolve(job, plans=[_plan(leg.plan.id, leg, head, leg.work, tail)], deadline=0)
        return evolve(job, plans=plans)

    def _held(self, job: Job, leg: _Leg, last: Row) -> tuple[Job, list[Operation]]:
        """Stops that end just when the last row does, since later their machine is closed."""
        never = min(MAX_TIME, self._latest + self._timing.horizon() + 1)
        time = min(1, last.end)
        anchor = self._stop(job.id, last.end, self._leading, time=time, closed_until=never)
        deadline = never if job.deadline is None else min(never, job.deadline)
        job = evolve(job, release=last.end - time, deadline=deadline)
        if last not in self.blockers:
            return job, [anchor]
        name = next(self._names)
        operation = next(each for each in leg.plan.operations if each.id == last.operation)
        self.families[name] = leg.job.family_of(operation)
        self._leading.append(_row(job.id, name, last.machine, last.end, last.end))
        return job, [anchor, Operation(name, {last.machine: 0}, name, wait=Wait(0, 0))]

    def _stop(
        self,
        job: str,
        end: int,
        rows: list[Row],
        *,
        time: int = 0,
        opens: int = 0,
        closed_until: int = 0,
    ) -> Operation:
        name = next(self._names)
        breaks = [(end, closed_until)] if end < closed_until else []
        self.machines.append(Machine(name, opens, breaks))
        rows.append(_row(job, name, name, end - time, end))
        return Operation(name, {name: time}, name)


def only_mode(operation: Operation, row: Row) -> Operation:
    """The operation with the row's machine and worker alone, and without a wait."""
    time = operation.time(row.machine, row.worker) or 0
    if row.worker is None:
        return evolve(operation, durations={row.machine: time}, workers={}, wait=Wait())
    return evolve(operation, durations={}, workers={row.machine: {row.worker: time}}, wait=Wait())


def _row(job: str, operation: str, machine: str, start: int, end: int) -> Row:
    return Row(job=job, operation=operation, machine=machine, start=start, end=end)


def _plan(
    name: str,
    leg: _Leg,
    head: Sequence[Operation],
    work: Sequence[Operation],
    tail: Sequence[Operation],
) -> Plan:
    """The head and the tail run as listed, and the work between them as its own plan allows."""
    operations, names = [*head, *work, *tail], [each.id for each in work]
    if leg.plan.precedence is None:
        return Plan(name, operations)
    first, last = [each.id for each in head], [each.id for each in tail]
    arcs = [*pairwise(first + last), *(arc for arc in leg.plan.precedence if {*arc} <= {*names})]
    arcs += [(earlier, each) for earlier in first[-1:] for each in names]
    arcs += [(each, later) for later in last[:1] for each in names]
    return Plan(name, operations, arcs)


def _with_predecessors(plan: Plan, names: set[str]) -> set[str]:
    while more := {earlier for earlier, later in plan.arcs() if later in names} - names:
        names |= more
    return names
