"""The speed of `sa`, `ga` and `pso`, and the figures to set beside the papers'."""

from statistics import mean, stdev
from time import process_time

import pytest

from shopbench.testing import solve_in_process
from shopbench_instances.generators import generate
from shopbench_plugins.solvers import balci, ga, pso, sa
from tests.support import paper, suite_instance

FOUND = {
    "roketsan-week1": 143721,
    "roketsan-week2": 109715,
    "roketsan-week3": 78675,
    "roketsan-week4": 115840,
    "nourali2012-p2-1": 346,
    "nourali2012-p3-1": 447,
}
OPTIMA = {
    "sfjs": [66, 107, 221, 355, 119, 320, 397, 253, 210, 516],
    "mfjs": [468, 446, 466, 554, 514, 634, 879, 884, 1055, 1196],
}


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    for package in (sa, ga, pso, balci):
        package.prepare()


@pytest.mark.parametrize(("name", "found"), FOUND.items())
def test_sa_is_within_a_fifth_of_a_percent_in_10_seconds(name, found, benchmark):
    settings = {"time_limit": 10, "target": found}
    outcome = benchmark.pedantic(solve_in_process, (sa.SOLVER, paper(name)), settings)
    print(f"\nsa on {name}: {outcome.objective} after {outcome.trace[-1][0]:.2f} s; found: {found}")
    assert outcome.objective <= 1.002 * found


@pytest.mark.parametrize("recipe", ["plain", "every-feature"])
def test_sa_keeps_improving_10000_operations(recipe, benchmark):
    instance = generate(recipe, operations=10_000)
    trace = benchmark.pedantic(solve_in_process, (sa.SOLVER, instance), {"time_limit": 10}).trace
    (began, first), (ended, last) = trace[0], trace[-1]
    print(f"\nsa on {recipe}: {first} after {began:.2f} s, {last} after {ended:.2f} s")
    assert last < first


@pytest.mark.parametrize(("family", "allowed"), [("sfjs", 0), ("mfjs", 1)])
def test_ga_on_fattahi_in_5_seconds(mirror, family, allowed, benchmark):
    def gap(number, best):
        instance = suite_instance(f"fattahi/{family}{number:02}")
        outcome = solve_in_process(ga.SOLVER, instance, time_limit=5, target=best)
        return 100 * (outcome.objective - best) / best

    gaps = benchmark.pedantic(lambda: [gap(*each) for each in enumerate(OPTIMA[family], start=1)])
    print(f"\nga on {family}: mean gap {mean(gaps):.2f} %, {gaps.count(0)} of 10 optimal")
    assert mean(gaps) <= allowed


def test_pso_over_10_seeds(benchmark):
    instance, began = paper("nourali2014-p1-1"), process_time()
    values = benchmark.pedantic(
        lambda: [solve_in_process(pso.SOLVER, instance, seed=seed).objective for seed in range(10)]
    )
    print(
        f"\npso: best {min(values)}, mean {mean(values):.1f}, deviation {stdev(values):.1f}, "
        f"{(process_time() - began) / 10:.1f} CPU s a run; printed: 423, 424.8, 2.8, 109.5 s"
    )
    assert min(values) == 423


@pytest.mark.parametrize(("week", "printed"), [(1, 158999), (2, 154760), (3, 82110), (4, 124445)])
def test_balci_with_improved_spt_and_400_non_blocking_moves(week, printed, benchmark):
    instance, settings = paper(f"roketsan-week{week}"), {"params": {"iterations": 400}}
    outcome = benchmark.pedantic(solve_in_process, (balci.SOLVER, instance), settings)
    print(f"\nbalci on week {week}: {outcome.objective}; printed: {printed}")
    assert outcome.objective < outcome.trace[0][1]
