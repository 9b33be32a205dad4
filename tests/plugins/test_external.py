import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from attrs import evolve

import shopbench
from shopbench import InputError, Instance, Job, Machine, Operation, Plan, Status
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.solvers.external import external_solver, shopbench_solvers
from shopbench_plugins.solvers.external.program import ProgramError
from tests.support import paper

pytestmark = pytest.mark.skipif(not shutil.which("awk"), reason="the programs need awk and sh")

[EXTERNAL] = shopbench_solvers()
GREEDY = ["awk", "-f", str(Path(__file__).parent / "programs" / "greedy.awk")]
BRACKET = Instance(
    name="bracket",
    machines=[Machine("saw"), Machine("drill")],
    jobs=[
        Job("arm", [Plan("P", [Operation("cut", {"saw": 4}), Operation("bore", {"drill": 3})])]),
        Job("base", [Plan("P", [Operation("cut", {"saw": 2, "drill": 5})])]),
    ],
    metadata={"optimum": 7},
)


def shell(script):
    return {"command": shlex.join(["sh", "-c", script, "program"])}


def solve_with(script, instance=BRACKET, **options):
    return solve_in_process(EXTERNAL, instance, params=shell(script), **options)


def test_an_awk_program_solves_an_instance_from_the_command_line(run, tmp_path):
    shopbench.write_instance(BRACKET, tmp_path / "bracket.json")
    _, out, _ = run(
        *("solve", tmp_path / "bracket.json", "--solver", "external", "--json"),
        *("--time-limit", 60),
        *("--param", f"command={shlex.join(GREEDY)}", "--param", "format=fjs"),
    )
    record = json.loads(out)
    assert (record["status"], record["objective"], record["bound"]) == ("optimal", 7, 7)


IMPORTS_ON_THE_CLOCK = """
import sys
import shopbench
from shopbench.formats import instance_from_data, parse_json
from shopbench_plugins.solvers.external import shopbench_solvers

text, command, format = sys.argv[1:]
instance, [solver], found = instance_from_data(parse_json(text)), shopbench_solvers(), []
params = solver.resolve({"command": command, "format": format})
solver.get_ready(shopbench.Outlook.of(instance, 600, 1, params))
run = shopbench.Run(time_limit=600, params=params, on_solution=found.append, on_bound=float)
prepared = set(sys.modules)
solver.run_on(instance, run)
print(len(found), sorted(set(sys.modules) - prepared))
"""


@pytest.mark.parametrize("format", ["json", "fjs"])
def test_no_module_is_imported_on_the_clock(format):
    row = {"job": "arm", "operation": "cut", "machine": "saw", "start": 0, "end": 4}
    lines = ["schedule 1 2 2 6 1 0", json.dumps({"operations": [row]}), "bound 6"]
    command = shell(shlex.join(["printf", r"%s\n", *lines]))["command"]
    words = [IMPORTS_ON_THE_CLOCK, shopbench.formats.instance_to_json(BRACKET), command, format]
    assert subprocess.check_output([sys.executable, "-c", *words], text=True).strip() == "2 []"


def test_each_line_is_a_schedule_a_bound_or_chatter():
    lines = ["searching...", "schedule 1 2 2 6 1 0", "bound improved", "bound 6.5"]
    outcome = solve_with(
        "".join(f"echo {line};" for line in lines) + "printf 'schedule 1 0 2 4 1 4'"
    )
    assert ([value for _, value in outcome.trace], outcome.bound) == ([9, 7], 6.5)


def test_a_json_line_can_describe_any_schedule():
    instance = paper("nourali2012-p1-1")
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(choices[-1])
    rows = shopbench.formats.solution_to_data(builder.solution())["operations"]
    outcome = solve_with(shlex.join(["echo", json.dumps({"operations": rows})]), instance)
    assert outcome.solution.operations == builder.solution().operations


