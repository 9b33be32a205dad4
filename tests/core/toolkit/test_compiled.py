"""The compiled timing and cost are held to the Python ones, and both to the checker."""

from random import Random

import numpy as np
import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, Instance, Job, Machine, Objective, Operation, Plan, Shifts, Worker
from shopbench.model import STORAGE_LIMITS
from shopbench.testing import random_instance
from shopbench.toolkit import METRICS, Timing
from shopbench.toolkit.compiled import (
    Floor,
    book,
    clear,
    cost,
    earliest,
    kernel,
    overrun,
    span_from,
)


@kernel
def replay(floor, modes, spans):
    clear(floor)
    for position, mode in enumerate(modes):
        spans[position, 0], spans[position, 1] = earliest(floor, mode)
        book(floor, mode, spans[position, 1])
    return cost(floor), overrun(floor)


@kernel
def first_span(floor, ready):
    return span_from(floor, 0, ready)


def test_every_objective_has_its_row_in_the_table():
    assert set(METRICS) == set(Objective)


@pytest.mark.parametrize("objective", Objective)
def test_both_timings_and_the_checker_agree_under_every_rule_but_storage_limits(objective):
    compared = 0
    for seed in range(40):
        features = (
            set(Feature) - STORAGE_LIMITS - ({Feature.WEIGHTED_OBJECTIVE} if seed % 2 else set())
        )
        instance, dice = random_instance(seed, features, objective, jobs=5), Random(seed)
        builder, arrays = shopbench.ScheduleBuilder(instance), shopbench.to_arrays(instance)
        while choices := builder.choices():
            builder.take(dice.choice(choices))
        if not builder.done():
            continue
        rows = builder.solution().operations
        modes = np.concatenate(
            [
                shopbench.from_solution(instance, arrays, shopbench.Solution(operations=[row]))[0]
                for row in rows
            ]
        )
        spans = np.zeros((len(rows), 2), np.int64)
        value, late = replay(Floor.of(arrays), modes, spans)
        report = shopbench.check(instance, builder.solution())
        assert spans.tolist() == [[row.start, row.end] for row in rows]
        assert value == builder.objective() == report.objective
        assert (late == 0) == report.feasible
        compared += 1
    assert compared > 20


def hours(dice, resource):
    period = dice.choice([2, 3, 7, 12])
    edges = sorted(dice.sample(range(period + 1), min(dice.choice([2, 4]), period + 1) // 2 * 2))
    shifts = Shifts(period, zip(edges[::2], edges[1::2], strict=True))
    starts = dice.sample(range(600), dice.choice([0, 2, 40]))
    breaks = [(start, start + dice.randint(1, 30)) for start in starts]
    return evolve(resource, breaks=breaks, shifts=shifts if dice.random() < 0.75 else None)


@pytest.mark.parametrize("seed", range(6))
def test_long_work_on_fine_calendars_ends_when_the_toolkit_says(seed):
    dice = Random(seed)
    for _ in range(100):
        time = dice.choice([1, 2, 5, 13, 400, 10**9])
        operation = Operation("O", workers={"M": {"W": time}}, pausable=dice.random() < 0.6)
        instance = Instance(
            machines=[hours(dice, Machine("M"))],
            workers=[hours(dice, Worker("W"))],
            jobs=[Job("J", [Plan("P", [operation])], release=700)],
        )
        floor, timing = Floor.of(shopbench.to_arrays(instance)), Timing(instance)
        for ready in dice.sample(range(700), 5):
            never = (floor.horizon + 1,) * 2
            assert first_span(floor, ready) == (
                timing.earliest(operation, "M", "W", ready) or never
            )


@pytest.mark.parametrize("name", Objective)
def test_a_metric_is_regular_and_takes_no_credit_for_being_early(name):
    metric = METRICS[name]
    if metric.of_job:
        terms = [metric.of_job(end, 10, 3) for end in range(20)]
        assert terms == sorted(terms)
        assert metric.of_job(7, 7, 3) == metric.of_job(7, 1000, 3)
    if metric.of_machine:
        terms = [metric.of_machine(end, 5, 2, 4, 1) for end in range(7, 20)]
        assert terms == sorted(terms)
