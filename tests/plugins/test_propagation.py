"""The search that shows that no schedule ends by a deadline."""

import random
from itertools import islice

import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, Instance, Job, Machine, Objective, Operation, Outlook, Plan, Run
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.kernels.workload import shortest_modes
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.portfolio.team import Team
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.engine.propagation.method import (
    DESTRUCTIVE_BOUNDS,
    TIME_WINDOW_SEARCH,
    DeadlineSearch,
)
from shopbench_plugins.engine.propagation.time_window import TimeWindowSearch
from tests.oracles.classic_rules import optimum

LATE_STARTS = [Feature.RELEASE, Feature.AVAILABILITY]


def shop_of(seed, jobs, machines, choices=1):
    """Each job visits every machine, and some operations may use others instead."""
    dice, names = random.Random(seed), [f"M{n}" for n in range(machines)]

    def operation(name):
        usable = [name, *dice.sample(names, dice.randrange(choices))]
        return Operation(f"at-{name}", {each: dice.randint(1, 40) for each in usable})

    plans = [Plan("P", map(operation, dice.sample(names, machines))) for _ in range(jobs)]
    return Instance(
        machines=map(Machine, names), jobs=[Job(f"J{n}", [plan]) for n, plan in enumerate(plans)]
    )


def opened(instance):
    """With a poor schedule and no bound."""
    problem = Problem(instance)
    run = Run(time_limit=1e6, on_solution=lambda _: None, on_bound=lambda _: None)
    incumbent = Incumbent(run, problem.solution(problem.timed(shortest_modes(problem.arrays))))
    incumbent.raise_bound(0)
    return problem, run, incumbent


def closed(instance, seed):
    """The optimum, found and proved by this search alone."""
    problem, run, incumbent = opened(instance)
    for _ in DeadlineSearch(problem, incumbent, seed).steps(Pacer(problem, run)):
        pass
    report = shopbench.check(instance, incumbent.best)
    assert report.feasible
    assert report.objective == incumbent.bound
    return incumbent.bound


@pytest.mark.parametrize("features", [[], LATE_STARTS], ids=["plain", "late"])
def test_it_proves_the_optimum_that_enumeration_finds(features):
    tried = 0
    for seed in range(120):
        size = {"jobs": 3 + seed % 2, "machines": 2 + seed % 3 // 2, "operations": 2}
        instance = random_instance(seed, features, **size)
        if shopbench.to_arrays(instance).mode_duration.all():
            assert closed(instance, seed) == optimum(instance), seed
            tried += 1
    assert tried > 20


def test_it_stays_out_of_a_shop_with_an_operation_that_takes_no_time():
    instance = shop_of(0, 10, 10)
    instant = Job("instant", [Plan("P", [Operation("O", {"M0": 0})])])
    for jobs, takes_part in ((instance.jobs, True), ([*instance.jobs, instant], False)):
        problem, run, incumbent = opened(evolve(instance, jobs=jobs))
        assert bool(DESTRUCTIVE_BOUNDS.begin(Team([], problem, run, incumbent))) == takes_part


@pytest.mark.parametrize(("jobs", "machines", "choices"), [(7, 7, 1), (10, 5, 1), (6, 5, 3)])
def test_it_agrees_with_cpsat_where_machines_have_many_operations(jobs, machines, choices):
    cpsat = shopbench.Registry().solver("cpsat")
    for seed in range(4):
        instance = shop_of(seed, jobs, machines, choices)
        outcome = solve_in_process(cpsat, instance, time_limit=600)
        assert closed(instance, seed) == outcome.objective == outcome.bound, seed


@pytest.mark.parametrize("choices", [1, 3])
@pytest.mark.parametrize("late", [0, 30], ids=["plain", "late"])
def test_time_window_search_reaches_the_optimum_by_valid_schedules_and_claims_no_bound(
    choices, late
):
    for seed in range(5):
        instance = shop_of(seed, 6, 5, choices)
        instance = evolve(
            instance,
            jobs=[evolve(job, release=n * late) for n, job in enumerate(instance.jobs)],
            machines=[
                evolve(it, available_from=n * late) for n, it in enumerate(instance.machines)
            ],
        )
        best = closed(instance, seed)
        problem, run, incumbent = opened(instance)
        assert incumbent.objective > best
        seen = None
        for _ in islice(
            TimeWindowSearch(problem, incumbent, seed).steps(Pacer(problem, run)), 10**6
        ):
            if incumbent.best is not seen:
                report = shopbench.check(instance, seen := incumbent.best)
                assert report.feasible
            if report.objective == best:
                break
        assert (report.objective, incumbent.bound) == (best, 0), seed


def test_time_window_search_needs_a_long_run_or_a_start_and_leaves_a_replan_alone():
    problem, _, incumbent = opened(shop_of(0, 10, 10))

    def takes_part(**settings):
        run = Run(on_solution=lambda _: None, on_bound=lambda _: None, threads=2, **settings)
        return bool(TIME_WINDOW_SEARCH.begin(Team([], problem, run, incumbent)))

    assert not takes_part(time_limit=10)
    assert takes_part(time_limit=11)
    assert takes_part(time_limit=10, start=incumbent.best)
    assert not takes_part(time_limit=60, start=incumbent.best, steady=True)


def test_it_takes_part_only_for_the_makespan_of_plain_shops_with_few_choices():
    def share(instance):
        return DESTRUCTIVE_BOUNDS.share(Outlook.of(instance, 10, 2, {}))

    size = {"jobs": 30, "machines": 4, "operations": 6}
    assert share(shop_of(0, 10, 10))
    assert share(random_instance(0, LATE_STARTS, **size))
    assert not share(shop_of(0, 10, 10, choices=10))
    assert not share(random_instance(0, [Feature.SETUPS], **size))
    assert not share(random_instance(0, [], Objective.TOTAL_WEIGHTED_TARDINESS, **size))
