"""Each sheet, column and setting of a planner's file is read, is harmless, or stops the reading."""

import json
from datetime import date, datetime

import pytest

from shopbench import Setups
from shopbench.formats import Hints, read_instance_with_notes
from tests.instance_files import as_xlsx, offered_flags, read, refusal, routes, save

ROUTING = [["Order", "Op", "Machine", "Time (min)"], ["A", 1, "M1", 5], ["B", 1, "M2", 7]]
PLAIN = {"A": [{"M1": 5}], "B": [{"M2": 7}]}
PLAN = "job,op,start\nA,1,0\nB,1,0\n"


def orders(heading, first, second):
    return as_xlsx(Routing=ROUTING, Orders=[["Order", heading], ["A", first], ["B", second]])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Customer no.", (17, 18)),
        ("UnitPrice (EUR)", (9.5, 3)),
        ("Part description", ("shaft", "pin")),
        ("Created on", (date(2026, 3, 2), None)),
        ("Bemerkung", ("eilig", None)),
        ("Anything at all", (None, "-")),
        ("#", (1, 2)),
        ("Queue time", (0, 0)),
        ("Status", ("released", "Open")),
    ],
)
def test_a_harmless_column_needs_no_flag(tmp_path, heading, cells):
    assert routes(read(tmp_path, orders(heading, *cells))) == PLAIN


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Customer due date", (9, 12)),
        ("Zzyzx", ("red", "blue")),
        ("Active", (0, 0)),
        ("Queue time", (0, 3)),
        ("Status", ("released", "on hold")),
        ("Two\nlines", (1, 5)),
        (None, (4, 9)),
    ],
)
def test_any_other_column_stops_the_reading_until_it_is_ignored(run, tmp_path, heading, cells):
    shop = save(tmp_path, orders(heading, *cells), "shop.xlsx")
    code, _, error = run("info", shop)
    assert (code, f"sheet 'Orders', {heading or 'column 2'!r}" in error) == (2, True)
    assert run("info", shop, *offered_flags(error))[0] == 0


@pytest.mark.parametrize(
    "sheets",
    [
        {"Sheet2": [["Plan of week 12"], ["Ask the foreman before changing it."]]},
        {"Read me": [["Author", "Kim"], ["Version", 3]]},
        {"Customers": [["Customer", "City", "Phone"], ["Shop 7", "Ulm", 5551234]]},
        {"Old plan": [["Job", "Machine", "Start", "End"], ["A", "M1", 0, 5]]},
        {"Breaks": [["Who", "Days", "From", "To"]]},
        {"Settings": [["Setting", "Value", "Comment"], ["Unit", "min", "as in the ERP"]]},
    ],
)
def test_a_harmless_sheet_needs_no_flag(tmp_path, sheets):
    assert routes(read(tmp_path, as_xlsx(Routing=ROUTING, **sheets))) == PLAIN


@pytest.mark.parametrize(
    ("sheets", "named"),
    [
        ({"Cancelled": [["B"]]}, "sheet 'Cancelled'"),
        ({"On  hold ": [["B"]]}, "sheet 'On  hold '"),
        ({"Strike": [["Day"], [date(2026, 3, 4)]]}, "sheet 'Strike'"),
        ({"Tools": [["Tool", "Needed by"], ["clamp", "turning"]]}, "sheet 'Tools'"),
        ({"Notes": [[None, "M1", "M2"], ["M1", 0, 3]]}, "sheet 'Notes'"),
        ({"Machines": [["Machine", "Blocking"], ["Saw", "yes"]]}, "no operation uses these"),
        ({"Staff": [["Operator"], ["Kim"]]}, "no operation uses these workers"),
        ({"Machines": [["Machine", "Operator"], ["M1", "Kim"]]}, "'Operator'"),
        ({"Breaks": [["Machine", "From", "To", "Blocking"], ["M1", 1, 2, "yes"]]}, "'Blocking'"),
        ({"Transport": [["From", "To", "Time", "For"], ["M1", "M2", 3, "pins"]]}, "'For'"),
        ({"Settings": [["Horizon", 100]]}, "'Horizon' (an unknown setting"),
        ({"Settings": [["Unit", "min", "Objective", "tardy_jobs"]]}, "'column 3'"),
        ({"Earliest": [["Order", "Part", "Start"], ["A", "pin", 4]]}, "sheet 'Earliest'"),
        ({"Settings": [["Horizon: 100"]]}, "'Horizon' (an unknown setting"),
    ],
)
def test_what_nothing_reads_stops_the_reading_until_it_is_ignored(run, tmp_path, sheets, named):
    shop = save(tmp_path, as_xlsx(Routing=ROUTING, **sheets), "shop.xlsx")
    code, _, error = run("info", shop)
    assert (code, named in error) == (2, True), error
    assert run("info", shop, *offered_flags(error))[0] == 0


