"""Cheap lower bounds that hold for every feature and objective. Nothing here is compiled."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from typing import NamedTuple

from shopbench import Instance, Objective, Operation
from shopbench.model import Resource
from shopbench.toolkit import cost_of_completions
from shopbench_plugins.engine.bounds.margins import Margins

_GROUP_EFFORT = 200_000  # machine groups tried × operations


class Load(NamedTuple):
    head: int
    time: int
    tail: int
    job: int
    plan: int


TasksByMachines = Mapping[frozenset[str], Sequence[Load]]


def lower_bound(instance: Instance) -> int:
    """No feasible schedule is below it. It ignores calendars, deadlines and storage limits."""
    margins, weights = Margins(instance), instance.objective.weights
    bound = cost_of_completions(instance, margins.completion)
    if Objective.MAKESPAN in weights:
        bound += weights[Objective.MAKESPAN] * (
            makespan_bound(instance, margins) - max(margins.completion.values())
        )
    if Objective.TOTAL_WEIGHTED_COMPLETION in weights:
        unhindered = sum(job.weight * margins.completion[job.id] for job in instance.jobs)
        gain = max(0, _parallel_machine_bound(instance, margins) - unhindered)
        bound += weights[Objective.TOTAL_WEIGHTED_COMPLETION] * gain
    if Objective.ENERGY in weights:
        bound += weights[Objective.ENERGY] * _working_energy(instance)
    work = sum(margins.work.values())
    bound += weights.get(Objective.TOTAL_MACHINE_LOAD, 0) * work
    return bound + weights.get(Objective.MAX_MACHINE_LOAD, 0) * -(-work // len(instance.machines))


def _working_energy(instance: Instance) -> int:
    power = {machine.id: machine.power.working for machine in instance.machines}

    def least(operation: Operation) -> int:
        return min(power[machine] * time for machine, _, time in operation.modes())

    return sum(min(sum(map(least, p.operations)) for p in job.plans) for job in instance.jobs)


def makespan_bound(instance: Instance, margins: Margins) -> int:
    bounds = [*margins.completion.values()]
    bounds += _load_bounds(
        instance, instance.machines, tasks_of(instance, margins, Operation.machines)
    )
    if instance.workers:
        bounds += _load_bounds(
            instance, instance.workers, tasks_of(instance, margins, _workers_needed)
        )
    return max([*bounds, *_pool_bounds(instance, margins)])


def _pool_bounds(instance: Instance, margins: Margins) -> Iterator[int]:
    """From the work that a pool must do, even at its largest."""
    for pool in instance.pools:
        capacity = sum(member.count for member in pool.members)
        loads = [
            Load(head, _work_in(pool.id, operation), tail, number, index)
            for number, job in enumerate(instance.jobs)
            for index, plan in enumerate(job.plans)
            for operation, head, tail in margins.of(job, plan)
            if pool.id in operation.pools()
        ]
        if capacity and (work := _certain_work(instance, loads)):
            margin = min(each.head for each in loads) + min(each.tail for each in loads)
            yield margin + -(-work // capacity)


def _work_in(pool: str, operation: Operation) -> int:
    time = operation.shortest()
    start_up = min(time, operation.start_up.time) if operation.start_up else 0
    return time * operation.uses.get(pool, 0) + start_up * operation.start_up_uses().get(pool, 0)


def _workers_needed(operation: Operation) -> Iterable[str]:
    """Those of whom one is needed: none, if some machine works alone."""
    return () if operation.durations else chain.from_iterable(operation.workers.values())


def tasks_of(
    instance: Instance, margins: Margins, choice_of: Callable[[Operation], Iterable[str]]
) -> TasksByMachines:
    """The operations of every plan, by the set of which each needs one."""
    tasks: dict[frozenset[str], list[Load]] = defaultdict(list)
    for number, job in enumerate(instance.jobs):
        for index, plan in enumerate(job.plans):
            for operation, head, tail in margins.of(job, plan):
                if choice := frozenset(choice_of(operation)):
                    tasks[choice].append(Load(head, operation.shortest(), tail, number, index))
    return tasks


def _load_bounds(
    instance: Instance, resources: Sequence[Resource], tasks: TasksByMachines
) -> Iterator[int]:
    """From the work that machines must do, or in the same way from that of workers."""
    if not tasks:
        return

    available = {each.id: each.available_from for each in resources}
    for machine, opens in available.items():
        bound_to_it = tasks.get(frozenset([machine]), [])
        certain = (task for task in bound_to_it if len(instance.jobs[task.job].plans) == 1)
        yield _preemptive_makespan(certain, opens)
    for group in promising_groups(tasks):
        inside = [task for machines, some in tasks.items() if machines <= group for task in some]
        yield _group_makespan(
            inside, _certain_work(instance, inside), map(available.__getitem__, group)
        )


def promising_groups(tasks: TasksByMachines) -> Iterable[frozenset[str]]:
    """The whole shop, its work centres, and the sets of machines with the most work each."""
    centres: list[frozenset[str]] = []
    for machines in tasks:
        if not any(machines <= centre for centre in centres):
            joined = machines.union(*(centre for centre in centres if centre & machines))
            centres = [*(centre for centre in centres if not centre & machines), joined]
    busiest = sorted(tasks, key=lambda m: -sum(task.time for task in tasks[m]) / len(m))
    groups = dict.fromkeys(chain([frozenset[str]().union(*centres)], centres, busiest))
    return list(groups)[: max(4, _GROUP_EFFORT // sum(map(len, tasks.values())))]


def _certain_work(instance: Instance, tasks: Iterable[Load]) -> int:
    """The time that these tasks take when each job follows the plan with the least of them."""
    by_job: dict[int, list[int]] = {}
    for task in tasks:
        if task.job not in by_job:
            by_job[task.job] = [0] * len(instance.jobs[task.job].plans)
        by_job[task.job][task.plan] += task.time
    return sum(map(min, by_job.values()))


def _group_makespan(tasks: Sequence[Load], work: int, available: Iterable[int]) -> int:
    """However many machines share the work, each waits for one head and is followed by one tail."""
    if not work:
        return 0
    opens = sorted(available)
    heads = heapq.nsmallest(len(opens), (task.head for task in tasks))
    tails = heapq.nsmallest(len(opens), (task.tail for task in tasks))
    idle = accumulate(
        max(o, head) + tail for o, head, tail in zip(opens, heads, tails, strict=False)
    )
    return min(-(-(work + lost) // used) for used, lost in enumerate(idle, start=1))


def _preemptive_makespan(tasks: Iterable[Load], opens: int) -> int:
    """Jackson's schedule for one machine: always work on the task with the longest tail."""
    later = (task._replace(head=max(task.head, opens)) for task in tasks)
    ends = preemptive_ends(later, lambda task, _left: -task.tail)
    return max((end + task.tail for end, task in ends), default=0)


