"""Why a schedule ends when it does."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from attrs import evolve

from shopbench.model import Instance, Operation, ScheduledOperation, Solution
from shopbench.toolkit.longest_paths import Network


def critical_path(instance: Instance, solution: Solution) -> list[ScheduledOperation]:
    """A chain of rows up to the last, in which each starts as soon as the one before allows.

    Where a job has several plans, its rows must name theirs.
    """
    rows = sorted(solution.operations, key=lambda row: (row.start, row.end))
    first = {job.id: job.plans[0].id for job in instance.jobs}
    named = [row if row.plan else evolve(row, plan=first.get(row.job)) for row in rows]
    return [rows[at] for at in sorted(critical_rows(instance, named))]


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


def critical_rows(instance: Instance, rows: Sequence[ScheduledOperation]) -> set[int]:
    """The longest chain that leads to the last end, each row starting the moment that it can.

    The rows are in order of time, and name their plans. Those that the shop lacks are passed over.
    """
    operations, machines = operations_by_ids(instance), {each.id for each in instance.machines}
    places = [
        at
        for at, row in enumerate(rows)
        if (row.job, row.plan, row.operation) in operations and row.machine in machines
    ]
    rows = [rows[at] for at in places]
    trips = sorted((row.pickup or 0, at) for at, row in enumerate(rows) if row.vehicle)
    network = Network(instance, rows, [at for _, at in trips])
    releases: dict[str, list[tuple[int, int]]] = defaultdict(list)  # by pool: when, and by whom
    held_by: list[int | None] = []
    began: list[int] = []  # when the chain that leads to each row begins
    for index, row in enumerate(rows):
        holder = min(_holders(network, index, releases), key=began.__getitem__, default=None)
        held_by.append(holder)
        began.append(row.start if holder is None else began[holder])
        for pool, _, until in network.timing.holds(network.steps[index][1], row):
            insort(releases[pool], (until, index))

    path = set()
    link = max(range(len(rows)), key=lambda i: (rows[i].end, -began[i]), default=None)
    while link is not None:
        path.add(places[link])
        link = held_by[link]
    return path


def _holders(
    network: Network, index: int, releases: Mapping[str, list[tuple[int, int]]]
) -> list[int]:
    """The earlier rows after which this one starts at once, or as soon as the calendars allow."""
    row, operation = network.rows[index], network.steps[index][1]
    arcs = [
        (t, after) for t, _, after in network.arcs(index) if after is not None and after < index
    ]
    if tight := [after for time, after in arcs if time == row.start]:
        return tight
    for pool in operation.pools():
        if at := bisect_left(released := releases[pool], (row.start + 1,)):
            arcs.append(released[at - 1])
    if not arcs:
        return []
    ready, last = max(arcs)
    span = network.timing.earliest(operation, row.machine, row.worker, max(ready, 0))
    return [last] if span and span[0] == row.start else []
