"""How far a job has come along a plan. A step makes a new value, so builders can share them."""

from collections.abc import Mapping
from typing import NamedTuple

from shopbench.model import Job, Operation, Plan
from shopbench.toolkit.timing import Timing


class Step:
    """An operation in its plan, with the modes that the calendars leave it."""

    __slots__ = ("modes", "operation", "predecessors", "successors", "work")

    def __init__(self, operation: Operation, timing: Timing) -> None:
        self.operation = operation
        self.modes = timing.modes(operation)
        self.work = min((time for _, _, time in self.modes), default=0)
        self.predecessors = 0
        self.successors: list[int] = []  # by position, so that a long plan is not a deep structure


class Frontier(NamedTuple):
    """What is left of one plan."""

    plan: Plan
    steps: list[Step]
    ready: list[Step]  # those whose predecessors are all done
    waiting: Mapping[int, int]  # predecessors left, for the steps that have some but not all done
    work: int
    operations: int

    def after(self, step: Step) -> "Frontier":
        """What is left once one of the ready steps is done."""
        ready, waiting = self.ready.copy(), dict(self.waiting)
        ready.remove(step)
        for position in step.successors:
            later = self.steps[position]
            if left := waiting.pop(position, later.predecessors) - 1:
                waiting[position] = left
            else:
                ready.append(later)
        work = self.work - step.work
        return Frontier(self.plan, self.steps, ready, waiting, work, self.operations - 1)


def frontiers(job: Job, timing: Timing) -> list[Frontier]:
    """The job's plans, not yet begun. A plan with an operation that never fits is left out."""
    every = (_frontier(plan, timing) for plan in job.plans)
    return [each for each in every if all(step.modes for step in each.steps)]


def _frontier(plan: Plan, timing: Timing) -> Frontier:
    steps = [Step(operation, timing) for operation in plan.operations]
    position = {operation.id: index for index, operation in enumerate(plan.operations)}
    for earlier, later in plan.arcs():
        steps[position[earlier]].successors.append(position[later])
        steps[position[later]].predecessors += 1
    ready = [step for step in steps if not step.predecessors]
    return Frontier(plan, steps, ready, {}, sum(step.work for step in steps), len(steps))
