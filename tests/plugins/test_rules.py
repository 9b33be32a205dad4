import subprocess
import sys
from itertools import product

import pytest

from shopbench import (
    Feature,
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Plan,
    Setups,
    Shifts,
    Worker,
    check,
)
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.dispatch import priorities
from shopbench_plugins.engine.dispatch.names import DISPATCH_RULES, MACHINE_RULES
from shopbench_plugins.solvers.rules import construct, shopbench_solvers
from tests.support import paper

[RULES] = shopbench_solvers()


def job(name, *steps, **details):
    operations = [Operation(f"O{number}", times) for number, times in enumerate(steps)]
    return Job(name, [Plan("P", operations)], **details)


def solve(instance, machine_rule, dispatch_rule):
    params = {"machine_rule": machine_rule, "dispatch_rule": dispatch_rule}
    return solve_in_process(RULES, instance, params=params)


@pytest.mark.slow
@pytest.mark.parametrize("objective", Objective)
def test_every_pair_of_rules_is_feasible_with_every_feature(objective):
    for seed, pair in enumerate(product(MACHINE_RULES, DISPATCH_RULES)):
        outcome = solve(
            instance := random_instance(
                seed, set(Feature) - {Feature.DEADLINES}, objective, jobs=6
            ),
            *pair,
        )
        if outcome.solution:
            assert outcome.solution.objective == outcome.objective
        else:
            assert not construct(instance).operations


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
        ("most_operations_remaining", "fiddly"),
        ("modified_due_date", "urgent"),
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
        job("fiddly", usual, {"B": 1}, {"B": 1}, release=2),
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
    pairs = product(set(MACHINE_RULES) - {"random"}, set(DISPATCH_RULES) - {"random"})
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


def test_listing_the_solvers_needs_no_compiler():
    code = (
        "import sys, shopbench, shopbench_plugins.engine.bounds.simple;"
        "shopbench.Registry().solvers;"
        "print({'numba', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
    assert tuple(priorities.DISPATCH_RULES) == DISPATCH_RULES


@pytest.mark.parametrize(("rule", "first"), [("atc", "pressing"), ("atcs", "set_up")])
def test_apparent_cost_weighs_slack_and_then_setups(rule, first):
    jobs = [
        job("heavy but far off", {"A": 5}, weight=9, due=900),
        job("pressing", {"A": 5}, weight=3, due=5),
        job("set_up", {"A": 5}, weight=2, due=5),
    ]
    setups = {"A": Setups(initial={"pressing": 4}, between={"set_up": {"pressing": 4}})}
    instance = Instance(
        machines=[Machine("A")], jobs=jobs, setups=setups, objective="total_weighted_tardiness"
    )
    assert solve(instance, "at_start", rule).solution.operations[0].job == first


def test_at_start_waits_for_the_next_shift_and_fills_the_time_with_what_fits():
    def staffed(name, time):
        operation = Operation("O", workers={"A": {"early": time, "late": time}}, pausable=True)
        return Job(name, [Plan("P", [operation])], release=5)

    workers = [
        Worker(n, shifts=Shifts(24, [span])) for n, span in [("early", (0, 8)), ("late", (8, 16))]
    ]
    jobs = [staffed("long", 6), staffed("short", 3)]
    instance = Instance(machines=[Machine("A")], workers=workers, jobs=jobs)
    rows = solve(instance, "at_start", "lpt").solution.operations
    assert [(r.job, r.worker, r.start) for r in rows] == [
        ("short", "early", 5),
        ("long", "late", 8),
    ]


def test_numbers_too_large_for_a_kernel_still_get_a_schedule():
    jobs = [job(name, {"A": 10**12}, weight=10**9) for name in "xyz"]
    instance = Instance(machines=[Machine("A")], jobs=jobs, objective="total_weighted_completion")
    assert (
        solve_in_process(RULES, instance).objective == construct(instance).objective == 6 * 10**21
    )


def test_a_machine_that_never_opens_still_takes_operations_of_length_0():
    jobs = [job(f"J{n}", {"B": 3 * n + 1}, {"shut": 0}) for n in range(4)]
    instance = Instance(
        machines=[Machine("shut", shifts=Shifts(5, [])), Machine("B")],
        jobs=jobs,
        transport={"B": {"shut": 9}},
    )
    for rule in MACHINE_RULES:
        assert solve(instance, rule, "spt").objective == 22 + 9
