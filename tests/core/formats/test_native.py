"""The two JSON formats, and their schemas."""

import json
from copy import deepcopy
from functools import reduce
from operator import getitem

import attrs
import pytest
from jsonschema import Draft202012Validator

import shopbench
from shopbench import InputError, Objective, ScheduledOperation, Solution
from shopbench.formats import (
    instance_from_data,
    instance_to_data,
    json_schema,
    solution_from_data,
    solution_to_data,
)
from shopbench.testing import random_instance
from tests.instance_files import read, refusal
from tests.support import PAPERS

TEXT = """{"format": "shopbench-instance", "version": 1,
 "machines": [{"id": "M1"}],
 "jobs": [{"id": "arm", "release": 2, "plans": [
  {"id": "P1", "operations": [{"id": "cut", "durations": {"M1": 4}}]}]}]}
"""
TIME = "$.jobs[0].plans[0].operations[0].durations.M1"
ROW = ScheduledOperation(job="arm", plan="P1", operation="cut", machine="M1", start=2, end=6)
SOLUTION = Solution(instance="x", objective=6, operations=[ROW, ROW], metadata={"by": ["me"]})


@pytest.mark.parametrize("seed", range(15))
def test_an_instance_with_every_feature_survives_a_round_trip(tmp_path, seed):
    instance = random_instance(seed, objective=list(Objective)[seed % 3])
    shopbench.write_instance(instance, tmp_path / "a.json")
    assert shopbench.read_instance(tmp_path / "a.json") == instance


@pytest.mark.parametrize("name", ['a"b\\', "Bu\u0308gel", "型番", " x\n", "[[{", "\ud800", "\0"])
def test_any_id_survives_a_round_trip(tmp_path, name):
    instance = read(tmp_path, TEXT)
    instance = attrs.evolve(instance, jobs=[attrs.evolve(instance.jobs[0], id=name)])
    shopbench.write_instance(instance, tmp_path / "a.json")
    assert shopbench.read_instance(tmp_path / "a.json") == instance


def test_a_solution_is_written_a_row_a_line_and_read_back(tmp_path):
    shopbench.write_solution(SOLUTION, tmp_path / "a.json")
    lines = (tmp_path / "a.json").read_text().splitlines()
    assert sum('"job"' in line and '"end"' in line for line in lines) == 2
    assert shopbench.read_solution(tmp_path / "a.json", read(tmp_path, TEXT)) == SOLUTION


def test_wrong_ids_and_times_in_a_solution_are_left_to_the_checker():
    solution = Solution(operations=[attrs.evolve(ROW, job="nobody", start=-3)])
    assert solution_from_data(solution_to_data(solution)) == solution


@pytest.mark.parametrize("written", ["4.0", "3.9999999", "4.000001", "0.4e1"])
def test_a_number_that_is_all_but_whole_is_read_as_whole(tmp_path, written):
    assert read(tmp_path, TEXT.replace(": 4}", f": {written}}}")) == read(tmp_path, TEXT)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (": 4}", ": 4.5}", f"{TIME}: 4.5 is not a whole number"),
        (": 4}", ": -4}", f"{TIME}: -4 is negative"),
        (": 4}", ": true}", f"{TIME}: expected a whole number without quotes, not true"),
        (": 4}", ': "4"}', f"{TIME}: expected a whole number without quotes, not '4'"),
        (": 4}", ": NaN}", f"{TIME}: NaN is not allowed"),
        (": 4}", ": 1e999}", f"{TIME}: 1e999 is not allowed"),
        (": 4}", f": {'9' * 5000}}}", "line 4: too large a number"),
        (": 4}", ': 4, "M1": 5}', f"{TIME[:-3]}: duplicate key 'M1'"),
        ('"M1": 4', '"M2": 4', f"{TIME[:-3]}: unknown machine 'M2'"),
        ('"release"', '"relase"', "$.jobs[0]: unknown key 'relase'; did you mean 'release'?"),
        ('"plans"', '"plan"', "$.jobs[0]: unknown key 'plan'; did you mean 'plans'?"),
        ('"id": "arm", ', "", "$.jobs[0]: missing key 'id'"),
        ('"arm"', "7", "$.jobs[0].id: expected quoted text, not 7"),
        ('"release": 2', '"after": "arm"', "$.jobs[0].after: expected a list, not 'arm'"),
        ('"P1",', '"P1", "precedence": [["cut"]],', "$.jobs[0].plans[0].precedence[0]: expected a"),
        ('{"id": "M1"}', '"M1"', "$.machines[0]: expected an object, not 'M1'"),
        ("1,\n", '1, "objective": "makespam",', "$.objective: unknown objective 'makespam'; did"),
        ('"version": 1', '"version": 5, "new": 1', "$.version: version 5 is newer"),
        ('"release": 2', '"due": -2', "$.jobs[0].due: a negative due date needs format version 3"),
        ('"version": 1,', "", "$: missing key 'version'"),
        ("-instance", "-solution", "$.format: expected 'shopbench-instance'"),
        ('"M1"}]', '"M1"},]', "line 2, column "),
        ("]}]}]}\n", "]}", "line 4, column 70: the JSON ends too early"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, message):
    assert refusal(tmp_path, TEXT.replace(old, new)).startswith(message)


