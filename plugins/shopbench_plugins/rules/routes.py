"""What the rules need to know about a job, worked out once for all the pairs of rules."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from attrs import frozen

from shopbench import Instance, Job, Objective, Operation, Plan
from shopbench.toolkit import Timing
from shopbench_plugins.kernels.timing import parts_first, times_by_machine

_NEVER = 10**18


@frozen
class Route:
    """One plan of a job. ``due``, ``weight`` and ``tail`` take in the assemblies after it."""

    job: Job
    plan: Plan
    work: int
    due: int
    weight: int
    tail: int
    times: Mapping[str, Mapping[str, int]]  # by operation and machine, with its quickest worker
    shortest: Mapping[str, int]
    successors: Mapping[str, Sequence[Operation]]
    predecessor_counts: Mapping[str, int]


def routes_of(instance: Instance) -> list[list[Route]]:
    """For each job in the instance's order, its routes with the quickest first.

    A plan is left out if no shift is long enough for one of its operations.
    """
    due = {
        job.id: min(t for t in (job.due, job.deadline, _NEVER) if t is not None)
        for job in instance.jobs
    }
    weight = {job.id: _weight(job, instance) for job in instance.jobs}
    timing = Timing(instance)
    tail = dict.fromkeys(due, 0)
    routes: dict[str, list[Route]] = {}
    for job in reversed(parts_first(instance)):
        own = (
            _route(job, plan, times, due[job.id], weight[job.id], tail[job.id])
            for plan in job.plans
            if all((times := {each.id: _times(each, timing) for each in plan.operations}).values())
        )
        routes[job.id] = sorted(own, key=lambda route: route.work)
        work = min((route.work for route in routes[job.id]), default=0)
        for part in job.after:
            due[part] = min(due[part], due[job.id] - work)
            weight[part] = min(weight[part] + weight[job.id], _NEVER)
            tail[part] = max(tail[part], tail[job.id] + work)
    return [routes[job.id] for job in instance.jobs]


def _times(operation: Operation, timing: Timing) -> Mapping[str, int]:
    if not timing.has_calendars:
        return times_by_machine(operation)
    options = sorted(timing.options(operation), key=lambda option: -option[2])
    return {machine: time for machine, _, time in options}


def _weight(job: Job, instance: Instance) -> int:
    never_late = instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS and job.due is None
    return 0 if never_late else job.weight


def _route(
    job: Job, plan: Plan, times: Mapping[str, Mapping[str, int]], due: int, weight: int, tail: int
) -> Route:
    operations = {operation.id: operation for operation in plan.operations}
    successors: dict[str, list[Operation]] = defaultdict(list)
    counts = dict.fromkeys(operations, 0)
    for earlier, later in plan.arcs():
        successors[earlier].append(operations[later])
        counts[later] += 1
    least = {name: min(each.values()) for name, each in times.items()}
    return Route(
        job, plan, sum(least.values()), due, weight, tail, times, least, dict(successors), counts
    )
