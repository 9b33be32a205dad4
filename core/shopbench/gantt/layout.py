"""Gives everything in a chart its place: heading, time axis, lanes, legend and violations."""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum

from attrs import field, frozen

from shopbench.gantt import palette
from shopbench.gantt.axis import Axis
from shopbench.gantt.chart import Bar, Chart, closed_within
from shopbench.gantt.shapes import DARK, INK, WHITE, Box, Label, Picture, shortened, text_width
from shopbench.toolkit import Calendar

_WIDTH = 1100
_MARGIN = 14
_TOP = 44
_LINE = 20
_LANE = 28
_ALL_LANES = 3000  # past this height, lanes get thinner
_WIDEST_NAME = 170
_MOST_LEVELS = 3
_VIOLATIONS_SHOWN = 5


class View(StrEnum):
    """What a lane stands for."""

    MACHINE = "machine"
    JOB = "job"
    WORKER = "worker"


@frozen
class _Lane:
    name: str
    opens: int = 0
    due: int | None = None
    deadline: int | None = None
    calendar: Calendar | None = None
    bars: list[Bar] = field(factory=list)
    trips: list[Bar] = field(factory=list)


def lay_out(chart: Chart, view: View) -> Picture:
    if view is View.WORKER and not chart.instance.workers:
        view = View.MACHINE
    lanes = _lanes(chart, view)
    lane_height = min(_LANE, _ALL_LANES / len(lanes))
    bottom = _TOP + lane_height * len(lanes)
    axis = _axis(chart, lanes)

    shapes = [*_heading(chart), *_grid(chart, axis, bottom)]
    colours = palette.colours_for(_other_names(chart, view))
    named_every = math.ceil(14 / lane_height)
    for number, lane in enumerate(lanes):
        top = _TOP + number * lane_height
        if number % named_every == 0:
            name = shortened(lane.name, 12, _WIDEST_NAME)
            shapes.append(Label(axis.left - 8, top + lane_height / 2, name, "end"))
        shapes += _background(chart, lane, view, axis, top, lane_height)
        for bar, offset, share in _stacked(
            [b for b in lane.bars if axis.shows(b.row.start, b.row.end)]
        ):
            y, height = top + lane_height * (0.12 + 0.76 * offset), lane_height * 0.76 * share
            shapes += _bar(chart, bar, view, colours, axis, y, height)
        for bar in lane.bars if view is not View.WORKER else ():
            shapes += _between(bar, view, colours, axis, top, lane_height)
        for bar in lane.trips:
            shapes += _trip(chart, bar, colours, axis, top + 0.12 * lane_height, 0.76 * lane_height)

    roles = {shape.style.role for shape in shapes if isinstance(shape, Box)}
    shapes += _legend(roles, view, axis.left, bottom + 2 * _LINE)
    shapes += _violations(chart, bottom + 3.3 * _LINE)
    boxes = [shape for shape in shapes if isinstance(shape, Box)]
    boxes.sort(key=lambda box: palette.LAYERS.index(box.style.role))
    labels = [shape for shape in shapes if isinstance(shape, Label)]
    height = round(max(bottom + 2 * _LINE, *(label.y for label in labels)) + _LINE)
    description = f"Gantt chart by {view} of {chart.title}: {chart.verdict}"
    return Picture(_WIDTH, height, description, boxes, labels)


def _lanes(chart: Chart, view: View) -> list[_Lane]:
    """The instance's machines, jobs or workers, any that only the schedule names, and vehicles."""
    instance, calendar = chart.instance, chart.timing.calendar
    if view is View.JOB:
        listed = [_Lane(job.id, job.release, job.due, job.deadline) for job in instance.jobs]
    elif view is View.MACHINE:
        listed = [_Lane(m.id, m.available_from, calendar=calendar(m.id)) for m in instance.machines]
    else:
        listed = [
            _Lane(w.id, w.available_from, calendar=calendar(None, w.id)) for w in instance.workers
        ]
    lanes = {lane.name: lane for lane in listed}
    for bar in chart.bars:
        if (name := getattr(bar.row, view)) is not None:
            if name not in lanes:
                lanes[name] = _Lane(name)
            lanes[name].bars.append(bar)
    fleet = {each.id: _Lane(each.id) for each in instance.vehicles}
    for bar in (each for each in chart.bars if each.moves.journey):
        fleet.setdefault(name := bar.row.vehicle or "", _Lane(name)).trips.append(bar)
    return [*lanes.values(), *(fleet.values() if view is View.MACHINE else ())]


def _other_names(chart: Chart, view: View) -> list[str]:
    """What colours stand for: machines in a job's lane, and jobs in any other."""
    if view is View.JOB:
        return [machine.id for machine in chart.instance.machines]
    return [job.id for job in chart.instance.jobs]


