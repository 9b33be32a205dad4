"""Records, batches and the folder that holds them."""

import json
import shutil

import attrs
import jsonschema
import pytest

from shopbench import InputError, ScheduledOperation, Solution
from shopbench.formats import json_schema
from shopbench.records import (
    Batch,
    Hardware,
    Origin,
    Record,
    Standard,
    Status,
    expected_runs,
    read_record,
    record_files,
    record_path,
    record_schema,
    record_to_data,
    store_batch,
    write_record,
)

ROW = ScheduledOperation(job="Gövde", plan="P1", operation="O1", machine="M1", start=0, end=3)
RECORD = Record(
    solver="mine",
    solver_version="1",
    params={"heat": 0.5, "deep": True},
    label="mine:deep=true",
    suite="tiny@1",
    instance="shop",
    fingerprint="0" * 64,
    time_limit=1,
    threads=1,
    seed=0,
    hardware=Hardware("A chip", 2, 8, "Linux x86_64"),
    status=Status.FEASIBLE,
    flags=("doubtful",),
    objective=3,
    trace=((0.25, 4), (0.5, 3)),
    solution=Solution(instance="shop", objective=3, operations=[ROW]),
)
NEWEST = attrs.evolve(
    RECORD,
    name="deep",
    origin=Origin("shopbench-mine", "0.1.0", "a" * 40),
    standard=Standard(seconds=2, speed=2),
    metadata_hash="",
    extensions={"apart": 1},
    extensions_hash="b" * 16,
)


def edited(tmp_path, **changes):
    path = tmp_path / "record.json"
    path.write_text(json.dumps(record_to_data(RECORD) | changes, indent=2, sort_keys=True))
    return path


@pytest.mark.parametrize(
    "record", [RECORD, NEWEST, attrs.evolve(RECORD, objective=None, solution=None)]
)
def test_a_record_is_one_line_that_fits_the_schema_and_reads_back(tmp_path, record):
    write_record(record, tmp_path / "record.json")

    [line] = (tmp_path / "record.json").read_text().splitlines()
    jsonschema.validate(json.loads(line), record_schema())
    assert read_record(tmp_path / "record.json") == record
    assert read_record(tmp_path / "record.json").intact


def test_the_schedule_inside_is_a_standard_solution_document():
    jsonschema.validate(record_to_data(RECORD)["solution"], json_schema("solution"))


def test_the_schema_says_what_the_classes_say():
    schema = record_schema()
    properties = schema["properties"]
    required = {each.name for each in attrs.fields(Record) if each.default is attrs.NOTHING}

    assert [key for key in properties if key != "pareto"] == list(record_to_data(NEWEST))
    assert set(schema["required"]) == required | {"format", "version"}
    assert properties["status"]["enum"] == list(Status)
    assert list(properties["hardware"]["properties"]) == list(attrs.fields_dict(Hardware))


def test_an_edit_shows_but_a_new_layout_does_not(tmp_path):
    assert read_record(edited(tmp_path)).intact
    assert not read_record(edited(tmp_path, trace=[[0.01, 4], [0.02, 3]])).intact
    assert not read_record(edited(tmp_path, seconds=9, intact=True)).intact


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 5}, r"\$.version: version 5 is newer"),
        ({"standard": {"seconds": 10, "speed": 0}}, "a speed above 0"),
        ({"objectiv": 3}, "did you mean 'objective'"),
        ({"objective": 2.5}, r"\$.objective"),
        ({"seconds": float("nan")}, "NaN"),
        ({"status": "great"}, r"\$.status"),
        ({"solution": []}, r"\$.solution"),
    ],
)
def test_a_record_that_makes_no_sense_is_refused_with_its_place(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"record.json.*{message}"):
        read_record(edited(tmp_path, **changes))


@pytest.mark.parametrize("content", [b"", b'{"format":"shopbench-run","ver', b"\xff\xfe", b"[]"])
def test_a_damaged_file_is_refused(tmp_path, content):
    (tmp_path / "record.json").write_bytes(content)

    with pytest.raises(InputError, match=r"record\.json"):
        read_record(tmp_path / "record.json")


@pytest.mark.parametrize(
    "change",
    [
        {"solver_version": "2"},
        {"params": {"heat": 0.6, "deep": True}},
        {"time_limit": 2},
        {"threads": 2},
        {"memory_limit_mb": 100},
        {"seed": 1},
        {"name": "deep"},
        {"standard": Standard(seconds=1, speed=1)},
        {"hardware": Hardware("Another chip", 2, 8, "Linux x86_64")},
        {"instance": "Shop"},
        {"fingerprint": "1" * 64},
    ],
)
def test_each_run_has_a_file_of_its_own(tmp_path, change):
    one, other = (
        record_path(tmp_path, r.key, r.hardware) for r in (RECORD, attrs.evolve(RECORD, **change))
    )

    assert str(one).casefold() != str(other).casefold()


def test_a_record_has_the_lowest_version_that_can_hold_it():
    assert [record_to_data(each)["version"] for each in (RECORD, NEWEST)] == [1, 4]


def test_the_key_of_a_run_in_standard_seconds_ignores_the_speed():
    slower = attrs.evolve(NEWEST, time_limit=4, standard=Standard(seconds=2, speed=0.5))

    assert (slower.key, slower.key.time_limit) == (NEWEST.key, 2)


def test_the_key_ignores_results_and_the_order_of_parameters():
    same = attrs.evolve(RECORD, params={"deep": True, "heat": 0.5}, time_limit=1.0, objective=9)

    assert same.key == RECORD.key


def test_no_name_leads_out_of_the_folder(tmp_path):
    record = attrs.evolve(RECORD, suite="..", solver="../..", instance="/" + "ü" * 500)
    write_record(record, record_path(tmp_path / "results", record.key))

    assert [read_record(path) for path in record_files(tmp_path / "results")] == [record]


def test_stray_copies_are_found_and_other_files_are_not(tmp_path):
    path = record_path(tmp_path / "merged", RECORD.key)
    write_record(RECORD, path)
    shutil.copy(path, tmp_path / "copy.json")
    shutil.copy(path, path.with_name(".hidden.json"))
    (tmp_path / "board.json").write_text('{"tracks": []}')

    assert record_files(tmp_path) == [tmp_path / "copy.json", path]


def test_a_stored_batch_names_the_runs_that_it_asks_for(tmp_path):
    batch = Batch(
        solver="mine",
        solver_version="1",
        params=RECORD.params,
        suite="tiny@1",
        instances={"shop": RECORD.fingerprint},
        time_limit=1.0,
        threads=1,
        seeds=(0, 1),
    )
    store_batch(batch, tmp_path)
    store_batch(batch, tmp_path)

    assert list(expected_runs(tmp_path)) == [RECORD.key, attrs.evolve(RECORD.key, seed=1)]
    assert len(list(tmp_path.rglob("*.json"))) == 1
    assert record_files(tmp_path) == []