def preemptive_ends(
    tasks: Iterable[Load], priority: Callable[[Load, int], int]
) -> Iterator[tuple[int, Load]]:
    """The ends, in order, on one machine that may interrupt a task when another arrives.

    It works on the task with the lowest ``priority``, which may depend on the time it has left.
    """
    coming, now = sorted(tasks, reverse=True), 0
    waiting: list[tuple[int, int, Load]] = []
    while coming or waiting:
        if not waiting:
            now = max(now, coming[-1].head)
        while coming and coming[-1].head <= now:
            task = coming.pop()
            heapq.heappush(waiting, (priority(task, task.time), task.time, task))
        _, left, task = heapq.heappop(waiting)
        spent = min(left, coming[-1].head - now) if coming else left
        now += spent
        if spent < left:
            heapq.heappush(waiting, (priority(task, left - spent), left - spent, task))
        else:
            yield now, task


def _parallel_machine_bound(instance: Instance, margins: Margins) -> int:
    """The bound of Eastman, Even and Isaacs (1964), as if any machine could do any job."""
    jobs = [(margins.work[job.id], job.weight) for job in instance.jobs if job.weight]
    jobs.sort(key=lambda job: Fraction(*job))
    ends = accumulate(work for work, _ in jobs)
    on_one_machine = sum(weight * end for (_, weight), end in zip(jobs, ends, strict=True))
    unhindered = sum(work * weight for work, weight in jobs)
    machines = len(instance.machines)
    shared = -(-(2 * on_one_machine + (machines - 1) * unhindered) // (2 * machines))
    return shared + min(margins.head.values()) * sum(weight for _, weight in jobs)
