"""Where the lines of each chart go. ``templates/charts.svg`` draws them.

No plotting library is involved, so a chart follows the page's theme, and the same results give
the same bytes everywhere.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from math import asinh, ceil, log10

from attrs import frozen

from shopbench_scoreboard.board import Board, Row, Track
from shopbench_scoreboard.board.curves import score_over_time, share_within
from shopbench_scoreboard.scoring import WORST_GAP

COLOURS, DASHES = 8, 2
FRAME = {"left": 46, "right": 428, "top": 12, "bottom": 240, "width": 440, "height": 284}

_TIME_DECADES, _SAMPLES_A_DECADE = 3, 20
_LINEAR_GAPS = 0.05  # a gap axis is linear below about this, and logarithmic above


@frozen
class Axis:
    title: str
    ticks: Sequence[float]
    pixels: tuple[int, int]
    scale: Callable[[float], float] = float

    def place(self, value: float) -> float:
        low, high = self.scale(self.ticks[0]), self.scale(self.ticks[-1])
        start, end = self.pixels
        return round(start + (end - start) * (self.scale(value) - low) / (high - low), 1)


@frozen
class Line:
    solver: str
    style: int
    path: str


@frozen
class Chart:
    x: Axis
    y: Axis
    lines: list[Line]


_ACROSS, _UP = (FRAME["left"], FRAME["right"]), (FRAME["bottom"], FRAME["top"])


def line_styles(board: Board) -> dict[str, int]:
    """A solver keeps its colour from track to track."""
    names = dict.fromkeys(row.solver for track in board.tracks for row in _drawn(track))
    return {name: number % (COLOURS * DASHES) for number, name in enumerate(names)}


def gap_over_time(track: Track, styles: Mapping[str, int]) -> Chart:
    """The mean score at each moment, from a thousandth of the limit on."""
    steps = range(-_TIME_DECADES * _SAMPLES_A_DECADE, 1)
    times = [track.time_limit * 10 ** (step / _SAMPLES_A_DECADE) for step in steps]
    curves = {row.solver: score_over_time(row, times) for row in _drawn(track)}
    lowest = min((curve[-1][1] for curve in curves.values()), default=0)
    x = Axis("seconds", times[::_SAMPLES_A_DECADE], _ACROSS, log10)
    return _chart(x, _gap_axis("mean score", lowest, WORST_GAP, _UP), curves, styles)


def performance_profile(track: Track, styles: Mapping[str, int]) -> Chart:
    """The share of instances on which a solver comes within each gap."""
    shares = {row.solver: share_within(row) for row in _drawn(track)}
    gaps = [0, WORST_GAP, *(gap for points in shares.values() for gap, _ in points)]
    x = _gap_axis("within this gap of the reference, %", min(gaps), max(gaps), _ACROSS)
    curves = {name: ({x.ticks[0]: 0.0} | dict(points)).items() for name, points in shares.items()}
    return _chart(x, Axis("instances, %", range(0, 101, 25), _UP), curves, styles)


def _drawn(track: Track) -> list[Row]:
    return track.ranked[: COLOURS * DASHES]


def _gap_axis(title: str, lowest: float, highest: float, pixels: tuple[int, int]) -> Axis:
    ticks = [-100, -10, -1, -0.1, 0, *(10**power for power in range(-1, ceil(log10(highest)) + 1))]
    first = max(tick for tick in ticks if tick <= min(lowest, 0))
    return Axis(title, ticks[ticks.index(first) :], pixels, lambda gap: asinh(gap / _LINEAR_GAPS))


def _chart(
    x: Axis, y: Axis, curves: Mapping[str, Iterable[tuple[float, float]]], styles: Mapping[str, int]
) -> Chart:
    lines = [Line(name, styles[name], _staircase(x, y, curve)) for name, curve in curves.items()]
    return Chart(x, y, lines)


def _staircase(x: Axis, y: Axis, points: Iterable[tuple[float, float]]) -> str:
    """An SVG path that holds each level until the next, and the last to the right edge."""
    placed = [(x.place(across), y.place(up)) for across, up in points]
    (left, level), *corners = [next(same) for _, same in groupby(placed, key=lambda at: at[1])]
    steps = "".join(f"H{across:g}V{up:g}" for across, up in corners)
    return f"M{left:g} {level:g}{steps}H{x.pixels[1]}"
