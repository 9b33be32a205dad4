"""Figures for papers. Dashes and marks tell the solvers apart, so they survive printing in grey."""

import io
import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from shopbench import InputError
from shopbench.support import terminal_text, write_atomically
from shopbench_scoreboard.board import Board, Row, Track
from shopbench_scoreboard.board.curves import score_over_time, share_within
from shopbench_scoreboard.choices import FigureKind
from shopbench_scoreboard.outputs import wording

_WIDTH, _HEIGHT = 6.3, 3.3  # inches: the text width of a journal's page
_MOST_LINES, _MOST_FRONTS = 16, 16
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#009e73", "#882255", "#b8860b", "#555555")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1.5, 1, 1.5, 1, 1.5)))
_MARKS = "osD^vPX<>ph*"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#dddddd",
    "axes.axisbelow": True,
    "legend.frameon": False,
    "text.parse_math": False,  # a name with $ in it stays a name
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
}


class PaperFigure(Figure):
    """A matplotlib figure that a notebook shows whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        return _saved(self, "png", 110)


def draw(board: Board, kind: FigureKind) -> Figure:
    """A panel for each track, with its ranked solvers."""
    if kind is FigureKind.FRONTS:
        return _fronts(board)
    tracks = [track for track in board.tracks if track.ranked]
    if not tracks:
        raise InputError("no solver has run all the instances; choose some with --instance PATTERN")
    heights = [
        _HEIGHT
        if kind in (FigureKind.CONVERGENCE, FigureKind.PROFILE)
        else 1.2 + 0.24 * len(track.ranked)
        for track in tracks
    ]
    with matplotlib.style.context(["default", _STYLE]):
        figure = PaperFigure((_WIDTH, sum(heights)), layout="constrained")
        panels = figure.subplots(len(tracks), squeeze=False, height_ratios=heights)[:, 0]
        for axes, track in zip(panels, tracks, strict=True):
            _PANELS[kind](axes, track)
            title = f"{track.suite.id}: {wording.conditions(track)}"
            if track.patterns:
                title += f", matching {' or '.join(track.patterns)}"
            axes.set_title(textwrap.fill(terminal_text(title), 70), loc="left")
    return figure


def _fronts(board: Board) -> Figure:
    """A panel for each instance, with each solver's run of the lowest seed."""
    shown = [(t, each, each.front) for t in board.tracks for each in t.instances if each.front]
    if not 0 < len(shown) <= _MOST_FRONTS:
        raise InputError(
            f"there are fronts of {len(shown)} instances, and a figure holds 1 to {_MOST_FRONTS}; "
            "`run --front` makes them, and --instance PATTERN chooses some"
        )
    solvers = list(dict.fromkeys(_name(row) for track, _, _ in shown for row in track.rows))
    looks = dict(zip(solvers, zip(cycle(_COLOURS[1:]), cycle(_MARKS)), strict=False))
    across = min(2, len(shown))
    down, legend = math.ceil(len(shown) / across), {}
    with matplotlib.style.context(["default", _STYLE]):
        figure = PaperFigure((_WIDTH, 0.4 + down * _WIDTH * 0.8 / across), layout="constrained")
        for number, (track, facts, front) in enumerate(shown, 1):
            is_solid = len(front.metrics) == 3
            axes: Any = figure.add_subplot(
                down, across, number, projection="3d" if is_solid else None
            )
            dots = {"linestyle": "", "marker": ".", "color": "#888888", "markersize": 4}
            [legend["reference"]] = axes.plot(*zip(*front.points, strict=True), **dots)
            for row in (each for each in track.rows if facts.name in each.cells):
                found = (run.front.values for run in row.cells[facts.name].records if run.front)
                if points := next(found, []):
                    colour, mark = looks[_name(row)]
                    marks = dots | {"marker": mark, "color": colour, "markerfacecolor": "none"}
                    [legend[_name(row)]] = axes.plot(*zip(*points, strict=True), **marks)
            axes.set(**{f"{x}label": m.label for x, m in zip("xyz", front.metrics, strict=False)})
            axes.locator_params(integer=True, nbins=4, min_n_ticks=1)
            axes.set_title(terminal_text(f"{facts.name}, {track.time_limit:g} s"), loc="left")
            if is_solid:
                axes.set_box_aspect(None, zoom=0.82)
                axes.view_init(elev=22, azim=-125)
        figure.legend(
            legend.values(), legend, loc="outside lower center", ncols=min(4, len(legend))
        )
    return figure


def write_figure(figure: Figure, path: Path) -> None:
    if (suffix := path.suffix.lower()) not in (".pdf", ".svg", ".png"):
        raise InputError("the name of a figure must end in .pdf, .svg or .png", file=path)
    write_atomically(path, _saved(figure, suffix[1:], 300))


def _saved(figure: Figure, format: str, dots: int) -> bytes:
    file = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(file, format=format, dpi=dots)
    return file.getvalue()


