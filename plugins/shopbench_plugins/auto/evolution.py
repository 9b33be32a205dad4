"""The memetic search: path relinking between two schedules, then tabu search from between them."""

from collections.abc import Iterator

from shopbench_plugins.auto.population import Population
from shopbench_plugins.kernels.incumbent import Incumbent
from shopbench_plugins.tabu.breeding import random_start, relink
from shopbench_plugins.tabu.problem import Problem
from shopbench_plugins.tabu.searcher import FIRST_THRIFT, Searcher

_PATIENCE = 15  # fruitless moves that end a round, for each operation
_MOST_OPERATIONS_FROM_RANDOM = 1000  # with more, a random start takes too long to catch up
_USUAL_SECONDS = 20  # of all threads together; longer runs can afford more patience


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
        population.add(child, searcher.progress())
        yield  # on a small instance, a whole round is too short to have yielded
