"""Job shops as matrices, worker files, and the forms of a planner's table."""

import io
import json
import re
import zipfile

import pytest

import shopbench
from shopbench import InputError, fingerprint
from shopbench.formats import Source, read_instance_with_notes, sheets_of
from tests.instance_files import as_csv, as_xlsx, classic, read, refusal, routes, save
from tests.schedule_files import number


def matrices(instance, base):
    jobs = [[next(iter(each.items())) for each in job] for job in routes(instance).values()]
    return [[t for _, t in job] for job in jobs], [
        [number(m, base) for m, _ in job] for job in jobs
    ]


def dzn(matrix):
    return f"array2d(1..{len(matrix)}, 1..{len(matrix[0])}, {[n for row in matrix for n in row]});"


MATRICES = {
    "sized": lambda t, m: as_csv([[len(t), len(t[0])], *t, *m], " "),
    "unsized": lambda t, m: as_csv([*t, [], *m], "\t"),
    "seeded": lambda t, m: as_csv([[len(t), len(t[0]), 84061, 39819], *t, *m], " "),
    "machines first": lambda t, m: as_csv([[len(t), len(t[0])], *m, *t], " "),
    "taillard": lambda t, m: as_csv(
        [["Nb of jobs"], [len(t), 7], ["Times"], *t, ["Machines"], *m], "\t"
    ),
    "commas": lambda t, m: as_csv([*t, *m]),
    "json": lambda t, m: json.dumps({"shop": {"a": t, "b": m, "n": len(t)}}),
    "pairs": lambda t, m: as_csv(
        [x for p in zip(*j, strict=True) for x in p] for j in zip(m, t, strict=True)
    ),
    "numbered pairs": lambda t, m: as_csv(
        [
            ["job", *["machine", "time"] * len(t[0])],
            *(
                [n, *(x for p in zip(*j, strict=True) for x in p)]
                for n, j in enumerate(zip(m, t, strict=True))
            ),
        ],
        "\t",
    ),
    "dzn": lambda t, m: f"job_task_machine = {dzn(m)}\njob_task_duration = {dzn(t)}",
    "sheets": lambda t, m: as_xlsx(Machines=m, Times=t),
    "labelled sheets": lambda t, m: as_xlsx(
        Durations=[[None, *range(len(t[0]))], *([n, *row] for n, row in enumerate(t))],
        Routing=[
            ["Job", *(f"O{n}" for n in m[0])],
            *([n, *(f"M{k}" for k in r)] for n, r in enumerate(m)),
        ],
    ),
}


@pytest.mark.parametrize("layout", MATRICES)
@pytest.mark.parametrize(
    ("jobs", "machines", "base"), [(4, 4, 1), (6, 3, 0), (3, 2, 1), (10, 6, 0)]
)
def test_two_matrices_in_any_wrapping_are_the_same_job_shop(tmp_path, layout, jobs, machines, base):
    instance = classic(5, jobs=jobs, machines=machines, flexible=False)
    assert routes(read(tmp_path, MATRICES[layout](*matrices(instance, base)))) == routes(instance)


def test_a_third_matrix_is_transport_or_it_stops_the_reading(tmp_path):
    text = "2 2\n4 6\n5 7\n1 2\n2 1\n{}\n0 3\n8 0\n"
    assert read(tmp_path, text.format("Travel")).transport == {"M1": {"M2": 3}, "M2": {"M1": 8}}
    for label in ("", "# setups"):
        assert "line 7: these numbers could change the verdict" in refusal(
            tmp_path, text.format(label)
        )
    sheets = {"Times": [[4, 6], [5, 7]], "Machines": [[1, 2], [2, 1]]}
    assert (
        read(tmp_path, as_xlsx(**sheets, Transport=[[0, 3], [8, 0]])).transport_time("M2", "M1")
        == 8
    )
    assert "could change the verdict" in refusal(
        tmp_path, as_xlsx(**sheets, Setup=[[0, 3], [8, 0]])
    )


