import pytest
from attrs import evolve

import shopbench
from shopbench import Status
from shopbench.suites import find_suite, store_suite
from tests.scoreboard import toy
from tests.scoreboard.toy import HARDWARE, NAMES, everywhere, record, store


def test_a_row_has_the_figures_worked_by_hand(results, rows):
    proved = record("x", "a", 100, status=Status.OPTIMAL, bound=100)
    slow = record("x", "b", 110, trace=((2.0, 150), (6.0, 110)))
    others = [record("x", name, 100) for name in NAMES[3:]]
    store(results, [proved, slow, record("x", "c", None), *others, *everywhere("y", 200)])
    row = rows()["x"]
    assert row["mean_gap"] == (10 + 100) / 8
    slow_integral = (2 * 100 + 4 * 100 / 3 + 4 * 100 / 11) / 10
    assert row["primal_integral"] == pytest.approx((slow_integral + 100) / 8)
    assert row["mean_score"] == pytest.approx((100 / 11 + 100) / 8)
    assert (row["references_reached"], row["optima_proved"]) == (6, 1)
    assert (row["rank"], row["runs"], row["failed"]) == (1, 8, 1)
    assert row["mean_gap_low"] <= row["mean_gap"] < row["mean_gap_high"]


def test_ranking_is_by_gap_then_primal_integral_and_equals_share_a_rank(results, rows):
    late = everywhere("a-late", 100, trace=((9.0, 100),))
    store(results, late + everywhere("poor", 101) + everywhere("x", 100) + everywhere("y", 100))
    ranks = [(name, row["rank"]) for name, row in rows().items()]
    assert ranks == [("x", 1), ("y", 1), ("a-late", 3), ("poor", 4)]


def test_seeds_are_averaged_within_an_instance_first(results, rows):
    store(results, [*everywhere("x", 100), *(record("x", "a", 124, seed=s) for s in (1, 2))])
    assert rows()["x"]["mean_gap"] == 16 / 8
    assert rows()["x"]["references_reached"] == pytest.approx(7 + 1 / 3)


def test_no_score_depends_on_who_else_entered(results, rows):
    store(results, [record("x", name, 100 + 3 * n) for n, name in enumerate(NAMES)])
    alone = rows()["x"]
    store(results, everywhere("better", 95))
    assert rows()["x"] == alone | {"rank": 2, "ranked": True, "why_unranked": ""}


def test_a_row_alone_on_its_hardware_has_no_rank(results, cli):
    elsewhere = everywhere("newcomer", 150, hardware=evolve(toy.HARDWARE, cpu="Another CPU"))
    store(results, [*everywhere("x", 100), *everywhere("y", 101), *elsewhere])
    rows = [row for track in cli("board", "--json").data["tracks"] for row in track["rows"]]
    assert {row["solver"]: row["rank"] for row in rows} == {"x": 1, "y": 2, "newcomer": None}
    assert "Not ranked: newcomer: no other row ran" in cli("board").out


@pytest.mark.parametrize(
    "change", [{"time_limit": 5.0}, {"threads": 2}, {"hardware": evolve(HARDWARE, cpu="Other")}]
)
def test_other_conditions_are_another_track(results, cli, change):
    store(results / "one", everywhere("x", 100))
    store(results / "two", everywhere("x", 110, **change))
    board = cli("board", "--json").data
    assert sorted(row["mean_gap"] for track in board["tracks"] for row in track["rows"]) == [0, 10]
    assert (len(board["tracks"]), board["problems"]) == (2, [])


def test_versions_and_parameter_sets_are_rows_of_their_own(results, rows):
    tuned = everywhere("x", 102, params={"k": 1}, label="x:k=1")
    store(results, everywhere("x", 100) + everywhere("x", 101, solver_version="2") + tuned)
    assert list(rows()) == ["x v1", "x v2", "x:k=1"]


def test_partial_solvers_are_listed_under_the_ranking_with_their_coverage(results, rows, cli):
    skipped = record("picky", "a", None, status=Status.SKIPPED, message="no setups")
    picky = [skipped, *everywhere("picky", 100)[1:]]
    idle = everywhere("idle", None, status=Status.SKIPPED)
    store(results, [*everywhere("poor", 150), *picky, record("begun", "a", 100), *idle])
    listed = [(name, row["rank"], row["covered"], row["mean_gap"]) for name, row in rows().items()]
    assert listed == [
        ("poor", 1, 8, 50),
        ("picky", None, 7, 0),
        ("begun", None, 1, 0),
        ("idle", None, 0, None),
    ]
    assert "Not ranked: picky: covers 7 of 8; skipped 1 (no setups)" in cli("board").out


def test_a_crash_keeps_its_schedule_and_an_invalid_run_forfeits_it(results, rows):
    liar = everywhere("liar", 100, status=Status.INVALID, bound=120)
    store(results, everywhere("crash", 110, status=Status.ERROR) + liar)
    assert [(row["mean_gap"], row["failed"]) for row in rows().values()] == [(10, 8), (100, 8)]


def test_flags_are_shown_and_an_unranked_run_is_not_ranked(results, rows, cli):
    greedy = everywhere("greedy", 100, flags=("used 2 cores",))
    store(results, greedy + everywhere("crowded", 100, flags=("unranked: shared",)))
    assert [row["rank"] for row in rows().values()] == [1, None]
    assert "greedy has 8 flags: used 2 cores" in cli("board").out


