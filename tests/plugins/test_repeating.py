"""One seed with ``iterations`` gives one schedule, wherever the clock cuts the work."""

from itertools import cycle

import pytest

import shopbench
from shopbench import Feature, Objective
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.portfolio import pacing

SOLVERS = shopbench.Registry().solvers
EVERY_RULE = set(Feature) - {Feature.DEADLINES}
SHOPS = {
    "plain": random_instance(2, [], jobs=20, machines=6, operations=8),
    "tardiness": random_instance(2, [], Objective.TOTAL_WEIGHTED_TARDINESS, jobs=12, operations=5),
    "version 1": random_instance(1, jobs=8, operations=5),
    "workers": random_instance(1, [Feature.WORKERS], jobs=10, operations=5),
    "every rule": random_instance(5, EVERY_RULE, jobs=8, operations=4),
    "large": random_instance(3, [Feature.PAUSABLE], Objective.TARDY_JOBS, jobs=100, operations=5),
}
CASES = [
    (name, shop)
    for name in ("auto", "balci", "ga", "pso", "rules", "sa", "tabu")
    for shop, instance in SHOPS.items()
    if not SOLVERS[name].reason_to_skip(instance)
]


def cut_into(monkeypatch, sizes, submitting):
    def slices(pacer, budget=0):
        done = 0
        for size in cycle(sizes):
            if 0 < budget <= done or (done and pacer.over()):
                return
            yield min(size, budget - done) if budget else size
            done += size
            if submitting:
                pacer.submit()

    monkeypatch.setattr(pacing.Pacer, "slices", slices)


@pytest.mark.parametrize(("name", "shop"), CASES)
def test_slices_of_any_size_give_the_same_schedule(name, shop, monkeypatch):
    iterations = 30 if name in ("balci", "rules") else 250 if shop == "large" else 1500

    def schedule():
        params = {"iterations": iterations}
        return solve_in_process(SOLVERS[name], SHOPS[shop], seed=5, params=params).solution

    by_the_clock = schedule()
    assert by_the_clock
    for sizes, submitting in [([1], True), ([7, 2, 40], True), ([10**6], False)]:
        cut_into(monkeypatch, sizes, submitting)
        assert schedule() == by_the_clock
