"""The solvers for workers, calendars, deadlines and weights, against enumeration."""

import math
from functools import cache

import pytest

import shopbench
from shopbench import VERSION_1_FEATURES, Feature, Objective, Run
from shopbench.testing import random_instance
from shopbench_plugins.engine.bounds.simple import lower_bound
from tests.oracles import workers_and_calendars
from tests.support import OLD_RULES

SOLVERS = shopbench.Registry().solvers


@cache
def tiny(seed, features=OLD_RULES):
    """A shop and its optimum. Every third has a single metric."""
    features = features - {Feature.WEIGHTED_OBJECTIVE} if seed % 3 == 0 else features
    objective = list(Objective)[seed % (7 if Feature.CALENDARS in features else 3)]
    instance = random_instance(seed, features, objective, machines=2, operations=2)
    return instance, workers_and_calendars.Oracle(instance).optimum()


def outcome(name, instance, target=None, **params):
    """The best checked objective and the highest bound. Infinite for none, or a proof of none."""
    solver, objectives, bounds = SOLVERS[name], [math.inf], [0]

    def judge(solution):
        report = shopbench.check(instance, solution)
        assert report.feasible, report.violations
        objectives.append(report.objective)

    run = Run(
        time_limit=600,
        params=solver.resolve(params),
        on_solution=judge,
        on_bound=bounds.append,
        on_infeasible=lambda: bounds.append(math.inf),
        stop_requested=lambda: len(objectives) > 1 and min(objectives) == target,
    )
    solver.solve(instance, run)
    return min(objectives), max(bounds)


@pytest.mark.parametrize("name", ["cpsat", "auto"])
@pytest.mark.slow
def test_it_proves_the_optimum_or_that_there_is_no_schedule(name):
    seeds = range(42)
    optima = [tiny(seed)[1] for seed in seeds]
    assert 3 < optima.count(math.inf) < len(optima) / 2
    for seed, optimum in zip(seeds, optima, strict=True):
        assert outcome(name, tiny(seed)[0]) == (optimum, optimum), seed


def test_rules_and_bounds_stay_on_their_sides_of_the_optimum():
    for instance, optimum in map(tiny, range(42)):
        assert lower_bound(instance) <= optimum <= outcome("rules", instance)[0]


def test_annealing_alone_reaches_most_optima():
    shops = [
        (instance, optimum) for instance, optimum in map(tiny, range(40)) if optimum < math.inf
    ]
    found = [
        outcome("auto", instance, iterations=3000)[0] == optimum for instance, optimum in shops
    ]
    assert sum(found) >= 0.8 * len(found)


def test_tabu_finds_the_optimum_with_workers():
    for seed in range(30):
        instance, optimum = tiny(seed, frozenset({*VERSION_1_FEATURES, Feature.WORKERS}))
        assert outcome("tabu", instance, optimum, iterations=20_000)[0] == optimum, seed


@pytest.mark.parametrize(("name", "iterations"), [("tabu", 2000), ("sa", 20_000), ("ga", 20_000)])
def test_the_heuristics_take_every_rule_and_metric(name, iterations):
    reached = []
    for instance, optimum in map(tiny, range(42)):
        best, bound = outcome(name, instance, optimum, iterations=iterations)
        assert bound <= optimum <= best
        reached.append(best == optimum)
    assert sum(reached) >= 0.9 * len(reached)


def test_the_papers_methods_decline_what_they_lack():
    instance = random_instance(1, [Feature.WORKERS])
    takers = {name for name, solver in SOLVERS.items() if not solver.reason_to_skip(instance)}
    assert takers == {"auto", "cpsat", "external", "ga", "nsga2", "rules", "sa", "tabu"}
    assert SOLVERS["pso"].reason_to_skip(instance) == "pso does not handle workers"
