"""The columns that extensions bring to a workbook."""

import pytest
from attrs import evolve

import shopbench
from shopbench import Extension, InputError, fingerprint
from shopbench.model import CATALOGUE, WorkbookColumn, WorkbookColumns
from tests.instance_files import as_xlsx, read, refusal, save

HEADER = ["Job", "Op", "Machine", "Time"]
ROUTING = [HEADER, *([job, 1, "Kiln", 5] for job in "ABC"), ["A", 2, "Saw", 1]]
MACHINES = [["Machine", "Places"], ["Kiln", 2], ["Saw", 1]]
FAMILIES = [["Job", "Family"], ["A", "raw"], ["B", "raw"], ["C", "glazed"]]
CHANGES = [["Machine", "From", "To", "Time"], ["Kiln", "raw", "glazed", 3]]
DATES = [["Job", "Due", "Weight", "Not early"], ["A", 9, 2, "yes"], ["B", 1, 3, ""], ["C"]]


def book(**sheets):
    return as_xlsx(**{"Routing": ROUTING} | sheets)


def report(instance, tmp_path, *starts):
    rows = [f"{job},1,Kiln,{at},{at + 5}" for job, at in zip("ABC", starts, strict=True)]
    text = "\n".join(["job,op,machine,start,end", *rows, "A,2,Saw,5,6"])
    return shopbench.check(instance, shopbench.read_solution(save(tmp_path, text), instance))


def copied(instance, tmp_path):
    shopbench.write_instance(instance, tmp_path / "copy.xlsx")
    return shopbench.read_instance(tmp_path / "copy.xlsx")


def test_an_oven_takes_as_many_orders_as_it_has_places(tmp_path):
    instance = read(tmp_path, book(Machines=MACHINES))
    assert [each.id for each in instance.machines] == ["Kiln.1", "Kiln.2", "Saw"]
    plans = [(0, 0, 5), (0, 5, 5), (0, 0, 0), (0, 1, 9)]
    counts = [[*report(instance, tmp_path, *starts).counts] for starts in plans]
    assert counts == [[], [], ["machine_overlap"], ["batching"]]


def test_families_keep_loads_apart_and_changeovers_lie_between_them(tmp_path):
    instance = read(tmp_path, book(Machines=MACHINES, Orders=FAMILIES, Changeovers=CHANGES))
    plans = [(0, 0, 8), (0, 0, 7), (0, 8, 8)]
    assert [report(instance, tmp_path, *each).feasible for each in plans] == [True, False, False]


def test_an_order_that_should_not_be_early_costs_on_both_sides_of_its_date(tmp_path):
    instance = read(tmp_path, book(Orders=DATES))
    assert instance.objective.value == "earliness_tardiness=1"
    assert report(instance, tmp_path, 0, 5, 10).objective == 2 * (9 - 6) + 3 * (10 - 1)


def test_cells_that_ask_for_nothing_bring_no_extension(tmp_path):
    sheets = {"Machines": [MACHINES[0], ["Kiln", 1]], "Orders": [DATES[0], ["A", 9, 2, "no"]]}
    assert read(tmp_path, book(**sheets)).extensions == {}


STEPS = [[*HEADER, "Step target", "Step early cost"], ["A", 1, "Kiln", 5, 7, 4], *ROUTING[2:]]
WORKBOOKS = {
    "oven": book(Machines=MACHINES, Transport=[["From", "To", "Time"], ["Kiln", "Saw", 2]]),
    "one place": book(Machines=[[*MACHINES[0], "Batch machine"], ["Kiln", 1, "yes"]]),
    "families": book(Machines=MACHINES, Orders=FAMILIES, Changeovers=CHANGES),
    "steps": book(Routing=STEPS, Orders=[["Job", "Due", "Late cost"], ["A", 4, 0], ["B", 5]]),
    "both": book(Machines=MACHINES, Orders=DATES),
}


@pytest.mark.parametrize("name", WORKBOOKS)
def test_extensions_survive_a_workbook(tmp_path, name):
    instance = read(tmp_path, WORKBOOKS[name])
    copy = copied(instance, tmp_path)
    assert instance.extensions
    assert fingerprint(copy) == fingerprint(instance)
    families = [
        [job.family_of(job.plans[0].operations[0]) for job in i.jobs] for i in (copy, instance)
    ]
    assert families[0] == families[1]


@pytest.mark.parametrize(
    ("extension", "data", "message"),
    [
        ("batching", {"ovens": [{"id": "O", "places": ["Kiln", "Saw"]}]}, "O.1 and so on"),
        ("earliness", {"targets": [{"job": "A", "due": 3, "early": 1}]}, "'earliness' would not"),
    ],
)
def test_data_that_a_workbook_would_change_is_refused_by_name(tmp_path, extension, data, message):
    objective = "earliness_tardiness" if extension == "earliness" else "makespan"
    extensions = {extension: {"version": 1, **data}}
    with pytest.raises(InputError, match=message):
        copied(evolve(read(tmp_path, book()), extensions=extensions, objective=objective), tmp_path)


REFUSED = {
    "one worker for a whole load": book(
        Machines=MACHINES, Staff=[["Operator", "Skills"], ["E", "Kiln"]]
    ),
    "before its first load": book(
        Machines=MACHINES, Changeovers=[CHANGES[0], ["Kiln", "", "A", 2]]
    ),
    "power for a whole load": book(Machines=[[*MACHINES[0], "Power"], ["Kiln", 2, 9]]),
    "expected how many orders": book(Machines=[["Machine", "Places (kg)"], ["Kiln", 200]]),
    "--column places=Capacity": book(Machines=[["Machine", "Capacity"], ["Kiln", 4]]),
    "has no due date": book(Orders=[["Job", "JIT"], ["A", "yes"]]),
    "leaves out earliness_tardiness": book(Orders=DATES, Settings=[["Objective", "makespan"]]),
    "unknown objective 'earliness_tardiness'": book(
        Settings=[["Objective", "earliness_tardiness"]]
    ),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_an_extension_cannot_model_is_refused(tmp_path, message):
    assert message in refusal(tmp_path, REFUSED[message])


def test_a_strangers_extension_brings_a_column(tmp_path, monkeypatch):
    columns = WorkbookColumns(
        [WorkbookColumn("colour", "jobs", "text", "its colour")],
        read=lambda instance, cells: (instance, {"colours": dict(cells["colour"])}, []),
        write=lambda instance, data: (instance, {"colour": data["colours"]}),
    )
    monkeypatch.setitem(CATALOGUE.added, "paint", Extension("paint", 2, workbook=columns))
    instance = read(tmp_path, book(Orders=[["Job", "Colour"], ["B", "red"]]))
    assert instance.extensions == {"paint": {"version": 2, "colours": {"B": "red"}}}
    assert copied(instance, tmp_path).extensions == instance.extensions
    monkeypatch.setitem(CATALOGUE.added, "paint", Extension("paint", 2))
    with pytest.raises(InputError, match="'paint' has no columns"):
        copied(instance, tmp_path)
