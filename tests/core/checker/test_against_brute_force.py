"""The checker and the enumerator must agree, in both directions, on tiny awkward instances."""

from collections import Counter
from itertools import islice, permutations, product
from random import Random

import pytest
from attrs import evolve

from shopbench import Objective, Rule, ScheduledOperation, Solution, check
from shopbench.testing import random_instance
from tests.oracles import classic_rules
from tests.oracles.classic_rules import Step
from tests.support import VERSION_1_RULES


def verdict(instance, steps):
    rows = [ScheduledOperation(**step._asdict()) for step in steps]
    return check(instance, Solution(operations=rows))


def cramped(seed, **size):
    """An instance with durations of 0 to 2, so that ties and look-alike plans are common."""
    instance = random_instance(seed, objective=list(Objective)[seed % 3], **size)

    def shortened(plan):
        operations = [
            evolve(each, durations={machine: time % 3 for machine, time in each.durations.items()})
            for each in plan.operations
        ]
        return evolve(plan, operations=operations)

    jobs = [evolve(job, plans=map(shortened, job.plans)) for job in instance.jobs]
    return evolve(instance, jobs=jobs)


def disturbed(steps, instance, random):
    steps = list(steps)
    index = random.randrange(len(steps))
    step, shift = steps[index], random.choice([-3, -2, -1, -1, 1, 2, 5])
    moved = step._replace(start=step.start + shift, end=step.end + shift)
    steps[index : index + 1] = random.choice(
        [
            *[[moved]] * 6,
            [step],
            [],
            [step, moved],
            [step._replace(end=step.end + 1)],
            [step._replace(machine=random.choice(instance.machines).id)],
            [step._replace(plan=random.choice(["P1", "P2"]))],
            [step._replace(operation=random.choice(["O1", "O2", "O3"]))],
        ]
    )
    if random.random() < 0.5:
        random.shuffle(steps)
    return [step._replace(plan=None) for step in steps] if random.random() < 0.5 else steps


@pytest.mark.parametrize("seed", range(24))
def test_every_enumerated_schedule_is_accepted_with_its_objective(seed):
    instance = cramped(seed, jobs=2, machines=2)
    values = set()
    for steps in classic_rules.schedules(instance):
        report = verdict(instance, steps)
        assert report.feasible, (steps, report.violations)
        assert report.objective == classic_rules.objective(instance, steps)
        values.add(report.objective)
    assert min(values) == classic_rules.optimum(instance)


def test_disturbed_schedules_get_the_enumerators_verdict():
    seen = Counter()
    for seed in range(100):
        instance, random = cramped(seed), Random(seed)
        feasible = list(islice(classic_rules.schedules(instance), 10))
        for _ in range(40):
            steps = disturbed(random.choice(feasible), instance, random)
            report = verdict(instance, steps)
            assert report.feasible == classic_rules.is_feasible(instance, steps), (seed, steps)
            seen.update(list(report.counts) or ["feasible"])
    beyond_reach = {Rule.UNKNOWN_JOB, Rule.UNKNOWN_MACHINE, Rule.DEADLOCK, Rule.OBJECTIVE_CLAIM}
    assert set(VERSION_1_RULES) - set(seen) == beyond_reach
    assert seen["feasible"] > 400


@pytest.mark.parametrize("seed", range(9))
def test_among_all_placements_the_best_accepted_is_the_optimum(seed):
    instance = cramped(seed, jobs=2, machines=2, operations=1)
    placements = [
        {
            Step(job.id, None, operation.id, machine, start, start + duration)
            for plan in job.plans
            for operation in plan.operations
            for machine, duration in operation.durations.items()
            for start in range(17)
        }
        for job in instance.jobs
    ]
    accepted = set()
    for pair in product(*placements):
        for steps in permutations(pair) if pair[0][4:] == pair[1][4:] else [pair]:
            report = verdict(instance, steps)
            assert report.feasible == classic_rules.is_feasible(instance, steps), steps
            if report.feasible:
                accepted.add(report.objective)
    assert min(accepted) == classic_rules.optimum(instance)
