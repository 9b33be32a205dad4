"""Rounds of cooling, each longer than the last."""

from collections.abc import Callable, Iterator
from functools import partial

from shopbench.toolkit.compiled import Floor, new_fitter
from shopbench_plugins.engine.annealing.chain import Chain, new_chain, restart, walk
from shopbench_plugins.engine.annealing.refitting import refit
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import Schedule, empty_schedule
from shopbench_plugins.engine.portfolio.pacing import Pacer

HOT, COLD = 0.2, 0.02  # in what a move for the worse usually loses

# The temperature follows the mean loss of a move. A loss counts for at most this many typical
# operations' costs there, or the moves that push work past a night would set the temperature.
_WORST_LOSS = 15
# A round without gain is followed by one this much hotter, in which work can change its day.
_FLARE = 7
_FIRST_ROUND, _GROWTH = 10_000, 3
# A round with fewer moves than this × operations² starts cooler, since it could not recover.
_FULL_HEAT = 5
_LONGEST_ROUND = 400  # × operations², in moves; beyond it, more rounds pay better than longer ones


def walker(floor: Floor, chain: Chain) -> Callable[[Schedule, int], None]:
    """Tries so many moves, with the kernel that suits the shop, and keeps the best schedule."""
    if floor.has_storage_limits:
        return partial(refit, floor, chain, new_fitter(floor), empty_schedule(floor))
    return partial(walk, floor, chain)


def anneal(pacer: Pacer, start: Callable[[], Schedule], stream: int = 0) -> Iterator[None]:
    """Search until the run ends, yielding every few milliseconds. Each round begins at ``start()``.

    It heeds the run's ``hot``, ``cold`` and ``iterations``, if it has them. Without ``iterations``
    the clock sizes the last round, so that it has cooled when the time is up.
    """
    problem, run = pacer.problem, pacer.run
    hot, cold = run.params.get("hot", HOT), run.params.get("cold", COLD)
    budget = run.params.get("iterations", 0)
    floor = problem.floor.twin()
    chain = new_chain(floor, problem.slopes, random_state(run.seed, stream))
    chain.state["usual_loss"] = unit = problem.typical_time * sum(problem.rates.values())
    chain.state["worst_loss"] = _WORST_LOSS * unit
    moves, spent, began, flare = _FIRST_ROUND, 0, run.elapsed(), 1
    advance, moves = walker(floor, chain), moves // (10 if floor.has_storage_limits else 1)
    while True:
        restart(chain, schedule := start())
        pairs = int(schedule.size[0]) ** 2
        left = budget - spent if budget else moves * _GROWTH**2
        if spent and not budget:
            left = int(spent / max(run.elapsed() - began, 1e-6) * run.remaining())
        longest = max(_FIRST_ROUND, _LONGEST_ROUND * pairs)
        moves = max(1, min(longest, moves if left > moves * (1 + _GROWTH) else left))
        chain.state["temperature"] = flare * hot * min(1.0, moves / (_FULL_HEAT * pairs))
        chain.state["cooling"] = (cold / hot / flare) ** (1 / moves)
        before = min(pacer.best.objective[0], schedule.objective[0])
        for count in pacer.slices(moves):
            advance(pacer.best, count)
            yield
        is_stuck = pacer.best.objective[0] >= before and moves >= _FULL_HEAT * pairs
        flare = _FLARE if is_stuck and flare == 1 else 1
        spent, moves = spent + moves, moves * _GROWTH
        if pacer.over() or 0 < budget <= spent:
            return