def test_numbers_that_are_both_pairs_and_matrices_are_not_guessed(tmp_path):
    message = refusal(tmp_path, "2 2\n1 2\n2 1\n1 2\n2 1\n")
    assert "--format two-matrices or --format jobshop" in message


def test_minizincs_flexible_shops(tmp_path):
    text = "tasks = [1..2];\noptts = [{1, 2}, 3..3];\noptt_mach = [1, 2, 2];\noptt_dur = [4, 5, 6];"
    assert routes(read(tmp_path, text)) == {"J1": [{"M1": 4, "M2": 5}, {"M2": 6}]}
    assert "and no others" in refusal(tmp_path, "d = [|1|];\nmc = [|0|];\nrelease = [3];")


def test_a_worker_file_and_its_three_vectors(tmp_path):
    instance = read(tmp_path, "2 2 3\n1 2 1 1 2 9 2 2 1 7 3 6\n1 1 2 2 2 4 3 5\n")
    assert [each.workers for each in instance.operations()] == [
        {"M1": {"W2": 9}, "M2": {"W1": 7, "W3": 6}},
        {"M2": {"W2": 4, "W3": 5}},
    ]
    vectors = [[0, 9], [0, 1], [1, 1]]
    named = dict(
        zip(["start_times", "machine_assignments", "worker_assignments"], vectors, strict=True)
    )
    for text in (
        json.dumps(vectors),
        as_csv(vectors),
        json.dumps(named),
        json.dumps(dict(zip("smw", vectors, strict=True))),
    ):
        report = shopbench.check(instance, shopbench.read_solution(save(tmp_path, text), instance))
        assert (report.feasible, report.objective) == (True, 13)


ROUTES = {"A": [{"M1": 5, "M2": 6}, {"M2": 7}]}


@pytest.mark.parametrize(
    "text",
    [
        "Job,Op,M1,M2,Priority\nA,1,5,6,9\n,2,,7,9\n",
        "Job;Op;M1;M2\nA;1;5;6\nA;2;0;7\n",
        "Job,Op,M1,M2\n,,(min),(min)\nA,1,5,6\nA,2,X,7\n",
        "工件,工序,机器,加工时间\nA,1,M1,5\nA,1,M2,6\nA,2,M2,7\n".encode("gbk"),
        "Order,Part,Op,Machine,Time\nA,pin,1,M1,5\nA,pin,1,M2,6\nA,pin,2,M2,7\n",
        "Job,Seq,Op,Machine,Time\nA,1,turn,M1,5\nA,,turn,M2,6\nA,2,turn,M2,7\n",
    ],
)
def test_other_shapes_of_a_routing_table(tmp_path, text):
    assert routes(read(tmp_path, text)) == ROUTES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Op,Machine,Time\nA,turn,L1,5\nA,mill,M1,7\nA,turn,L2,4\n", "add a column 'step'"),
        ("Order,Job,Op,Machine,Time\n1,A,cut,L1,5\n2,A,cut,L2,4\n", "--column part=Job"),
    ],
)
def test_rows_that_may_be_one_operation_or_two_are_not_merged(tmp_path, text, message):
    assert message in refusal(tmp_path, text)


def test_a_planners_own_schedule_names_orders_parts_and_repeated_steps(tmp_path):
    routing = (
        "Order,Part,Step,Op,Machine,Time\n7,pin,1,turn,L,2\n7,pin,2,turn,L,3\n7,cap,1,cut,S,4\n"
    )
    instance = read(tmp_path, routing)
    plan = "Order,Part,Op,Machine,Start,End\n7,pin,turn,L,2,5\n7,pin,turn,L,0,2\n7,cap,cut,S,0,4\n"
    assert shopbench.check(
        instance, shopbench.read_solution(save(tmp_path, plan), instance)
    ).feasible


