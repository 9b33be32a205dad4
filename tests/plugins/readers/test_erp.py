"""Workbooks whose sheets refer to each other, and plans from planning software."""

from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest

import shopbench
from shopbench import VERSION_4_FEATURES, Feature, InputError, Setups, fingerprint
from shopbench.formats import Hints, read_instance_with_notes
from shopbench.support import command_line
from shopbench.testing import random_instance
from tests.instance_files import as_xlsx, read, refusal, routes, save

FACTORY = Path(__file__).parent / "factory"
WEEK = "674e6b5359b402e7ae7045eda4edcd64f33f0106b1674ec61921f37aa109b26f"  # the same shop as JSON

ROUTING = [
    ["Job", "Op", "Machine", "Time (min)"],
    ["A", 1, "M1", 5],
    ["A", 2, "M2", 6],
    ["B", 1, "M1", 7],
]
SETTINGS = [["Origin", datetime(2026, 3, 2, 6)]]


def book(**sheets):
    return as_xlsx(**{"Routing": ROUTING, "Settings": SETTINGS} | sheets)


def hinted(folder, content, **hints):
    return read_instance_with_notes(save(folder, content), hints=Hints(**hints))


def test_an_erps_week_and_a_vendors_plan_are_read_as_they_are(tmp_path):
    instance = shopbench.read_instance(FACTORY / "week-erp.xlsx")
    assert fingerprint(instance) == WEEK
    report = shopbench.check(
        instance, shopbench.read_solution(FACTORY / "week-vendor-plan.xlsx", instance)
    )
    assert (report.feasible, report.objective) == (True, 12965)


def test_orders_follow_their_parts_routings_on_centres_with_skilled_operators(tmp_path):
    instance = read(
        tmp_path,
        as_xlsx(
            Tabelle1=[
                ["Part", "Op", "Work center", "Setup (min)", "Time per piece (min)"],
                ["pin", 10, "turn", 5, 0.5],
            ],
            Tabelle2=[["Order", "Part", "Qty", "Due"], ["A", "pin", 3, 9], ["B", "pin", 10, 9]],
            Tabelle3=[["Work center", "Machine"], ["TURN", "L1"], [None, "L2"], ["SAW", "S1"]],
            Tabelle4=[
                ["Operator", "Name", "Skills"],
                ["W1", "first", "TURN, SAW"],
                ["W2", "second", "L2"],
            ],
        ),
    )
    assert [each.workers for each in instance.operations()] == [
        {"L1": {"W1": time}, "L2": {"W1": time, "W2": time}} for time in (7, 10)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        [["From", "To", "Time"], ["M1", "M2", 120], ["m2", "M1", 30]],
        [["From machine", "To machine", "Travel time (h)"], ["M1", "M2", 2], ["M2", "M1", 0.5]],
        [["Week 10"], [None, "M1", "M2"], ["M1", "-", 120], ["M2", 30]],
        [["Machine", "M1", "M2"], ["M1", None, 120], ["M2", 30]],
        [["From / to", "M2", "M1"], ["M1", 120], ["M2", None, 30]],
    ],
)
def test_transport_is_a_row_a_pair_or_a_matrix(tmp_path, rows):
    assert read(tmp_path, book(Transport=rows)).transport == {"M1": {"M2": 120}, "M2": {"M1": 30}}


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        (
            "Changeovers",
            [["Machine", "From", "To", "Time"], ["M1", "red", "blue", 4], ["M1", None, "red", 2]],
        ),
        ("Setup times M1", [[None, "red", "blue"], ["red", None, 4], ["start", 2]]),
        ("Rüsten", [["Machine", "From", "red", "blue"], ["M1", "red", None, 4], ["M1", "-", 2]]),
    ],
)
def test_changeovers_are_between_families(tmp_path, name, rows):
    orders = [["Order", "Family"], ["A", "red"], ["B", "blue"]]
    setups = read(tmp_path, book(Orders=orders, **{name: rows})).setups
    assert setups == {"M1": Setups({"red": 2}, {"red": {"blue": 4}})}


