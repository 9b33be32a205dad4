"""When each order is finished, and what it waited for on the way."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from shopbench.model import Instance, Job, ScheduledOperation, Solution
from shopbench.toolkit import Timing

_CLOSED = "closed time"


class Order(NamedTuple):
    """A job in a schedule. ``waits`` has the time that it lost to each cause."""

    job: Job
    finished: int
    waits: Counter[str]

    @property
    def late_by(self) -> int:
        """Past its due date, or past its deadline if that is sooner."""
        dates = (date for date in (self.job.due, self.job.deadline) if date is not None)
        return max([0, *(self.finished - date for date in dates)])

    @property
    def mostly_waited_for(self) -> str:
        causes = (cause for cause, time in self.waits.most_common(1) if time)
        return next(causes, "nothing: its own work takes that long")


def orders_of(instance: Instance, solution: Solution) -> list[Order]:
    """Of the jobs that have rows, in the instance's order."""
    jobs, timing = {job.id: job for job in instance.jobs}, Timing(instance)
    waits: dict[str, Counter[str]] = defaultdict(Counter)
    last: dict[str, ScheduledOperation] = {}
    ends: dict[str, int] = {}
    free: dict[str, int] = {}
    for row in sorted(solution.operations, key=lambda row: (row.start, row.end)):
        holders = [f"machine {row.machine}", *([f"worker {row.worker}"] if row.worker else [])]
        if job := jobs.get(row.job):
            ready = timing.arrival(job, last.get(job.id), row.machine, ends)
            if job.id not in last and ready > job.release:
                part = max(job.after, key=lambda name: ends.get(name, 0))
                waits[job.id][f"its part {part}"] += ready - job.release
            for cause, time in _losses(row, ready, {h: free.get(h, 0) for h in holders}, timing):
                waits[job.id][cause] += time
            last[job.id], ends[job.id] = row, row.end
        free |= dict.fromkeys(holders, row.end)
    return [Order(job, ends[name], waits[name]) for name, job in jobs.items() if name in ends]


def _losses(
    row: ScheduledOperation, ready: int, free: Mapping[str, int], timing: Timing
) -> Iterator[tuple[str, int]]:
    """The wait is the machine's or the worker's, whichever is free last, until that is so."""
    holder = max(free, key=free.__getitem__)
    ready = min(ready, row.start)
    freed = min(max(ready, free[holder]), row.start)
    calendar = timing.calendar(row.machine, row.worker)
    yield holder, freed - ready
    yield _CLOSED, row.end - freed - calendar.open_time(freed, row.end)
    yield f"machine {row.machine}", calendar.open_time(freed, row.start)  # a setup, or its opening
