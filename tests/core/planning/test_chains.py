"""Chains of random breakdowns and reports under every rule, and brute force on tiny shops."""

from itertools import product
from random import Random

import pytest
from attrs import evolve

from shopbench import VERSION_4_FEATURES, Feature, Solution, Status, check
from shopbench.checker import Rule
from shopbench.planning import Progress, Replanning, Snapshot, Stage, as_it_went
from shopbench.planning.fixed_work import key_of
from shopbench.planning.real_times import operations_of
from shopbench.runner.referee import Task, lone_problem, start_from
from shopbench.runner.settings import Settings
from shopbench.testing import random_instance, solve_in_process
from tests.core.planning.test_replanning import REGISTRY, RULES, greedy
from tests.schedule_files import random_schedule

EVERY_RULE = sorted(set(VERSION_4_FEATURES) - {Feature.DEADLINES})
# Adding a row cannot mend these.
LASTING = {Rule.MACHINE_OVERLAP, Rule.WORKER_OVERLAP, Rule.JOB_OVERLAP, Rule.PRECEDENCE}
LASTING |= {Rule.MACHINE_CLOSED, Rule.WORKER_CLOSED, Rule.POOL_CLOSED, Rule.POOL_CAPACITY}
LASTING |= {Rule.DURATION, Rule.PAUSED_DURATION, Rule.RELEASE, Rule.AVAILABILITY, Rule.ASSEMBLY}


def greedily(rest, start):
    found = filter(None, (start, start_from(rest, greedy(rest)).solution))
    return min(found, key=lambda each: each.objective, default=None)


def exactly(rest, start):
    return solve_in_process(REGISTRY.solvers["cpsat"], rest, start=start).solution


def replanned(instance, old, now, freeze=0, progress=None, solve=greedily):
    """With a solver in this process."""
    task = Task(RULES, lone_problem(instance), Settings(time_limit=1, threads=1), 0)

    def run(rest, start, *_):
        found = solve(rest, start)
        if found:
            found = evolve(found, objective=check(rest, found).objective)
        return evolve(task.record(Status.FEASIBLE if found else Status.INFEASIBLE), solution=found)

    steps = Replanning(instance, old, now, freeze, progress=progress)
    return steps.finish(steps.solved(run, 1) if steps.rest else task.record(Status.FEASIBLE))


def shop_and_plan(seed, **size):
    dice = Random(seed)
    features = [each for each in EVERY_RULE if dice.random() < 0.6]
    instance = random_instance(seed, set(features) - {Feature.WEIGHTED_OBJECTIVE}, **size)
    old = random_schedule(instance, seed)
    return (instance, old, dice) if check(instance, old).feasible else None


def broken_down(instance, now, dice):
    down = dice.choice(instance.machines)
    since = now + dice.randint(0, 4)
    down = evolve(down, breaks=[*down.breaks, (since, since + dice.randint(1, 9))])
    return evolve(instance, machines=[down if m.id == down.id else m for m in instance.machines])


def reports(plan, since, now, dice):
    """Some of what should have ended since the last replan, a little off; and a lock."""
    found = {}
    for row in plan.operations:
        if since <= row.start < row.end <= now and dice.random() < 0.5:
            start = min(now, max(0, row.start + dice.randint(-1, 1)))
            end = min(now, max(start, row.end + dice.randint(-1, 1)))
            found[key_of(row)] = Progress("done", start, end)
        elif since <= row.start < now < row.end and dice.random() < 0.5:
            found[key_of(row)] = Progress("running", remaining=dice.randint(1, 6))
        elif row.start >= now and dice.random() < 0.1:
            found[key_of(row)] = Progress(locked=True)
    return found


def follow_a_chain(seed):
    """Gives the number of replans made."""
    if not (drawn := shop_and_plan(seed, jobs=4)):
        return 0
    (instance, plan, dice), now = drawn, 0
    for made in range(3):
        since, now = now, now + dice.randint(1, 12)
        told = reports(plan, since, now, dice)
        instance = broken_down(instance, now, dice)
        went, _ = as_it_went(instance, plan, now, told)
        result = replanned(instance, plan, now, dice.choice([0, 6]), told)
        if (new := result.record.solution) is None:
            return made
        same, history = as_it_went(instance, new, now)
        report, snapshot = check(instance, same, history=history), Snapshot.of(new)
        assert same.operations == new.operations
        assert report.feasible, report.violations
        assert report.objective == result.record.objective
        rows = {key_of(row): row for row in new.operations}
        for key, each in told.items():
            if each.state == "done":
                assert (rows[key].start, rows[key].end) == (each.start, each.end)
        for row in went.operations:
            if key_of(row) in result.kept:
                assert evolve(rows[key_of(row)], vehicle=row.vehicle, pickup=row.pickup) == row
        for key, row in rows.items():
            has_begun = snapshot.status(*key).stage in (Stage.FINISHED, Stage.RUNNING)
            assert has_begun or row.start >= now
        plan = new
    return 3


def test_each_plan_of_a_chain_keeps_the_reports_and_holds_from_now_on():
    assert sum(map(follow_a_chain, range(15))) > 35


def better_plan(instance, result, now):
    """One with the same fixed rows and a smaller makespan, by trying every mode and start."""
    new, history = as_it_went(instance, result.record.solution, now)
    known, limit = operations_of(instance), result.record.objective
    kept = [row for row in new.operations if key_of(row) in result.kept]

    def completed(rows, left):
        report = check(instance, Solution(operations=rows), history=history)
        if not left or LASTING & report.counts.keys():
            return rows if report.feasible and report.objective < limit else None
        row, *others = left
        operation = known[row.job, row.plan, row.operation]
        for (machine, worker, time), start in product(operation.modes(), range(now, limit)):
            for end in range(start + time, limit if operation.pausable else start + time + 1):
                trial = evolve(row, machine=machine, worker=worker, start=start, end=end)
                if end < limit and (found := completed([*rows, trial], others)):
                    return found
        return None

    return completed(kept, [row for row in new.operations if row not in kept])


def hold_against_brute_force(seed):
    """Says whether the shop was small enough."""
    if not (drawn := shop_and_plan(seed, jobs=3, machines=2, operations=2)):
        return False
    instance, old, dice = drawn
    if instance.vehicles or any(not m[2] for o in instance.operations() for m in o.modes()):
        return False
    now = dice.choice(old.operations).start + 1
    instance, told = broken_down(instance, now, dice), reports(old, 0, now, dice)
    result = replanned(instance, old, now, dice.choice([0, 5]), told, exactly)
    if len(result.record.solution.operations) - len(result.kept) > 3:
        return False
    if result.record.objective > now + 25:
        return False
    assert better_plan(instance, result, now) is None
    return True


@pytest.mark.slow
def test_no_plan_with_the_same_fixed_rows_is_better():
    assert sum(map(hold_against_brute_force, range(120))) > 8
