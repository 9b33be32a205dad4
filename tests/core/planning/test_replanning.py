"""Starting from a plan, replanning around fixed work, and comparing two plans."""

import json
from random import Random

import pytest
from attrs import evolve

import shopbench
from shopbench import (
    VERSION_4_FEATURES,
    Feature,
    InputError,
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Plan,
    ScheduledOperation,
    Solution,
    Status,
    check,
)
from shopbench.model import STORAGE_LIMITS
from shopbench.planning import Progress, Replanning
from shopbench.runner.referee import Task, lone_problem, parse_entrants, start_from
from shopbench.runner.settings import Settings
from shopbench.testing import random_instance, solve_in_process
from tests.schedule_files import random_schedule
from tests.support import own_flags

REGISTRY = shopbench.Registry()
[RULES] = parse_entrants(["rules"], {}, REGISTRY)
EVERY_RULE = set(VERSION_4_FEATURES) - {Feature.DEADLINES}
UNTIED = EVERY_RULE - {Feature.VEHICLES, *STORAGE_LIMITS}


def greedy(instance, run=None):
    """A plug-in that knows nothing of replanning."""
    builder = shopbench.ScheduleBuilder(instance)
    while choices := builder.choices():
        builder.take(min(choices, key=lambda choice: choice.end))
    return builder.solution()


def replanned(instance, old, now, freeze=0, solve=greedy, **options):
    """The steps of ``replan``, with a solver in this process."""
    steps = Replanning(instance, old, now, freeze, **options)
    record = Task(RULES, lone_problem(instance), Settings(time_limit=1, threads=1), 0).record(
        Status.FEASIBLE
    )
    if steps.rest:
        found = start_from(steps.rest, solve(steps.rest)).solution
        both = filter(None, (found, steps.start))
        record = evolve(record, solution=min(both, key=lambda s: s.objective, default=None))
    return steps.finish(record)


def shops(objective=Objective.TOTAL_WEIGHTED_TARDINESS, count=40, features=UNTIED, jobs=6):
    for seed in range(count):
        instance = random_instance(seed, features, objective, jobs=jobs, operations=4)
        if check(instance, old := random_schedule(instance, seed)).feasible:
            yield instance, old, Random(seed)


def job(name, *steps, **details):
    return Job(name, [Plan("P", [Operation(f"O{n}", t) for n, t in enumerate(steps)])], **details)


def row(name, operation, machine, start, end):
    ids = {"job": name, "plan": "P", "operation": f"O{operation}", "machine": machine}
    return ScheduledOperation(**ids, start=start, end=end)


EITHER = {"A": 10, "B": 10}
LINE = Instance(
    machines=[Machine("A"), Machine("B")],
    jobs=[job("x", EITHER, EITHER, EITHER, due=30), job("y", EITHER, EITHER, due=40)],
    objective="total_weighted_tardiness",
)
PLAN = Solution(
    operations=[
        *(row("x", n, "A", 10 * n, 10 * n + 10) for n in range(3)),
        *(row("y", n, "B", 15 * n, 15 * n + 10) for n in range(2)),
    ]
)


