"""The decoder is held to the checker and to the builder."""

from collections import Counter
from random import Random

import numpy as np
import pytest

import shopbench
from shopbench import (
    VERSION_4_FEATURES,
    Decoder,
    Feature,
    InputError,
    Objective,
    ScheduleBuilder,
    check,
)
from shopbench.model import STORAGE_LIMITS
from shopbench.testing import random_instance
from shopbench_instances.generators import generate


@pytest.mark.parametrize("insert", [False, True])
def test_every_metric_is_the_checkers_under_every_rule_but_storage_limits(insert):
    compared = 0
    for seed in range(60):
        dice = Random(seed)
        features = {each for each in Feature if dice.random() < 0.6} - STORAGE_LIMITS
        instance = random_instance(seed, features, dice.choice(list(Objective)), jobs=4)
        decoder = Decoder(instance, insert=insert)
        genes = decoder.random(4, seed)
        values = decoder.metrics(*genes)
        for row in np.flatnonzero(decoder.objectives(*genes) < decoder.INFEASIBLE):
            report = check(instance, decoder.solution(*(each[row] for each in genes)))
            assert report.feasible, (seed, report.violations)
            assert report.metrics.of(Objective) == tuple(values[row])
            compared += 1
    assert compared > 120


def test_it_appends_as_the_builder_does_and_gaps_only_help():
    instance = generate("plain", operations=60)
    jobs, options, *_ = (decoder := Decoder(instance)).random(20, 0)
    builder, done = ScheduleBuilder(instance), [0] * len(instance.jobs)
    for number in jobs[0]:
        job = instance.jobs[number]
        operation = job.plans[0].operations[done[number]]
        machine, _, _ = operation.modes()[options[0, 10 * number + done[number]]]
        builder.append(job.id, operation.id, machine)
        done[number] += 1
    assert decoder.solution(jobs[0], options[0]).operations == builder.solution().operations
    gains = decoder.objectives(jobs, options) - decoder.objectives(jobs, options, insert=True)
    assert gains.min() >= 0 < gains.max()


@pytest.mark.parametrize("recipe", ["plain", "every-feature"])
@pytest.mark.parametrize(("part", "value"), [(0, -1), (0, 99), (0, 0), (1, -1), (1, 9), (2, 2)])
def test_a_gene_out_of_range_is_named(recipe, part, value):
    genes = (decoder := Decoder(generate(recipe, operations=30))).random(3, 0)
    genes[part][2, :] = value
    with pytest.raises(InputError, match=f"{genes._fields[part]}, row 2"):
        decoder.objectives(*genes)


def test_a_wrong_shape_is_refused():
    jobs, options, *_ = (decoder := Decoder(generate("plain", operations=30))).random(3, 0)
    for wrong in (options[:2], options[:, 1:], options / 2):
        with pytest.raises(InputError, match="options"):
            decoder.objectives(jobs, wrong)


@pytest.mark.parametrize("insert", [False, True])
def test_every_value_under_any_rules_is_the_checkers(insert):
    compared = Counter()
    for seed in range(120):
        features = {each for each in VERSION_4_FEATURES if Random(f"{seed}{each}").random() < 0.6}
        decoder = Decoder(instance := random_instance(seed, features, jobs=4), insert=insert)
        genes = decoder.random(4, seed)
        for row, value in enumerate(decoder.objectives(*genes)):
            if value != Decoder.INFEASIBLE:
                report = shopbench.check(instance, decoder.solution(*(each[row] for each in genes)))
                assert report.feasible, seed
                compared.update(shopbench.features_of(instance))
    assert min(compared[each] for each in VERSION_4_FEATURES) > 15


def test_the_critical_path_of_a_decoded_schedule_has_no_gap():
    instance = generate("plain", operations=60)
    solution = (decoder := Decoder(instance)).solution(*decoder.random(1, 0))
    path = shopbench.critical_path(instance, solution)
    assert [0, *(row.end for row in path)] == [*(row.start for row in path), solution.objective]
