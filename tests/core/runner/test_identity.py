"""What makes two runs the same, what a record says of its solver, and what ``benchmark`` gives."""

import json
import shutil
import subprocess
from contextlib import nullcontext
from importlib.metadata import PathDistribution
from types import SimpleNamespace

import pytest
from attrs import evolve

import shopbench
from shopbench.records import Origin, batch_files, record_files, record_path, write_record
from shopbench.runner import this_hardware
from shopbench.runner.batch.local import run_locally
from shopbench.runner.referee.origin import origin_of
from tests.core.runner.support import TINY, UNRULY, records_in
from tests.core.runner.unruly import schedule, shop

STEADY = ("run", *TINY, "--solver", "steady", "--instance", "shop")
OTHER = evolve(this_hardware(), cpu="Another CPU")


@pytest.fixture
def elsewhere(cli, monkeypatch):
    """Runs a command as if on another kind of machine."""

    def run(*arguments):
        with monkeypatch.context() as patch:
            for module in ("batch.running", "referee.task"):
                patch.setattr(f"shopbench.runner.{module}.this_hardware", lambda: OTHER)
            return cli(*arguments)

    return run


def benchmark(folder, solvers="steady", suite="tiny", **options):
    return shopbench.benchmark(
        suite, solvers, time_limit=60, output=folder, plugins=[UNRULY], **options
    )


def test_runs_of_another_machine_are_neither_reused_nor_overwritten(cli, elsewhere, tmp_path):
    elsewhere(*STEADY, "-o", tmp_path / "ours")
    shutil.copytree(tmp_path / "ours", tmp_path / "merged")
    assert "reusing" not in cli(*STEADY, "-o", tmp_path / "ours")[2]

    cli(*STEADY, "-o", tmp_path / "theirs")
    shutil.copytree(tmp_path / "theirs", tmp_path / "merged", dirs_exist_ok=True)
    for folder in (tmp_path / "ours", tmp_path / "merged"):
        assert {record.hardware for record in records_in(folder)} == {OTHER, this_hardware()}
        assert cli("verify", folder, "--plugin", UNRULY)[0] == 0

    record_files(tmp_path / "merged")[0].unlink()
    assert "the run is missing" in cli("verify", tmp_path / "merged", "--plugin", UNRULY)[1]


def test_a_folder_of_an_earlier_release_resumes_and_its_damaged_runs_are_replaced(cli, tmp_path):
    both = ("run", *TINY, "--solver", "steady", "-o", tmp_path)
    cli(*both)
    for file, record in zip(record_files(tmp_path), records_in(tmp_path), strict=True):
        file.unlink()
        older = evolve(record, origin=None, metadata_hash=None)
        write_record(older, record_path(tmp_path, older.key))
    for file in batch_files(tmp_path):
        batch = json.loads(file.read_text()) | {"version": 1}
        del batch["hardware"]
        file.write_text(json.dumps(batch))
    record_files(tmp_path)[0].write_text("{")

    assert "runs to do: 1 (1 of 2 are already stored)" in cli(*both)[2]
    assert cli("verify", tmp_path, "--plugin", UNRULY)[1].startswith("ok: 2 records")


def test_a_batch_on_a_mixed_cluster_resumes_after_its_workers_have_changed(
    cli, elsewhere, tmp_path, monkeypatch
):
    cluster = SimpleNamespace(
        hardware=set, run=lambda tasks, jobs, ranked, store: run_locally(tasks, 1, store)
    )
    monkeypatch.setattr("shopbench.runner.batch.running.Cluster", lambda *_: cluster)
    monkeypatch.setattr("shopbench.runner.batch.running.closing", nullcontext)
    both = ("run", *TINY, "--solver", "steady", "--scheduler", "stand-in", "-o", tmp_path)
    elsewhere(*both)
    record_files(tmp_path)[0].unlink()

    assert "runs to do: 1 " in cli(*both)[2]
    assert "runs to do: 0 " in cli(*both)[2]
    assert {record.hardware for record in records_in(tmp_path)} == {OTHER, this_hardware()}
    assert cli("verify", tmp_path, "--plugin", UNRULY)[0] == 0


def test_a_run_is_done_again_when_the_metadata_that_it_saw_has_changed(tmp_path, capsys):
    def delayed(instance, run):
        return schedule(instance, instance.metadata["delay"])

    objectives = []
    for delay in (1, 3, 3):
        shopbench.write_instance(evolve(shop(), metadata={"delay": delay}), tmp_path / "s/a.json")
        [run] = benchmark(tmp_path / "results", delayed, tmp_path / "s").rows()
        objectives.append(run["objective"])

    assert objectives == [6, 8, 8]
    assert capsys.readouterr().err.count("reusing") == 1


def test_a_benchmark_gives_only_the_runs_that_it_asked_for(tmp_path):
    benchmark(tmp_path, ["steady", "unruly"], instances="shop", seeds=2)
    held_out = benchmark(tmp_path, "unruly", instances="other")
    one_seed = benchmark(tmp_path, "unruly", instances="shop")

    def runs(results):
        return [(run["solver"], run["instance"], run["seed"]) for run in results.rows()]

    assert (runs(held_out), runs(one_seed)) == ([("unruly", "other", 0)], [("unruly", "shop", 0)])
    assert len(shopbench.read_results(tmp_path, [UNRULY])) == 4


def test_a_user_names_a_row(cli, tmp_path):
    named = benchmark(tmp_path, {"a b": "steady", "grid": "unruly"}, grid={"gate": [1, 2]})
    assert {row["solver"] for row in named.rows()} == {"a b", "grid:gate=1", "grid:gate=2"}

    out = cli(*STEADY, "--solver", "quick=unruly:gate=3", "-o", tmp_path / "cli", "--json")[1]
    assert {row["solver"] for row in json.loads(out)["tracks"][0]["rows"]} == {"quick", "steady"}

    code, _, err = cli(*STEADY, "--solver", "x=steady", "--solver", "x=unruly", "-o", tmp_path)
    assert (code, "two solvers have the row name 'x'" in err) == (2, True)


def test_a_record_names_the_distribution_of_its_solver():
    origin = shopbench.solve(shop(), "external", 60, params={"command": "no-such-program"}).origin
    assert (origin.distribution, origin.version) == ("shopbench", shopbench.__version__)


def test_the_commit_is_the_one_that_pip_installed(tmp_path):
    (tmp_path / "METADATA").write_text("Name: theirs\nVersion: 2.0\n")
    (tmp_path / "direct_url.json").write_text('{"url": "", "vcs_info": {"commit_id": "abc"}}')
    assert origin_of(PathDistribution(tmp_path)) == Origin("theirs", "2.0", "abc")


@pytest.mark.skipif(not shutil.which("git"), reason="it needs git")
def test_the_commit_of_a_loose_file_is_that_of_its_checkout(tmp_path):
    def git(*arguments):
        author = ("-c", "user.name=test", "-c", "user.email=test@example.org")
        return subprocess.check_output(["git", *author, *arguments], cwd=tmp_path, text=True)

    clean, edited, untracked = (tmp_path / f"{name}.py" for name in "abc")
    for file in (clean, edited, untracked):
        file.touch()
    git("init", "-q")
    git("add", "a.py", "b.py")
    git("commit", "-qm", "First")
    commit = git("rev-parse", "HEAD").strip()

    assert [origin_of(None, file).commit for file in (clean, untracked)] == [commit, ""]
    edited.write_text("x = 1")
    assert origin_of(None, edited).commit == f"{commit}-dirty"
