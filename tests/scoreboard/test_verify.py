import json
import shutil

import pytest
from attrs import evolve

from shopbench import Status
from shopbench.records import Standard, write_record
from tests.scoreboard import toy
from tests.scoreboard.toy import HARDWARE, everywhere, record, store


@pytest.fixture
def worst_file(results):
    """Solver x has two seeds and a mean gap of 50 / 16. This is the file of its one poor run."""
    poor = record("x", "a", 150, seed=1, trace=((1.0, 170), (5.0, 150)))
    runs = [poor, *everywhere("x", 100, seed=1)[1:], *everywhere("x", 100), *everywhere("y", 120)]
    return store(results, runs)[0]


def edit(file, **changes):
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


def kinds(cli):
    done = cli("verify", "--json")
    assert done.code == (0 if done.data["ok"] else 1)
    return {problem["kind"] for problem in done.data["problems"]}


def test_untouched_results_pass_however_their_json_is_laid_out(worst_file, cli):
    worst_file.write_text(json.dumps(json.loads(worst_file.read_text()), indent=4))
    assert cli("verify", "--json").data == {"ok": True, "problems": [], "records": 24}


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({"objective": 100}, "objective"),
        ({"solution": None}, "objective"),
        ({"trace": [[1.0, 170], [5.0, 140]]}, "trace"),
        ({"trace": [[1.0, 140], [5.0, 150]]}, "trace"),
        ({"trace": [[6.0, 170], [5.0, 150]]}, "trace"),
        ({"trace": [[1.0, 170], [11.0, 150]]}, "trace"),
        ({"trace": [[0.0, 170], [0.1, 150]]}, "edited"),
        ({"fingerprint": "0" * 64}, "fingerprint"),
        ({"status": "optimal"}, "status"),
        ({"status": "skipped"}, "status"),
        ({"status": "optimal", "bound": 150}, "bound"),
        ({"seed": 9}, "missing"),
        ({"time_limit": 20}, "missing"),
        ({"label": "z"}, "edited"),
        ({"hardware": {"cpu": "?", "cores": 1, "memory_gb": 1, "system": "?"}}, "edited"),
        ({"instance": "nowhere"}, "unverifiable"),
        ({"suite": "nowhere@1"}, "unverifiable"),
        ({"objective": "low"}, "unreadable"),
    ],
)
def test_an_edit_is_named_and_never_pays(worst_file, cli, rows, changes, kind):
    edit(worst_file, **changes)
    assert kind in kinds(cli)
    scores = [(name, row["rank"], row["mean_gap"]) for name, row in rows().items()]
    assert scores == [("y", 1, 20), ("x", None, 100 / 16)]


def test_an_infeasible_schedule_is_found_under_a_good_checksum(worst_file, cli):
    [row] = toy.schedule("a", 100).operations
    solution = evolve(toy.schedule("a", 100), operations=[evolve(row, start=99)])
    write_record(record("x", "a", 100, seed=1, solution=solution), worst_file)
    assert kinds(cli) == {"schedule"}
    assert worst_file.name in cli("verify").out


@pytest.mark.parametrize("keep_batches", [True, False])
def test_a_deleted_run_is_missing_and_scores_the_worst(
    worst_file, results, cli, rows, keep_batches
):
    worst_file.unlink()
    if not keep_batches:
        shutil.rmtree(results / "batches")
    assert "x on toy@1/a, seed 1" in cli("verify").out
    assert kinds(cli) == {"missing"}
    row = rows()["x"]
    assert (row["rank"], row["mean_gap"], row["runs"], row["missing"]) == (None, 100 / 16, 15, 1)


def test_a_run_is_missing_even_if_another_machine_has_done_it(worst_file, results, cli):
    other = evolve(HARDWARE, cores=64)
    for seed in (0, 1):
        store(results / "other", everywhere("x", 100, seed=seed, hardware=other))
    assert kinds(cli) == set()
    worst_file.unlink()
    assert kinds(cli) == {"missing"}


@pytest.mark.parametrize("keep_batches", [True, False])
@pytest.mark.parametrize(("seeds", "lacking"), [([2], 0), ([0, 2], 1), ([0, 1, 2**31 - 1], 2)])
def test_seeds_that_were_picked_by_hand_fail(results, cli, rows, keep_batches, seeds, lacking):
    picked = [run for seed in seeds for run in everywhere("x", 100, seed=seed)]
    store(results, picked + everywhere("y", 120))
    if not keep_batches:
        shutil.rmtree(results / "batches")
    assert kinds(cli) == {"missing"}
    assert f"x on toy@1/a, seed {lacking}," in cli("verify").out
    assert rows()["x"]["rank"] is None


def test_a_limit_that_does_not_follow_from_the_speed_is_found(results, cli):
    store(results, everywhere("x", 100, time_limit=20.0, standard=Standard(seconds=10, speed=0.5)))
    assert kinds(cli) == set()
    store(results, [record("y", "a", 100, time_limit=20.0, standard=Standard(seconds=10, speed=1))])
    assert kinds(cli) == {"trace"}


def test_a_copied_run_is_doubled_and_counts_once(worst_file, cli, rows):
    before = rows()
    shutil.copy(worst_file, worst_file.with_name("copy.json"))
    assert kinds(cli) == {"doubled"}
    assert rows() == before


def test_of_two_results_for_one_run_neither_counts(worst_file, cli, rows):
    write_record(record("x", "a", 100, seed=1), worst_file.with_name("again.json"))
    assert kinds(cli) == {"doubled"}
    assert (rows()["x"]["rank"], rows()["x"]["mean_gap"]) == (None, 100 / 16)


def test_a_bound_is_refuted_by_a_schedule_on_another_track(results, cli):
    store(results, everywhere("x", 110, status=Status.OPTIMAL, bound=110))
    assert kinds(cli) == set()
    store(results, [record("y", "c", 109, time_limit=60.0)])
    [problem] = cli("verify", "--json").data["problems"]
    assert "the bound 110 is refuted by y's schedule of 109" in problem["message"]


def test_a_certificate_refutes_a_bound_only_if_it_passes(results, cli, certify):
    store(results, everywhere("x", 110, bound=105))
    certify("a", toy.schedule("b", 101), "Mistaken")
    assert kinds(cli) == {"certificate"}
    certify("a", toy.schedule("a", 101), "Right")
    assert kinds(cli) == {"bound"}


def test_damaged_files_do_not_hide_the_rest(worst_file, results, cli, rows):
    worst_file.write_bytes(worst_file.read_bytes()[:100])
    next((results / "batches").glob("*.y.*")).write_bytes(b"\xff\x00")
    problems = cli("verify", "--json").data["problems"]
    assert sorted(problem["kind"] for problem in problems) == ["missing", *["unreadable"] * 2]
    assert rows()["y"]["rank"] == 1
    assert "Verification found 3 problems" in cli("board").out


def test_a_suite_that_is_not_installed_is_one_problem(results, cli):
    store(results, everywhere("x", 100, suite="absent@1"))
    [problem] = cli("verify", "--json").data["problems"]
    assert "--plugin" in problem["message"]
    assert "Nothing is ranked" in cli("board").out


@pytest.mark.parametrize("command", ["board", "verify"])
def test_a_folder_without_results_is_bad_input(results, cli, command):
    assert cli(command).code == 2
    results.mkdir()
    done = cli(command)
    assert done.code == 2
    assert "no run records" in done.err
