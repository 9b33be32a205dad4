"""An extension from a loose file, through every command. The file is the manual's."""

import json
import re
import shlex
from pathlib import Path

import pytest
from attrs import evolve

import shopbench
from shopbench import Extension, ExtensionError, InputError, Solution
from shopbench.model import CATALOGUE
from shopbench.records import read_record, record_files
from shopbench.suites.certificates import best_of, write_certificate
from shopbench.testing import Verdict, check_extension
from tests.support import ROOT
from tests.toy_extension import TOY, constrain

PAGE = (ROOT / "docs" / "extensions.md").read_text("utf-8")
PLUGIN = ("--plugin", "apart.py")


def plan(start_of_b):
    rows = [("A", "M1", 0, 3), ("B", "M2", start_of_b, start_of_b + 4)]
    return Solution(
        operations=[
            shopbench.ScheduledOperation(job=job, operation="O1", machine=on, start=start, end=end)
            for job, on, start, end in rows
        ]
    )


def edit(old, new):
    Path("apart.py").write_text(Path("apart.py").read_text().replace(old, new))


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(CATALOGUE, "added", {})
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    for name, text in re.findall(r'(?s)```\w+ title="(.+?)"\n(.*?)```', PAGE):
        Path(name).write_text(text)
    shopbench.write_solution(plan(4), "good.json")
    shopbench.write_solution(plan(0), "bad.json")
    return shopbench.read_instance("shop.json")


@pytest.mark.slow
def test_the_manual_runs_as_printed(run):
    for line in re.findall(r"(?m)^shopbench (.*)", PAGE):
        code, out, _ = run(*shlex.split(line))
        assert code == 0, out
        assert "untested" not in out
        assert not line.startswith("solve") or re.search(r"(?s)optimal.* 21 .*spread +5", out)
    assert "makespan + spread 21" in out


@pytest.mark.parametrize(
    "command",
    [
        "check shop.json good.json",
        "solve shop.json",
        "gantt shop.json good.json -o chart.svg",
        "compare shop.json good.json bad.json",
        "submit shop.json good.json --author me",
    ],
)
def test_without_the_plugin_there_is_no_verdict(run, command):
    code, out, error = run(*command.split())
    assert (code, out) == (2, "")
    assert "extension 'apart'" in error


def test_info_and_convert_need_no_plugin(run, shop):
    assert json.loads(run("info", "shop.json", "--json")[1])["extensions"] == {"apart": 1}
    assert "apart (version 1)" in run("info", "shop.json", "--objective", "spread")[1]
    assert run("convert", "shop.json", "-o", "copy.json")[0] == 0
    assert shopbench.read_instance("copy.json") == shop
    code, out, _ = run("convert", "shop.json", "bad.json", "-o", "bad.csv")
    assert (code, "no verdict" in out, "Feasible" in out) == (0, True, False)


def test_commands_show_its_violations_and_metrics(run):
    code, out, _ = run("check", "shop.json", "bad.json", *PLUGIN)
    assert (code, "apart: A and B complete only 1 apart" in out) == (1, True)
    out = run("check", "shop.json", "good.json", "--objective", "spread=3", "--json", *PLUGIN)[1]
    assert (json.loads(out)["objective"], json.loads(out)["metrics"]["spread"]) == (15, 5)
    assert re.search(
        r"spread +1 +5", run("compare", "shop.json", "bad.json", "good.json", *PLUGIN)[1]
    )
    assert run("gantt", "shop.json", "bad.json", "-o", "chart.svg", *PLUGIN)[0] == 0
    assert re.search(r"apart +1 +spread +auto, cpsat", run("solvers", *PLUGIN)[1])
    code, _, error = run("check", "shop.json", "good.json", "--objective", "spred", *PLUGIN)
    assert (code, "'spread'" in error) == (2, True)


@pytest.mark.slow
def test_runs_are_stored_verified_and_made_again_after_an_edit(run):
    Path("shops").mkdir()
    Path("shop.json").rename("shops/shop.json")
    batch = shlex.split("run --suite shops --solver cpsat --time-limit 30 --output out")
    assert run(*batch)[0] == 2
    assert run(*batch, *PLUGIN)[0] == 0
    [record] = map(read_record, record_files(Path("out")))
    assert (record.status, record.objective, record.extensions) == ("optimal", 21, {"apart": 1})
    assert run("verify", "out", *PLUGIN)[0] == run("board", "out", "-o", "site", *PLUGIN)[0] == 0
    assert "reusing" in run(*batch, *PLUGIN)[2]
    edit("complete only", "end only")
    code, out, _ = run("verify", "out", *PLUGIN, "--json")
    assert (code, {each["kind"] for each in json.loads(out)["problems"]}) == (1, {"outdated"})
    assert "reusing" not in run(*batch, *PLUGIN)[2]
    assert run("verify", "out", *PLUGIN)[0] == 0
    CATALOGUE.added.clear()
    for command in ("verify", "board"):
        code, out, error = run(command, "out")
        assert (code, out, "extension 'apart'" in error) == (2, "", True)


