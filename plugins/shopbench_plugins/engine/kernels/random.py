"""Random numbers for kernels (SplitMix64). The state is an argument, so threads do not share it."""

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit.compiled import inline

RandomState = NDArray[np.uint64]


def random_state(seed: int, stream: int = 0) -> RandomState:
    """A state for one of a seed's independent streams."""
    return np.random.SeedSequence([seed % 2**64, stream]).generate_state(2).view(np.uint64)


@inline
def _bits(state: RandomState) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed: np.uint64 = state[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return mixed ^ (mixed >> np.uint64(31))


@inline
def below(state: RandomState, limit: int) -> int:
    """A whole number from 0 up to ``limit``, which is below 2**31."""
    scaled: int = np.int64(_bits(state) >> np.uint64(32)) * limit  # type: ignore[assignment]
    return scaled >> 32


@inline
def uniform(state: RandomState) -> float:
    """A number from 0 up to 1."""
    return float(_bits(state) >> np.uint64(11)) * 2.0**-53
