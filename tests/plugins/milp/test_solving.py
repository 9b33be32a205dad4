"""Back ends, streaming, stopping, warm starts and model files."""

import tempfile
from pathlib import Path
from types import SimpleNamespace

import highspy
import pulp
import pytest

from shopbench import Feature, InputError, Run, check
from shopbench.testing import random_instance, solve_in_process
from shopbench_instances.generators import generate
from shopbench_plugins.engine.milp import backend, disjunctive, program
from shopbench_plugins.engine.milp.backend import backends, optimize
from shopbench_plugins.engine.milp.decoding import decode
from shopbench_plugins.engine.milp.driver import deadlines_within
from shopbench_plugins.engine.milp.index import Index
from shopbench_plugins.engine.milp.program import Program, TooLargeError, Values, total
from shopbench_plugins.solvers.milp import shopbench_solvers
from shopbench_plugins.solvers.rules import construct
from tests.oracles.classic_rules import optimum
from tests.support import paper

SOLVERS = {solver.name: solver for solver in shopbench_solvers()}


def quiet_run(**settings):
    return Run(time_limit=600, on_solution=pytest.fail, on_bound=pytest.fail, **settings)


def warm_model(instance):
    known = construct(instance)
    shop = Index(instance, deadlines_within(instance, known.objective), known.operations)
    model = Program("warm")
    return known, model, disjunctive.formulate(model, shop)


@pytest.mark.parametrize("name", backends())
@pytest.mark.parametrize("solver", ["milp", "milp-position"])
def test_every_installed_back_end_proves_the_optimum(solver, name):
    instance = random_instance(4, SOLVERS[solver].features, operations=2)
    outcome = solve_in_process(SOLVERS[solver], instance, params={"backend": name})
    assert outcome.objective == outcome.bound == optimum(instance)


@pytest.mark.parametrize("name", backends())
def test_no_back_end_calls_a_time_limited_answer_optimal(name):
    """A schedule of 346 is known, and half a second proves nothing near it."""
    _, model, _ = warm_model(paper("nourali2012-p2-1"))
    answer = optimize(model, quiet_run(), backend=name, seconds=0.5)
    assert answer.bound is None or answer.bound < 346


@pytest.mark.parametrize("name", backends())
def test_the_objectives_constant_is_in_the_bound(name):
    model = Program("constant")
    picks = [model.binary(f"x{number}") for number in range(3)]
    model.require("two", [total(picks) >= 2])
    model.minimize(total(cost * pick for cost, pick in zip((3, 1, 2), picks, strict=True)) - 10)
    answer = optimize(model, quiet_run(), backend=name)
    assert answer.bound == -7
    assert [round(answer.values(pick)) for pick in picks] == [0, 1, 1]


@pytest.mark.parametrize("name", backends())
def test_an_objective_without_variables_is_solved(name):
    """Tardiness is one when no job has a due date."""
    model = Program("nothing")
    model.require("pick", [model.binary("x") >= 1])
    model.minimize(0)
    assert optimize(model, quiet_run(), backend=name).bound == 0


def test_an_infeasible_program_has_neither_values_nor_a_bound():
    model = Program("infeasible")
    pick = model.binary("x")
    model.require("impossible", [pick >= 2])
    model.minimize(pick)
    assert optimize(model, quiet_run()) == backend.Answer()


def test_the_optimum_that_a_restart_of_highs_loses_is_found():
    """With restarts, HiGHS 1.16.1 calls 12 optimal here."""
    instance = random_instance(1013, [Feature.PLANS], operations=2)
    outcome = solve_in_process(SOLVERS["milp-manne"], instance)
    assert outcome.objective == outcome.bound == optimum(instance) == 10


def test_an_unknown_back_end_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match=r"parameter backend.*did you mean 'HiGHS'"):
        solve_in_process(SOLVERS["milp"], random_instance(1), params={"backend": "HiGS"})


def test_schedules_and_bounds_are_streamed_and_a_request_to_stop_is_heeded():
    instance, solver = paper("ozguven-p1-11"), SOLVERS["milp-manne"]
    schedules, bounds = [], []
    run = Run(
        time_limit=600,
        params=solver.resolve({}),
        on_solution=schedules.append,
        on_bound=bounds.append,
        stop_requested=lambda: len(schedules) >= 2 and len(bounds) >= 2,
    )
    solver.solve(instance, run)
    objectives = [check(instance, schedule).objective for schedule in schedules]
    assert len(objectives) >= 2
    assert objectives == sorted(set(objectives), reverse=True)
    assert bounds == sorted(set(bounds))
    assert bounds[-1] < 193


def test_highs_gets_each_runs_threads_and_seed():
    for threads, seed in [(2, 7), (1, 2**40)]:
        _, model, _ = warm_model(random_instance(3))
        answer = optimize(model, quiet_run(threads=threads, seed=seed))
        options = model.problem.solverModel.getOptions()
        assert (options.threads, options.random_seed) == (threads, seed % (2**31 - 1))
        assert answer.bound == optimum(random_instance(3))