@pytest.mark.slow
def test_an_object_reaches_a_function_in_its_process_and_its_fault_is_no_verdict(shop):
    def late(instance, solution, data):
        return 1 // solution.operations[1].start

    def solver(instance, run):
        run.submit(schedule)

    shopbench.use_extension(Extension("apart", 1, metrics={"spread": late}))
    schedule = plan(0)
    entrant = shopbench.Solver(
        "mine", "1", solver, features=shopbench.Feature, extensions=["apart"]
    )
    record = shopbench.solve(shop, entrant, threads=1)
    assert record.status == "error"
    assert "extension 'apart' failed in its metric spread: ZeroDivisionError" in record.message


@pytest.mark.parametrize(
    "fields",
    [
        {"check": lambda *_: 1 / 0},
        {"check": lambda *_: False},
        {"metrics": {"spread": lambda *_: -1}},
        {"validate": lambda *_: {}["gap"]},
        {"version": 2},
    ],
)
def test_a_faulty_extension_is_an_error_that_names_it(shop, fields):
    sound = Extension("apart", 1, metrics={"spread": lambda *_: 0})
    shopbench.use_extension(evolve(sound, **fields))
    with pytest.raises(ExtensionError, match="extension 'apart'"):
        shopbench.check(shop, plan(4))


@pytest.mark.parametrize(
    ("gap", "start", "is_compact"), [(1, 0, True), (5, 4, False), (1, 2, False)]
)
def test_a_certificate_is_compact_only_if_it_needs_no_waiting(shop, gap, start, is_compact):
    shopbench.Registry(["apart.py"])
    shop = evolve(shop, extensions={"apart": {**shop.extensions["apart"], "gap": gap}})
    report, path = shopbench.check(shop, plan(start)), Path("certificate.json")
    write_certificate(plan(start), report, "me", path, shop)
    data = json.loads(path.read_text())
    assert ("order" in data) is is_compact
    assert data.get("metadata", data)["extensions"] == {"apart": 1}
    assert best_of(shop, [path]).objective == report.objective


def test_a_suites_schedules_are_submitted_and_audited_only_with_the_plugin(run, monkeypatch):
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", "certificates")
    Path("suite.py").write_text(
        "import shopbench\n"
        "@shopbench.hookimpl\n"
        "def shopbench_suites():\n"
        "    entry = shopbench.SuiteEntry.of(shopbench.read_instance('shop.json'))\n"
        "    return [shopbench.Suite(name='mine', version=1, entries=[entry])]\n"
    )
    Path("claims.csv").write_text("instance,value\nmine/shop,21\n")
    audit = ("audit", "claims.csv", "--json", "--plugin", "suite.py")
    code, _, error = run(*audit)
    assert (code, "extension 'apart'" in error) == (2, True)
    submit = ("submit", "mine/shop", "good.json", "--author", "me", "--plugin", "suite.py")
    assert "Stored 21" in run(*submit, *PLUGIN)[1]
    assert json.loads(run(*audit, *PLUGIN)[1])["claims"][0]["verdict"] == "plausible"


def test_the_environment_refuses_it(shop):
    from shopbench.learning import ShopEnv

    with pytest.raises(InputError, match="apart"):
        ShopEnv([shop]).reset()


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda model, data: constrain(model, {**data, "gap": 0}), "allows a schedule"),
        (lambda model, data: constrain(model, {**data, "gap": 20}), "rules out a schedule"),
        (lambda model, data: constrain(model, {**data, "target": 1}), "the metric miss is"),
        (lambda *_: 1 / 0, "failed in its constrain"),
    ],
)
def test_a_constrain_that_differs_from_the_check_is_found(fault, words):
    [result] = check_extension(evolve(TOY, constrain=fault))
    assert (result.verdict, words in result.message) == (Verdict.FAILED, True)


@pytest.mark.slow
@pytest.mark.parametrize("target", [9, 10**7])  # the latter folds the calendars
def test_a_sound_extension_passes_with_every_rule_of_the_core(target):
    toy = evolve(TOY, example=lambda *given: TOY.example(*given) | {"target": target})
    assert {each.verdict for each in check_extension(toy, shops=16)} == {Verdict.PASSED}


def test_without_an_example_it_takes_an_instance_file(run):
    edit(", example=example", "")
    code, _, error = run("test-plugin", "apart", *PLUGIN)
    assert (code, "nothing could be tested" in error) == (2, True)
    assert "apart conforms: 3 passed" in run("test-plugin", "apart", "shop.json", *PLUGIN)[1]


def test_a_new_plugin_works(run):
    assert run("new-plugin", "my-rule", "--extension")[0] == 0
    results = check_extension("my-rule", plugins=["my-rule/shopbench_my_rule.py"], shops=3)
    assert {each.verdict for each in results} == {Verdict.PASSED}
    assert shopbench.read_instance("my-rule/example.json").extension_versions == {"my-rule": 1}
