"""A fingerprint follows an instance's meaning, and nothing else."""

import json

import pytest
from attrs import evolve

from shopbench import fingerprint
from shopbench.formats import instance_from_data
from shopbench.testing import random_instance

TEXT = """{"format": "shopbench-instance", "version": 1, "name": "bracket", "objective": "makespan",
 "machines": [{"id": "M1"}, {"id": "M2", "available_from": 5}],
 "jobs": [
  {"id": "arm", "release": 2, "weight": 0, "family": "steel", "plans": [
    {"id": "P1", "operations": [{"id": "cut", "durations": {"M1": 4, "M2": 6}},
                                {"id": "bend", "durations": {"M2": 1}},
                                {"id": "file", "durations": {"M2": 7}}]}]},
  {"id": "bracket", "after": ["arm"], "due": 30, "plans": [
    {"id": "P2", "operations": [{"id": "weld", "durations": {"M2": 3}},
                                {"id": "drill", "durations": {"M1": 2}},
                                {"id": "paint", "durations": {"M1": 5}, "family": "wet"}],
     "precedence": [["weld", "drill"], ["weld", "paint"]]}]}],
 "setups": {"M1": {"initial": {"steel": 1}, "between": {"steel": {"wet": 3}}}},
 "transport": {"M2": {"M1": 8}}}"""


def fingerprint_after(old="", new=""):
    assert old in TEXT
    return fingerprint(instance_from_data(json.loads(TEXT.replace(old, new))))


def test_the_hash_never_changes_since_suites_and_records_store_it():
    assert fingerprint_after() == "22d5c9b09f61c7289f388b9e971859f778c7531657c2e1b115d121738b5b4a8f"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"name": "bracket"', '"name": "other", "metadata": {"by": "me"}'),
        ('{"id": "M1"}', '{"id": "M9", "available_from": 3}, {"id": "M1", "available_from": 0}'),
        ('"M1": 4, "M2": 6', '"M2": 6, "M1": 4'),
        ('"P1",', '"P1", "precedence": [["bend", "file"], ["cut", "file"], ["cut", "bend"]],'),
        ('["arm"]', '["arm", "arm"]'),
        ('{"steel": 1}', '{"steel": 1, "wet": 0, "unused": 4}'),
        ('{"M1": 8}', '{"M1": 8, "M2": 0}'),
        ('{"M2": 3}', '{"M2": 3}, "family": "without setups"'),
    ],
)
def test_another_way_to_say_the_same_keeps_it(old, new):
    assert fingerprint_after(old, new) == fingerprint_after()


def test_the_order_of_jobs_and_machines_does_not_count():
    data = json.loads(TEXT)
    data["jobs"].reverse()
    data["machines"].reverse()
    assert fingerprint(instance_from_data(data)) == fingerprint_after()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("makespan", "total_weighted_tardiness"),
        ('"available_from": 5', '"available_from": 6'),
        ('"release": 2', '"release": 3'),
        ('"weight": 0', '"weight": 1'),
        ('"due": 30', '"due": 31'),
        ('["arm"]', "[]"),
        ('"M1": 4, "M2": 6', '"M1": 6, "M2": 4'),
        ('"P1",', '"P1", "precedence": [],'),
        ('["weld", "drill"]', '["drill", "weld"]'),
        ('"family": "wet"', '"family": "steel"'),
        ('{"steel": 1}', '{"steel": 2}'),
        ('"steel": {"wet": 3}', '"wet": {"steel": 3}'),
        ('"M2": {"M1": 8}', '"M1": {"M2": 8}'),
        ('"cut"', '"saw"'),
    ],
)
def test_any_change_of_meaning_changes_it(old, new):
    assert fingerprint_after(old, new) != fingerprint_after()


def test_with_an_extension_every_family_counts():
    plain = random_instance(0, [])
    renamed = evolve(plain, jobs=[evolve(job, family="raw") for job in plain.jobs])
    assert fingerprint(plain) == fingerprint(renamed)
    one, other = (evolve(each, extensions={"ovens": {"version": 1}}) for each in (plain, renamed))
    assert fingerprint(one) != fingerprint(other)
