"""Reads plans, machines and order from a program's solution, and computes whole times from them."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from attrs import frozen

from shopbench import Instance, Job, Operation, ScheduledOperation, Solution
from shopbench.toolkit import Bookings, cost_of_completions
from shopbench_plugins.engine.milp.index import IndexedOperation
from shopbench_plugins.engine.milp.program import Linear, Values


@frozen(eq=False)
class Placement:
    """Where a model keeps its decisions about one task.

    Attributes:
        chosen: 1 if the task's plan is.
        uses: By machine, 1 if the task is on it.
        starts: By machine, the task's start if it is on it.
        tie: From 0 to 1/2. It orders tasks of length 0 that start together.
    """

    task: IndexedOperation
    chosen: Linear
    uses: Mapping[str, Linear]
    starts: Mapping[str, Linear]
    tie: Linear = 0


class _Step(NamedTuple):
    priority: float
    job: Job
    plan: str
    operation: Operation
    machine: str


def decode(
    instance: Instance, placements: Iterable[Placement], values: Values
) -> tuple[int, Solution]:
    """A feasible schedule and its objective, however imprecise the values or coarse their unit.

    An assembly may be listed before its part when both have length 0, which can save a setup. So
    the order is first taken as it is, and only if it cannot be timed are parts moved ahead.
    """
    steps, predecessors = _read(instance, placements, values)
    rows = _timed(instance, _ordered(steps, predecessors))
    if rows is None:
        numbers = defaultdict(list)
        for number, step in enumerate(steps):
            numbers[step.job.id].append(number)
        for number, step in enumerate(steps):
            predecessors[number] += [each for part in step.job.after for each in numbers[part]]
        rows = _timed(instance, _ordered(steps, predecessors))
    assert rows is not None
    objective = cost_of_completions(instance, {row.job: row.end for row in rows})
    return objective, Solution(instance=instance.name, operations=rows)


def _read(
    instance: Instance, placements: Iterable[Placement], values: Values
) -> tuple[list[_Step], dict[int, list[int]]]:
    """The chosen operations, and for each one's number those that its plan puts before it."""
    chosen = {
        (each.task.job.id, each.task.plan.id, each.task.operation.id): each
        for each in placements
        if values(each.chosen) > 0.5
    }
    steps: list[_Step] = []
    predecessors: dict[int, list[int]] = {}
    for job in instance.jobs:
        plan = next(p for p in job.plans if (job.id, p.id, p.operations[0].id) in chosen)
        number = {operation.id: n for n, operation in enumerate(plan.operations, len(steps))}
        for operation in plan.operations:
            placement = chosen[job.id, plan.id, operation.id]
            _, machine = max((values(used), machine) for machine, used in placement.uses.items())
            # Start plus end grows by 1 or more from a task to the next, unless both have length 0.
            priority = 2 * values(placement.starts[machine]) + placement.task.durations[machine]
            steps.append(_Step(priority + values(placement.tie), job, plan.id, operation, machine))
            predecessors[number[operation.id]] = []
        for first, second in plan.arcs():
            predecessors[number[second]].append(number[first])
    return steps, predecessors


def _ordered(steps: Sequence[_Step], predecessors: Mapping[int, Iterable[int]]) -> list[_Step]:
    """By priority, but never before a predecessor."""
    sorter = TopologicalSorter(predecessors)
    sorter.prepare()
    ready: list[tuple[float, int]] = []
    order = []
    while sorter.is_active():
        for number in sorter.get_ready():
            heapq.heappush(ready, (steps[number].priority, number))
        _, number = heapq.heappop(ready)
        sorter.done(number)
        order.append(steps[number])
    return order


def _timed(instance: Instance, order: Sequence[_Step]) -> list[ScheduledOperation] | None:
    """The earliest times for this order, or None if a part is held up by its own assembly."""
    completion: dict[str, int] = defaultdict(int)
    for _ in range(len(instance.jobs) + 1):
        rows = _sweep(instance, order, completion)
        if all(
            completion[part] <= row.start
            for step, row in zip(order, rows, strict=True)
            for part in step.job.after
        ):
            return rows
    return None


def _sweep(
    instance: Instance, order: Iterable[_Step], completion: dict[str, int]
) -> list[ScheduledOperation]:
    """Append each step as early as the completions known so far allow, and raise those."""
    bookings = Bookings(instance)
    latest: dict[str, ScheduledOperation] = {}
    rows = []
    for _, job, plan, operation, machine in order:
        arrival = bookings.timing.arrival(job, latest.get(job.id), machine, completion)
        start, end = bookings.earliest(job, operation, machine, None, arrival) or (0, 0)
        bookings.book(job, operation, machine, None, end)
        latest[job.id] = ScheduledOperation(
            job=job.id, plan=plan, operation=operation.id, machine=machine, start=start, end=end
        )
        rows.append(latest[job.id])
        completion[job.id] = max(completion[job.id], end)
    return rows
