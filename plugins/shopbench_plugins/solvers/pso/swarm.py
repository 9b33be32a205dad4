"""One swarm (section 3). It shows a particle, is told its objective, and shows the next.

Positions count from 0, where the paper's count from 1 for plans and machines.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, inline, step
from shopbench_plugins.engine.kernels.random import RandomState, uniform
from shopbench_plugins.engine.kernels.schedule import integers

Reals = NDArray[np.float64]

_PARTICLE, _STEP, _STALLED, _DIMENSIONS = range(4)
_JUST_UNDER = 1 - 2.0**-52


class Settings(NamedTuple):
    steps: float
    patience: float
    cognitive: float
    social: float
    first_inertia: float
    last_inertia: float


class Particle(NamedTuple):
    position: Reals
    velocity: Reals
    best: Reals


class Swarm(NamedTuple):
    """The row after the last particle's holds the best of the whole swarm."""

    settings: Settings
    ranges: Reals  # by dimension: a position lies from 0 up to this
    vectors: Reals  # [particle, field of Particle, dimension]
    objectives: Integers  # by particle, at its best position
    counters: Integers  # by _PARTICLE, _STEP, _STALLED and _DIMENSIONS


def new_swarm(params: Mapping[str, Any], steps: int, most_dimensions: int) -> Swarm:
    rows = params["particles"] + 1
    return Swarm(
        settings=Settings(float(steps), *(float(params[name]) for name in Settings._fields[1:])),
        ranges=np.zeros(most_dimensions),
        vectors=np.zeros((rows, 3, most_dimensions)),
        objectives=integers(rows),
        counters=integers(4),
    )


@inline
def _particle(swarm: Swarm, row: int) -> Particle:
    return Particle(swarm.vectors[row, 0], swarm.vectors[row, 1], swarm.vectors[row, 2])


@inline
def shown(swarm: Swarm) -> Particle:
    """The particle whose objective is wanted."""
    return _particle(swarm, swarm.counters[_PARTICLE])


@inline
def best_objective(swarm: Swarm) -> int:
    value: int = swarm.objectives[-1]
    return value


@inline
def inertia(settings: Settings, iteration: int) -> float:
    """It falls in a straight line over the most iterations allowed (section 5)."""
    fall = settings.first_inertia - settings.last_inertia
    return settings.first_inertia - fall * iteration / settings.steps


@step
def scatter(swarm: Swarm, dimensions: int, random: RandomState) -> None:
    """Begin afresh, at random within the first ``dimensions`` of the ranges."""
    swarm.counters[_PARTICLE] = swarm.counters[_STEP] = swarm.counters[_STALLED] = 0
    swarm.counters[_DIMENSIONS] = dimensions
    for row in range(len(swarm.objectives)):
        swarm.objectives[row] = NEVER
        particle = _particle(swarm, row)
        for axis in range(dimensions):
            span = swarm.ranges[axis]
            particle.position[axis] = span * uniform(random) * _JUST_UNDER
            particle.velocity[axis] = span * (2 * uniform(random) - 1)


@step
def tell(swarm: Swarm, objective: int, random: RandomState) -> bool:
    """Take the shown particle's objective and go on. Returns whether the swarm has finished.

    It finishes after the most iterations allowed, or too many in a row in vain (section 4.3).
    """
    counters, settings = swarm.counters, swarm.settings
    if objective < swarm.objectives[counters[_PARTICLE]]:
        _remember(swarm, counters[_PARTICLE], shown(swarm).position, objective)
    counters[_PARTICLE] += 1
    if counters[_PARTICLE] == len(swarm.objectives) - 1:
        counters[_STALLED] = 0 if _elect_leader(swarm) else counters[_STALLED] + 1
        stalled = counters[_STALLED] >= max(1.0, settings.patience * settings.steps)
        if stalled or counters[_STEP] >= settings.steps:
            return True
        counters[_PARTICLE] = 0
        counters[_STEP] += 1
    if counters[_STEP] > 0:
        _fly(swarm, random)
    return False


@inline
def _remember(swarm: Swarm, row: int, place: Reals, objective: int) -> None:
    swarm.objectives[row] = objective
    best = _particle(swarm, row).best
    for axis in range(swarm.counters[_DIMENSIONS]):
        best[axis] = place[axis]


@inline
def _elect_leader(swarm: Swarm) -> bool:
    """Renew the swarm's best after a whole iteration, as in Figure 2. Says if it improved."""
    leader, before = len(swarm.objectives) - 1, best_objective(swarm)
    for row in range(leader):
        if swarm.objectives[row] < swarm.objectives[leader]:
            _remember(swarm, leader, _particle(swarm, row).best, swarm.objectives[row])
    return best_objective(swarm) < before


@inline
def _fly(swarm: Swarm, random: RandomState) -> None:
    """Equations (1) and (2), for the particle to be shown."""
    settings, own = swarm.settings, shown(swarm)
    leader = _particle(swarm, len(swarm.objectives) - 1).best
    weight = inertia(settings, swarm.counters[_STEP])
    for axis in range(swarm.counters[_DIMENSIONS]):
        here, span = own.position[axis], swarm.ranges[axis]
        velocity = (
            weight * own.velocity[axis]
            + uniform(random) * settings.cognitive * (own.best[axis] - here)
            + uniform(random) * settings.social * (leader[axis] - here)
        )
        own.velocity[axis] = min(max(velocity, -span), span)
        own.position[axis] = min(max(here + own.velocity[axis], 0.0), span * _JUST_UNDER)
