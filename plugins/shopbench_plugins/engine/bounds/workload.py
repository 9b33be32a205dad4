"""A bound on the makespan from sharing out the work as if operations could be split.

Give each machine and worker a weight. Each is busy for at most the makespan, less its idle time at
both ends, so the same holds for their weighted mean, to which an operation adds at least its
cheapest option. That is true of any weights: HiGHS only suggests good ones, and the bound is then
worked out in whole numbers.
"""

from collections.abc import Sequence

import highspy
import numpy as np

from shopbench import Instance
from shopbench_plugins.engine.bounds.margins import Margins

_MOST_MODES = 30_000
_PRECISION = 2**30

_Mode = tuple[list[int], int]  # the resources that it needs, and its time


def workload_bound(instance: Instance, known: int, seconds: float) -> int:
    """At least the bound that is ``known``. Jobs with a choice of plans are left out."""
    machines = {machine.id: number for number, machine in enumerate(instance.machines)}
    workers = {worker.id: number for number, worker in enumerate(instance.workers, len(machines))}
    opens = [each.available_from for each in (*instance.machines, *instance.workers)]
    heads, tails, margins = [known] * len(opens), [known] * len(opens), Margins(instance)
    operations: list[list[_Mode]] = []
    size = 0
    for job in (job for job in instance.jobs if len(job.plans) == 1):
        for operation, head, tail in margins.of(job, job.plans[0]):
            modes = [
                ([machines[machine], *([] if worker is None else [workers[worker]])], time)
                for machine, worker, time in operation.modes()
            ]
            if (size := size + len(modes)) > _MOST_MODES:
                return known
            operations.append(modes)
            for each in {each for needed, _ in modes for each in needed}:
                heads[each] = min(heads[each], max(head, opens[each]))
                tails[each] = min(tails[each], tail)
    if size == len(operations):
        return known

    # One that gets no work is idle for the whole makespan, which is at least what is known.
    idle = [min(head + tail, known) for head, tail in zip(heads, tails, strict=True)]
    weights = _good_weights(operations, idle, seconds)
    total = sum(weight * time for weight, time in zip(weights, idle, strict=True)) + sum(
        min(time * sum(weights[each] for each in needed) for needed, time in modes)
        for modes in operations
    )
    return max(known, -(-total // max(1, sum(weights))))


def _good_weights(operations: Sequence[list[_Mode]], idle: list[int], seconds: float) -> list[int]:
    """The duals of the resources' rows, in the program that minimises the latest of them."""
    highs, resources = highspy.Highs(), len(idle)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", seconds)
    starts, rows, values = [0], list(range(resources)), [1.0] * resources
    for number, modes in enumerate(operations, resources):
        for needed, time in modes:
            starts.append(len(rows))
            rows += [*needed, number]
            values += [*[-time] * len(needed), 1]
    least = np.array([*idle, *[1] * len(operations)], float)
    highs.addRows(len(least), least, np.full(len(least), np.inf), 0, [], [], [])
    costs = np.zeros(len(starts))
    costs[0] = 1
    highs.addCols(len(costs), costs, costs * 0, costs + np.inf, len(rows), starts, rows, values)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)  # or the next solve must use as many threads
    duals = np.nan_to_num(highs.getSolution().row_dual[:resources] or [0.0] * resources)
    return [round(dual * _PRECISION) for dual in np.clip(duals, 0, 1).tolist()]
