"""The wrappers of other projects' solvers, each tested where its library is installed."""

import pytest
from attrs import evolve

from shopbench import Registry, Worker
from shopbench.testing import random_instance, solve_in_process
from tests.oracles import workers_and_calendars
from tests.support import WRAPPERS

EXACT = {
    "choco": ("pychoco", "choco_model.py"),
    "didppy": ("didppy", "didppy_model.py"),
    "pumpkin": ("pumpkin_solver", "pumpkin_model.py"),
}


def tiny_shops(solver):
    for seed, objective in enumerate(2 * sorted(solver.objectives)):
        shop = random_instance(seed, solver.features, objective, machines=2, operations=2)
        yield evolve(shop, workers=[Worker(each.id) for each in shop.workers])


@pytest.mark.parametrize("name", EXACT)
def test_our_model_for_a_rival_proves_the_optimum_that_enumeration_finds(name):
    library, file = EXACT[name]
    pytest.importorskip(library)
    solver = Registry([WRAPPERS / file]).solver(name)
    for shop in tiny_shops(solver):
        outcome = solve_in_process(solver, shop, time_limit=600)
        assert outcome.objective == outcome.bound == workers_and_calendars.Oracle(shop).optimum()