@pytest.mark.parametrize(
    "orders", [[["Job", "After"], ["A", "B"]], [["Job", "Parent order"], ["B", "A"]]]
)
def test_a_column_gives_assembly(tmp_path, orders):
    assert [job.after for job in read(tmp_path, book(Jobs=orders)).jobs] == [("B",), ()]


@pytest.mark.parametrize("seed", range(4))
def test_every_rule_but_a_partial_order_survives_a_workbook(tmp_path, seed):
    instance = random_instance(seed, set(VERSION_4_FEATURES) - {Feature.PARTIAL_ORDER}, jobs=4)
    shopbench.write_instance(instance, tmp_path / "shop.xlsx")
    assert fingerprint(shopbench.read_instance(tmp_path / "shop.xlsx")) == fingerprint(instance)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Wege": [[None, "M1", "M2"], ["M1", 0, 3]]}, "--sheet ignore=Wege"),
        ({"Setup": [["Job", "Op", "M1"], ["A", 1, 3]]}, "sheet 'Setup'"),
        ({"Transport": [["From", "To", "Time"], ["M1", "Store", 3]]}, "no routing has 'Store'"),
        ({"Changeovers": [["From", "To", "Time"], ["red", "blue", 3]]}, "--column family=HEADER"),
        ({"Machines": [["Machine", "Capacity"], ["M1", 2]]}, "--column ignore=Capacity"),
        (
            {"Routing": [[*ROUTING[0], "Move time"], [*ROUTING[1], 3]]},
            "--column ignore=" + command_line("Move time"),
        ),
        ({"Staff": [["Operator", "Skills"], ["W", "M11"]]}, "did you mean 'M1'?"),
        (
            {"Staff": [["Operator", "Skills", "Shift"], ["W", "M1", "Night"]]},
            "times of shift 'Night'",
        ),
        ({"Shifts": [["Who", "From", "To"], ["M1, M22", "06:00", "14:00"]]}, "did you mean 'M2'?"),
        ({"Staff": [["Operator", "M1", "M2"], ["W", "x"]]}, "sheet 'Staff', 'M1'"),
        ({"Staff": [["Operator", "Kann"], ["W", "M1, M2"]]}, "sheet 'Staff', 'Kann'"),
        ({"Routing": [*ROUTING, ["A.", 3, "M1", 1]]}, "'A.' and 'A' differ"),
        ({"Jobs": [["Job", "Due"], ["A", 46083]]}, "may be a spreadsheet's dates"),
    ],
)
def test_nothing_that_could_change_a_verdict_is_passed_over(tmp_path, sheets, message):
    assert message in refusal(tmp_path, book(**sheets))


def test_a_flag_says_what_a_sheet_is(run, tmp_path):
    shop = save(tmp_path, book(Wege=[[None, "M1", "M2"], ["M1", 0, 3]]), "shop.xlsx")
    plan = save(tmp_path, "job,op,start\nA,1,0\nA,2,5\nB,1,5\n")
    flags = [(), ("--sheet", "transport=Wege"), ("--sheet", "ignore=wege"), ("--as-is",)]
    assert [run("check", shop, plan, *each)[0] for each in flags] == [2, 1, 0, 0]


def test_a_priority_is_no_weight_until_the_user_says_how(run, tmp_path):
    content = book(Orders=[["Order", "Priority"], ["A", 1], ["B", 3]])
    plain = hinted(tmp_path, content)
    assert [job.weight for job in plain.instance.jobs] == [1, 1]
    assert any("--priority" in note for note in plain.notes)
    for hints, weights in (
        ({"priority": "1=9,3=2"}, [9, 2]),
        ({"column": ["weight=Priority"]}, [1, 3]),
    ):
        assert [job.weight for job in hinted(tmp_path, content, **hints).instance.jobs] == weights
    with pytest.raises(InputError, match="'3' has no weight"):
        hinted(tmp_path, content, priority="1=9")


