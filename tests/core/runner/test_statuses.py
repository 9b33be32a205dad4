"""Whatever a solver does, its run gets the right status and the next run is unharmed."""

import sys

import attrs
import pytest

import shopbench
from shopbench import Registry, Status
from shopbench.runner.referee import Slot, Task, enter, lone_problem
from shopbench.runner.referee.usage import cpu_flags
from shopbench.runner.settings import Settings
from tests.core.runner.support import POSIX, UNRULY, is_gone, lines
from tests.core.runner.unruly import OPTIMUM, shop


@pytest.fixture(scope="module")
def run():
    """Does runs on one slot, so each test also shows that the one before left it usable."""
    registry = Registry([UNRULY])
    with Slot() as slot:

        def run(act=None, *, solver="unruly", log="", seed=0, optimum=None, exact=False, **limits):
            params = {"act": act, "log": log} if act else {}
            entrant = attrs.evolve(enter(registry.solver(solver), params, registry), exact=exact)
            problem = attrs.evolve(lone_problem(shop()), optimum=optimum)
            return slot.run(Task(entrant, problem, Settings(**{"time_limit": 300} | limits), seed))

        yield run


def test_the_best_schedule_is_kept_and_the_trace_holds_only_improvements(run):
    record = run("improve")

    assert (record.status, record.objective, record.bound) == (Status.FEASIBLE, 6, None)
    assert [objective for _, objective in record.trace] == [8, 6]
    assert 0 <= record.trace[0][0] <= record.trace[1][0] <= record.seconds
    assert shopbench.check(shop(), record.solution).objective == record.solution.objective == 6
    assert record.libraries.keys() == {"python", "shopbench", "numpy"}
    assert record.fingerprint == shopbench.fingerprint(shop())
    assert record.peak_memory_mb > 1


@pytest.mark.parametrize(
    ("act", "status", "message"),
    [
        ("idle", "no_solution", "returned without a schedule"),
        ("exit", "error", "exited with code 0"),
        ("system_exit", "error", "SystemExit: 4"),
        pytest.param("kill_self", "error", "killed by SIGKILL", marks=POSIX),
        pytest.param("half_message", "error", "exited with code 3", marks=POSIX),
        ("infeasible", "invalid", "infeasible schedule: duration"),
        ("wrong_claim", "invalid", "objective_claim"),
        ("nan_time", "invalid", "expected a whole number, not nan"),
        ("list_as_id", "invalid", "ids are text"),
        ("no_solution_object", "invalid", "submitted dict, not a Solution"),
        ("huge", "invalid", "it has 180000 operations"),
        ("false_bound", "invalid", "lower bound 6, but a checked schedule has 5"),
        ("nan_bound", "invalid", "not a finite number"),
        ("infinite_bound", "invalid", "not a finite number"),
        ("text_bound", "invalid", "not a finite number"),
        ("chatter", "feasible", ""),
        ("prove", "optimal", ""),
    ],
)
def test_behaviour_gets_its_status(run, act, status, message):
    record = run(act)

    assert record.status == status
    assert message in record.message


def test_a_crash_keeps_the_earlier_schedule_and_tells_no_folder_or_control_character(run):
    record = run("crash")

    assert (record.status, record.objective) == (Status.ERROR, OPTIMUM)
    assert record.message.startswith(
        r"ValueError: no luck with …/data.txt \x1b[2J (unruly.py, line"
    )


def test_numpy_numbers_are_taken_and_the_stored_schedule_names_its_plans(run):
    record = run("with_numpy")

    assert (record.status, record.bound) == (Status.OPTIMAL, OPTIMUM)
    assert {(type(r.start), type(r.end), r.plan) for r in record.solution.operations} == {
        (int, int, "P")
    }


def test_the_shared_random_generators_follow_the_seed(run):
    first, again, other = (run("by_seed", seed=seed).objective for seed in (1, 1, 2))

    assert first == again != other


