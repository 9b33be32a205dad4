"""How a planner's operators, crews and tools become pools."""

from pathlib import Path

import pytest

import shopbench
from shopbench import InputError, Member, Shifts, StartUp
from shopbench.formats import Hints, read_instance_with_notes
from tests.instance_files import as_xlsx, offered_flags, read, refusal, save

STAFF = [["Operator", "Shift", "Skills"], ["E1", "Early", "Saw, Mill"], ["E2", "Late", "Saw, Mill"]]
SHIFTS = [["Shift", "From", "To", "Period"], ["Early", 6, 14, 24], ["Late", 14, 22, 24]]
EARLY, LATE = Shifts(24, [(6, 14)]), Shifts(24, [(14, 22)])
CREWS = [["Crew", "Shift", "Count"], ["setters", "Early", 2], [None, "Late", 1]]
TOOLS = [["Tool", "Count"], ["clamp", None], ["jig", 3]]


def shop(headings, first, second=None, **sheets):
    rows = [["Job", "Op", "Machine", "Time", *headings], ["A", 1, "Saw", 12, *first]]
    rows.append(["B", 1, "Mill", 3, *(first if second is None else second)])
    return as_xlsx(Routing=rows, **sheets)


def staffed(*cells, **sheets):
    return shop(*cells, **{"Operators": STAFF, "Shifts": SHIFTS} | sheets)


def feasible(instance, tmp_path, rows):
    plan = save(tmp_path, f"job,op,machine,start,end\n{rows}", "plan.csv")
    return shopbench.check(instance, shopbench.read_solution(plan, instance)).feasible


@pytest.mark.parametrize(
    "content",
    [
        staffed(["Handover"], ["yes"]),
        staffed([], [], Settings=[["Schichtübergabe", "ja"]]),
        staffed([], [], Machines=[["Machine", "Handover"], ["Saw, Mill", "x"]]),
    ],
    ids=["routing", "settings", "machines"],
)
def test_with_a_handover_the_next_shift_carries_on(tmp_path, content):
    found = read_instance_with_notes(save(tmp_path, content))
    [pool] = found.instance.pools
    assert (pool.members, found.instance.workers) == (
        (Member(1, (), EARLY), Member(1, (), LATE)),
        (),
    )
    assert "'crew of E1' is a pool of 2 (E1, E2), held throughout by 2 operations" in found.notes
    assert feasible(found.instance, tmp_path, "A,1,Saw,6,18\nB,1,Mill,18,21\n")
    assert not feasible(found.instance, tmp_path, "A,1,Saw,6,18\nB,1,Mill,15,18\n")


def test_an_operator_for_the_setup_alone_is_free_after_it(tmp_path):
    header = ["Job", "Op", "Machine", "Setup", "Qty", "Unit time", "Setup only"]
    rows = [header, ["A", 1, "Saw", 1.5, 10, 2, "yes"], ["B", 1, "Mill", 2, 1, 1, "yes"]]
    instance = read(tmp_path, as_xlsx(Routing=rows, Operators=STAFF, Shifts=SHIFTS))
    first = next(instance.operations())
    assert (first.durations, first.uses) == ({"Saw": 22}, {})
    assert first.start_up == StartUp(2, {"crew of E1": 1})
    assert feasible(instance, tmp_path, "A,1,Saw,6,28\nB,1,Mill,8,11\n")
    assert not feasible(instance, tmp_path, "A,1,Saw,6,28\nB,1,Mill,7,10\n")


def test_a_setup_beside_a_duration_is_the_start_up_once_the_planner_says_so(tmp_path):
    content = staffed(["Setup", "Setup only"], [2, "yes"])
    hints = Hints(column=offered_flags(refusal(tmp_path, content))[1:])
    instance = read_instance_with_notes(save(tmp_path, content), hints=hints).instance
    assert [(o.shortest(), o.start_up.time) for o in instance.operations()] == [(12, 2), (3, 2)]


@pytest.mark.parametrize(
    ("heading", "cells", "amounts", "count"),
    [
        ("Machines per operator", (2, 2), [1, 1], 2),
        ("Maschinen je Bediener", (2, 3), [3, 2], 6),
        ("Operators needed", (0.33, 2), [1, 6], 3),
        ("Operators needed", (0, 0.5), [None, 1], 2),
    ],
)
def test_shares_scale_the_pool(tmp_path, heading, cells, amounts, count):
    instance = read(tmp_path, staffed([heading], cells[:1], cells[1:]))
    assert [each.uses.get("crew of E1") for each in instance.operations()] == amounts
    assert [each.count for each in instance.pools[0].members] == [count, count]


