"""The commands that a newcomer types first, as whole processes. ``make windows`` runs these too."""

import json

import pytest

from tests.support import own_flags, shopbench_cli

pytestmark = pytest.mark.slow

SHOP = "papers/nourali2012-p1-1"


def succeeds(*arguments):
    finished = shopbench_cli(*arguments)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def test_a_plan_is_solved_written_checked_and_drawn(tmp_path):
    plan = tmp_path / "my plans" / "größe.csv"
    options = ("--solver", "cpsat", "--threads", 1, "--time-limit", 60, "--json")
    solved = json.loads(succeeds("solve", SHOP, *options, "-o", plan))
    assert (solved["status"], own_flags(solved["flags"])) == ("optimal", [])
    assert json.loads(succeeds("check", SHOP, plan, "--json"))["objective"] == solved["objective"]
    for kind in ("html", "png"):
        succeeds("gantt", SHOP, plan, "-o", plan.with_suffix(f".{kind}"))
        assert plan.with_suffix(f".{kind}").stat().st_size > 1000


def test_a_batch_is_run_verified_and_published(tmp_path):
    results = tmp_path / "results"
    solvers = ("--solver", "rules", "--solver", "tabu:iterations=500", "--prepare-limit", 600)
    chosen = ("--suite", "papers", "--instance", "nourali2012-p[12]*", "--time-limit", 30)
    [track] = json.loads(succeeds("run", *chosen, *solvers, "-o", results, "--json"))["tracks"]
    assert [(row["runs"], row["failed"], row["flagged"]) for row in track["rows"]] == [
        (2, 0, 0)
    ] * 2
    assert json.loads(succeeds("verify", results, "--json"))["ok"]
    succeeds("board", results, "-o", tmp_path / "site")
    assert "tabu" in (tmp_path / "site" / "index.html").read_text(encoding="utf-8")
