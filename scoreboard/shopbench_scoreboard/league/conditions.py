"""What is the same for every entrant. Every run is held to one core, and has the seed 0."""

from collections.abc import Iterable

from shopbench import InputError
from shopbench.support import suggest

SUITE = "league@1"
STANDARD_SECONDS = 10.0
DIVISIONS = (
    "jobshop",
    "flexible",
    "plans",
    "setups",
    "tardiness",
    "workers",
    "logistics",
    "factories",
)


def division_of(instance: str) -> str:
    return instance.partition("-")[0]


def as_divisions(names: Iterable[str]) -> tuple[str, ...]:
    """Those that are named, in the league's order. With none named, all."""
    named = list(names)
    for name in named:
        if name not in DIVISIONS:
            raise InputError(f"unknown division {name!r}; {suggest(name, DIVISIONS)}", "--division")
    return tuple(each for each in DIVISIONS if each in named or not named)
