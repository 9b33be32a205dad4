"""A planner's chart: its window, closed time, due dates, replans, pages and fonts."""

import re
from pathlib import Path

import pytest
from attrs import evolve
from matplotlib import font_manager, get_data_path

import shopbench
from shopbench import InputError, Instance, Machine
from shopbench.gantt import MissingGlyphsWarning, gantt_svg, write_gantt
from shopbench.gantt.chart import make_chart
from shopbench.gantt.fonts import fonts_for
from shopbench.planning import Progress, RowStatus, Snapshot, Stage
from tests.core.gantt.support import (
    CELL,
    CELL_PLAN,
    DAY,
    EARLY,
    MONDAY,
    boxes,
    details,
    drawn,
    job,
    labels,
    plan,
)
from tests.schedule_files import TWO_JOBS, random_schedule
from tests.support import ROOT

FACTORY = ROOT / "tests" / "plugins" / "readers" / "factory"


def fortnight():
    """Work on each weekday, and an oven that runs into Saturday."""
    days = [day for day in range(12) if day % 7 < 5]
    rows = [(f"d{day}", "saw", day * DAY + 360, day * DAY + 800) for day in days]
    rows.append(("bake", "oven", 5 * DAY - 30, 5 * DAY + 30))
    jobs = [job(name, machine, end - start) for name, machine, start, end in rows]
    machines = [Machine("saw", shifts=EARLY), Machine("oven")]
    return Instance(machines=machines, jobs=jobs, metadata=MONDAY), plan(*rows)


def test_hiding_closed_time_keeps_night_work_and_names_the_days_that_are_shown(tmp_path):
    svg = drawn(tmp_path, *fortnight(), hide_closed=True)
    bars = {box[0].text.split(",")[0]: box for box in boxes(svg, "operation")}
    monday, oven = bars["Job d7"], bars["Job bake"]
    assert float(oven.get("width")) == pytest.approx(float(monday.get("width")) * 60 / 440, abs=0.1)
    assert labels(svg)["Mon 30 Mar"] == float(monday.get("x"))
    assert not {"Sat 28 Mar", "Sun 29 Mar"} & labels(svg).keys()


def test_overtime_is_not_hidden_and_a_pause_is():
    assert make_chart(CELL, CELL_PLAN).closed() == [(0, 360), (DAY, DAY + 360)]
    saw = Machine("saw", shifts=EARLY, overtime=[(900, 960)])
    shop = Instance(machines=[saw], jobs=[job("a", "saw", 5)])
    closed = make_chart(shop, plan(("a", "saw", 1800, 1805))).closed()
    assert closed == [(0, 360), (840, 900), (960, 1800)]


@pytest.mark.slow
def test_a_factorys_chart_loses_no_bar_and_follows_the_workbooks_order(tmp_path):
    shop = shopbench.read_instance(FACTORY / "week-erp.xlsx")
    solution = shopbench.read_solution(FACTORY / "week-vendor-plan.xlsx", shop)
    svg = drawn(tmp_path, shop, solution, hide_closed=True)
    assert len(boxes(svg, "operation")) == len(solution.operations)
    lanes = [name for name in labels(svg) if re.fullmatch(r"[A-Z]+-01", name)]
    assert lanes[:4] == ["SAW-01", "TURN-01", "MILL-01", "DRILL-01"]


def test_a_window_may_begin_on_the_origins_day_but_not_after_the_plan(tmp_path):
    shop = evolve(CELL, metadata={"clock": {"origin": "2026-03-23 06:00", "unit": "1 min"}})
    svg = drawn(tmp_path, shop, CELL_PLAN, start="2026-03-23")
    assert "Schedule, 2026-03-23 06:00 to 2026-03-24 13:00" in labels(svg)
    with pytest.raises(InputError, match="--from: the plan ends at 2026-03-24 13:00"):
        drawn(tmp_path, shop, CELL_PLAN, start="2026-03-25")
    with pytest.raises(InputError, match="--to: this must be later than the plan's beginning"):
        drawn(tmp_path, shop, CELL_PLAN, end="2026-03-22")
    with pytest.raises(InputError, match="--from: expected a date"):
        drawn(tmp_path, shop, CELL_PLAN, start="soon")


def test_what_is_due_at_midnight_is_due_on_the_day_that_ends(tmp_path):
    svg = drawn(tmp_path, CELL, CELL_PLAN, by="job", end=4 * DAY)
    assert details(svg, "due") == ["rod is due at the end of 2026-03-25"]


LINE = Instance(machines=map(Machine, "AB"), jobs=[job(name, "A", 10) for name in "abcde"])
ROWS = [(name, "A", 10 * at, 10 * at + 10) for at, name in enumerate("abcde")]
STAGES = {"Finished", "Running", "Frozen", "Moved", "New"}


