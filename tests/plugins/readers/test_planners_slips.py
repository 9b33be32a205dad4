"""What programs and hurried planners put into a workbook: it is read as meant, or refused."""

from datetime import date, datetime

import pytest
from attrs import evolve

import shopbench
from shopbench import InputError
from shopbench.formats import Hints, read_instance_with_notes
from tests.instance_files import as_xlsx, offered_flags, refusal, save

DAY = 24 * 60
TUESDAY, WEDNESDAY = datetime(2027, 1, 12), datetime(2027, 1, 13)
ORDERS = ["Order", "Qty", "Due date", "Status"]
AWAY = ["Employee", "First day", "Last day"]


def book(heading="Run time (min)", time=2, **sheets):
    routing = [["Order", "Op", "Machine", heading], ["A", 1, "Saw", time], ["B", 1, "Saw", 3]]
    usual = {
        "Routing": routing,
        "Orders": orders(WEDNESDAY),
        "Staff": [["Name", "Shift", "Skills"], ["Ann", "Early", "Saw"], ["Bob", "Early", "Saw"]],
        "Shifts": [["Shift", "From", "To"], ["Early", "06:00", "14:00"]],
        "Settings": [["Planungsbeginn", "2027-01-11"], ["Zeiteinheit", "min"]],
    }
    return as_xlsx(**usual | sheets)


def orders(due, quantity=10, status="", header=ORDERS):
    return [header, ["A", quantity, due, status], ["B", 1, TUESDAY, ""]]


def reading(folder, content, **hints):
    return read_instance_with_notes(save(folder, content), hints=Hints(**hints))


@pytest.mark.parametrize("due", [WEDNESDAY, date(2027, 1, 13), "13.01.2027", 46400, 20270113])
def test_a_due_day_lasts_to_its_end_however_it_is_stored(tmp_path, due):
    found = reading(tmp_path, book(Orders=orders(due)))
    assert [job.due for job in found.instance.jobs] == [3 * DAY, 2 * DAY]
    assert "'Due date' has only midnights, so they are read as whole days" in found.notes


def test_a_midnight_among_times_of_day_is_exact(tmp_path):
    found = reading(tmp_path, book(Orders=orders(WEDNESDAY.replace(hour=1))))
    assert [job.due for job in found.instance.jobs] == [2 * DAY + 60, DAY]
    assert "in 'Due date', 00:00 is the start of its day" in found.notes


def test_written_midnights_stay_exact(tmp_path):
    shop = reading(tmp_path, book(Holidays=[AWAY, ["Bob", TUESDAY, WEDNESDAY]])).instance
    shop = evolve(shop, jobs=[evolve(job, deadline=9 * DAY) for job in shop.jobs])
    shopbench.write_instance(shop, tmp_path / "shop.xlsx")
    copy = shopbench.read_instance(tmp_path / "shop.xlsx")
    assert (copy.jobs, copy.workers) == (shop.jobs, shop.workers)


@pytest.mark.parametrize(
    ("first", "last", "span"),
    [
        (TUESDAY, WEDNESDAY, (DAY, 3 * DAY)),
        (46399, 46400, (DAY, 3 * DAY)),
        (TUESDAY, TUESDAY, (DAY, 2 * DAY)),
        (TUESDAY, None, (DAY, 2 * DAY)),
        (TUESDAY.replace(hour=1), WEDNESDAY, (DAY + 60, 2 * DAY)),
    ],
)
def test_a_holiday_includes_its_last_day(tmp_path, first, last, span):
    ann, bob = reading(tmp_path, book(Holidays=[AWAY, ["Bob", first, last]])).instance.workers
    assert (ann.breaks, bob.breaks) == ((), (span,))


def test_a_named_day_closes_the_shop_and_the_report_says_so(tmp_path):
    found = reading(tmp_path, book(Holidays=[["Date", "Name"], [TUESDAY, "Founders' Day"]]))
    assert {each.breaks for each in found.instance.workers} == {((DAY, 2 * DAY),)}
    assert "on sheet 'Holidays', these name days and not people: Founders' Day" in found.notes


