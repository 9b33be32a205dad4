"""The sheets of a plan's workbook beside the first."""

from datetime import datetime

import openpyxl
import pytest

import shopbench
from shopbench import InputError, Instance, Machine
from shopbench.model import Setups
from shopbench.planning import RowStatus, Snapshot, Stage
from tests.core.gantt.support import CELL, CELL_PLAN, MONDAY, job, plan

SHOP = Instance(
    machines=[Machine("saw"), Machine("a/b")],
    jobs=[job("x", "saw", 10, due=1440), job("y", "saw", 10, due=600), job("z", "a/b", 10)],
    setups={"saw": Setups(between={"x": {"y": 15}})},
    metadata=MONDAY,
)
PLAN = plan(("x", "saw", 0, 10), ("y", "saw", 25, 35), ("z", "a/b", 0, 10))


def at(minute):
    return datetime(2026, 3, 23, 0, minute)


@pytest.fixture
def file(tmp_path):
    shopbench.write_solution(PLAN, tmp_path / "plan.xlsx", SHOP)
    return tmp_path / "plan.xlsx"


def edit(file, *changes):
    book = openpyxl.load_workbook(file)
    for sheet, cell, value in changes:
        book[sheet][cell] = value
    book.save(file)


def test_a_list_has_changeovers_and_due_dates_as_the_planner_wrote_them(file):
    book = openpyxl.load_workbook(file)
    assert [*book["saw"].values] == [
        ("Job", "Operation", "Start", "End", "Changeover before (min)", "Due"),
        ("x", "op", at(0), at(10), None, datetime(2026, 3, 23)),
        ("y", "op", at(25), at(35), 15, datetime(2026, 3, 23, 10)),
    ]
    for cell in (book["saw"]["F2"], book["Orders"]["B2"]):
        assert (cell.value, cell.number_format) == (datetime(2026, 3, 23), "ddd yyyy-mm-dd")


def test_hours_follow_pools_and_start_ups(tmp_path):
    shopbench.write_solution(CELL_PLAN, tmp_path / "plan.xlsx", CELL)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [*book["Hours by day"].values][1:] == [
        ("mill", 10, 0),
        ("saw", 2, 1),
        ("crew, in use", 2.5, 1),
        ("crew, available", 18, 16),
        ("jig, in use", 10, 0),
        ("jig, available", 24, 24),
    ]
    assert book["mill"]["E2"].value == "jig, crew to start"


def test_finished_work_is_struck_through(tmp_path):
    rows = {("x", "op"): RowStatus(stage=Stage.FINISHED, state="done")}
    replan = Snapshot(now=20, frozen_until=20, rows=rows).stored_in(PLAN)
    shopbench.write_solution(replan, tmp_path / "new.xlsx", SHOP)
    sheet = openpyxl.load_workbook(tmp_path / "new.xlsx")["saw"]
    assert [bool(sheet[cell].font.strike) for cell in ("A2", "A3")] == [True, False]
    assert "finished" in [cell.value for cell in sheet[2]]
    assert len(shopbench.read_solution(tmp_path / "new.xlsx", SHOP).operations) == 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([("saw", "C3", at(5))], "sheet 'saw', cell C3: Start was changed"),
        ([("a_b", "D2", None)], "sheet 'a_b', cell D2: End was changed"),
        ([("saw", "G1", "Status"), ("saw", "G2", "done")], "cell G2: Status was changed"),
        ([("saw", "A4", "z"), ("saw", "B4", "op")], "cell A4: job z operation op was added"),
        ([("a_b", f"{each}2", None) for each in "ABCD"], "job z operation op was taken off"),
        ([("saw", "A1", "Order")], "sheet 'saw': job x operation op was taken off"),
    ],
)
def test_an_edit_on_a_list_stops_the_reading(file, changes, message):
    edit(file, *changes)
    with pytest.raises(InputError, match=message):
        shopbench.read_solution(file, SHOP)


@pytest.mark.parametrize("sheets", [{"Schedule": "DE4"}, {"Schedule": "DE4", "saw": "CD3"}])
def test_an_edit_on_the_first_sheet_is_read_whether_or_not_the_list_has_it(file, sheets):
    for sheet, (start, end, row) in sheets.items():
        edit(file, (sheet, start + row, at(40)), (sheet, end + row, at(50)))
    edit(file, ("saw", "G1", "Notes"), ("saw", "G2", "blunt blade"), ("saw", "A9", "Signed"))
    assert shopbench.check(SHOP, shopbench.read_solution(file, SHOP)).objective == 50


def test_the_refusals_ways_out_work(file, run, tmp_path):
    shopbench.write_instance(SHOP, shop := tmp_path / "shop.json")
    edit(file, ("saw", "C3", at(5)))
    code, _, errors = run("check", shop, file)
    assert code == 2
    assert "--sheet ignore='saw'" in errors
    assert run("check", shop, file, "--sheet", "ignore=saw")[0] == 0
    assert "in spite of an edit on sheet 'saw', cell C3" in run("check", shop, file, "--as-is")[1]


def test_names_that_no_title_can_have_are_no_edits(tmp_path):
    names = ["Orders", "Lists as written", "007", "=A1", "x" * 30 + " y", "x" * 40, "#N/A"]
    shop = Instance(machines=map(Machine, names), jobs=[job(name, name, 5) for name in names])
    solution = plan(*((name, name, 0, 5) for name in names))
    shopbench.write_solution(solution, tmp_path / "plan.xlsx", shop)
    assert shopbench.read_solution(tmp_path / "plan.xlsx", shop).operations == solution.operations


def test_a_renamed_list_is_watched_too(file):
    book = openpyxl.load_workbook(file)
    book["saw"].title = "Tuesday"
    del book["Orders"]
    book.save(file)
    assert len(shopbench.read_solution(file, SHOP).operations) == 3
    edit(file, ("Tuesday", "C3", at(5)))
    with pytest.raises(InputError, match="sheet 'Tuesday', cell C3"):
        shopbench.read_solution(file, SHOP)


def test_without_the_hidden_copy_a_difference_is_noted(file, run, tmp_path):
    book = openpyxl.load_workbook(file)
    del book["Lists as written"]
    book["saw"].delete_cols(5, 2)
    book.save(file)
    shopbench.write_instance(SHOP, shop := tmp_path / "shop.json")
    assert "differs" not in run("check", shop, file)[1]
    edit(file, ("saw", "C3", at(5)))
    assert "sheet 'saw' differs from the plan" in run("check", shop, file)[1]
