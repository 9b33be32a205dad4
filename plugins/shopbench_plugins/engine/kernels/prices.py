"""What each machine's and each worker's time is worth.

Heads and tails show only the critical path, so they cannot tell that a move to a slower machine
uses up time that the whole schedule needs. The duals of the load-balancing relaxation can: they
are high for bottlenecks, and near 0 for machines with time to spare.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench_plugins.engine.kernels.workload import operations_of, quickest_times, shortest_plans

_FEWEST_STEPS, _MOST_STEPS = 30, 200
_MODES_VISITED = 3_000_000
_SCARCITY = 4  # a pool with half the load of the busiest counts a sixteenth
_FLAT_SHARE = 0.15  # no machine's time is quite free


def mode_prices(arrays: Arrays) -> NDArray[np.float64]:
    """By mode, its duration times the worth of its machine and worker, which averages 1."""
    return arrays.mode_duration * (_FLAT_SHARE + (1 - _FLAT_SHARE) * _worth(arrays))


def pool_prices(arrays: Arrays) -> NDArray[np.float64]:
    """By pool and operation, the share of the pool's time that it takes, dearer if that is scarce.

    The dearest pool's average is 1.
    """
    pool, amount, _, is_start_up = arrays.demands.T
    times = quickest_times(arrays)
    operation = np.repeat(np.arange(len(times)), np.diff(arrays.demand_start))
    held = np.where(
        is_start_up, np.minimum(times, arrays.start_up_time)[operation], times[operation]
    )
    shares = np.zeros((len(arrays.capacity_period), len(times)))
    np.add.at(shares, (pool, operation), amount * held.astype(float))
    for number, (first, end) in enumerate(pairwise(arrays.capacity_start)):
        until, count = arrays.capacities[first:end].T
        spans = np.diff(np.minimum(until, arrays.horizon + 1), prepend=0)
        shares[number] /= max(np.average(count, weights=spans), 1e-3)
    loads = shares.sum(axis=1, keepdims=True)
    prices: NDArray[np.float64] = shares * (loads / max(loads.max(), 1e-9)) ** _SCARCITY
    return prices / max(prices.mean(axis=1).max(), 1e-9)


def cheapest_modes(arrays: Arrays, prices: NDArray[np.float64]) -> NDArray[np.bool_]:
    """By mode, whether none of its operation's is cheaper."""
    least = np.minimum.reduceat(prices, arrays.mode_start[:-1])
    return np.equal(prices, least[arrays.mode_operation])


def _worth(arrays: Arrays) -> NDArray[np.float64]:
    """Multiplicative weights: work goes where it is cheapest, and what is busy gets dearer."""
    machines, workers = len(arrays.machine_available), len(arrays.worker_available)
    counted = np.isin(arrays.mode_operation, operations_of(arrays, shortest_plans(arrays)))
    work = arrays.mode_duration * counted
    # Distinct starting values, so that identical machines do not tie for ever. The last stands for
    # the worker of a mode that has none, and costs nothing.
    worth = np.append(np.linspace(1, 1.01, machines + workers), 0)
    hands = machines + arrays.mode_worker % (workers + 1)
    chosen = np.zeros(0, np.int64)
    steps = min(_MOST_STEPS, _MODES_VISITED // len(work))
    if workers:
        steps = max(steps, _FEWEST_STEPS)
    for step in range(steps):
        prices = arrays.mode_duration * (worth[arrays.mode_machine] + worth[hands])
        chosen = np.flatnonzero(cheapest_modes(arrays, prices))
        load = np.bincount(arrays.mode_machine[chosen], work[chosen], len(worth))
        load += np.bincount(hands[chosen], work[chosen], len(worth))
        load[-1] = 0
        worth *= np.exp(0.6 * load / max(load.max(), 1) / np.sqrt(1 + step))
    by_mode: NDArray[np.float64] = worth[arrays.mode_machine] + worth[hands]
    if not work[chosen].any():
        return np.ones(len(work))
    return by_mode / np.average(by_mode[chosen], weights=work[chosen])