@pytest.mark.parametrize("flags", [(), ("--instance-column", "job=Order")])
def test_one_message_lists_all_and_its_flags_settle_all(run, tmp_path, flags):
    content = as_xlsx(
        Routing=[[*row, cell] for row, cell in zip(ROUTING, ("Move time", 3, 4), strict=True)],
        Strike=[["Machine", "From", "To"], ["M1", 5, 9]],
        Staff=[["Operator", "Grade"], ["Kim", 3]],
        Changeovers=[["From", "To", "Time"], ["red", "blue", 3]],
        Settings=[["Setting", "Value"], ["Objectve", "tardy_jobs"]],
    )
    check = ("check", save(tmp_path, content, "shop.xlsx"), save(tmp_path, PLAN), *flags)
    error = run(*check)[2]
    for name in ("Move time", "Strike", "Staff", "Grade", "Changeovers", "Objectve"):
        assert repr(name) in error
    assert [run(*check, *more)[0] for more in (offered_flags(error), ["--as-is"])] == [0, 0]


def test_a_column_that_the_instance_ignores_is_still_read_in_the_schedule(run, tmp_path):
    shop = save(tmp_path, "Job,Op,Machine,Time,End\nA,1,M,5,9\n", "shop.csv")
    check = ("check", shop, save(tmp_path, "Job,Op,Start,End\nA,1,0,4\n"), "--json")
    verdict = json.loads(run(*check, *offered_flags(run(*check)[2]))[1])
    assert verdict["violation_counts"] == {"duration": 1}


def test_sheets_beside_two_matrices_are_accounted_for_too(run, tmp_path):
    sheets = {"Times": [[5, 6], [7, 8]], "Machines": [[1, 2], [2, 1]], "Notes": [["by hand"]]}
    more = {"Settings": [["Objective", "tardy_jobs"]], "Due": [[9], [12]]}
    shop = save(tmp_path, as_xlsx(**sheets, **more), "shop.xlsx")
    flags = ["--sheet", "ignore=Settings", "--sheet", "ignore=Due"]
    assert " ".join(flags) in run("info", shop)[2]
    assert run("info", shop, *flags)[0] == 0


def test_a_flag_says_what_a_setting_is(tmp_path):
    shop = save(tmp_path, as_xlsx(Routing=ROUTING, Settings=[["Ziel", "tardy_jobs"]]))
    found = read_instance_with_notes(shop, hints=Hints(column=["objective=Ziel"]))
    assert found.instance.objective.value == "tardy_jobs"


def test_numbered_changeovers_go_by_jobs_only_if_they_are_all_jobs(run, tmp_path):
    routing = [["Job", "Op", "Machine", "Time"], [1, 1, "M", 5], [2, 1, "M", 7]]
    matrix = [[None, 1, 2], [1, 0, 4], [2, 6, 0]]
    setups = read(tmp_path, as_xlsx(R=routing, Changeovers=matrix)).setups
    assert setups == {"M": Setups({}, {"1": {"1": 0, "2": 4}, "2": {"1": 6, "2": 0}})}
    wider = [[*row, 3] for row in matrix]
    assert "no job is 3" in refusal(tmp_path, as_xlsx(R=routing, Changeovers=wider))