def test_crews_and_tools_are_listed_with_counts_and_hours(tmp_path):
    content = shop(
        ["Fixture", "Setup crew", "Start-up", "Crew"],
        ["Clamp, 2 x jig", "setters", 4],
        ["jig", None, None, "setters"],
        Crews=CREWS,
        Tools=TOOLS,
        Shifts=SHIFTS,
        Overtime=[["Crew", "Shift", "From", "To"], ["setters", "Late", 22, 23]],
        Breaks=[["Who", "From", "To"], ["all", 30, 31], ["clamp", 1, 2]],
    )
    instance = read(tmp_path, content)
    assert [(each.uses, each.start_up) for each in instance.operations()] == [
        ({"clamp": 1, "jig": 2}, StartUp(4, {"setters": 1})),
        ({"jig": 1, "setters": 1}, None),
    ]
    assert {pool.id: pool.members for pool in instance.pools} == {
        "setters": (Member(2, [(30, 31)], EARLY), Member(1, [(30, 31)], LATE, [(22, 23)])),
        "clamp": (Member(1, [(1, 2)]),),
        "jig": (Member(3),),
    }


def test_operators_may_name_their_crews_and_be_away_one_by_one(tmp_path):
    staff = [["Operator", "Team"], ["E1", "cutters"], ["E2", "cutters"]]
    away = [["Operator", "From", "To"], ["E2", 0, 9]]
    centres = [["Machine", "Crew"], ["Saw", "cutters"]]
    instance = read(tmp_path, shop([], [], Staff=staff, Vacation=away, Machines=centres))
    assert instance.pools[0].members == (Member(), Member(1, [(0, 9)]))
    assert [each.uses for each in instance.operations()] == [{"cutters": 1}, {}]


OVERLAPPING = [*STAFF[:2], ["E2", "Late", "Saw"]]
BY_MACHINE = [["Job", "Op", "Machine", "Worker", "Time", "Handover", "Tool"]]


def rows(*cells):
    return as_xlsx(Routing=[*BY_MACHINE, *(["A", 1, *each] for each in cells)], Tools=TOOLS)


REFUSED = {
    "crews that overlap cannot be modelled": staffed(["Handover"], ["x"], Operators=OVERLAPPING),
    "holds 'E1' by name": staffed(["Handover"], ["yes"], [None]),
    "without handover": staffed(["Handover", "Machines per operator"], ["no", 2]),
    "how long that is": staffed(["Setup only"], ["yes"]),
    "nothing is needed for the start-up": staffed(["Start-up"], [2]),
    "it needs 3 operators, but only E1, E2": staffed(["Operators needed"], [3]),
    "tends 1 machine or more": staffed(["Machines per operator"], [0]),
    "its unit does not fit": staffed(["Operators needed (%)"], [50]),
    "but nobody can": shop(["Machines per operator"], [2]),
    "add a sheet Tools": shop(["Tool"], ["clamp"]),
    "did you mean 'clamp'": shop(["Tool"], ["clmap"], Tools=TOOLS),
    "no operation uses these tools": shop([], [], Tools=TOOLS),
    "give it a Count": shop(["Crew"], ["c"], Crews=[["Crew", "Count"], ["c", None]]),
    "name it in a column Crew": shop(["Worker"], ["setters"], Crews=CREWS, Shifts=SHIFTS),
    "in one place": shop([], [], Crews=CREWS, Staff=[["Operator", "Crew"], ["E1", "setters"]]),
    "lacks the skill for 'Mill'": staffed(
        ["Crew"],
        ["c"],
        Operators=[[*row, crew] for row, crew in zip(OVERLAPPING, ["Crew", "c", "c"], strict=True)],
    ),
    "give a Start-up": staffed(["Setup", "Setup only"], [None, "yes"]),
    "depends on the machine": rows(["M", "E1", 2, "x"], ["N", "E2", 2, "x"]),
    "depends on the worker": rows(["M", "E1", 2, "x"], ["M", "E2", 3, "x"]),
    "on one machine than on another": rows(["M", "", 2, "", "jig"], ["N", "", 2]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_no_pool_is_refused(tmp_path, message):
    with pytest.raises(InputError) as caught:
        read(tmp_path, REFUSED[message])
    assert message in str(caught.value)


def test_a_shop_that_never_opens_again_survives_a_workbook(tmp_path):
    shifts = [["Who", "From", "To", "Period", "Valid to"], ["Saw", 0, 20, 24, 48]]
    instance = read(tmp_path, shop([], [], Shifts=shifts))
    saw = instance.machines[1]
    assert (saw.shifts.open, saw.overtime) == ((), ((0, 20), (24, 44)))
    shopbench.write_instance(instance, tmp_path / "copy.xlsx")
    assert shopbench.read_instance(tmp_path / "copy.xlsx").machines[1] == saw


@pytest.mark.slow
def test_a_crewed_factory_survives_a_workbook(tmp_path):
    instance = shopbench.read_instance(
        Path(__file__).parents[2] / "benchmarks/factories/crewed.json"
    )
    shopbench.write_instance(instance, tmp_path / "shop.xlsx")
    copy = shopbench.read_instance(tmp_path / "shop.xlsx")
    assert shopbench.fingerprint(copy) == shopbench.fingerprint(instance)
