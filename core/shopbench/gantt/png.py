"""A picture as PNG or PDF, drawn by matplotlib."""

import io
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from shopbench.gantt.fonts import fonts_for
from shopbench.gantt.paper import MARGIN, SCALE, Paper
from shopbench.gantt.shapes import DARK, INK, WHITE, Box, Label, MissingGlyphsWarning, Picture
from shopbench.support.escaping import terminal_text

_POINTS_AN_INCH = 72  # so that one of the picture's pixels is one point
_SHARPNESS = 2
_ALIGNMENT = {"start": "left", "middle": "center", "end": "right"}
_LETTERS_NAMED = 10


def to_png(
    picture: Picture, format: str = "png", more: Iterable[Picture] = (), paper: Paper = Paper.FIT
) -> bytes:
    """A PDF may have ``more`` pages. It warns of letters that no installed font can draw."""
    pictures, file = [picture, *more], io.BytesIO()
    fonts = fonts_for(
        "".join(terminal_text(label.text) for each in pictures for label in each.labels)
    )
    if fonts.missing:
        letters = " ".join(fonts.missing[:_LETTERS_NAMED])
        if rest := len(fonts.missing[_LETTERS_NAMED:]):
            letters += f" and {rest} more"
        cause = f"no installed font has the glyphs {letters}, so they are drawn as boxes"
        way_out = "install one, such as Noto Sans CJK, or write .svg or .html"
        warnings.warn(f"{cause}; {way_out}", MissingGlyphsWarning, stacklevel=3)
    style: Any = {
        "hatch.linewidth": 0.6,
        "font.family": fonts.families,
        "pdf.fonttype": 42 if fonts.are_truetype else 3,  # journals refuse Type 3
    }
    options: Any = {"dpi": _POINTS_AN_INCH * _SHARPNESS, "facecolor": WHITE}
    with matplotlib.style.context(["default", style]), _quiet_about_fonts():
        if format != "pdf":
            _figure(picture, Paper.FIT).savefig(file, format=format, **options)
        else:
            with PdfPages(file) as pages:
                for each in pictures:
                    pages.savefig(_figure(each, paper), **options)
    return file.getvalue()


@contextmanager
def _quiet_about_fonts() -> Iterator[None]:
    """matplotlib would complain of each missing glyph, and of each font that has no bold."""
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            yield
    finally:
        log.setLevel(level)


def _figure(picture: Picture, paper: Paper) -> Figure:
    if paper is Paper.FIT:
        figure = Figure((picture.width / _POINTS_AN_INCH, picture.height / _POINTS_AN_INCH))
        place, scale = (0.0, 0.0, 1.0, 1.0), 1.0
    else:
        (width, height), margin, scale = paper.points, MARGIN, SCALE
        figure = Figure((width / _POINTS_AN_INCH, height / _POINTS_AN_INCH))
        place = margin / width, margin / height, 1 - 2 * margin / width, 1 - 2 * margin / height
    axes = figure.add_axes(place, xlim=(0, picture.width), ylim=(picture.height, 0))
    axes.set_axis_off()
    for _, boxes in groupby(picture.boxes, key=lambda box: box.style.hatched):
        axes.add_collection(_collection(list(boxes), scale), autolim=False)
    for label in picture.labels:
        _write(axes, label, scale)
    return figure


def _collection(boxes: list[Box], scale: float) -> PolyCollection:
    return PolyCollection(
        [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for x, y, w, h, *_ in boxes],
        facecolors=[(_colour(box.style.fill), box.style.opacity) for box in boxes],
        edgecolors=[_colour(box.style.outline) for box in boxes],
        linewidths=[box.style.outline_width * scale for box in boxes],
        hatch="//////" if boxes[0].style.hatched else None,
    )


def _write(axes: Axes, label: Label, scale: float) -> None:
    axes.text(
        label.x,
        label.y + 0.35 * label.size,
        terminal_text(label.text),
        color=_colour(label.colour),
        fontsize=label.size * scale,
        fontweight="bold" if label.bold else "normal",
        horizontalalignment=_ALIGNMENT[label.anchor],
        parse_math=False,
    )


def _colour(colour: str | None) -> str:
    return DARK if colour == INK else colour or "none"
