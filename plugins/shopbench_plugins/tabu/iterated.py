"""The ``tabu`` solver: round after round of search, each from near the best schedule."""

from collections.abc import Iterator, Set

from attrs import evolve

from shopbench import Feature, Instance, Objective, Run, Weights
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.opening import open_run
from shopbench_plugins.kernels.warm_up import TINY_INSTANCE
from shopbench_plugins.tabu import is_lean, is_plain
from shopbench_plugins.tabu.breeding import random_start, relink
from shopbench_plugins.tabu.problem import Problem
from shopbench_plugins.tabu.searcher import FIRST_THRIFT, Searcher

_ROUNDS_TO_RESTART = 12


def search(instance: Instance, run: Run) -> None:
    """Each thread searches on its own, with its own random numbers."""
    incumbent = open_run(instance, run)
    assert incumbent is not None  # there are no deadlines or calendars
    problem = Problem.of(instance)
    start = problem.modes_of(incumbent.best)

    def work(thread: int) -> None:
        searcher = Searcher(problem, incumbent.part(run.remaining(), run.seed, run.params), thread)
        for _ in _rounds(problem, searcher, start, run.params["patience"] * len(start)):
            pass

    incumbent.share(work)


def _rounds(problem: Problem, searcher: Searcher, start: Integers, patience: int) -> Iterator[None]:
    """Each fruitless round makes the next start further towards a random schedule.

    When that has gone all the way, the search carries on from there, better or not.
    """
    arrays, random = problem.arrays, searcher.random
    home = yield from searcher.improve(start, patience, FIRST_THRIFT)
    fruitless = 0
    while not searcher.over():
        stranger = searcher.evaluate(random_start(arrays, problem.prices, random))
        start = relink(arrays, home, stranger, (fruitless / _ROUNDS_TO_RESTART) ** 2, random)
        found = yield from searcher.improve(start, patience, None if fruitless % 2 else home.thrift)
        if found.objective < home.objective or fruitless == _ROUNDS_TO_RESTART:
            home, fruitless = found, 0
        else:
            home = found if found.objective == home.objective else home
            fruitless += 1


def compile_kernels(features: Set[Feature], objective: Objective | Weights) -> None:
    """Call each kernel once. A whole run would meet its bound first, on a problem this small."""
    instance = evolve(TINY_INSTANCE, objective=objective)
    if not is_plain(features):
        first, second = instance.jobs
        instance = evolve(instance, jobs=[first, evolve(second, after=[first.id])])
        if not is_lean(features, objective):
            instance = evolve(instance, objective=Objective.TOTAL_WEIGHTED_COMPLETION)
    problem = Problem.of(instance)
    run = Run(
        time_limit=0, params={"iterations": 0}, on_solution=lambda _: None, on_bound=lambda _: None
    )
    searcher = Searcher(problem, run, 0)
    searcher.evaluate(random_start(problem.arrays, problem.prices, searcher.random))
