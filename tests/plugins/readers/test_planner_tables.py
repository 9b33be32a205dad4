"""A planner's table, in text and in a workbook."""

import datetime

import pytest

from shopbench.formats import read_instance_with_notes
from tests.instance_files import as_xlsx, read, refusal, routes, save

HEADER = "job,operation,machine,duration\n"
CLEAN = HEADER + "A,cut,M1,12\nA,cut,M2,12\nA,weld,M2,5\nB,cut,M1,7\n"
ROUTES = {"A": [{"M1": 12, "M2": 12}, {"M2": 5}], "B": [{"M1": 7}]}
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def notes(folder, content):
    return "; ".join(read_instance_with_notes(save(folder, content)).notes)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        'JOB,OPER.,CAPABLE M/C S,Processing Time (min)\nA,cut,"M1,M2",12\n,weld,M2,5\nB,cut,M1,7',
        HEADER + "A,cut,M1,12\n,,M2,12\n,weld,M2,5\nB,cut,M1,7\n",
        HEADER + "A,cut,M1 M2,12\nB,cut,M1,7\nA,weld,M2,5\n",
        HEADER + "A,cut,\"['M1', 'M2']\",12\nA,weld,M2,5\nB,cut,M1,7\nTotal,,,24\n",
        CLEAN.replace(",", ";").replace("12", "12,0").replace("5", "4,9999999"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , ").replace("\n", " ,\n,,,\n"),
        "Jobs, machines and times: week 3\n\n" + CLEAN.replace("B,", HEADER + "B,"),
        "|job|op|machine|time|\n|--|--|--|--:|\n|A|cut|M1/M2|12|\n||weld|M2|5|\n|B|cut|M1|7|\n",
        "Note,Time,Resource,Task,Job_ID\nhot,12,M1;M2,cut,A\n,5,M2,weld,A\n,7,M1,cut,B\n",
        "job;op;machine;setup;lot;unit time\nA;cut;M1,M2;2;4;2,5\n;weld;M2;;;1,25\nB;cut;M1;1;3;2",
    ],
    ids=lambda text: text[-25:],
)
def test_every_layout_gives_the_same_instance(tmp_path, text):
    assert routes(read(tmp_path, text)) == ROUTES


def test_a_machines_name_may_hold_a_space(tmp_path):
    instance = read(tmp_path, HEADER + 'A,cut,"Lathe 10, Lathe 2",3\n')
    assert [machine.id for machine in instance.machines] == ["Lathe 2", "Lathe 10"]


def test_any_row_of_a_job_may_give_its_release_due_date_and_weight(tmp_path):
    text = (
        "job,plan,op,machine,time,release,due date,weight\nA,x,1,M,1,4,,\n,,2,M,1,,9,0\n,y,1,M,3\n"
    )
    [job] = read(tmp_path, text).jobs
    assert (job.release, job.due, job.weight) == (4, 9, 0)
    assert [(plan.id, len(plan.operations)) for plan in job.plans] == [("x", 2), ("y", 1)]


@pytest.mark.parametrize(
    ("text", "durations", "note"),
    [
        (HEADER + "A,100,M,2\nA,20,M,1\n", [1, 2], "order of their numbers"),
        (HEADER + "A,O5,M,1\nA,O2,M,2\n", [1, 2], "order of their rows"),
        ("job,step,op,machine,time\nA,2,weld,M,2\nA,1,cut,M,1\n", [1, 2], "order of their numbers"),
    ],
)
def test_the_order_of_operations_is_stated_where_rows_and_numbers_differ(
    tmp_path, text, durations, note
):
    assert [each["M"] for each in routes(read(tmp_path, text))["A"]] == durations
    assert note in notes(tmp_path, text)


def test_columns_that_are_not_used_are_named(tmp_path):
    assert "ignored the column 'remark'" in notes(tmp_path, HEADER[:-1] + ",remark\nA,1,M,1,5\n")


def test_a_workbook_is_searched_for_the_sheet_with_the_table(tmp_path):
    rows = [
        ["Week 3"],
        [],
        *([None, *row] for row in ROWS[:-1]),
        [None, "B", "cut", "M1", 6.9999999],
    ]
    data = as_xlsx(Notes=[["Call the supplier"]], Routing=rows)
    assert routes(read(tmp_path, data)) == ROUTES
    assert "sheet 'Routing'" in notes(tmp_path, data)


