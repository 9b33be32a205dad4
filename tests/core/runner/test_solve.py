"""``shopbench.solve``, ``shopbench solve`` and ``shopbench solvers``."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import numpy
import psutil
import pytest

import shopbench
from shopbench import InputError, Solver
from tests.core.runner.support import POSIX, UNRULY, started
from tests.core.runner.unruly import schedule, shop
from tests.support import own_flags

SCRIPT = """
import shopbench

print("started")
DELAY = 2

def solve(instance, run):
    row = shopbench.ScheduledOperation(job="J", operation="O", machine="M", start=DELAY, end=5)
    run.submit(shopbench.Solution(operations=[row]))

job = shopbench.Job("J", [shopbench.Plan("P", [shopbench.Operation("O", {"M": 3})])])
instance = shopbench.Instance(machines=[shopbench.Machine("M")], jobs=[job])
print(shopbench.solve(instance, shopbench.Solver("mine", "1", solve), 60).objective)
"""


def test_a_solver_in_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)

    assert subprocess.check_output([sys.executable, tmp_path / "script.py"]).split() == [
        b"started",
        b"5",
    ]


def test_a_solver_object_from_a_loose_file_runs_and_leaves_no_process():
    solver = shopbench.Registry([UNRULY]).solver("steady")
    before, heard = psutil.Process().children(), []

    record = shopbench.solve(
        shop(),
        solver,
        60,
        seed=numpy.int64(3),
        on_improvement=lambda _, best: heard.append(best.objective),
    )

    assert (record.objective, type(record.seed), heard) == (6, int, [8, 6])
    assert set(psutil.Process().children()) <= set(before)


@pytest.mark.slow
def test_arrivals_are_stamped_while_the_parent_is_busy():
    def solve(instance, run):
        run.submit(schedule(instance, 1))
        run.submit(schedule(instance))

    def outlast_the_limit(_, solution):
        time.sleep(3 if solution.objective == 6 else 0)

    record = shopbench.solve(shop(), Solver("two", "1", solve), 2, on_improvement=outlast_the_limit)

    assert [objective for _, objective in record.trace] == [6, 5]


def test_the_cpu_time_of_a_solvers_children_counts():
    def solve(instance, run):
        burn = "import time\nwhile time.process_time() < 0.3: pass"
        subprocess.run([sys.executable, "-S", "-c", burn], check=True)

    assert shopbench.solve(shop(), Solver("burn", "1", solve), 60).cpu_seconds >= 0.25


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time_limit": 0}, "time limit: expected a number of seconds above 0"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"threads": 0}, "threads: expected a whole number from 1"),
        ({"seed": -1}, "seed: expected a whole number from 0"),
        ({"solver": "unruli"}, "did you mean 'unruly'"),
        ({"solver": 7}, "expected a solver's name, a Solver, or a function"),
        ({"params": {"akt": 1}}, "did you mean 'act'"),
        ({"instance": "shop.json"}, "expected an Instance"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        shopbench.solve(**{"instance": shop(), "solver": "unruly", "plugins": [UNRULY]} | arguments)


def test_a_solver_that_cannot_travel_is_refused_with_advice():
    lock = threading.Lock()

    with pytest.raises(InputError, match="inside solve or prepare"):
        shopbench.solve(shop(), Solver("locked", "1", lambda instance, run: lock.acquire()))


def solve_tiny(act):
    return ("solve", "tiny/shop", "--plugin", UNRULY, "--solver", f"unruly:act={act}")


def test_json_is_all_that_reaches_stdout_and_the_output_passes_the_checker(cli, tmp_path):
    output = tmp_path / "new" / "best.json"

    code, out, err = cli(*solve_tiny("chatter"), "--json", "--verbose", "--output", output)

    answer = json.loads(out)
    assert (code, answer["status"], answer["objective"], answer["bound"]) == (
        0,
        "feasible",
        5,
        None,
    )
    assert answer["seconds"] > 0
    assert "chatter" in err
    assert shopbench.check(shop(), shopbench.read_solution(output, shop())).feasible


def test_the_summary_gives_the_gap_to_the_reference(cli):
    code, out, _ = cli(*solve_tiny("improve"))

    assert code == 0
    assert "5 (gap 20.00%)" in out


def test_no_valid_schedule_exits_with_1_and_writes_nothing(cli, tmp_path):
    code, out, _ = cli(*solve_tiny("infeasible"), "--output", tmp_path / "best.json")

    assert (code, list(tmp_path.iterdir())) == (1, [])
    assert "invalid: submitted an infeasible schedule" in out


def test_input_that_the_solver_refuses_exits_with_2(cli):
    code, _, err = cli(*solve_tiny("refuse"))

    assert code == 2
    assert "error: solver unruly: there is no such back end" in err


def test_a_certificate_refutes_a_bound_that_a_reference_value_only_disputes(
    cli, tmp_path, monkeypatch
):
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path))
    disputed = json.loads(cli(*solve_tiny("overclaim"), "--json")[1])
    assert (disputed["status"], len(own_flags(disputed["flags"]))) == ("feasible", 1)

    shopbench.write_solution(schedule(shop()), tmp_path / "tiny" / "shop.json")
    assert json.loads(cli(*solve_tiny("overclaim"), "--json")[1])["status"] == "invalid"


@pytest.mark.parametrize(
    ("output", "message"),
    [("shop.json", "would replace the instance"), (".", "is a folder"), ("a.png", ".csv")],
)
def test_an_unfit_output_is_refused_before_the_search(cli, tmp_path, output, message):
    shopbench.write_instance(shop(), tmp_path / "shop.json")
    solver = ("--plugin", UNRULY, "--solver", "stuck")

    code, _, err = cli("solve", tmp_path / "shop.json", *solver, "--output", tmp_path / output)

    assert code == 2
    assert message in err


@pytest.mark.slow
@POSIX
def test_ctrl_c_keeps_the_best_schedule_so_far(tmp_path):
    terminal, its_other_end = os.openpty()
    shopbench.write_instance(shop(), tmp_path / "shop.json")
    solver = ("--plugin", UNRULY, "--solver", "unruly:act=submit_then_hang", "--time-limit", 300)
    arguments = ("solve", "shop.json", *solver, "--output", "best.json")

    with started(*arguments, cwd=tmp_path, stderr=its_other_end) as process:
        os.close(its_other_end)
        shown = b""
        while b"5 after" not in shown:
            shown += os.read(terminal, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    os.close(terminal)

    assert shopbench.read_solution(tmp_path / "best.json", shop()).objective == 5


def test_solvers_are_listed_with_their_parameters(cli):
    listed = {
        each["name"]: each for each in json.loads(cli("solvers", "--plugin", UNRULY, "--json")[1])
    }

    assert listed["unruly"]["version"] == "1"
    assert listed["picky"]["objectives"] == ["total_weighted_tardiness"]
    assert "steady" in cli("solvers", "--plugin", UNRULY)[1]
    assert "at least 0" in cli("solvers", "unruly", "--plugin", UNRULY)[1]
