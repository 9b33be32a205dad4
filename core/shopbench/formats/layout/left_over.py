"""Stops at the parts of a file that its layout does not mention."""

import re
from collections.abc import Iterable, Sequence

from shopbench.formats.layout.columns import header_line, sheet_of
from shopbench.formats.layout.description import Layout, Part
from shopbench.formats.layout.paths import require_all_keys
from shopbench.formats.source import Source
from shopbench.support.errors import InputError


def require_nothing_left(layout: Layout, source: Source) -> None:
    """Around a schedule's lines there may be a whole log. Around an instance's it may be a rule."""
    require_all_keys(layout, source)
    if layout.reads == "schedule" or any(part.path is not None for part in layout.parts):
        return
    if source.workbook is None:
        lines = enumerate(source.text.split("\n"), start=1)
        if at := _first_left(lines, layout.parts, layout, source):
            raise _refusal(f"line {at}")
        return
    for sheet in (sheet_of(part, source) for part in layout.parts):
        parts = [part for part in layout.parts if sheet_of(part, source).name == sheet.name]
        rows = ((at, " ".join(map(str, cells))) for at, cells in sheet.rows())
        if at := _first_left(rows, parts, layout, source):
            raise _refusal(sheet.place(at))


def _first_left(
    lines: Iterable[tuple[int, str]], parts: Sequence[Part], layout: Layout, source: Source
) -> int | None:
    """The first line with a digit that is neither a part's, nor a header, nor ignored."""
    said = list(layout.ignore_lines)
    for part in parts:
        header = 0 if part.pattern else header_line(part, sheet_of(part, source))
        said += [range(header, header + 1), range(max(header, part.lines.start), part.lines.stop)]
    left = (at for at, text in lines if re.search(r"\d", text) and not any(at in s for s in said))
    return next(left, None)


def _refusal(place: str) -> InputError:
    cause = "no part of the layout reads this line, and its numbers could change the verdict"
    return InputError(f'{cause}; add a part, or list it as in ignore_lines = ["1", "9-"]', place)
