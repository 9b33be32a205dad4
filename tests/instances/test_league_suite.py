"""The league's suite: its divisions, what it leaves out, and the suites that it is drawn from."""

from collections import Counter

import pytest
from attrs import evolve

from shopbench import Feature, Registry, features_of, fingerprint
from shopbench.suites import best_certificate, entries_with_fingerprint, find_suite, submit
from shopbench_instances.generators import generate
from suite_maker import league

LEAGUE = find_suite("league@1")
DRAWN = [entry for entry in LEAGUE.entries if entry.pinned]
FRESH = [entry for entry in LEAGUE.entries if not entry.pinned]


def test_it_has_eight_divisions_of_twelve_different_instances():
    divisions = [
        "jobshop",
        "flexible",
        "plans",
        "setups",
        "tardiness",
        "workers",
        "logistics",
        "factories",
    ]
    found = Counter(entry.name.partition("-")[0] for entry in LEAGUE.entries)
    assert found == dict.fromkeys(divisions, 12)
    assert len({entry.fingerprint for entry in LEAGUE.entries}) == 96


def test_none_was_tuned_on_or_is_listed_as_easy():
    left_out = league.listed(league.TUNED_ON) | league.listed(league.EASY)
    assert find_suite("brandimarte").entry("mk10").fingerprint in left_out
    assert [entry.name for entry in LEAGUE.entries if entry.fingerprint in left_out] == []


def test_a_drawn_instance_is_found_in_its_own_suite_first_and_has_no_worse_a_reference():
    registry = Registry()
    for entry in DRAWN:
        *homes, last = entries_with_fingerprint(entry.fingerprint, registry)
        assert last == (LEAGUE, entry)
        original = next(each for _, each in homes if each.pinned == entry.pinned)
        assert entry.name.endswith(f"-{original.name}")
        assert 0 < entry.upper.value <= original.upper.value


def test_a_generated_shop_is_in_no_other_suite_and_its_reference_says_whose_it_is():
    registry = Registry()
    for entry in FRESH:
        assert entries_with_fingerprint(entry.fingerprint, registry) == [(LEAGUE, entry)]
        assert entry.upper.is_certificate
        assert "run of our own" in entry.upper.source


@pytest.mark.slow
def test_a_certificate_reaches_each_reference_that_rests_on_one(mirror):
    registry = Registry()
    for entry in LEAGUE.entries:
        certificate = best_certificate(entry.load(), registry)
        assert certificate.objective <= entry.upper.value or not entry.upper.is_certificate


def test_a_schedule_for_a_drawn_instance_is_submitted_to_its_own_suite(
    mirror, tmp_path, monkeypatch
):
    monkeypatch.setenv("SHOPBENCH_CERTIFICATES", str(tmp_path))
    instance = LEAGUE.entry("setups-sdst-la02").load()
    submission = submit(instance, best_certificate(instance).solution, "me")
    assert (submission.suite.name, submission.standing.entry.name) == ("sdst", "la02")


def test_changeovers_add_setups_to_a_plain_shop_and_nothing_else():
    shop, plain = generate("plain", changeovers=5), generate("plain")
    assert features_of(shop) - features_of(plain) == {Feature.SETUPS}
    tables = (row for setups in shop.setups.values() for row in setups.between.values())
    assert {time for row in tables for time in row.values()} == {1, 2, 3, 4, 5}
    assert fingerprint(evolve(shop, setups={})) == fingerprint(plain)
