"""A bound on weighted tardiness or completion, from the order in which jobs leave a bottleneck.

Take a machine, or a set of them as one that is so many times faster. The k-th job to be done with
it is so no sooner than under the shortest-remaining-time rule. Each job holds one of those
positions, so the cheapest assignment of jobs to positions is a bound.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from scipy.optimize import linear_sum_assignment

from shopbench import Instance, Objective, Operation
from shopbench_plugins.engine.bounds.margins import Margins
from shopbench_plugins.engine.bounds.simple import Load, preemptive_ends, promising_groups, tasks_of

_OBJECTIVES = (Objective.TOTAL_WEIGHTED_COMPLETION, Objective.TOTAL_WEIGHTED_TARDINESS)
_MOST_JOBS = 300
_LARGEST_EXACT = 2**50  # the assignment is solved in floating point


def position_bound(instance: Instance, should_stop: Callable[[], bool]) -> int:
    """0 for any other objective, or too many jobs."""
    if instance.objective not in _OBJECTIVES or len(instance.jobs) > _MOST_JOBS:
        return 0
    margins, best = Margins(instance), 0
    tasks = tasks_of(instance, margins, Operation.machines)
    for group in promising_groups(tasks):
        if should_stop():
            break
        inside = [task for machines, some in tasks.items() if machines <= group for task in some]
        best = max(best, _group_bound(instance, margins, inside, len(group)))
    return best


def _group_bound(instance: Instance, margins: Margins, tasks: Iterable[Load], speed: int) -> int:
    by_job: dict[int, list[Load]] = defaultdict(list)
    for task in tasks:
        if len(instance.jobs[task.job].plans) == 1:
            by_job[task.job].append(task)
    visits = (
        its[0]._replace(head=speed * min(t.head for t in its), time=sum(t.time for t in its))
        for its in by_job.values()
    )
    leaving = [-(-end // speed) for end, _ in preemptive_ends(visits, lambda _task, left: left)]

    def cost(number: int, end: int) -> int:
        job = instance.jobs[number]
        due = job.due if instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS else 0
        return 0 if due is None else job.weight * max(0, max(end, margins.completion[job.id]) - due)

    costs = []
    for number, its in by_job.items():
        tail = min(task.tail for task in its) - margins.tail[instance.jobs[number].id]
        costs.append([cost(number, time + tail) for time in leaving])
    others = sum(cost(number, 0) for number in range(len(instance.jobs)) if number not in by_job)
    if not costs or sum(row[-1] for row in costs) > _LARGEST_EXACT:
        return others
    table = np.array(costs)
    return others + int(table[linear_sum_assignment(table)].sum())
