"""The installed fonts that a picture's letters need."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_USUAL = "DejaVu Sans"  # it comes with matplotlib


class Fonts(NamedTuple):
    """``missing`` has the letters that none can draw."""

    families: list[str]
    missing: str
    are_truetype: bool


def fonts_for(text: str) -> Fonts:
    letters = {letter for letter in text if letter.isprintable()}
    missing = letters - _drawn_by(FT2Font(font_manager.findfont(_USUAL)), letters)
    families, are_truetype = [_USUAL], True
    offers = list(_offers(missing)) if missing else []
    while offers and missing:
        path, drawn = max(offers, key=lambda offer: len(offer[1] & missing))
        if not drawn & missing:
            break
        # matplotlib's own list is made once, and lacks fonts that were installed later.
        font_manager.fontManager.addfont(path)
        families.append(font_manager.ttfFontProperty(FT2Font(path)).name)
        are_truetype = are_truetype and _is_truetype(path)
        missing -= drawn
    return Fonts(families, "".join(sorted(missing)), are_truetype)


def _offers(letters: set[str]) -> Iterator[tuple[str, set[str]]]:
    """Each font's file, and which of the letters it has. Plain ones without serifs come first."""
    paths = sorted(font_manager.findSystemFonts())
    for path in sorted(paths, key=lambda each: ("Serif" in each, "Bold" in each)):
        with suppress(OSError, RuntimeError):  # a damaged file
            font = FT2Font(path)
            if font.scalable and "lastresort" not in font.family_name.lower().replace(" ", ""):
                yield path, _drawn_by(font, letters)


def _drawn_by(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters if font.get_char_index(ord(letter))}


def _is_truetype(path: str) -> bool:
    """Other fonts keep their outlines in a table named CFF, which is listed at the start."""
    with Path(path).open("rb") as file:
        return b"CFF " not in file.read(1024)
