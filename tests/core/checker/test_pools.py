"""Overtime, pools and start-ups: the checker against one that walks through time."""

from collections import Counter
from dataclasses import asdict
from random import Random

import pytest
from attrs import evolve

from shopbench import Solution, check
from tests.oracles.pools import Oracle
from tests.oracles.storage_and_vehicles import rows_of
from tests.pooled_shops import built, pooled_shop

MISTIMED = {"duration", "paused_duration", "machine_closed", "worker_closed", "pool_closed"}


def mutated(solution, oracle, dice):
    """One row is shifted, stretched, or started at another time with the end that this gives."""
    rows, at = list(solution.operations), dice.randrange(len(solution.operations))
    row, by = rows[at], dice.choice([-5, -3, -2, -1, -1, 1, 1, 2, 6])
    start = max(0, dice.choice([row.start + by, dice.choice(rows).start]))
    end = start + row.end - row.start
    rows[at] = dice.choice(
        [
            evolve(row, start=start, end=end),
            evolve(row, end=max(row.start, row.end + by)),
            *[evolve(row, start=start, end=oracle.end(rows_of(solution)[at], start) or end)] * 3,
        ]
    )
    return Solution(operations=rows)


def hold_to_the_oracle(oracle, solution):
    """Gives the report, once it has been found right."""
    report, rows = check(oracle.instance, solution), rows_of(solution)
    assert report.feasible == oracle.allows(rows), report.violations
    mistimed = {at for at, row in enumerate(rows) if oracle.end(row, row.start) != row.end}
    assert {each.rows[0] for each in report.violations if each.rule in MISTIMED} == mistimed
    for each in report.violations:
        if each.rule == "pool_closed":
            row = rows[each.rows[0]]
            assert each.pool in oracle.operation(row).pools()
            assert row.start <= each.instant < max(row.end, row.start + 1)
            assert not oracle.capacity(each.pool, each.instant)
    if not mistimed:
        hold_shortages(report, oracle.overloads(rows))
    if report.feasible:
        assert asdict(report.metrics) == oracle.metrics(rows)
        assert report.objective == oracle.objective(rows)
    unnamed = Solution(operations=[evolve(row, plan=None) for row in solution.operations])
    assert check(oracle.instance, unnamed).feasible == oracle.allows_under_some_plans(rows)
    return report


def hold_shortages(report, overloads):
    """Each names a true shortage and its holders, and every shortage is named when it begins."""
    named = {(v.pool, v.instant): v for v in report.violations if v.rule == "pool_capacity"}
    for (pool, instant), violation in named.items():
        assert sorted(violation.rows) == sorted(overloads[pool, instant])
        assert f"add up to {sum(overloads[pool, instant].values())}:" in violation.message
    for (pool, instant), holders in overloads.items():
        assert any(p == pool and t <= instant and overloads[p, t] == holders for p, t in named)


def verdicts_on(seed):
    dice, oracle = Random(seed), Oracle(pooled_shop(seed))
    if (builder := built(oracle.instance, dice)).done():
        solution = builder.solution()
        report = hold_to_the_oracle(oracle, solution)
        assert report.feasible != bool(builder.late_jobs())
        assert report.objective == builder.objective()
        for _ in range(12):
            report = hold_to_the_oracle(oracle, tried := mutated(solution, oracle, dice))
            solution = tried if report.feasible else solution
            yield from report.counts or ["feasible"]


@pytest.mark.parametrize(
    "seeds", [range(50), pytest.param(range(50, 300), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_the_checker_agrees_with_one_that_walks_through_time(seeds):
    seen = Counter(verdict for seed in seeds for verdict in verdicts_on(seed))
    assert min(seen[each] for each in ("feasible", "pool_capacity", *MISTIMED)) > 0
