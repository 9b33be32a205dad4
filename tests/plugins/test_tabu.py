import numpy as np
import pytest

import shopbench
from shopbench import (
    VERSION_1_FEATURES,
    VERSION_1_OBJECTIVES,
    Feature,
    Instance,
    Job,
    Machine,
    Operation,
    Outlook,
    Plan,
    ScheduledOperation,
    Solution,
)
from shopbench.testing import random_instance, solve_in_process
from shopbench.toolkit.compiled import NEVER
from shopbench_plugins.engine.kernels.prices import mode_prices
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import empty_schedule
from shopbench_plugins.engine.portfolio.pacing import Pacer, idle_run
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.engine.tabu.breeding import displace, random_start, relink
from shopbench_plugins.engine.tabu.searcher import Searcher
from shopbench_plugins.engine.tabu.variants import IN_THE_GRAPH, variant_for
from shopbench_plugins.engine.tabu.walkers import walker_for
from shopbench_plugins.solvers import tabu
from tests.oracles.classic_rules import optimum
from tests.support import paper, suite_instance

(TABU,) = tabu.shopbench_solvers()
PLAIN = [[], [Feature.RELEASE, Feature.AVAILABILITY]]
FATTAHI_OPTIMA = {
    "sfjs": [66, 107, 221, 355, 119, 320, 397, 253, 210, 516],
    "mfjs": [468, 446, 466, 554, 514, 634, 879, 884, 1055, 1196],
}


def best_within(moves, instance, target, **options):
    params = {"iterations": moves}
    return solve_in_process(TABU, instance, params=params, target=target, **options).objective


def checked(problem, modes, starts):
    solution = shopbench.to_solution(problem.instance, problem.arrays, modes, starts)
    report = shopbench.check(problem.instance, solution)
    assert report.feasible, report.violations
    return report.objective


def kind_of(instance):
    return variant_for(Outlook.of(instance, 1, 1, {}))


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
@pytest.mark.parametrize(
    "features",
    [
        *PLAIN,
        *([each] for each in sorted(TABU.features)),
        sorted(IN_THE_GRAPH),
        VERSION_1_FEATURES,
        sorted(TABU.features),
    ],
    ids=str,
)
def test_every_step_of_the_walk_is_feasible_and_timed_as_the_toolkit_does(features, objective):
    """Not only the best schedules: a cycle or a stale head anywhere on the way would show."""
    for seed in range(6 if features in PLAIN else 2):
        size = {"jobs": 6 + 2 * seed, "machines": 3 + seed % 3, "operations": 5}
        problem = Problem(instance := random_instance(seed, features, objective, **size))
        best, record = empty_schedule(problem.floor), empty_schedule(problem.floor)
        walker = walker_for(kind_of(instance), problem, random_state(seed), record)
        modes = random_start(problem, np.random.default_rng(seed))
        best.size[0], best.modes[: len(modes)] = len(modes), modes
        walker.begin(best)
        walker.tune(lambda low, _high: low, modes, 10**6, 1.0)
        seen = set()
        for _ in range(20):
            walker.walk(best, 7)
            walker.state["best_cost"] = NEVER - 1  # so that it keeps where it stands
            walker.walk(best, 0)
            timed = problem.timed(best.dispatch)
            assert timed.dispatch.tolist() == best.dispatch.tolist()
            assert timed.starts[: timed.size[0]].tolist() == best.starts[: best.size[0]].tolist()
            assert timed.objective[0] == best.objective[0]
            if best.objective[0] < NEVER:
                assert shopbench.check(instance, problem.solution(best)).feasible
            seen.add(best.starts.tobytes())
        assert len(seen) > 1 or best.objective[0] == 0


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
@pytest.mark.parametrize("features", PLAIN, ids=str)
def test_it_finds_the_optimum_of_tiny_plain_shops(features, objective):
    for seed in range(8):
        instance = random_instance(seed, features, objective, jobs=4, operations=2)
        best = optimum(instance)
        outcome = solve_in_process(TABU, instance, params={"iterations": 20_000}, target=best)
        assert outcome.objective == best, seed


@pytest.mark.parametrize("objective", VERSION_1_OBJECTIVES)
def test_it_finds_the_optimum_of_tiny_instances_with_every_feature(objective):
    for seed in range(12):
        instance = random_instance(seed, objective=objective)
        best = optimum(instance)
        assert best_within(5000, instance, best) == best


