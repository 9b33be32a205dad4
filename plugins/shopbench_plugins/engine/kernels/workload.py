"""How much work operations and plans take at the least, and how it lies along their jobs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench.toolkit import Integers


def shortest_modes(arrays: Arrays) -> Integers:
    """By operation, the first of its quickest modes."""
    return first_least(arrays.mode_duration, arrays.mode_start)


def plan_totals(arrays: Arrays, times: Integers) -> Integers:
    """By plan, the sum of a time that is given by operation."""
    return np.add.reduceat(times, arrays.operation_start[:-1])


def shortest_plans(arrays: Arrays) -> Integers:
    """By job, the first of the plans that take the least work."""
    work = plan_totals(arrays, quickest_times(arrays))
    return first_least(work, arrays.plan_start)


def operations_of(arrays: Arrays, plans: Integers) -> Integers:
    """The operations of the plans that the jobs follow."""
    return np.flatnonzero(plans[arrays.operation_job] == arrays.operation_plan)


def quickest_times(arrays: Arrays) -> Integers:
    return np.minimum.reduceat(arrays.mode_duration, arrays.mode_start[:-1])


def heads_and_tails(arrays: Arrays) -> tuple[Integers, Integers]:
    """By operation of a plain shop, the time before it can start, and the work left after it."""
    job, done = arrays.operation_job, np.append(0, np.cumsum(quickest_times(arrays)))
    heads = arrays.job_release[job] + done[:-1] - done[arrays.operation_start[job]]
    return heads, done[arrays.operation_start[job + 1]] - done[1:]


def first_least(values: NDArray[Any], starts: Integers) -> Integers:
    """By slice, where the first of its least values is."""
    least = np.repeat(np.minimum.reduceat(values, starts[:-1]), np.diff(starts))
    places = np.flatnonzero(values == least)
    return places[np.searchsorted(places, starts[:-1])]
