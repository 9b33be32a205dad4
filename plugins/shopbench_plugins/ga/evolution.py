"""The steady-state loop: one chromosome is bred and decoded at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays, Instance, Run, to_arrays
from shopbench.toolkit import Integers
from shopbench_plugins.ga.chromosome import (
    Chromosome,
    Scratch,
    copy_genes,
    cross,
    draw_routes,
    draw_sequence,
    mutate,
    new_scratch,
)
from shopbench_plugins.kernels.compiler import inline, kernel, step
from shopbench_plugins.kernels.decoder import guided_objective
from shopbench_plugins.kernels.gaps import Timelines, fill_gaps, new_timelines
from shopbench_plugins.kernels.ordering import Readiness, follow_wishes, new_readiness
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.random import RandomState, below, random_state, uniform
from shopbench_plugins.kernels.schedule import (
    Schedule,
    empty_schedule,
    integers,
    keep_if_better,
)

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
    arrays = to_arrays(instance, compact=True)
    rows, count = run.params["population"] + 1, len(arrays.operation_job)
    population = Population(
        plans=integers(rows, len(instance.jobs)),
        modes=integers(rows, count),
        sequences=integers(rows, count),
        costs=np.zeros(rows - 1),
        history=integers(3),
    )
    settings = Settings(*(float(run.params[name]) for name in Settings._fields))
    room = new_scratch(arrays), new_readiness(arrays), new_timelines(arrays), empty_schedule(arrays)
    best, random = empty_schedule(arrays), random_state(run.seed)
    with Pacer(instance, arrays, run, best) as pacer:
        for births in pacer.slices(run.params["iterations"]):
            _evolve(arrays, population, settings, *room, best, random, births)


@kernel
def _evolve(
    arrays: Arrays,
    population: Population,
    settings: Settings,
    scratch: Scratch,
    readiness: Readiness,
    lines: Timelines,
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
            draw_routes(arrays, child, scratch, random)
            draw_sequence(arrays, child, scratch, random)
        else:
            _breed(arrays, population, settings, scratch, random)
        _decode(arrays, child, readiness, lines, schedule)
        keep_if_better(schedule, best)

        cost = guided_objective(arrays, lines.floor)
        rival = age if age < size else _rival(population.costs, cost, random)
        if age < size or cost <= population.costs[rival]:
            population.costs[rival] = cost
            _sort_by_start(arrays, child, schedule, scratch.order)
            copy_genes(child, _member(population, rival))
        _grow_older(population.history, schedule.objective[0], settings.patience * size)


@inline
def _member(population: Population, row: int) -> Chromosome:
    return Chromosome(population.plans[row], population.modes[row], population.sequences[row])


@inline
def _breed(
    arrays: Arrays,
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
        cross(arrays.operation_job, child, donor, scratch.by_job, random)
    while not changed or uniform(random) < settings.mutation:
        mutate(arrays, child, random)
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


@step
def _decode(
    arrays: Arrays, child: Chromosome, readiness: Readiness, lines: Timelines, schedule: Schedule
) -> None:
    for job in range(len(child.plans)):
        readiness.plans[job] = child.plans[job]
    follow_wishes(arrays, readiness, child.sequence)
    fill_gaps(arrays, lines, readiness.ready[: readiness.size[0]], child.modes, schedule)


@step
def _sort_by_start(arrays: Arrays, child: Chromosome, schedule: Schedule, order: Integers) -> None:
    """Write the order of the starts into the sequence, so that parents' places can be compared.

    It is a Shell sort of the schedule's positions. Dormant operations stay where they are.
    """
    size, starts = schedule.size[0], schedule.starts
    for position in range(size):
        order[position] = position
    stride = size
    while stride > 1:
        stride = (stride + 1) // 3
        for position in range(stride, size):
            moved, slot = order[position], position - stride
            while slot >= 0 and (starts[order[slot]], order[slot]) > (starts[moved], moved):
                order[slot + stride] = order[slot]
                slot -= stride
            order[slot + stride] = moved

    taken = 0
    for index, operation in enumerate(child.sequence):
        if child.plans[arrays.operation_job[operation]] == arrays.operation_plan[operation]:
            child.sequence[index] = arrays.mode_operation[schedule.modes[order[taken]]]
            taken += 1
