"""Each rule, shown by a schedule that breaks it and no other."""

import math

import pytest
from attrs import evolve

from shopbench import (
    InputError,
    Instance,
    Job,
    Machine,
    Metrics,
    Objective,
    Operation,
    Plan,
    Rule,
    ScheduledOperation,
    Setups,
    Solution,
    check,
)
from tests.support import VERSION_1_RULES

WELD, DRILL = Operation("weld", {"M2": 3}), Operation("drill", {"M1": 2, "M2": 2, "M3": 2})
PAINT = Operation("paint", {"M1": 5}, family="wet")
FORK = [("weld", "drill"), ("weld", "paint")]
SHOP = Instance(
    machines=[Machine("M1"), Machine("M2", available_from=5), Machine("M3")],
    jobs=[
        Job("arm", [Plan("P1", [Operation("cut", {"M1": 4, "M2": 6})])], 2, 5, 2, "steel"),
        Job(
            "bracket",
            [Plan("P1", [WELD, DRILL, PAINT], FORK), Plan("P2", [DRILL, WELD, PAINT])],
            due=30,
            after=["arm"],
        ),
        Job("pin", [Plan("P1", [Operation("turn", {"M1": 1, "M2": 1, "M3": 1})])], weight=0),
    ],
    setups={"M1": Setups({"steel": 1, "pin": 1}, {"steel": {"wet": 9}})},
    transport={"M2": {"M1": 1}},
)


def row(job, operation, machine, start, end, plan="P1"):
    return ScheduledOperation(
        job=job, plan=plan, operation=operation, machine=machine, start=start, end=end
    )


GOOD = {
    "cut": row("arm", "cut", "M1", 2, 6),
    "weld": row("bracket", "weld", "M2", 10, 13),
    "paint": row("bracket", "paint", "M1", 15, 20),
    "drill": row("bracket", "drill", "M3", 20, 22),
    "turn": row("pin", "turn", "M3", 0, 1),
}


def changed(name, **changes):
    return [evolve(each, **changes) if key == name else each for key, each in GOOD.items()]


def verdict(rows, instance=SHOP, claim=None, **options):
    return check(instance, Solution(operations=rows, objective=claim), **options)


BROKEN = {
    Rule.UNKNOWN_JOB: [*GOOD.values(), row("leg", "cut", "M3", 5, 6)],
    Rule.UNKNOWN_PLAN: changed("turn", plan="P9"),
    Rule.UNKNOWN_OPERATION: [*GOOD.values(), row("pin", "polish", "M3", 5, 6)],
    Rule.UNKNOWN_MACHINE: changed("turn", machine="M9"),
    Rule.MIXED_PLANS: changed("drill", plan="P2"),
    Rule.MISSING_OPERATION: [each for key, each in GOOD.items() if key != "drill"],
    Rule.DUPLICATE_OPERATION: [*GOOD.values(), row("pin", "turn", "M3", 5, 6)],
    Rule.INELIGIBLE_MACHINE: changed("weld", machine="M3"),
    Rule.DURATION: changed("drill", end=23),
    Rule.PRECEDENCE: changed("drill", start=8, end=10),
    Rule.JOB_OVERLAP: changed("drill", start=19, end=21),
    Rule.RELEASE: changed("cut", start=1, end=5),
    Rule.ASSEMBLY: changed("weld", start=5, end=8),
    Rule.MACHINE_OVERLAP: changed("turn", start=21, end=22),
    Rule.AVAILABILITY: changed("turn", machine="M2", start=4, end=5),
    Rule.SETUP: changed("paint", start=14, end=19),
    Rule.TRANSPORT: changed("drill", machine="M1", start=13, end=15),
}


def test_a_feasible_schedule_has_every_figure_recomputed():
    report = verdict(GOOD.values())
    assert report.feasible
    assert report.metrics == Metrics(
        makespan=22,
        total_weighted_completion=2 * 6 + 22,
        total_weighted_tardiness=2 * 1,
        tardy_jobs=1,
        total_machine_load=15,
        max_machine_load=9,
        total_setup_time=1 + 9,
    )


@pytest.mark.parametrize(("objective", "value"), [*zip(Objective, [22, 34, 2], strict=False)])
def test_the_objective_is_the_instances_and_a_claim_must_equal_it(objective, value):
    instance = evolve(SHOP, objective=objective)
    assert verdict(GOOD.values(), instance, claim=value).feasible
    for wrong in (value - 1, value + 1, 0):
        assert verdict(GOOD.values(), instance, claim=wrong).counts == {Rule.OBJECTIVE_CLAIM: 1}


