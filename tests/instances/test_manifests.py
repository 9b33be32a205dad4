"""The built-in suites."""

import json
import re

import pytest
from attrs import evolve

import shopbench
from shopbench_instances.manifest import MANIFESTS, built_in_suites
from suite_maker.__main__ import DRAFTS, completed
from suite_maker.draft import manifest_text
from suite_maker.release import RELEASED
from tests.support import MIRROR

SUITES = {suite.name: suite for suite in built_in_suites()}
SIZES = {
    "papers": 11,
    "generated": 78,
    "factories": 12,
    "fattahi": 20,
    "fattahi-setups": 20,
    "brandimarte": 15,
    "dauzere": 18,
    "barnes": 21,
    "hurink": 264,
    "kacem": 4,
    "behnke": 60,
    "birgin": 50,
    "kim": 24,
    "jobshop": 242,
    "tardiness": 120,
    "sdst": 20,
    "workers": 402,
    "sd1": 600,
    "sd2": 600,
    "vehicles": 97,
    "blocking": 58,
    "no-wait": 58,
    "operators": 70,
    "ovens": 30,
    "just-in-time": 72,
    "large": 22,
    "fronts": 14,
    "energy": 10,
    "league": 96,
}
# Loading all of one of these, or drawing it, takes most of a minute.
LARGE = ("workers", "sd1", "sd2", "factories", "large", "league", "ovens")
RECORDS = {
    "2249_07a": ("dauzere", "07a"),
    "2227_13a": ("dauzere", "13a"),
    "2224_16a": ("dauzere", "16a"),
    "824_rdata_la21": ("hurink", "rdata-la21"),
}


def numbers(text):
    return [int(word) for word in text.split()]


def test_every_suite_is_there_in_full():
    assert {name: len(suite.entries) for name, suite in SUITES.items()} == SIZES


def test_a_released_version_never_changes():
    assert {suite.id: suite.digest for suite in built_in_suites()} == json.loads(
        RELEASED.read_bytes()
    )


def test_no_lower_bound_exceeds_an_upper_one():
    entries = [e for suite in SUITES.values() for e in suite.entries if e.lower and e.upper]
    assert len(entries) > 400
    assert [entry.name for entry in entries if entry.lower.value > entry.upper.value] == []


def test_downloads_are_pinned_to_a_commit_and_a_checksum():
    for name in SIZES.keys() - {"papers", "generated", "factories", "league"}:
        for entry in SUITES[name].entries:
            pattern = r"https://raw\.githubusercontent\.com/[^/]+/[^/]+/[0-9a-f]{40}/.+"
            assert re.fullmatch(pattern, entry.pinned.url)
            assert re.fullmatch("[0-9a-f]{64}", entry.pinned.sha256)


@pytest.mark.parametrize("name", SIZES)
def test_every_instance_loads_with_its_name_and_fingerprint(name, request):
    entries = SUITES[name].entries[:: 23 if name in LARGE else 1]
    if entries[0].pinned:
        request.getfixturevalue("mirror")
    assert [entry.load().name for entry in entries] == [entry.name for entry in entries]


@pytest.mark.parametrize(
    "name",
    [
        *(name for name in SIZES if name not in LARGE),
        *(
            pytest.param(name, marks=pytest.mark.slow)
            for name in ("workers", "factories", "large", "league", "ovens")
        ),
    ],
)
def test_the_maker_reproduces_the_manifest(name, request):
    if SUITES[name].entries[0].pinned:
        request.getfixturevalue("mirror")
    listed = ("tardiness", "sdst", "workers", "vehicles", "blocking", "no-wait")
    listed += ("operators", "ovens", "just-in-time")
    if name in listed and not (MIRROR.parent / "known").is_dir():
        pytest.skip("the tables of published values are not beside the mirror")
    draft = completed(DRAFTS[name](), keep_released=True)
    stored = MANIFESTS / f"{name}@{draft.version}.json"
    assert manifest_text(draft) == stored.read_text(encoding="utf-8")


def test_the_quick_outline_of_a_suite_agrees_with_its_entries():
    for suite in built_in_suites():
        assert suite.outline() == evolve(suite, entries=suite.entries).outline()


def test_the_second_generated_suite_adds_calendars_deadlines_and_combined_objectives():
    first, second = (suite for suite in built_in_suites() if suite.name == "generated")
    assert [e.fingerprint for e in second.entries[:60]] == [e.fingerprint for e in first.entries]
    added = [entry.load() for entry in second.entries[60:]]
    features = {feature for instance in added for feature in shopbench.features_of(instance)}
    assert {"calendars", "deadlines", "workers"} <= features
    assert sum(len(instance.objective.weights) > 1 for instance in added) == 15


def test_fattahi_has_the_known_optima():
    small = numbers("66 107 221 355 119 320 397 253 210 516")
    medium = numbers("468 446 466 554 514 634 879 884 1055 1196")
    assert [entry.optimum for entry in SUITES["fattahi"].entries] == small + medium


def test_fjsplib_lists_its_fattahi_bounds_for_the_same_instances(mirror):
    for number, entry in enumerate(SUITES["fattahi"].entries, start=1):
        [copy] = mirror.glob(f"ScheduleOpt/*/*/*/instances/fjsp/Fattahi*/fattahi{number}.txt")
        assert shopbench.fingerprint(shopbench.read_instance(copy)) == entry.fingerprint


def test_only_mfjs04_is_called_optimal_in_print_at_another_value():
    wrong = [
        (entry.name, figure.value)
        for entry in SUITES["fattahi"].entries + SUITES["papers"].entries
        for figure in entry.published
        if figure.claimed_optimal and figure.value != entry.optimum
    ]
    assert wrong == [("mfjs04", 564)]


def test_kims_lower_bounds_are_at_least_the_longest_jobs():
    longest = numbers(
        "427 343 344 306 318 427 372 343 427 427 344 318"
        " 427 372 427 427 344 318 427 372 427 427 372 427"
    )
    for entry, length in zip(SUITES["kim"].entries, longest, strict=True):
        assert entry.lower.value >= length


@pytest.mark.parametrize("file", RECORDS)
def test_the_four_records_are_references_that_their_schedules_reach(file, mirror):
    suite, name = RECORDS[file]
    entry = SUITES[suite].entry(name)
    instance = entry.load()
    [path] = mirror.glob(f"Zoommy/*/*/solutions/{file}.txt")
    report = shopbench.check(instance, shopbench.read_solution(path, instance))
    assert (report.feasible, report.objective) == (True, entry.upper.value)


def test_a_papers_note_is_in_its_instance_too():
    entry = SUITES["papers"].entry("roketsan-week1")
    assert "two ready times" in entry.note
    assert entry.load().metadata["note"] == entry.note