@pytest.mark.parametrize("seed", range(9))
def test_the_warm_start_is_a_solution_of_the_model(seed):
    objective = sorted(SOLVERS["milp"].objectives)[seed % 3]
    instance = random_instance(seed, objective=objective, jobs=5)
    known, model, placements = warm_model(instance)
    for variable in model.problem.variables():
        if variable.name in model.start:
            variable.lowBound = variable.upBound = model.start[variable.name]
    answer = optimize(model, quiet_run())
    assert decode(instance, placements, answer.values)[0] == known.objective


def test_highs_begins_from_the_warm_start():
    instance = paper("nourali2012-p3-1")
    known, model, placements = warm_model(instance)
    found = []
    optimize(model, quiet_run(stop_requested=lambda: bool(found)), on_values=found.append)
    assert decode(instance, placements, found[0])[0] == known.objective


@pytest.mark.parametrize("seed", range(5))
def test_any_times_at_all_decode_to_a_feasible_schedule(seed):
    instance = random_instance(seed, jobs=6)
    _, model, placements = warm_model(instance)
    nonsense = {each.name: -number for number, each in enumerate(model.problem.variables())}
    objective, solution = decode(instance, placements, Values(nonsense | model.start))
    report = check(instance, solution)
    assert (report.feasible, report.objective) == (True, objective)


def test_milp_returns_a_schedule_and_a_bound_when_the_model_is_too_large(monkeypatch):
    monkeypatch.setattr(program, "MOST_ENTRIES", 100)
    instance = paper("nourali2012-p1-1")
    outcome = solve_in_process(SOLVERS["milp"], instance)
    assert outcome.bound <= 253 < outcome.objective == construct(instance).objective


def test_a_papers_solver_never_passes_off_the_dispatching_rules_schedule(monkeypatch):
    monkeypatch.setattr(program, "MOST_ENTRIES", 100)
    assert solve_in_process(SOLVERS["milp-manne"], paper("ozguven-p1-11")).solution is None


def test_building_ends_when_the_time_is_up():
    with pytest.raises(TooLargeError, match="time limit"):
        Program("late", give_up=lambda: True).binary("x")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("name", SOLVERS)
def test_a_written_model_has_the_instances_optimum(name, suffix, tmp_path):
    instance = random_instance(2, SOLVERS[name].features, jobs=2, operations=2)
    file = tmp_path / "new folder" / f"model.{suffix}"
    solve_in_process(SOLVERS[name], instance, params={"write": file})
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(file))
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    assert round(highs.getObjectiveValue()) == optimum(instance)


def test_a_model_file_of_another_kind_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.lp or \.mps"):
        solve_in_process(SOLVERS["milp"], random_instance(1), params={"write": tmp_path / "a.txt"})


def test_a_model_too_large_to_write_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(program, "MOST_ENTRIES", 10)
    with pytest.raises(InputError, match="not written: it has over 10 variables"):
        solve_in_process(SOLVERS["milp"], random_instance(1), params={"write": tmp_path / "a.lp"})


# The end of CBC's log at its time limit on fattahi/mfjs02, with the false bound that it sometimes
# prints there. The optimum is 446.
CBC_LOG = """
Result - Stopped on time limit

Objective value:                631.00000000
Lower bound:                    520.000
"""


@pytest.mark.parametrize("name", sorted({"PULP_CBC_CMD", "COIN_CMD"} & {*backends()}))
@pytest.mark.parametrize("pulp_4", [False, True])
def test_cbcs_bound_at_its_time_limit_is_dropped(name, pulp_4, monkeypatch):
    def stopped(problem, _solver):
        Path("log").write_text(CBC_LOG)
        problem.sol_status, pick.varValue = 1, 1  # PuLP calls that optimal
        return SimpleNamespace(status=1, has_solution=True, best_bound=520) if pulp_4 else 1

    model = Program("stopped")
    pick = model.binary("pick")
    model.minimize(631 * pick)
    monkeypatch.setattr(pulp.LpProblem, "solve", stopped)
    monkeypatch.setattr(pulp, "LpSolveStatus", SimpleNamespace(Optimal=1), raising=False)
    answer = optimize(model, quiet_run(), backend=name)
    assert (answer.values(pick), answer.bound) == (1, None)


@pytest.mark.parametrize("name", backends())
def test_a_space_in_the_temporary_folder_and_a_fractional_limit_do_no_harm(
    name, tmp_path, monkeypatch
):
    (folder := tmp_path / "my files").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    instance = random_instance(4, [], operations=2)
    outcome = solve_in_process(SOLVERS["milp"], instance, time_limit=60.5, params={"backend": name})
    assert outcome.bound == optimum(instance)


def test_a_papers_model_declines_what_it_could_never_hold():
    instance = generate("plain", operations=10_000)
    assert "cannot hold" in SOLVERS["milp-manne"].reason_to_skip(instance)
    assert SOLVERS["milp"].reason_to_skip(instance) is None
