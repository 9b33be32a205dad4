"""From the suites and instances that a user names to the problems of a batch."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from attrs import evolve, frozen

from shopbench.model import Objective, Weights
from shopbench.plugin import Registry
from shopbench.runner.referee import NamedInstance, suite_problem
from shopbench.suites import (
    Suite,
    SuiteEntry,
    Unavailable,
    entries_matching,
    fetch_suite,
    find_suite,
)
from shopbench.suites.folders import own_suite
from shopbench.support.errors import InputError

DEFAULT_SUITES = ("papers", "fattahi")


@frozen
class Selection:
    """The chosen instances of one suite, loaded."""

    suite: Suite
    problems: tuple[NamedInstance, ...]


def select(
    names: Sequence[str],
    patterns: Sequence[str],
    registry: Registry,
    tell: Callable[[str], None],
    objective: Objective | Weights | None = None,
    front: tuple[Objective, ...] = (),
) -> list[Selection]:
    """Load what is named. Of the default suites, one that cannot be had is told of and left out."""
    if objective and front:
        raise InputError("a front takes the place of an objective; give one of them", "--front")
    found = (find_suite(name, registry) for name in names or DEFAULT_SUITES)
    suites = list({suite.id: suite for suite in found}.values())
    matching = entries_matching(patterns, suites)
    selections = []
    for suite in suites:
        entries = matching[suite.id]
        try:
            selections += [_as_asked(_load(suite, entries), objective, front)] if entries else []
        except Unavailable as error:
            if names or patterns:
                raise
            tell(str(error))
    return selections


def _load(suite: Suite, entries: Sequence[SuiteEntry]) -> Selection:
    fetch_suite(evolve(suite, entries=entries))
    problems = (suite_problem(suite.id, each, each.load()) for each in entries)
    pairs = zip(problems, entries, strict=True)
    return Selection(
        suite, tuple(evolve(p, front=e.front.metrics if e.front else ()) for p, e in pairs)
    )


def _as_asked(
    chosen: Selection, objective: Objective | Weights | None, front: tuple[Objective, ...]
) -> Selection:
    """Another question than the suite's own makes another suite, which has no reference values."""

    def is_its_own(problem: NamedInstance) -> bool:
        if objective:
            return problem.instance.objective == objective and not problem.front
        return not front or set(front) == set(problem.front)

    if all(map(is_its_own, chosen.problems)):
        return chosen
    shops = [
        evolve(p.instance, objective=objective or p.instance.objective) for p in chosen.problems
    ]
    entries = [SuiteEntry.of(s, name=p.name) for s, p in zip(shops, chosen.problems, strict=True)]
    question = objective.value if objective else "-".join(["front", *front])
    suite = own_suite(entries, re.sub(r"[^\w-]", "-", f"{chosen.suite.name}-{question}"), Path())
    problems = (suite_problem(suite.id, each, each.load()) for each in entries)
    return Selection(suite, tuple(evolve(each, front=front) for each in problems))
