import json
import random
import shlex
import time

import pytest
from attrs import evolve

import shopbench
from shopbench import (
    VERSION_1_FEATURES,
    VERSION_1_OBJECTIVES,
    InputError,
    Solver,
)
from shopbench.testing import Verdict, assert_conforms, check_conformance, random_instance
from shopbench.testing.reference import good_objective
from tests.oracles.classic_rules import optimum
from tests.support import shopbench_cli

CLASSIC = {"features": [], "objectives": ["makespan"]}


def build(instance, choose=lambda choices: choices[0]):
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(choose(choices))
    return builder.solution()


def honest(instance, run):
    run.submit(build(instance, random.Random(run.seed).choice))
    run.bound(0)


def failures(solve, *, skip=("time_limit",), time_limit=60, **declarations):
    solver = Solver("tested", "1", solve, **declarations)
    results = check_conformance(solver, skip=skip, time_limit=time_limit)
    return {result.name: result for result in results if result.verdict is Verdict.FAILED}


def test_an_honest_solver_passes_a_check_for_everything_it_declares():
    results = check_conformance(Solver("honest", "1", honest), time_limit=60, instances=1)
    assert {result.verdict for result in results} == {Verdict.PASSED}
    names = {"classic", *VERSION_1_FEATURES, *VERSION_1_OBJECTIVES, "seeds", "time_limit", "bounds"}
    assert {result.name for result in results} == names


def test_a_declared_feature_that_is_ignored_is_named():
    def forgetful(instance, run):
        run.submit(build(evolve(instance, transport={})))

    found = failures(forgetful, features=["release", "transport"], objectives=["makespan"])
    assert "release" not in found
    assert "the transport from" in found["transport"].message
    assert "features=" in found["transport"].advice


def test_a_bound_that_is_only_its_own_objective_is_refuted():
    def boastful(instance, run):
        run.submit(solution := build(instance))
        run.bound(shopbench.check(instance, solution).objective)

    assert list(failures(boastful, **CLASSIC)) == ["bounds"]


def test_random_numbers_that_ignore_the_seed_are_found():
    def unseeded(instance, run):
        run.submit(build(instance, random.SystemRandom().choice))

    assert "run.seed" in failures(unseeded, **CLASSIC)["seeds"].advice


def test_a_solver_that_denies_being_random_is_found():
    assert "randomized=True" in failures(honest, randomized=False, **CLASSIC)["seeds"].advice


@pytest.mark.slow
def test_a_solver_that_ignores_the_clock_is_found():
    def endless(instance, run):
        run.submit(build(instance))
        if len(instance.jobs) > 10:
            time.sleep(600)

    found = failures(endless, skip=(), time_limit=0.1, **CLASSIC)
    assert "should_stop" in found["time_limit"].advice


def test_a_solver_for_job_shops_alone_can_conform():
    def declines(instance):
        steps = [each for job in instance.jobs for each in job.plans[0].operations]
        return "it is flexible" if any(len(each.durations) > 1 for each in steps) else None

    assert not failures(honest, declines=declines, **CLASSIC)


def test_a_solver_that_declines_everything_does_not_conform():
    assert list(failures(honest, declines=lambda instance: "never", **CLASSIC)) == ["coverage"]


def test_assert_conforms_explains_a_solver_that_submits_nothing():
    with pytest.raises(AssertionError, match=r"(?s)classic: no_solution.*run\.submit"):
        assert_conforms(Solver("idle", "1", lambda instance, run: None))


def test_an_unknown_check_cannot_be_skipped():
    with pytest.raises(InputError, match="did you mean 'seeds'"):
        check_conformance(Solver("honest", "1", honest), skip=["seed"])


def test_the_command_reports_a_crash_once_with_a_way_to_repeat_it(run, tmp_path):
    plugin = tmp_path / "crash.py"
    plugin.write_text(
        "import shopbench\n"
        "@shopbench.hookimpl\n"
        "def shopbench_solvers():\n"
        "    return [shopbench.Solver('crash', '1', lambda instance, run: 1 / 0)]\n"
    )
    code, out, _ = run("test-plugin", "crash", "--plugin", plugin, "--json")
    [check] = json.loads(out)["checks"]
    assert (code, check["verdict"]) == (1, "failed")
    assert "ZeroDivisionError" in check["message"]
    again = shopbench_cli(*shlex.split(check["reproduce"].partition(" shopbench ")[2]))
    assert "Traceback" in again.stderr


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_the_reference_search_is_exhaustive_on_tiny_instances(objective):
    for seed in range(4):
        instance = random_instance(seed, objective=objective, operations=2)
        assert good_objective(instance) == optimum(instance)
