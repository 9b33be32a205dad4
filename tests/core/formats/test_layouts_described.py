"""``--layout``: the manual's examples, other people's files, and what stops the reading."""

import json
import re
import shlex
import tomllib

import openpyxl
import pytest

import shopbench
from shopbench import InputError
from tests.instance_files import routes, save
from tests.schedule_files import TWO_JOBS
from tests.support import ROOT

MANUAL = (ROOT / "docs" / "describing.md").read_text(encoding="utf-8")
CASES = ROOT / "tests" / "plugins" / "readers" / "more_cases"
INSTANCE, SCHEDULE = 'reads = "instance"\n', 'reads = "schedule"\n'
MATRIX = """
[[part]]
lines = "{}"
pattern = '(?P<{}>\\d+)'
fields = {{job = "#line", operation = "#match"}}
"""
ON_ITS_SIDE = """
[[part]]
lines = "{}"
line = '.*:'
pattern = '(?P<{}>\\d+)'
fields.row = "#match"
"""
DESCRIBED = {
    "header-in-comment": (
        95,
        SCHEDULE + 'separator = " "\nheader = 0\nlines = "5-"\n'
        "fields = {job = 1, operation = 2, machine = 3, start = 4, end = 5}",
    ),
    "json-arrays-without-keys": (
        84,
        SCHEDULE + 'path = "rows[*]"\nignore = [6]\n'
        "fields = {job = 1, operation = 2, machine = 3, start = 4, duration = 5}",
    ),
    "lanes-of-tuples": (
        70,
        SCHEDULE + "lines = '1-3'\nline = 'M(?P<machine>\\d+)'\n"
        r"pattern = '\((?P<start>\d+),(?P<job>\d+)-(?P<operation>\d+),(?P<end>\d+)\)'",
    ),
    "mislabelled-job-line": (
        80,
        SCHEDULE
        + "".join(map(ON_ITS_SIDE.format, "1234", ("job", "machine", "start", "duration"))),
    ),
    "thousands-in-log": (
        12010,
        SCHEDULE + "decimal = '.'\n"
        r"pattern = 'Job (?P<job>\d+) operation (?P<operation>\d+) on machine 1 start (?P<start>.+)'",  # noqa: E501
    ),
    "machine-columns-joined-id": (
        61,
        INSTANCE + "lines = '2-'\nno_duration = [0]\nbases = {job = 1, operation = 1}\n"
        "line = 'j(?P<job>\\d\\d)(?P<operation>\\d\\d)'\n"
        "pattern = '(?P<duration>\\d+)'\nfields.machine = '#match'",
    ),
    "matrices-as-json": (
        65,
        INSTANCE + "bases.machine = 0\n"
        '[[part]]\npath = "route[job][operation]"\nfields.machine = "."\n'
        '[[part]]\npath = "proc[job][operation]"\nfields.duration = "."',
    ),
    "ragged-matrices": (
        68,
        INSTANCE
        + "bases.machine = 1"
        + MATRIX.format("2-5", "duration")
        + MATRIX.format("6-9", "machine"),
    ),
    "row-a-job-column-pairs": (
        71,
        INSTANCE + "lines = '3-'\nbases = {job = 0, machine = 0}\nline = ' *(?P<job>\\d+)'\n"
        "pattern = '(?P<machine>\\d+) +(?P<duration>\\d+)'\nfields.operation = '#match'",
    ),
}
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


@pytest.mark.parametrize("case", DESCRIBED)
def test_other_peoples_files_can_be_described(case, run, tmp_path):
    objective, layout = DESCRIBED[case]
    files = sorted((CASES / case).iterdir())
    code, output, error = run("check", *files, "--layout", save(tmp_path, layout), "--json")
    assert code == 0, error
    assert json.loads(output)["objective"] == objective
    assert "describes it" in output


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
    with pytest.raises(InputError, match=r"nothing of the sheets \['Shifts'\]"):
        shopbench.read_instance(path, layout=save(tmp_path, layout))
    instance = shopbench.read_instance(path, layout=save(tmp_path, layout + 'ignore = ["Shifts"]'))
    assert routes(instance) == {"A": [{"Saw": 3}]}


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
