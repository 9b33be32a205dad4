"""One thread's tabu search, driven a round at a time."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import shopbench
from shopbench import Arrays, Instance, Run, Solution, features_of
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.random import random_state
from shopbench_plugins.kernels.schedule import UNSCHEDULED, empty_schedule
from shopbench_plugins.tabu import is_lean
from shopbench_plugins.tabu.breeding import Individual, in_dispatching_order
from shopbench_plugins.tabu.kernel import search
from shopbench_plugins.tabu.layout import Shop, empty_graph, lay_out
from shopbench_plugins.tabu.memory import empty_memory
from shopbench_plugins.tabu.prices import mode_prices

FIRST_THRIFT = 4.0  # suits large instances, where the first round may be the only one

# Each round draws its settings between these ends, evenly on a logarithmic scale.
_THRIFT = (0.1, 10.0)
_THRIFT_MUTATION = (0.4, 2.5)
_MODE_TENURE = (2.0, 4.5)
_PAIR_TENURE = (1.7, 3.5)
_TIRING = (0.007, 0.035)  # of the mean duration, for each move
_SAMPLE = (4.0, 12.0)  # critical operations tried for each move, in a shop with workers
_REPLAN_AFTER = (0.2, 3.0)  # moves for each operation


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


class Searcher:
    """One thread's graph and memory. It submits each improvement to its run.

    The run's ``iterations`` parameter, unless it is 0, is the number of moves it may make.
    """

    def __init__(self, problem: Problem, run: Run, stream: int) -> None:
        self.random = np.random.default_rng([run.seed % 2**64, stream])
        self._problem = problem
        self._run = run
        self._budget: int = run.params["iterations"]
        self._graph = empty_graph(problem.shop)
        self._memory = empty_memory(problem.shop, random_state(run.seed, stream))
        self._best = empty_schedule(problem.arrays)
        self._is_lean = is_lean(features_of(problem.instance), problem.instance.objective)
        self._pacer = Pacer(problem.instance, problem.arrays, run, self._best)

    @property
    def moves_made(self) -> int:
        return int(self._memory.state[0].iteration)

    def progress(self) -> float:
        """The share of the budget, or else of the time, that is spent."""
        if self._budget:
            return self.moves_made / self._budget
        return min(1.0, self._run.elapsed() / max(self._run.time_limit, 1e-9))

    def over(self) -> bool:
        return 0 < self._budget <= self.moves_made or self._pacer.over()

    def evaluate(self, modes: Integers) -> Individual:
        """The schedule of modes in dispatching order. The search is left standing at it."""
        self._best.size[0], self._best.modes[: len(modes)] = len(modes), modes
        self._memory.state[0].best_cost = UNSCHEDULED
        self._search(0)
        return Individual.of(self._problem.arrays, self._best)

    def improve(
        self, modes: Integers, patience: int, thrift: float | None = None
    ) -> Generator[None, None, Individual]:
        """One round: search until ``patience`` moves bring nothing better, and return the best.

        It yields every few milliseconds, so that the thread can take turns with other work.
        The best ``thrift`` differs tenfold between instances, so a round can inherit a parent's.
        """
        self.evaluate(modes)
        if thrift is None:
            thrift = self._draw(*_THRIFT)
        thrift = float(np.clip(thrift * self._draw(*_THRIFT_MUTATION), *_THRIFT))
        self._draw_settings(modes, patience, thrift)
        for moves in self._pacer.slices():
            allowed = min(moves, self._budget - self.moves_made) if self._budget else moves
            if not allowed or not self._search(allowed):
                break
            yield
        self.submit()
        return Individual.of(self._problem.arrays, self._best, thrift)

    def submit(self) -> None:
        """Hand in an improvement that is being held back to save time."""
        self._pacer.submit()

    def _search(self, moves: int) -> bool:
        arrays = None if self._is_lean else self._problem.arrays
        return search(arrays, self._problem.shop, self._graph, self._memory, self._best, moves)

    def _draw_settings(self, modes: Integers, patience: int, thrift: float) -> None:
        """Instances differ in the settings that suit them, and a change also breaks cycles."""
        _, arrays, shop, prices = self._problem
        self._memory.price[:] = prices * shop.unit * thrift
        state = self._memory.state[0]
        state.patience, state.sample = patience, self._draw(*_SAMPLE) if shop.staffed else 0
        state.mode_tenure, state.pair_tenure = self._draw(*_MODE_TENURE), self._draw(*_PAIR_TENURE)
        state.tiring = shop.modes["duration"][modes].mean() * self._draw(*_TIRING)
        if shop.reorderable or len(arrays.operation_start) > len(arrays.plan_start):
            state.replan_after = 20 + len(modes) * self._draw(*_REPLAN_AFTER)

    def _draw(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.random.random())
