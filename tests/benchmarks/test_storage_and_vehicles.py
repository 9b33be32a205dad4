"""``auto`` on the suites with vehicles, blocking and no waits, and on the large ones. 25 minutes.

Runs are in this process, and end on reaching a known optimum. ``BENCHMARK_RESULTS`` keeps them.
"""

import os
from pathlib import Path
from statistics import mean

import pytest
from attrs import evolve

import shopbench
from shopbench import Outlook, Registry, Run
from shopbench.suites import find_suite
from tests.benchmarks.side_by_side import gap

TUNED_ON = {
    "vehicles": "mk01 mk03 mk04 mk06-x2 mk07 mk10-x2 ex22 ex72 ex73 ex74 ex81 ex82 ex84 ex730 "
    "ex741 ex840 mfjs07 mfjs09",
    "blocking": "la11 la21 la26 la31 la36 orb01",
    "no-wait": "la11 la21 la26 la27 la31 la32 la36 orb01",
    "large": "dct-long-100-10000-1 tai_100_100_1",
}


@pytest.fixture
def value(mirror, tmp_path):
    """The checked objective of a solver's run of 10 s on two threads."""

    def of(name, suite, entry):
        folder = Path(os.environ.get("BENCHMARK_RESULTS", tmp_path), "suites", name, suite)
        file, instance = folder / f"{entry.name}.json", entry.load()
        if not file.exists():
            solver, found, bounds = Registry().solver(name), [], [0]
            solver.get_ready(Outlook.of(instance, 10, 2, params := solver.resolve({})))
            run = Run(
                time_limit=10,
                threads=2,
                params=params,
                on_solution=lambda each: found.extend([each] * bool(run.remaining())),
                on_bound=bounds.append,
                stop_requested=lambda: bool(found) and found[-1].objective == entry.optimum,
            )
            solver.run_on(instance, run)
            shopbench.write_solution(evolve(found[-1], metadata={"bound": max(bounds)}), file)
        report = shopbench.check(instance, shopbench.read_solution(file, instance))
        assert report.feasible
        return report.objective

    return of


@pytest.mark.parametrize("suite", TUNED_ON)
def test_auto_against_the_listed_values(suite, value):
    groups = {}
    for entry in find_suite(suite).entries:
        found = value("auto", suite, entry)
        assert found >= (entry.lower.value if entry.lower else 0)
        if entry.upper and not entry.upper.is_certificate:
            key = "optimum" if entry.optimum else "open", entry.name in TUNED_ON[suite].split()
            groups.setdefault(key, {})[entry.name] = gap(found, entry.upper.value)
    for (kind, is_tuned), gaps in sorted(groups.items()):
        reached = sum(each <= 0 for each in gaps.values())
        print(
            f"\n{suite}, {kind}, tuned on: {is_tuned}: {reached} of {len(gaps)} reached,", end=" "
        )
        print(f"mean {mean(gaps.values()):.2f}%", {k: round(g, 1) for k, g in gaps.items() if g})


def test_auto_is_ahead_of_cpsat_without_waits(value):
    others = set(TUNED_ON["no-wait"].split())
    entries = [e for e in find_suite("no-wait").entries if e.name not in others]
    entries = [e for e in entries if not e.upper or e.upper.is_certificate][::2]
    gaps = {e.name: gap(value("cpsat", "no-wait", e), value("auto", "no-wait", e)) for e in entries}
    print(
        f"\ncpsat above auto: {mean(gaps.values()):.2f}%", {k: round(g, 1) for k, g in gaps.items()}
    )
    assert mean(gaps.values()) > 0
