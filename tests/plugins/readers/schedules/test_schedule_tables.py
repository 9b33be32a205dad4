"""Timed schedules in text, workbooks and JSON, clean and as people save them."""

import json
from contextlib import suppress
from random import Random

import pytest
from attrs import evolve

from shopbench import InputError, Rule, check, read_solution, write_solution
from shopbench.formats import solution_to_data
from shopbench.testing import random_instance
from tests.instance_files import as_csv, as_xlsx
from tests.schedule_files import (
    TWO_JOBS,
    TWO_JOBS_CSV,
    as_objects,
    position_rows,
    random_schedule,
    timed_rows,
)

ROWS = [line.split(",") for line in TWO_JOBS_CSV.splitlines()]
BODY = TWO_JOBS_CSV.partition("\n")[2]
WRITERS = {
    "csv": as_csv,
    "tsv": lambda rows: as_csv(rows, "\t"),
    "xlsx": lambda rows: as_xlsx(Notes=[["nothing here"]], Schedule=[["Week 3"], [], *rows]),
    "json": lambda rows: json.dumps(as_objects(rows)),
    "json under a key": lambda rows: json.dumps({"result": {"schedule": as_objects(rows)}}),
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("seed", range(8))
def test_a_table_without_plans_reads_back_and_holds_whatever_the_order_of_columns(read, kind, seed):
    instance = random_instance(seed, jobs=4)
    solution = random_schedule(instance, seed)
    order = Random(seed).sample(range(5), 5)
    rows = [[row[column] for column in order] for row in timed_rows(solution)]
    found = read(WRITERS[kind](rows), instance).solution
    assert timed_rows(found) == timed_rows(solution)
    assert check(instance, found).feasible


@pytest.mark.parametrize("seed", range(5))
def test_a_written_solution_reads_back_alone_or_inside_a_record(read, tmp_path, seed):
    instance = random_instance(seed)
    solution = evolve(random_schedule(instance), objective=7, metadata={"by": "me"})
    write_solution(solution, tmp_path / "solution.json")
    assert read_solution(tmp_path / "solution.json", instance) == solution
    record = {"format": "shopbench-record", "solution": solution_to_data(solution)}
    assert read(json.dumps(record), instance).solution == solution


SAVED = {
    "headings": "Job_ID,op_idx,RESOURCE,Begin,Finish\n" + BODY,
    "units": "job_idx,Task,Machine No.,Start time (min),End_Time\n" + BODY,
    "byte-order mark": TWO_JOBS_CSV.encode("utf-8-sig"),
    "utf-16": TWO_JOBS_CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": ("Plan für März\n" + TWO_JOBS_CSV).encode("cp1252"),
    "decimal commas": TWO_JOBS_CSV.replace(",", ";").replace(";12", ";12,0"),
    "title and empty rows": "Week 3,,,,\n\n" + TWO_JOBS_CSV.replace("\n", "\n,,,,\n"),
    "spaces": TWO_JOBS_CSV.replace(",", " , "),
    "nearly whole": TWO_JOBS_CSV.replace(",12", ",11.9999999").replace(",5", ",5.0"),
    "lower case": TWO_JOBS_CSV.lower(),
    "merged jobs": TWO_JOBS_CSV.replace("J1,O2", ",O2").replace("J2,O2", ",O2"),
    "durations": "job,op,machine,start,duration\n1,1,1,0,3\n1,2,2,3,2\n2,1,3,0,4\n2,2,1,4,8",
    "ends": "job,op,machine,end,duration\n1,1,1,3,3\n1,2,2,5,2\n2,1,3,4,4\n2,2,1,12,8",
    "own words for times": TWO_JOBS_CSV.replace("start,end", "t0,t1"),
    "no header": BODY,
    "header in a comment": "# " + TWO_JOBS_CSV.replace(",", " "),
    "full-width ids": TWO_JOBS_CSV.replace("J", "\uff2a").replace("M1", "\uff2d\uff11"),
    "starts alone": as_csv(row[:4] for row in ROWS),
}


@pytest.mark.parametrize("variant", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, variant):
    assert read(SAVED[variant]).solution == read(TWO_JOBS_CSV).solution


def json_with(**changes):
    rows = as_objects(ROWS)
    rows[1] |= changes
    return json.dumps({"schedule": rows})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TWO_JOBS_CSV.replace(",3,5", ",3.5,5"), "line 3, column 'start': 3.5 is not a whole"),
        (TWO_JOBS_CSV.replace(",3,5", ",-3,5"), "line 3, column 'start': -3 is negative"),
        (TWO_JOBS_CSV.replace(",3,5", ",3,NaN"), "line 3, column 'end': expected a number"),
        (TWO_JOBS_CSV.replace(",3,5", ",,5"), "line 3, column 'start': the start is missing"),
        (TWO_JOBS_CSV.replace("M2", ""), "line 3, column 'machine': the machine is missing"),
        (TWO_JOBS_CSV[:-6], "line 5: the last row ends after 3 of 5 cells"),
        (as_csv(row[:4] for row in ROWS).replace("start", "t0"), "no column gives the 'start'"),
        (
            TWO_JOBS_CSV.replace("machine", "cell").replace("M", "7"),
            "line 2: no column is named 'machine'",
        ),
        ("job,op,machine,start,end,duration\nJ1,O1,M1,0,3,4", "the duration is 4, but the row"),
        ("1,1,1,0,3\n", "a table that lacks a header row"),
        ("Dear all,\n", "found no schedule"),
        (json_with(start=float("nan")), "$.schedule[1].start: NaN is not allowed"),
        (json_with(start=True), "$.schedule[1].start: expected a name or a number, not true"),
        (json_with(end=None), "$.schedule[1], column 'end': the end is missing"),
        (json_with().replace('"end"', '"start"', 1), "$.schedule[0]: duplicate key 'start'"),
        (json_with()[:-9], "is the file truncated?"),
        (json.dumps([*as_objects(ROWS), 5]), "$[4]: expected an object, not 5"),
        (json.dumps({"a": as_objects(ROWS), "b": as_objects(ROWS)}), "both $.a and $.b"),
        ('{"format": "shopbench-solution", "version": 5, "operations": []}', "version"),
        ("[]", "found no schedule"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_the_cause(refusal, content, message):
    assert message in refusal(content)


def test_an_objective_beside_json_rows_is_a_claim(read):
    schedule = read(json.dumps({"Makespan": 11.0, "schedule": as_objects(ROWS)}))
    assert schedule.check(TWO_JOBS).counts == {Rule.OBJECTIVE_CLAIM: 1}


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_file_gets_a_verdict_or_an_input_error(read, seed):
    instance, random = random_instance(seed), Random(seed)
    solution = random_schedule(instance)
    rows = random.choice([timed_rows, position_rows])(solution)
    clean = random.choice([as_csv, WRITERS["json"]])(rows)
    if seed % 2:
        clean = clean.translate(str.maketrans("", "", "JOMP"))
    verdicts = 0
    for _ in range(60):
        at = random.randrange(len(clean))
        patch = random.choice(["", "0", "1", "2", "9", "-", ".", ",", "\n", '"', "J", "²", "[]"])
        with suppress(InputError):
            schedule = read(clean[:at] + patch + clean[at + random.randint(0, 2) :], instance)
            report = schedule.check(instance)
            assert all(schedule.place(row) for each in report.violations for row in each.rows)
            verdicts += 1
    assert verdicts < 60
