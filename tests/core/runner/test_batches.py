"""``shopbench run``: choosing, resuming, and being stopped."""

import errno
import json
import os
import signal
import sys

import pytest

import shopbench
from shopbench.records import expected_runs, record_files
from shopbench.runner import batch
from tests.core.runner.support import (
    POSIX,
    TINY,
    UNRULY,
    is_gone,
    lines,
    records_in,
    started,
    wait_until,
)
from tests.core.runner.unruly import shop
from tests.support import own_flags

WINDOWS = sys.platform == "win32"
KILL = signal.SIGTERM if WINDOWS else signal.SIGKILL  # either ends a process at once


def logged(folder, *more, gate=10**6):
    """Arguments for a solver that notes each of its runs in ``folder/log``."""
    solver = f"unruly:act=logged,log={folder / 'log'},gate={gate}"
    return ("run", *TINY, "--solver", solver, "--output", folder / "results", *more)


def assert_each_run_once(folder, count):
    keys = [record.key for record in records_in(folder)]
    assert len(keys) == count
    assert set(keys) == expected_runs(folder).keys()


def test_a_batch_goes_on_past_faults_and_prints_only_the_leaderboard(cli, tmp_path):
    solvers = ["unruly:act=chatter", "unruly:act=exit", "unruly", "unruly:act=improve", "steady"]
    chosen = [word for solver in solvers for word in ("--solver", solver)]

    code, out, err = cli("run", *TINY, *chosen, "--seeds", 2, "--output", tmp_path, "--json")

    [track] = json.loads(out)["tracks"]
    assert code == 0
    assert {row["solver"]: (row["runs"], row["failed"]) for row in track["rows"]} == {
        "unruly:act=chatter": (4, 0),
        "unruly:act=exit": (4, 4),
        "unruly": (4, 0),
        "steady": (2, 0),
    }
    assert "unruly:act=exit on shop: error: the solver's process exited with code 0" in err
    assert_each_run_once(tmp_path, 14)
    stored = "".join(path.read_text() for path in tmp_path.rglob("*.json"))
    assert str(tmp_path) not in stored
    assert str(UNRULY.parent) not in stored


def test_only_missing_or_damaged_runs_are_done_even_after_the_folder_moves(cli, tmp_path):
    cli(*logged(tmp_path, "--seeds", 2, "--jobs", 1))
    moved = (tmp_path / "results").rename(tmp_path / "moved")
    deleted, damaged, *kept = record_files(moved)
    deleted.unlink()
    damaged.write_text(damaged.read_text()[:100])
    draft = damaged.with_name(f".{'a' * 32}.tmp")
    draft.touch()
    before = [path.read_bytes() for path in kept]

    assert cli(*logged(tmp_path, "--seeds", 2, "--jobs", 1, "--output", moved))[0] == 0

    assert len(lines(tmp_path / "log")) == 4 + 2
    assert [path.read_bytes() for path in kept] == before
    assert not draft.exists()
    assert_each_run_once(moved, 4)


def test_a_solver_is_not_shown_the_metadata_of_an_instance_with_references(cli, tmp_path):
    cli(*logged(tmp_path, "--instance", "tiny/SH*"))

    assert [(name, metadata) for name, _, _, metadata in lines(tmp_path / "log")] == [
        ("shop", "bare")
    ]


def test_a_changed_version_parameter_or_limit_is_another_run(cli, tmp_path, monkeypatch):
    same = ("run", *TINY, "--solver", "unruly", "--instance", "shop", "--output", tmp_path)
    for change in ((), ("--param", "act=improve"), ("--param", "gate=1"), ("--time-limit", 61)):
        cli(*same, *change)
    monkeypatch.setenv("UNRULY_VERSION", "2")
    cli(*same)

    assert_each_run_once(tmp_path, 4)


def test_errors_are_repeated_only_on_request(cli, tmp_path):
    log = tmp_path / "later" / "log"
    same = logged(log.parent, "--instance", "shop", "--output", tmp_path / "results")
    cli(*same)
    log.parent.mkdir()

    cli(*same)
    assert [record.status for record in records_in(tmp_path)] == ["error"]
    cli(*same, "--retry-errors")
    assert [record.status for record in records_in(tmp_path)] == ["feasible"]


def test_more_threads_than_cores_are_only_for_unranked_runs(cli, tmp_path):
    same = logged(tmp_path, "--instance", "shop")
    too_many = ("--jobs", os.cpu_count() + 1)

    code, _, err = cli(*same, *too_many)
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert "--unranked" in err

    cli(*same, *too_many, "--unranked")
    assert [own_flags(record.flags) for record in records_in(tmp_path)] == [[batch.UNRANKED]]
    cli(*same)
    assert [own_flags(record.flags) for record in records_in(tmp_path)] == [[]]


def test_a_full_disk_ends_the_batch_cleanly_and_it_resumes(cli, tmp_path, monkeypatch):
    def full_after_one_record(_):
        if record_files(tmp_path):
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_after_one_record)
        code, _, err = cli(*logged(tmp_path, "--jobs", 1))
    assert (code, len(records_in(tmp_path))) == (2, 1)
    assert "No space left on device" in err

    assert cli(*logged(tmp_path))[0] == 0
    assert_each_run_once(tmp_path / "results", 2)


