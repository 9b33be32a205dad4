"""``auto`` on the suites with pools, ovens and earliness, and on the factory with crews.

It takes every few instances of a suite that no setting was tuned on, and ten minutes.
"""

from pathlib import Path
from statistics import mean

import pytest

import shopbench
from shopbench.suites import find_suite
from tests.benchmarks.side_by_side import gap, side_by_side

HERE = Path(__file__).parent
TUNED_ON = {
    "operators": "la23-o7 la32-o7 swv01-o7 swv10-o7 ta09-o7 swv08-o10 ta07-o10 ta16-o10",
    "ovens": "random02 random05 random08 random11 random14 industry03 industry12",
    "just-in-time": "tight-equal-20x10-1 loose-equal-10x5-1 loose-equal-15x10-1 loose-equal-20x5-2 "
    "tight-tard-15x5-1 tight-tard-20x2-1 loose-tard-20x5-1 loose-tard-20x10-2",
}
EVERY = {"operators": 4, "ovens": 2, "just-in-time": 4}


def mean_gaps(suite, solvers, tmp_path, *options):
    untuned = [e for e in find_suite(suite).entries if e.name not in TUNED_ON[suite].split()]
    entries = untuned[:: EVERY[suite]]
    instances = {entry.name: entry.load() for entry in entries}
    means = {}
    for label, runs in side_by_side(suite, instances, solvers, tmp_path, *options).items():
        solved = [each for each in entries if runs[each.name].solution]
        gaps = {each.name: gap(runs[each.name].objective, each.upper.value) for each in solved}
        means[label] = mean(gaps.values())
        print(f"\n{suite}, {label}: {means[label]:.2f}% on {len(solved)} of {len(entries)}")
        print({name: round(value, 1) for name, value in gaps.items()})
    return means


def test_auto_is_ahead_of_pyjobshop_with_operators(mirror, tmp_path):
    pytest.importorskip("pyjobshop.solvers")
    plugin = f"--plugin={HERE / 'pyjobshop_with_operators.py'}"
    means = mean_gaps("operators", ["auto", "pyjobshop"], tmp_path, plugin)
    assert means["auto"] < min(1.5, means["pyjobshop"])


@pytest.mark.parametrize("suite", ["ovens", "just-in-time"])
def test_auto_comes_near_the_listed_values(suite, mirror, tmp_path):
    assert mean_gaps(suite, ["auto"], tmp_path)["auto"] < 10


def test_auto_beats_the_simple_climb_on_the_factory_with_crews():
    shop = shopbench.read_instance(HERE / "factories" / "crewed.json")
    runs = [shopbench.solve(shop, time_limit=10, threads=2, seed=seed) for seed in range(3)]
    print("\ncrewed:", [each.objective for each in runs])
    assert max(each.objective for each in runs) < 491_639
