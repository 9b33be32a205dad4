"""Short coolings, each under weights of its own and from the point that suits them best.

A weighted sum has its optimum on the front's convex hull. But every schedule on the way is offered
to the archive, which fills in the rest.
"""

from collections.abc import Callable

import numpy as np

from shopbench.toolkit.compiled import weights_of
from shopbench_plugins.engine.annealing.annealer import walker
from shopbench_plugins.engine.annealing.chain import new_chain, restart
from shopbench_plugins.engine.fronts.ledger import Ledger
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import empty_schedule
from shopbench_plugins.engine.problem import slopes_of

_HEAVIEST = 200  # weight
_SLICE = 1_000_000  # moves times operations, between looks at the clock
_MOVES = (20, 400)  # of a round, for each operation
_HEAT = (0.02, 0.2)  # at the start of the shortest and the longest round, in usual losses
_COOLING = 0.15
_EVENNESS = 0.7  # of the weights that are drawn; below 1 the ends of the front get more rounds
_WORST_LOSS = 15


def anneal_weighted_sums(ledger: Ledger, stream: int, should_stop: Callable[[], bool]) -> None:
    """The ledger must have a point. With ``iterations`` it ends after about so many moves."""
    problem, run, metrics = ledger.problem, ledger.run, ledger.metrics
    random, left = np.random.default_rng([run.seed, stream]), run.params.get("iterations") or np.inf
    floor = problem.floor.twin()._replace(weights=problem.floor.weights.copy())
    chain = new_chain(floor, problem.slopes, random_state(run.seed, stream), ledger.new_archive())
    best, size = empty_schedule(floor), len(floor.operations)
    while left > 0 and not should_stop():
        points = np.array(ledger.points(), float)
        spans = np.ptp(points, axis=0) + 0.1 * points.max(axis=0) + 1
        shares = (random.dirichlet([_EVENNESS] * len(metrics)) + 0.01) / spans
        weights = np.ceil(_HEAVIEST * shares / shares.max()).astype(np.int64)
        floor.weights[:] = weights @ weights_of(metrics)
        rates = problem.rates_of(dict(zip(metrics, weights.tolist(), strict=True)))
        advance = walker(floor, chain._replace(slopes=slopes_of(rates)))
        restart(chain, ledger.best_under(weights))

        effort = random.random()
        moves, heat = (low * (high / low) ** effort for low, high in (_MOVES, _HEAT))
        moves, state = int(min(left, moves * size)), chain.state
        state["usual_loss"] = unit = problem.typical_time * sum(rates.values())
        state["worst_loss"], state["temperature"] = _WORST_LOSS * unit, heat
        state["cooling"], left = _COOLING ** (1 / moves), left - moves
        while moves > 0 and not should_stop():
            advance(best, count := min(moves, 1 + _SLICE // size))
            ledger.take(chain.archive)
            moves -= count
