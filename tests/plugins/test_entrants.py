"""Each entrant's file builds an environment in which its solver works."""

import pytest

import shopbench
from shopbench.runner.referee import Slot, Task, lone_problem
from shopbench.runner.settings import Settings
from shopbench_scoreboard.league.entrant_file import read_entrant
from tests.core.runner.unruly import shop

REGISTRY = shopbench.Registry()


@pytest.mark.entrants
@pytest.mark.parametrize("name", REGISTRY.entrants)
def test_an_entrant_installs_and_schedules_a_tiny_job_shop(name):
    file = read_entrant(REGISTRY.entrants[name])
    entrant = file.entered(REGISTRY, print)
    with Slot() as slot:
        record = slot.run(Task(entrant, lone_problem(shop()), Settings(time_limit=5), seed=0))

    assert record.status in ("optimal", "feasible"), record.message
    pins = dict(each.split("==") for each in file.requirements if "==" in each)
    assert {package: record.libraries[package] for package in pins} == pins
