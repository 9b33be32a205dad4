"""Pools, start-ups and overtime: the two timings, with gaps and without, and the checker."""

from random import Random

import numpy as np
import pytest
from attrs import evolve

import shopbench
from shopbench import VERSION_4_FEATURES, Decoder, Feature, Objective, ScheduleBuilder, check
from shopbench.formats.certificate import certificate_from_data, certificate_to_data
from shopbench.model import STORAGE_LIMITS
from shopbench.testing import random_instance
from shopbench.toolkit import Insertions, Timeline, Timing, Visit, by_its_order
from shopbench.toolkit.pools import NOTHING_HELD, with_hold, without_gaps
from tests.pooled_shops import NEW_RULES


def shop_of(seed, without=()):
    dice = Random(seed)
    features = {each for each in VERSION_4_FEATURES if dice.random() < 0.45} | NEW_RULES
    objective = Objective.TOTAL_WEIGHTED_COMPLETION
    return random_instance(seed, features - {Feature.DEADLINES, *without}, objective, jobs=4)


def test_a_hold_is_added_and_appending_gives_up_the_idle_time_before_it():
    held = with_hold(with_hold(NOTHING_HELD, 0, 4, 1), 6, 9, 2)
    assert held[:-1] == ((4, 1), (6, 0), (9, 2))
    assert without_gaps(held)[:-1] == ((9, 2),)


@pytest.mark.slow
def test_what_is_built_holds_and_so_do_its_certificate_and_its_repair():
    built = 0
    for seed in range(250):
        instance, dice = shop_of(seed), Random(seed)
        builder = ScheduleBuilder(instance)
        while choices := builder.choices():
            builder.take(dice.choice(choices))
        if not builder.done():
            continue
        built += 1
        solution = evolve(builder.solution(), objective=builder.objective())
        assert check(instance, solution).feasible, seed
        assert max(row.end for row in solution.operations) <= Timing(instance).horizon(), seed
        again = certificate_from_data(certificate_to_data(instance, solution, "x"), instance)
        report = check(instance, evolve(again, objective=None))
        assert report.feasible, seed
        assert report.objective <= solution.objective, seed
        if repaired := by_its_order(instance, solution.operations):
            assert check(instance, repaired).feasible, seed
    assert built > 120


@pytest.mark.parametrize("timeline", [Timeline, Insertions])
def test_the_decoder_gives_the_times_that_python_gives(timeline):
    compared = 0
    for seed in range(250):
        instance = shop_of(seed, without={*STORAGE_LIMITS, Feature.VEHICLES})
        decoder = Decoder(instance, insert=timeline is Insertions)
        genes = decoder.random(1, seed)
        if np.any(decoder.objectives(*genes) == Decoder.INFEASIBLE):
            continue
        operations = {
            (job.id, plan.id, each.id): each
            for job in instance.jobs
            for plan in job.plans
            for each in plan.operations
        }
        python = timeline(instance)
        for row in decoder.solution(*genes).operations:
            if timeline is Insertions and row.start == row.end:
                break  # only Python puts it before a worker's operation that starts with it
            ids = row.job, row.plan, row.operation
            assert python.place(Visit(*ids, row.machine, row.worker, operations[ids])) == row, seed
        compared += 1
    assert compared > 100


def test_the_critical_path_goes_through_a_pool():
    jobs = [
        shopbench.Job(
            name, [shopbench.Plan("P", [shopbench.Operation("O", {name: 5}, uses={"jig": 1})])]
        )
        for name in "AB"
    ]
    pools = [shopbench.Pool("jig", [shopbench.Member()])]
    instance = shopbench.Instance(machines=map(shopbench.Machine, "AB"), jobs=jobs, pools=pools)
    path = shopbench.critical_path(instance, Decoder(instance).solution([0, 1], [0, 0]))
    assert [(row.job, row.start) for row in path] == [("A", 0), ("B", 5)]


FAR, DAY = 10**11, shopbench.Shifts(24, [(6, 14)])
CREW = [shopbench.Member(2, shifts=DAY), shopbench.Member(shifts=shopbench.Shifts(24, [(14, 22)]))]


def crewed(time, amount=1, members=CREW, **hours):
    step = shopbench.Operation("cut", {"saw": time}, pausable=True, uses={"crew": amount})
    return shopbench.Instance(
        machines=[shopbench.Machine("saw", **hours)],
        pools=[shopbench.Pool("crew", members)],
        jobs=[shopbench.Job("hub", [shopbench.Plan("P", [step])])],
    )


@pytest.mark.parametrize("use", [lambda shop: ScheduleBuilder(shop).choices(), Decoder])
@pytest.mark.parametrize(
    ("shop", "words"),
    [
        (crewed(FAR), "'cut' needs a pool, and lasts longer than 100,000 shifts"),
        (crewed(5, amount=3, breaks=[(FAR, FAR + 5)]), "'cut' does not fit the usual shifts"),
    ],
    ids=["long", "never"],
)
def test_a_search_through_endless_shifts_is_refused(use, shop, words):
    with pytest.raises(shopbench.InputError, match=words):
        use(shop)


def test_what_is_far_off_or_long_does_no_harm_where_no_shifts_are_searched():
    late = [shopbench.Member(shifts=shopbench.Shifts(24, []), overtime=[(FAR, FAR + 9)])]
    for shop, end in [
        (crewed(5, breaks=[(99, FAR)]), 11),
        (crewed(FAR, members=[shopbench.Member()]), FAR),
        (crewed(5, members=late), FAR + 5),
    ]:
        assert [row.end for row in ScheduleBuilder(shop).choices()] == [end]
        assert check(shop, Decoder(shop).solution([0], [0])).objective == end


def test_the_checker_takes_any_length_and_any_overtime():
    shop = crewed(16 * FAR // 2, shifts=shopbench.Shifts(24, [(6, 22)]), overtime=[(FAR, FAR + 1)])
    ids = {"job": "hub", "operation": "cut", "machine": "saw"}
    row = shopbench.ScheduledOperation(**ids, start=6, end=24 * FAR // 2 - 2)
    assert check(shop, shopbench.Solution(operations=[row])).feasible
    assert "pool_capacity" in check(crewed(FAR, 2), shopbench.Solution(operations=[row])).counts
