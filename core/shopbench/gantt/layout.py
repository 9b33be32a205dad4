"""Gives everything in a picture its place: heading, time axis, lanes, legend and violations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from shopbench.formats.clock import own_clock, unit_text
from shopbench.gantt import palette
from shopbench.gantt.axis import Axis
from shopbench.gantt.chart import Chart
from shopbench.gantt.lanes import Lane, lanes_of, views_of
from shopbench.gantt.lanes import View as View
from shopbench.gantt.plot import Plot
from shopbench.gantt.shapes import INK, Box, Caption, Label, Picture, Style, shortened, text_width

_WIDTH = 1100
_MARGIN = 14
_TOP = 44
_LINE = 20
_LANE, _THINNEST_ON_PAPER = 28, 17
_ALL_LANES = 3000  # past this height, lanes get thinner
_WIDEST_NAME = 170
_VIOLATIONS_SHOWN = 5


def lay_out(chart: Chart, view: View) -> Picture:
    view = view if view in views_of(chart) else View.MACHINE
    return _picture(chart, view, lanes_of(chart, view), _WIDTH, _ALL_LANES)


def lay_out_pages(chart: Chart, view: View, width: int, height: int) -> Iterator[Picture]:
    """Pictures of one size. Lanes that do not fit go on in the next."""
    view = view if view in views_of(chart) else View.MACHINE
    violations = len(list(_violations(chart, 0, width)))
    room = height - _TOP - (5.3 + 0.9 * violations) * _LINE  # with three lines of legend
    for part in chart.pages():
        lanes = lanes_of(part, view)
        if view is View.JOB and part.window != (None, None):
            lanes = [lane for lane in lanes if not _is_idle(lane, part)] or lanes
        ends = list(accumulate(lane.size for lane in lanes))
        count = math.ceil(ends[-1] * _THINNEST_ON_PAPER / room)
        pages: list[list[Lane]] = [[] for _ in range(count)]
        for lane, end in zip(lanes, ends, strict=True):
            pages[int((end - lane.size) * count / ends[-1])].append(lane)
        for page in pages:
            yield _picture(part, view, page, width, room)._replace(height=height)


def _is_idle(lane: Lane, chart: Chart) -> bool:
    first, last = chart.span
    return not lane.levels and not any(
        b.row.start <= last and b.row.end >= first for b in lane.bars
    )


def _picture(chart: Chart, view: View, lanes: Sequence[Lane], width: int, room: float) -> Picture:
    lane_height = min(_LANE, room / sum(lane.size for lane in lanes))
    edges = list(accumulate((lane.size * lane_height for lane in lanes), initial=float(_TOP)))
    axis, bottom = _axis(chart, lanes, width), edges[-1]
    plot = Plot(chart, view, axis)
    boxes, captions = plot.shapes(lanes, edges)

    shapes = [*_heading(chart, width), *_grid(chart, axis, bottom), *boxes, *_fitting(captions)]
    for number in range(0, len(lanes), math.ceil(14 / lane_height)):
        name = shortened(lanes[number].heading, 12, _WIDEST_NAME)
        shapes.append(Label(axis.left - 8, (edges[number] + edges[number + 1]) / 2, name, "end"))
    legend = list(_legend(plot.legend(boxes), axis, bottom + 2 * _LINE))
    below = max((each.y for each in legend), default=bottom + 2 * _LINE)
    shapes += [*legend, *_violations(chart, below + 1.3 * _LINE, width)]
    labels = [shape for shape in shapes if isinstance(shape, Label)]
    return Picture(
        width,
        round(max(below, *(label.y for label in labels)) + _LINE),
        f"Gantt chart by {view} of {chart.title}: {chart.verdict}",
        [shape for shape in shapes if isinstance(shape, Box)],
        labels,
    )


def _axis(chart: Chart, lanes: Iterable[Lane], width: int) -> Axis:
    first, last = chart.span
    names = min(_WIDEST_NAME, max(text_width(lane.heading, 12) for lane in lanes))
    right = width - _MARGIN - text_width("Wed 30 Mar" if chart.clock else str(last), 12) / 2
    hidden = chart.closed() if chart.hides_closed else ()
    return Axis(first, last, _MARGIN + max(names, 16) + 8, right, hidden)


def _heading(chart: Chart, width: int) -> Iterator[Label]:
    colour = INK if chart.report.feasible else palette.RED_TEXT
    room = width - 4 * _MARGIN - text_width(chart.verdict, 16)
    title = chart.title
    if chart.window != (None, None):
        title += f", {' to '.join(map(chart.when, chart.span))}"
    if not chart.clock and (unit := own_clock(chart.instance)[1]):
        title += f", in units of {unit_text(unit)}"
    yield Label(_MARGIN, _TOP / 2, shortened(title, 17, max(room, 100)), size=15, bold=True)
    yield Label(width - _MARGIN, _TOP / 2, chart.verdict, "end", 14, colour, bold=True)


def _grid(chart: Chart, axis: Axis, bottom: float) -> Iterator[Box | Label]:
    yield Box(axis.left, bottom, axis.right - axis.left, 1, palette.GRID)
    for time, text in axis.marks(chart.clock):
        yield Box(axis.x(time) - 0.5, _TOP, 1, bottom - _TOP + 4, palette.GRID)
        yield Label(axis.x(time), bottom + 15, text, "middle", 11)


def _fitting(captions: Iterable[Caption]) -> Iterator[Label]:
    for each in captions:
        if text := next((text for text, needs in each.wordings() if needs <= each.width), None):
            x, y = each.x + each.width / 2, each.y + each.height / 2
            yield Label(x, y, text, "middle", 10, each.colour)


def _legend(entries: Iterable[tuple[Style, str]], axis: Axis, y: float) -> Iterator[Box | Label]:
    x = axis.left
    for style, text in entries:
        width = palette.INSTANTS.get(style, 22)
        height = 4 if style in palette.STRIPES else 12
        if x + width + text_width(text, 11) > axis.right:
            x, y = axis.left, y + _LINE
        yield Box(x, y - height / 2, width, height, style._replace(role="legend"))
        yield Label(x + width + 7, y, text, size=11)
        x += width + text_width(text, 11) + 24


def _violations(chart: Chart, y: float, width: int) -> Iterator[Label]:
    shown = chart.report.violations[:_VIOLATIONS_SHOWN]
    lines = [f"{violation.rule}: {violation.message}" for violation in shown]
    if rest := sum(chart.report.counts.values()) - len(shown):
        lines.append(f"and {rest:,} more")
    for number, line in enumerate(lines):
        text = shortened(line, 12, width - 2 * _MARGIN)
        yield Label(_MARGIN, y + number * _LINE * 0.9, text, colour=palette.RED_TEXT)