@pytest.mark.parametrize("rule", BROKEN)
def test_one_fault_is_one_violation(rule):
    report = verdict(BROKEN[rule])
    assert not report.feasible
    assert [violation.rule for violation in report.violations] == [rule]


def test_no_rule_goes_untested():
    """Those of version 2 are in ``test_real_shops``."""
    assert set(VERSION_1_RULES) - set(BROKEN) == {Rule.OBJECTIVE_CLAIM, Rule.DEADLOCK}


def test_a_violation_names_both_operations_and_their_times():
    (found,) = verdict(BROKEN[Rule.MACHINE_OVERLAP]).violations
    assert (found.job, found.operation, found.machine) == ("pin", "turn", "M3")
    assert (found.start, found.end, found.rows) == (21, 22, (4, 3))
    assert "job bracket operation drill (on M3, 20–22)" in found.message


def test_every_violation_is_reported_not_only_the_first():
    rows = changed("cut", start=0, end=5)[:-1]
    expected = {Rule.RELEASE, Rule.DURATION, Rule.SETUP, Rule.MISSING_OPERATION}
    assert set(verdict(rows).counts) == expected


def test_the_initial_setup_counts_from_availability():
    instance = evolve(SHOP, setups={"M2": Setups(initial={"bracket": 6})})
    assert verdict(GOOD.values(), instance).counts == {Rule.SETUP: 1}
    assert verdict(changed("weld", start=11, end=14), instance).feasible


def test_a_setup_lies_between_neighbours_only():
    rows = {**GOOD, "turn": row("pin", "turn", "M1", 6, 7)}
    rows["paint"] = evolve(GOOD["paint"], start=14, end=19)
    assert verdict(rows.values()).feasible


def test_transport_does_not_apply_across_an_assembly():
    instance = evolve(SHOP, transport={"M1": {"M2": 50}})
    assert verdict(GOOD.values(), instance).feasible


def test_a_start_before_zero_is_a_violation():
    assert verdict(changed("turn", start=-1, end=0)).counts == {Rule.RELEASE: 1}


@pytest.mark.parametrize("time", [math.nan, math.inf, 0.5, "0", None, 10**400])
def test_a_time_that_is_not_a_sane_whole_number_is_refused(time):
    with pytest.raises(InputError, match=r"operations\[4\].start"):
        verdict(changed("turn", start=time))


def one_machine(**durations):
    jobs = [Job(name, [Plan("P1", [Operation("O", {"M": d})])]) for name, d in durations.items()]
    return Instance(machines=[Machine("M")], jobs=jobs)


@pytest.mark.parametrize(("time", "feasible"), [(0, True), (2, False), (4, True)])
def test_length_zero_may_touch_but_not_lie_inside(time, feasible):
    rows = [row("long", "O", "M", 0, 4), row("instant", "O", "M", time, time)]
    assert verdict(rows, one_machine(long=4, instant=0)).feasible == feasible


def test_ties_on_a_machine_are_ordered_as_listed():
    instance = evolve(one_machine(a=0, b=0), setups={"M": Setups(between={"a": {"b": 1}})})
    a, b = row("a", "O", "M", 0, 0), row("b", "O", "M", 0, 0)
    assert verdict([a, b], instance).counts == {Rule.SETUP: 1}
    assert verdict([b, a], instance).feasible


def test_ties_within_a_job_are_ordered_as_listed():
    plan = Plan("P1", [Operation("O1", {"M": 0}), Operation("O2", {"M": 0})])
    instance = Instance(machines=[Machine("M")], jobs=[Job("J", [plan])])
    first, second = row("J", "O1", "M", 0, 0), row("J", "O2", "M", 0, 0)
    assert verdict([first, second], instance).feasible
    assert verdict([second, first], instance).counts == {Rule.PRECEDENCE: 1}


def test_an_assembly_is_judged_by_times_alone():
    part, whole = one_machine(part=0, whole=0).jobs
    instance = Instance(machines=[Machine("M")], jobs=[part, evolve(whole, after=["part"])])
    assert verdict([row("whole", "O", "M", 3, 3), row("part", "O", "M", 3, 3)], instance).feasible


def test_violations_past_the_listing_are_still_counted():
    names = [f"J{number}" for number in range(300)]
    rows = [row(name, "O", "M", 0, 5) for name in names]
    report = verdict(rows, one_machine(**dict.fromkeys(names, 5)), most_listed=7)
    assert len(report.violations) == 7
    assert report.counts == {Rule.MACHINE_OVERLAP: math.comb(300, 2)}
