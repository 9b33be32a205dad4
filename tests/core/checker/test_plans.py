"""Where a schedule names no plan, the checker takes one under which it is feasible."""

from itertools import combinations, product
from random import Random

import pytest

from shopbench import (
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
    Rule,
    ScheduledOperation,
    Setups,
    Solution,
    check,
)
from shopbench.checker.puzzle import Effort, Link, Puzzle


def back_to_back(jobs):
    return Solution(
        operations=[
            ScheduledOperation(job=job.id, operation="O", machine="M", start=time, end=time + 1)
            for time, job in enumerate(jobs)
        ]
    )


def coloured(name, *families):
    return Job(name, [Plan(family, [Operation("O", {"M": 1}, family)]) for family in families])


def paint_shop(jobs):
    """One machine, on which every change of colour takes time."""
    colours = ["red", "green", "blue"]
    between = {a: {b: 1 for b in colours if b != a} for a in colours}
    return Instance(machines=[Machine("M")], jobs=jobs, setups={"M": Setups(between=between)})


def test_the_duration_tells_plans_with_the_same_ids_apart():
    plans = [Plan("slow", [Operation("O", {"M": 9})]), Plan("quick", [Operation("O", {"M": 1})])]
    jobs = [Job("J", plans)]
    report = check(Instance(machines=[Machine("M")], jobs=jobs), back_to_back(jobs))
    assert report.feasible
    assert report.plans == {"J": "quick"}


def test_a_distant_job_can_decide_every_plan_through_the_setups():
    jobs = [coloured(f"J{n}", "red", "green", "blue") for n in range(200)]
    jobs.append(coloured("last", "blue"))
    report = check(paint_shop(jobs), back_to_back(jobs))
    assert report.feasible
    assert set(report.plans.values()) == {"blue"}


def test_when_no_choice_works_only_the_unavoidable_setup_is_reported():
    jobs = [coloured(f"J{n}", "red", "green", "blue") for n in range(200)]
    jobs = [coloured("first", "green"), *jobs, coloured("last", "blue")]
    assert check(paint_shop(jobs), back_to_back(jobs)).counts == {Rule.SETUP: 1}


def solved(sizes, allowed_pairs):
    """Each plan is a family of its own, and clashes with all that it is not allowed."""
    links = []
    for first, second, allowed in allowed_pairs:
        own, theirs = range(sizes[first]), range(sizes[second])
        clashes = {a: {b for b in theirs if (a, b) not in allowed} for a in own}
        links.append(Link(first, second, own, theirs, clashes))
    return Puzzle(sizes, links, Effort(len(links))).solve()


def test_a_contradiction_behind_many_free_choices_is_found():
    loose, differ = {(0, 0), (0, 1), (1, 0)}, {(0, 1), (1, 0)}
    links = [(f"J{n}", f"J{n + 1}", loose) for n in range(100)]
    links += [(a, b, differ) for a, b in combinations(["J100", "x", "y"], 2)]
    sizes = dict.fromkeys([*(f"J{n}" for n in range(101)), "x", "y"], 2)
    choice = solved(sizes, links)
    assert sum((choice[a], choice[b]) not in allowed for a, b, allowed in links) == 1


@pytest.mark.parametrize("seed", range(60))
def test_the_search_keeps_every_link_whenever_enumeration_can(seed):
    random, jobs = Random(seed), "abcdef"
    links = [
        (a, b, {pair for pair in product(range(3), repeat=2) if random.random() < 0.65})
        for a, b in combinations(jobs, 2)
    ]

    def keeps_all(choice):
        return all((choice[a], choice[b]) in allowed for a, b, allowed in links)

    choices = (dict(zip(jobs, plans, strict=True)) for plans in product(range(3), repeat=6))
    assert keeps_all(solved(dict.fromkeys(jobs, 3), links)) == any(map(keeps_all, choices))
