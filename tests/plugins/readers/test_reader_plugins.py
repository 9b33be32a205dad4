"""A stranger's layout, and what no reader may do with a damaged file."""

import json
import shlex
from random import Random
from textwrap import dedent

import pytest

from shopbench.formats import INSTANCE_FORMATS, instance_readers
from tests.instance_files import save
from tests.plugins.readers.test_cases import CASES, EXPECTED

PLUGIN = """
import shopbench

def rows(source):
    for number, line in enumerate(source.text.splitlines()[1:], start=2):
        job, machine, start = line.split("@")
        yield {"job": job, "machine": machine, "start": start, "line": number}

@shopbench.hookimpl
def shopbench_readers():
    return [
        shopbench.Reader(name="at", reads="schedule", example="PLAN\\\\n1@2@0", read=rows,
                         recognise=lambda source: source.text.startswith("PLAN")),
        shopbench.Reader(name="broken", reads="instance", read=print, recognise=lambda _: 1 / 0),
    ]
"""


def test_a_loose_file_adds_a_layout_and_its_faults_harm_no_other(run, tmp_path):
    plugin = save(tmp_path, PLUGIN, "mine.py")
    shop = save(tmp_path, "2 2\n1 1 1 3\n1 1 2 4\n", "shop.fjs")
    plan = save(tmp_path, "PLAN\n1@1@0\n2@2@1\n", "plan.txt")
    assert run("check", shop, plan)[0] == 2
    code, out, _ = run("check", shop, plan, "--plugin", plugin)
    assert (code, out.splitlines()[0]) == (0, "Feasible: makespan 5.")
    code, _, err = run("check", shop, save(tmp_path, "PLAN\n1@1\n"), "--plugin", plugin)
    assert (code, "the reader 'at' failed: ValueError" in err) == (2, True)
    assert "at" in [
        each["name"] for each in json.loads(run("formats", "--plugin", plugin, "--json")[1])
    ]


def test_every_layout_is_listed_with_two_lines(run):
    listed = json.loads(run("formats", "--json")[1])
    assert all(len(each["example"].splitlines()) == 2 and each["summary"] for each in listed)
    readers = instance_readers()
    names = {reader.name for reader in readers} - {"cjs", "just-in-time"}  # the extensions' own
    assert names <= set(INSTANCE_FORMATS) <= names.union(*(each.aliases for each in readers))


def test_the_reader_that_the_list_shows_works(run, tmp_path):
    plugin = save(tmp_path, dedent(run("formats")[1].partition("FILE.py:")[2]), "mine.py")
    shop = save(tmp_path, "2 2\n1 1 1 3\n1 1 2 4\n", "shop.fjs")
    plan = save(tmp_path, "PLAN\n1@1@0\n2@2@1\n")
    assert "shows how to write a reader" in run("check", shop, plan)[2]
    assert run("check", shop, plan, "--plugin", plugin)[1].startswith("Feasible: makespan 5.")


PATCHES = [
    b"",
    b"0",
    b"9",
    b"-1",
    b".",
    b",",
    b";",
    b"\n",
    b" ",
    b'"',
    b"[",
    b"]",
    b"{}",
    b"[]",
    b"null",
]
PATCHES += [
    b"x",
    b":",
    b"=",
    b"|",
    b"\xff",
    b"9" * 30,
    b"1e9",
    "²".encode(),
    b"12:00",
    b"(",
    b"\n\n0\n",
]


@pytest.mark.parametrize(
    "case", [c for c in EXPECTED if c["exit"] == "0"], ids=lambda c: c["folder"]
)
@pytest.mark.slow
def test_a_damaged_file_gets_a_result_or_a_clear_error(run, tmp_path, case):
    command, *words = shlex.split(case["arguments"])
    names = words[: 2 if command == "check" else 1]
    arguments = [command, *words] if command == "check" else ["info", *names]
    random = Random(case["folder"])
    for _ in range(12):
        files = {name: (CASES / case["folder"] / name).read_bytes() for name in names}
        name = random.choice(names)
        for _ in range(random.randint(1, 3)):
            at, data = random.randrange(len(files[name]) + 1), files[name]
            files[name] = (
                data[:at] + random.choice(PATCHES) + data[at + random.choice([0, 1, 1, 3, 40]) :]
            )
        paths = {name: save(tmp_path, data, name) for name, data in files.items()}
        code, _, err = run(*(paths.get(word, word) for word in arguments))
        assert code in (0, 1, 2)
        assert "' failed: " not in err, files[name]
        assert code < 2 or err.startswith(f"error: {tmp_path}"), err
