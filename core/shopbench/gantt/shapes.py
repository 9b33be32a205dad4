"""The few things that a chart is drawn with. Positions are in pixels from the top left."""

from collections.abc import Sequence
from typing import Literal, NamedTuple
from unicodedata import east_asian_width

from shopbench.support.escaping import terminal_text

INK = "currentColor"  # the colour of the surrounding text, so that a chart suits a dark page too
DARK = "#1c2128"
WHITE = "#ffffff"


class MissingGlyphsWarning(UserWarning):
    """A PNG or PDF has boxes for letters that no installed font can draw."""


class Style(NamedTuple):
    """``role`` says what a box stands for; it becomes its class in SVG."""

    role: str
    fill: str | None = None
    opacity: float = 1
    outline: str | None = None
    outline_width: float = 0
    hatched: bool = False


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    style: Style
    details: str = ""


class Label(NamedTuple):
    """One line of text, with its middle at height ``y``."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    size: int = 12
    colour: str = INK
    bold: bool = False


class Caption(NamedTuple):
    """A box's text, from the longest wording to the shortest. The first that fits is shown."""

    x: float
    y: float
    width: float
    height: float
    texts: Sequence[str]
    colour: str = DARK

    def wordings(self) -> list[tuple[str, float]]:
        """Each text with the width that it needs."""
        return [(text, text_width(text, 10) + 2) for text in self.texts if self.height >= 10]


class Picture(NamedTuple):
    """Boxes are drawn in order, and labels over them."""

    width: int
    height: int
    description: str
    boxes: Sequence[Box]
    labels: Sequence[Label]


def text_width(text: str, size: int) -> float:
    """A generous estimate, since the reader's font is unknown."""
    return size * sum(map(_letter_width, text))


def shortened(text: str, size: int, room: float) -> str:
    """The text on one line, cut with an ellipsis if it is wider than the room."""
    text = terminal_text(text)
    if text_width(text, size) <= room:
        return text
    used, length = float(size), 0
    while (used := used + text_width(text[length], size)) <= room:
        length += 1
    return f"{text[:length]}…"


def _letter_width(letter: str) -> float:
    if east_asian_width(letter) in "WF":
        return 1
    if letter in "MWmw":
        return 0.9
    return 0.36 if letter in " .,:;()ilt" else 0.66
