"""Overtime, absences, validities, cancelled orders, counts, dates and durations in a workbook."""

from datetime import datetime, timedelta
from random import Random

import pytest

from shopbench import Shifts
from shopbench.toolkit import Timing
from tests.instance_files import as_xlsx, read, refusal, routes

MONDAY = datetime(2027, 3, 22)
ROUTING = [["Order", "Op", "Machine", "Time (h)"], ["A", 1, "Saw", 2], ["B", 1, "Saw", 3]]
SHIFTS = [["Who", "Days", "From", "To"], ["Saw", "Mon-Fri", "06:00", "14:00"]]
VALID = [*SHIFTS[0], "Gültig ab", "Gültig bis", "KW"]


def day(number, hour=None):
    moment = MONDAY + timedelta(days=number, hours=hour or 0)
    return moment.date() if hour is None else moment


def book(origin=MONDAY, **sheets):
    return as_xlsx(**{"Routing": ROUTING, "Settings": [["Origin", origin]]} | sheets)


def open_spans(instance, days):
    return list(Timing(instance).calendar("Saw").open_spans(0, 24 * days))


def test_overtime_opens_a_holiday_but_no_break(tmp_path):
    content = book(
        Shifts=SHIFTS,
        Überstunden=[["Maschine", "Datum", "von", "bis"], ["Saw", day(1), "12:00", "20:00"]],
        Holidays=[["Date"], [day(1)]],
        Breaks=[SHIFTS[0], ["Saw", "", "17:00", "18:00"], ["Saw", "", day(1, 19), day(1, 21)]],
    )
    assert open_spans(read(tmp_path, content), 3) == [(6, 14), (36, 41), (42, 43), (54, 62)]


@pytest.mark.parametrize("name", ["Urlaub", "Sick leave", "Abwesenheiten", "Time off"])
def test_an_absence_includes_its_last_day(tmp_path, name):
    rows = [["Name", "First day", "Last day", "Days", "Reason"], ["Saw", day(1), day(2), 2, "x"]]
    assert read(tmp_path, book(**{name: rows})).machines[0].breaks == ((24, 72),)


@pytest.mark.parametrize("seed", range(12))
def test_shifts_with_validities_and_turns_are_open_just_when_a_row_says_so(tmp_path, seed):
    dice, hours, rows = Random(seed), {"Shifts": set(), "Breaks": set()}, {}
    for sheet, count, longest in (("Shifts", 3, 12), ("Breaks", 1, 2)):
        rows[sheet] = [VALID]
        for _ in range(count):
            opens, length, week = dice.randrange(24), dice.randint(1, longest), dice.randrange(4)
            first, last = dice.choice([None, -3, 2, 9]), dice.choice([None, 9, 17])
            clock = [f"{hour % 24:02}:00" for hour in (opens, opens + length)]
            dates = [None if each is None else day(each) for each in (first, last)]
            rows[sheet].append(["Saw", "Tue-Sun", *clock, *dates, ["even", "odd", "", ""][week]])
            for number in range(-9 if first is None else first, 50 if last is None else last + 1):
                _, its_week, weekday = day(number).isocalendar()
                if weekday > 1 and week in (its_week % 2, 2, 3):
                    hours[sheet] |= {24 * number + opens + hour for hour in range(length)}
    spans = open_spans(read(tmp_path, book(**rows)), 49)
    found = {hour for span in spans for hour in range(*span)}
    assert found == (hours["Shifts"] - hours["Breaks"]) & {*range(24 * 49)}


def test_a_validity_to_the_year_9999_has_no_end(tmp_path):
    rows = [VALID, ["Saw", "Mon", "06:00", "14:00", day(-70), datetime(9999, 12, 31)]]
    [saw] = read(tmp_path, book(Shifts=rows)).machines
    assert (saw.shifts, saw.breaks, saw.overtime) == (Shifts(168, [(6, 14)]), (), ())


@pytest.mark.parametrize(
    ("heading", "cells"), [("Status", ("offen", "Storniert")), ("Cancelled", ("", "x"))]
)
def test_a_cancelled_order_is_not_planned(tmp_path, heading, cells):
    orders = [["Order", heading], ["A", cells[0]], ["B", cells[1]], ["unrouted", cells[1]]]
    assert routes(read(tmp_path, book(Orders=orders))) == {"A": [{"Saw": 2}]}
    routing = [[*row, cell] for row, cell in zip(ROUTING, (heading, *cells), strict=True)]
    assert routes(read(tmp_path, book(Routing=routing))) == {"A": [{"Saw": 2}]}


