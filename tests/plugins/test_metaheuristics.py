"""What `sa`, `ga`, `pso` and `balci` have in common."""

import pytest

from shopbench import VERSION_1_OBJECTIVES, Run, check
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.solvers import balci, ga, pso, sa
from tests.oracles.classic_rules import optimum
from tests.support import paper

every_solver = pytest.mark.parametrize(
    "solver", [sa.SOLVER, ga.SOLVER, pso.SOLVER, balci.SOLVER], ids=lambda solver: solver.name
)


def submissions(solver, instance, time_limit=600, seed=0, **params):
    found = []
    run = Run(
        time_limit=time_limit,
        seed=seed,
        params=solver.resolve(params),
        on_solution=found.append,
        on_bound=pytest.fail,
    )
    solver.solve(instance, run)
    return found


@every_solver
@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_each_submission_is_feasible_better_and_claims_its_objective(solver, objective):
    for seed in range(25):
        instance = random_instance(seed, objective=objective, jobs=1 + seed % 7, operations=4)
        found = submissions(solver, instance, iterations=60 if solver is balci.SOLVER else 1000)
        reports = [check(instance, solution) for solution in found]
        assert [report.violations for report in reports if not report.feasible] == []
        claims = [solution.objective for solution in found]
        assert claims == sorted({report.objective for report in reports}, reverse=True) != []


@pytest.mark.parametrize("solver", [sa.SOLVER, ga.SOLVER, pso.SOLVER], ids=["sa", "ga", "pso"])
def test_another_seed_gives_another_schedule(solver):
    instance = random_instance(1, jobs=12, operations=5)
    one, other = (submissions(solver, instance, seed=seed, iterations=500)[-1] for seed in (0, 1))
    assert one != other


@every_solver
def test_a_schedule_is_submitted_even_when_there_is_no_time(solver):
    assert len(submissions(solver, paper("roketsan-week1"), time_limit=0)) == 1


@pytest.mark.parametrize("solver", [sa.SOLVER, ga.SOLVER], ids=["sa", "ga"])
@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_tiny_instances_with_every_feature_are_solved_to_optimality(solver, objective):
    for seed in range(8):
        instance = random_instance(seed, objective=objective)
        best = optimum(instance)
        outcome = solve_in_process(solver, instance, params={"iterations": 50_000}, target=best)
        assert outcome.objective == best