def test_a_deadline_is_a_due_date_unless_there_is_one_or_the_user_asks(run, tmp_path):
    file = save(tmp_path, "Job,Op,Machine,Time,Deadline\nA,1,M,5,4\n", "shop.csv")
    plan = save(tmp_path, "job,op,machine,start\nA,1,M,0\n", "plan.csv")
    code, out, _ = run("check", file, plan)
    assert (code, "read as a due date" in out.splitlines()[1]) == (0, True)
    assert run("check", file, plan, "--column", "deadline=Deadline")[1].startswith("Infeasible")
    both = read_instance_with_notes(
        save(tmp_path, "Job,Op,Machine,Time,Due,Deadline\nA,1,M,5,3,4\n")
    )
    assert (both.instance.jobs[0].due, both.instance.jobs[0].deadline) == (3, 4)
    assert any("hard deadline" in note for note in both.notes)


def edited(workbook, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return buffer.getvalue()


TABLE = [["job", "op", "machine", "time"], ["A", 1, "M1", 5]]


@pytest.mark.parametrize("column", [0, 3])
def test_a_formula_that_was_never_calculated_is_not_a_zero(tmp_path, column):
    rows = [TABLE[0], [cell if at != column else "=2+3" for at, cell in enumerate(TABLE[1])]]
    stand_in = edited(as_xlsx(S=rows), lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml))
    assert "open and save the file in a spreadsheet" in refusal(tmp_path, stand_in)


def test_a_strict_workbook(tmp_path):
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    strict = edited(
        as_xlsx(S=TABLE), lambda xml: re.sub(usual, rb"http://purl.oclc.org/ooxml/\1/", xml)
    )
    assert routes(read(tmp_path, strict)) == {"A": [{"M1": 5}]}


def as_ods(rows, repeats=1):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, int) else '"string"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    opening = f'<table:table-row table:number-rows-repeated="{repeats}">'
    body = "".join(f"{opening}{''.join(map(cell, row))}</table:table-row>" for row in rows)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="S">{body}</table:table>'
        archive.writestr(
            "content.xml", f"<office:document-content>{table}</office:document-content>"
        )
    return buffer.getvalue()


def test_an_ods_workbook_and_one_that_repeats_its_rows_past_the_limit(tmp_path):
    assert routes(read(tmp_path, as_ods(TABLE))) == {"A": [{"M1": 5}]}
    assert "too many rows" in refusal(tmp_path, as_ods(TABLE, 10**9))


def test_an_instance_is_written_as_its_name_says(tmp_path):
    instance = classic(1)
    for name, start in (("x.fjs", b"3 4"), ("x.json", b"{"), ("x.xlsx", b"PK")):
        shopbench.write_instance(instance, tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
        assert fingerprint(shopbench.read_instance(tmp_path / name)) == fingerprint(instance)
    with pytest.raises(InputError, match=r"not written as \.csv"):
        shopbench.write_instance(instance, tmp_path / "x.csv")


def test_an_ods_workbooks_merged_cells_errors_dates_and_times():
    def cell(attributes, shown=""):
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    cells = (
        cell('table:number-rows-spanned="2"', 'a<text:s text:c="2"/>b'),
        cell('calcext:value-type="error" office:value="0"', "#DIV/0!"),
        cell('office:time-value="PT24H00M00S"', "00:00"),
        cell('office:date-value="2026-03-02"', "02.03.26"),
        cell('office:date-value="2026-03-02"', "02.03.26 00:00"),
    )
    first, second = re.findall(
        rb"<table:table-cell.*?</table:table-cell>",
        zipfile.ZipFile(io.BytesIO(as_ods([["x"], ["y"]]))).read("content.xml"),
    )
    data = edited(
        as_ods([["x"], ["y"]]),
        lambda xml: xml.replace(first, "".join(cells).encode()).replace(
            second, b"<table:covered-table-cell/>" + second
        ),
    )
    [sheet] = sheets_of(Source(workbook=data))
    assert [cells for _, cells in sheet.rows()] == [
        ["a  b", "#DIV/0!", "24:00:00", "2026-03-02", "2026-03-02 00:00:00"],
        ["a  b", "y"],
    ]
