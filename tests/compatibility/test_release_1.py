"""Programs and files from the first release (ed07e77). That release wrote all in release_1."""

import json
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import shopbench
from shopbench.moved import MOVED
from shopbench.records import read_record, record_to_data
from shopbench.suites import best_of
from shopbench.testing import random_instance
from tests.compatibility.surface import commands, describe, parameters, surface
from tests.support import paper

STORED = Path(__file__).parent / "release_1"
PROMISED = json.loads((STORED / "surface.json").read_text())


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


def test_every_public_name_takes_the_calls_that_it_took():
    broken = []
    for name, then in PROMISED["names"].items():
        module, public = name.split(":")
        thing = getattr(import_module(module), public)
        calls = {name: (describe(thing).get("parameters", []), then.get("parameters", []))}
        for method, its in then.get("methods", {}).items():
            calls[f"{name}.{method}"] = parameters(getattr(thing, method)), its
        broken += [each for each, pair in calls.items() if not accepts_the_same_calls(*pair)]
        broken += [f"{name}.{each}" for each in then.get("members", ()) if not hasattr(thing, each)]
    assert not broken
    assert len(PROMISED["names"]) > 150


def test_every_command_flag_and_hook_is_still_there():
    now = commands()
    assert all(set(flags) <= set(now[name]) for name, flags in PROMISED["commands"].items())
    assert set(PROMISED["hooks"]) <= set(surface()["hooks"])
    assert all("-o" in flags for flags in now.values() if "--output" in flags)


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_gives_the_names_of_its_new_homes(old):
    home = import_module(MOVED[old][0])
    public = [name for name in vars(home) if not name.startswith("_")]
    assert all(hasattr(import_module(old), name) for name in public)


def test_a_stored_instance_and_solution_keep_their_bytes_and_meaning(tmp_path):
    instance = shopbench.read_instance(STORED / "instance.json")
    solution = shopbench.read_solution(STORED / "solution.json", instance)
    assert instance == random_instance(5)
    assert shopbench.fingerprint(instance) == (
        "388ed8476f3f1be8ff1e69defd9451c46dceb150536825085f0b5e8d11cc47fe"
    )
    assert shopbench.check(instance, solution).feasible
    shopbench.write_instance(instance, tmp_path / "instance.json")
    shopbench.write_solution(solution, tmp_path / "solution.json")
    for name in ("instance.json", "solution.json"):
        assert (tmp_path / name).read_bytes() == (STORED / name).read_bytes()


def test_a_stored_certificate_holds():
    assert best_of(paper("ozguven-p1-11"), STORED.glob("certificates/*/*")).objective == 193


def test_an_old_plug_in_solves_as_it_did(run):
    arguments = ("--plugin", STORED / "plugin.py", "--solver", "first", "--json")
    record = json.loads(run("solve", STORED / "instance.json", *arguments)[1])
    assert record["solution"] == json.loads((STORED / "solution.json").read_text())


def test_a_stored_batch_verifies_and_its_record_opens_whole(run, tmp_path):
    folder = shutil.copytree(STORED / "results", tmp_path / "results")
    [file] = folder.glob("runs/*/*/*.json")
    assert json.loads(run("verify", folder, "--json")[1]) == {
        "ok": True,
        "problems": [],
        "records": 1,
    }
    assert json.loads(json.dumps(record_to_data(read_record(file)))) == json.loads(file.read_text())
