"""Makes a schedule of any rows, by their order and as much of the rest as the shop allows."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.support.errors import InputError
from shopbench.toolkit.builder import ScheduleBuilder
from shopbench.toolkit.longest_paths import earliest_times
from shopbench.toolkit.timing import Timing


def by_its_order(instance: Instance, rows: Iterable[ScheduledOperation]) -> Solution | None:
    """Operations go in the order of their rows' starts, each as early as it can.

    One keeps its row's plan, machine and worker where it can, and one without a row goes as soon as
    it is ready. Deadlines may be missed. None if no shift is long enough for some job.
    """
    ordered = sorted(rows, key=lambda row: (row.start, row.end))
    wishes = {(row.job, row.operation): (place, row) for place, row in enumerate(ordered)}
    builder, assemblies = ScheduleBuilder(instance), defaultdict(list)
    for assembly in instance.jobs:
        for part in dict.fromkeys(assembly.after):
            assemblies[part].append(assembly.id)

    def rank(choice: ScheduledOperation) -> tuple[int, ...]:
        place, row = wishes.get((choice.job, choice.operation), (len(ordered), choice))
        strays = (row.plan not in (None, choice.plan), row.machine != choice.machine)
        is_new = row is choice
        return (
            is_new,
            strays[0],
            row.start,
            place,
            strays[1],
            row.worker != choice.worker,
            choice.end,
        )

    def turns(jobs: Iterable[str]) -> list[tuple[tuple[int, ...], str]]:
        offers = ((builder.choices(job), job) for job in jobs)
        return [(min(map(rank, choices))[2:4], job) for choices, job in offers if choices]

    waiting = sorted(turns(job.id for job in instance.jobs))
    while waiting:
        _, job = heapq.heappop(waiting)
        if choices := builder.choices(job):
            builder.take(min(choices, key=rank))
            while builder.job_to_continue() and (choices := builder.choices(job)):
                builder.take(min(choices, key=rank))
            for turn in turns([job] if builder.remaining_operations(job) else assemblies[job]):
                heapq.heappush(waiting, turn)
    if not builder.done():
        return None
    built = builder.solution()
    if Timing(instance).has_storage_limits:  # the builder has pulled each job together
        with suppress(InputError, KeyError):
            again = earliest_times(
                instance, sorted(built.operations, key=lambda r: wishes[r.job, r.operation][0])
            )
            if not again.cycle and _in_job_order(again.rows) == _in_job_order(built.operations):
                return Solution(instance=instance.name, operations=again.rows)
    return built


def _in_job_order(rows: Iterable[ScheduledOperation]) -> list[tuple[str, str]]:
    return sorted(((row.job, row.operation) for row in rows), key=lambda key: key[0])
