"""The steady-state loop: one chromosome is bred and decoded at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench import Instance, Run
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import Fitter, Floor, inline, kernel, new_fitter
from shopbench_plugins.engine.genetics.chromosome import (
    Chromosome,
    Scratch,
    copy_genes,
    cross,
    draw_routes,
    draw_sequence,
    mutate,
    new_scratch,
)
from shopbench_plugins.engine.genetics.decoding import decode, sort_by_start
from shopbench_plugins.engine.kernels.ordering import Readiness, new_readiness
from shopbench_plugins.engine.kernels.random import RandomState, below, random_state, uniform
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    empty_schedule,
    integers,
    keep_if_better,
)
from shopbench_plugins.engine.opening import submit_fallback
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem

_AGE, _RECORD, _RECORD_AGE = range(3)


class Population(NamedTuple):
    """The genes have a row for each member, and a last one for the child."""

    plans: Integers
    modes: Integers
    sequences: Integers
    costs: NDArray[np.float64]
    history: Integers  # by _AGE (chromosomes since the last restart), _RECORD and _RECORD_AGE


class Settings(NamedTuple):
    crossover: float
    mutation: float
    patience: float


def search(instance: Instance, run: Run) -> None:
    submit_fallback(problem := Problem(instance), run)
    floor = problem.floor
    rows, count = run.params["population"] + 1, len(floor.operations)
    population = Population(
        plans=integers(rows, len(instance.jobs)),
        modes=integers(rows, count),
        sequences=integers(rows, count),
        costs=np.zeros(rows - 1),
        history=integers(3),
    )
    settings = Settings(*(float(run.params[name]) for name in Settings._fields))
    room = new_scratch(floor), new_readiness(floor), new_fitter(floor), empty_schedule(floor)
    random = random_state(run.seed)
    with Pacer(problem, run) as pacer:
        for births in pacer.slices(run.params["iterations"]):
            _evolve(floor, population, settings, problem.slopes, *room, pacer.best, random, births)


@kernel
def _evolve(
    floor: Floor,
    population: Population,
    settings: Settings,
    slopes: Slopes,
    scratch: Scratch,
    readiness: Readiness,
    fitter: Fitter,
    schedule: Schedule,
    best: Schedule,
    random: RandomState,
    births: int,
) -> None:
    size = len(population.costs)
    child = _member(population, size)
    for _ in range(births):
        age = population.history[_AGE]
        if age < size:
            draw_routes(floor, child, scratch, random)
            draw_sequence(floor, child, scratch, random)
        else:
            _breed(floor, population, settings, scratch, random)
        cost = decode(floor, child, readiness, fitter, slopes, schedule)
        keep_if_better(schedule, best)

        rival = age if age < size else _rival(population.costs, cost, random)
        if age < size or cost <= population.costs[rival]:
            population.costs[rival] = cost
            if cost < np.inf:
                sort_by_start(floor, child, schedule, scratch.order)
            copy_genes(child, _member(population, rival))
        _grow_older(population.history, schedule.objective[0], settings.patience * size)


@inline
def _member(population: Population, row: int) -> Chromosome:
    return Chromosome(population.plans[row], population.modes[row], population.sequences[row])


@inline
def _breed(
    floor: Floor,
    population: Population,
    settings: Settings,
    scratch: Scratch,
    random: RandomState,
) -> None:
    """Make the child from one parent or two. With one, it mutates at least once."""
    child = _member(population, len(population.costs))
    copy_genes(_member(population, _tournament(population.costs, random)), child)
    changed = uniform(random) < settings.crossover
    if changed:
        donor = _member(population, _tournament(population.costs, random))
        cross(floor.operations, child, donor, scratch.by_job, random)
    while not changed or uniform(random) < settings.mutation:
        mutate(floor, child, random)
        changed = True


@inline
def _tournament(costs: NDArray[np.float64], random: RandomState) -> int:
    one, other = below(random, len(costs)), below(random, len(costs))
    return one if costs[one] <= costs[other] else other


@inline
def _rival(costs: NDArray[np.float64], cost: float, random: RandomState) -> int:
    """The member that a child may replace: one of the same cost, lest copies take over, or any."""
    for row in range(len(costs)):
        if costs[row] == cost:
            return row
    return below(random, len(costs))


@inline
def _grow_older(history: Integers, value: int, patience: float) -> None:
    """Count a birth, and begin again if the population's record has stood for too long."""
    if history[_AGE] == 0 or value < history[_RECORD]:
        history[_RECORD], history[_RECORD_AGE] = value, history[_AGE]
    history[_AGE] += 1
    if history[_AGE] - history[_RECORD_AGE] > patience:
        history[_AGE] = 0
