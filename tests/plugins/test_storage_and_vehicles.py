"""The solvers under waits, blocking, vehicles and energy, against enumeration and the checker."""

import math
from random import Random

import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, Objective, check
from shopbench.testing import random_instance
from shopbench_instances.generators import generate
from shopbench_plugins.engine.bounds.simple import lower_bound
from tests.oracles import storage_and_vehicles
from tests.solving import SOLVERS, outcome
from tests.support import some_features


def tiny(seed):
    dice = Random(seed)
    features = some_features(dice) - {Feature.PLANS, Feature.WORKERS} | {
        *dice.sample([Feature.PLANS, Feature.WORKERS, Feature.OVERDUE, Feature.RELEASE], 1)
    }
    return random_instance(
        seed, features, dice.choice(list(Objective)), jobs=2, machines=2, operations=2
    )


@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 120), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_cpsat_proves_what_enumeration_finds(seeds):
    for seed in seeds:
        optimum = storage_and_vehicles.Oracle(instance := tiny(seed)).optimum()
        assert outcome("cpsat", instance, prove=True) == (optimum, optimum), seed
        assert lower_bound(instance) <= optimum, seed


@pytest.mark.parametrize("name", ["rules", "sa", "ga"])
def test_a_heuristic_submits_only_what_holds(name):
    found = 0
    for seed in range(60):
        dice = Random(seed)
        instance = random_instance(seed, some_features(dice), dice.choice(list(Objective)), jobs=4)
        found += outcome(name, instance, iterations=4 if name == "rules" else 400)[0] < math.inf
    assert found > 40


def chains(seed, rule=None, objective=Objective.MAKESPAN):
    """With at most one operation of length 0, as the network needs."""
    dice = Random(seed)
    others = [
        Feature.SETUPS,
        Feature.TRANSPORT,
        Feature.MIN_WAITS,
        Feature.RELEASE,
        Feature.AVAILABILITY,
    ]
    features = {
        *dice.sample([Feature.BLOCKING, Feature.MAX_WAITS], dice.randint(1, 2)),
        *dice.sample(others, 2),
        *filter(None, [rule]),
    }
    shop = random_instance(seed, features, objective, jobs=5, machines=4, operations=4)

    def longer(plan):
        steps = [
            evolve(o, durations={m: t + 1 for m, t in o.durations.items()}) for o in plan.operations
        ]
        return evolve(plan, operations=steps)

    return evolve(shop, jobs=[evolve(job, plans=map(longer, job.plans)) for job in shop.jobs])


@pytest.mark.slow
def test_ruin_and_recreate_reaches_the_optimum_of_small_shops():
    pairs = [
        (outcome("auto", s, iterations=2000)[0], outcome("cpsat", s, prove=True)[0])
        for s in map(chains, range(25))
    ]
    assert all(found >= optimum for found, optimum in pairs)
    assert sum(found == optimum for found, optimum in pairs) >= 22


def with_vehicles(seed, rule, objective):
    other = Random(seed).choice([Feature.SETUPS, Feature.WORKERS, Feature.MIN_WAITS])
    features = {Feature.VEHICLES, Feature.TRANSPORT, rule, other}
    return random_instance(seed, features, objective, jobs=3, machines=3, operations=3)


@pytest.mark.slow
@pytest.mark.parametrize("shop", [chains, with_vehicles])
def test_a_second_rule_and_any_objective_leave_the_optimum_in_reach(shop):
    """With ``iterations``, only the search for blocking or for vehicles runs."""
    rules, sums = [Feature.DEADLINES, Feature.CALENDARS], list(Objective)
    shops = [shop(seed, rules[seed % 2], sums[seed // 2 % len(sums)]) for seed in range(28)]
    pairs = [
        (outcome("auto", s, iterations=2000)[0], outcome("cpsat", s, prove=True)[0]) for s in shops
    ]
    assert all(found >= optimum for found, optimum in pairs)
    assert sum(found == optimum for found, optimum in pairs) >= 26


@pytest.mark.slow
@pytest.mark.parametrize("name", ["auto", "cpsat"])
def test_a_cell_with_every_new_rule_is_solved_through_the_runner(name):
    instance = generate("cell", operations=6, objective="makespan=10,energy=1", blocking=50)
    record = shopbench.solve(instance, solver=name, time_limit=600, threads=2)
    assert check(instance, record.solution).objective == record.objective == record.bound


def test_tabu_names_the_rule_that_it_lacks():
    assert "vehicles" in SOLVERS["tabu"].reason_to_skip(generate("cell"))
