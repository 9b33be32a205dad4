"""A small stand-in for the league: eight divisions of twelve toy shops, and runs on them."""

import shopbench
from shopbench import Reference
from shopbench.records import Standard
from shopbench_scoreboard.league.conditions import DIVISIONS
from shopbench_scoreboard.league.rows import LeagueRow
from tests.scoreboard import toy

NAMES = [f"{division}-{number}" for division in DIVISIONS for number in range(12)]
SUITE = shopbench.Suite(
    name="league",
    version=1,
    entries=[
        shopbench.SuiteEntry.of(toy.instance(name), upper=Reference(toy.REFERENCE, "A Survey"))
        for name in NAMES
    ],
)


def row(name, objective, names=NAMES, **changes):
    """``objective`` is one for all of ``names``, or a function of an instance's number."""
    objectives = {
        each: objective(number) if callable(objective) else objective
        for number, each in enumerate(names)
    }
    usual = {
        "name": name,
        "version": "1",
        "provisional": False,
        "hardware": toy.HARDWARE,
        "speed": 1.0,
        "objectives": objectives,
        "skipped": tuple(each for each in NAMES if each not in names),
    }
    return LeagueRow(**usual | changes)


def records(name, objective, names=NAMES, speed=1.0, **changes):
    standard = Standard(seconds=10.0, speed=speed)
    usual = {"suite": "league@1", "standard": standard, "time_limit": standard.time_limit}
    return [toy.record(name, each, objective, **usual | changes) for each in names]
