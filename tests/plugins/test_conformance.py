"""Every registered solver, on seeded random instances with every feature that it declares."""

import shlex
from functools import cache
from pathlib import Path

import pytest

from shopbench import VERSION_1_FEATURES, VERSION_1_OBJECTIVES, Objective, Registry
from shopbench.testing import Verdict, check_conformance, random_instance, solve_in_process
from tests.oracles import classic_rules

SOLVERS = Registry().solvers
GREEDY = shlex.join(["awk", "-f", str(Path(__file__).parent / "programs" / "greedy.awk")])
ITERATIONS = 20


def has_budget(solver):
    return any(parameter.name == "iterations" for parameter in solver.parameters)


def params_for(solver):
    if solver.name == "external":
        return {"command": GREEDY, "format": "fjs"}
    return {"iterations": ITERATIONS} if has_budget(solver) else {}


@cache
def case(seed, features, objective):
    instance = random_instance(seed, features, objective, machines=2, operations=2)
    return instance, classic_rules.optimum(instance)


def cases_for(solver):
    """What version 2 adds is held against enumeration in ``test_workers_and_calendars``."""
    features = solver.features & frozenset(VERSION_1_FEATURES)
    objectives = sorted(solver.objectives & frozenset(VERSION_1_OBJECTIVES))
    if solver.name == "external":
        features, objectives = frozenset(), [Objective.MAKESPAN]
    cases = [case(seed, features, objective) for objective in objectives for seed in range(3)]
    return [
        (instance, optimum) for instance, optimum in cases if not solver.reason_to_skip(instance)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", SOLVERS)
def test_it_passes_the_checks_that_contributors_get(name):
    """Schedules pass the checker, and a seed with a budget gives one schedule.

    The check of the time limit is left to the benchmarks, since it depends on the machine's load.
    Every run here ends by its budget or by a proof, long before its limit.
    """
    solver = SOLVERS[name]
    skip = ["time_limit", *(["seeds"] if solver.exact and not has_budget(solver) else [])]
    results = check_conformance(
        name, params=params_for(solver), instances=1, skip=skip, time_limit=600
    )
    assert [str(result) for result in results if result.verdict is Verdict.FAILED] == []
    if has_budget(solver):
        [seeds] = (result for result in results if result.name == "seeds")
        assert seeds.message == "the same schedule twice"


@pytest.mark.parametrize("name", SOLVERS)
def test_no_bound_is_above_the_optimum_and_exact_solvers_prove_it(name):
    """Exact solvers all meet brute force, so they agree with each other."""
    solver, cases = SOLVERS[name], cases_for(SOLVERS[name])
    assert cases
    for instance, optimum in cases:
        params = {} if solver.exact else params_for(solver)
        outcome = solve_in_process(solver, instance, time_limit=600, params=params)
        assert (outcome.bound or 0) <= optimum <= outcome.objective
        if solver.exact:
            assert outcome.bound == outcome.objective
