"""Replanning a shop whose extensions name its machines, jobs and operations."""

import pytest
from attrs import evolve

from shopbench import Instance, Machine, Solution
from shopbench.planning import Progress, Replanning
from tests.core.planning.test_chains import exactly, replanned
from tests.core.planning.test_history import rows_of
from tests.core.planning.test_replanning import REGISTRY, job, row

OVEN = {"k1": 10, "k2": 10}
KILN = Instance(
    machines=map(Machine, ["k1", "k2", "bench"]),
    jobs=[job(name, {"bench": 2}, OVEN, family="raw") for name in "xyz"],
    extensions={"batching": {"version": 1, "ovens": [{"id": "kiln", "places": [*OVEN]}]}},
)
FIRED = Solution(operations=[row("x", 0, "bench", 0, 2), row("x", 1, "k1", 2, 12)])
TARGETS = [
    {"job": "x", "operation": "O0", "due": 4, "early": 1},
    {"job": "y", "due": 30, "early": 2, "late": 2},
]
TIMELY = Instance(
    machines=[Machine("A")],
    jobs=[job("x", {"A": 2}, {"A": 2}), job("y", {"A": 3})],
    extensions={"earliness": {"version": 1, "targets": TARGETS}},
    objective="earliness_tardiness",
)
EARLY = Solution(
    operations=[row("x", 0, "A", 0, 2), row("x", 1, "A", 2, 4), row("y", 0, "A", 4, 7)]
)


def solver_for(instance):
    if reason := REGISTRY.solvers["cpsat"].reason_to_skip(instance):
        pytest.skip(reason)
    return exactly


def test_no_plan_is_given_that_an_extension_turns_down():
    assert replanned(KILN, FIRED, 3, solve=lambda *_: None).record.solution is None


def test_the_old_plan_is_a_start_with_every_id_in_place():
    steps = Replanning(TIMELY, EARLY, 3, progress={("x", "O0"): Progress("done", 0, 1)})
    assert steps.start.objective == 3 + 2 * 23


def test_what_an_extension_says_of_history_alone_is_a_deviation():
    rows = [*FIRED.operations, row("y", 0, "bench", 2, 4), row("y", 1, "k2", 4, 14)]
    result = replanned(evolve(KILN, jobs=KILN.jobs[:2]), Solution(operations=rows), 20)
    assert [each.rule for each in result.comparison.new.deviations] == ["batching"]


@pytest.mark.slow
@pytest.mark.parametrize(("told", "end"), [(Progress(), 12), (Progress(remaining=12), 15)])
def test_the_next_load_waits_for_the_one_in_the_oven(told, end):
    rows = rows_of(replanned(KILN, FIRED, 3, progress={("x", "O1"): told}, solve=solver_for(KILN)))
    assert [(rows[name, "O1"].start, rows[name, "O1"].end) for name in "xyz"] == [
        (2, end),
        *[(end, end + 10)] * 2,
    ]


@pytest.mark.slow
def test_open_work_may_wait_on_purpose():
    result = replanned(TIMELY, EARLY, 3, solve=solver_for(TIMELY))
    assert (result.record.objective, rows_of(result)["y", "O0"].end) == (2, 30)
