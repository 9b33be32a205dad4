"""The searches over the order of whole jobs."""

from itertools import permutations

import numpy as np
import pytest
from attrs import evolve

from shopbench import Outlook, Run, check
from shopbench.model import stages_of
from shopbench.testing import random_instance
from shopbench_plugins.engine import solving
from shopbench_plugins.engine.flow import method
from shopbench_plugins.engine.flow.permutation import BEST, iterate
from shopbench_plugins.engine.flow.stages import anneal
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.problem import Problem
from tests.flow_shops import flow_shop

pytestmark = pytest.mark.slow


def test_stages_are_found_by_structure_however_the_shop_is_listed():
    shop = flow_shop(0, 10, 4, 2, "skips")
    stages = stages_of(evolve(shop, machines=shop.machines[::-1]))
    assert stages == [{f"M{stage}.0", f"M{stage}.1"} for stage in range(4)]
    job_shop = random_instance(0, [], jobs=10)
    assert not stages_of(job_shop)
    assert not method.JOB_ORDER_SEARCH.share(Outlook.of(job_shop, 10, 2, {}))


@pytest.mark.parametrize("extra", ["", "releases"])
def test_iterated_greedy_finds_the_best_permutation(extra):
    for seed in range(5):
        problem = Problem(flow_shop(seed, 6, 4, 1, extra))
        operations = method._operations_by_stage(problem)
        orders = (operations[:, list(order)].ravel() for order in permutations(range(6)))
        shop = method._permutation(problem, operations, random_state(seed))
        iterate(shop, 2.0, 200)
        assert shop.makespans[BEST] == min(problem.timed(each).objective[0] for each in orders)


@pytest.mark.parametrize("extra", ["", "setups", "releases", "skips"])
@pytest.mark.parametrize("is_backwards", [False, True])
def test_the_annealer_has_the_toolkits_makespan_in_both_directions(extra, is_backwards):
    for seed in range(5):
        problem = Problem(flow_shop(seed, 12, 4, 3, extra))
        operations = method._operations_by_stage(problem)
        line = method._line(problem, operations, is_backwards, random_state(seed))
        anneal(problem.floor, line, 1.0, 300)
        modes = np.flip(line.best).copy() if is_backwards else line.best
        assert problem.timed(modes).objective[0] == line.makespan[0]


@pytest.mark.parametrize("machines", [1, 3])
def test_it_improves_on_the_rules_with_schedules_that_hold(machines):
    shop, found = flow_shop(1, 20, 5, machines), []
    run = Run(time_limit=600, params={"iterations": 2000}, on_solution=found.append, on_bound=int)
    solving.solve([], shop, run)
    by_rules = found[-1].objective
    solving.solve([method.JOB_ORDER_SEARCH], shop, run)
    assert check(shop, found[-1]).feasible
    assert found[-1].objective < by_rules
