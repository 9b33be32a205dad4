"""How long the parts of a plain job take, if each operation gets its quickest machine."""

import numpy as np

from shopbench import Arrays
from shopbench.toolkit import Integers


def quickest_times(arrays: Arrays) -> Integers:
    return np.minimum.reduceat(arrays.mode_duration, arrays.mode_start[:-1])


def heads_and_tails(arrays: Arrays) -> tuple[Integers, Integers]:
    """By operation, the time before it can start, and the work left when it has ended."""
    job, done = arrays.operation_job, np.append(0, np.cumsum(quickest_times(arrays)))
    heads = arrays.job_release[job] + done[:-1] - done[arrays.operation_start[job]]
    return heads, done[arrays.operation_start[job + 1]] - done[1:]
