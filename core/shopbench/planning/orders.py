"""When each order is finished, and what it waited for on the way."""

from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attrs import evolve

from shopbench.model import Instance, Job, Operation, ScheduledOperation, Solution
from shopbench.planning.alone import Alone
from shopbench.planning.real_times import operations_of
from shopbench.planning.snapshot import Snapshot, Stage
from shopbench.toolkit import Calendar, Timing

_CLOSED = "closed time"


class Order(NamedTuple):
    """A job in a schedule.

    Attributes:
        waits: The working time that it lost to each cause, and the closed time.
        late_alone: By how much, at the least, it would be late with the shop to itself.
        released_late: An earlier release would have changed that.
        is_complete: It has all its operations. A spoiled one has not, and is never ``finished``.
    """

    job: Job
    finished: int
    waits: Counter[str]
    late_alone: float = 0
    released_late: bool = False
    is_complete: bool = True

    @property
    def late_by(self) -> int:
        """Past its due date, or past its deadline if that is sooner."""
        date = _date(self.job)
        return 0 if date is None else max(0, self.finished - date)

    @property
    def mostly_waited_for(self) -> str:
        """Closed time counts only if it lost no working time."""
        lost = Counter({cause: time for cause, time in self.waits.items() if cause != _CLOSED})
        cause = next((cause for cause, time in lost.most_common(1) if time), None)
        if self.released_late and (cause is None or 2 * self.late_alone >= self.late_by):
            cause = "its release"
        cause = cause or (_CLOSED if self.waits[_CLOSED] else "nothing")
        if self.late_alone:
            return f"{cause}: it could not have been on time even alone"
        return "nothing: its own work takes that long" if cause == "nothing" else cause


def orders_of(instance: Instance, solution: Solution) -> list[Order]:
    """Of the jobs that have rows, in the instance's order."""
    ledger, alone, orders = _Ledger(instance, _entered(solution)), Alone(instance), []
    counts = Counter(row.job for row in solution.operations)
    plans = {row.job: row.plan for row in solution.operations}
    for row in sorted(solution.operations, key=lambda row: (row.start, row.end)):
        ledger.enter(row)
    for job in (job for job in instance.jobs if job.id in ledger.ends):
        order, date = Order(job, ledger.ends[job.id], ledger.waits[job.id]), _date(job)
        if date is not None and order.late_by and (late := alone.end(job) - date) > 0:
            released_late = job.release > 0 and (date <= job.release or alone.end(job, 0) <= date)
            order = order._replace(late_alone=late, released_late=released_late)
        sizes = [len(plan.operations) for plan in job.plans if plans[job.id] in (None, plan.id)]
        orders.append(order._replace(is_complete=counts[job.id] >= min(sizes, default=0)))
    return orders


def _entered(solution: Solution) -> dict[str, int]:
    """The jobs that a replan took in, with its time: before that they waited for nothing."""
    if (snapshot := Snapshot.of(solution)) is None:
        return {}
    rows = solution.operations
    older = {r.job for r in rows if snapshot.status(r.job, r.operation).stage is not Stage.NEW}
    return {row.job: snapshot.now for row in rows if row.job not in older}


def _date(job: Job) -> int | None:
    return min((date for date in (job.due, job.deadline) if date is not None), default=None)


class _Ledger:
    """Takes the rows in order of time, and charges each one's wait to its causes."""

    def __init__(self, instance: Instance, entered: Mapping[str, int]) -> None:
        self._entered = entered
        self._downtimes = _downtimes(instance)
        self._jobs, self._timing = {job.id: job for job in instance.jobs}, Timing(instance)
        self._known = operations_of(instance)
        self._last: dict[str, ScheduledOperation] = {}
        self._free: dict[str, int] = {}
        self._returns: dict[str, list[int]] = defaultdict(list)  # by pool, when holds end
        self.ends: dict[str, int] = {}
        self.waits: dict[str, Counter[str]] = defaultdict(Counter)

    def enter(self, row: ScheduledOperation) -> None:
        holders = [f"machine {row.machine}", *([f"worker {row.worker}"] if row.worker else [])]
        if job := self._jobs.get(row.job):
            operation = self._known.get((job.id, row.plan or job.plans[0].id, row.operation))
            for cause, time in self._losses(job, operation, row, holders):
                self.waits[job.id][cause] += time
            for pool, _, until in self._timing.holds(operation, row) if operation else ():
                insort(self._returns[pool], until)
            self._last[job.id], self.ends[job.id] = row, row.end
        self._free |= dict.fromkeys(holders, row.end)

    def _losses(
        self, job: Job, operation: Operation | None, row: ScheduledOperation, holders: list[str]
    ) -> Iterator[tuple[str, int]]:
        """The wait is the machine's, the worker's or a pool's, whichever is free last."""
        pools, last = operation.pools() if operation else [], self._last.get(job.id)
        calendar = self._timing.calendar(row.machine, row.worker, pools)
        since = max(job.release, self._entered.get(job.id, 0))
        arrival = self._timing.arrival(job, last, row.machine, self.ends, operation)
        ready = min(row.start, max(since, arrival))
        if last is None and ready > since:
            part = max(job.after, key=lambda name: self.ends.get(name, 0))
            yield f"its part {part}", calendar.open_time(since, ready)
        free = {holder: self._free.get(holder, 0) for holder in holders}
        for pool in pools:
            at = bisect_right(self._returns[pool], row.start)
            if at and not calendar.open_time(self._returns[pool][at - 1], row.start):
                free[f"pool {pool}"] = self._returns[pool][at - 1]
        holder = max(free, key=free.__getitem__)
        freed = min(max(ready, free[holder]), row.start)
        yield holder, calendar.open_time(ready, freed)
        yield f"machine {row.machine}", calendar.open_time(freed, row.start)  # as for a setup
        down = 0
        if row.machine in self._downtimes:
            usual, actual = self._downtimes[row.machine], self._timing.calendar(row.machine)
            if down := usual.open_time(ready, row.end) - actual.open_time(ready, row.end):
                yield f"machine {row.machine}, which was down", down
        yield _CLOSED, row.end - ready - calendar.open_time(ready, row.end) - down


def _downtimes(instance: Instance) -> dict[str, Calendar]:
    """For each machine with a break of its own, its calendar without that.

    A break that most machines share is a holiday, and counts as closed time.
    """
    sharers = Counter(span for machine in instance.machines for span in set(machine.breaks))
    holidays = {span for span, count in sharers.items() if 2 * count > len(instance.machines)}
    return {
        each.id: Calendar(evolve(each, breaks=holidays.intersection(each.breaks)))
        for each in instance.machines
        if not holidays.issuperset(each.breaks)
    }
