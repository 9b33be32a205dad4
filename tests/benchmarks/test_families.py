"""``auto`` on the classic families, beside an earlier release of itself. It takes 25 minutes.

``BENCHMARK_BASELINE`` names a checkout of that release. Without one, ``cpsat`` takes its place.
"""

import os
from statistics import mean

import pytest
from tabulate import tabulate

from shopbench.suites import all_suites, find_suite
from shopbench_plugins.engine.bounds.simple import lower_bound
from tests.benchmarks.side_by_side import gap, side_by_side
from tests.plugins.test_bounds import relaxed

# The usual instances of each family, and others that no setting was tuned on.
FAMILIES = {
    "setups": ("sdst/la01 la06 la08 la11 la13 la15 la16 la20", "sdst/la07 la12 la14 la19"),
    "workers": ("workers/brandimarte10", "workers/brandimarte7 brandimarte13 dppaulli11 behnke32"),
    "jobshops": (
        "jobshop/ta01 ta11 ta21 ta31 ta41 ta61 dmu16 dmu41 dmu56 dmu71 swv11 yn1",
        "jobshop/ta25 ta45 dmu46 dmu66 swv07 yn3",
    ),
    "tardiness": (
        """tardiness/la16-f1.3 la18-f1.5 la21-f1.3 la24-f1.5 la26-f1.3 la29-f1.6 la31-f1.3 la35-f1.5
        la36-f1.3""",
        "tardiness/la09-f1.3 la10-f1.5 la23-f1.3 la37-f1.3 la38-f1.3 la40-f1.3",
    ),
    "stiff": (
        """hurink/edata-abz7 edata-la29 rdata-abz8 rdata-la29 vdata-abz7 vdata-abz8 vdata-la29
        barnes/seti5xyz""",
        "hurink/edata-la27 rdata-la38 rdata-la27 barnes/seti5c12",
    ),
    "flexible": (
        "brandimarte/mk06 mk10 mk13 dauzere/07a 13a 18a behnke/behnke16 behnke38 behnke58",
        "brandimarte/mk15 dauzere/10a 16a behnke/behnke20",
    ),
}
NOISE = (0.4, 1.5)  # points of the gap, for makespan and for tardiness


def entries(names):
    """A name without a suite is in the one before it."""
    suite = None
    for word in names.split():
        named, _, name = word.rpartition("/")
        suite = find_suite(named) if named else suite
        yield suite.entry(name)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("others", [False, True], ids=["usual", "others"])
def test_auto_is_no_worse(family, others, mirror, tmp_path):
    known = {entry.name: entry for entry in entries(FAMILIES[family][others])}
    name, checkout = family + "-others" * others, os.environ.get("BENCHMARK_BASELINE")
    instances = {key: entry.load() for key, entry in known.items()}
    records = side_by_side(name, instances, ["auto"] if checkout else ["auto", "cpsat"], tmp_path)
    if checkout:
        earlier = side_by_side(f"{name}-baseline", instances, ["auto"], tmp_path, checkout=checkout)
        records["baseline"] = earlier["auto"]

    gaps, rows = {}, []
    for label, runs in records.items():
        pairs = [(runs[key], entry) for key, entry in known.items()]
        assert all((run.bound or 0) <= entry.upper.value for run, entry in pairs)
        gaps[label] = mean(gap(run.objective, entry.upper.value) for run, entry in pairs)
        short = mean(100 * (1 - (run.bound or 0) / (e.lower or e.upper).value) for run, e in pairs)
        rows.append((label, gaps[label], short, *(run.objective for run, _ in pairs)))
    print("\n" + tabulate(rows, (name, "gap %", "bound short %", *known), floatfmt=".2f"))
    assert gaps["auto"] <= min(gaps.values()) + NOISE[family == "tardiness"]


@pytest.mark.parametrize("suite", sorted({each.name for each in all_suites()}))
def test_no_bound_is_above_any_best_known_value(suite, mirror):
    for entry in find_suite(suite).entries:
        instance = entry.load()
        assert max(lower_bound(instance), relaxed(instance)) <= entry.upper.value, entry.name
