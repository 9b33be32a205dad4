"""The swarms against Nourali and Imanipour (2014), whose figures are named."""

import numpy as np
import pytest

from shopbench import Instance, Job, Machine, Operation, Plan, to_arrays
from shopbench.testing import random_instance, solve_in_process
from shopbench.toolkit.compiled import Floor, kernel
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.solvers.pso import SOLVER
from shopbench_plugins.solvers.pso.loops import read_modes, read_plans
from shopbench_plugins.solvers.pso.preference import (
    group_by_machine,
    new_lists,
    read_ranks,
    to_factoradic,
    to_permutation,
)
from shopbench_plugins.solvers.pso.swarm import inertia, new_swarm, scatter, tell
from tests.support import paper

TABLE_1 = [
    [[(1, 3), (1, 2), (3, 4)], [(1, 3), (1, 4)]],
    [[(3, 5), (1, 2), (2, 4), (2, 3)], [(1, 2), (3, 5), (2, 4), (1, 4)]],
]


def table_1():
    def plan(name, route):
        steps = [Operation(f"O{n}", {f"M{m}": 1 for m in able}) for n, able in enumerate(route)]
        return Plan(name, steps)

    jobs = [
        Job(f"J{n}", [plan("P1", first), plan("P2", second)])
        for n, (first, second) in enumerate(TABLE_1)
    ]
    return to_arrays(Instance(machines=[Machine(f"M{m}") for m in range(1, 6)], jobs=jobs))


def figure_5(arrays):
    """The modes that the positions of Figures 3 and 4 stand for."""
    plans, modes = np.zeros(2, int), np.zeros(7, int)
    read_plans.py_func(Floor.of(arrays), np.array([1.35, 2.11]) - 1, plans, np.zeros(7))
    routing = np.array([1.24, 1.75, 2.36, 1.94, 2.19, 2.97, 1.07]) - 1
    read_modes.py_func(Floor.of(arrays), routing, plans, modes)
    return modes


@kernel
def rank(lists, number_per_machine, position):
    read_ranks(lists, number_per_machine, position)


@kernel
def iterations_flown(swarm, fall, random):
    """Tell a swarm of ten objectives that fall by so much each time, until it finishes."""
    scatter(swarm, len(swarm.ranges), random)
    told = 1
    while not tell(swarm, 1000 - fall * told, random):
        told += 1
    return told / 10 - 1


def test_59_becomes_the_digits_and_the_permutation_of_figure_9():
    digits = np.zeros(5, int)
    to_factoradic.py_func(59, digits)
    assert list(digits) == [2, 1, 2, 1, 0]
    to_permutation.py_func(digits)
    assert list(digits) == [3, 2, 5, 4, 1]


def test_the_positions_of_figures_3_and_4_give_the_machines_of_figure_5():
    arrays = table_1()
    assert list(arrays.mode_machine[figure_5(arrays)] + 1) == [1, 1, 4, 1, 5, 4, 1]


@pytest.mark.parametrize(
    ("number_per_machine", "position"),
    [(True, [11.62, 0, 0, 1.35, 0.75]), (False, [1.25, 2.13, 1.76, 0.43, 1.01, 0.54, 0.71])],
    ids=["I", "II"],
)
def test_both_strategies_give_the_lists_of_figure_10(number_per_machine, position):
    arrays = table_1()
    lists = new_lists(Floor.of(arrays))
    group_by_machine.py_func(Floor.of(arrays), figure_5(arrays), lists)
    rank(lists, number_per_machine, np.array(position))
    assert list(lists.ranks[:7]) == [2, 4, 3, 1, 2, 1, 1]


def test_inertia_falls_from_one_to_a_half():
    settings = new_swarm(SOLVER.resolve({}), 20, 1).settings
    assert [inertia.py_func(settings, step) for step in (0, 10, 20)] == [1, 0.75, 0.5]


@pytest.mark.parametrize(("fall", "iterations"), [(1, 30), (0, 15)])
def test_a_swarm_stops_at_its_limit_or_after_half_as_many_in_vain(fall, iterations):
    swarm = new_swarm(SOLVER.resolve({}), 30, 1)
    assert iterations_flown(swarm, fall, random_state(0)) == iterations


def test_the_best_of_ten_seeds_is_the_papers_423():
    instance = paper("nourali2014-p1-1")
    runs = (solve_in_process(SOLVER, instance, seed=seed, target=423) for seed in range(10))
    assert any(outcome.objective == 423 for outcome in runs)


def test_it_ends_by_its_own_rules():
    params = {"planning_steps": 1, "routing_steps": 1, "sequencing_steps": 0}
    assert solve_in_process(SOLVER, paper("lee2002-free"), time_limit=1e9, params=params).solution


def test_strategy_one_copes_with_more_operations_than_a_factorial_can_hold():
    instance = random_instance(0, jobs=150, machines=1, operations=4)
    assert solve_in_process(SOLVER, instance, params={"strategy": "I", "iterations": 50}).solution
