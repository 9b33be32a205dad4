"""Overtime, pools and start-ups in the instance format and in the fingerprint."""

import json
import re

import pytest
from attrs import evolve
from jsonschema import Draft202012Validator

import shopbench
from shopbench import InputError, Shifts, Worker, check, fingerprint
from shopbench.formats import instance_from_data, instance_to_data, json_schema
from shopbench.toolkit import without_pools
from tests.instance_files import read, refusal
from tests.pooled_shops import CELL, pooled_shop
from tests.support import ROOT

TEXT, SHOP = json.dumps(CELL), instance_from_data(CELL)
SCHEMA = Draft202012Validator(json_schema("instance"))
CUT, MILL = (f"$.jobs[0].plans[0].operations[{at}]" for at in range(2))
CLAMP, OVERTIME = '[{"count": 1}]', "[[840, 960]]"


def changed(old, new):
    assert TEXT.count(old) == 1
    return TEXT.replace(old, new)


def test_any_shop_survives_a_round_trip_and_suits_the_schema(tmp_path):
    for shop in (SHOP, *map(pooled_shop, range(10))):
        data = instance_to_data(shop)
        assert data["version"] == 4
        assert SCHEMA.is_valid(data)
        assert read(tmp_path, json.dumps(data)) == shop


def test_version_4_is_written_and_asked_for_exactly_when_it_is_needed():
    mill, saw = SHOP.machines
    plain = evolve(without_pools(SHOP), machines=[mill, evolve(saw, overtime=())])
    assert instance_to_data(plain)["version"] == 2
    worker = Worker("ann", shifts=Shifts(9, []), overtime=[(1, 2)])
    for shop, place in [
        (evolve(plain, machines=[mill, saw]), "$.machines[1].overtime"),
        (evolve(plain, workers=[worker]), "$.workers[0].overtime"),
        (evolve(plain, pools=SHOP.pools), "$.pools"),
    ]:
        data = instance_to_data(shop)
        assert data["version"] == 4
        for older in ({**data, "version": version} for version in (1, 2, 3)):
            assert not SCHEMA.is_valid(older)
            with pytest.raises(InputError, match=re.escape(place) + '.*write "version": 4'):
                instance_from_data(older)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"clamp": 1', '"clam": 1', f"{MILL}.uses: unknown pool 'clam'; did you mean 'clamp'?"),
        ('"clamp": 1', '"clamp": -1', f"{MILL}.uses.clamp: -1 is negative"),
        ('"clamp": 1', '"clamp": 0.5', f"{MILL}.uses.clamp: 0.5 is not a whole number"),
        ('{"clamp": 1}', '["clamp"]', f"{MILL}.uses: expected an object"),
        ('30, "uses": {"crew"', '30, "uses": {"x"', f"{MILL}.start_up.uses: unknown pool 'x'"),
        ('"time": 30, ', "", f"{MILL}.start_up: missing key 'time'"),
        ('"time": 30', '"time": -3', f"{MILL}.start_up.time: -3 is negative"),
        ('"start_up"', '"startup"', f"{MILL}: unknown key 'startup'; did you mean 'start_up'?"),
        ('"id": "clamp"', '"id": "crew"', "$.pools[1].id: duplicate pool id 'crew'"),
        (CLAMP, "[]", "$.pools[0].members: at least one member is needed"),
        (CLAMP, '[{"count": -1}]', "$.pools[0].members[0].count: -1 is negative"),
        (CLAMP, '[{"available_from": 1}]', "$.pools[0].members[0]: unknown key 'available_from'"),
        (CLAMP, '[{"overtime": [[2, 2]]}]', "$.pools[0].members[0].overtime[0]: the span [2, 2]"),
        ("[840, 1320]", "[840, 1500]", "$.pools[1].members[1].shifts.open[0]: the span [840, 15"),
        ('1440, "open": [[840', '999983, "open": [[840', "$.pools[1].members: its members' shifts"),
        (OVERTIME, "[[960, 840]]", "$.machines[1].overtime[0]: the span [960, 840] must end after"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, message):
    assert refusal(tmp_path, changed(old, new)).startswith(message)


def fingerprint_with(old, new):
    return fingerprint(instance_from_data(json.loads(changed(old, new))))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (CLAMP, "[{}]"),
        (CLAMP, '[{"count": 0, "breaks": [[1, 2]]}, {"count": 1}]'),
        (CLAMP, '[{"overtime": [[1, 2]]}]'),
        (CLAMP, '[{"shifts": {"period": 9, "open": [[0, 9]]}}]'),
        (OVERTIME, "[[900, 960], [840, 910]]"),
        ('{"id": "mill"}', '{"id": "mill", "overtime": [[1, 2]]}'),
        ('"pools": [', '"pools": [{"id": "spare", "members": [{}]}, '),
        ('{"count": 2, ', '{"shifts": {"period": 2880, "open": [[360, 840], [1800, 2280]]}}, {'),
        ('"id": "cut", ', '"id": "cut", "start_up": {"time": 0, "uses": {"clamp": 1}}, '),
        ('"id": "cut", ', '"id": "cut", "start_up": {"time": 5, "uses": {}}, '),
    ],
)
def test_the_fingerprint_passes_over_what_means_nothing(old, new):
    assert fingerprint_with(old, new) == fingerprint(SHOP)


def test_a_member_who_counts_for_nothing_makes_no_pause_count():
    shop = json.loads(changed('"start_up": {"time": 30, "uses": {"crew": 1}}', '"pausable": true'))
    without = fingerprint(instance_from_data(shop))
    shop["pools"][0]["members"].append({"count": 0, "breaks": [[1, 2]]})
    assert fingerprint(instance_from_data(shop)) == without


def test_the_fingerprint_counts_what_can_change_a_verdict():
    changes = [
        (CLAMP, '[{"count": 2}]'),
        (CLAMP, '[{"breaks": [[1, 2]]}]'),
        (OVERTIME, "[[840, 961]]"),
        ('{"count": 2, ', '{"count": 2, "overtime": [[0, 9]], '),
        ('"clamp": 1', '"clamp": 2'),
        ('"clamp": 1', '"clamp": 1, "crew": 0'),
        ('"time": 30', '"time": 31'),
        ('30, "uses": {"crew": 1', '30, "uses": {"crew": 2'),
        ('"start_up"', '"pausable": true, "start_up"'),
    ]
    prints = {fingerprint(SHOP), *(fingerprint_with(*each) for each in changes)}
    assert len(prints) == 1 + len(changes)


def test_a_factorys_plan_with_crews_and_fixtures_holds():
    folder = ROOT / "tests" / "benchmarks" / "factories"
    shop = shopbench.read_instance(folder / "crewed.json")
    report = check(shop, shopbench.read_solution(folder / "crewed-plan.json", shop))
    assert (report.feasible, report.objective) == (True, 649_042)
