"""The league's scores, ranks and ties, against examples that can be worked by hand."""

import pytest
from attrs import evolve

from shopbench.records import Standard
from shopbench_scoreboard.league.claims import comparisons
from shopbench_scoreboard.league.entrant_file import EntrantFile
from shopbench_scoreboard.league.standings import Standings
from shopbench_scoreboard.outputs import league as outputs
from shopbench_scoreboard.outputs.levels import bars
from shopbench_scoreboard.scoring import score
from tests.scoreboard import toy
from tests.scoreboard.league import NAMES, SUITE, row

JOB_SHOPS = NAMES[:12]


def ranks(standings):
    return [(place.row.name, place.rank) for place in standings.places]


def test_an_instance_that_was_not_entered_counts_100_overall():
    standings = Standings(SUITE, [row("specialist", 100, JOB_SHOPS), row("generalist", 125)])
    generalist, specialist = standings.places
    assert (generalist.score, specialist.score) == (20, 87.5)
    assert (specialist.divisions["jobshop"], specialist.divisions["plans"]) == (0, 100)
    assert ranks(standings.within("jobshop")) == [("specialist", 1), ("generalist", 2)]


def test_a_row_needs_another_to_have_a_rank():
    standings = Standings(SUITE, [row("specialist", 100, JOB_SHOPS), row("generalist", 125)])
    assert ranks(standings.within("plans")) == [("generalist", None), ("specialist", None)]
    assert "no ranks" in outputs.certainty(standings.within("plans"))


def test_failures_count_100_and_are_shown_apart():
    failing = row("x", lambda n: None if n < 3 else 125, JOB_SHOPS, failed=JOB_SHOPS[:3])
    [place] = Standings(SUITE, [failing]).within("jobshop").places
    assert (place.score, len(place.failed), place.score_when_solved) == (40, 3, 20)


def test_rows_that_no_test_tells_apart_are_level_and_equals_share_a_rank():
    lucky, steady = row("lucky", lambda n: 101 if n == 0 else 102), row("steady", 102)
    standings = Standings(SUITE, [row("poor", 110), steady, evolve(steady, name="twin"), lucky])
    assert ranks(standings) == [("lucky", 1), ("steady", 2), ("twin", 2), ("poor", 4)]
    assert standings.level_with(standings.places[-1]) == []
    assert outputs.certainty(standings).endswith("finds it level with steady and twin.")


def test_twelve_wins_tell_two_rows_apart_however_many_others_have_entered():
    rows = [row(f"solver{value}", value) for value in range(101, 121)]
    standings = Standings(SUITE, rows).within("jobshop")
    assert not any(standings.level_with(place) for place in standings.places)


def test_a_bar_joins_only_rows_that_are_all_level_with_each_other():
    level = {"ab", "bc", "ad", "de", "df", "ef"}
    assert bars("abcdef", lambda one, other: one + other in level) == [
        ["first", ""],
        ["last", "first"],
        ["", "last"],
        ["first", ""],
        ["middle", ""],
        ["last", ""],
    ]


def test_a_row_is_strong_only_where_it_has_a_schedule():
    specialist, failing = row("specialist", 100, JOB_SHOPS), row("failing", None)
    second = row("second", 130, NAMES[12:36])
    standings = Standings(SUITE, [specialist, row("generalist", 125), second, failing])
    assert [outputs.strength(standings, each) for each in (specialist, second, failing)] == [
        "It has the best score in jobshop.",
        "Its best place is 2, in flexible and plans.",
        "",
    ]


def test_a_better_mean_that_the_test_contradicts_is_no_lead():
    brittle = row("brittle", lambda n: None if n < 2 else 100)
    standings = Standings(SUITE, [brittle, row("sturdy", 101)])
    assert outputs.certainty(standings).startswith("sturdy has the best score, but")


def test_times_are_scored_in_standard_seconds():
    standard = Standard(seconds=10, speed=0.5)
    slow = toy.record("x", "a", 100, time_limit=20.0, standard=standard, trace=((4.0, 100),))
    assert (score(slow, 100).seconds_to_best, score(slow, 100).primal_integral) == (2, 20)


@pytest.mark.parametrize(("objective", "holds"), [(100, True), (101, True), (110, False)])
def test_a_specialist_is_held_to_its_claim_on_what_it_entered(objective, holds):
    entrant = EntrantFile(name="x", method="", solver="x", claimed_score=87.5)
    again = row("x", objective, JOB_SHOPS, provisional=True, entrant=entrant)
    compared = comparisons(Standings(SUITE, [row("x", 100, JOB_SHOPS), again]), [again])
    assert [(each.earlier, each.most, each.holds) for each in compared] == [
        (87.5, 87.75, holds)
    ] * 2


def test_rows_of_one_name_are_told_apart():
    rows = [row("x", 100), row("x", 101, provisional=True)]
    rows += [row("y", 102 + n, provisional=True, version=str(n)) for n in (1, 2)]
    assert [place.name for place in Standings(SUITE, rows).places] == [
        "x",
        "x (new)",
        "y v1",
        "y v2",
    ]


def test_twenty_rows_fit_one_screen():
    rows = [row(f"a-long-entrant-name-{n:02}"[-21:], 100 + n) for n in range(19)]
    mine = row("mine", 105, provisional=True)
    lines = outputs.table(Standings(SUITE, [*rows, mine]), [mine], []).splitlines()
    assert len(lines) <= 32
    assert max(map(len, lines)) <= 100
    assert any(line.startswith("> 6 mine ?") for line in lines)
