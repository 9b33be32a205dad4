"""What is drawn in the lanes, between the ends of an axis."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from attrs import frozen

from shopbench.gantt import palette
from shopbench.gantt.axis import Axis
from shopbench.gantt.chart import Bar, Chart, closed_within
from shopbench.gantt.lanes import Lane, View
from shopbench.gantt.shapes import DARK, INK, WHITE, Box, Caption, Style
from shopbench.gantt.usage import Level
from shopbench.model import Span

_MOST_LEVELS = 3
_STRIPES = {
    "running": palette.FROZEN,
    "frozen": palette.FROZEN,
    "moved": palette.MOVED,
    "new": palette.NEW,
}

Shape = Box | Caption


@frozen(slots=False)
class Plot:
    chart: Chart
    view: View
    axis: Axis

    def shapes(
        self, lanes: Sequence[Lane], edges: Sequence[float]
    ) -> tuple[list[Box], list[Caption]]:
        """The boxes come from the back to the front. Each lane lies between two edges."""
        shapes: list[Shape] = [*self._across(edges[0], edges[-1] - edges[0])]
        for lane, top, bottom in zip(lanes, edges, edges[1:], strict=False):
            shapes += self._lane(lane, top, bottom - top)
        boxes = [shape for shape in shapes if isinstance(shape, Box)]
        boxes.sort(key=lambda box: palette.LAYERS.index(box.style.role))
        return boxes, [shape for shape in shapes if isinstance(shape, Caption)]

    def legend(self, boxes: Iterable[Box]) -> list[tuple[Style, str]]:
        roles = {box.style.role for box in boxes}
        shown = {style: text for style, text in palette.LEGEND if style.role in roles}
        if self.view is View.JOB and palette.UNAVAILABLE in shown:
            pools = ", or closed" if self.chart.instance.pools else ""
            shown[palette.UNAVAILABLE] = f"not yet released{pools}"
        return list(shown.items())

    def _box(
        self, span: Span, y: float, height: float, style: Style, details: str = ""
    ) -> list[Box]:
        """None, if the span is not on the axis."""
        if not self.axis.shows(*span):
            return []
        x, width = self.axis.span(*span)
        if style in palette.INSTANTS:
            width = palette.INSTANTS[style]
            x -= width / 2
        return [Box(x, y, width, height, style, details)]

    def _colour(self, bar: Bar) -> str:
        return self._colours.get(bar.row.machine if self.view is View.JOB else bar.row.job, WHITE)

    @cached_property
    def _colours(self) -> dict[str, str]:
        """They stand for machines in a job's lane, and for jobs in any other."""
        shop = self.chart.instance
        return palette.colours_for(
            each.id for each in (shop.machines if self.view is View.JOB else shop.jobs)
        )

    def _across(self, top: float, height: float) -> Iterator[Box]:
        chart = self.chart
        for start, end in self.axis.hidden:
            if self.axis.first < start and end < self.axis.last:
                yield from self._box((end, end), top, height, palette.CUT)
        if (now := chart.now) is not None:
            yield from self._box((now, now), top, height, palette.NOW, f"Now: {chart.when(now)}")
            if (until := chart.frozen_until or now) > now:
                details = f"Frozen until {chart.when(until)}"
                yield from self._box((now, until), top, height, palette.FREEZE, details)

    def _lane(self, lane: Lane, top: float, height: float) -> Iterator[Shape]:
        yield from self._background(lane, top, height)
        y, room = top + 0.12 * height, 0.76 * height
        shown = [bar for bar in lane.bars if self.axis.shows(bar.row.start, bar.row.end)]
        for bar, offset, share in _stacked(shown):
            yield from self._bar(bar, y + room * offset, room * share)
        for bar in lane.bars if self.view is not View.WORKER else ():
            yield from self._between(bar, top, height)
        for bar in lane.trips:
            yield from self._trip(bar, y, room)
        if lane.levels is not None:
            yield from self._pool(lane, y, 0.82 * height)

    def _background(self, lane: Lane, top: float, height: float) -> Iterator[Box]:
        chart, axis = self.chart, self.axis
        if lane.opens > 0:
            event = "is released at" if self.view is View.JOB else "is available from"
            details = f"{lane.name} {event} {chart.when(lane.opens)}"
            yield from self._box((0, lane.opens), top, height, palette.UNAVAILABLE, details)
        begins = max(lane.opens, axis.first)
        for span in closed_within(lane.calendar, begins, axis.last) if lane.calendar else ():
            details = f"{lane.name} is closed {chart.during(*span)}"
            yield from self._box(span, top, height, palette.UNAVAILABLE, details)
        for time, style, event in (
            (lane.due, palette.DUE, "is due at"),
            (lane.deadline, palette.DEADLINE, "must be complete by"),
        ):
            if time is not None and axis.shows(time, time):
                details = f"{lane.name} {event} {chart.by_when(time)}"
                yield from self._box((time, time), top, height, style, details)

    def _bar(self, bar: Bar, y: float, height: float) -> Iterator[Shape]:
        row = bar.row
        x, width = self.axis.span(row.start, row.end)
        yield Box(x, y, width, height, self._style(bar), self.chart.details(bar))
        if bar.started_up is not None:
            yield from self._box((row.start, bar.started_up), y, 0.22 * height, palette.START_UP)
        for pause in bar.pauses:
            yield from self._box(pause, y + 0.4, height - 0.8, palette.PAUSE)
        if bar.critical:
            if min(width, height) > 6:
                yield Box(x + 1.2, y + 1.2, width - 2.4, height - 2.4, palette.CRITICAL_INSIDE)
            yield Box(x, y, width, height, palette.CRITICAL)
        is_changed = (row.job, row.operation) in self.chart.changed
        if stripe := _STRIPES.get(bar.stage or "", palette.CHANGED if is_changed else None):
            yield Box(x, y + height - min(4, height / 2), width, min(4, height / 2), stripe)
        name = row.machine if self.view is View.JOB else row.job
        texts = [f"{name} · {row.operation}", name]
        if self.view is View.WORKER:
            texts = [*(f"{text} on {row.machine}" for text in texts), row.machine]
        is_red = bar.faults and not bar.pauses
        yield Caption(x, y, width, height, texts, WHITE if is_red else DARK)

    def _style(self, bar: Bar) -> Style:
        if bar.faults:
            return palette.VIOLATION
        return palette.FINISHED if bar.stage == "finished" else palette.operation(self._colour(bar))

    def _between(self, bar: Bar, top: float, height: float) -> Iterator[Box]:
        """The setup and the wait before an operation, and the time that it then blocks."""
        row, moves, length = bar.row, bar.moves, self.chart.length
        for span in bar.setting_up:
            details = f"Setup of {length(bar.setup)} on {row.machine} for job {row.job}"
            yield from self._box(span, top + 0.235 * height, 0.53 * height, palette.SETUP, details)
        lines = [f"Job {row.job}, operation {row.operation}", *moves.lines(row, length)]
        details = "\n".join(lines)
        if moves.blocked:
            style = palette.BLOCKED._replace(fill=self._colour(bar))
            yield from self._box(moves.blocked, top + 0.22 * height, 0.56 * height, style, details)
        if (wait := moves.waiting) and wait[0] < wait[1]:
            yield from self._box(wait, top + 0.9 * height, 0.06 * height, palette.WAIT, details)

    def _trip(self, bar: Bar, y: float, height: float) -> Iterator[Shape]:
        row, journey = bar.row, bar.moves.journey
        if journey is None:
            return
        if (drive := journey.empty)[0] < drive[1]:
            details = f"{row.vehicle} drives empty to {journey.origin}"
            yield from self._box(drive, y + 0.4 * height, 0.2 * height, palette.EMPTY, details)
        details = f"{row.vehicle} carries job {row.job} from {journey.origin} to {row.machine}"
        lines = [f"{details}, {self.chart.during(*journey.loaded)}", *bar.faults]
        for box in self._box(journey.loaded, y, height, self._style(bar), "\n".join(lines)):
            texts = [f"{row.job} to {row.machine}", row.job]
            yield box
            yield Caption(box.x, y, box.width, height, texts, WHITE if bar.faults else DARK)

    def _pool(self, lane: Lane, y: float, height: float) -> Iterator[Shape]:
        """The use stands in front of the capacity, and what is too much stands on top of it."""
        peak = lane.peak

        def column(span: Span, low: int, high: int, style: Style, details: str) -> list[Box]:
            top = y + height * (1 - high / peak)
            return self._box(span, top, height * (high - low) / peak, style, details)

        if not lane.levels:
            text = "Its capacity changes too often to be drawn. Choose a part with --from and --to."
            yield Caption(self.axis.left, y, self.axis.right - self.axis.left, height, [text], INK)
        for capacity, same in groupby(lane.levels or (), key=lambda level: level.capacity):
            levels = list(same)
            if capacity:
                span = levels[0].start, levels[-1].end
                details = f"Pool {lane.name} has {capacity}, {self.chart.during(*span)}"
                yield from column(span, 0, capacity, palette.CAPACITY, details)
            for level in (each for each in levels if each.held):
                span, details = (level.start, level.end), self._held(lane.name, level)
                if capacity:
                    yield from column(span, 0, min(level.held, capacity), palette.IN_USE, details)
                else:
                    yield from column(span, 0, level.held, palette.KEPT, details)
                if level.is_overloaded:
                    yield from column(span, capacity, level.held, palette.OVERLOAD, details)

    def _held(self, pool: str, level: Level) -> str:
        share = f"of {level.capacity} in use" if level.capacity else "held while it is closed"
        lines = [f"Pool {pool}: {level.held} {share}, {self.chart.during(level.start, level.end)}"]
        lines += level.holders
        if more := level.holder_count - len(level.holders):
            lines.append(f"and {more} more")
        return "\n".join(lines)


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
