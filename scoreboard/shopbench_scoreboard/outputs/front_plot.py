"""An instance's best known front, and where its points go in ``templates/front.html``."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil, floor, log10

from attrs import frozen

from shopbench import InputError, Objective, Solution, check
from shopbench.formats import certificate_from_data
from shopbench.model import Values, undominated
from shopbench_scoreboard.board import InstanceFacts, Track
from shopbench_scoreboard.outputs.charts import FRAME, Axis, Chart

_MOST_TICKS = 6
_ROOM_FOR_DIGITS = 22  # pixels, since a metric's ticks are longer than a gap's


@frozen
class Dot:
    """``shade`` places a third metric between its lowest value, 0, and its highest, 1."""

    values: Values
    solution: Solution | None
    shade: float

    @property
    def id(self) -> str:
        return "-".join(["point", *map(str, self.values)])


@frozen
class FrontPlot:
    metrics: Sequence[Objective]
    chart: Chart
    dots: Sequence[Dot]

    def text(self, dot: Dot) -> str:
        pairs = zip(self.metrics, dot.values, strict=True)
        return ", ".join(f"{metric.label} {value}" for metric, value in pairs)


def front_plot(facts: InstanceFacts, tracks: Sequence[Track]) -> FrontPlot | None:
    """The best of the reference's points, the stored ones, the runs' and the best schedule's."""
    reference = facts.front or facts.entry.front
    if reference is None:
        return None
    metrics = reference.metrics
    solutions = dict(_of_runs(facts.name, tracks, metrics))
    if facts.best:
        best = facts.best.solution
        solutions[check(facts.instance, best).metrics.of(metrics)] = best
    solutions |= dict(_stored(facts, metrics))
    if not (points := undominated([*reference.points, *solutions])):
        return None
    across, up, *_ = zip(*points, strict=True)
    x = Axis(metrics[0].label, _ticks(across), (FRAME["left"] + _ROOM_FOR_DIGITS, FRAME["right"]))
    y = Axis(metrics[1].label, _ticks(up), (FRAME["bottom"], FRAME["top"]))
    dots = [Dot(point, solutions.get(point), _shade(point, points)) for point in points]
    return FrontPlot(metrics, Chart(x, y, []), dots)


def _stored(
    facts: InstanceFacts, metrics: Sequence[Objective]
) -> Iterator[tuple[Values, Solution]]:
    """Those that pass the checker, with the values that it gives them."""
    file = facts.entry.front_file
    for line in file.read_bytes().splitlines() if file and file.is_file() else ():
        with suppress(InputError, ValueError):
            solution = certificate_from_data(json.loads(line), facts.instance)
            if (report := check(facts.instance, solution)).feasible:
                yield report.metrics.of(metrics), solution


def _of_runs(
    name: str, tracks: Sequence[Track], metrics: Sequence[Objective]
) -> Iterator[tuple[Values, Solution]]:
    """A track holds only records that have been verified."""
    cells = (row.cells[name] for track in tracks for row in track.rows if name in row.cells)
    for front in (record.front for cell in cells for record in cell.records):
        if front and front.metrics == metrics:
            yield from ((each.values, each.solution) for each in front.points if each.solution)


def _ticks(values: Sequence[int]) -> range:
    """Round whole numbers that enclose the values."""
    low, high = min(values), max(*values, min(values) + 1)
    power = 10 ** max(0, floor(log10((high - low) / _MOST_TICKS)))
    step = next(power * n for n in (1, 2, 5, 10) if high - low <= power * n * _MOST_TICKS)
    return range(low // step * step, ceil(high / step) * step + 1, step)


def _shade(point: Values, points: Sequence[Values]) -> float:
    if len(point) < 3:
        return 0
    low, high = min(each[2] for each in points), max(each[2] for each in points)
    return round((point[2] - low) / max(1, high - low), 2)
