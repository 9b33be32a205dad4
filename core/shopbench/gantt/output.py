"""From a schedule to a picture, as text or as a file."""

import html
import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path

from attrs import evolve

from shopbench.checker import Report, check
from shopbench.formats.clock import parse_origin, time_in
from shopbench.gantt.changes import Reports, chart_at, with_changes
from shopbench.gantt.chart import Chart, make_chart
from shopbench.gantt.layout import View, lay_out, lay_out_pages
from shopbench.gantt.paper import Paper
from shopbench.gantt.svg import to_svg
from shopbench.model import Instance, Job, Machine, Operation, Plan, Solution
from shopbench.support.errors import InputError
from shopbench.support.files import write_atomically

_MOST_ROWS_UNASKED = 5000

Moment = int | str | datetime


def gantt_svg(instance: Instance, solution: Solution, by: str = "machine") -> str:
    """One ``<svg>`` element for a web page. It fills the width and takes the page's text colour."""
    return to_svg(lay_out(chart_at(instance, solution), View(by)))


def unchecked_svg(solution: Solution) -> str:
    """The same for a schedule whose instance is not at hand, so with no verdict."""
    rows = solution.operations
    if not 0 < len(rows) <= _MOST_ROWS_UNASKED:
        return html.escape(repr(solution))
    machines = sorted({row.machine for row in rows}, key=lambda name: (len(name), name))
    plans = [Plan("any", [Operation("any", {machines[0]: 0})])]
    jobs = [Job(name, plans) for name in sorted({row.job for row in rows})]
    outline = Instance(name=solution.instance, machines=map(Machine, machines), jobs=jobs)
    nothing = check(outline, Solution(operations=()))
    chart = make_chart(outline, solution, replace(nothing, violations=(), counts={}))
    caption = f"ends at {max(row.end for row in rows)}"
    return to_svg(lay_out(evolve(chart, caption=caption), View.MACHINE))


def write_gantt(
    instance: Instance,
    solution: Solution,
    path: str | PathLike[str],
    by: str = "machine",
    report: Report | None = None,
    *,
    start: Moment | None = None,
    end: Moment | None = None,
    hide_closed: bool = False,
    changed: Collection[tuple[str, str]] = (),
    since: Solution | None = None,
    paper: str = "a4",
    now: Moment | None = None,
    progress: Reports | None = None,
) -> None:
    """Write SVG, PNG, PDF or HTML, by the ending. A long plan gets several PDF pages.

    Args:
        report: Without it the schedule is checked.
        start, end: The part to show, in units or as dates.
        hide_closed: Leave out the time in which all who keep shifts are off, and nothing runs.
        changed: The (job, operation) pairs to mark, as a ``Comparison`` has them.
        since: An earlier plan. What is new is marked, and what has moved says where it was.
        paper: A PDF's pages are ``a4`` or ``a3``, or ``fit`` the chart.
        now, progress: The time at which the plan is judged, and the floor's reports by then, as
            for ``replan``. A replan has its own.
    """
    time = None if now is None else time_in(instance, now, "--now")
    chart = chart_at(instance, solution, report, time, progress)
    chart = with_changes(chart, since) if since else chart
    chart = evolve(
        chart, window=_window(chart, start, end), hides_closed=hide_closed, changed=changed
    )
    match Path(path).suffix.lower():
        case ".svg":
            write_atomically(path, to_svg(lay_out(chart, View(by)), standalone=True))
        case ".png":
            from shopbench.gantt.png import to_png

            write_atomically(path, to_png(lay_out(chart, View(by))))
        case ".pdf":
            write_atomically(path, _pdf(chart, View(by), Paper(paper.lower())))
        case ".html" | ".htm":
            from shopbench.gantt.page import to_html

            write_atomically(path, to_html(chart, View(by)))
        case _:
            raise InputError("the name of a chart must end in .svg, .png, .pdf or .html", file=path)


def _pdf(chart: Chart, view: View, paper: Paper) -> bytes:
    from shopbench.gantt.png import to_png

    if paper is Paper.FIT:
        first, *more = (lay_out(each, view) for each in chart.pages())
    else:
        first, *more = lay_out_pages(chart, view, *paper.pixels)
    return to_png(first, "pdf", more, paper)


def _window(
    chart: Chart, start: Moment | None, end: Moment | None
) -> tuple[int | None, int | None]:
    first = None if start is None else _time(chart, start, "--from")
    last = None if end is None else _time(chart, end, "--to")
    if first and first >= chart.span[1]:
        raise InputError(
            f"the plan ends at {chart.when(chart.span[1])}; give an earlier time", "--from"
        )
    if last is not None and last <= (first or 0):
        begin = "--from" if first else f"the plan's beginning, {chart.when(0)}"
        raise InputError(f"this must be later than {begin}", "--to")
    return first, last


def _time(chart: Chart, given: Moment, flag: str) -> int:
    """A date may lie before the origin, or between two units."""
    if chart.clock and not str(given).strip().isdecimal():
        with suppress(InputError):  # it is raised again below, for the flag
            passed = chart.clock.passed(parse_origin(given) or chart.clock.origin)
            rounded = math.floor if flag == "--from" else math.ceil
            return max(0, rounded(passed / chart.clock.unit))
    return time_in(chart.instance, given, flag)
