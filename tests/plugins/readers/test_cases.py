"""Small files in other people's layouts, each with its right result."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

import shopbench
from tests.instance_files import offered_flags

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))
MORE_CASES = Path(__file__).parent / "more_cases"
MORE = list(csv.DictReader((MORE_CASES / "expected.csv").read_text().splitlines()))
# Where a refusal is allowed, what it must say. Any other case must get its verdict.
REFUSALS = {
    "decimal-comma-in-log": "0,9 is not a whole number",
    "thousands-in-log": "'12,000' may mean 12000 or 12",
    "unknown-end-column": "--column end='ends at'",
    "unknown-machine-column": "--column machine='cell'",
    "error-cell-in-ods": "row 3, column 'Job': #N/A",
    "changeovers-by-other-column": "'Tool class' (it may be the family",
    "job-in-two-columns": "'round' (it may name a job together with 'job')",
    "several-instances-in-a-file": "line 14: the file holds several instances (3)",
}
PLANNER_CASES = Path(__file__).parent / "planner_cases"
PLANNERS = list(csv.DictReader((PLANNER_CASES / "expected.csv").read_text().splitlines()))
# What stops the reading of a planner's workbook. Any other must give its objective.
UNREAD = {
    "misspelt-setting": "'Objectve' (an unknown setting; did you mean 'objective'?)",
}
EVERY_CASE = [
    pytest.param(folder / case["folder"], case["arguments"], id=f"{folder.name}/{case['folder']}")
    for folder, cases in ((CASES, EXPECTED), (MORE_CASES, MORE), (PLANNER_CASES, PLANNERS))
    for case in cases
    if "broken" not in case["arguments"]
]
# A flag with a value, and not with a placeholder such as HEADER.
ADVICE = re.compile(r"""(--[a-z-]+) ((?:\w+=)?(?:'[^']*'|"[^"]*"|[\w,:+-]*\w))""")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['folder']} {case['exit']}")
def test_each_kind_gets_its_result(run, monkeypatch, case):
    monkeypatch.chdir(CASES / case["folder"])
    code, out, err = run(*shlex.split(case["arguments"]), "--json")
    assert code == int(case["exit"]), err
    if case["objective"]:
        assert json.loads(out)["objective"] == int(case["objective"])
    if code == 1:
        assert len(json.loads(out)["violations"]) <= 2  # one early start, and no misreading


@pytest.mark.parametrize("case", MORE, ids=lambda case: case["folder"])
def test_each_further_kind_gets_its_result_or_the_true_cause(run, monkeypatch, case):
    monkeypatch.chdir(MORE_CASES / case["folder"])
    code, out, err = run(*shlex.split(case["arguments"]), "--json")
    if case["folder"] in REFUSALS:
        assert (code, REFUSALS[case["folder"]] in err) == (2, True), err
    else:
        assert code < 2, err
        assert ("1" if code else f"0={json.loads(out)['objective']}") in case["allowed"].split()


@pytest.mark.parametrize(
    ("folder", "flag", "rule"),
    [
        ("unknown-end-column", "end=ends at", "duration"),
        ("unknown-machine-column", "machine=cell", "ineligible_machine"),
    ],
)
def test_the_flag_in_a_refusal_leads_to_the_verdict(run, monkeypatch, folder, flag, rule):
    monkeypatch.chdir(MORE_CASES / folder)
    check = ("check", "instance.fjs", "schedule.csv", "--json")
    base = ("--machine-base", "1")
    assert rule in json.loads(run(*check, "--column", flag, *base)[1])["violation_counts"]
    assert run(*check, "--column", f"ignore={flag.partition('=')[2]}")[0] == 0


@pytest.mark.parametrize("case", PLANNERS, ids=lambda case: case["folder"])
def test_no_planners_workbook_is_misread(run, case):
    shop = PLANNER_CASES / case["folder"] / "shop.xlsx"
    if case["folder"] in UNREAD:
        code, _, err = run("info", shop)
        assert (code, UNREAD[case["folder"]] in err) == (2, True), err
        assert run("info", shop, *offered_flags(err))[0] == 0
    else:
        builder = shopbench.ScheduleBuilder(shopbench.read_instance(shop))
        while not builder.done():  # they are so small that this is optimal
            builder.take(min(builder.choices(), key=lambda choice: choice.end))
        assert f"0={builder.objective()}" in case["allowed"].split()


@pytest.mark.parametrize(
    ("folder", "objective"), [("changeovers-by-other-column", 95), ("job-in-two-columns", 78)]
)
def test_the_role_that_a_refusal_offers_gives_the_verdict(run, monkeypatch, folder, objective):
    monkeypatch.chdir(MORE_CASES / folder)
    check = ("check", *sorted(Path().iterdir()), "--json")
    verdict = json.loads(run(*check, *offered_flags(run(*check)[2]))[1])
    assert (verdict["feasible"], verdict["objective"]) == (True, objective)


@pytest.mark.parametrize(("folder", "arguments"), EVERY_CASE)
def test_following_a_refusals_advice_changes_the_outcome(run, monkeypatch, folder, arguments):
    """Each case is run without its flags, so that more of them are refused."""
    monkeypatch.chdir(folder)
    verb, *files = arguments.partition(" --")[0].split()
    command = ("info" if verb == "solve" else verb, *files)
    code, _, refusal = run(*command)
    for flag, value in ADVICE.findall(refusal) if code == 2 else ():
        if not re.search("HEADER|NAME|KEY|^N$", value) and flag != "--as-is":
            code, _, error = run(*command, flag, *shlex.split(value))
            assert error != refusal
            assert not re.search("names no column|has no (role|kind)|No such option", error)