@pytest.mark.parametrize(
    ("heading", "time", "minutes"),
    [
        ("Run time (mm:ss)", "1:30", 15),
        ("Run time (h:mm)", "1:30", 900),
        ("Run time", "0:01:30", 15),
    ],
)
def test_the_heading_or_the_seconds_settle_a_time_a_piece(tmp_path, heading, time, minutes):
    job = reading(tmp_path, book(heading, time)).instance.jobs[0]
    assert job.plans[0].operations[0].shortest() == minutes


def test_the_report_names_who_has_no_shift(tmp_path):
    staff = [["Name", "Shift", "Skills"], ["Ann", None, "Saw"], ["Bob", "Early", "Saw"]]
    notes = reading(tmp_path, book(Staff=staff)).notes
    assert "without a shift, and so open round the clock: Ann" in notes


def test_the_rows_of_a_tool_add_up(tmp_path):
    routing = [["Job", "Op", "Machine", "Time", "Fixture"], ["A", 1, "Saw", 5, "F"]]
    content = as_xlsx(Routing=routing, Fixtures=[["Fixture", "Count"], ["F", 1], ["F", 1]])
    assert "'F' is a pool of 2, held throughout by 1 operation" in reading(tmp_path, content).notes


def test_a_finished_order_is_left_out(tmp_path):
    found = reading(tmp_path, book(Orders=orders("TBC", status="Completed")))
    assert [job.id for job in found.instance.jobs] == ["B"]
    assert "left out as finished: A" in found.notes


@pytest.mark.parametrize("role", ["quantity", "qty", "lot_size", "Menge"])
def test_any_word_for_a_role_names_it(tmp_path, role):
    content = book(Orders=orders(WEDNESDAY, header=["Order", "Lots of", "Due date", "Status"]))
    job = reading(tmp_path, content, column={role: "Lots of"}).instance.jobs[0]
    assert job.plans[0].operations[0].shortest() == 20


@pytest.mark.parametrize("shared", [(), ("Odd",)])
def test_an_unknown_role_is_answered_with_the_roles(tmp_path, shared):
    content = book(Orders=orders(WEDNESDAY, header=["Order", "Odd", "Due date", "Status"]))
    with pytest.raises(InputError, match=r"no role 'bogus'; expected one of .*lot_size"):
        reading(tmp_path, content, column={"bogus": "Odd"}, shared=frozenset(shared))


def test_a_start_date_of_staff_has_a_way_out(tmp_path):
    staff = [["Name", "Shift", "Skills", "Start date"], ["Ann", "Early", "Saw", TUESDAY]]
    message = refusal(tmp_path, content := book(Staff=staff))
    assert "column 'Start date'" in message
    [ann] = reading(tmp_path, content, column=offered_flags(message)[1:]).instance.workers
    assert ann.available_from == DAY


REFUSED = {
    "'Bobb'; did you mean 'Bob'?": {"Holidays": [["Date", "Name"], [TUESDAY, "Bobb"]]},
    "'Bob Smith'; did you mean": {"Holidays": [["Date", "Name"], [TUESDAY, "Bob Smith"]]},
    "no routing has 'Zoe'": {"Vacation": [["Date", "Name"], [TUESDAY, "Zoe"]]},
    "has no end; give one": {"Maintenance": [["Machine", "From", "To"], ["Saw", TUESDAY]]},
    "130127 is a number, and other times are dates": {"Orders": orders(130127)},
    "expected a date such as 2026-03-02, not 'TBC'": {"Orders": orders("TBC")},
    "sheet 'Orders', row 2, column 'Qty': a unit time": {"Orders": orders(TUESDAY, None)},
    "add 'B' to sheet 'Orders'": {"Orders": orders(TUESDAY)[:2]},
    "order 'B' repeats sheet 'Orders', row 3": {"Orders": [*orders(TUESDAY), ["B", 1, TUESDAY]]},
    "2027-01-12 on an earlier row, but 2027-01-13": {
        "Orders": [*orders(TUESDAY), ["B", 1, WEDNESDAY]]
    },
    "1:30 may be hours or minutes": {"heading": "Time per piece", "time": "1:30"},
    "its heading says minutes": {"heading": "Run time (mm:ss)", "time": "01:30:00"},
    "ignoring it plans them all": {"Orders": orders(TUESDAY, status="on hold")},
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_in_doubt_is_refused(tmp_path, cause):
    assert cause in refusal(tmp_path, book(**REFUSED[cause]))
