"""``--layout``: the manual's examples, other people's files, and what stops the reading."""

import re
import shlex
import tomllib

import openpyxl
import pytest

import shopbench
from shopbench import InputError
from tests.instance_files import as_xlsx, routes, save
from tests.schedule_files import TWO_JOBS
from tests.support import ROOT

MANUAL = (ROOT / "docs" / "describing.md").read_text(encoding="utf-8")
INSTANCE, SCHEDULE = 'reads = "instance"\n', 'reads = "schedule"\n'
MATRIX = """
[[part]]
lines = "{}"
pattern = '(?P<{}>\\d+)'
fields = {{job = "#line", operation = "#match"}}
"""
ROUTINGS = INSTANCE + "fields = {job = 1, operation = 2, machine = 3, duration = 4}\n"
PAIRS = (
    INSTANCE + "pattern = '(?P<machine>\\d+) (?P<duration>\\d+)'\n"
    "fields = {job = '#line', operation = '#match'}\nbases.machine = 0\n"
)


@pytest.fixture
def read(tmp_path):
    def read(text, layout, **flags):
        file, described = save(tmp_path, text), save(tmp_path, layout, "layout.toml")
        if SCHEDULE in layout:
            return shopbench.read_solution(file, TWO_JOBS, layout=described, **flags)
        return shopbench.read_instance(file, layout=described, **flags)

    return read


@pytest.mark.parametrize("command", re.findall(r"(?m)^shopbench (check (?!shop\.).*)", MANUAL))
def test_the_manuals_examples_run_as_printed(command, run, tmp_path, monkeypatch):
    for name, content in re.findall(r"(?s):caption: (\S+)\n(.*?)```", MANUAL):
        save(tmp_path, content, name)
    monkeypatch.chdir(tmp_path)
    code, output, error = run(*shlex.split(command))
    assert (code, output.partition("\n")[0]) == (0, "Feasible: makespan 6."), error


def test_a_machine_without_work_keeps_its_number(read):
    instance = read("2 5 0 3\n0 4\n", PAIRS)
    assert [machine.id for machine in instance.machines] == ["M1", "M2", "M3"]
    assert routes(instance) == {"J1": [{"M3": 5}, {"M1": 3}], "J2": [{"M1": 4}]}


def test_counted_operations_are_in_the_order_of_their_numbers(read):
    instance = read("a,b,c,d\nA,1,Mill,2\nA,0,Saw,3\n", ROUTINGS + "bases.operation = 0")
    assert routes(instance) == {"A": [{"Saw": 3}, {"Mill": 2}]}


@pytest.mark.parametrize(("heading", "said"), [("d", 'unit = "h"'), ("Time (h)", "")])
def test_times_keep_their_unit(heading, said, read):
    instance = read(f"a,b,c,{heading}\nA,cut,Saw,1.5\n", ROUTINGS + said, unit="min")
    assert routes(instance) == {"A": [{"Saw": 90}]}


def test_roles_are_taken_as_said_even_where_others_would_fit(read):
    text = "job,op,machine,start,end\nO1,J1,M1,0,3\nO2,J1,M2,3,5\nO1,J2,M3,0,4\nO2,J2,M1,4,12\n"
    fields = "fields = {{job = {}, operation = {}, machine = 3, start = 4, end = 5}}"
    assert shopbench.check(TWO_JOBS, read(text, SCHEDULE + fields.format(2, 1))).feasible
    assert not shopbench.check(TWO_JOBS, read(text, SCHEDULE + fields.format(1, 2))).feasible


def test_joined_fields_make_one_machine_and_all_times_share_the_unit(read):
    fields = "fields = {job = 1, operation = 2, machine = [3, 4], duration = 5, release = 6}"
    layout = f'{INSTANCE}unit = "h"\ndecimal = ","\nseparator = ";"\nheader = 0\n{fields}'
    instance = read("A;cut;Saw;2;1,500;2\n", layout, unit="min")
    assert (routes(instance), instance.jobs[0].release) == ({"A": [{"Saw/2": 90}]}, 120)