@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("ozguven-p1-11", 193),
        ("nourali2012-p1-1", 253),
        ("nourali2014-p1-1", 423),
        ("lee2002-chain", 29),
        ("lee2002-free", 22),
        ("roketsan-week3", 78675),
    ],
)
def test_it_reaches_the_best_values_of_the_papers_problems(name, best):
    assert best_within(200_000, paper(name), best) == best


@pytest.mark.parametrize("family", FATTAHI_OPTIMA)
def test_it_reaches_every_fattahi_optimum(family, mirror):
    for number, best in enumerate(FATTAHI_OPTIMA[family], start=1):
        assert best_within(300_000, suite_instance(f"fattahi/{family}{number:02}"), best) == best


def test_it_stops_at_its_own_bound_on_any_number_of_threads():
    job = Job("J1", [Plan("P1", [Operation("O1", {"M1": 4, "M2": 9})])])
    instance = Instance(machines=[Machine("M1"), Machine("M2")], jobs=[job])
    outcome = solve_in_process(TABU, instance, time_limit=3600, threads=3)
    assert outcome.objective == outcome.bound == 4


@pytest.mark.parametrize("seed", range(10))
def test_relinking_gives_feasible_schedules_and_ends_at_the_parents(seed):
    problem = Problem(random_instance(seed, jobs=6, operations=4))
    searcher = Searcher(kind_of(problem.instance), Pacer(problem, idle_run()), seed)
    arrays, random = problem.arrays, searcher.random
    origin = searcher.evaluate(random_start(problem, random))
    builder = shopbench.ScheduleBuilder(problem.instance)
    while choices := builder.choices():
        builder.take(choices[random.integers(len(choices))])
    guide = searcher.evaluate(problem.modes_of(builder.solution()))

    for share, parent in [(0, origin), (0.5, None), (1, guide)]:
        child = searcher.evaluate(relink(problem, origin, guide, share, random))
        starts = child.starts[arrays.mode_operation[child.dispatch]]
        assert checked(problem, child.dispatch, starts) == child.objective
        if parent is not None:
            assert child.modes.tolist() == parent.modes.tolist()


@pytest.mark.parametrize("jobs", [1, 2, 3, 12])
def test_displacing_jobs_changes_the_order_and_keeps_the_machines(jobs):
    problem = Problem(random_instance(jobs, [], "total_weighted_completion", jobs=jobs))
    searcher = Searcher(kind_of(problem.instance), Pacer(problem, idle_run()), 0)
    origin, orders = searcher.evaluate(random_start(problem, searcher.random)), set()
    for _ in range(20):
        child = searcher.evaluate(displace(problem, origin, searcher.random))
        starts = child.starts[problem.arrays.mode_operation[child.dispatch]]
        assert checked(problem, child.dispatch, starts) == child.objective
        assert child.modes.tolist() == origin.modes.tolist()
        orders.add(tuple(child.dispatch))
    assert len(orders) > jobs // 4


def test_time_on_a_bottleneck_costs_more_than_time_on_an_idle_machine():
    bound = [Operation(f"O{number}", {"busy": 10}) for number in range(9)]
    free = Operation("free", {"busy": 10, "idle": 10})
    instance = Instance(
        machines=[Machine("busy"), Machine("idle")], jobs=[Job("J1", [Plan("P1", [*bound, free])])]
    )
    *_, on_busy, on_idle = mode_prices(shopbench.to_arrays(instance))
    assert on_busy > 4 * on_idle


def test_it_can_start_from_a_schedule_that_lists_an_assembly_before_its_part():
    """Two operations of length 0 may tie in that order, since ``after`` goes by times alone."""

    def job(name, after=()):
        return Job(name, [Plan("P1", [Operation("O1", {"M1": 0})])], after=after)

    instance = Instance(machines=[Machine("M1")], jobs=[job("whole", ["part"]), job("part")])
    rows = [
        ScheduledOperation(job=name, plan="P1", operation="O1", machine="M1", start=0, end=0)
        for name in ("whole", "part")
    ]
    assert shopbench.check(instance, Solution(operations=rows)).feasible
    assert Problem(instance).modes_of(Solution(operations=rows)).tolist() == [1, 0]
