"""The layouts that the shipped extensions read."""

import re

import pytest

import shopbench
from shopbench import InputError
from shopbench.formats import read_source
from shopbench_plugins.extensions.batching.reader import READER as CJS
from shopbench_plugins.extensions.earliness.reader import READER as JUST_IN_TIME
from tests.instance_files import read, routes

OVENS = """2 2 2
TWT
3 40 5 2 0 1
0 30 1 1 1
2
1
1 0 7
3 0 4 1 9 1 6
0 2
3 0
"""
TIMELY = """2 2
0 20 44 0.96 0.46 \t\t1 13 75 0.70 0.14 \t\t
1 21 43 0.29 1.00 \t\t0 22 81 0.90 0.15 \t\t
"""


def test_a_machine_that_takes_two_jobs_is_an_oven_of_two_places(tmp_path):
    instance = read(tmp_path, OVENS)
    second = {"M1.1": 4, "M1.2": 4, "M2.1": 6}
    assert routes(instance) == {"J1": [{"M1.1": 7, "M1.2": 7}, second], "J2": [second]}
    assert [(job.release, job.due, job.weight) for job in instance.jobs] == [(3, 40, 5), (0, 30, 1)]
    assert [each.family for each in instance.operations()] == ["F1", "F2", "F2"]
    assert instance.extensions["batching"]["ovens"] == [
        {"id": "M1", "places": ["M1.1", "M1.2"], "between": {"F1": {"F2": 2}, "F2": {"F1": 3}}},
        {"id": "M2", "places": ["M2.1"], "between": {}},
    ]
    assert instance.objective == "total_weighted_tardiness"
    assert read(tmp_path, OVENS.replace("TWT", "TWC")).objective == "total_weighted_completion"


def test_weights_are_counted_in_hundredths(tmp_path):
    instance = read(tmp_path, TIMELY)
    assert routes(instance) == {"J1": [{"M1": 20}, {"M2": 13}], "J2": [{"M2": 21}, {"M1": 22}]}
    targets = instance.extensions["earliness"]["targets"]
    assert targets[2] == {"job": "J2", "operation": "O1", "due": 43, "early": 29, "late": 100}
    assert instance.objective.of_extensions == {"earliness_tardiness": 1}


@pytest.mark.parametrize("text", [OVENS, TIMELY])
def test_comments_and_line_ends_change_nothing(text, tmp_path):
    saved = "\ufeff# by hand\n\n" + text.replace("\n", " \r\n\r\n")
    fingerprints = {shopbench.fingerprint(read(tmp_path, each)) for each in (text, saved)}
    assert len(fingerprints) == 1


@pytest.mark.parametrize(
    ("text", "right", "wrong", "message"),
    [
        (OVENS, "3 0\n", "", "line 1: the header's jobs, machines and families need 10 lines"),
        (OVENS, "5 2 0 1", "5 3 0 1", "line 3: expected release, due, weight, a count"),
        (OVENS, "5 2 0 1", "5 2 0 2", "line 3: expected a family from 0 to 1, not 2"),
        (OVENS, "\n2\n", "\n0\n", "line 5: expected how many jobs a machine takes"),
        (OVENS, "\n2\n", "\n99999999\n", "line 5: "),
        (OVENS, "1 0 7", "1 2 7", "line 7: expected a machine from 0 to 1, not 2"),
        (OVENS, "1 0 7", "2 0 7", "line 7: expected a count from 1"),
        (OVENS, "0 2\n", "0 2 1\n", "line 9: expected a setup to each of 2 families"),
        (TIMELY, "2 2\n", "3 2\n", "line 1: the header has 3 jobs, but 2 lines follow"),
        (TIMELY, "0.90 0.15", "0.90", "line 3: expected 'machine time due early late' 2 times"),
        (TIMELY, "1 21", "2 21", "line 3: expected a machine from 0 to 1, not 2"),
        (TIMELY, "0.29", "0.295", "line 3: expected a weight"),
    ],
)
def test_a_fault_is_named_with_its_line(text, right, wrong, message, tmp_path):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, text.replace(right, wrong))


def test_each_claims_its_own_public_files_and_no_others(mirror):
    for owner in (each for each in mirror.iterdir() if each.is_dir()):
        patterns = ("*.txt", "*.fjs", "*.dat", "*.input")
        files = sorted(path for pattern in patterns for path in owner.rglob(pattern))
        for path in files[:: len(files) // 10 + 1]:
            source = read_source(path)
            claims = CJS.recognise(source), JUST_IN_TIME.recognise(source)
            assert claims == (owner.name == "sebastian-knopp", owner.name == "maiconpml"), path