def test_a_job_waits_for_its_release_and_its_material(tmp_path):
    orders = [["Order", "Release", "Materialtermin", "Lieferdatum"], ["A", day(1), day(2), day(3)]]
    orders.append(["B", day(1), day(-5)])
    jobs = read(tmp_path, book(Orders=orders)).jobs
    assert [(job.release, job.due) for job in jobs] == [(48, 96), (24, None)]


def test_a_count_makes_like_machines_that_may_be_named_one_by_one(tmp_path):
    machines, down = (
        [["Machine", "Anzahl"], ["Saw", 2]],
        [["Machine", "From", "To"], ["Saw.2", 1, 4]],
    )
    instance = read(tmp_path, book(Machines=machines, Shifts=SHIFTS, Maintenance=down))
    assert routes(instance)["A"] == [{"Saw.1": 2, "Saw.2": 2}]
    assert [(m.shifts.open[0], m.breaks) for m in instance.machines] == [
        ((6, 14), ()),
        ((6, 14), ((1, 4),)),
    ]


@pytest.mark.parametrize(
    ("cell", "time"), [("1:30", 90), ("1,5 h", 90), ("1h 5 min", 65), ("2 Std.", 120)]
)
def test_a_duration_may_have_its_own_unit(tmp_path, cell, time):
    routing = [["Job", "Op", "Machine", "Time"], ["A", 1, "M", cell], ["A", 2, "M", 7]]
    found = read(tmp_path, as_xlsx(Routing=routing, Settings=[["Unit", "min"]]))
    assert routes(found) == {"A": [{"M": time}, {"M": 7}]}
    assert "--unit min" in refusal(tmp_path, as_xlsx(Routing=routing))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("Time per 100 pcs", "12"), ("Zeit je 1000 Stück", "120"), ("Stückzeit;Basismenge", "6;50")],
)
def test_a_time_may_be_for_many_pieces(tmp_path, headings, cells):
    rows = f"Job;Op;Machine;Quantity;{headings}\nA;1;M;200;{cells}\n"
    assert routes(read(tmp_path, rows)) == {"A": [{"M": 24}]}


TURNS = [VALID, ["Saw", "", "06:00", "14:00", "", "", "odd"]]
REFUSED = {
    "overtime needs a date": book(Overtime=SHIFTS),
    "needs a From and a To": book(Overtime=[["Who", "Date"], ["Saw", day(5)]]),
    "needs a column Who": book(Overtime=[["From", "To"], [day(5, 6), day(5, 9)]]),
    "expected clock times": book(Overtime=[["Who", "Date", "Hours"], ["Saw", day(5), 2]]),
    "no routing has 'Sow'": book(Overtime=[["Who", "From", "To"], ["Sow", 1, 2]]),
    "other days than 'Fri'": book(Breaks=[SHIFTS[0], ["Saw", "Fri", day(0), day(20)]]),
    "valid to a time before": book(Shifts=[VALID, [*SHIFTS[1], day(4), day(1)]]),
    "for times that repeat": book(Machines=[["Machine", "Valid from"], ["Saw", day(1)]]),
    "expected odd or even": book(Shifts=[VALID, [*SHIFTS[1], "", "", 12]]),
    "weeks 53 and 1": book(datetime(2026, 12, 7), Shifts=TURNS),
    "other than released, finished or cancelled": book(
        Orders=[["Order", "Status"], ["A", "on hold"]]
    ),
    "every order is cancelled": book(Orders=[["Order", "Storno"], ["A", "x"], ["B", "x"]]),
    "only some rows": book(Orders=[["Order", "Status"], ["A", "void"], ["A", "open"]]),
    "cancelled on another sheet": book(
        Routing=[[*ROUTING[0], "Status"], ROUTING[1], [*ROUTING[2], "void"]],
        Orders=[["Order", "Status"], ["B", "open"]],
    ),
    "may be a quantity": book(Orders=[["Order", "Material available"], ["A", 500]]),
    "one count of 1 or more": book(Machines=[["Machine", "Count"], ["Saw", 0]]),
    "may count the machines of": book(
        Machines=[["Work centre", "Machine", "Count"], ["Saw", "S1, S2", 2]]
    ),
    "--column count=Capacity": book(Machines=[["Machine", "Capacity"], ["Saw", 2]]),
    "may mean 1500 or 1.5": book(Routing=[ROUTING[0], ["A", 1, "Saw", "1,500 h"]]),
    "not '3 kg'": book(Routing=[ROUTING[0], ["A", 1, "Saw", "3 kg"]]),
    "needs a unit time": book(Routing=[[*ROUTING[0], "Base quantity"], [*ROUTING[1], 100]]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_could_be_misread_is_refused(tmp_path, message):
    assert message in refusal(tmp_path, REFUSED[message])
