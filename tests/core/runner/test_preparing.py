"""What a solver learns before its clock starts, and when."""

import os
import pickle
import threading
import time

import pytest
from attrs import evolve

import shopbench
from shopbench import Feature, Instance, Job, Machine, Operation, Outlook, Plan, Solver, Worker
from shopbench.runner.referee import Slot, Task, enter, lone_problem
from shopbench.runner.settings import Settings
from shopbench.testing import solve_in_process
from tests.core.runner.support import POSIX, UNRULY, lines
from tests.core.runner.unruly import schedule, shop


def line_of(jobs):
    plan = Plan("P", [Operation("cut", {"M": 1})])
    return Instance(machines=[Machine("M")], jobs=[Job(f"J{n}", [plan]) for n in range(jobs)])


def statuses(solver, sizes):
    entrant = enter(solver, {})
    with Slot() as slot:
        tasks = [Task(entrant, lone_problem(line_of(n)), Settings(time_limit=60), 0) for n in sizes]
        return [slot.run(task).status for task in tasks]


def test_an_outlook_counts_every_plan_and_every_way():
    manned = Operation("weld", workers={"M1": {"early": 1, "late": 2}})
    plans = [Plan("A", [manned, Operation("cut", {"M2": 3})]), Plan("B", [manned])]
    instance = Instance(
        machines=[Machine("M1"), Machine("M2")],
        workers=[Worker("early"), Worker("late")],
        jobs=[Job("a", plans)],
    )
    outlook = Outlook.of(instance, 5, 2, {"depth": 3})

    features = frozenset({Feature.PLANS, Feature.WORKERS})
    assert outlook == Outlook(features, instance.objective, 1, 2, 3, 5, False, 5, 2, {"depth": 3})
    assert len({outlook, pickle.loads(pickle.dumps(outlook)), evolve(outlook, params={})}) == 2
    choice = Job("a", [Plan("A", [Operation("cut", {"M1": 1, "M2": 3})])])
    assert Outlook.of(evolve(instance, jobs=[choice]), 5, 2, {}).flexible


@POSIX
def test_one_host_prepares_once_for_each_outlook(tmp_path):
    log, ready = tmp_path / "log", set()

    def prepare_with(outlook):
        ready.add(outlook.jobs)
        with log.open("a") as file:
            print(outlook.jobs, os.getpid(), file=file)

    def solve(instance, run):
        assert len(instance.jobs) in ready
        return schedule(instance)

    solver = Solver("sized", "1", solve, prepare_with=prepare_with, prepare=lambda: 1 / 0)

    assert statuses(solver, [1, 2, 1, 3, 2]) == ["feasible"] * 5
    sizes, hosts = zip(*lines(log), strict=True)
    assert (sizes, len(set(hosts))) == (("1", "2", "3"), 1)


def test_a_later_outlook_may_fail_or_leave_a_thread_without_harming_the_others():
    threads = {}

    def prepare_with(outlook):
        assert outlook.jobs != 2
        if outlook.jobs == 3:
            threads[3] = threading.Thread(target=time.sleep, args=(600,), daemon=True)
            threads[3].start()

    def solve(instance, run):
        assert len(instance.jobs) != 3 or threads[3].is_alive()
        return schedule(instance)

    solver = Solver("moody", "1", solve, prepare_with=prepare_with)

    assert statuses(solver, [1, 2, 1, 3]) == ["feasible", "error", "feasible", "feasible"]


def test_a_solver_prepares_in_process_too_but_not_for_what_it_skips():
    seen = []
    depth = shopbench.Parameter("depth", 3)
    solver = Solver("s", "1", lambda *_: None, parameters=[depth], prepare_with=seen.append)

    solve_in_process(solver, shop(), time_limit=7, threads=2)
    solver.get_ready(Outlook.of(evolve(shop(), objective="tardy_jobs"), 7, 2, {}))

    assert seen == [Outlook.of(shop(), 7, 2, {"depth": 3})]


@pytest.fixture
def told_of_stuck(cli, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("shopbench.runner.referee.slot._SECONDS_UNTIL_NOTICE", 0.01)
    monkeypatch.setattr("shopbench.runner.referee.slot._SECONDS_BETWEEN_NOTICES", 0.03125)
    stuck = ("--plugin", UNRULY, "--solver", "stuck", "--prepare-limit", 0.1)
    return lambda *command: cli(*command, *stuck)[2]


def test_a_long_preparation_is_shown_with_its_time(told_of_stuck):
    told = told_of_stuck("solve", "tiny/shop")
    assert "loading and compiling stuck, off the clock: 0.01 s\n" in told


def test_a_batch_tells_of_a_long_preparation_once(told_of_stuck):
    told = told_of_stuck("run", "--suite", "tiny", "--seeds", 2)
    assert told.count("loading and compiling stuck") == 1
