from collections import Counter

import numpy as np
import pytest
from attrs import evolve

from shopbench import VERSION_1_OBJECTIVES, Feature, Objective, Outlook, Run, Solution
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.cp.method import PROVING
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.memetic.method import MEMETIC_SEARCH
from shopbench_plugins.engine.memetic.population import Population
from shopbench_plugins.engine.portfolio.team import Rota, shares_of
from shopbench_plugins.engine.tabu.breeding import Individual
from shopbench_plugins.solvers import auto
from shopbench_plugins.solvers.auto.methods import METHODS
from tests.oracles.classic_rules import optimum
from tests.support import paper, suite_instance

(AUTO,) = auto.shopbench_solvers()


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_it_proves_tiny_instances_and_then_stops(objective, threads):
    for seed in range(3):
        instance = random_instance(seed, objective=objective)
        outcome = solve_in_process(AUTO, instance, time_limit=120, threads=threads)
        assert outcome.objective == outcome.bound == optimum(instance)


def test_it_proves_a_problem_with_plans_assembly_and_setups():
    outcome = solve_in_process(AUTO, paper("nourali2012-p1-1"), time_limit=120, threads=2)
    assert outcome.objective == outcome.bound == 253


def test_its_memetic_search_reaches_the_optimum_of_mk07(mirror):
    instance = suite_instance("brandimarte/mk07")
    outcome = solve_in_process(AUTO, instance, params={"iterations": 10**6}, target=139)
    assert outcome.objective == 139


def test_a_new_name_changes_nothing():
    instance, params = paper("nourali2012-p2-1"), {"iterations": 5000}
    first = solve_in_process(AUTO, instance, params=params)
    second = solve_in_process(AUTO, evolve(instance, name="other", metadata={}), params=params)
    assert first.solution.operations == second.solution.operations


def chosen(features, objective, operations, **params):
    outlook = Outlook(
        frozenset(features), objective, 20, 10, operations, operations, False, 10, 2, params
    )
    return {method.name for method in shares_of(METHODS, outlook)}


def test_methods_follow_the_objective_the_features_and_the_size():
    makespan, tardy = Objective.MAKESPAN, Objective.TARDY_JOBS
    assert chosen([], makespan, 20) == {"memetic search", "relaxation bounds", "proving"}
    assert chosen([], makespan, 1000) == {
        "memetic search",
        "relaxation bounds",
        "destructive bounds",
        "time-window search",
    }
    assert "bounding" in chosen([Feature.SETUPS], makespan, 1000)
    assert "annealing" in chosen([Feature.SETUPS], makespan, 50)
    assert "relax and repair" in chosen([Feature.DEADLINES], makespan, 400)
    assert chosen([Feature.CALENDARS], tardy, 5000) == {"hill climbing", "annealing"}
    assert "relax and repair" not in chosen([Feature.DEADLINES], makespan, 400, iterations=5)


def test_a_rule_that_a_method_has_not_heard_of_keeps_it_out():
    assert chosen(["a new rule"], Objective.MAKESPAN, 5000) == {"annealing", "relaxation bounds"}


def test_the_rota_keeps_to_the_shares_and_runs_one_proof_at_a_time():
    rota, given = Rota({MEMETIC_SEARCH: 1.0, PROVING: 0.25}), Counter()
    for _ in range(500):
        with rota.turn() as (method, seconds):
            given[method] += seconds
    assert 0.125 <= given[PROVING] / given[MEMETIC_SEARCH] <= 0.26

    rota = Rota({MEMETIC_SEARCH: 0.001, PROVING: 1.0})
    with rota.turn() as (first, _), rota.turn() as (second, _):
        assert (first, second) == (PROVING, MEMETIC_SEARCH)


def individual(objective, machine):
    modes = np.full(4, machine)
    return Individual(objective, modes, np.zeros(1), modes, np.arange(4), None)


def test_a_good_newcomer_replaces_its_twin_and_not_the_worst_member():
    population, random = Population(), np.random.default_rng(0)
    population.add(individual(10, machine=0), progress=0)
    population.add(individual(20, machine=1), progress=0)

    def objectives():
        return sorted(parent.objective for parent in population.parents(random))

    population.add(individual(9, machine=0), progress=0.5)
    assert objectives() == [9, 20]
    population.add(individual(15, machine=0), progress=0.5)
    assert objectives() == [9, 20]
    population.add(individual(15, machine=2), progress=0.5)
    assert objectives() == [9, 15]


def test_a_failing_thread_stops_the_others_and_is_reported():
    run = Run(time_limit=3600, threads=2, on_solution=print, on_bound=print)
    incumbent = Incumbent(run, Solution(objective=5, operations=[]))

    def work(thread):
        if thread == 1:
            raise RuntimeError("broken")
        while not incumbent.finished():
            pass

    with pytest.raises(RuntimeError, match="broken"):
        incumbent.on_all_threads(work)
