"""Ovens and earliness in shops with a planner's other rules."""

import pytest
from attrs import evolve

from shopbench import Instance, Job, Machine, Operation, Plan, Registry, Shifts, Wait, check
from shopbench.testing import solve_in_process

pytestmark = pytest.mark.slow

DAY = Shifts(1440, [(360, 1320)])
PLACES = [f"kiln.{number}" for number in range(4)]
OVENS = {"version": 1, "ovens": [{"id": "kiln", "places": PLACES}]}
TARGETS = [{"job": f"J{n}", "due": 5 * 1440, "early": 1, "late": 10} for n in range(3)]


def shop(wait=None, **changes):
    operations = [
        Operation("saw", {"saw": 40}),
        Operation("bake", dict.fromkeys(PLACES, 100), "any", wait=wait or Wait()),
        Operation("pack", {"bench": 20}),
    ]
    machines = [Machine("saw", shifts=DAY), Machine("bench", shifts=DAY), *map(Machine, PLACES)]
    jobs = [Job(f"J{number}", [Plan("P", operations)]) for number in range(24)]
    return Instance(machines=machines, jobs=jobs, **changes)


def solved(instance):
    auto = Registry().solver("auto")
    return solve_in_process(auto, instance, time_limit=600, params={"iterations": 100}).solution


def test_an_oven_behind_a_max_wait_gets_a_schedule():
    instance = shop(Wait(max=60), extensions={"batching": OVENS})
    assert check(instance, solved(instance)).feasible


def test_an_oven_and_earliness_together_get_a_schedule_with_loads():
    instance = shop(extensions={"batching": OVENS, "earliness": {"version": 1, "targets": TARGETS}})
    instance = evolve(instance, objective={"makespan": 1, "earliness_tardiness": 1})
    starts = {row.start for row in solved(instance).operations if row.operation == "bake"}
    assert len(starts) < len(instance.jobs)


def test_orders_that_are_due_at_midnight_end_with_the_last_shift_before():
    earliness = {"earliness": {"version": 1, "targets": TARGETS}}
    instance = shop(extensions=earliness, objective="earliness_tardiness")
    assert check(instance, solved(instance)).objective == 120 + 140 + 160
