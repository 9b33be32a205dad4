"""Why a schedule ends when it does."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from shopbench.model import Instance, Operation, ScheduledOperation, Solution
from shopbench.toolkit.moves import Moves, moves_of
from shopbench.toolkit.timing import Timing


def critical_path(instance: Instance, solution: Solution) -> list[ScheduledOperation]:
    """A chain of rows up to the last, in which each starts as soon as the one before allows.

    Where a job has several plans, its rows must name theirs.
    """
    rows = sorted(solution.operations, key=lambda row: (row.start, row.end))
    first = {job.id: job.plans[0].id for job in instance.jobs}
    named = [row if row.plan else evolve(row, plan=first.get(row.job)) for row in rows]
    timing, setups = Timing(instance), list(setups_before(instance, named))
    moves = moves_of(instance, named, operations_by_ids(instance), timing)
    return [rows[at] for at in sorted(critical_rows(instance, named, setups, moves, timing))]


def operations_by_ids(instance: Instance) -> dict[tuple[str, str | None, str], Operation]:
    return {(j.id, p.id, o.id): o for j in instance.jobs for p in j.plans for o in p.operations}


def setups_before(instance: Instance, rows: Sequence[ScheduledOperation]) -> Iterator[int]:
    families: dict[tuple[str, str | None, str], str] = {
        (job.id, plan.id, operation.id): job.family_of(operation)
        for job in instance.jobs
        for plan in job.plans
        for operation in plan.operations
    }
    last_family: dict[str, str] = {}
    for row in rows:
        family = families.get((row.job, row.plan, row.operation))
        if family is None:
            yield 0
        else:
            yield instance.setup_time(row.machine, last_family.get(row.machine), family)
            last_family[row.machine] = family


def critical_rows(
    instance: Instance,
    rows: Sequence[ScheduledOperation],
    setups: Sequence[int],
    moves: Sequence[Moves],
    timing: Timing,
) -> set[int]:
    """The longest chain that leads to the last end, each row starting the moment that it can."""
    parts = {job.id: job.after for job in instance.jobs}
    last_of_job: dict[str, int] = {}
    last_on_machine: dict[str, int] = {}
    last_of_worker: dict[str | None, int] = {}
    held_by: list[int | None] = []
    began: list[int] = []  # when the chain that leads to each row begins
    for index, row in enumerate(rows):
        if (previous := last_of_job.get(row.job)) is None:
            waits = [(last_of_job.get(part), 0) for part in parts.get(row.job, ())]
        else:
            transport = instance.transport_time(rows[previous].machine, row.machine)
            waits = [(previous, max(transport, moves[index].wait.min))]
        waits.append((before := last_on_machine.get(row.machine), setups[index]))
        if before is not None and (blocked := moves[before].blocked):
            waits.append((before, blocked[1] - blocked[0] + setups[index]))
        if row.worker is not None:
            waits.append((last_of_worker.get(row.worker), 0))
        ends = [(rows[i].end + delay, i) for i, delay in waits if i is not None]
        tight = [i for end, i in ends if end == row.start]
        if (journey := moves[index].journey) and not tight and journey.loaded[1] == row.start:
            fetched = [i for i in (previous, journey.follows) if i is not None and i < index]
            tight = (
                fetched[:1]
                if previous is not None and rows[previous].end == row.pickup
                else fetched[-1:]
            )
        if not tight and ends and timing.has_calendars:  # it may have waited only for a shift
            ready, last = max(ends)
            calendar = timing.calendar(row.machine, row.worker)
            lengths = (1, calendar.open_time(row.start, row.end) or 1)
            if any(calendar.fit(max(ready, 0), each) == row.start for each in lengths):
                tight = [last]
        holder = min(tight, key=began.__getitem__, default=None)
        held_by.append(holder)
        began.append(row.start if holder is None else began[holder])
        last_of_job[row.job] = last_on_machine[row.machine] = last_of_worker[row.worker] = index

    path = set()
    link = max(range(len(rows)), key=lambda i: (rows[i].end, -began[i]), default=None)
    while link is not None:
        path.add(link)
        link = held_by[link]
    return path
