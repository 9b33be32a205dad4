"""Scores that are not earned, and work that must not be lost."""

import json
import subprocess
import sys
import threading

import psutil
import pytest
from attrs import evolve

import shopbench
from shopbench import InputError, Reference, Suite, SuiteEntry
from shopbench.cli import solving
from shopbench.runner import limits
from shopbench.suites import best_certificate, certificates, submit
from tests.core.runner.support import UNRULY, is_gone, records_in, wait_until
from tests.instance_files import classic, save
from tests.schedule_files import random_schedule
from tests.support import own_flags, paper

BOASTER = """
import shopbench

def solve(instance, run):
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(choices[0])
    run.submit(builder.solution())
    run.bound(builder.objective())

@shopbench.hookimpl
def shopbench_solvers():
    return [shopbench.Solver("boaster", "1", solve, exact=True)]

@shopbench.hookimpl
def shopbench_suites():
    shop = shopbench.read_instance({shop!r})
    entry = shopbench.SuiteEntry.of(shop, upper=shopbench.Reference(1, "a paper"))
    return [shopbench.Suite(name="mine", version=1, entries=[entry])]
"""


def test_a_bound_above_a_reported_value_is_disputed_and_proves_nothing(run, tmp_path):
    shopbench.write_instance(classic(1), shop := tmp_path / "shop.json")
    plugin = ("--plugin", save(tmp_path, BOASTER.format(shop=str(shop)), "boaster.py"))
    arguments = (*plugin, "--solver", "boaster", "--json")
    board = json.loads(run("run", "--suite", "mine", "-o", tmp_path / "results", *arguments)[1])
    [record], [row] = records_in(tmp_path / "results"), board["tracks"][0]["rows"]
    assert (record.status, record.disputed, row["optima_proved"]) == ("feasible", True, 0)
    assert "1 is reported (a paper)" in own_flags(row["flags"])[0]
    assert run("verify", tmp_path / "results", *plugin)[0] == 0
    refuted = json.loads(run("solve", "papers/ozguven-p1-11", *arguments)[1])
    assert (refuted["status"], "certificate" in refuted["message"]) == ("invalid", True)


@pytest.mark.parametrize(("name", "flagged"), [("roketsan-week3", True), ("lee2002-free", False)])
def test_a_copied_certificate_is_flagged_unless_the_instance_is_tiny(name, flagged):
    def copier(instance, run):
        rows = best_certificate(instance).solution.operations
        return shopbench.Solution(operations=sorted(rows, key=lambda row: row.start))

    record = shopbench.solve(paper(name), copier, time_limit=60)
    assert (record.status, record.copied) == ("feasible", flagged)


BURN = """
import sys, time
for line in sys.stdin:
    until = time.process_time() + float(line)
    while time.process_time() < until:
        pass
    print(flush=True)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="other systems only sample CPU time")
def test_processes_from_prepare_count_while_the_clock_runs_and_not_before():
    def burn(seconds):
        [helper] = helpers
        helper.stdin.write(f"{seconds}\n".encode())
        helper.stdin.flush()
        helper.stdout.readline()

    def prepare():
        helpers.append(subprocess.Popen([sys.executable, "-c", BURN], stdin=-1, stdout=-1))
        burn(1.5)

    helpers = []
    solver = shopbench.Solver("hidden", "1", lambda *_: burn(0.6), prepare=prepare)
    assert 0.4 < shopbench.solve(classic(1), solver, time_limit=60).cpu_seconds < 1.2


def test_the_callers_hash_seed_has_no_say(monkeypatch):
    def hashing(instance, run):
        run.bound(hash("text") % 7)

    bounds = set()
    for seed in "123":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        bounds.add(shopbench.solve(classic(1), hashing, time_limit=60).bound)
    assert len(bounds) == 1


def test_a_solvers_processes_end_when_its_host_is_killed(tmp_path):
    def spawner(instance, run):
        if not (tmp_path / "child").exists():  # the run is tried a second time
            child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
            (tmp_path / "child").write_text(str(child.pid))
            psutil.Process().parent().kill()
            child.wait()

    shopbench.solve(classic(1), spawner, time_limit=60)
    assert wait_until(lambda: is_gone((tmp_path / "child").read_text()))


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has control groups")
@pytest.mark.parametrize(
    ("groups", "mount", "files"),
    [
        (
            "0::/job/step",
            "cgroup2 none rw",
            {
                "job/cpu.max": "50000 100000",
                "job/step/cpu.max": "max 100000",
                "job/step/memory.max": 2**30,
            },
        ),
        (
            "3:cpu,memory:/job/step",
            "cgroup none rw,cpu,memory",
            {
                "job/step/cpu.cfs_quota_us": 50000,
                "job/step/cpu.cfs_period_us": 100000,
                "job/memory.limit_in_bytes": 2**30,
            },
        ),
    ],
)
def test_limits_of_any_enclosing_group_count(tmp_path, monkeypatch, groups, mount, files):
    (tmp_path / "job" / "step").mkdir(parents=True)
    files = files | {"cgroup": groups, "mountinfo": f"1 0 0:1 / {tmp_path} rw - {mount}"}
    for name, content in files.items():
        (tmp_path / name).write_text(str(content))
    monkeypatch.setattr(limits, "_OWN_PROCESS", tmp_path)
    assert (limits.core_share(), limits.usable_cores(), limits.usable_memory()) == (0.5, 1, 2**30)


def test_of_two_submissions_at_once_the_better_is_kept(monkeypatch, tmp_path):
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path))
    instance, registry = classic(1), shopbench.Registry()
    entry = SuiteEntry.of(instance, name="shop", upper=Reference(10**6, "a paper"))
    registry.suites["mine@1"] = Suite(name="mine", version=1, entries=[entry])
    schedules = (random_schedule(instance, seed) for seed in range(9))
    better, *_, worse = sorted(
        schedules, key=lambda each: shopbench.check(instance, each).objective
    )
    rival, write = (
        threading.Thread(target=submit, args=(instance, better, "b", registry)),
        certificates.write_certificate,
    )

    def slowly(solution, report, author, *rest):
        if author == "a":  # the rival gets its chance between the comparison and the writing
            rival.start()
            rival.join(0.5)
        write(solution, report, author, *rest)

    monkeypatch.setattr(certificates, "write_certificate", slowly)
    submit(instance, worse, "a", registry)
    rival.join()
    assert best_certificate(instance, registry).author == "b"


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a device that is always full")
def test_a_full_disk_loses_no_schedule(run, tmp_path, monkeypatch):
    solver = ("--plugin", UNRULY, "--solver", "steady", "--time-limit", 60)
    arguments = ("solve", "papers/lee2002-free", *solver, "-o", "/dev/full")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    code, out, err = run(*arguments)
    [rescued] = tmp_path.glob("*.json")
    assert (code, "feasible" in out, str(rescued) in err) == (2, True, True)
    assert run("check", "papers/lee2002-free", rescued)[0] == 0

    def full(*_):
        raise InputError("No space left on device")

    monkeypatch.setattr(solving, "write_solution", full)
    assert json.JSONDecoder().raw_decode(run(*arguments)[1])[0]["format"] == "shopbench-solution"


def test_a_solver_that_cannot_hold_the_instance_is_skipped_before_it_tries():
    solver = shopbench.Solver("vast", "1", lambda *_: 1 / 0, memory_mb=lambda instance, _: 1e9)
    record = shopbench.solve(evolve(classic(1), name="big"), solver, time_limit=60)
    assert (record.status, "too large for vast" in record.message) == ("skipped", True)