@pytest.mark.parametrize(
    ("text", "layout", "message"),
    [
        ("a,b,c,d,Setup\nA,1,M,2,5\n", ROUTINGS, r"line 2: .*nothing of the columns \['Setup'\]"),
        ("a,b,c,d\nA,1,M,2\n\nA,2,M,x\n", ROUTINGS, "file.txt: line 4, column 'duration'"),
        ("0 3 1\n", PAIRS, "line 1: the layout's pattern does not take all the numbers"),
        ("0 3.5 1 2\n", PAIRS, "does not take all the numbers"),
        ("-1 3\n", PAIRS, "does not take all the numbers"),
        ("none\n", PAIRS, "layout.toml finds no rows"),
        (
            "3 2\n0\n",
            INSTANCE + MATRIX.format(1, "duration") + MATRIX.format(2, "machine"),
            "line 1: job 1, operation 2 is in one part, but not in the other",
        ),
        (
            '{"travel": [[0]], "jobs": [[["M", 3]]]}',
            INSTANCE + 'path = "jobs[job][operation]"\nfields = {machine = 1, duration = 2}',
            r"\$: the layout says nothing of \['travel'\]",
        ),
        (
            '{"name": "x", "jobs": [{"due": "2026-03-02", "steps": [["M", 3]]}]}',
            INSTANCE + 'path = "jobs[job].steps[operation]"\nfields = {machine = 1, duration = 2}',
            r"jobs\[0\]: the layout says nothing of \['due'\]",
        ),
        (
            '{"makespan": 3, "rows": [[1, 0]]}',
            SCHEDULE + 'path = "rows[*]"\nfields = {job = 1, start = 2}',
            r"nothing of \['makespan'\].*claim",
        ),
        (
            '{"m": [{"breaks": [[0, 9]]}], "jobs": [[{"m": "Saw", "t": 3}]]}',
            INSTANCE + 'path = "jobs[job][operation]"\nfields = {machine = "m", duration = "t"}',
            r"\$: the layout says nothing of \['m'\]",
        ),
        ("0 3 1 2\n\n0 5\n5 0\n", PAIRS + "lines = '1'", "line 3: no part of the layout reads"),
        ("Saw,down,0,9\na,b,c,d\nA,1,Saw,2\n", ROUTINGS + "header = 2", "line 1: no part"),
        ("a,b,c,d\nA,1,M,2\nA,2,M,0\n", ROUTINGS + "no_duration = [0]", "line 3: every row of"),
        ("a,b,c,Time (min/pc)\nA,1,M,2\n", ROUTINGS, "a time a piece"),
        ("a,b,c,d\nA,1,M,2\n,2,M,2\n", ROUTINGS.replace("job = 1", "job = [1, 2]"), "line 3: "),
        ("a,b\n1,2\n", INSTANCE + "holds = 'trips'", "holds: a part cannot hold 'trips'"),
        ("a,b\n1,2\n", SCHEDULE + "claim = 'x'\nfields = {job = 1, start = 2}", "toml: claim: "),
        ("a,b\n1,2\n", "fields.job = 1", "layout.toml: say what it describes"),
        ("a,b\n1,2\n", INSTANCE + "seperator = ';'", "did you mean 'separator'"),
        ("a,b\n1,2\n", INSTANCE + "fields.jobs = 1", "fields: unknown role 'jobs'"),
        ("a,b\n1,2\n", INSTANCE + 'pattern = "\\d"', "not TOML: .*line 2.*single quotes"),
        ("a,b\n1,2\n", INSTANCE + "pattern = '('", "pattern: not a regular expression"),
        ("a,b\n1,2\n", INSTANCE + "fields = {job = 1, machine = 2}", "operation and the duration"),
    ],
)
def test_what_a_layout_leaves_open_stops_the_reading(text, layout, message, read):
    with pytest.raises(InputError, match=message):
        read(text, layout)