def stages(svg):
    texts = [*details(svg, "finished"), *details(svg, "operation")]
    return {text[4]: line for text in texts for line in text.split("\n") if line in STAGES}


def test_a_replan_shows_now_the_freeze_and_each_rows_stage(run, tmp_path):
    rows = {
        ("a", "op"): RowStatus(stage=Stage.FINISHED, state="done"),
        ("b", "op"): RowStatus(stage=Stage.RUNNING, state="running", left=5),
        ("c", "op"): RowStatus(stage=Stage.FROZEN),
        ("d", "op"): RowStatus(stage=Stage.MOVED, was_on="B", was_at=25),
        ("e", "op"): RowStatus(stage=Stage.NEW),
    }
    solution = Snapshot(now=15, frozen_until=25, rows=rows).stored_in(plan(*ROWS))
    shopbench.write_instance(LINE, shop := tmp_path / "shop.json")
    shopbench.write_solution(solution, table := tmp_path / "new.csv", LINE)
    assert run("gantt", shop, table, "-o", tmp_path / "chart.svg")[0] == 0
    for svg in (gantt_svg(LINE, solution), (tmp_path / "chart.svg").read_text(encoding="utf-8")):
        assert [*stages(svg).values()] == ["Finished", "Running", "Frozen", "Moved", "New"]
        assert details(svg, "now") + details(svg, "freeze") == ["Now: 15", "Frozen until 25"]
        assert "Was on B, from 25" in svg
        assert [len(boxes(svg, role)) for role in ("frozen", "moved", "new")] == [2, 1, 1]


def test_reports_are_drawn_with_their_real_times(tmp_path):
    progress = {("a", "op"): Progress(end=8), ("b", "op"): Progress("running", remaining=0)}
    svg = drawn(tmp_path, LINE, plan(*ROWS), now=20, progress=progress)
    assert stages(svg) == {"a": "Finished", "b": "Running"}
    assert "Machine A, 0–8" in svg
    assert "feasible from now on, makespan 50, 1 deviation" in labels(svg)


def test_what_comes_before_a_reported_row_is_finished(tmp_path):
    solution = random_schedule(TWO_JOBS)
    last = max(solution.operations, key=lambda row: row.end)
    progress = {(last.job, last.operation): Progress("done")}
    svg = drawn(tmp_path, TWO_JOBS, solution, now=last.end, progress=progress)
    assert len(boxes(svg, "finished")) == len(solution.operations)


def test_an_earlier_plan_says_what_moved_and_from_where(tmp_path):
    svg = drawn(tmp_path, LINE, plan(*ROWS), since=plan(*ROWS[:3], ("d", "B", 30, 40)))
    assert stages(svg) == {"d": "Moved", "e": "New"}
    assert "Was on B, from 30" in svg


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "size", "pages"), [("a4", (842, 595), 2), ("A3", (1191, 842), 1)]
)
def test_pages_are_of_one_paper_and_lanes_go_on_in_the_next(paper, size, pages, tmp_path):
    names = [f"M{number}" for number in range(45)]
    shop = Instance(machines=map(Machine, names), jobs=[job(name, name, 5) for name in names])
    write_gantt(shop, random_schedule(shop), tmp_path / "plan.pdf", paper=paper)
    found = re.findall(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", (tmp_path / "plan.pdf").read_bytes())
    assert [tuple(round(float(side)) for side in each) for each in found] == [size] * pages


def test_letters_that_no_font_has_are_named(run, tmp_path, monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    shop = Instance(machines=[Machine("车床")], jobs=[job("a", "车床", 5)])
    with pytest.warns(MissingGlyphsWarning, match="床 车"):
        write_gantt(shop, random_schedule(shop), tmp_path / "chart.pdf")
    shopbench.write_instance(shop, tmp_path / "shop.json")
    shopbench.write_solution(random_schedule(shop), tmp_path / "plan.json")
    files = tmp_path / "shop.json", tmp_path / "plan.json"
    code, _, errors = run("gantt", *files, "-o", tmp_path / "chart.png")
    assert code == 0
    assert errors.startswith("warning: no installed font has the glyphs 床 车")


def test_an_installed_font_gives_the_letters_that_the_usual_one_lacks(tmp_path, monkeypatch):
    (damaged := tmp_path / "damaged.ttf").write_bytes(b"no font")
    stix = Path(get_data_path(), "fonts", "ttf", "STIXGeneral.ttf")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(damaged), str(stix)])
    assert fonts_for("a の 车") == (["DejaVu Sans", "STIXGeneral"], "车", True)
