"""The memetic search: path relinking between two schedules, then tabu search from between them."""

from collections.abc import Generator, Iterator

import numpy as np

from shopbench_plugins.auto.population import Population
from shopbench_plugins.kernels.incumbent import Incumbent
from shopbench_plugins.tabu.breeding import Individual, random_start, relink
from shopbench_plugins.tabu.problem import Problem
from shopbench_plugins.tabu.searcher import FIRST_THRIFT, Searcher

_PATIENCE = 15  # fruitless moves that end a round, for each operation
_MOST_OPERATIONS_FROM_RANDOM = 1000  # with more, a random start takes too long to catch up
_USUAL_SECONDS = 20  # of all threads together; longer runs can afford more patience
_WORTH_LEVELLING = 1.01  # times the best objective
_TRIES = (0.25, 16.0)  # fruitless ones at levelling a schedule
_FAVOUR, _TRIES_AT_A_RECORD = 6, 30.0  # for one that equals the best, and one that beats it
_TOO_EARLY = 0.1  # until this share of the run, records come too often for that


def evolve(
    problem: Problem,
    searcher: Searcher,
    population: Population,
    incumbent: Incumbent,
    seconds: float,
) -> Iterator[None]:
    """One thread's share of the breeding, in a run that has ``seconds`` on all its threads.

    A schedule from another method that beats the population is taken in. It yields every few
    milliseconds.
    """
    arrays, random = problem.arrays, searcher.random
    leveller = _Leveller(searcher)
    patience = _PATIENCE * max(1.0, seconds / _USUAL_SECONDS) ** 0.5
    while not searcher.over():
        founding = population.wants_founders(searcher.progress())
        large = len(incumbent.best.operations) > _MOST_OPERATIONS_FROM_RANDOM
        thrift: float | None
        if incumbent.objective < population.best_objective() or (founding and large):
            start, thrift = problem.modes_of(incumbent.best), FIRST_THRIFT
        elif founding:
            start, thrift = random_start(arrays, problem.prices, random), None
        else:
            origin, guide = population.parents(random)
            start = relink(arrays, origin, guide, random.uniform(0.25, 0.5), random)
            thrift = origin.thrift
        child = yield from searcher.improve(start, int(patience * len(start)), thrift)
        if child.objective <= incumbent.objective * _WORTH_LEVELLING:
            child = yield from leveller.polish(child, population.best_objective())
        population.add(child, searcher.progress())
        yield  # on a small instance, a whole round is too short to have yielded


class _Leveller:
    """Levels a schedule until that stops paying. The more it has paid, the longer it tries."""

    def __init__(self, searcher: Searcher) -> None:
        self._searcher = searcher
        self._tries = 4.0

    def polish(self, start: Individual, record: float) -> Generator[None, None, Individual]:
        searcher, best, failures = self._searcher, start, self._searcher.random.random()
        while not searcher.over():
            if best.objective < record and searcher.progress() > _TOO_EARLY:
                tries = _TRIES_AT_A_RECORD
            else:
                tries = self._tries * (_FAVOUR if best.objective == record else 1)
            if failures >= tries:
                break
            child = yield from searcher.level(best)
            failures = 0 if child and child.objective < best.objective else failures + 1
            if child and child.objective <= best.objective:
                best = child
        factor = 1.5 if best.objective < start.objective else 0.85
        self._tries = float(np.clip(self._tries * factor, *_TRIES))
        return best
