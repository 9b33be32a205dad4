"""What a schedule costs: the one table of metrics, read by Python and compiled for kernels."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

from shopbench.model import Instance, Job, Objective


class Metric(NamedTuple):
    """The sum or the greatest of one term for each job, for each machine, or for both.

    It must be *regular*: no term falls as an end grows. The searches start everything as early as
    they can, and the bounds rely on that. A metric that rewards waiting is an extension.

    Attributes:
        of_job: Of its completion, its due date and its weight. It must be the same for any
            due date from the completion on, since a job without one is given such a date.
        of_machine: Of its last end, the time that it has worked, the time of its setups, and its
            power when working and when idle.
    """

    combine: Callable[[int, int], int]
    of_job: Callable[[int, int, int], int] | None = None
    of_machine: Callable[[int, int, int, int, int], int] | None = None


METRICS: Mapping[Objective, Metric] = {
    # The machines' term lets it count a job that is not yet complete.
    Objective.MAKESPAN: Metric(
        max, lambda end, due, weight: end, lambda end, load, setups, working, idle: end
    ),
    Objective.TOTAL_WEIGHTED_COMPLETION: Metric(
        operator.add, of_job=lambda end, due, weight: weight * end
    ),
    Objective.TOTAL_WEIGHTED_TARDINESS: Metric(
        operator.add, of_job=lambda end, due, weight: weight * max(0, end - due)
    ),
    Objective.TARDY_JOBS: Metric(operator.add, of_job=lambda end, due, weight: int(end > due)),
    Objective.TOTAL_MACHINE_LOAD: Metric(
        operator.add, of_machine=lambda end, load, setups, working, idle: load
    ),
    Objective.MAX_MACHINE_LOAD: Metric(
        max, of_machine=lambda end, load, setups, working, idle: load
    ),
    Objective.TOTAL_SETUP_TIME: Metric(
        operator.add, of_machine=lambda end, load, setups, working, idle: setups
    ),
    Objective.ENERGY: Metric(
        operator.add,
        of_machine=lambda end, load, setups, working, idle: working * load + idle * (end - load),
    ),
}


def job_term(metric: Metric, job: Job, end: int) -> int:
    """What a job that completes at ``end`` brings to a metric. With no due date it is on time."""
    due = end if job.due is None else job.due
    return metric.of_job(end, due, job.weight) if metric.of_job else 0


def cost_of_completions(instance: Instance, completion: Mapping[str, int]) -> int:
    """The part of the instance's objective that the times of the jobs' completions decide."""
    total = 0
    for name, weight in instance.objective.weights.items():
        terms = (job_term(METRICS[name], job, completion[job.id]) for job in instance.jobs)
        total += weight * reduce(METRICS[name].combine, terms, 0)
    return total
