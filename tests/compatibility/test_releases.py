"""Programs and files of the releases, ed07e77, 55f26a0 and 15bc37a. Each wrote its own folder."""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import shopbench
from shopbench.records import read_record, record_to_data
from shopbench.suites import best_of
from shopbench.testing import random_instance
from tests.compatibility.surface import commands, describe, hook_names, parameters
from tests.support import paper

FIRST, SECOND, THIRD = (Path(__file__).parent / f"release_{number}" for number in (1, 2, 3))
FINGERPRINTS = {
    FIRST: "388ed8476f3f1be8ff1e69defd9451c46dceb150536825085f0b5e8d11cc47fe",
    SECOND: "a20def45f66afe663bd4b7bf3ad24a3c1d708062fa80afaf3a4e39fd7f8e5c81",
    THIRD: "26235e7e091ebfbc79ee7e2fc23aece28e7867d77f5faf7b0f0cafb3c944d4f9",
}
# Inner names of the first release's readers, which the second release already lacked.
LOST = {
    "shopbench.formats.schedules.layouts": {"Layout", "in_json", "in_text"},
    "shopbench.formats.schedules.timing": {"Step", "Timing"},
}


@pytest.fixture(params=[FIRST, SECOND, THIRD], ids=lambda folder: folder.name)
def release(request):
    return request.param


def load(file):
    return json.loads(file.read_text(encoding="utf-8"))


def accepts_the_same_calls(now, then):
    def bare(names):
        return [name.strip("*=") for name in names]

    in_turn = [name for name in then if not name.startswith("*")]
    optional = {name.strip("*=") for name in now if name.endswith("=")}
    return (
        bare(name for name in now if not name.startswith("*"))[: len(in_turn)] == bare(in_turn)
        and set(bare(then)) <= set(bare(now))
        and set(bare(now)) - optional <= set(bare(n for n in then if not n.endswith("=")))
    )


def test_every_public_name_takes_the_calls_that_it_took(release):
    promised, broken = load(release / "surface.json")["names"], []
    for name, then in promised.items():
        module, public = name.split(":")
        thing = getattr(import_module(module), public)
        calls = {name: (describe(thing).get("parameters", []), then.get("parameters", []))}
        for method, its in then.get("methods", {}).items():
            calls[f"{name}.{method}"] = parameters(getattr(thing, method)), its
        broken += [each for each, pair in calls.items() if not accepts_the_same_calls(*pair)]
        broken += [f"{name}.{each}" for each in then.get("members", ()) if not hasattr(thing, each)]
    assert not broken
    assert len(promised) > 150


def test_every_command_flag_and_hook_is_still_there(release):
    promised, now = load(release / "surface.json"), commands()
    assert all(set(flags) <= set(now[name]) for name, flags in promised["commands"].items())
    assert set(promised["hooks"]) <= set(hook_names())
    assert all("-o" in flags for flags in now.values() if "--output" in flags)


def test_every_module_path_gives_the_names_that_it_gave(release):
    """A module or a name that has a new home needs a line in ``shopbench.moved``."""
    promised, missing = load(release / "modules.json"), []
    for path, names in promised.items():
        try:
            module = import_module(path)
        except ModuleNotFoundError:
            missing.append(path)
        else:
            kept = set(names.split()) - LOST.get(path, set())
            missing += [f"{path}.{name}" for name in sorted(kept) if not hasattr(module, name)]
    assert not missing
    assert len(promised) > 100


def test_a_star_import_from_a_moved_module_gives_its_names():
    names = {}
    exec("from shopbench_plugins.external import *", names)
    assert callable(names["external_solver"])


def test_a_stored_instance_and_solution_keep_their_bytes_and_meaning(release, tmp_path):
    instance = shopbench.read_instance(release / "instance.json")
    solution = shopbench.read_solution(release / "solution.json", instance)
    assert shopbench.fingerprint(instance) == FINGERPRINTS[release]
    assert shopbench.check(instance, solution).feasible
    shopbench.write_instance(instance, tmp_path / "instance.json")
    shopbench.write_solution(solution, tmp_path / "solution.json")
    for name in ("instance.json", "solution.json"):
        assert (tmp_path / name).read_bytes() == (release / name).read_bytes()


def test_a_seed_gives_the_random_instance_that_it_gave():
    assert shopbench.read_instance(FIRST / "instance.json") == random_instance(5)


def test_a_stored_certificate_holds():
    assert best_of(paper("ozguven-p1-11"), FIRST.glob("certificates/*/*")).objective == 193


@pytest.mark.parametrize(
    "name", ["certificate.json", "schedule.csv", "schedule.tsv", "schedule.xlsx"]
)
@pytest.mark.parametrize(("folder", "objective"), [(SECOND, 1193), (THIRD, 94)])
def test_a_schedule_in_any_stored_form_has_its_rows(name, folder, objective):
    instance = shopbench.read_instance(folder / "instance.json")
    original = shopbench.read_solution(folder / "solution.json", instance)
    solution = shopbench.read_solution(folder / name, instance)
    assert set(solution.operations) == set(original.operations)
    report = shopbench.check(instance, solution)
    assert (report.feasible, report.objective) == (True, objective)


@pytest.mark.parametrize("folder", [SECOND, THIRD])
def test_a_stored_workbook_means_what_it_meant(folder):
    now, then = (shopbench.read_instance(folder / f"workbook.{end}") for end in ("xlsx", "json"))
    assert now == then


@pytest.mark.parametrize(
    ("folder", "solver"), [(FIRST, "first"), (SECOND, "second"), (THIRD, "third")]
)
def test_an_old_plug_in_solves_as_it_did(run, folder, solver):
    arguments = ("--plugin", folder / "plugin.py", "--solver", solver, "--json")
    record = json.loads(run("solve", folder / "instance.json", *arguments)[1])
    assert record["solution"] == load(folder / "solution.json")


def test_a_stored_batch_verifies_and_its_records_open_whole(run, release, tmp_path):
    folder = shutil.copytree(release / "results", tmp_path / "results")
    files = list(folder.glob("runs/*/*/*.json"))
    verdict = json.loads(run("verify", folder, "--json")[1])
    assert verdict == {
        "ok": True,
        "problems": [],
        "records": {FIRST: 1, SECOND: 4, THIRD: 3}[release],
    }
    for file in files:
        assert json.loads(json.dumps(record_to_data(read_record(file)))) == load(file)
