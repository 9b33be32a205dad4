"""What each special method of ``auto`` earns, on shops where it takes part. It takes 10 minutes."""

from functools import partial
from pathlib import Path
from statistics import mean

import pytest
from tabulate import tabulate

from shopbench.testing import solve_in_process
from shopbench_plugins.solvers.auto import SOLVER as AUTO
from tests.benchmarks import without
from tests.benchmarks.side_by_side import gap, side_by_side
from tests.benchmarks.test_families import entries

SHOPS = {
    "packing": """dauzere/03a 06a 09a 12a 15a hurink/vdata-la23 vdata-la26 vdata-car5
    vdata-car3""",
}
# No setting of time-window search or branch and bound was tuned on these.
TO_IMPROVE = """jobshop/ta22 ta28 ta37 ta42 dmu07 dmu42 swv08 yn2 hurink/rdata-la22 dauzere/16a"""


@pytest.mark.parametrize("methods", SHOPS)
def test_each_earns_its_place(methods, mirror, tmp_path):
    known = {entry.name: entry for entry in entries(SHOPS[methods])}
    instances = {key: entry.load() for key, entry in known.items()}
    solvers = ["auto", *(f"without-{each}" for each in methods.split())]
    plugin = f"--plugin={Path(__file__).with_name('without.py')}"
    records = side_by_side(methods.split()[0], instances, solvers, tmp_path, plugin)
    gaps = {
        label: mean(gap(records[label][key].objective, known[key].upper.value) for key in known)
        for label in solvers
    }
    rows = [(k, gaps[k], *(records[k][key].objective for key in known)) for k in solvers]
    print("\n" + tabulate(rows, ("", "gap %", *known), floatfmt=".3f"))
    assert gaps["auto"] == min(gaps.values())


def test_time_window_search_earns_its_place_in_improving_a_start(mirror):
    """All go on from the schedule of one run of ``auto``, for as long again."""
    rivals = [each for each in without.shopbench_solvers() if each.name != "without-packing"]
    known = list(entries(TO_IMPROVE))
    values = {"the start": [], **{solver.name: [] for solver in (AUTO, *rivals)}}
    for entry in known:
        solve = partial(solve_in_process, instance=entry.load(), time_limit=10, threads=2)
        first = solve(AUTO)
        values["the start"].append(first.objective)
        for solver in (AUTO, *rivals):
            values[solver.name].append(solve(solver, seed=1, start=first.solution).objective)
    listed = [entry.upper.value for entry in known]
    gaps = {label: mean(map(gap, row, listed)) for label, row in values.items()}
    rows = [(label, gaps[label], *row) for label, row in values.items()]
    print("\n" + tabulate(rows, ("", "gap %", *(entry.name for entry in known)), floatfmt=".3f"))
    assert gaps["auto"] <= gaps["without-time-window-search"]
