"""Pools, start-ups, overtime and extensions in a chart."""

from random import Random

import pytest
from attrs import evolve

from shopbench import Feature, Instance, Machine, Shifts, check, write_instance, write_solution
from shopbench.gantt import View, gantt_data, gantt_svg, write_gantt
from shopbench.gantt.chart import make_chart
from shopbench.gantt.usage import levels_of
from shopbench.model import Member, Pool
from shopbench.testing import random_instance
from tests.core.gantt.support import CELL, CELL_PLAN, boxes, details, job, labels, plan
from tests.schedule_files import random_schedule

POOLED = {Feature.POOLS, Feature.START_UPS, Feature.OVERTIME, Feature.CALENDARS, Feature.PAUSABLE}


def test_a_bar_pauses_only_for_what_it_needs_and_names_what_it_holds():
    assert check(CELL, CELL_PLAN).feasible
    rod, hub = make_chart(CELL, CELL_PLAN).bars
    assert (rod.pauses, hub.pauses) == ([(900, 1800)], [])
    svg = gantt_svg(CELL, CELL_PLAN)
    on_the_mill = details(svg, "operation")[0]
    assert "Holds 1 of jig\nHolds 1 of crew for the start-up" in on_the_mill
    assert "(lasts 10 h)" in on_the_mill
    [start_up], bar = boxes(svg, "start-up"), boxes(svg, "operation")[0]
    assert float(start_up.get("width")) == pytest.approx(float(bar.get("width")) / 20, abs=0.1)


@pytest.mark.parametrize("by", View)
def test_every_view_has_each_pools_use_and_overtime_is_open(by):
    svg = gantt_svg(CELL, CELL_PLAN, by)
    assert {"crew (0–2)", "jig (0–1)"} <= labels(svg).keys()
    assert "crew is closed 2026-03-23 15:00–2026-03-24 06:00" in details(svg, "unavailable")
    both = "Pool crew: 2 of 2 in use, 2026-03-23 14:00–2026-03-23 14:30"
    assert f"{both}\nrod · op on saw\nhub · op on mill" in details(svg, "in-use")
    assert not boxes(svg, "overload")


def test_the_sketch_has_each_pools_levels():
    data = gantt_data(CELL, CELL_PLAN)
    assert data["pools"][1] == {"name": "jig", "levels": [840, 1, 0, 600, 1, 1, 420, 1, 0]}
    assert data["lanes"][1]["marks"] == {"pause": [(900, 1800)]}


def test_overloads_are_where_the_checker_finds_them():
    found = 0
    for seed in range(40):
        instance, dice = random_instance(seed, POOLED, jobs=4), Random(seed)
        solution = random_schedule(instance, seed)
        shifts = [dice.randint(0, row.start) for row in solution.operations]
        rows = zip(solution.operations, shifts, strict=True)
        moved = [evolve(row, start=row.start - by, end=row.end - by) for row, by in rows]
        for each in (solution, evolve(solution, operations=moved)):
            chart = make_chart(instance, each)
            short = [v for v in chart.report.violations if v.rule == "pool_capacity"]
            for pool in instance.pools:
                marked = {level.start for level in levels_of(chart, pool.id) if level.is_overloaded}
                instants = {each.instant for each in short if each.pool == pool.id}
                assert instants <= marked
                assert bool(marked) == bool(instants)
            found += len(short)
    assert found > 10


def test_what_is_too_much_stands_on_the_capacity(tmp_path):
    jobs = [job(name, name, 10, uses={"jig": 1}) for name in "ab"]
    shop = Instance(machines=map(Machine, "ab"), jobs=jobs, pools=[Pool("jig", [Member()])])
    solution = plan(("a", "a", 0, 10), ("b", "b", 5, 15))
    svg = gantt_svg(shop, solution)
    [over], [capacity] = boxes(svg, "overload"), boxes(svg, "capacity")
    assert over[0].text.startswith("Pool jig: 2 of 1 in use, 5–10")
    assert float(over.get("y")) + float(over.get("height")) == pytest.approx(
        float(capacity.get("y")), abs=0.02
    )
    write_gantt(shop, solution, tmp_path / "chart.html")
    assert 'class="overload' in (tmp_path / "chart.html").read_text(encoding="utf-8")


def test_a_capacity_that_changes_too_often_says_so():
    pool = Pool("crew", [Member(), Member(shifts=Shifts(2, [(0, 1)]))])
    shop = Instance(
        machines=[Machine("a")], jobs=[job("a", "a", 5, uses={"crew": 1})], pools=[pool]
    )
    assert "changes too often" in gantt_svg(shop, plan(("a", "a", 10**9, 10**9 + 5)))


def test_an_extensions_violation_is_shown(run, tmp_path):
    shop = Instance(
        machines=map(Machine, "ab"),
        jobs=[job(name, name, 10, family="raw") for name in "ab"],
        extensions={"batching": {"version": 1, "ovens": [{"id": "kiln", "places": ["a", "b"]}]}},
    )
    write_instance(shop, tmp_path / "shop.json")
    write_solution(plan(("a", "a", 0, 10), ("b", "b", 5, 15)), tmp_path / "plan.json")
    for chart in (tmp_path / "chart.svg", tmp_path / "chart.html"):
        assert run("gantt", tmp_path / "shop.json", tmp_path / "plan.json", "-o", chart)[0] == 0
        text = chart.read_text(encoding="utf-8")
        assert "infeasible, 1 violation" in text
        assert "batching" in text
        assert "kiln" in text
