import io
from xml.etree import ElementTree

import pytest
from attrs import evolve
from matplotlib.image import imread

from shopbench import InputError, Instance, Job, Machine, Operation, Plan, Solution, check
from shopbench.gantt import View, gantt_svg, write_gantt
from shopbench.gantt.chart import make_chart
from shopbench.testing import random_instance
from tests.core.gantt.support import boxes, details
from tests.schedule_files import TWO_JOBS, random_schedule
from tests.support import paper

HOSTILE = '<script>alert("&")</script>$\\frac$\x1b\ufffe\ud800'


def with_last_row(solution, **changes):
    *others, last = solution.operations
    return evolve(solution, operations=[*others, evolve(last, **changes)])


@pytest.mark.parametrize("by", View)
def test_every_operation_has_a_bar_to_scale_and_every_setup_is_hatched(by):
    instance = paper("nourali2014-p1-1")
    solution = random_schedule(instance)
    svg = gantt_svg(instance, solution, by)
    rows = sorted(solution.operations, key=lambda row: row.end - row.start)
    widths = sorted(float(box.get("width")) for box in boxes(svg, "operation"))
    scale = widths[-1] / (rows[-1].end - rows[-1].start)
    assert widths == pytest.approx([(row.end - row.start) * scale for row in rows], abs=0.2)
    setup_time = sum(int(text.split()[2]) for text in details(svg, "setup"))
    assert setup_time == check(instance, solution).metrics.total_setup_time > 0
    assert all(box.get("fill").startswith("url(#hatch") for box in boxes(svg, "setup"))
    assert not boxes(svg, "violation")


def test_time_before_availability_or_release_is_shaded():
    instance = paper("roketsan-week3")
    solution = random_schedule(instance)
    assert "M1 is available from 720" in details(gantt_svg(instance, solution), "unavailable")
    by_job = gantt_svg(instance, solution, "job")
    assert len(boxes(by_job, "unavailable")) == sum(job.release > 0 for job in instance.jobs)


@pytest.mark.parametrize("seed", range(10))
def test_the_critical_path_runs_unbroken_from_zero_to_the_makespan(seed):
    instance = random_instance(seed, features=(), jobs=5)
    solution = random_schedule(instance, seed)
    path = [bar.row for bar in make_chart(instance, solution).bars if bar.critical]
    assert [row.start for row in path] == [0, *(row.end for row in path[:-1])]
    assert path[-1].end == check(instance, solution).objective


@pytest.mark.parametrize("by", View)
@pytest.mark.parametrize(
    "changes",
    [{"machine": "M9"}, {"job": "J9"}, {"start": -5}, {"end": 0}, {"end": 10**15}],
)
def test_a_row_at_fault_is_red_and_says_why(changes, by):
    solution = with_last_row(random_schedule(TWO_JOBS), **changes)
    svg = gantt_svg(TWO_JOBS, solution, by)
    reasons = [each.message for each in check(TWO_JOBS, solution).violations if each.rows]
    assert reasons[0] in "".join(details(svg, "violation"))
    assert "infeasible" in svg


def test_an_empty_schedule_is_drawn_with_what_is_missing():
    assert "missing_operation" in gantt_svg(TWO_JOBS, Solution(operations=[]))


def test_a_png_is_red_only_where_there_is_a_violation(tmp_path):
    def red_pixels(solution):
        write_gantt(TWO_JOBS, solution, tmp_path / "chart.png")
        pixels = imread(io.BytesIO((tmp_path / "chart.png").read_bytes()))
        return ((pixels[..., 0] > 0.8) & (pixels[..., 1] < 0.2)).sum()

    solution = random_schedule(TWO_JOBS)
    assert red_pixels(solution) == 0
    assert red_pixels(with_last_row(solution, machine="M9")) > 1000


def test_names_stay_text_in_every_format(tmp_path):
    job = Job(HOSTILE, [Plan(HOSTILE, [Operation(HOSTILE, {HOSTILE: 5})])])
    instance = Instance(name=HOSTILE, machines=[Machine(HOSTILE, 1)], jobs=[job])
    solution = with_last_row(random_schedule(instance), end=9)
    for suffix in ("svg", "html", "png"):
        write_gantt(instance, solution, tmp_path / f"chart.{suffix}")
    svg = ElementTree.parse(tmp_path / "chart.svg").getroot()
    assert '<script>alert("&")</script>' in "".join(svg.itertext())
    assert not any("script" in each.tag for each in svg.iter())
    page = (tmp_path / "chart.html").read_text(encoding="utf-8")
    assert page.count("<script") == 1
    assert "\x1b" not in page


def test_the_page_holds_both_views_and_loads_nothing(tmp_path):
    write_gantt(TWO_JOBS, random_schedule(TWO_JOBS), tmp_path / "chart.html", by="job")
    page = (tmp_path / "chart.html").read_text(encoding="utf-8")
    assert page.count("<figure") == 2
    assert 'id="by-job" checked' in page
    assert not any(word in page for word in ("src=", "href=", "@import"))


def test_an_unknown_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.svg, \.png, \.pdf or \.html"):
        write_gantt(TWO_JOBS, random_schedule(TWO_JOBS), tmp_path / "chart.gif")