def test_a_workbooks_other_sheets_stop_the_reading_unless_ignored(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Export of March"], ["a", "b", "c", "d"], ["A", "cut", "Saw", 3]):
        book.active.append(row)
    book.create_sheet("Shifts").append(["Saw", "06:00", "14:00"])
    book.save(path := tmp_path / "shop.xlsx")
    layout = ROUTINGS + 'sheet = "Sheet"\nheader = 2\n'
    with pytest.raises(InputError, match="could change the verdict: sheet 'Shifts'"):
        shopbench.read_instance(path, layout=save(tmp_path, layout))
    instance = shopbench.read_instance(path, layout=save(tmp_path, layout + 'ignore = ["Shifts"]'))
    assert routes(instance) == {"A": [{"Saw": 3}]}


def test_parts_beside_the_operations_count_ids_as_the_operations_do(read):
    layout = (
        INSTANCE
        + r"""bases = {job = 0, machine = 0}
        [[part]]
        lines = "1-2"
        pattern = '(?P<job>\d) (?P<operation>cut) (?P<machine>\d) (?P<duration>\d)'
        [[part]]
        holds = "changeovers"
        lines = "3"
        pattern = '(?P<from>\d)>(?P<to>\d) (?P<duration>\S+)'
        [[part]]
        holds = "breaks"
        lines = "4"
        pattern = '(?P<machine>\d) (?P<from>\d)-(?P<to>\d)'
        [[part]]
        holds = "shifts"
        lines = "5"
        pattern = '(?P<machine>\d) (?P<days>\S+) (?P<from>\S+)-(?P<to>\S+)'
    """
    )
    text = "0 cut 1 5\n1 cut 1 6\n0>1 4\n1 2-3\n1 Mon-Fri 06:00-14:00\n"
    flags = {"unit": "min", "origin": "2026-03-02"}
    shop = read(text, layout, **flags)
    assert shop.setups["M2"].between == {"J1": {"J2": 4}}
    assert [*map(tuple, shop.machines[1].breaks)] == [(2, 3)]
    assert tuple(shop.machines[1].shifts.open[0]) == (360, 840)
    with pytest.raises(InputError, match=r"file\.txt: line 3, column 'duration"):
        read(text.replace("0>1 4", "0>1 x"), layout, **flags)
    with pytest.raises(InputError, match="line 4, column 'from': a calendar's numbers are not"):
        read(text, 'unit = "h"\n' + layout, **flags)


def test_column_flags_are_for_the_other_sheets_and_leave_the_layouts_roles(read):
    routings = [[*"abcde"], ["A", "cut", "Saw", 3, 9]]
    content = as_xlsx(S=routings, Jobs=[["Job", "Deadline"], ["A", 5]])
    layout = ROUTINGS.replace("}", ", deadline = 5}") + "sheet = 'S'"
    job = read(content, layout, column={"due": "Deadline"}).jobs[0]
    assert (job.due, job.deadline) == (5, 9)


def test_other_sheets_are_not_read_beside_counted_machines(read):
    shifts = [["Machine", "From", "To"], [0, 6, 9]]
    content = as_xlsx(S=[[*"abcd"], ["A", "cut", 0, 3]], Breaks=shifts)
    with pytest.raises(InputError, match=r"counts the machines.*\['Breaks'\]"):
        read(content, ROUTINGS + "sheet = 'S'\nbases.machine = 0")


def test_a_stated_objective_is_the_last_that_matches(read):
    layout = SCHEDULE + "claim = 'best (.+)'\nskip = ['best']\nheader = 0\n"
    layout += "fields = {job = 1, operation = 2, machine = 3, start = 4}"
    text = "best 20\n1,1,1,0\n1,2,2,3\n2,1,3,0\n2,2,1,4\nbest 11\n"
    solution = read(text, layout)
    assert solution.objective == 11
    assert not shopbench.check(TWO_JOBS, solution).feasible


def test_a_layout_that_would_change_nothing_is_refused(run, tmp_path):
    error = run("info", "papers/lee2002-free", "--layout", save(tmp_path, PAIRS))[2]
    assert "no instance's own file is named" in error


@pytest.mark.parametrize(
    ("text", "blanks"),
    [
        (
            "J1 does O1 @M1 +0\nJ1 does O2 @M2 +3\nJ2 does O1 @M3 +0\nJ2 does O2 @M1 +4\n",
            r"field\d",
        ),
        ("w;x;y;z\n1;1;1;0\n1;2;2;3\n2;1;3;0\n2;2;1;4\n", "# ROLE"),
        ('{"a": {"b": [[1, 1, 1, 0], [1, 2, 2, 3], [2, 1, 3, 0], [2, 2, 1, 4]]}}', "# ROLE"),
    ],
)
def test_a_draft_reads_its_file_once_the_roles_are_filled_in(text, blanks, run, read, tmp_path):
    draft = run("draft-layout", "schedule", save(tmp_path, text))[1]
    assert tomllib.loads(draft)["reads"] == "schedule"
    with pytest.raises(InputError, match=r"no role|no field has a role|says nothing"):
        read(text, draft)
    roles = iter(("job", "operation", "machine", "start"))
    solution = read(text, re.sub(blanks, lambda _: next(roles), draft))
    assert shopbench.check(TWO_JOBS, solution).objective == 12


def test_a_refusal_offers_the_draft(run, tmp_path):
    assert "shopbench draft-layout" in run("info", save(tmp_path, "nothing that we know"))[2]


def test_lines_that_cut_a_schedule_short_give_no_verdict(read):
    layout = SCHEDULE + "header = 0\nfields = {job = 1, operation = 2, machine = 3, start = 4}\n"
    with pytest.raises(InputError, match=r"line 4.*outside the `lines`"):
        read("1,1,1,0\n1,2,2,3\n2,1,3,0\n2,2,1,4\n", layout + 'lines = "1-3"')


def test_the_draft_of_rows_by_machine_covers_every_machine(run, tmp_path):
    text = '{"M1": [{"j": 1, "at": 0}, {"j": 2, "at": 4}], "M2": [{"j": 1, "at": 3}]}'
    draft = run("draft-layout", "schedule", save(tmp_path, text))[1]
    assert tomllib.loads(draft)["path"] == "[key][*]"