def test_a_heuristic_is_stopped_at_a_proved_optimum_but_not_called_optimal(run):
    record = run("wait_for_stop", optimum=OPTIMUM)

    assert (record.status, record.bound) == (Status.FEASIBLE, None)
    assert record.seconds < record.time_limit


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS loses hold of orphans")
def test_children_and_escaped_grandchildren_end_with_their_run(run, tmp_path):
    record = run("leave_children", log=tmp_path / "log")

    [[_host, *pids]] = lines(tmp_path / "log")
    assert record.status is Status.FEASIBLE
    assert all(map(is_gone, pids))


@POSIX
def test_a_solver_that_kills_its_host_is_an_error(run):
    record = run("kill_host")

    assert record.status is Status.ERROR
    assert "SIGKILL" in record.message


def test_an_exact_solver_is_left_to_prove_a_known_optimum(run):
    record = run("prove_later", optimum=OPTIMUM, exact=True)

    assert (record.status, record.bound) == (Status.OPTIMAL, OPTIMUM)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("act", "objective"),
    [("hang", None), ("be_late", None), ("submit_then_hang", OPTIMUM), ("flood", OPTIMUM)],
)
def test_only_what_came_within_the_limit_counts(run, act, objective):
    record = run(act, time_limit=2)

    assert record.objective == objective
    assert record.status is (Status.FEASIBLE if objective else Status.NO_SOLUTION)
    assert "after the time limit" in record.message


def test_the_memory_limit_ends_a_run(run):
    record = run("hog", memory_limit_mb=200)

    assert record.status is Status.ERROR
    assert "memory limit of 200 MB" in record.message
    assert record.peak_memory_mb > 200


def test_a_solver_may_decline_once_it_has_started(run):
    record = run("decline")

    assert (record.status, record.solution) == (Status.SKIPPED, None)
    assert record.message == "too small to bother with"


def test_an_unsupported_instance_is_skipped_with_the_reason(run):
    record = run(solver="picky")

    assert (record.status, record.solution) == (Status.SKIPPED, None)
    assert "does not handle the objective makespan" in record.message


def test_a_solver_whose_prepare_starts_a_thread_gets_a_fresh_interpreter_not_a_fork(run):
    record = run(solver="threaded", optimum=OPTIMUM)

    assert (record.status, record.objective) == (Status.FEASIBLE, OPTIMUM)
    assert record.seconds < record.time_limit


def test_a_prepare_that_fails_or_hangs_is_an_error(run):
    assert "could not be prepared: ZeroDivisionError" in run(solver="unready").message
    assert "could not be prepared: took over 1 s" in run(solver="stuck", prepare_limit=1).message


def test_cpu_time_beyond_the_threads_is_flagged():
    assert cpu_flags(cpu_seconds=1.02, seconds=1, threads=1) == ()
    assert cpu_flags(cpu_seconds=1.9, seconds=1, threads=2) == ()
    assert cpu_flags(cpu_seconds=1.9, seconds=1, threads=1) == (
        "used 1.90 s of CPU time in 1.00 s, more than 1 thread can",
    )


@pytest.mark.parametrize(
    ("cpu_seconds", "waited_seconds", "share", "flag"),
    [
        (5, 5, 1, "starved: it got 5.00 s of CPU time in 10.00 s"),
        (9, 1, 1, None),
        (1, 0, 1, None),  # it slept
        (10, 30, 1, None),  # its own threads took turns
        (5, 5, 0.5, None),  # its limit was doubled for that
        (2, 8, 0.5, "starved: it got 2.00 s"),
        (10, 0, 0.5, "used 10.00 s of CPU time in 10.00 s, but its limit was set for 50%"),
    ],
)
def test_a_run_that_was_kept_from_the_cpu_is_flagged(cpu_seconds, waited_seconds, share, flag):
    flags = cpu_flags(cpu_seconds, 10, 1, waited_seconds, share)
    assert [each[: len(flag or "")] for each in flags] == ([flag] if flag else [])