def test_changeovers_by_kind_of_operation_are_not_applied_to_jobs(run, tmp_path):
    routing = [["Job", "Op", "Kind", "Machine", "Time"], [1, 1, 2, "M", 5], [2, 1, 1, "M", 7]]
    content = as_xlsx(R=routing, Changeovers=[[None, 1, 2], [1, 0, 0], [2, 6, 0]])
    plan = save(tmp_path, "job,op,start\n1,1,0\n2,1,5\n")
    check = ("check", save(tmp_path, content, "shop.xlsx"), plan, "--json")
    assert (flags := offered_flags(run(*check)[2])) == ["--column", "family=Kind"]
    assert json.loads(run(*check, *flags)[1])["violation_counts"] == {"setup": 1}


def test_a_release_is_the_jobs_only_if_its_first_step_has_it(tmp_path):
    header = "Job,Step,Op,Machine,Time,Release\n"
    assert read(tmp_path, f"{header}A,2,b,M,1,\nA,1,a,M,1,9\n").jobs[0].release == 9
    later = read(tmp_path, f"{header}A,2,b,M,1,9\nA,1,a,M,1,\n")
    assert (later.jobs[0].release, later.pools[0].members[0].breaks) == (0, ((0, 9),))
    assert [each.pools() for each in later.operations()] == [[], [later.pools[0].id]]
    assert "cannot be modelled" in refusal(tmp_path, f"{header}A,2,b,M,0,9\nA,1,a,M,1,\n")


@pytest.mark.parametrize(
    ("heading", "time"),
    [("Run time (min/pc)", 2400), ("Run time (min/100 pcs)", 24), ("Run time [per 1,000]", 3)],
)
def test_a_run_time_is_for_as_many_pieces_as_its_heading_says(tmp_path, heading, time):
    rows = f"Job;Op;Machine;Quantity;{heading}\nA;1;M;200;12\n"
    assert routes(read(tmp_path, rows)) == {"A": [{"M": time}]}


@pytest.mark.parametrize("heading", ["Run time (pcs/h)", "Run time (min/kg)", "Time (min/piece)"])
def test_a_heading_that_says_something_else_in_brackets_is_not_misread(tmp_path, heading):
    assert heading in refusal(tmp_path, f"Job;Op;Machine;Quantity;{heading}\nA;1;M;200;12\n")


def test_a_price_is_no_machine_in_a_table_with_a_column_a_machine(tmp_path):
    rows = "Job,Op,Saw,Mill,Price\nA,1,5,6,2\n"
    assert routes(read(tmp_path, rows)) == {"A": [{"Saw": 5, "Mill": 6}]}


@pytest.mark.parametrize("title", [[], [["Work Orders"], []]])
@pytest.mark.parametrize("job", ["Work Order", "Order", "Job"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_sheet_of_work_orders_stands_beside_one_of_routings(tmp_path, title, job, turned):
    routing = [[job, "Operation", "Work Center", "Duration (min)"], *ROUTING[1:]]
    due = datetime(2026, 3, 2, 8)
    sheets = {
        "Work Orders": [*title, [job, "Item", "Qty", "Due Date"], ["A", "pin", 2, due]],
        "Routing": [*[["Routing"]] * bool(title), *routing],
    }
    in_turn = dict(reversed(sheets.items())) if turned else sheets
    shop = read(tmp_path, as_xlsx(**in_turn, Settings=[["Origin", due.replace(hour=6)]]))
    assert (routes(shop), shop.jobs[0].due) == (PLAIN, 120)


def test_a_column_headed_available_may_be_a_time_or_a_count(tmp_path):
    content = as_xlsx(Routing=ROUTING, Machines=[["Machine", "Available"], ["M1", 2], ["M2", 1]])
    error = refusal(tmp_path, content)
    assert "or a count" in error
    hints = Hints(column=offered_flags(error)[1:])
    shop = read_instance_with_notes(save(tmp_path, content), hints=hints).instance
    assert [each.available_from for each in shop.machines] == [2, 1]
