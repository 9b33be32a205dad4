"""A chart as one HTML file that needs nothing else: every view, zoom, and details on hover."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from datetime import timedelta
from itertools import accumulate
from pathlib import Path
from typing import Any

import jinja2
from attrs import evolve

from shopbench.formats.clock import own_clock, unit_text
from shopbench.gantt import palette
from shopbench.gantt.axis import Axis
from shopbench.gantt.chart import Chart
from shopbench.gantt.lanes import View, lanes_of, views_of
from shopbench.gantt.plot import Plot
from shopbench.gantt.shapes import INK, Style
from shopbench.support.escaping import terminal_text

_VIOLATIONS_LISTED = 200
_LANE = 28
_FULL = 10**8  # the axis is this long, so that no shape is widened to be seen: the browser does it
_NARROWEST, _WIDEST = 200, 250_000  # pixels of the axis
_ROOM_FOR_A_BAR = 600  # that the usual one has at the closest zoom
_MOST_DAYS = 1000
_NOT_TIMES = ("tardy_jobs", "energy")


def to_html(chart: Chart, first_view: View) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters |= {"text": _text, "percent": _percent, "paint": _paint}
    axis = Axis(*chart.span, 0, _FULL, chart.closed() if chart.hides_closed else ())
    views = {view: _figure(Plot(chart, view, axis)) for view in views_of(chart)}
    styles = {box.style for figure in views.values() for box in figure["boxes"]}
    listed, unit = chart.report.violations[:_VIOLATIONS_LISTED], own_clock(chart.instance)[1]
    return environment.get_template("page.html").render(
        chart=chart,
        first_view=first_view if first_view in views else View.MACHINE,
        views=views,
        styles={style: f"s{number}" for number, style in enumerate(sorted(styles, key=repr))},
        palette=palette,
        scales=list(_scales(chart, axis)),
        days=list(_days(chart, axis)),
        unit=unit and unit_text(unit),
        metrics=list(_metrics(chart)) if chart.report.feasible else [],
        violations=listed,
        unlisted=sum(chart.report.counts.values()) - len(listed),
    )


def _figure(plot: Plot) -> dict[str, Any]:
    lanes = lanes_of(plot.chart, plot.view)
    heights = [round(lane.size * _LANE) for lane in lanes]
    boxes, captions = plot.shapes(lanes, list(accumulate(heights, initial=0)))
    return {
        "lanes": [(lane.heading, height) for lane, height in zip(lanes, heights, strict=True)],
        "boxes": [box for box in boxes if box.style != palette.CRITICAL_INSIDE],
        "captions": [
            (each, [(terminal_text(text), round(needs) + 2) for text, needs in each.wordings()])
            for each in captions
        ],
        "legend": plot.legend(boxes),
    }


def _scales(chart: Chart, axis: Axis) -> Iterator[tuple[int, list[tuple[float, str]]]]:
    """For ever wider axes, the marks and their places in percent. The last is the closest zoom."""
    widest = _ROOM_FOR_A_BAR * (axis.last - axis.first) / max(1, chart.usual_length)
    for power in range(int(math.log2(min(_WIDEST, max(8000, widest)) / _NARROWEST) * 2) + 1):
        width = round(_NARROWEST * 2 ** (power / 2))
        marks = evolve(axis, right=width).marks(chart.clock)
        yield width, [(_percent(axis.x(time)), text) for time, text in marks]


def _days(chart: Chart, axis: Axis) -> Iterator[tuple[float, float, str, float]]:
    """Where each begins and ends, its name, and where its first operation starts."""
    clock, starts = chart.clock, [bar.row.start for bar in chart.bars]
    if clock and clock.at(axis.last) - clock.at(axis.first) <= timedelta(days=_MOST_DAYS):
        for start, end, name in axis.days(clock):
            own = starts[bisect_left(starts, start) : bisect_left(starts, end)]
            left, right, work = (_percent(axis.x(t)) for t in (start, end, min(own, default=start)))
            yield left, right, name, work


def _metrics(chart: Chart) -> Iterator[tuple[str, int, str]]:
    """Each with its value, and as a length if it is one."""
    has_unit = own_clock(chart.instance)[1] is not None
    for name, value in chart.report.all_metrics.items():
        is_time = name not in (*_NOT_TIMES, *chart.report.extension_metrics)
        length = chart.length(value) if has_unit and is_time and value else ""
        yield name.replace("_", " ").capitalize(), value, length


def _text(text: str) -> str:
    return "\n".join(map(terminal_text, text.split("\n")))


def _percent(x: float) -> float:
    return round(100 * x / _FULL, 4)


def _paint(style: Style) -> str:
    """As CSS."""
    fill = style.fill or "transparent"
    if style.hatched:
        fill = f"repeating-linear-gradient(135deg, {INK} 0 0.8px, transparent 0.8px 4px)"
    elif style.opacity < 1:
        fill = f"color-mix(in srgb, {fill} {style.opacity:.0%}, transparent)"
    paint = f"background: {fill};"
    if style.outline:
        paint += f" box-shadow: inset 0 0 0 {max(0.5, style.outline_width)}px {style.outline};"
    if style in palette.INSTANTS:
        paint += f" min-width: {palette.INSTANTS[style]}px; translate: -50%;"
    return paint