def _axis(chart: Chart, lanes: Iterable[_Lane]) -> Axis:
    first, last = chart.span
    names = min(_WIDEST_NAME, max(text_width(lane.name, 12) for lane in lanes))
    right = _WIDTH - _MARGIN - text_width("Wed 30 Mar" if chart.clock else str(last), 12) / 2
    return Axis(
        first, last, _MARGIN + names + 8, right, chart.closed() if chart.hides_closed else ()
    )


def _heading(chart: Chart) -> Iterator[Box | Label]:
    colour = INK if chart.report.feasible else palette.RED_TEXT
    room = _WIDTH - 4 * _MARGIN - text_width(chart.verdict, 16)
    shown = f", {' to '.join(map(chart.when, chart.span))}" if chart.window != (None, None) else ""
    yield Label(_MARGIN, _TOP / 2, shortened(chart.title + shown, 17, room), size=15, bold=True)
    yield Label(_WIDTH - _MARGIN, _TOP / 2, chart.verdict, "end", 14, colour, bold=True)


def _grid(chart: Chart, axis: Axis, bottom: float) -> Iterator[Box | Label]:
    yield Box(axis.left, bottom, axis.right - axis.left, 1, palette.GRID)
    for time, text in axis.marks(chart.clock):
        yield Box(axis.x(time) - 0.5, _TOP, 1, bottom - _TOP + 4, palette.GRID)
        yield Label(axis.x(time), bottom + 15, text, "middle", 11)


def _background(
    chart: Chart, lane: _Lane, view: View, axis: Axis, top: float, height: float
) -> Iterator[Box]:
    if lane.opens > max(0, axis.first):
        x, width = axis.span(0, lane.opens)
        event = "is released at" if view is View.JOB else "is available from"
        details = f"{lane.name} {event} {chart.when(lane.opens)}"
        yield Box(x, top, width, height, palette.UNAVAILABLE, details)
    begins = max(lane.opens, axis.first)
    closed = closed_within(lane.calendar, begins, axis.last) if lane.calendar else ()
    for start, end in (each for each in closed if axis.shows(*each)):
        x, width = axis.span(start, end)
        details = f"{lane.name} is closed {chart.when(start)}–{chart.when(end)}"
        yield Box(x, top, width, height, palette.UNAVAILABLE, details)
    for time, style, event in (
        (lane.due, palette.DUE, "is due at"),
        (lane.deadline, palette.DEADLINE, "must be complete by"),
    ):
        if time is not None and axis.shows(time, time):
            details = f"{lane.name} {event} {chart.when(time)}"
            yield Box(axis.x(time) - 1.5, top, 3, height, style, details)


def _stacked(bars: Sequence[Bar]) -> Iterator[tuple[Bar, float, float]]:
    """Each bar with its offset and share of the lane's height: bars that overlap split it."""
    clusters: list[list[Bar]] = []
    reach = -math.inf
    for bar in bars:
        if bar.row.start >= reach:
            clusters.append([])
        clusters[-1].append(bar)
        reach = max(reach, bar.row.end)
    for cluster in clusters:
        ends = [-math.inf] * _MOST_LEVELS
        levels = []
        for bar in cluster:
            free = (level for level, end in enumerate(ends) if end <= bar.row.start)
            levels.append(next(free, ends.index(min(ends))))
            ends[levels[-1]] = bar.row.end
        share = 1 / (max(levels) + 1)
        yield from ((bar, n * share, share) for bar, n in zip(cluster, levels, strict=True))


def _bar(
    chart: Chart, bar: Bar, view: View, colours: dict[str, str], axis: Axis, y: float, height: float
) -> Iterator[Box | Label]:
    row = bar.row
    for span in (each for each in bar.setting_up if view is not View.WORKER and axis.shows(*each)):
        x, width = axis.span(*span)
        details = f"Setup of {bar.setup} on {row.machine} for job {row.job}"
        yield Box(x, y + height * 0.15, width, height * 0.7, palette.SETUP, details)

    name = row.machine if view is View.JOB else row.job
    x, width = axis.span(row.start, row.end)
    style = palette.VIOLATION if bar.faults else palette.operation(colours.get(name, WHITE))
    yield Box(x, y, width, height, style, bar.details(chart.when))
    for pause in (each for each in bar.pauses if axis.shows(*each)):
        left, room = axis.span(*pause)
        yield Box(left, y + 0.4, room, height - 0.8, palette.PAUSE)
    if bar.critical:
        if min(width, height) > 6:
            yield Box(x + 1.2, y + 1.2, width - 2.4, height - 2.4, palette.CRITICAL_INSIDE)
        yield Box(x, y, width, height, palette.CRITICAL)
    if (row.job, row.operation) in chart.changed:
        yield Box(x, y + height - 3, width, 3, palette.CHANGED)
    texts = [f"{name} · {row.operation}", name]
    if view is View.WORKER:
        texts = [
            f"{name} · {row.operation} on {row.machine}",
            f"{name} on {row.machine}",
            row.machine,
        ]
    yield from _label(texts, bar, x, y, width, height)