def test_only_a_consistent_difference_is_called_real(results, cli):
    mixed = [record("mixed", name, 100 + (-2, 3)[n % 2]) for n, name in enumerate(NAMES)]
    store(results, everywhere("good", 100) + mixed + everywhere("poor", 120))
    pairs = cli("board", "--json").data["tracks"][0]["comparisons"]
    assert [pair["better"] for pair in pairs] == [None, "good", "mixed"]
    assert pairs[1]["wilcoxon_holm_p"] == 3 * 2 / 256


def test_a_certificate_is_the_best_known_value_and_changes_no_score(results, cli, certify):
    store(results, everywhere("x", 110))
    before = cli("board", "--json").data["tracks"][0]
    certify("b", toy.schedule("b", 97), "A. Author")
    after = cli("board", "--json").data["tracks"][0]
    assert after["rows"] == before["rows"]
    assert before["instances"][1]["reference_status"] == "reported"
    facts = after["instances"][1]
    assert (facts["reference"]["value"], facts["reference_status"]) == (100, "certified")
    assert (facts["best_known"], facts["certificate"]["author"]) == (97, "A. Author")
    assert "b has 97 by A. Author" in cli("board").out


def test_a_refuted_optimum_is_an_erratum_and_a_negative_gap_a_record(results, cli):
    store(results, everywhere("x", 104))
    assert "Erratum" not in cli("board").out
    store(results, everywhere("y", 99))
    text = cli("board").out
    assert "Erratum: a: A Paper calls 104 optimal" in text
    assert "New record: a has 99 by y" in text


def test_a_folder_suite_is_scored_against_the_best_result_and_says_so(tmp_path, results, cli):
    shopbench.write_instance(toy.instance("a"), tmp_path / "mine" / "a.json")
    suite = find_suite(tmp_path / "mine")
    part = results / "merged"
    store_suite(suite, part)
    store(part, [record("x", "a", 200, suite=suite.id), record("y", "a", 250, suite=suite.id)])
    [track] = cli("board", "--json").data["tracks"]
    assert [row["mean_gap"] for row in track["rows"]] == [0, 25]
    assert "the reference is the best result found" in cli("board").out


def test_a_folder_can_name_the_family_that_a_suite_is_ranked_on(results, rows, cli):
    store(results, [record(solver, name, 100) for solver in "xy" for name in "ab"])
    assert rows()["x"]["rank"] is None
    (results / "families.txt").write_text("# small tracks\ntoy/[ab]\n\nother/*\n")
    assert rows()["x"]["rank"] == 1
    assert "2 of 8 instances, matching [ab]" in cli("board").out
    assert "1 of 8 instances, matching a" in cli("board", "--instance", "a").out


@pytest.mark.parametrize(("line", "cause"), [("a*", "line 1"), ("toy/z", "matches 'z'")])
def test_a_family_that_names_nothing_is_refused(line, cause, results, cli):
    store(results, everywhere("x", 100))
    (results / "families.txt").write_text(line)
    refused = cli("board")
    assert (refused.code, "families.txt" in refused.err, cause in refused.err) == (2, True, True)


def test_run_ranks_the_family_that_it_was_given(results):
    store(results, [record(solver, name, 100) for solver in "xy" for name in "ab"])
    said = shopbench.Registry([toy.__file__]).leaderboard(results, as_json=False)
    assert ("2 of 8 instances" in said, "Not ranked" in said) == (True, False)


@pytest.mark.slow
@pytest.mark.parametrize(("family", "improved"), [("10x5-00*", False), ("20x10-00*", True)])
def test_run_ranks_a_family_of_sd1_beside_the_baseline(family, improved, results, run, mirror):
    options = ("--suite", "sd1", "--instance", family, "--solver", "rules", "--output", results)
    said = " ".join(run("run", *options)[1].split())
    assert ("9 of 600 instances" in said, "Not ranked: rules: no other row" in said) == (True, True)
    assert ("Mean gap % to the papers' baseline: rules" in said) == improved


def test_a_row_of_an_earlier_version_says_so(results, cli, rows):
    now = shopbench.Registry().solver("tabu").version
    store(results, everywhere("tabu", 100, solver_version="0") + everywhere("x", 101))
    assert [row["superseded_by"] for row in rows().values()] == [now, None]
    assert f"tabu v0 (now v{now})" in " ".join(cli("board").out.split())


def test_a_solver_that_was_stopped_before_it_could_prove_is_named(results, cli):
    stopped = {"message": "reached the suite's proved optimum"}
    store(results, everywhere("x", 100, bound=80, **stopped) + everywhere("y", 100, **stopped))
    assert "more proofs perhaps in reach: x in 8 runs." in cli("board").out


LATER = """
from attrs import evolve
from shopbench import *
from tests.scoreboard import toy

@hookimpl
def shopbench_suites():
    upper = Reference({})
    entries = [SuiteEntry.of(toy.instance(name), upper=upper) for name in toy.NAMES]
    return [Suite(name="other", version=1, entries=entries)]
"""


def test_a_run_that_beats_only_its_own_suites_reference_is_no_record(results, cli, tmp_path):
    (plugin := tmp_path / "other.py").write_text(LATER.format('95, "A Later Paper"'))
    store(results, everywhere("x", 97))
    said = cli("board", "--plugin", plugin).out
    assert ("New record" in said, "b has 95 (A Later Paper)" in said) == (False, True)


def test_a_baseline_is_shown_beside_references_that_differ_from_it(results, cli, tmp_path):
    (plugin := tmp_path / "other.py").write_text(LATER.format('125, "A Run", "baseline"'))
    store(results, everywhere("x", 110))
    said = " ".join(cli("board", "--plugin", plugin, "--by", "instance").out.split())
    assert ("and average 100.00" in said, "baseline that averages 125.00" in said) == (True, True)
    assert "baseline: x -12.00" in said
    assert "a 1×1 90 100 125 " in said
