"""The optional plug-in that enters job_shop_lib's solvers."""

import signal

import pytest

from shopbench import Instance, Job, Machine, Operation, Plan, Registry
from shopbench.testing import solve_in_process
from tests.oracles.classic_rules import optimum
from tests.support import JOB_SHOP_LIB_PLUGIN

pytest.importorskip("job_shop_lib.dispatching")

JOB_SHOP = [[{"A": 3}, {"B": 2}, {"C": 2}], [{"A": 2}, {"C": 1}, {"B": 4}], [{"B": 4}, {"C": 3}]]


def peer(name):
    return Registry([JOB_SHOP_LIB_PLUGIN]).solver(f"jsl-{name}")


def shop_of(jobs):
    plans = [Plan("P", [Operation(f"O{n}", times) for n, times in enumerate(job)]) for job in jobs]
    return Instance(
        machines=map(Machine, "CBA"), jobs=[Job(f"J{n}", [plan]) for n, plan in enumerate(plans)]
    )


def test_its_model_proves_the_optimum_that_enumeration_finds():
    outcome = solve_in_process(peer("cpsat"), shop_of(JOB_SHOP), time_limit=600)
    assert outcome.objective == outcome.bound == optimum(shop_of(JOB_SHOP))


def test_its_annealing_is_no_worse_than_the_rule_that_it_starts_from_and_leaves_ctrl_c_alone():
    handler, instance = signal.getsignal(signal.SIGINT), shop_of(JOB_SHOP)
    start = solve_in_process(peer("rule"), instance, time_limit=600).objective
    annealed = solve_in_process(peer("annealing"), instance, time_limit=600, target=start)
    assert annealed.objective <= start
    assert signal.getsignal(signal.SIGINT) is handler


def test_only_its_rule_chooses_between_machines_and_only_between_equal_ones():
    equal, unequal = (shop_of([*JOB_SHOP, [{"A": 2, "C": time}]]) for time in (2, 5))
    assert solve_in_process(peer("rule"), equal).objective >= optimum(equal)
    assert "same time" in peer("rule").reason_to_skip(unequal)
    assert "cannot choose" in peer("annealing").reason_to_skip(equal)
    assert "cannot choose" in peer("cpsat").reason_to_skip(equal)


def test_its_annealing_declines_a_job_that_comes_back_to_a_machine():
    instance = shop_of([*JOB_SHOP, [{"A": 2}, {"B": 1}, {"A": 1}]])
    assert "twice" in peer("annealing").reason_to_skip(instance)
    assert peer("cpsat").reason_to_skip(instance) is None


def test_without_the_library_it_says_how_to_install_it(monkeypatch):
    solver = peer("rule")
    monkeypatch.setattr("importlib.metadata.distributions", lambda **_: [])
    assert "pip install --no-deps job-shop-lib" in solver.reason_to_skip(shop_of(JOB_SHOP))
