"""Suites, and finding them and their instances from what a user types."""

import shutil
import subprocess
import sys

import pytest

import shopbench
from shopbench import InputError, Reference, Registry, Suite, SuiteEntry
from shopbench.suites import (
    entries_with_fingerprint,
    find_suite,
    resolve_instance,
    store_suite,
    suite_of_results,
)
from tests.support import PAPERS, paper

TWO_VERSIONS = """
import shopbench
from shopbench.testing import random_instance

@shopbench.hookimpl
def shopbench_suites():
    return [
        shopbench.Suite(
            name="mine",
            version=version,
            entries=[shopbench.SuiteEntry.of(random_instance(version), name="one")],
        )
        for version in (2, 10, 1)
    ]
"""


@pytest.fixture(scope="module")
def registry():
    return Registry()


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "my shop"
    folder.mkdir()
    shutil.copy(PAPERS / "lee2002-free.json", folder)
    (folder / "tiny.fjs").write_text("1 2\n2 1 1 3 1 2 4\n")
    (folder / "README.md").write_text("# Our instances")
    (folder / ".DS_Store").write_bytes(b"\0")
    return folder


def test_a_path_gives_the_instance_and_how_it_was_read(folder):
    resolved = resolve_instance(folder / "tiny.fjs")
    assert len(resolved.instance.jobs) == 1
    assert resolved.entry is None
    assert resolved.notes


@pytest.mark.parametrize("suite", ["papers", "papers@1"])
def test_a_name_gives_the_instance_with_its_entry(suite, registry):
    resolved = resolve_instance(f"{suite}/roketsan-week3", registry)
    assert resolved.instance == paper("roketsan-week3")
    assert (resolved.suite.id, resolved.entry.upper.value) == ("papers@1", 78675)


@pytest.mark.parametrize(
    ("suite", "typed", "name"),
    [
        ("fattahi", "MFJS4", "mfjs04"),
        ("fattahi", "sfjs10", "sfjs10"),
        ("behnke", "behnke06", "behnke6"),
        ("hurink", "rdata/la21", "rdata-la21"),
        ("hurink", "la1_vdata", "vdata-la01"),
    ],
)
def test_names_are_found_as_other_sources_spell_them(suite, typed, name, registry):
    assert find_suite(suite, registry).entry(typed).name == name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("papers/roketsan-wek3", "did you mean 'roketsan-week3'"),
        ("papers@2/roketsan-week3", "the versions are papers@1"),
        ("mk10", "did you mean brandimarte/mk10"),
        ("brandimart/x", "did you mean 'brandimarte'"),
        ("kacem", "such as kacem/kacem1"),
        ("nowhere/shop.json", "there is no such file$"),
        (".", "this is a folder"),
        ("x" * 5000, "name too long|no such file"),
    ],
    ids=lambda value: value[:24],
)
def test_a_wrong_instance_is_explained(text, message, registry):
    with pytest.raises(InputError, match=message):
        resolve_instance(text, registry)


def test_an_instance_is_found_by_its_fingerprint(registry):
    fingerprint = shopbench.fingerprint(paper("lee2002-free"))
    [(suite, entry)] = entries_with_fingerprint(fingerprint, registry)
    assert (suite.id, entry.name) == ("papers@1", "lee2002-free")


def test_a_plug_in_adds_a_suite_and_a_bare_name_is_the_newest(tmp_path):
    (tmp_path / "mine.py").write_text(TWO_VERSIONS)
    registry = Registry([tmp_path / "mine.py"])
    assert find_suite("mine", registry).id == "mine@10"
    assert resolve_instance("mine@2/one", registry).instance.name == "random-2"


def test_loading_refuses_an_instance_that_has_changed():
    entry = SuiteEntry(name="a", fingerprint="0" * 64, load=lambda: paper("lee2002-free"))
    with pytest.raises(InputError, match="has changed"):
        entry.load()


def test_a_fault_in_loading_is_an_input_error():
    with pytest.raises(InputError, match="a: the instance could not be loaded: ZeroDivisionError"):
        SuiteEntry(name="a", fingerprint="0" * 64, load=lambda: 1 / 0).load()


def test_a_suite_that_makes_no_sense_is_refused():
    instance = paper("lee2002-free")
    entry = SuiteEntry.of(instance)
    with pytest.raises(InputError, match="2 instances are named"):
        Suite(name="mine", version=1, entries=[entry, entry])
    with pytest.raises(InputError, match="name"):
        Suite(name="../mine", version=1, entries=[entry])
    with pytest.raises(InputError, match="above the upper"):
        SuiteEntry.of(instance, lower=Reference(23, "us"), upper=Reference(22, "us"))


def test_a_folder_is_a_suite_without_references(folder, registry):
    suite = find_suite(folder, registry)
    assert suite.name.startswith("my-shop-")
    assert [(e.name, e.upper) for e in suite.entries] == [("lee2002-free", None), ("tiny", None)]


def test_a_folder_suites_id_follows_what_its_instances_mean(folder, registry):
    before = find_suite(folder, registry).id
    (folder / "tiny.fjs").write_text("1\t2\n2 1 1 3  1 2 4\n\n")
    assert find_suite(folder, registry).id == before
    (folder / "tiny.fjs").write_text("1 2\n2 1 1 3 1 2 5\n")
    assert find_suite(folder, registry).id != before


def test_a_damaged_file_in_a_folder_is_not_passed_over(folder, registry):
    (folder / "cut.fjs").write_text("2 2\n2 1 1 3")
    with pytest.raises(InputError, match=r"cut\.fjs"):
        find_suite(folder, registry)


def test_results_carry_their_folder_suite_and_notice_an_edit(folder, tmp_path, registry):
    shutil.copy(PAPERS / "lee2002-chain.json", folder / "tiny.json")
    suite, results = find_suite(folder, registry), tmp_path / "results"
    store_suite(suite, results)
    shutil.rmtree(folder)
    assert suite_of_results(results, suite.id, registry) == suite

    shutil.copy(PAPERS / "ozguven-p1-11.json", results / "suites" / suite.id / "tiny.fjs.json")
    with pytest.raises(InputError, match="no longer the instances"):
        suite_of_results(results, suite.id, registry)


def test_an_installed_suite_is_not_copied_and_an_unknown_one_is_named(tmp_path, registry):
    store_suite(find_suite("papers", registry), tmp_path)
    assert not list(tmp_path.iterdir())
    assert suite_of_results(tmp_path, "papers@1", registry).id == "papers@1"
    with pytest.raises(InputError, match="unknown suite"):
        suite_of_results(tmp_path, "../..", registry)


def test_naming_an_instance_imports_nothing_heavy():
    code = (
        "import sys, shopbench.suites as suites; suites.resolve_instance('papers/lee2002-free');"
        "print({'pooch', 'requests', 'numpy', 'numba', 'ortools', 'pulp'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
