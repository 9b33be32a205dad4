"""Ordinary layouts and cells that a planner, a textbook or a spreadsheet gives."""

import io
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest

import shopbench
from shopbench import Instance, Job, Machine, Operation, Plan
from shopbench.formats import Hints, read_instance_with_notes
from tests.instance_files import as_csv, as_xlsx, read, refusal, routes, save

SHOP = {"J1": [{"M1": 5}, {"M3": 6}, {"M2": 7}], "J2": [{"M2": 8}, {"M1": 9}, {"M3": 4}]}
BY_JOB = [["J1", "M1", 5, "M3", 6, "M2", 7], ["J2", "M2", 8, "M1", 9, "M3", 4]]
PAIRS = ["Machine", "Time"] * 3


def test_routings_by_step_are_found_beside_orders_that_name_as_many_columns(tmp_path):
    orders = [["Work Orders"], ["WO", "Item", "Qty", "Due"], ["A", "pin", 3, 40]]
    routing = [["WO", "Seq", "Work Center", "Run time"], ["A", 10, "Saw", 5]]
    shop = read(tmp_path, as_xlsx(**{"Work Orders": orders, "Routing": routing}))
    assert (routes(shop), shop.jobs[0].due) == ({"A": [{"Saw": 15}]}, 40)


@pytest.mark.parametrize("write", [as_csv, lambda rows: as_xlsx(S=rows)])
@pytest.mark.parametrize(
    "header",
    [
        [["", "Op 1", "", "Op 2", "", "Op 3", ""], ["Job", *PAIRS]],
        [["Job", 1, 1, 2, 2, 3, 3], ["", *PAIRS]],
        [["Job", *PAIRS]],
    ],
)
def test_a_row_a_job_stands_under_a_header_that_repeats_machine_and_time(tmp_path, write, header):
    assert routes(read(tmp_path, write([*header, *BY_JOB]))) == SHOP


def test_numbered_steps_run_in_the_order_of_their_numbers(tmp_path):
    rows = [["", "Op 2", "", "Op 1", ""], ["Job", *PAIRS[:4]], ["A", "Mill", 6, "Saw", 5]]
    assert routes(read(tmp_path, as_csv(rows))) == {"A": [{"Saw": 5}, {"Mill": 6}]}


def test_pairs_under_one_step_are_alternatives_and_a_job_may_be_shorter(tmp_path):
    rows = [["", "cut", "", "", "", "weld", ""], ["Job", *PAIRS], BY_JOB[0], ["J2", "M2", 8]]
    expected = {"J1": [{"M1": 5, "M3": 6}, {"M2": 7}], "J2": [{"M2": 8}]}
    assert routes(read(tmp_path, as_xlsx(S=rows))) == expected


@pytest.mark.parametrize(
    "rows",
    [
        [["", "Option 1", "", "Option 2", "", "Option 3", ""], ["Job", *PAIRS], *BY_JOB],
        [["Job", *PAIRS], BY_JOB[0], BY_JOB[0]],
    ],
)
def test_pairs_that_may_be_alternatives_are_not_taken_for_steps(tmp_path, rows):
    assert "Machine" in refusal(tmp_path, as_csv(rows))


@pytest.mark.parametrize(
    "text",
    [
        "5,6,7\n8,9,4\n1,3,2\n2,1,3\n",
        "1,3,2\n2,1,3\n,,\n5,6,7\n8,9,4\n",
        '{"routes": [[[0, 5], [2, 6], [1, 7]], [[1, 8], [0, 9], [2, 4]]]}',
        "[[[5.0, 1], [6, 3], [7, 2]], [[8, 2], [9, 1], [4, 3]]]",
    ],
)
def test_times_and_machines_need_no_line_of_sizes(tmp_path, text):
    assert routes(read(tmp_path, text)) == SHOP


def test_a_first_row_of_machines_is_no_line_of_sizes(tmp_path):
    text = "1,2,3\n1,3,2\n2,3,1\n5,6,7\n8,9,4\n9,9,9\n"
    assert routes(read(tmp_path, text))["J2"] == [{"M1": 8}, {"M3": 9}, {"M2": 4}]


def test_other_peoples_json_is_not_told_to_add_our_keys(tmp_path):
    assert "in no known layout: it has the keys shop" in refusal(tmp_path, '{"shop": [1, 2]}')


@pytest.mark.parametrize("cell", ["26:30", "26:30:00", timedelta(hours=26.5)])
def test_a_duration_may_be_hours_and_minutes(tmp_path, cell):
    content = as_xlsx(S=[["Job", "Op", "Machine", "Time"], ["A", 1, "M", cell], ["A", 2, "M", 5]])
    assert "--unit min" in refusal(tmp_path, content)
    shop = read_instance_with_notes(save(tmp_path, content), hints=Hints(unit="min")).instance
    assert routes(shop) == {"A": [{"M": 1590}, {"M": 5}]}


def test_minutes_and_seconds_are_not_taken_for_hours_and_minutes(tmp_path):
    assert "may be hours or minutes" in refusal(tmp_path, "Job,Op,Machine,Time (min)\nA,1,M,2:30\n")


@pytest.mark.parametrize("number", [27, 31, 36, 55, 58])
def test_an_east_asian_built_in_format_gives_a_date(tmp_path, number):
    rows = [["Job", "Op", "Machine", "Time (h)", "Due"], ["A", 1, "M", 1, date(2026, 3, 3)]]
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(S=rows)))
    book["S"]["E2"].number_format = "mm-dd-yy"  # the built-in format 14
    book.save(western := io.BytesIO())
    with zipfile.ZipFile(western) as old, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'Id="14"', b'Id="%d"' % number))
    found = read_instance_with_notes(tmp_path / "a.xlsx", hints=Hints(origin="2026-03-02"))
    assert found.instance.jobs[0].due == 48


@pytest.mark.parametrize("name", ["#N/A", "#REF!", "two\rlines", "a_x000D_b", "a_x005F_b"])
def test_an_awkward_name_survives_a_workbook(tmp_path, name):
    job = Job(name, [Plan("P1", [Operation("cut", {"Saw": 5})])])
    shop = Instance(name="shop", machines=[Machine("Saw")], jobs=[job])
    shopbench.write_instance(shop, tmp_path / "shop.xlsx")
    assert shopbench.read_instance(tmp_path / "shop.xlsx").jobs[0].id == name
    row = shopbench.ScheduledOperation(job=name, operation="cut", machine="Saw", start=0, end=5)
    shopbench.write_solution(shopbench.Solution(operations=[row]), tmp_path / "plan.xlsx", shop)
    assert shopbench.read_solution(tmp_path / "plan.xlsx", shop).operations[0].job == name


def test_a_workbook_that_cannot_be_written_is_blamed_on_the_output(run, tmp_path):
    job = Job("A", [Plan("P1", [Operation("cut", {"Saw": 5, "saw": 6})])])
    shop = Instance(name="shop", machines=[Machine("Saw"), Machine("saw")], jobs=[job])
    shopbench.write_instance(shop, tmp_path / "shop.json")
    error = run("convert", tmp_path / "shop.json", "-o", tmp_path / "shop.xlsx")[2]
    assert "shop.xlsx: this instance would not read back from a workbook" in error
