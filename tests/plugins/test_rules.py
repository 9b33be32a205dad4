import subprocess
import sys
from itertools import product

import pytest

from shopbench import (
    VERSION_1_OBJECTIVES,
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
    Setups,
    check,
)
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.rules import construct, shopbench_solvers
from shopbench_plugins.rules.catalogue import DISPATCH_RULES, MACHINE_RULES
from tests.support import paper

[RULES] = shopbench_solvers()


def job(name, *steps, **details):
    operations = [Operation(f"O{number}", times) for number, times in enumerate(steps)]
    return Job(name, [Plan("P", operations)], **details)


def solve(instance, machine_rule, dispatch_rule):
    params = {"machine_rule": machine_rule, "dispatch_rule": dispatch_rule}
    return solve_in_process(RULES, instance, params=params)


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_every_pair_of_rules_is_feasible_with_every_feature(objective):
    for seed, pair in enumerate(product(MACHINE_RULES, DISPATCH_RULES)):
        outcome = solve(random_instance(seed, objective=objective, jobs=6), *pair)
        assert outcome.solution.objective == outcome.objective


@pytest.mark.parametrize(
    ("rule", "first"),
    [
        ("slack", "tight"),
        ("earliest_due_date", "urgent"),
        ("earliest_release", "early"),
        ("spt", "short"),
        ("lpt", "long"),
        ("shortest_setup", "set_up"),
        ("least_flexible", "rigid"),
        ("most_work_remaining", "laborious"),
        ("weighted_spt", "heavy"),
    ],
)
def test_each_dispatching_rule_picks_its_own_job_from_a_queue(rule, first):
    usual = {"A": 5, "B": 99}
    jobs = [
        job("tight", usual, {"B": 20}, due=30, release=2),
        job("urgent", usual, due=20, release=2),
        job("early", usual, release=1),
        job("short", {"A": 2, "B": 99}, release=2),
        job("long", {"A": 9, "B": 99}, release=2),
        job("set_up", usual, release=2),
        job("rigid", {"A": 5}, release=2),
        job("laborious", usual, {"B": 50}, release=2),
        job("heavy", usual, weight=9, release=2),
    ]
    setups = {"A": Setups(initial={each.id: 3 for each in jobs} | {"set_up": 1})}
    instance = Instance(machines=[Machine("A", 10), Machine("B")], jobs=jobs, setups=setups)
    rows = solve(instance, "shortest_time", rule).solution.operations
    assert min(rows, key=lambda row: row.start).job == first


@pytest.mark.parametrize(
    ("rule", "machine"),
    [("shortest_time", "quick"), ("earliest_completion", "free"), ("earliest_preparation", "near")],
)
def test_each_machine_rule_picks_its_own_machine(rule, machine):
    instance = Instance(
        machines=[Machine("quick", 20), Machine("free"), Machine("near"), Machine("next")],
        jobs=[job("J", {"quick": 1, "free": 3, "near": 5}, {"next": 1})],
        transport={"free": {"next": 10}},
    )
    assert solve(instance, rule, "spt").solution.operations[0].machine == machine


def test_the_default_is_the_best_of_all_pairs():
    instance = paper("roketsan-week3")
    pairs = product(MACHINE_RULES.keys() - {"random"}, DISPATCH_RULES.keys() - {"random"})
    best = min(solve(instance, *pair).objective for pair in pairs)
    assert solve_in_process(RULES, instance).objective <= best


def test_there_is_a_schedule_even_with_no_time():
    assert len(solve_in_process(RULES, paper("nourali2014-p1-1"), time_limit=0).trace) == 1


def test_construct_gives_a_feasible_schedule_with_its_objective():
    instance = random_instance(1, jobs=200, machines=8, operations=10)
    solution = construct(instance)
    report = check(instance, solution)
    assert report.feasible
    assert solution.objective == report.objective


def test_the_rules_and_bounds_need_no_compiler():
    code = (
        "import sys, shopbench_plugins.rules, shopbench_plugins.kernels.bounds;"
        "print({'numba', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
