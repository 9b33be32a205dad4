"""The captions and headings that stand around a table in LaTeX or Markdown, the nearest last."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from shopbench.auditing import markup

_Placed = tuple[int, str]  # a line's number, and what it says

_MARKS = re.compile(
    r"\\(?P<edge>begin|end)\{(?:(?:sub|long|sideways|wrap)?table\*?|minipage)\}"
    rf"|\\(?:(?:sub)?caption(?:box)?\*?|captionof\{{table\}}|tbl)\s*{markup.OPTION}\s*"
    rf"(?P<caption>{markup.GROUP})"
    r"|\\sub(?:float|table)\[(?P<subcaption>[^\[\]]*+)\]"
    rf"|\\(?:sub)*section\*?(?P<section>{markup.GROUP})"
    rf"|(?P<table>{markup.TABULAR.pattern})"
)
_LONGTABLE = "\\begin{longtable}"
_HEADING = re.compile(r"(#{1,6})\s+(.*)")
_CAPTION = re.compile(r"(?i)[*_]*(tab(le|\.)\s*[\dIVX:]|: )")


def of_latex(text: str) -> list[tuple[str, ...]]:
    """For each table: its section, and a caption from each environment that it stands in."""
    text = markup.bare_latex(text)
    captions: dict[int, list[_Placed]] = defaultdict(list)
    tables: list[tuple[int, str, list[int]]] = []
    around, section = [-1], ""
    for mark in _MARKS.finditer(text):
        if mark["edge"] == "begin":
            around.append(mark.start())
        elif mark["edge"] == "end" and len(around) > 1:
            around.pop()
        elif mark["section"]:
            section = markup.latex_text(mark["section"])
        elif caption := mark["caption"] or mark["subcaption"]:
            captions[around[-1]].append((mark.start(), markup.latex_text(caption)))
        if mark["table"] or mark[0] == _LONGTABLE:
            tables.append((mark.start(), section, around.copy()))
    if not tables:  # only rows were pasted
        tables.append((len(text), section, [-1]))
    found = []
    for start, section, environments in tables:
        titles = [section]
        for each in environments:
            starts = [at for at, _, its in tables if each in its]
            is_loose = each == -1  # a caption outside all environments is not for a table in one
            if not is_loose or len(environments) == 1:
                titles.append(_caption_for(start, starts, captions[each]))
        found.append(tuple(filter(None, titles)))
    return found


def _caption_for(start: int, starts: Sequence[int], captions: Sequence[_Placed]) -> str:
    """Captions stand above their tables, unless the first table has none above it."""
    above = [caption for at, caption in captions if at < start]
    below = [caption for at, caption in captions if at > start]
    if captions and captions[0][0] < starts[0]:
        return above[-1]
    return below[0] if below else ""


def of_markdown(text: str, spans: Sequence[tuple[int, int]]) -> list[tuple[str, ...]]:
    """For each table's first and last line: the headings that it is under, and its caption."""
    lines = [line.strip() for line in text.split("\n")]
    ends = [0, *(last for _, last in spans)]
    starts = [*(first - 1 for first, _ in spans), len(lines)]
    gaps = [
        [line for line in lines[end:start] if any(map(str.isalnum, line))]
        for end, start in zip(ends, starts, strict=True)
    ]
    are_below = not any(map(_CAPTION.match, gaps[0])) and any(map(_CAPTION.match, gaps[-1][:1]))
    headings: dict[int, str] = {}
    found = []
    for above, below in pairwise(gaps):
        words: list[str] = []
        for line in above:
            if heading := _HEADING.fullmatch(line):
                level = len(heading[1])
                headings = {at: each for at, each in headings.items() if at < level}
                headings[level], words = heading[2], []
            elif not _CAPTION.match(line):
                words = [*filter(_CAPTION.match, words), line]
            elif not are_below:
                words = [line]
        if are_below:
            words += filter(_CAPTION.match, below[:1])
        titles = (*headings.values(), *reversed(words))  # a caption counts before a sentence
        found.append(tuple(map(markup.markdown_text, titles)))
    return found
