"""Units, rows above a header, hidden sheets and misspelt names are not lost, and advice works."""

import io
import json
from datetime import date, datetime

import openpyxl
import pytest

from shopbench.formats import read_instance_with_notes
from shopbench.formats.tables import workbook
from tests.instance_files import as_xlsx, offered_flags, read, refusal, routes, save

HEADER = ["Job", "Operation", "Machine", "Duration"]
ROWS = [["A", 10, "Saw", 60], ["A", 20, "Mill", 120], ["B", 10, "Saw", 30], ["B", 20, "Mill", 60]]
PLAN = "Job,Operation,Start\nA,10,0\nA,20,60\nB,10,60\nB,20,180\n"
MORNING = [datetime(2026, 3, 2, 6), datetime(2026, 3, 2, 9)]
LATER = [datetime(2026, 3, 5, 6), datetime(2026, 3, 5, 9)]
SETTINGS = [["Origin", MORNING[0]], ["Unit", "min"]]
WHO = ["Who", "From", "To"]


def shop(hidden=None, **sheets):
    data = as_xlsx(**{"Routings": [HEADER, *ROWS], "Settings": SETTINGS, **sheets})
    if hidden is None:
        return data
    book = openpyxl.load_workbook(io.BytesIO(data))
    book[hidden].sheet_state = "hidden"
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.fixture
def check(run, tmp_path):
    def checked(content, *flags):
        files = save(tmp_path, content, "shop.xlsx"), save(tmp_path, PLAN, "plan.csv")
        return run("check", *files, "--json", *flags)

    return checked


def violations(result):
    return sum(json.loads(result[1])["violation_counts"].values())


def test_a_mass_is_no_weight_unless_the_user_says_so(check):
    content = shop(Jobs=[["Job", "Weight (kg)"], ["A", 50], ["B", 2]])
    objective = ("--objective", "total_weighted_completion")
    ignoring = offered_flags(check(content, *objective)[2])
    assert json.loads(check(content, *objective, *ignoring)[1])["objective"] == 420
    said = check(content, *objective, "--column", "weight=Weight (kg)")
    assert json.loads(said[1])["objective"] == 9480


@pytest.mark.parametrize(
    "heading", ["Weight [t]", "Due (CW)", "Release (shifts)", "Quantity (kg)", "Operator (min)"]
)
def test_a_unit_that_does_not_fit_stops_the_reading(check, heading):
    content = shop(Routings=[[*HEADER, heading], *([*row, 2] for row in ROWS)])
    error = check(content)[2]
    assert f"{heading!r} (its unit does not fit" in error
    assert violations(check(content, *offered_flags(error))) == 0


@pytest.mark.parametrize("heading", ["Duration (0.01 h)", "Duration (in hours)", "Time (shifts)"])
def test_times_in_an_unknown_unit_are_not_taken_for_minutes(tmp_path, heading):
    assert "does not fit" in refusal(tmp_path, shop(Routings=[[*HEADER[:3], heading], *ROWS]))


@pytest.mark.parametrize("heading", ["Weight (1-5)", "Due (yyyy-mm-dd)", "Due (h)", "Qty (pcs)"])
def test_a_unit_that_fits_needs_no_flag(check, heading):
    assert violations(check(shop(Jobs=[["Job", heading], ["A", 2]]))) == 0


def test_the_names_over_a_matrix_are_not_units(tmp_path):
    rows = "Job,Op,Saw (old),Mill\nA,1,5,6\n"
    assert [*routes(read(tmp_path, rows))["A"][0].values()] == [5, 6]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Breaks": [["Saw", *MORNING], WHO, ["Mill", *LATER]]},
        {"Holidays": [[date(2026, 3, 2)], ["Date"], [date(2026, 3, 9)]]},
        {"Routings": [["Machine", "From", "To"], ["Saw", *MORNING], [], HEADER, *ROWS]},
        {"Routings": [["Unit", "h"], [], HEADER, *ROWS]},
        {"Routings": [["Unit: h"], HEADER, *ROWS]},
        {"Routings": [["C", 10, "Drill", 5], HEADER, *ROWS]},
    ],
)
def test_data_above_a_header_stops_the_reading_until_it_is_ignored(check, sheets):
    error = check(shop(**sheets))[2]
    assert f"sheet {next(iter(sheets))!r}, 'rows above the header' (row" in error
    assert violations(check(shop(**sheets), *offered_flags(error))) == 0


def test_data_above_the_header_of_a_text_stops_it_too(run, tmp_path):
    file = save(tmp_path, "Unit,h\nJob,Op,Machine,Time\nA,1,M,5\n", "shop.csv")
    error = run("info", file)[2]
    assert "line 1 has 'Unit | h'" in error
    assert run("info", file, *offered_flags(error))[0] == 0


