"""Why there is no plan, why an order is late, and the plan for the floor."""

import json
import re
import subprocess
import sys
import time
from string import ascii_letters

import openpyxl
import pytest
from attrs import evolve

import shopbench
from shopbench import Instance, Job, Machine, Operation, Plan, Shifts, Solution
from shopbench.gantt import write_gantt
from shopbench.model import Member, Pool
from shopbench.planning import orders_of
from shopbench.planning.alone import Alone
from shopbench.planning.obstacles import _smallest, _tightest_clash
from shopbench_instances.generators import generate
from tests.core.planning.test_replanning import EVERY_RULE, LINE, PLAN, greedy, job, row, shops
from tests.support import ROOT

ERP = ROOT / "tests" / "plugins" / "readers" / "factory" / "week-erp.xlsx"
IDLE = """
import pathlib, time, shopbench

def solve(instance, run):
    pathlib.Path({mark!r}).touch()
    time.sleep(300)

@shopbench.hookimpl
def shopbench_solvers():
    return [shopbench.Solver(name="idle", version="1", solve=solve)]
"""


@pytest.mark.slow
def test_clashing_jobs_and_their_machine_are_named_and_the_late_plan_is_set_apart(run, tmp_path):
    jobs = [
        job("free", {"lathe": 50}, {"oven": 50}),
        job("easy", {"lathe": 3}, deadline=40),
        job("p", {"lathe": 1}, {"oven": 10}, deadline=15),
        job("later", {"oven": 10}, deadline=90),
        job("q", {"oven": 10}, deadline=15),
    ]
    shop, plan = tmp_path / "shop.json", tmp_path / "plan.xlsx"
    shopbench.write_instance(Instance(machines=map(Machine, ["lathe", "oven"]), jobs=jobs), shop)
    code, output, _ = run("solve", shop, "--time-limit", 120, "-o", plan, "--json")
    answer = json.loads(output)
    assert (code, answer["status"], answer.get("objective")) == (1, "infeasible", None)
    assert [answer["why_not"][key] for key in ("clash", "contested", "overrun")] == [
        ["p", "q"],
        ["oven"],
        5,
    ]
    assert not plan.exists()
    assert run("check", shop, tmp_path / "plan-infeasible.xlsx")[0] == 1
    orders = openpyxl.load_workbook(tmp_path / "plan-infeasible.xlsx")["Orders"]
    assert "INFEASIBLE: it misses its deadline" in {c for r in orders.values for c in r}


@pytest.mark.parametrize("culprits", ["a", "h", "ah", "cde", "bdfh", "abcdefgh"])
def test_no_job_outside_a_clash_is_named(culprits):
    assert _smallest([], [*"abcdefgh"], lambda names: set(culprits) <= set(names)) == [*culprits]


def test_an_operation_that_fits_no_shift_is_named(run, tmp_path):
    machines = [Machine("A", shifts=Shifts(24, [(0, 8)]))]
    shop = Instance(machines=machines, jobs=[job("x", {"A": 8}, {"A": 9})])
    shopbench.write_instance(shop, tmp_path / "shop.json")
    code, output, _ = run("solve", tmp_path / "shop.json", "--solver", "rules")
    assert (code, "job x operation O1 fits no shift" in output) == (1, True)


def test_a_late_order_says_what_it_mostly_waited_for():
    jobs = [
        job("long", {"A": 20}, due=5),
        job("queued", {"A": 2}, due=5),
        job("whole", {"B": 1}, due=5, after=["long"]),
        job("night", {"C": 2}, due=5),
    ]
    machines = [Machine("A"), Machine("B"), Machine("C", breaks=[(0, 9)])]
    rows = [
        ("long", "A", 0, 20),
        ("queued", "A", 20, 22),
        ("whole", "B", 20, 21),
        ("night", "C", 9, 11),
    ]
    solution = Solution(operations=[row(name, 0, *rest) for name, *rest in rows])
    orders = orders_of(Instance(machines=machines, jobs=jobs), solution)
    assert [(each.late_by, each.mostly_waited_for.partition(":")[0]) for each in orders] == [
        (15, "nothing"),
        (17, "machine A"),
        (16, "its part long"),
        (6, "machine C, which was down"),
    ]


def test_only_working_time_counts_and_an_order_that_never_had_a_chance_says_so():
    jobs = [
        job("first", {"A": 8}),
        job("queued", {"A": 2}, due=6),
        job("material", {"A": 2}, release=30, due=30),
        job("long", {"B": 9}, due=8),
    ]
    machines = [Machine("A", shifts=Shifts(24, [(0, 8)])), Machine("B")]
    rows = [
        ("first", "A", 0, 8),
        ("queued", "A", 24, 26),
        ("material", "A", 30, 32),
        ("long", "B", 0, 9),
    ]
    solution = Solution(operations=[row(name, 0, *rest) for name, *rest in rows])
    _, *orders = orders_of(Instance(machines=machines, jobs=jobs), solution)
    assert [each.mostly_waited_for for each in orders] == [
        "machine A",
        "its release: it could not have been on time even alone",
        "nothing: it could not have been on time even alone",
    ]


def test_an_order_may_have_waited_for_a_pool():
    jobs = [Job(m, [Plan("P", [Operation("O0", {m: 5}, uses={"jig": 1})])], due=5) for m in "AB"]
    shop = Instance(machines=map(Machine, "AB"), jobs=jobs, pools=[Pool("jig", [Member()])])
    assert orders_of(shop, greedy(shop))[1].mostly_waited_for == "pool jig"


