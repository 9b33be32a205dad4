"""The optional plug-in that enters PyJobShop."""

import pytest
from attrs import evolve

from shopbench import Feature, Objective, Registry, Worker
from shopbench.testing import random_instance, solve_in_process
from tests.oracles import workers_and_calendars
from tests.support import PYJOBSHOP_PLUGIN

pytest.importorskip("pyjobshop.solvers")  # without it, our folder of that name imports

ROUTES = [Feature.PLANS, Feature.PARTIAL_ORDER, Feature.ASSEMBLY, Feature.RELEASE]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "features", [[], [Feature.WORKERS], ROUTES], ids=["plain", "workers", "routes"]
)
@pytest.mark.parametrize("objective", [Objective.MAKESPAN, Objective.TOTAL_WEIGHTED_TARDINESS])
def test_it_proves_the_optimum_that_enumeration_finds(objective, features, seed):
    peer = Registry([PYJOBSHOP_PLUGIN]).solver("pyjobshop")
    instance = random_instance(seed, features, objective, machines=2, operations=2)
    late = any(worker.available_from for worker in instance.workers)
    assert bool(peer.reason_to_skip(instance)) == late
    instance = evolve(instance, workers=[Worker(each.id) for each in instance.workers])
    outcome = solve_in_process(peer, instance, params={"workers": 2})
    assert outcome.objective == outcome.bound == workers_and_calendars.Oracle(instance).optimum()