@pytest.mark.parametrize(
    "title",
    [
        ["Routings of week 12"],
        ["Ask before the Saw is moved."],
        ["Printed on", LATER[0]],
        ["Page", 1],
    ],
)
def test_a_title_needs_no_flag(check, title):
    content = shop(Routings=[title, HEADER, *ROWS], Breaks=[title, WHO, ["Saw", *MORNING]])
    assert violations(check(content)) == 2


def test_a_hidden_sheet_of_a_known_kind_is_read_or_ignored_on_the_users_word(check):
    content = shop("Breaks", Breaks=[WHO, ["Saw", *MORNING]])
    assert (flags := offered_flags(check(content)[2])) == ["--sheet", "breaks=Breaks"]
    assert violations(check(content, *flags)) == 2
    assert violations(check(content, "--sheet", "ignore=Breaks")) == 0


def test_any_other_hidden_sheet_is_named_in_the_notes(tmp_path):
    found = read_instance_with_notes(save(tmp_path, shop("Lists", Lists=[["Saw", 1]])))
    assert "ignored the hidden sheet 'Lists'" in found.notes


def test_hidden_routings_are_named(tmp_path):
    assert "('Routings'), unhide it" in refusal(tmp_path, shop("Routings"))


def test_a_large_workbook_tells_its_hidden_sheets_too(check, monkeypatch):
    monkeypatch.setattr(workbook, "MANY_ROWS", 0)
    content = shop("Breaks", Breaks=[WHO, ["Saw", *MORNING]])
    assert violations(check(content, *offered_flags(check(content)[2]))) == 2


def test_a_flag_for_a_sheet_that_is_not_there_is_refused(check):
    assert "names no sheet" in check(shop(), "--sheet", "breaks=Brakes")[2]


@pytest.mark.parametrize("slip", ["Saaw", "Swa", "Säge"])
def test_a_break_for_an_unknown_name_is_not_lost(check, slip):
    breaks = [WHO, ["Mill", *LATER], ["Saw", *LATER]]
    content = shop(Breaks=[*breaks, [slip, *MORNING]])
    assert f"row 4, column 'Who': no routing has {slip!r}" in check(content)[2]
    assert violations(check(shop(Breaks=[*breaks, ["Saw", *MORNING]]))) == 2
    listed = [["Machine"], ["Saw"], ["Mill"], [slip]]
    assert violations(check(shop(Breaks=[*breaks, [slip, *MORNING]], Machines=listed))) == 0


def test_shifts_may_name_an_idle_machine_but_not_a_slip(check):
    def with_shift_for(name):
        shifts = [WHO, *([each, "06:00", "14:00"] for each in ("Saw", "Mill", name))]
        return shop(Shifts=shifts, Breaks=[WHO, [name, *MORNING]])

    assert violations(check(with_shift_for("Oven"))) == 0
    assert "did you mean 'Saw'?" in check(with_shift_for("Saaw"))[2]


def test_a_changeover_for_a_misspelt_family_is_not_lost(tmp_path):
    jobs = [["Job", "Family"], ["A", "steel"], ["B", "brass"]]
    times = [["From", "To", "Time"], ["brass", "steel", 5], ["steeel", "brass", 9]]
    assert "did you mean 'steel'?" in refusal(tmp_path, shop(Jobs=jobs, Changeovers=times))


@pytest.mark.parametrize(
    ("sheets", "said", "count"),
    [
        ({"Jobs": [["Job", "Release", "Machine"], ["A", 0, "Saw"]]}, "'Jobs!Machine'", 0),
        (
            {"Maintenance": [["Operation", "Machine", "Start", "End"], ["oil", "Saw", *MORNING]]},
            "'Maintenance!Operation'",
            2,
        ),
        ({"Routings 2": [HEADER, ["C", 10, "Saw", 5]]}, "merge the two", 0),
        ({"Settings 2": [["Unit", "h"]]}, "a second unit", 0),
        (
            {"Routings": [[*HEADER, "Setup time", "Lot size"], *([*row, 10, 1] for row in ROWS)]},
            "a setup needs a unit time;",
            0,
        ),
    ],
)
def test_the_advice_is_true_and_its_flags_work(check, sheets, said, count):
    error = check(shop(**sheets))[2]
    assert said in error
    assert violations(check(shop(**sheets), *offered_flags(error))) == count


def test_a_setting_that_a_flag_makes_a_second_origin_is_called_one(check):
    content = shop(Settings=[*SETTINGS, ["Start of plan", MORNING[0]]])
    flag = ("--column", "origin=Start of plan")
    error = check(content, *flag)[2]
    assert "a second origin, beside 'Start of plan'" in error
    assert violations(check(content, *flag, *offered_flags(error))) == 0
