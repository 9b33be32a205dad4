"""``shopbench run --scheduler`` on a real Dask scheduler and workers, on loopback."""

import errno
import json
import subprocess
from collections import Counter
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest

import shopbench
from shopbench.records import expected_runs
from shopbench.runner.batch.cluster import _run_here
from shopbench.runner.process.source import Registered
from shopbench.runner.referee.hardware import this_hardware
from shopbench.runner.settings import Settings
from shopbench.testing import random_instance
from tests import toy_extension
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

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
QUIET = {"module": "dask", "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and its two workers' processes."""
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:
        scheduler = ("scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact)
        stack.enter_context(started(*scheduler, **QUIET))
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = ("worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny")
        yield address, [stack.enter_context(started(*worker, **QUIET)) for _ in range(2)]


@pytest.mark.slow
def test_every_run_is_stored_once_though_a_worker_is_killed(cluster, tmp_path):
    address, workers = cluster
    log, results = tmp_path / "log", tmp_path / "results"
    solver = ("--solver", f"unruly:act=logged,log={log},gate=2", "--seeds", 4)

    with started("run", *TINY, *solver, "--scheduler", address, "--output", results) as client:
        waiting = wait_until(lambda: [pid for _, seed, pid, _ in lines(log) if int(seed) >= 2])
        ancestors = [process.pid for process in psutil.Process(int(waiting[0])).parents()]
        [victim] = [worker for worker in workers if worker.pid in ancestors]
        victim.kill()
        wait_until(lambda: is_gone(waiting[0]))
        (tmp_path / "log.open").touch()
        assert client.wait(300) == 0, client.stderr.read()

    records = records_in(results)
    assert Counter(record.key for record in records) == dict.fromkeys(expected_runs(results), 1)
    assert [(each.status, each.hardware) for each in records] == [("feasible", this_hardware())] * 8
    assert len(lines(log)) > 8
    [survivor] = set(workers) - {victim}
    assert psutil.Process(survivor.pid).children() == []


@pytest.mark.slow
def test_a_worker_checks_by_the_extension_of_a_loose_file(cluster, tmp_path):
    (shops := tmp_path / "shops").mkdir()
    shop = toy_extension.with_toy(random_instance(0, (), jobs=2, operations=1), gap=50)
    shopbench.write_instance(shop, shops / "shop.json")
    asked = ("--suite", shops, "--solver", "cpsat", "--plugin", toy_extension.__file__)
    where = ("--scheduler", cluster[0], "--output", tmp_path / "results")

    with started("run", *asked, "--time-limit", 60, *where) as client:
        assert client.wait(300) == 0, client.stderr.read()

    [record] = records_in(tmp_path / "results")
    assert (record.status, record.extensions) == ("optimal", {"toy": 1})


def test_a_loose_file_travels_to_a_machine_that_lacks_it(tmp_path):
    files = ((str(tmp_path / "elsewhere" / "far.py"), UNRULY.read_bytes()),)

    assert Registered("steady", "1", files).load().name == "steady"
    with pytest.raises(LookupError, match="is version 1 here, not 2"):
        Registered("steady", "2", files).load()


def test_an_address_that_makes_no_sense_exits_with_2(cli, tmp_path):
    scheduler = ("--scheduler", "nonsense://127.0.0.1:1", "--output", tmp_path / "results")

    code, _, err = cli("run", *TINY, "--solver", "steady", *scheduler)

    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert "no scheduler answers" in err


@pytest.mark.slow
def test_a_worker_with_another_version_stores_nothing_and_is_named(
    cluster, cli, tmp_path, monkeypatch
):
    arguments = (
        "run",
        *TINY,
        "--solver",
        "unruly",
        "--scheduler",
        cluster[0],
        "-o",
        tmp_path / "out",
    )
    with monkeypatch.context() as patch:
        patch.setenv("UNRULY_VERSION", "2")
        code, _, err = cli(*arguments)
    assert (code, records_in(tmp_path / "out")) == (2, [])
    assert "the worker tcp://127.0.0.1:" in err
    assert "is version 1 here, not 2" in err
    assert (cli(*arguments)[0], len(records_in(tmp_path / "out"))) == (0, 2)


@POSIX
def test_a_worker_that_cannot_lock_its_cores_refuses_ranked_runs(monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr("distributed.get_worker", lambda: SimpleNamespace(address="tcp://far"))
    task = SimpleNamespace(settings=Settings(time_limit=1), problem=SimpleNamespace(extensions=()))

    with pytest.raises(shopbench.InputError, match=r"tcp://far .* SHOPBENCH_CACHE must be on"):
        _run_here(task, "batch", True, shopbench.__version__)
