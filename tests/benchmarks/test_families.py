"""``auto`` beside ``cpsat``, PyJobShop and an earlier release of itself. It takes 40 minutes.

``BENCHMARK_BASELINE`` names a checkout of that release.
"""

import os
from statistics import mean

import pytest
from tabulate import tabulate

from tests.benchmarks.families import FAMILIES
from tests.benchmarks.side_by_side import gap, side_by_side


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("others", [False, True], ids=["usual", "others"])
def test_auto_leads(family, others, mirror, tmp_path):
    load, *lists = FAMILIES[family]
    known = {name.rpartition("/")[2]: load(mirror, name) for name in lists[others].split()}
    if not known:
        pytest.skip("no setting was tuned on this family")
    name = family + "-others" * others
    instances = {key: instance for key, (instance, _, _) in known.items()}
    rivals = [] if others else ["cpsat", "pyjobshop"]
    records = side_by_side(name, instances, ["auto", *rivals], tmp_path)
    if checkout := os.environ.get("BENCHMARK_BASELINE"):
        earlier = side_by_side(f"{name}-baseline", instances, ["auto"], tmp_path, checkout)
        records["baseline"] = earlier["auto"]

    gaps, rows = {}, []
    for label, runs in records.items():
        assert all((runs[key].bound or 0) <= best for key, (_, _, best) in known.items())
        gaps[label] = mean(gap(runs[key], best) for key, (_, _, best) in known.items())
        proved = [
            ((runs[key].bound or 0), lower or best) for key, (_, lower, best) in known.items()
        ]
        short = mean(100 * (1 - bound / wanted) for bound, wanted in proved)
        rows.append((label, gaps[label], short, sum(r.objective is None for r in runs.values())))
    print("\n" + tabulate(rows, (name, "gap %", "bound short %", "no schedule"), floatfmt=".2f"))
    assert all(gaps["auto"] <= gaps[rival] for rival in rivals)
