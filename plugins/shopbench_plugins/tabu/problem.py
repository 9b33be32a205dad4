"""An instance in the forms that the searches need."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import shopbench
from shopbench import Arrays, Instance, Solution
from shopbench.toolkit import Integers
from shopbench_plugins.tabu.breeding import in_dispatching_order
from shopbench_plugins.tabu.layout import Shop, lay_out
from shopbench_plugins.tabu.prices import mode_prices


class Problem(NamedTuple):
    """What all the threads of a run share."""

    instance: Instance
    arrays: Arrays
    shop: Shop
    prices: NDArray[np.float64]

    @classmethod
    def of(cls, instance: Instance) -> "Problem":
        arrays = shopbench.to_arrays(instance, compact=True)
        return cls(instance, arrays, lay_out(arrays), mode_prices(arrays))

    def modes_of(self, solution: Solution) -> Integers:
        """A feasible schedule's modes, in an order in which they can be dispatched."""
        modes, _ = shopbench.from_solution(self.instance, self.arrays, solution)
        return in_dispatching_order(self.arrays, modes)