def _between(
    bar: Bar, view: View, colours: dict[str, str], axis: Axis, top: float, height: float
) -> Iterator[Box]:
    """The wait before an operation, as a line under its lane, and the time that it then blocks."""
    row, moves = bar.row, bar.moves
    details = "\n".join([f"Job {row.job}, operation {row.operation}", *moves.lines(row)])
    if moves.blocked and axis.shows(*moves.blocked):
        x, width = axis.span(*moves.blocked)
        colour = colours.get(row.machine if view is View.JOB else row.job, WHITE)
        style = palette.BLOCKED._replace(fill=colour)
        yield Box(x, top + 0.22 * height, width, 0.56 * height, style, details)
    if moves.waiting and moves.waiting[0] < moves.waiting[1] and axis.shows(*moves.waiting):
        x, width = axis.span(*moves.waiting)
        yield Box(x, top + 0.9 * height, width, 0.06 * height, palette.WAIT, details)


def _trip(
    chart: Chart, bar: Bar, colours: dict[str, str], axis: Axis, y: float, height: float
) -> Iterator[Box | Label]:
    row, journey = bar.row, bar.moves.journey
    if journey and journey.empty[0] < journey.empty[1] and axis.shows(*journey.empty):
        x, width = axis.span(*journey.empty)
        details = f"{row.vehicle} drives empty to {journey.origin}"
        yield Box(x, y + 0.4 * height, width, 0.2 * height, palette.EMPTY, details)
    if journey and axis.shows(*journey.loaded):
        x, width = axis.span(*journey.loaded)
        details = f"{row.vehicle} carries job {row.job} from {journey.origin} to {row.machine}"
        lines = [f"{details}, {'–'.join(map(chart.when, journey.loaded))}", *bar.faults]
        style = palette.VIOLATION if bar.faults else palette.operation(colours.get(row.job, WHITE))
        yield Box(x, y, width, height, style, "\n".join(lines))
        yield from _label([f"{row.job} to {row.machine}", row.job], bar, x, y, width, height)


def _label(
    texts: Sequence[str], bar: Bar, x: float, y: float, width: float, height: float
) -> list[Label]:
    """The first of the texts that fits into a box."""
    fitting = [text for text in texts if height >= 10 and text_width(text, 10) <= width - 2]
    ink = WHITE if bar.faults else DARK
    return [Label(x + width / 2, y + height / 2, text, "middle", 10, ink) for text in fitting[:1]]


def _legend(roles: set[str], view: View, x: float, y: float) -> Iterator[Box | Label]:
    for style, text in [
        (palette.CRITICAL, "critical path"),
        (palette.SETUP, "setup"),
        (palette.UNAVAILABLE, "not yet released" if view is View.JOB else "unavailable"),
        (palette.PAUSE._replace(fill=palette.PAUSED_SAMPLE, opacity=1), "paused"),
        (palette.BLOCKED, "blocked"),
        (palette.WAIT, "wait with a limit"),
        (palette.EMPTY, "empty drive"),
        (palette.CHANGED, "new or changed"),
        (palette.DUE, "due date"),
        (palette.DEADLINE, "deadline"),
        (palette.VIOLATION, "violation"),
    ]:
        if style.role in roles:
            width = 3 if style in (palette.DUE, palette.DEADLINE) else 22
            height = 3 if style in (palette.WAIT, palette.EMPTY) else 12
            yield Box(x, y - height / 2, width, height, style._replace(role="legend"))
            yield Label(x + width + 7, y, text, size=11)
            x += width + text_width(text, 11) + 28


def _violations(chart: Chart, y: float) -> Iterator[Label]:
    shown = chart.report.violations[:_VIOLATIONS_SHOWN]
    lines = [f"{violation.rule}: {violation.message}" for violation in shown]
    if rest := sum(chart.report.counts.values()) - len(shown):
        lines.append(f"and {rest:,} more")
    for number, line in enumerate(lines):
        text = shortened(line, 12, _WIDTH - 2 * _MARGIN)
        yield Label(_MARGIN, y + number * _LINE * 0.9, text, colour=palette.RED_TEXT)
