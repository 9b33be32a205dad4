"""Each kind of file in ``more_cases`` under ``--layout``, with the layouts in ``more_layouts``."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "more_cases"
LAYOUTS = Path(__file__).parent / "more_layouts"
KINDS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
# The instance is no table, JSON or log, so only the schedule is described.
NO_ROWS = {
    "graph-under-extra-line": "a graph's arcs, then options whose number a count gives",
    "machines-share-one-time": "a count says how many machines come before each time",
}
REFUSALS = {
    "decimal-comma-in-log": r"line 1, column 'start': 0.9 is not a whole number",
    "error-cell-in-ods": r"row 3, column 'job': #N/A is a spreadsheet's error",
}


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind["folder"])
def test_each_kind_can_be_described(run, monkeypatch, kind):
    name = kind["folder"]
    monkeypatch.chdir(CASES / name)
    layouts = [LAYOUTS / f"{name}.toml", *LAYOUTS.glob(f"{name}.schedule.toml")]
    arguments = shlex.split(re.sub(r'--column "[^"]*"', "", kind["arguments"]))
    code, out, err = run(*arguments, *(f"--layout={each}" for each in layouts), "--json")
    if name in REFUSALS:
        assert code == 2
        assert "2" in kind["allowed"].split()
        assert re.search(REFUSALS[name], err), err
        return
    assert code < 2, err
    assert ("1" if code else f"0={json.loads(out)['objective']}") in kind["allowed"].split()
    assert all(f"{each.name} describes it" in out for each in layouts)
    if name in NO_ROWS:
        assert 'reads = "schedule"' in layouts[0].read_text()