def test_the_program_gets_the_instance_and_the_settings_but_no_metadata(tmp_path):
    script = (
        f"cd {shlex.quote(str(tmp_path))}; cp $1 argument.json; cat > input.json;"
        "echo {seed} $SHOPBENCH_SEED {threads} $SHOPBENCH_TIME_LIMIT {unknown} > settings"
    )
    solve_with(script, seed=5, threads=2, time_limit=600)
    for name in ("argument.json", "input.json"):
        assert shopbench.read_instance(tmp_path / name) == evolve(BRACKET, metadata={})
    seed, same_seed, threads, seconds, unknown = (tmp_path / "settings").read_text().split()
    assert (seed, same_seed, threads, unknown) == ("5", "5", "2", "{unknown}")
    assert 0 < float(seconds) < 600


def test_a_program_that_ignores_the_request_to_stop_is_ended_with_its_children(tmp_path):
    pid = shlex.quote(str(tmp_path / "pid"))
    lines = r"schedule 1 0 2 4 1 4\nschedule 1"  # the second is cut off
    script = f"trap '' TERM; sleep 600 & echo $! > {pid}; printf '{lines}'; wait"
    assert solve_with(script, time_limit=600, target=7).objective == 7
    child = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo out of memory >&2; exit 3", "exited with code 3: out of memory"),
        ("kill -9 $$", "killed by signal 9"),
        ("echo hello; echo schedule 1 0", "line 2 .* 6 numbers, not 2"),
        ("echo schedule 0 0 1 4 0 4; sleep 600", "counted from 1 to 2, not 0"),
        ("echo schedule 1 0 2 4.5 1 4", "whole number, not '4.5'"),
        ("echo bound 3 4", "one number after 'bound'"),
        ("""echo '{"operation": []}'""", "did you mean 'operations'"),
    ],
)
def test_a_fault_of_the_program_is_explained(script, message):
    with pytest.raises(ProgramError, match=message):
        solve_with(script)


@pytest.mark.parametrize(
    ("command", "message"),
    [("", "name the program"), ("no-such-solver", "cannot start"), ("'open", "closing quotation")],
)
def test_a_bad_command_is_bad_input(command, message):
    with pytest.raises(InputError, match=message):
        solve_in_process(EXTERNAL, BRACKET, params={"command": command})


def test_the_checker_judges_a_program_like_any_solver():
    record = shopbench.solve(BRACKET, "external", 60, params=shell("echo schedule 1 0 2 4 1 3"))
    assert record.status is Status.INVALID
    assert "machine_overlap" in record.message


def test_an_instance_that_fjs_cannot_hold_is_skipped():
    params = {"command": shlex.join(GREEDY), "format": "fjs"}
    record = shopbench.solve(paper("roketsan-week3"), "external", 60, params=params)
    assert record.status is Status.SKIPPED
    assert "format=json" in record.message


def test_a_program_can_have_a_name_of_its_own():
    solver = external_solver("greedy-awk", "1", GREEDY, format="fjs", randomized=False)
    assert solver.reason_to_skip(paper("nourali2012-p1-1"))
    assert shopbench.solve(random_instance(1, features=[]), solver, 60).solution


@pytest.mark.parametrize("command", ["./program", "program", "sh program"])
def test_a_rebuilt_program_is_run_again(run, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    shopbench.write_instance(BRACKET, tmp_path / "shops" / "bracket.json")
    solver = ("--solver", "external", "--param", f"command={command}", "--time-limit", 60)
    reused = []
    for schedule in ("1 2 2 6 1 0", "1 2 2 6 1 0", "1 0 2 4 1 4"):
        Path("program").write_text(f"#!/bin/sh\necho schedule {schedule}\n")
        Path("program").chmod(0o755)
        reused.append("reusing" in run("run", "--suite", "./shops", *solver)[2])
    assert reused == [False, True, False]
    assert sorted(row["objective"] for row in shopbench.read_results("results").rows()) == [7, 9]


def test_a_named_program_follows_its_script(tmp_path):
    script = tmp_path / "mine.awk"
    solver, versions = external_solver("mine", "1", ["awk", "-f", script]), set()
    for text in ("END {}", "END { print }"):
        script.write_text(text)
        versions.add(solver.version_with({}))
    assert len(versions) == 2
