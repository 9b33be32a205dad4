"""What the floor reports is history: in the checker, in the commands, and in the next replan."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from attrs import evolve

import shopbench
from shopbench import InputError, Instance, Job, Machine, Operation, Plan, Shifts, Solution, check
from shopbench.checker import History
from shopbench.formats.schedules import read_schedule
from shopbench.model import Member, Pool, Wait
from shopbench.planning import Progress, Snapshot, Stage, as_it_went, snapshot_of
from tests.core.planning.test_chains import exactly, replanned
from tests.core.planning.test_replanning import EITHER, LINE, PLAN, job, row

CASES = Path(__file__).parent / "cases"
CLOCK = {"clock": {"origin": "2026-03-02 06:00", "unit": "1 min"}}


def rows_of(result):
    return {(r.job, r.operation): r for r in result.record.solution.operations}


def rules(violations):
    return sorted(each.rule for each in violations)


def steps(name, *operations, **details):
    named = [evolve(each, id=f"O{n}") for n, each in enumerate(operations)]
    return Job(name, [Plan("P", named)], **details)


def test_history_is_not_judged_but_binds_what_follows():
    late = Solution(operations=[row("x", 0, "A", 0, 12), *PLAN.operations[1:]])
    report = check(LINE, late, history=History(now=12, begun={("x", "O0")}))
    assert rules(report.deviations) == ["duration"]
    assert rules(report.violations) == ["machine_overlap", "precedence"]
    both = History(now=12, begun={("x", "O0"), ("x", "O1")})
    assert check(LINE, late, history=both).feasible


def test_no_report_excuses_the_future_a_missing_row_or_a_stranger():
    wrong = [*PLAN.operations[:3], row("y", 0, "B", 20, 21), row("z", 0, "A", 0, 0)]
    everything = History(now=5, begun={(r.job, r.operation) for r in wrong}, spoiled={"z"})
    report = check(LINE, Solution(operations=wrong), history=everything)
    assert rules(report.violations) == ["duration", "missing_operation", "unknown_job"]
    report = check(LINE, PLAN, history=History(now=5, waiting={("y", "O0")}))
    assert rules(report.violations) == ["not_started"]


@pytest.mark.parametrize(
    ("told", "pausable", "span"),
    [
        (Progress("done", 9, 14), True, (9, 14)),
        (Progress(start=8), False, (8, 28)),  # before its shift, and on through the breakdown
        (Progress("running"), False, (10, 30)),
        (Progress("running"), True, (10, 30)),
        (Progress(remaining=2), False, (10, 27)),
        (Progress(share_done=Fraction(1, 10)), True, (10, 34)),
        (Progress("running", expected_end=50), True, (10, 50)),
    ],
)
def test_a_running_operation_ends_when_what_is_left_is_worked(told, pausable, span):
    machine = Machine("A", breaks=[(15, 25)], shifts=Shifts(100, [(10, 60)]))
    shop = Instance(
        machines=[machine], jobs=[steps("x", *[Operation("", {"A": 10}, pausable=pausable)] * 2)]
    )
    old = Solution(operations=[row("x", 0, "A", 10, 20), row("x", 1, "A", 20, 30)])
    rows = rows_of(replanned(shop, old, 15, progress={("x", "O0"): told}))
    assert (rows["x", "O0"].start, rows["x", "O0"].end) == span
    assert rows["x", "O1"].start == max(25, span[1])


def test_the_pieces_that_are_left_need_no_second_setup(tmp_path):
    routing = "Job,Operation,Machine,Quantity,Setup time,Time per piece\nx,O0,A,100,30,2\n"
    (tmp_path / "shop.csv").write_text(routing)
    (tmp_path / "old.csv").write_text("Job,Operation,Machine,Start,End,Qty done\nx,O0,A,0,230,40\n")
    shop = shopbench.read_instance(tmp_path / "shop.csv")
    old = read_schedule(tmp_path / "old.csv", shop)
    went, _ = as_it_went(shop, old.solution, 150, shopbench.planning.progress_of(old, shop))
    assert went.operations[0].end == 150 + 60 * 2


def test_work_that_was_running_at_the_last_replan_goes_on_after_a_new_breakdown():
    first = replanned(LINE, PLAN, 4, progress={("x", "O0"): Progress(remaining=9)}).record.solution
    today = evolve(LINE, machines=[Machine("A", breaks=[(8, 11)]), Machine("B")])
    assert rows_of(replanned(today, first, 9))["x", "O0"].end == 16
    assert rows_of(replanned(LINE, first, 20))["x", "O0"].end == 13


def test_work_cannot_have_begun_before_its_predecessor_is_done():
    told = {("x", "O0"): Progress("waiting"), ("x", "O1"): Progress("running")}
    with pytest.raises(InputError, match="O1 has begun, but it follows operation O0"):
        replanned(LINE, PLAN, 12, progress=told)


def test_a_row_without_a_report_is_done_only_if_it_can_be():
    late = {("x", "O0"): Progress("done", end=20)}
    assert ("x", "O1") in replanned(LINE, PLAN, 22, progress=late).displaced
    later = late | {("x", "O2"): Progress("running")}
    assert ("x", "O1") in replanned(LINE, PLAN, 22, progress=later).kept


def test_a_lock_that_no_plan_can_keep_is_named():
    shop = evolve(LINE, jobs=[job("part", {"A": 9}), job("whole", {"B": 1}, after=["part"])])
    old = Solution(operations=[row("part", 0, "A", 1, 10), row("whole", 0, "B", 10, 11)])
    told = {("part", "O0"): Progress("waiting"), ("whole", "O0"): Progress(locked=True)}
    result = replanned(shop, old, 5, progress=told)
    assert "where it is locked" in result.displaced["whole", "O0"]
    assert result.record.solution.operations[-1].end == 15


def test_a_locked_row_stays_and_the_gap_before_it_is_used():
    jobs = [job("x", {"B": 5}, {"A": 5}, {"B": 5}), job("rush", {"A": 20}, due=25)]
    shop = evolve(LINE, jobs=jobs, objective={"makespan": 1, "total_weighted_tardiness": 1})
    old = Solution(
        operations=[row("x", 0, "B", 20, 25), row("x", 1, "A", 30, 35), row("x", 2, "B", 50, 55)]
    )
    result = replanned(shop, old, 1, progress={("x", "O1"): Progress(locked=True)})
    assert (rows_of(result)["x", "O1"], result.record.objective) == (old.operations[1], 40)


def test_a_pool_that_running_work_holds_is_not_given_out_twice():
    jobs = [steps(name, Operation("", {m: 10}, uses={"jig": 1})) for name, m in ("xA", "yB", "zC")]
    machines, pools = [*map(Machine, "ABC")], [Pool("jig", [Member(2)])]
    shop = Instance(
        machines=machines, jobs=jobs, pools=pools, objective="total_weighted_completion"
    )
    rows = rows_of(replanned(shop, Solution(operations=[row("x", 0, "A", 0, 10)]), 2))
    assert sorted(each.start for each in rows.values()) == [0, 2, 10]


def test_an_enquiry_is_fitted_in_without_the_solver():
    today = evolve(LINE, jobs=[*LINE.jobs, job("enquiry", {"B": 5}, {"A": 50})])
    result = replanned(today, PLAN, 5, solve=lambda *_: None)
    assert {*PLAN.operations} <= {*result.record.solution.operations}
    assert rows_of(result)["enquiry", "O0"].start == 10


def bakery(*breaks):
    mix, bake = Operation("", {"A": 5, "B": 5}), Operation("", {"oven": 5}, wait=Wait(max=6))
    jobs = [steps("rye", mix, bake), steps("wheat", mix, bake), job("cake", {"oven": 3})]
    machines = [Machine("A"), Machine("B"), Machine("oven", breaks=breaks)]
    rows = [("rye", 0, "A", 0, 5), ("wheat", 0, "B", 0, 5), ("rye", 1, "oven", 5, 10)]
    rows += [("wheat", 1, "oven", 10, 15), ("cake", 0, "oven", 15, 18)]
    return Instance(machines=machines, jobs=jobs), Solution(operations=[row(*r) for r in rows])


@pytest.mark.parametrize(("until", "spoiled"), [(6, 0), (8, 1), (20, 2)])
def test_a_batch_that_cannot_keep_its_max_wait_is_spoiled_and_the_rest_is_planned(until, spoiled):
    shop, old = bakery((4, until))
    result = replanned(shop, old, 3)
    assert sum("is spoiled" in flag for flag in result.record.flags) == spoiled
    assert (len(rows_of(result)), result.comparison.new.feasible) == (5 - spoiled, True)
    tomorrow = replanned(shop, result.record.solution, 7)
    assert rows_of(tomorrow) == rows_of(result)


def test_a_frozen_row_gives_way_before_a_batch_is_spoiled():
    shop, old = bakery((4, 10))
    rows = [old.operations[0], old.operations[2], row("cake", 0, "oven", 10, 13)]
    result = replanned(evolve(shop, jobs=shop.jobs[::2]), Solution(operations=rows), 3, 20)
    assert result.displaced["cake", "O0"] == "job rye cannot wait for it"
    assert rows_of(result)["rye", "O1"].start == 10


@pytest.mark.parametrize(
    "case",
    [*csv.DictReader((CASES / "expected.csv").read_text().splitlines())],
    ids=lambda case: case["folder"],
)
@pytest.mark.parametrize("solver", [{}, pytest.param({"solve": exactly}, marks=pytest.mark.slow)])
def test_the_cases_under_storage_limits(case, solver):
    shop = shopbench.read_instance(CASES / case["folder"] / "shop.json")
    old = shopbench.read_solution(CASES / case["folder"] / "old.json", shop)
    record = replanned(shop, old, int(case["arguments"].split()[4]), **solver).record
    assert f"0={record.objective}" == case["allowed"]
    assert check(shop, record.solution).feasible


def report_in(file, **columns):
    """Fills in cells, which are given by column and then by job and operation."""
    rows = list(csv.DictReader(file.read_text().splitlines()))
    for heading, cells in columns.items():
        for each in rows:
            heading = heading.replace("_", " ")
            each[heading] = cells.get(each["Job"] + each["Operation"], each.get(heading, ""))
    with file.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


@pytest.fixture
def floor(tmp_path):
    details = {"details": {"orders": {"y": {"quantity": 20}}}}
    today = evolve(LINE, jobs=[*LINE.jobs, job("rush", EITHER)], metadata=CLOCK | details)
    shopbench.write_instance(today, tmp_path / "shop.json")
    shopbench.write_solution(PLAN, tmp_path / "old.csv", today)
    return today, tmp_path / "shop.json", tmp_path / "old.csv"


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_a_replans_file_keeps_its_history_and_the_commands_agree(run, floor, tmp_path, ending):
    (today, shop, old), new = floor, tmp_path / f"new.{ending}"
    report_in(
        old,
        Status={"xO0": "done", "yO0": "done", "xO1": "started", "yO1": "started"},
        Actual_start={"xO0": "2026-03-02 06:01", "xO1": "2026-03-02 06:09"},
        Actual_end={"xO0": "2026-03-02 06:09", "yO0": "2026-03-02 06:12"},
        Remaining={"xO1": "6"},
        Qty_done={"yO1": "10"},
    )
    schedule = read_schedule(old, today)
    progress = shopbench.planning.progress_of(schedule, today)
    plan = replanned(today, schedule.solution, 16, progress=progress).record.solution
    shopbench.write_solution(plan, new, today)
    spans = [(r.start, r.end) for r in plan.operations if r.start < 16]
    assert sorted(spans) == [(0, 12), (1, 9), (9, 22), (15, 21)]

    snapshot = snapshot_of(read_schedule(new, today), today)
    assert all(snapshot.status(*k) == Snapshot.of(plan).status(*k) for k in snapshot.rows)
    stages = [snapshot.status(*key).stage for key in (("x", "O0"), ("x", "O1"), ("rush", "O0"))]
    assert (snapshot.now, stages) == (16, [Stage.FINISHED, Stage.RUNNING, Stage.NEW])
    assert snapshot.status("x", "O2").was_at == 20
    for flags in ([], ["--now", "2026-03-02 06:16"], ["--now", "25"]):
        code, output, _ = run("check", shop, new, *flags, "--json")
        assert (code, len(json.loads(output)["deviations"])) == (0, 4)
    assert json.loads(run("compare", shop, old, new, "--json")[1])["new"]["feasible"]
    assert (
        "Feasible from Mon 2 Mar 06:16 on" in run("gantt", shop, new, "-o", tmp_path / "c.svg")[1]
    )
    assert run("check", shop, new, "--claim", plan.objective)[0] == 1
    assert run("check", shop, old, "--now", 16)[0] == 1

    again = snapshot.stored_in(read_schedule(new, today).solution)
    assert {*replanned(today, again, 23).record.solution.operations} == {*plan.operations}
    assert as_it_went(today, again, 23)[0].operations == again.operations


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Locked": {"xO0": "maybe"}}, "column 'Locked': expected yes, no or an empty cell"),
        ({"Remaining": {"xO0": "-3"}}, "column 'Remaining': "),
        ({"Qty_done": {"xO0": "3"}}, "no quantity for job x; give the time in a column Remaining"),
        ({"Actual_start": {"xO0": "4"}, "Actual_end": {"xO0": "3"}}, "before the actual start"),
    ],
)
def test_a_bad_report_is_named(run, floor, columns, message):
    _, shop, old = floor
    report_in(old, **columns)
    code, _, error = run("check", shop, old, "--now", 5)
    assert (code, "old.csv" in error, message in error) == (2, True, True)


def test_a_moved_row_needs_no_end(floor):
    today, _, old = floor
    report_in(old, Start={"yO1": "2026-03-02 06:40"}, End={"yO1": ""})
    assert row("y", 1, "B", 40, 50) in shopbench.read_solution(old, today).operations
