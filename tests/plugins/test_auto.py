import numpy as np
import pytest
from attrs import evolve

from shopbench import VERSION_1_OBJECTIVES, Run, Solution
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins import auto
from shopbench_plugins.auto.population import Population
from shopbench_plugins.auto.portfolio import Method, Rota, shares_for
from shopbench_plugins.kernels.incumbent import Incumbent
from shopbench_plugins.tabu.breeding import Individual
from tests.brute_force import optimum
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


def test_methods_follow_the_objective_the_features_and_the_size():
    assert set(shares_for(paper("ozguven-p1-11"), 20)) == {Method.EVOLVE, Method.PROVE}
    assert set(shares_for(paper("ozguven-p1-11"), 10_000)) == {Method.EVOLVE, Method.BOUND}
    assert set(shares_for(paper("nourali2012-p3-1"), 50)) == {
        Method.EVOLVE,
        Method.ANNEAL,
        Method.PROVE,
    }
    assert Method.ANNEAL in shares_for(paper("nourali2012-p3-1"), 10_000)
    assert Method.ANNEAL not in shares_for(paper("roketsan-week3"), 10_000)


def test_the_rota_keeps_to_the_shares_and_runs_one_proof_at_a_time():
    rota, given = Rota({Method.EVOLVE: 1.0, Method.PROVE: 0.25}), dict.fromkeys(Method, 0.0)
    for _ in range(500):
        with rota.turn() as (method, seconds):
            given[method] += seconds
    assert 0.125 <= given[Method.PROVE] / given[Method.EVOLVE] <= 0.26

    rota = Rota({Method.EVOLVE: 0.001, Method.PROVE: 1.0})
    with rota.turn() as (first, _), rota.turn() as (second, _):
        assert (first, second) == (Method.PROVE, Method.EVOLVE)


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
        incumbent.share(work)