def test_an_overdue_job_is_version_3_and_late_from_before_time_0(tmp_path):
    text = TEXT.replace('"version": 1', '"version": 3').replace('"release": 2', '"due": -120')
    instance = read(tmp_path, text)
    data = instance_to_data(instance)
    assert (data["version"], shopbench.features_of(instance)) == (3, {"overdue"})
    schema = Draft202012Validator(json_schema("instance"))
    assert (schema.is_valid(data), schema.is_valid(data | {"version": 2})) == (True, False)
    builder = shopbench.ScheduleBuilder(instance)
    builder.take(*builder.choices())
    assert shopbench.check(instance, builder.solution()).metrics.total_weighted_tardiness == 124
    old_plug_in = shopbench.Solver("old", "1", print)
    assert old_plug_in.reason_to_skip(instance) == "old does not handle overdue"


def test_metadata_is_free_form(tmp_path):
    metadata = {"anything": [1.5, None, {"deep": "[" * 200}]}
    text = json.dumps(json.loads(TEXT) | {"metadata": metadata})
    assert read(tmp_path, text).metadata == metadata


@pytest.mark.parametrize(
    ("kind", "part", "cls"),
    [
        ("instance", None, shopbench.Instance),
        ("instance", "machine", shopbench.Machine),
        ("instance", "power", shopbench.Power),
        ("instance", "vehicle", shopbench.Vehicle),
        ("instance", "wait", shopbench.Wait),
        ("instance", "resource", shopbench.Worker),
        ("instance", "shifts", shopbench.Shifts),
        ("instance", "pool", shopbench.Pool),
        ("instance", "member", shopbench.Member),
        ("instance", "startup", shopbench.StartUp),
        ("instance", "job", shopbench.Job),
        ("instance", "plan", shopbench.Plan),
        ("instance", "operation", shopbench.Operation),
        ("instance", "setups", shopbench.Setups),
        ("solution", None, Solution),
        ("solution", "row", ScheduledOperation),
    ],
)
def test_a_schema_has_the_fields_and_defaults_of_its_class(kind, part, cls):
    schema = json_schema(kind)["$defs"][part] if part else json_schema(kind)
    header = set() if part else {"format", "version"}
    fields = attrs.fields_dict(cls)
    required = {name for name, field in fields.items() if field.default is attrs.NOTHING}
    assert set(schema["properties"]) == set(fields) | header
    assert set(schema.get("required", ())) == required | header
    assert schema["additionalProperties"] is False
    for name, rules in schema["properties"].items():
        assert "default" not in rules or rules["default"] == fields[name].default


def test_the_schemas_are_valid_and_accept_the_papers():
    for kind in ("instance", "solution"):
        Draft202012Validator.check_schema(json_schema(kind))
    schema = json_schema("instance")
    assert schema["$defs"]["metric"]["enum"] == list(Objective)
    for path in PAPERS.glob("*.json"):
        Draft202012Validator(schema).validate(json.loads(path.read_bytes()))


def _paths(data, path=()):
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data))[:1]:
            yield (*path, key)
            yield from _paths(data[key], (*path, key))


def _with_a_pool():
    hours = {"breaks": [[0, 2]], "overtime": [[0, 5]]}
    data = json.loads(TEXT) | {"version": 4, "machines": [{"id": "M1", **deepcopy(hours)}]}
    uses = {"uses": {"crew": 1}, "start_up": {"time": 2, "uses": {"crew": 1}}}
    data["jobs"][0]["plans"][0]["operations"][0] |= uses
    return data | {"pools": [{"id": "crew", "members": [{"count": 2, **hours}]}]}


@pytest.mark.parametrize(
    ("kind", "data"),
    [
        ("instance", instance_to_data(random_instance(5, jobs=1, machines=1))),
        ("instance", _with_a_pool()),
        ("solution", solution_to_data(SOLUTION)),
    ],
)
def test_schema_and_reader_agree_on_the_type_of_every_value(kind, data):
    from_data = instance_from_data if kind == "instance" else solution_from_data
    validator = Draft202012Validator(json_schema(kind))
    assert validator.is_valid(data)
    for *parents, key in list(_paths(data)):
        parent = reduce(getitem, parents, data)
        original = parent[key]
        for parent[key] in (None, True, -1, 1.0, 1.5, 10**13, [], {}):
            try:
                accepted = from_data(data) is not None
            except InputError:
                accepted = False
            if accepted or key != "pools":  # a schema cannot tell which ids are known
                assert accepted == validator.is_valid(data), (parents, key, parent[key])
        parent[key] = original
