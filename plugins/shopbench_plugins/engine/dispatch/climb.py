"""A search over the dispatcher's priorities: nudge a few, run the shop again, keep what gains.

Since dispatching fills every gap that a change leaves, this copes with shifts and with thousands of
operations far better than moving operations does.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit.compiled import (
    NONE,
    Floor,
    Records,
    inline,
    kernel,
    record_type,
    records,
    signed,
)
from shopbench_plugins.engine.dispatch.simulation import simulate
from shopbench_plugins.engine.dispatch.state import Simulation
from shopbench_plugins.engine.kernels.random import below, uniform
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    blamed_job,
    keep_if_better,
    share_blame,
)
from shopbench_plugins.engine.problem import Problem

_STATE = record_type("", reals="penalised_cost temperature")
_LEAST, _MOST = 0.1, 3.0  # change of a priority, which is a logarithm
_LEAD, _WHOLE_JOB, _BLAMED, _ANOTHER = 0.3, 0.7, 0.2, 0.3  # chances


class Climb(NamedTuple):
    state: Records  # one record
    kept: Records  # the tasks, as they were when the last change was kept
    typical_time: float
    blame: NDArray[np.float64]
    slopes: Slopes


def new_climb(problem: Problem, simulation: Simulation) -> Climb:
    blame = np.zeros(len(simulation.travellers))
    return Climb(
        records(_STATE, 1), simulation.tasks.copy(), problem.typical_time, blame, problem.slopes
    )


@kernel
def climb(
    floor: Floor, simulation: Simulation, at: Climb, tried: Schedule, best: Schedule, passes: int
) -> None:
    """Make so many passes. While the penalised cost is infinite, no priority changes."""
    state = at.state[0]
    for _ in range(passes):
        while state.penalised_cost < math.inf:
            _nudge(floor, simulation, at)
            if uniform(simulation.random) >= _ANOTHER:
                break
        penalised_cost = simulate(floor, simulation, at.slopes, tried)
        keep_if_better(tried, best)
        if penalised_cost <= state.penalised_cost - state.temperature * math.log(
            1 - uniform(simulation.random)
        ):
            state.penalised_cost = penalised_cost
            share_blame(floor, at.slopes, at.blame)
            _copy_genes(simulation.tasks, at.kept)
        else:
            _copy_genes(at.kept, simulation.tasks)


@inline
def _copy_genes(source: Records, target: Records) -> None:
    for number in range(len(source)):
        target[number].key, target[number].lead = source[number].key, source[number].lead


@inline
def _nudge(floor: Floor, simulation: Simulation, at: Climb) -> None:
    random = simulation.random
    change = _LEAST * (_MOST / _LEAST) ** uniform(random) * (2 * below(random, 2) - 1)
    operation = below(random, len(simulation.tasks))
    if uniform(random) < _LEAD:
        simulation.tasks[operation].lead = max(0, int(change * at.typical_time))
        return
    if uniform(random) >= _WHOLE_JOB:
        simulation.tasks[operation].key += change
        return
    job = signed(floor.operations[operation].job)
    if uniform(random) < _BLAMED:
        job, change = blamed_job(at.blame, random), -abs(change)
    operation = simulation.travellers[job].first
    while operation != NONE:
        simulation.tasks[operation].key += change
        operation = simulation.tasks[operation].next
