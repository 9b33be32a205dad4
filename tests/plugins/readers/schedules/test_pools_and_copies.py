"""Schedules for shops with pools, and rows that name several like machines as one."""

from random import Random

import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, InputError, Operation, ScheduleBuilder, Setups
from shopbench.model import Instance, Job, Machine, Member, Plan, Pool, Worker
from shopbench.testing import random_instance
from shopbench.toolkit import Timing
from tests.instance_files import as_csv, save

SEEDS = 12
POOLED = {Feature.POOLS, Feature.START_UPS, Feature.PAUSABLE, Feature.CALENDARS, Feature.OVERTIME}


def built(seed, features):
    """A shop, and a feasible schedule's rows with their operations."""
    for attempt in range(50):
        instance, dice = random_instance(100 * seed + attempt, features, jobs=4), Random(seed)
        builder = ScheduleBuilder(instance)
        while not builder.done() and builder.choices():
            builder.take(dice.choice(builder.choices()))
        if builder.done():
            break
    steps = {(job.id, each.id): each for job in instance.jobs for each in job.plans[0].operations}
    return instance, [(row, steps[row.job, row.operation]) for row in builder.solution().operations]


def read_rows(tmp_path, instance, header, rows):
    table = as_csv([["job", "op", "machine", *header], *rows])
    return shopbench.read_solution(save(tmp_path, table, "plan.csv"), instance)


def ids(row):
    return row.job, row.operation, row.machine


def pieces(timing, row, operation):
    """Cut at every pause, and after the start-up."""
    started_up = timing.start_up_end(operation, row.machine, None, row.start)
    spans = [*timing.working_spans(operation, row)] if operation.pausable else []
    spans = spans or [
        span for span in [(row.start, started_up), (started_up, row.end)] if span[0] < span[1]
    ]
    for start, end in spans or [(row.start, row.end)]:
        yield *ids(row), start, end, "setup" if start < end <= started_up else "run"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_pauses_for_pools_are_read_in_every_form_of_table(tmp_path, seed):
    instance, rows = built(seed, POOLED | {Feature.SETUPS} if seed % 2 else POOLED)
    timing = Timing(instance)
    forms = {
        ("start",): [(*ids(row), row.start) for row, _ in rows],
        ("start", "duration"): [(*ids(r), r.start, o.time(r.machine)) for r, o in rows],
        ("start", "end", "kind"): [each for pair in rows for each in pieces(timing, *pair)],
    }
    for header, cells in forms.items():
        found = read_rows(tmp_path, instance, header, cells).operations
        assert {(*ids(r), r.start, r.end) for r in found} == {
            (*ids(r), r.start, r.end) for r, _ in rows
        }


@pytest.mark.parametrize("seed", range(SEEDS))
def test_sequences_are_timed_within_the_pools(tmp_path, seed):
    limits = {Feature.BLOCKING, Feature.MAX_WAITS} if seed % 2 else set()
    instance, rows = built(seed, POOLED | limits)
    in_time = sorted((row for row, _ in rows), key=lambda row: (row.start, row.end))
    cells = [(*ids(row), position) for position, row in enumerate(in_time)]
    try:
        solution = read_rows(tmp_path, instance, ["position"], cells)
        outcome = shopbench.check(instance, solution).feasible
    except InputError as error:
        outcome = error.cause.rpartition("; ")[2]
    assert outcome in ([True, "give the times"] if limits else [True])


def saws(**changes):
    jobs = [Job(name, [Plan("P", [Operation("cut", {"Saw.1": 4, "Saw.2": 4})])]) for name in "ABC"]
    return evolve(Instance(machines=map(Machine, ["Saw.1", "Saw.2"]), jobs=jobs), **changes)


def on_saws(tmp_path, instance, starts, last="Saw"):
    rows = zip("ABC", ["cut"] * 3, ["Saw", "saw", last], starts, strict=True)
    return shopbench.check(instance, read_rows(tmp_path, instance, ["start"], rows))


def test_rows_that_name_like_machines_as_one_overlap_only_if_they_must(tmp_path):
    verdicts = [on_saws(tmp_path, saws(), starts).feasible for starts in [(4, 1, 0), (3, 1, 0)]]
    assert verdicts == [True, False]


@pytest.mark.parametrize(
    ("changes", "last", "why"),
    [
        ({}, "Saw.2", "one by one"),
        ({"machines": [Machine("Saw.1"), Machine("Saw.2", 3)]}, "Saw", "differ"),
        ({"setups": {"Saw.1": Setups({"A": 1})}}, "Saw", "changeover"),
        ({"objective": "max_machine_load"}, "Saw", "objective"),
    ],
)
def test_they_are_refused_where_the_choice_matters(tmp_path, changes, last, why):
    with pytest.raises(InputError, match=f"stands for Saw.1 to Saw.2, and .*{why}"):
        on_saws(tmp_path, saws(**changes), (0, 0, 4), last)


def test_the_places_of_several_ovens_are_not_taken_for_one_ovens(tmp_path):
    names = ["Saw.1.1", "Saw.2.1"]
    jobs = [Job(job, [Plan("P", [Operation("cut", dict.fromkeys(names, 4))])]) for job in "ABC"]
    with pytest.raises(InputError, match="several groups"):
        on_saws(tmp_path, Instance(machines=map(Machine, names), jobs=jobs), (0, 0, 4))


def test_a_plan_may_say_who_of_a_crew_does_a_row(tmp_path):
    steps = [
        Operation("cut", {"M": 1}, uses={"crew": 1}),
        Operation("test", workers={"M": {"W": 1}}),
    ]
    instance = Instance(
        machines=[Machine("M")],
        workers=[Worker("W")],
        pools=[Pool("crew", [Member()])],
        jobs=[Job("A", [Plan("P", steps)])],
    )
    rows = [("A", "cut", "M", "E7", 0), ("A", "test", "M", "W", 1)]
    assert shopbench.check(
        instance, read_rows(tmp_path, instance, ["worker", "start"], rows)
    ).feasible
