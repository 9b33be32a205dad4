"""Rounds of cooling, each longer than the last."""

from collections.abc import Iterator

import numpy as np

from shopbench import Arrays, Instance, Run, Solution, from_solution, to_arrays
from shopbench_plugins.kernels.decoder import MAKESPAN
from shopbench_plugins.kernels.listing import list_schedule
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.workload import shortest_modes
from shopbench_plugins.sa import COLD, HOT, ITERATIONS
from shopbench_plugins.sa.chain import COOLING, TEMPERATURE, new_chain, restart, walk
from shopbench_plugins.sa.start import greedy_modes

_FIRST_ROUND = 10_000
_FULL_HEAT = 5  # times operations squared: the moves needed to recover from the full heat
_LONGEST_ROUND = 400  # in the same unit; beyond it, more rounds pay better than longer ones


def anneal(instance: Instance, run: Run, start: Solution | None = None) -> None:
    """Search until the run ends, from a feasible ``start`` or else from a greedy schedule.

    Parameters that the run lacks take their defaults.
    """
    hot, cold, budget = (run.params.get(p.name, p.default) for p in (HOT, COLD, ITERATIONS))
    arrays = to_arrays(instance, compact=True)
    chain = new_chain(arrays, run.seed)
    modes = greedy_modes(arrays) if start is None else from_solution(instance, arrays, start)[0]
    best = list_schedule(arrays, modes)
    unit, pairs = _typical_cost(arrays), int(best.size[0]) ** 2

    with Pacer(instance, arrays, run, best) as pacer:
        for moves in _round_lengths(_LONGEST_ROUND * pairs, int(budget)):
            if pacer.over():
                break
            mildness = min(1.0, moves / (_FULL_HEAT * pairs))
            restart(arrays, chain, best)
            chain.heat[TEMPERATURE] = unit * float(hot) * mildness
            chain.heat[COOLING] = (float(cold) / float(hot)) ** (1 / moves)
            for count in pacer.slices(moves):
                walk(arrays, chain, best, count)


def _typical_cost(arrays: Arrays) -> float:
    """About what it costs to keep one job waiting for one operation."""
    time = arrays.mode_duration[shortest_modes(arrays)].mean()
    cap = 10 * time  # a longer setup or transport is rather a ban than a typical cost
    if arrays.setup.size:  # otherwise nearly all are 0
        time += np.mean([np.minimum(table, cap).mean() for table in arrays.setup])
    time += np.minimum(arrays.transport, cap).mean()
    weight = 1 if arrays.objective == MAKESPAN else arrays.job_weight.mean()
    return float(max(time, 1) * weight)


def _round_lengths(longest: int, budget: int) -> Iterator[int]:
    """Lengths that double up to ``longest``, and add up to ``budget`` unless that is 0."""
    length, done = _FIRST_ROUND, 0
    while budget == 0 or done < budget:
        yield min(length, budget - done) if budget else length
        done += length
        length = max(length, min(2 * length, longest))
