"""Children are bred and decoded in a kernel, and the survivors chosen in numpy."""

from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from shopbench import Instance, Run
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    Fitter,
    Floor,
    inline,
    kernel,
    new_fitter,
    overrun,
    signed,
)
from shopbench_plugins.engine.fronts.ledger import Ledger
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
from shopbench_plugins.engine.kernels.archive import Archive, offer
from shopbench_plugins.engine.kernels.ordering import Readiness, new_readiness
from shopbench_plugins.engine.kernels.random import RandomState, below, random_state, uniform
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    copy,
    empty_schedule,
    integers,
)
from shopbench_plugins.engine.opening import submit_fallback
from shopbench_plugins.engine.problem import Problem

_SLICE = 100_000  # operations decoded between looks at the clock


class Pool(NamedTuple):
    """A row for each parent, the best first, and then for as many children."""

    plans: Integers
    modes: Integers
    sequences: Integers
    values: Integers
    overruns: Integers  # past the deadlines


class Room(NamedTuple):
    scratch: Scratch
    readiness: Readiness
    fitter: Fitter
    schedule: Schedule
    archive: Archive
    random: RandomState
    crossover: float
    mutation: float


def search(instance: Instance, run: Run) -> None:
    ledger = Ledger(problem := Problem(instance), run)
    submit_fallback(problem, run)
    floor, size, count = problem.floor, run.params["population"], len(problem.floor.operations)
    widths = len(floor.jobs), count, count, len(ledger.metrics)
    plans, modes, sequences, values = (integers(2 * size, width) for width in widths)
    pool = Pool(plans, modes, sequences, values, integers(2 * size))
    room = Room(
        new_scratch(floor),
        new_readiness(floor),
        new_fitter(floor),
        empty_schedule(floor),
        ledger.new_archive(),
        random_state(run.seed),
        crossover=float(run.params["crossover"]),
        mutation=float(run.params["mutation"]),
    )
    born, budget = 0, run.params["iterations"] or NEVER
    while not born or (born < budget and not ledger.is_time_up()):
        first = born if born < size else size + born % size
        births = min(size - born % size, 1 + _SLICE // count, budget - born)
        _breed(floor, pool, room, first, first + births)
        ledger.take(room.archive)
        if (born := born + births) % size == 0:
            order = _best_first(pool.values[: first + births], pool.overruns[: first + births])
            for table in pool:
                table[:size] = table[order[:size]]
    ledger.deliver()


def _best_first(values: Integers, overruns: Integers) -> NDArray[np.intp]:
    """By the deadlines missed, by rank, and then by crowding distance."""
    points = np.column_stack([values, values[:, 0]]).astype(float)[:, : max(2, values.shape[1])]
    points[overruns > 0] = NEVER
    ranks, crowding = moocore.pareto_rank(points), np.zeros(len(points))
    for column in points.T:
        order = np.lexsort((column, ranks))
        along, is_edge = column[order], np.diff(ranks[order], prepend=-1, append=-1) != 0
        spans = np.maximum(1, along[is_edge[1:]] - along[is_edge[:-1]])[np.cumsum(is_edge[:-1]) - 1]
        gaps = (np.roll(along, -1) - np.roll(along, 1)) / spans
        crowding[order] += np.where(is_edge[:-1] | is_edge[1:], np.inf, gaps)
    return np.lexsort((-crowding, ranks, overruns))


@inline
def _member(pool: Pool, row: int) -> Chromosome:
    return Chromosome(pool.plans[row], pool.modes[row], pool.sequences[row])


@inline
def _parent(pool: Pool, random: RandomState) -> Chromosome:
    size = len(pool.values) // 2
    return _member(pool, min(below(random, size), below(random, size)))


@kernel
def _breed(floor: Floor, pool: Pool, room: Room, first: int, end: int) -> None:
    """Rows among the parents are drawn afresh."""
    random, schedule = room.random, room.schedule
    for row in range(first, end):
        child = _member(pool, row)
        if 2 * row < len(pool.values):
            draw_routes(floor, child, room.scratch, random)
            draw_sequence(floor, child, room.scratch, random)
        else:
            copy_genes(_parent(pool, random), child)
            changed = uniform(random) < room.crossover
            if changed:
                cross(floor.operations, child, _parent(pool, random), room.scratch.by_job, random)
            while not changed or uniform(random) < room.mutation:
                mutate(floor, child, random)
                changed = True
        pool.overruns[row] = NEVER
        if (
            decode(floor, child, room.readiness, room.fitter, Slopes(0.0, 0.0, 0.0), schedule)
            < np.inf
        ):
            offer(floor, room.archive, schedule)
            copy(room.archive.trial, pool.values[row], signed(0), len(room.archive.trial))
            pool.overruns[row] = overrun(floor)
            sort_by_start(floor, child, schedule, room.scratch.order)
