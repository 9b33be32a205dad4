"""Named sequences, a MIP solver's values and bare pairs: right verdicts, or a way out."""

import json
import shutil
from pathlib import Path

import pytest

from shopbench.formats.tables import search

MORE_CASES = Path(__file__).parents[1] / "more_cases"


@pytest.fixture
def check(run, tmp_path):
    """Checks a case after a change to its schedule. Gives the report, or else the refusal."""

    def checked(case, change, *flags):
        instance, schedule = sorted((MORE_CASES / case).iterdir())
        copy = Path(shutil.copy(schedule, tmp_path))
        copy.write_text(change(copy.read_text()))
        code, out, error = run("check", instance, copy, *flags, "--json")
        return error if code == 2 else json.loads(out)

    return checked


def replacing(old, new):
    return lambda text: text.replace(old, new)


@pytest.mark.parametrize("change", [replacing("M", "Machine "), replacing("  ", " -> ")])
def test_named_sequences_may_be_spelt_otherwise(check, change):
    assert check("labelled-sequences", change)["objective"] == 43


def test_named_sequences_that_wait_for_each_other_deadlock(check):
    report = check("labelled-sequences", replacing("4  2  3", "4  3  2"))
    assert "deadlock" in report["violation_counts"]


def test_a_wrapped_sequence_is_no_missing_operation(check):
    assert "was not read as one" in check("labelled-sequences", replacing("  10  8", "\n10  8"))


def test_vehicles_make_their_trips_in_the_order_given(check):
    def changed(old, new):
        return check("vehicle-sequences", replacing(old, new), "--vehicles", "2")

    assert changed("T4 T7", "T7 T4")["objective"] != 74
    assert "whose trip comes first" in changed("T1 T2", "T2 T1")["violations"][0]["message"]
    assert "no vehicle lists it" in changed(" T9", "")
    assert "comes twice" in changed("T9", "T9 T4")
    assert "'Robot1' is no machine or vehicle" in changed("V", "Robot")


@pytest.mark.parametrize(
    ("case", "old", "new"),
    [
        ("solver-variables", "t(1,3) 11", "t(1,3) 10"),
        ("json-pairs-in-order", "[0, 10]", "[0, 9]"),
        ("lanes-with-downtime", "(10,3-0,17)", "(9,3-0,16)"),
    ],
)
def test_one_early_start_is_found(check, case, old, new):
    report = check(case, replacing(old, new))
    assert (report["feasible"], len(report["violations"]) <= 2) == (False, True)


@pytest.mark.parametrize("new", ["", "(0, 'planned stop', 9) "])
def test_machines_may_differ_in_their_downtime(check, new):
    assert check("lanes-with-downtime", replacing("(0,service,9) ", new))["objective"] == 77


def test_variables_that_may_be_ends_need_a_flag(check):
    later = replacing(") 0\nt", ") 1\nt")
    assert "--column start=t" in check("solver-variables", later)
    assert not check("solver-variables", later, "--column", "start=t")["feasible"]


def test_a_flag_says_what_the_indexes_of_variables_count(check):
    assert check("solver-variables", str, "--columns", "job,machine")["objective"] == 60
    assert not check("solver-variables", str, "--columns", "job,operation")["feasible"]


def test_pairs_that_may_hold_ends_need_a_flag(check):
    later = replacing(", 0]", ", 1]")
    assert "--columns machine,start" in check("json-pairs-in-order", later)
    assert not check("json-pairs-in-order", later, "--columns", "machine,start")["feasible"]


def test_a_longer_log_is_not_searched_for_a_header_more_often(check, monkeypatch):
    searched, candidates = [], search._candidates
    monkeypatch.setattr(search, "_candidates", lambda *a: searched.append(a) or candidates(*a))

    def searches(repeats):
        def longer(text):
            story, mark, plan = text.partition("Final plan")
            return story * repeats + mark + plan

        searched.clear()
        assert check("prose-taken-for-header", longer)["objective"] == 71
        return len(searched)

    assert searches(3) == searches(1)