@pytest.mark.parametrize(
    ("cell", "due"),
    [
        (date(2026, 3, 13), 16920),
        ("13.03.2026", 16920),
        ("13 Mar 2026", 16920),
        (46094, 16920),
        (46094.25, 15840),
        (datetime(2026, 3, 13), 16920),
        ("2026-03-13 00:00", 15480),
    ],
)
def test_a_due_date_without_a_time_keeps_its_day(tmp_path, cell, due):
    assert read(tmp_path, book(Jobs=[["Job", "Due date"], ["A", cell]])).jobs[0].due == due


def test_time_zones_count_and_an_origin_without_one_is_not_guessed_between_two(tmp_path):
    rows = "Job,Op,Machine,Time (h),Due\nA,1,M,1,2026-03-28T06:00+01:00\n"
    rows += "B,1,M,1,2026-03-30T06:00+02:00\n"
    jobs = hinted(tmp_path, rows, origin="2026-03-28T05:00Z").instance.jobs
    assert [job.due for job in jobs] == [0, 47]
    with pytest.raises(InputError, match="several zones"):
        hinted(tmp_path, rows, origin="2026-03-28 06:00")


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
@pytest.mark.parametrize("form", ["hh:mm", "[h]:mm"])
def test_a_shift_may_end_at_24_00(tmp_path, epoch, form):
    workbook = openpyxl.load_workbook(
        save(
            tmp_path,
            as_xlsx(R=ROUTING, Shifts=[["Who", "Days", "From", "To"], ["M1", "Mon", time(16), 1]]),
            "a.xlsx",
        )
    )
    workbook.epoch, workbook["Shifts"]["D2"].number_format = epoch, form
    workbook.save(tmp_path / "a.xlsx")
    assert shopbench.read_instance(tmp_path / "a.xlsx").machines[0].shifts.open == ((960, 1440),)


@pytest.mark.parametrize("units", [[None, "-", None, "-"], [None, "(no.)"], ["", "", "", "min"]])
def test_a_row_of_units_and_full_width_letters_change_nothing(tmp_path, units):
    rows = [["Job", "Op", "Machine", "Time"], units, ["\uff21", 1, "\uff2d1", 5], *ROUTING[2:]]
    assert routes(read(tmp_path, as_xlsx(S=rows))) == routes(read(tmp_path, book()))


def test_merged_cells_fill_their_rows_and_a_merged_title_stays_one_cell(tmp_path):
    rows = [
        ["Job plan"],
        ["Job", "Op", "M1", "M2"],
        [None, None, "min", "min"],
        ["A", 1, 5],
        ["B", 1, None, None],
    ]
    workbook = openpyxl.load_workbook(save(tmp_path, as_xlsx(S=rows), "a.xlsx"))
    for cells in ("A1:D1", "A2:A3", "B2:B3", "C4:D5"):
        workbook["S"].merge_cells(cells)
    workbook.save(tmp_path / "a.xlsx")
    both = [{"M1": 5, "M2": 5}]
    assert routes(shopbench.read_instance(tmp_path / "a.xlsx")) == {"A": both, "B": both}


@pytest.mark.parametrize("name", ["x" * 40_000, "a\x01b"], ids=["long", "control"])
def test_a_name_that_a_cell_cannot_hold_is_refused_before_anything_is_written(run, tmp_path, name):
    row = shopbench.ScheduledOperation(job=name, operation="O", machine="M", start=0, end=1)
    shopbench.write_solution(shopbench.Solution(operations=[row]), tmp_path / "plan.json")
    code, _, error = run("convert", tmp_path / "plan.json", "-o", tmp_path / "plan.xlsx")
    assert (code, len(error.splitlines()), (tmp_path / "plan.xlsx").exists()) == (2, 1, False)