@pytest.mark.slow
@POSIX
@pytest.mark.parametrize(("stop", "code"), [(signal.SIGINT, 130), (KILL, -9)])
def test_a_stopped_batch_loses_no_finished_run_and_resumes(cli, tmp_path, stop, code):
    same = logged(tmp_path, "--instance", "shop", "--seeds", 4, "--jobs", 1, gate=2)
    with started(*same) as process:
        wait_until(lambda: len(lines(tmp_path / "log")) == 3)
        process.send_signal(stop)
        assert process.wait() == code
        assert "Traceback" not in process.stderr.read()
    assert len(records_in(tmp_path)) == 2

    wait_until(lambda: is_gone(lines(tmp_path / "log")[-1][2]))
    (tmp_path / "log.open").touch()
    cli(*same)

    assert [seed for _, seed, *_ in lines(tmp_path / "log")] == ["0", "1", "2", "2", "3"]
    assert_each_run_once(tmp_path / "results", 4)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "darwin", reason="macOS loses hold of orphans")
@pytest.mark.parametrize("stop", [KILL] if WINDOWS else [signal.SIGINT, KILL])
def test_no_process_outlives_the_parent(tmp_path, stop):
    log = tmp_path / "log"
    solver = ("--solver", f"unruly:act=leave_children_and_hang,log={log}")
    shopbench.write_instance(shop(), tmp_path / "own" / "shop.json")
    suite = ("--plugin", UNRULY, "--suite", "own", "--time-limit", 300)

    with started("run", *suite, *solver, cwd=tmp_path) as process:
        [pids] = wait_until(lambda: lines(log))
        process.send_signal(stop)
        process.wait()

    assert wait_until(lambda: all(map(is_gone, pids)), seconds=0 if stop == signal.SIGINT else 60)


@pytest.mark.slow
def test_a_host_that_hangs_in_prepare_does_not_outlive_the_parent(tmp_path, monkeypatch):
    monkeypatch.setenv("UNRULY_LOG", str(tmp_path / "log"))

    with started("run", *TINY, "--solver", "stuck", "--jobs", 1, cwd=tmp_path):
        [[host]] = wait_until(lambda: lines(tmp_path / "log"))

    assert wait_until(lambda: is_gone(host))


@pytest.mark.slow
def test_a_second_command_on_a_folder_waits_and_repeats_nothing(tmp_path):
    same = logged(tmp_path, "--jobs", 1, gate=0)
    with started(*same) as first:
        wait_until(lambda: lines(tmp_path / "log"))
        with started(*same) as second:
            assert any("waiting for another" in line for line in second.stderr)
            (tmp_path / "log.open").touch()
            assert (first.wait(), second.wait()) == (0, 0)

    assert len(lines(tmp_path / "log")) == 2
    assert_each_run_once(tmp_path / "results", 2)


def test_results_on_a_folder_of_instances_verify_without_that_folder(cli, tmp_path):
    shopbench.write_instance(shop(), tmp_path / "own" / "first.json")
    arguments = ("--plugin", UNRULY, "--solver", "steady", "--time-limit", 60)

    assert cli("run", "--suite", tmp_path / "own", *arguments, "--output", tmp_path / "a")[0] == 0
    (tmp_path / "own" / "first.json").unlink()

    assert [record.instance for record in records_in(tmp_path / "a")] == ["first"]
    assert cli("verify", (tmp_path / "a").rename(tmp_path / "b"))[0] == 0


def test_without_fattahi_the_default_run_says_so_and_scores_papers(cli, tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    monkeypatch.setenv("SHOPBENCH_MIRROR", str(tmp_path / "empty"))
    monkeypatch.setenv("SHOPBENCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    solver = ("--plugin", UNRULY, "--solver", "unruly:act=idle", "--jobs", 1)

    code, out, err = cli("run", *solver, "--json")

    assert (code, [track["suite"] for track in json.loads(out)["tracks"]]) == (0, ["papers@1"])
    assert len([line for line in err.splitlines() if "fattahi could not be had" in line]) == 1
    assert cli("run", *solver, "--suite", "fattahi")[0] == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--solver", "unruly:act"), "expected a parameter as NAME=VALUE"),
        (("--solver", "unruly:gate=1,gate=2"), "given as '1' and '2'"),
        (("--solver", "unruly:gate=x"), "expected a whole number"),
        (("--param", "speed=1"), "steady has no parameter 'speed'"),
        (("--instance", "shoq"), "did you mean 'shop'"),
        (("--suite", "tinny"), "did you mean 'tiny'"),
        (("--seeds", 0), "seeds: expected a whole number from 1"),
        (("--jobs", -1), "jobs: expected a whole number of at least 1"),
        (("--time-limit", "inf"), "time limit: expected"),
        (("--memory-limit", "lots"), "expected a size such as 512M"),
        (("--output", UNRULY), "this is a file"),
    ],
)
def test_bad_usage_exits_with_2_before_anything_is_written(cli, tmp_path, arguments, message):
    code, out, err = cli("run", *TINY, "--solver", "steady", "--output", tmp_path, *arguments)

    assert (code, out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in err


@POSIX
@pytest.mark.parametrize("answer", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
@pytest.mark.filterwarnings("ignore:.*flock")
def test_a_batch_carries_on_where_the_file_system_has_no_locks(cli, tmp_path, monkeypatch, answer):
    def refuse(*_):
        raise OSError(answer, os.strerror(answer))

    monkeypatch.setattr("fcntl.flock", refuse)
    code, _, _ = cli("run", *TINY, "--solver", "steady", "--jobs", 1, "--output", tmp_path)

    assert (code, len(records_in(tmp_path))) == (0, 2)
