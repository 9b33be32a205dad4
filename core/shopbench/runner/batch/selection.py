"""From the suites and instances that a user names to the problems of a batch."""

from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase

from attrs import evolve, frozen

from shopbench.errors import InputError, suggest
from shopbench.plugin import Registry
from shopbench.runner.referee import Problem, suite_problem
from shopbench.suites import Suite, SuiteEntry, Unavailable, fetch_suite, find_suite
from shopbench.suites.suite import spelt_alike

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
    _refuse_idle_patterns(patterns, suites)
    selections = []
    for suite in suites:
        entries = [
            entry
            for entry in suite.entries
            if not patterns or any(_matches(pattern, suite, entry) for pattern in patterns)
        ]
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


def _matches(pattern: str, suite: Suite, entry: SuiteEntry) -> bool:
    names = (entry.name, f"{suite.name}/{entry.name}", f"{suite.id}/{entry.name}")
    return any(
        spelt_alike(name, pattern) or fnmatchcase(name.casefold(), pattern.casefold())
        for name in (names if "/" in pattern else names[:1])
    )


def _refuse_idle_patterns(patterns: Sequence[str], suites: Sequence[Suite]) -> None:
    everything = [(suite, entry) for suite in suites for entry in suite.entries]
    for pattern in patterns:
        if not any(_matches(pattern, suite, entry) for suite, entry in everything):
            where = ", ".join(suite.id for suite in suites)
            advice = suggest(pattern, (entry.name for _, entry in everything))
            raise InputError(f"no instance of {where} matches {pattern!r}; {advice}")
