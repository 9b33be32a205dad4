import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from shopbench import Instance, Job, Machine, Operation, Plan, Registry
from shopbench.cli import main
from shopbench.cli.solve_options import SolveOptions
from shopbench.runner.referee import lone_problem
from shopbench.runner.referee.preparations import Preparations

SHOP = Instance(
    machines=[Machine("M1")], jobs=[Job("J1", [Plan("P1", [Operation("O1", {"M1": 5})])])]
)
PLUGIN = """
import shopbench

def note(outlook):
    if outlook.features == {"blocking"} and outlook.objective == "makespan":
        print("blocking is compiled")

@shopbench.hookimpl
def shopbench_solvers():
    return [
        shopbench.Solver("broken", "1", print, prepare=lambda: 1 / 0),
        shopbench.Solver("sound", "1", print, prepare_with=note, features=shopbench.Feature),
    ]
"""


@pytest.fixture
def task():
    return SolveOptions(solver="rules").task(Registry(), lone_problem(SHOP), None)


def test_solve_waits_for_the_slowest_compiling(task):
    assert task.settings.prepare_limit > 365 * 24 * 3600


def test_one_slot_compiles_and_then_the_others_load_side_by_side(task):
    preparations, events, together = Preparations(), [], threading.Barrier(2, timeout=60)

    def load():
        with preparations.turn(task):
            events.append("loaded")
            together.wait()

    with ThreadPoolExecutor(2) as pool:
        with preparations.turn(task):
            others = [pool.submit(load) for _ in range(2)]
            with pytest.raises(TimeoutError):
                others[0].result(0.05)
            events.append("compiled")
        for each in others:
            each.result()
    assert events == ["compiled", "loaded", "loaded"]


def test_compile_goes_on_past_a_solver_that_fails(tmp_path, capsys):
    (tmp_path / "two.py").write_text(PLUGIN)
    with pytest.raises(SystemExit, match="1"):
        main(["compile", "broken", "sound", "--plugin", str(tmp_path / "two.py")])
    out, err = capsys.readouterr()
    assert "broken could not be prepared: ZeroDivisionError" in err
    assert "blocking is compiled" in out
    assert "sound: ready" in out
