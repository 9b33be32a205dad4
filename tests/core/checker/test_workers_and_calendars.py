"""Workers, calendars, pauses, deadlines and weights, against a checker that walks unit by unit."""

from collections import Counter
from random import Random

import pytest
from attrs import evolve

from shopbench import (
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Plan,
    Rule,
    ScheduleBuilder,
    ScheduledOperation,
    Setups,
    Shifts,
    Solution,
    Worker,
    check,
)
from shopbench.testing import random_instance
from tests.oracles import workers_and_calendars
from tests.support import OLD_RULES


def test_both_checkers_agree_on_built_and_on_disturbed_schedules():
    seen = Counter()
    for seed in range(150):
        instance, random = random_instance(seed, OLD_RULES, list(Objective)[seed % 7]), Random(seed)
        builder, oracle = ScheduleBuilder(instance), workers_and_calendars.Oracle(instance)
        while choices := builder.choices():
            builder.take(random.choice(choices))
        built = builder.solution()
        if (
            not builder.done()
            or max(row.end for row in built.operations) > workers_and_calendars.LATEST / 2
        ):
            continue
        assert check(instance, built).feasible != bool(builder.late_jobs())
        assert check(instance, built).objective == builder.objective()
        for _ in range(12):
            rows = list(built.operations)
            at, shift = random.randrange(len(rows)), random.choice([-3, -1, -1, 0, 1, 1, 2, 12])
            moved = evolve(rows[at], start=rows[at].start + shift, end=rows[at].end + shift)
            worker = random.choice([None, "W1", "W2"])
            rows[at] = random.choice(
                [moved, moved, evolve(moved, end=rows[at].end), evolve(rows[at], worker=worker)]
            )
            report, plain = (
                check(instance, Solution(operations=rows)),
                [
                    workers_and_calendars.Row(
                        *(getattr(r, name) for name in workers_and_calendars.Row._fields)
                    )
                    for r in rows
                ],
            )
            assert report.feasible == oracle.allows(plain), (seed, report.violations)
            assert not report.feasible or report.objective == oracle.objective(plain)
            seen.update(report.counts.keys() or ["feasible"])
    assert seen.keys() >= {
        "feasible",
        *list(Rule)[list(Rule).index(Rule.MISSING_WORKER) : list(Rule).index(Rule.DEADLINE) + 1],
    }


NIGHT = Shifts(24, [(22, 24), (0, 6)])


@pytest.mark.parametrize(
    ("hours", "time", "pausable", "span", "rules"),
    [
        ({"shifts": Shifts(10, [(0, 3), (3, 6)])}, 6, False, (0, 6), set()),
        ({"shifts": NIGHT}, 8, False, (22, 30), set()),
        ({"shifts": NIGHT}, 9, False, (22, 31), {Rule.WORKER_CLOSED}),
        ({"shifts": NIGHT}, 9, True, (22, 47), set()),
        ({"shifts": NIGHT}, 8, True, (22, 46), {Rule.PAUSED_DURATION}),
        ({"shifts": NIGHT}, 1, True, (21, 23), {Rule.WORKER_CLOSED}),
        ({"shifts": NIGHT}, 0, False, (12, 12), set()),
        ({"shifts": NIGHT}, 8 * 10**9, True, (22, 24 * 10**9 + 6), set()),
        ({"breaks": [(5, 7), (7, 9)]}, 5, False, (0, 5), set()),
        ({"available_from": 1}, 5, False, (0, 5), {Rule.WORKER_AVAILABILITY}),
    ],
)
def test_the_edges_of_a_calendar(hours, time, pausable, span, rules):
    operation = Operation("cut", workers={"saw": {"early": time}}, pausable=pausable)
    jobs = [Job("rod", [Plan("P1", [operation])])]
    instance = Instance(machines=[Machine("saw")], workers=[Worker("early", **hours)], jobs=jobs)
    row = ScheduledOperation(
        job="rod", operation="cut", machine="saw", worker="early", start=span[0], end=span[1]
    )
    report = check(instance, Solution(operations=[row]))
    assert report.counts.keys() == rules
    assert all(
        word in each.message
        for each in report.violations
        for word in ("rod", "saw", "early", str(span[0]))
    )


def test_a_setup_goes_on_after_a_break_and_a_shift_may_never_be_long_enough():
    jobs = [Job("rod", [Plan("P1", [Operation("cut", {"saw": 4})])])]
    instance = Instance(
        machines=[Machine("saw", breaks=[(2, 5)])], jobs=jobs, setups={"saw": Setups({"rod": 3})}
    )
    [row] = ScheduleBuilder(instance).choices()
    assert row.start == 6
    assert check(instance, Solution(operations=[evolve(row, start=5, end=9)])).counts == {
        Rule.SETUP: 1
    }
    builder = ScheduleBuilder(
        evolve(instance, machines=[Machine("saw", shifts=Shifts(10, [(0, 3)]))])
    )
    assert (builder.choices(), builder.done()) == ([], False)