def _convergence(axes: Axes, track: Track) -> None:
    times = np.geomspace(track.time_limit / 1000, track.time_limit, 121)
    _lines(
        axes, track, lambda row: [score for _, score in score_over_time(row, times.tolist())], times
    )
    axes.set(xscale="log", xlim=(times[0], times[-1]), xlabel="seconds", ylabel="mean score (%)")
    axes.set_yscale("symlog", linthresh=1, linscale=0.5)
    axes.set_ylim(min(0, *(row.mean_score or 0 for row in track.ranked)) - 0.1, 120)
    _plain_numbers(axes.xaxis, axes.yaxis)


def _profile(axes: Axes, track: Track) -> None:
    steps = {row.solver: share_within(row) for row in track.ranked}
    every = [gap for points in steps.values() for gap, _ in points]
    least, most = min([0, *every]), 1.1 * max([1, *every])
    gaps = np.unique([*np.sinh(np.linspace(math.asinh(least), math.asinh(most), 121)), *every])

    def shares(row: Row) -> list[float]:
        points = steps[row.solver]
        levels = np.array([0, *(share for _, share in points)])
        return list(levels[np.searchsorted([gap for gap, _ in points], gaps, side="right")])

    _lines(axes, track, shares, gaps)
    axes.set_xscale("symlog", linthresh=1, linscale=0.5)
    axes.set(xlim=(least, most), ylim=(-2, 102), xlabel="gap to the reference (%)")
    axes.set_ylabel("instances within the gap (%)")
    _plain_numbers(axes.xaxis)


def _lines(axes: Axes, track: Track, values: Callable[[Row], Sequence[float]], along: Any) -> None:
    rows = track.ranked[:_MOST_LINES]
    looks = zip(rows, cycle(_COLOURS), cycle(_DASHES), cycle(_MARKS))
    lines = []
    for number, (row, colour, dashes, mark) in enumerate(looks):
        every = len(along) // 5
        marks = {
            "marker": mark,
            "markevery": (number * every // len(rows), every),
            "markersize": 4.5,
        }
        style: Any = {"color": colour, "linestyle": dashes, "markerfacecolor": "white", **marks}
        lines += axes.step(
            along, values(row), where="post", linewidth=1.1, label=_name(row), **style
        )
    title = f"the first {len(rows)}" if len(rows) < len(track.ranked) else None
    names = [_name(row) for row in rows]
    axes.legend(
        lines, names, loc="upper left", bbox_to_anchor=(1, 1), handlelength=3.2, title=title
    )
    axes.grid()


def _box(axes: Axes, track: Track) -> None:
    gaps = [list(row.gaps.values()) for row in track.ranked]
    axes.boxplot(
        gaps,
        orientation="horizontal",
        tick_labels=[_name(row) for row in track.ranked],
        widths=0.6,
        patch_artist=True,
        showmeans=True,
        boxprops={"facecolor": "#d9d9d9"},
        medianprops={"color": "black", "linewidth": 1.4},
        meanprops={
            "marker": "D",
            "markersize": 4,
            "markerfacecolor": "white",
            "markeredgecolor": "black",
        },
        flierprops={"markersize": 3},
    )
    axes.invert_yaxis()
    if max(map(max, gaps)) > 20:
        axes.set_xscale("symlog", linthresh=1, linscale=0.5)
        axes.set_xlim(min(0, *map(min, gaps)) - 0.2, 1.3 * max(map(max, gaps)))
        _plain_numbers(axes.xaxis)
    axes.set_xlabel("gap to the reference by instance (%); the diamond is the mean")
    axes.grid(axis="x")


def _ranks(axes: Axes, track: Track) -> None:
    test = track.friedman
    ranks = test.mean_ranks if test else {track.ranked[0].solver: 1.0}
    reach = test.critical_difference / 2 if test else 0
    names = {row.solver: _name(row) for row in track.ranked}
    axes.errorbar(
        [*ranks.values()], range(len(ranks)), xerr=reach, fmt="o", color="black", capsize=3
    )
    axes.set_yticks(
        range(len(ranks)), [f"{names[name]} ({rank:.2f})" for name, rank in ranks.items()]
    )
    axes.set_ylim(len(ranks) - 0.5, -0.5)
    label = "mean rank"
    if test:
        label += f" (Friedman, {test.method}: {wording.p_equation(test.p_value)})"
        label += "\nbars that do not overlap differ (Nemenyi, 5%)"
    axes.set_xlabel(label)
    axes.grid(axis="x")


def _name(row: Row) -> str:
    return textwrap.fill(terminal_text(wording.marked(row)), 30)


def _plain_numbers(*axes: Any) -> None:
    for axis in axes:
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(FuncFormatter(lambda *_: ""))


_PANELS = {
    FigureKind.CONVERGENCE: _convergence,
    FigureKind.PROFILE: _profile,
    FigureKind.BOX: _box,
    FigureKind.RANKS: _ranks,
}