def test_any_rows_are_repaired_by_their_order():
    for instance, old, dice in (*shops(), *shops(count=6, features=EVERY_RULE)):
        rows = [
            evolve(r, start=r.start // 2, machine=dice.choice([r.machine, "M1"]))
            for r in old.operations
        ]
        start = start_from(instance, Solution(operations=dice.sample(rows, len(rows) - 2)))
        assert check(instance, start.solution).feasible
        assert "repaired by its order" in start.note
        squeezed = [evolve(r, end=r.end + 1) for r in old.operations]
        again = start_from(instance, Solution(operations=squeezed)).solution
        assert {(r.job, r.plan, r.operation, r.machine, r.worker) for r in again.operations} == {
            (r.job, r.plan, r.operation, r.machine, r.worker) for r in old.operations
        }


@pytest.mark.parametrize("name", ["auto", "tabu", "sa", "cpsat", "milp"])
def test_a_solver_goes_on_from_the_start(name):
    instance, solvers = random_instance(2, [], jobs=14, machines=5, operations=6), REGISTRY.solvers
    best = solve_in_process(solvers["tabu"], instance, params={"iterations": 20_000}).solution
    assert best.objective < solve_in_process(solvers["rules"], instance).objective
    outcome = solve_in_process(solvers[name], instance, start=best, target=10**9)
    assert outcome.objective <= best.objective


def test_a_plug_in_sees_the_start_and_the_result_is_never_worse():
    def worse(instance, run):
        assert run.start.objective == 0
        return Solution(
            operations=[evolve(r, start=r.start + 99, end=r.end + 99) for r in run.start.operations]
        )

    record = shopbench.solve(LINE, worse, 60, start=PLAN)
    assert (record.status, record.objective, own_flags(record.flags)) == (Status.FEASIBLE, 0, [])


@pytest.mark.parametrize("objective", ["makespan", "total_weighted_tardiness", "total_setup_time"])
def test_fixed_work_stays_and_every_rule_carries_on_from_it(objective):
    tried = 0
    for instance, old, dice in shops(Objective(objective)):
        now, freeze = dice.randrange(max(r.end for r in old.operations) + 5), dice.choice([0, 7])
        result = replanned(instance, old, now, freeze)
        new, report = result.record.solution, check(instance, result.record.solution)
        fixed = {r for r in old.operations if r.start < now + freeze}
        assert report.feasible, report.violations
        assert report.objective == result.record.objective <= check(instance, old).objective
        assert fixed <= set(new.operations)
        assert all(r.start >= now for r in set(new.operations) - fixed)
        assert not result.displaced
        tried += 1
    assert tried > 20


def test_under_every_rule_fixed_work_stays_and_the_plan_holds():
    tried = 0
    for instance, old, dice in shops(count=20, features=EVERY_RULE, jobs=2):
        now = dice.choice(old.operations).start + 1
        new = replanned(instance, old, now).record.solution
        assert check(instance, new).feasible
        assert {r for r in old.operations if r.start < now} <= set(new.operations)
        assert all(r.start >= now for r in set(new.operations) - set(old.operations))
        tried += 1
    assert tried > 10


def test_a_breakdown_displaces_what_it_hits_and_never_history():
    hit = 0
    for instance, old, dice in shops():
        now = dice.choice(old.operations).start + 1
        down = evolve(instance.machines[0], breaks=[*instance.machines[0].breaks, (now, now + 30)])
        today = evolve(instance, machines=[down, *instance.machines[1:]])
        result = replanned(today, old, now, 10)
        rows = set(result.record.solution.operations)
        assert check(today, result.record.solution).feasible
        for each in old.operations:
            gone = (each.job, each.operation) in result.displaced
            assert gone or each in rows or each.start >= now + 10
            assert not (gone and each.end <= now and each.start < now)
        hit += bool(result.displaced)
    assert hit > 5


def test_with_nothing_to_gain_the_plan_comes_back_unchanged():
    result = replanned(LINE, PLAN, 5)
    assert set(result.record.solution.operations) == set(PLAN.operations)
    assert not any(result.comparison.counts.values())


def test_what_follows_a_displaced_operation_goes_with_it_and_is_named():
    today = evolve(LINE, machines=[Machine("A", breaks=[(15, 19)]), Machine("B")])
    displaced = replanned(today, PLAN, 15, 10).displaced
    assert list(displaced) == [("x", "O1"), ("x", "O2")]
    assert "break from 15 to 19" in displaced["x", "O1"]
    assert displaced["x", "O2"] == "it follows operation O1"


@pytest.mark.parametrize(("gain", "objective", "reassigned"), [(0, 0, 1), (9, 0, 1), (10, 10, 0)])
def test_a_change_must_gain_more_than_it_costs(gain, objective, reassigned):
    shop = evolve(LINE, jobs=[job(name, EITHER, due=10) for name in "xy"])
    old = Solution(operations=[row("x", 0, "A", 0, 10), row("y", 0, "A", 10, 20)])
    result = replanned(shop, old, 0, gain=gain)
    assert (result.record.objective, len(result.comparison.reassigned)) == (objective, reassigned)


def test_a_rush_order_moves_nothing_that_it_need_not():
    def mirrored(rest):
        rows = greedy(evolve(rest, jobs=rest.jobs[::-1])).operations
        return Solution(operations=rows)

    today = evolve(LINE, jobs=[*LINE.jobs, job("rush", {"B": 8}, due=20, weight=9)])
    result = replanned(today, PLAN, 10, solve=mirrored)
    assert result.record.objective == 0
    assert result.comparison.counts == {
        "moved": 1,
        "reassigned": 0,
        "restaffed": 0,
        "added": 1,
        "removed": 0,
    }


def test_history_that_breaks_todays_rules_stays_and_is_flagged():
    today = evolve(LINE, machines=[Machine("A", breaks=[(3, 5)]), Machine("B")])
    record = replanned(today, PLAN, 12).record
    assert PLAN.operations[0] in record.solution.operations
    assert own_flags(record.flags)[0].startswith("the history has 1 deviation")


def test_the_floors_report_overrides_the_plan():
    progress = {("x", "O0"): Progress(start=2, end=14), ("y", "O0"): Progress("waiting")}
    progress["x", "O1"] = Progress("waiting")
    result = replanned(LINE, PLAN, 14, progress=progress)
    rows = {(r.job, r.operation): r for r in result.record.solution.operations}
    assert rows.pop(("x", "O0")) == row("x", 0, "A", 2, 14)
    assert min(r.start for r in rows.values()) == 14
    assert result.comparison.new.feasible
    assert [each.rule for each in result.comparison.new.deviations] == ["duration"]
    assert not check(LINE, result.record.solution).feasible
    with pytest.raises(InputError, match="job x operation O0 has an actual time after --now"):
        replanned(LINE, PLAN, 13, progress=progress)


def test_the_commands_from_a_table_with_dates(run, tmp_path):
    shop, old, new = (tmp_path / name for name in ("shop.json", "old.csv", "new.xlsx"))
    clock = {"clock": {"origin": "2026-03-02 06:00", "unit": "1 min"}}
    today = evolve(LINE, jobs=[LINE.jobs[0], job("rush", EITHER, due=25)], metadata=clock)
    shopbench.write_instance(today, shop)
    shopbench.write_solution(PLAN, old, today)
    header, first, *rest = old.read_text().splitlines()
    lines = [f"{header},Status,Actual end", f"{first},done,2026-03-02 06:12"]
    old.write_text("\n".join([*lines, *(f"{each},{'planned' * ('x' in each)}," for each in rest)]))

    flags = ("--now", "2026-03-02 06:12", "--solver", "rules", "-o", new, "--json")
    code, output, _ = run("replan", shop, old, *flags)
    answer = json.loads(output)
    assert (code, answer["status"], answer["objective"]) == (0, "feasible", 2)
    assert answer["displaced"][0] == {
        "job": "x",
        "operation": "O1",
        "reason": "it has not been started",
    }
    assert run("check", shop, new)[0] == 0
    compared = json.loads(run("compare", shop, old, new, "--json")[1])
    assert [compared[key] for key in ("moved", "reassigned", "added", "removed")] == [2, 0, 1, 2]
    assert (compared["became_late"], compared["new"]["objective"]) == (["x"], 2)
    assert "became late: x" in run("compare", shop, old, new)[1]
    assert "repaired by its order" in run("solve", shop, "--start", old, "--solver", "rules")[1]


def test_the_lists_for_the_floor_are_not_taken_for_the_rows_of_a_new_order(run, tmp_path):
    shop, old = tmp_path / "shop.json", tmp_path / "old.xlsx"
    shopbench.write_solution(PLAN, old, LINE)
    shopbench.write_instance(evolve(LINE, jobs=[*LINE.jobs, job("rush", EITHER)]), shop)
    code, output, _ = run("replan", shop, old, "--now", 5, "--solver", "rules", "--json")
    assert (code, json.loads(output)["changes"]["added"]) == (0, 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--now", "2026-03-02 06:00"], "--now: the instance has no dates"),
        (["--now", "soon"], "--now: expected a date and time"),
        (["--now", "5", "--freeze", "4h"], "--freeze: the instance has no unit"),
        (["--now", "5", "--freeze", "a while"], "--freeze: expected units, or a length"),
        (["--now", "5", "--gain", "-1"], "--gain: expected a number of 0 or more"),
    ],
)
def test_bad_flags_are_named(run, tmp_path, flags, message):
    shopbench.write_instance(LINE, tmp_path / "shop.json")
    shopbench.write_solution(PLAN, tmp_path / "old.json")
    code, _, error = run("replan", tmp_path / "shop.json", tmp_path / "old.json", *flags)
    assert (code, message in error) == (2, True)


def test_the_function_takes_any_solver_and_a_plan_that_is_all_history():
    today = evolve(LINE, jobs=[*LINE.jobs, job("rush", EITHER, due=45)])
    result = shopbench.replan(today, PLAN, 12, solver=greedy, time_limit=60)
    assert (result.record.objective, result.comparison.added) == (0, (("rush", "O0"),))
    assert len(shopbench.replan(LINE, PLAN, 99).kept) == 5
