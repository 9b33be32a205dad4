"""The objective of a floor, compiled from the table of metrics."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import cast

import numpy as np

from shopbench.model import Objective, Weights
from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.compiler import inline
from shopbench.toolkit.compiled.floor import NONE, Floor
from shopbench.toolkit.metrics import METRICS

_Cost = Callable[[Floor, Integers, int, int, int], int]


@inline
def _nothing(_first: int, _second: int, _third: int) -> int:
    return 0


@inline
def _no_use(_end: int, _load: int, _setups: int, _working: int, _idle: int) -> int:
    return 0


@inline
def _no_cost(
    _floor: Floor, _weights: Integers, _first_job: int, _end_job: int, _machines: int
) -> int:
    return 0


def _with_metric(others: _Cost, numbered: tuple[int, Objective]) -> _Cost:
    """Adds one metric to a cost of some jobs and the first few machines.

    numba cannot loop over functions, so the table is unrolled as a chain of them.
    """
    place, (combine, by_job, by_machine) = numbered[0], METRICS[numbered[1]]
    of_job = inline(by_job) if by_job else _nothing
    of_machine = inline(by_machine) if by_machine else _no_use

    @inline
    def with_it(
        floor: Floor, weights: Integers, first_job: int, end_job: int, machines: int
    ) -> int:
        value = 0
        if weights[place]:
            for number in range(first_job, end_job):
                job = floor.jobs[number]
                value = combine(value, of_job(floor.parts[number].free, job.due, job.weight))
            for number in range(machines):
                used, power = floor.resources[number], floor.traits[number]
                end = 0 if used.last == NONE else used.free
                term = of_machine(end, used.load, used.setups, power.working, power.idle)
                value = combine(value, term)
        return int(weights[place] * value + others(floor, weights, first_job, end_job, machines))

    return with_it


_cost_of = reduce(_with_metric, enumerate(Objective), cast(_Cost, _no_cost))


@inline
def cost(floor: Floor) -> int:
    """The instance's objective, once every job is complete."""
    return cost_under(floor, floor.weights)


@inline
def cost_under(floor: Floor, weights: Integers) -> int:
    """The same with other weights, in the order of ``Objective``."""
    return _cost_of(floor, weights, floor.machines * 0, len(floor.jobs), floor.machines)


def weights_of(metrics: Iterable[Objective | Weights]) -> Integers:
    """A row for each, as ``cost_under`` takes it."""
    rows = [[each.weights.get(metric, 0) for metric in Objective] for each in metrics]
    return np.array(rows, np.int64).reshape(-1, len(Objective))


@inline
def job_cost(floor: Floor, job: int) -> int:
    """The objective if it counted this job alone, and no machine."""
    return _cost_of(floor, floor.weights, job, job + 1, floor.machines * 0)


@inline
def overrun(floor: Floor) -> int:
    """The time by which jobs miss their deadlines, or the horizon. A schedule needs 0."""
    late = 0
    for job in range(len(floor.jobs)):
        late += max(0, floor.parts[job].free - floor.jobs[job].deadline)
    return late