def test_no_schedule_has_a_job_sooner_than_it_could_be_alone():
    for instance, solution, _ in shops(features=EVERY_RULE, count=15, jobs=2):
        alone = Alone(instance)
        assert all(alone.end(each.job) <= each.finished for each in orders_of(instance, solution))


def test_the_tightest_jobs_are_tried_first_and_in_small_sets():
    tried = []

    def clashes(names):
        tried.append(len(names))
        return {"a", "c"} <= set(names)

    assert _tightest_clash([*ascii_letters], clashes) == ["a", "c"]
    assert max(tried) == 4


@pytest.mark.slow
def test_two_tight_orders_are_found_among_many_loose_ones():
    ordinary = generate("plain", operations=240, jobs=40, machines=8)
    loose = [evolve(each, deadline=10**5) for each in ordinary.jobs]
    tight = [job(name, {"washer": 20}, release=100, deadline=130) for name in "pq"]
    shop = evolve(ordinary, machines=[*ordinary.machines, Machine("washer")], jobs=loose + tight)
    obstacles = shopbench.why_not(shop, 60, threads=1)
    assert (obstacles.clash, obstacles.contested) == (("p", "q"), ("washer",))
    assert obstacles.rules_out(shop)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot catch its termination there")
def test_sigterm_keeps_the_best_schedule(tmp_path):
    shopbench.write_instance(LINE, shop := tmp_path / "shop.json")
    shopbench.write_solution(PLAN, old := tmp_path / "old.json")
    (plugin := tmp_path / "idle.py").write_text(IDLE.format(mark=str(mark := tmp_path / "mark")))
    flags = ["--plugin", plugin, "--solver", "idle", "--time-limit", "300", "--start", old]
    command = [
        sys.executable,
        "-m",
        "shopbench",
        "solve",
        shop,
        *flags,
        "-o",
        tmp_path / "new.json",
    ]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not mark.exists() and process.poll() is None:
            time.sleep(0.05)
        process.terminate()
    assert process.returncode == 130
    assert shopbench.check(LINE, shopbench.read_solution(tmp_path / "new.json", LINE)).feasible


@pytest.fixture(scope="module")
def week():
    whole = shopbench.read_instance(ERP)
    instance = evolve(whole, jobs=whole.jobs[:12])
    return instance, greedy(instance)


def test_the_plan_has_sheets_for_the_floor_and_still_checks_back(week, tmp_path):
    instance, solution = week
    shopbench.write_solution(solution, tmp_path / "plan.xlsx", instance)
    assert set(shopbench.read_solution(tmp_path / "plan.xlsx", instance).operations) == set(
        solution.operations
    )
    book = {
        sheet.title: [*sheet.values] for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")
    }
    assert book["Orders"][0][:5] == ("Job", "Part", "Quantity", "Due", "Finished")
    assert book["Orders"][1][:3] == ("WO-26001", "P-1000", 12)
    assert ("WO-26001", "10", "Saw", "P-1000", 12) in {(*r[:2], *r[-3:]) for r in book["Schedule"]}
    for each in (*instance.machines, *instance.workers):
        own = [r for r in solution.operations if each.id in (r.machine, r.worker)]
        assert len(book.get(each.id, [()])) == 1 + len(own)
    hours = sum(sum(line[1:]) for line in book["Hours by day"][1 : 1 + len(instance.machines)])
    load = shopbench.check(instance, solution).metrics.total_machine_load
    assert hours == pytest.approx(load / 60, rel=0.01)


def test_any_name_makes_a_sheets_title(tmp_path):
    names = ["orders", "a/b", "a:b", "=" * 40, "=" * 41]
    instance = Instance(machines=map(Machine, names), jobs=[job("x", *({n: 1} for n in names))])
    shopbench.write_solution(greedy(instance), tmp_path / "plan.xlsx", instance)
    assert (
        len({each.casefold() for each in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames})
        == 8
    )


def test_a_chart_shows_a_window_and_marks_what_changed(tmp_path):
    write_gantt(LINE, PLAN, tmp_path / "chart.svg", start=10, end=20, changed={("x", "O1")})
    chart = (tmp_path / "chart.svg").read_text(encoding="utf-8")
    assert re.findall(r"Job (\w), operation (O\d)", chart) == [("x", "O1"), ("y", "O1")]
    assert chart.count('class="changed"') == 1


@pytest.mark.parametrize(("count", "is_paged"), [(40, False), (501, True)])
def test_a_long_plan_without_dates_has_pages_too(count, is_paged, tmp_path):
    shop = generate("plain", operations=count, jobs=4, machines=12)
    write_gantt(shop, greedy(shop), tmp_path / "plan.pdf")
    pages = re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes())
    assert (len(pages) > 1) == is_paged


def test_a_long_plan_is_cut_into_pages_and_may_hide_the_nights(week, tmp_path):
    instance, solution = week
    write_gantt(instance, solution, tmp_path / "plan.pdf", end="2026-03-26 00:00")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "plan.pdf").read_bytes())) > 1
    for hide in (False, True):
        write_gantt(instance, solution, tmp_path / "chart.svg", by="worker", hide_closed=hide)
        chart = (tmp_path / "chart.svg").read_text(encoding="utf-8")
        assert bool(re.search(r">(Sat|Sun) ", chart)) != hide
    assert re.search(r">[^<]*MILL-0\d</text>", chart)
