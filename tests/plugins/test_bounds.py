import pytest

from shopbench import (
    VERSION_1_FEATURES,
    VERSION_1_OBJECTIVES,
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
)
from shopbench.suites import find_suite
from shopbench.testing import random_instance
from shopbench_plugins.engine.bounds.positions import position_bound
from shopbench_plugins.engine.bounds.simple import lower_bound
from shopbench_plugins.engine.bounds.workload import workload_bound
from tests.oracles.classic_rules import optimum


def chain(name, *steps, **details):
    operations = [Operation(f"O{number}", times) for number, times in enumerate(steps)]
    return Job(name, [Plan("P", operations)], **details)


def shop(*jobs, **details):
    return Instance(machines=[Machine(name) for name in "ABCD"], jobs=jobs, **details)


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
@pytest.mark.parametrize(
    "features", [[], *([each] for each in VERSION_1_FEATURES), list(VERSION_1_FEATURES)], ids=str
)
def test_the_bound_is_never_above_the_optimum(features, objective):
    for seed in range(8):
        size = {"jobs": 3 + seed % 2, "machines": 2 + seed % 3 // 2, "operations": 2}
        instance = random_instance(seed, features, objective, **size)
        assert lower_bound(instance) <= optimum(instance)


def test_it_follows_a_part_through_transport_and_assembly():
    part = chain("part", {"A": 2}, {"B": 3}, release=1)
    whole = chain("whole", {"C": 4}, after=["part"])
    assert lower_bound(shop(part, whole, transport={"A": {"B": 5}})) == 1 + 2 + 5 + 3 + 4


def test_it_adds_a_head_and_a_tail_to_a_machines_load():
    jobs = [chain(name, {"A": 1}, {"B": 10}, {"C": 2}) for name in "xyz"]
    assert lower_bound(shop(*jobs)) == 1 + 30 + 2


def test_it_shares_work_among_a_group_of_machines():
    jobs = [chain(name, {"A": 10, "B": 10}) for name in "wxyz"]
    assert lower_bound(shop(*jobs, chain("other", {"B": 1, "C": 1, "D": 1}))) == 20


def test_it_knows_that_jobs_wait_for_each_other_in_a_weighted_sum():
    jobs = [chain("long", {"A": 4}, weight=1), chain("short", {"A": 2}, weight=3)]
    instance = Instance(machines=[Machine("A")], jobs=jobs, objective="total_weighted_completion")
    assert lower_bound(instance) == 3 * 2 + 1 * 6


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
@pytest.mark.parametrize(
    "features", [[], *([each] for each in VERSION_1_FEATURES), list(VERSION_1_FEATURES)], ids=str
)
def test_no_relaxation_is_above_the_optimum(features, objective):
    for seed in range(12):
        size = {"jobs": 3 + seed % 2, "machines": 2 + seed % 3 // 2, "operations": 2}
        instance = random_instance(seed, features, objective, **size)
        assert relaxed(instance) <= optimum(instance), seed


def relaxed(instance):
    if instance.objective == "makespan":
        return workload_bound(instance, lower_bound(instance), seconds=60)
    return position_bound(instance, lambda: False)


@pytest.mark.parametrize(
    "suite", ["papers", "generated", "fattahi", "brandimarte", "dauzere", "kim"]
)
def test_no_bound_is_above_a_best_known_value(suite, mirror):
    for entry in find_suite(suite).entries:
        assert max(lower_bound(each := entry.load()), relaxed(each)) <= entry.upper.value, (
            entry.name
        )


def test_the_workload_bound_knows_that_not_all_can_have_the_quick_machine():
    instance = shop(*(chain(name, {"A": 10, "B": 30}) for name in "stuvwxyz"))
    assert (lower_bound(instance), relaxed(instance)) == (40, 60)


def test_the_position_bound_knows_that_jobs_leave_a_machine_one_by_one():
    jobs = [chain(f"J{n}", {"A": 4}, {"BCD"[n]: 1}, due=5, weight=n + 1) for n in range(3)]
    instance = shop(*jobs, objective="total_weighted_tardiness")
    assert (lower_bound(instance), relaxed(instance)) == (0, 2 * 4 + 1 * 8)


@pytest.mark.parametrize("objective", ["makespan", "tardy_jobs", {"makespan": 1, "tardy_jobs": 2}])
def test_the_position_bound_claims_nothing_for_other_objectives(objective):
    jobs = [chain(name, {"A": 4}, due=5) for name in "xyz"]
    assert position_bound(shop(*jobs, objective=objective), lambda: False) == 0
