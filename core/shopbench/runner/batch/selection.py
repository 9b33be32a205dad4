"""From the suites and instances that a user names to the problems of a batch."""

from collections.abc import Callable, Sequence

from attrs import evolve, frozen

from shopbench.plugin import Registry
from shopbench.runner.referee import Problem, suite_problem
from shopbench.suites import (
    Suite,
    SuiteEntry,
    Unavailable,
    entries_matching,
    fetch_suite,
    find_suite,
)

DEFAULT_SUITES = ("papers", "fattahi")


@frozen
class Selection:
    """The chosen instances of one suite, loaded."""

    suite: Suite
    problems: tuple[Problem, ...]


def select(
    names: Sequence[str], patterns: Sequence[str], registry: Registry, tell: Callable[[str], None]
) -> list[Selection]:
    """Load what is named. Of the default suites, one that cannot be had is told of and left out."""
    found = (find_suite(name, registry) for name in names or DEFAULT_SUITES)
    suites = list({suite.id: suite for suite in found}.values())
    matching = entries_matching(patterns, suites)
    selections = []
    for suite in suites:
        entries = matching[suite.id]
        try:
            selections += [_load(suite, entries)] if entries else []
        except Unavailable as error:
            if names or patterns:
                raise
            tell(str(error))
    return selections


def _load(suite: Suite, entries: Sequence[SuiteEntry]) -> Selection:
    fetch_suite(evolve(suite, entries=entries))
    return Selection(suite, tuple(suite_problem(suite.id, each, each.load()) for each in entries))
