"""One thread's tabu search, driven a round at a time."""

from collections.abc import Generator

import numpy as np

from shopbench.toolkit import Integers
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import empty_schedule
from shopbench_plugins.engine.portfolio.pacing import Pacer, idle_run
from shopbench_plugins.engine.problem import tiny_problem
from shopbench_plugins.engine.tabu.breeding import Individual, random_start
from shopbench_plugins.engine.tabu.variants import Variant
from shopbench_plugins.engine.tabu.walkers import walker_for

FIRST_THRIFT = 4.0  # suits large instances, where the first round may be the only one

_THRIFT = (0.1, 10.0)
_THRIFT_MUTATION = (0.4, 2.5)


class Searcher:
    """One thread's graph and memory. Its pacer submits each improvement.

    The run's ``iterations`` parameter, unless it is 0, is the number of moves it may make.
    """

    def __init__(self, kind: Variant, pacer: Pacer, stream: int) -> None:
        self._problem, self._run, self._pacer = pacer.problem, pacer.run, pacer
        self.random = np.random.default_rng([self._run.seed % 2**64, stream])
        self._budget: int = self._run.params.get("iterations", 0)
        state = random_state(self._run.seed, stream)
        self._walker = walker_for(kind, self._problem, state, pacer.best)
        self._best = empty_schedule(self._problem.floor)

    @property
    def moves_made(self) -> int:
        return int(self._walker.state["iteration"][0])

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
        self._walker.begin(self._best)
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
        self._walker.tune(self._draw, modes, patience, thrift)
        for moves in self._pacer.slices():
            allowed = min(moves, self._budget - self.moves_made) if self._budget else moves
            if not allowed or not self._walker.walk(self._best, allowed):
                break
            yield
        self._pacer.submit()
        return Individual.of(self._problem.arrays, self._best, thrift)

    def _draw(self, low: float, high: float) -> float:
        return float(low * (high / low) ** self.random.random())


def prepare_search(kind: Variant) -> None:
    searcher = Searcher(kind, Pacer(problem := tiny_problem(), idle_run()), 0)
    searcher.evaluate(random_start(problem, searcher.random))