def test_numbers_as_ids_are_the_same_with_and_without_decimals(tmp_path):
    clean = read(tmp_path, HEADER + "1,1,2,3\n")
    assert read(tmp_path, HEADER + "1.0,1.0,2.0,3.0\n") == clean
    assert read(tmp_path, HEADER.replace(",", ";") + "1,0;1,0;2,0;3,0\n") == clean
    assert read(tmp_path, as_xlsx(S=[ROWS[0], [1.0, 1, 2, 3]])) == clean


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=3*4", "a formula with no saved value"),
        (datetime.date(2030, 1, 2), "expected a number, not '2030-01-02"),
        (True, "expected a number, not 'True'"),
        (1.125, "1.125 is not a whole number"),
    ],
)
def test_a_workbooks_cell_that_is_no_whole_number_is_refused(tmp_path, cell, message):
    found = refusal(tmp_path, as_xlsx(S=[[*ROWS[0], "due"], [*ROWS[1], cell]]))
    assert found.startswith("sheet 'S', row 2, column 'due': ")
    assert message in found


LOTS = "job,op,machine,setup,lot,unit time,duration\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("5", "5.5"), "line 4, column 'duration': 5.5 is not a whole number"),
        (CLEAN.replace("5", "-5"), "line 4, column 'duration': -5 is negative"),
        (CLEAN.replace("5", ""), "line 4, column 'duration': the row gives no duration"),
        (CLEAN.replace("5", '"1,200"'), "line 4, column 'duration': '1,200' may mean 1200 or 1.2"),
        (CLEAN.replace("weld", ""), "line 4, column 'operation': the row names no operation"),
        (
            CLEAN.replace("weld", "cut"),
            "line 4: duplicate row: operation 'cut' of job 'A' (line 2)",
        ),
        (CLEAN.replace("weld,M2", "weld,"), "line 4, column 'machine': the row names no machine"),
        (CLEAN.replace("weld,M2", "weld,m2"), "line 4, column 'machine': 'm2' and 'M2' differ"),
        (CLEAN.replace("weld,M2", "weld,M1,M2"), "line 4: the row has 5 cells"),
        (CLEAN.replace("B", "#REF!"), "line 5, column 'job': #REF! is a spreadsheet's error"),
        (CLEAN.replace("weld", '"weld'), "line 4: a quote is never closed"),
        (CLEAN[:-3], "line 5: the last row ends after 3 of 4 cells; is the file truncated?"),
        (HEADER, "line 1: the table has a header but no rows"),
        (HEADER + ",cut,M1,1\n", "line 2, column 'job': the first row must name its job"),
        (HEADER + "A,1,3,1\nA,2,1.2,1\n", "line 3, column 'machine': 1.2 may be a list"),
        ("job,op,time\nA,1,1\n", "line 1: no column is named 'machine'"),
        ("job,op,machine,time,Time\nA,1,M,1,2\n", "line 1: two columns give the duration"),
        ("job,op,machine,start\nA,1,M,1\n", "the header above line 2: no column gives the times"),
        (
            "job,op,machine,time (h),due (min)\nA,1,M,1,2\n",
            "the header above line 2: 'time (h)' and",
        ),
        ("job,op,machine,time,due\nA,1,M,1,2\nA,2,M,1,3\n", "line 3, column 'due': job 'A' has 2"),
        (LOTS + "A,1,M,1,3,2,6\n", "line 2, column 'duration': the duration is 6, but"),
        (LOTS + "A,1,M,1,,,6\n", "line 2, column 'setup': a setup needs a lot size"),
        (LOTS + "A,1,M,1,,2,\n", "line 2, column 'lot': a unit time needs a lot size"),
        (LOTS + "A,1,M,-1,3,2,\n", "line 2, column 'setup': -1 is negative"),
    ],
    ids=lambda text: text[-30:],
)
def test_a_fault_is_named_with_its_row_and_column(tmp_path, text, message):
    assert refusal(tmp_path, text).startswith(message)
