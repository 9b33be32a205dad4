"""The kernels for plain shops."""

import numpy as np
import pytest

import shopbench
from shopbench import VERSION_1_OBJECTIVES, Feature
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins import tabu
from shopbench_plugins.kernels.random import random_state
from shopbench_plugins.kernels.schedule import UNSCHEDULED, empty_schedule
from shopbench_plugins.tabu.breeding import random_start
from shopbench_plugins.tabu.problem import Problem
from shopbench_plugins.tabu.walkers import walker_for
from tests.brute_force import optimum

(TABU,) = tabu.shopbench_solvers()
FEATURES = [[], [Feature.RELEASE, Feature.AVAILABILITY]]


def standing_at(problem, modes, seed=0):
    walker, best = walker_for(problem, random_state(seed)), empty_schedule(problem.arrays)
    best.size[0], best.modes[:] = len(modes), modes
    walker.begin(best)
    return walker, best


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
@pytest.mark.parametrize("features", FEATURES, ids=str)
def test_every_step_is_feasible_and_timed_as_from_scratch(features, objective):
    """Not only the best schedules: a cycle or a stale head anywhere on the way would show."""
    for seed in range(6):
        size = {"jobs": 4 + 2 * seed, "machines": 2 + seed % 4, "operations": 5}
        problem = Problem.of(instance := random_instance(seed, features, objective, **size))
        modes = random_start(problem.arrays, problem.prices, np.random.default_rng(seed))
        walker, best = standing_at(problem, modes, seed)
        walker.tune(lambda low, _high: low, modes, 10**6, 1.0)
        seen = set()
        for _ in range(25):
            walker.walk(best, 7)
            walker.state["best_cost"] = UNSCHEDULED  # so that it keeps where it stands
            walker.walk(best, 1)
            rows = shopbench.to_solution(instance, problem.arrays, best.modes, best.starts)
            report = shopbench.check(instance, rows)
            assert (report.feasible, report.objective) == (True, best.objective[0])
            assert standing_at(problem, best.modes)[1].starts.tolist() == best.starts.tolist()
            seen.add(best.starts.tobytes())
        assert len(seen) > 1 or best.objective[0] == 0


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
@pytest.mark.parametrize("features", FEATURES, ids=str)
def test_it_finds_the_optimum_of_tiny_shops(features, objective):
    for seed in range(8):
        instance = random_instance(seed, features, objective, jobs=4, operations=2)
        best = optimum(instance)
        outcome = solve_in_process(TABU, instance, params={"iterations": 20_000}, target=best)
        assert outcome.objective == best, seed
