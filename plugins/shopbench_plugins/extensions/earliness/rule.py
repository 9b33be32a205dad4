"""The data and the metric."""

from collections.abc import Mapping
from random import Random
from typing import Any

from attrs import frozen

from shopbench import InputError, Instance, Solution
from shopbench.formats import structure
from shopbench.model import MAX_TIME, MAX_WEIGHT
from shopbench.support import suggest

_PLACE = "$.extensions.earliness"


@frozen
class Target:
    """What each unit of time costs by which an operation, or else its job, ends off ``due``."""

    job: str
    due: int
    early: int = 0
    late: int = 0
    operation: str | None = None

    def cost(self, end: int) -> int:
        return self.early * max(0, self.due - end) + self.late * max(0, end - self.due)


@frozen
class _Data:
    version: int
    targets: tuple[Target, ...]


def targets_of(data: Mapping[str, Any]) -> tuple[Target, ...]:
    return structure(dict(data), _Data, _PLACE).targets


def validate(instance: Instance, data: Mapping[str, Any]) -> None:
    jobs = {job.id: job for job in instance.jobs}
    for index, target in enumerate(targets_of(data)):
        place = f"{_PLACE}.targets[{index}]"
        if target.job not in jobs:
            cause = f"unknown job {target.job!r}; {suggest(target.job, jobs)}"
            raise InputError(cause, f"{place}.job")
        operations = [each.id for plan in jobs[target.job].plans for each in plan.operations]
        if target.operation is not None and target.operation not in operations:
            cause = (
                f"unknown operation {target.operation!r}; {suggest(target.operation, operations)}"
            )
            raise InputError(cause, f"{place}.operation")
        for key, weight in (("early", target.early), ("late", target.late)):
            if not 0 <= weight <= MAX_WEIGHT:
                cause = f"expected a weight from 0 to {MAX_WEIGHT:,}, not {weight}"
                raise InputError(cause, f"{place}.{key}")
        if abs(target.due) > MAX_TIME:
            raise InputError(f"the number is above the limit of {MAX_TIME:,}", f"{place}.due")


def horizon(instance: Instance, data: Mapping[str, Any]) -> int:
    """After the last due date, waiting on purpose no longer pays."""
    from shopbench.toolkit import Timing

    return Timing(instance).horizon() + max([0, *(each.due for each in targets_of(data))])


def earliness_tardiness(instance: Instance, solution: Solution, data: Mapping[str, Any]) -> int:
    """A target whose operation is not in the plan that its job follows costs nothing."""
    ends: dict[tuple[str, str | None], int] = {}
    for row in solution.operations:
        ends[row.job, row.operation] = row.end
        ends[row.job, None] = max(row.end, ends.get((row.job, None), 0))
    targets = (each for each in targets_of(data) if (each.job, each.operation) in ends)
    return sum(each.cost(ends[each.job, each.operation]) for each in targets)


def example(instance: Instance, random: Random) -> dict[str, Any]:
    """Some operations and some jobs have a target, or two."""
    subjects: list[dict[str, Any]] = [{"job": job.id} for job in instance.jobs]
    for job in instance.jobs:
        names = dict.fromkeys(each.id for plan in job.plans for each in plan.operations)
        subjects += [{"job": job.id, "operation": name} for name in names]
    targets = [
        subject
        | {
            "due": random.randint(-2, 25),
            "early": random.randint(0, 3),
            "late": random.randint(0, 3),
        }
        for subject in random.choices(subjects, k=len(subjects) * 2 // 3)
    ]
    return {"version": 1, "targets": targets}
