"""The leaderboard for a terminal of 100 columns."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from tabulate import tabulate

from shopbench.support import terminal_text
from shopbench_scoreboard.board import Board, Track
from shopbench_scoreboard.choices import By
from shopbench_scoreboard.outputs import wording
from shopbench_scoreboard.outputs.grids import Grid, Text, grid_of

_WIDTH = 100


def render(board: Board, by: By = By.SOLVER) -> str:
    parts = [part for track in board.tracks for part in _track(track, by)]
    legend = textwrap.fill(wording.legend(by, "*", board.tracks), _WIDTH)
    parts.append(legend if board.tracks else "Nothing is ranked.")
    parts.append(wrapped(wording.warnings(board)))
    return "\n\n".join(filter(None, parts))


def _track(track: Track, by: By) -> list[str]:
    parts = grid_of(track, by).side_by_side(lambda part: _excess(_table(part)) <= 0)
    return [
        wrapped([wording.title(track)]),
        *map(_fitted, parts),
        wrapped(wording.notes(track, by)),
    ]


def _fitted(grid: Grid) -> str:
    """The table, with its first column of names wrapped if it would be too wide."""
    table = _table(grid)
    if (excess := _excess(table)) <= 0:
        return table
    column = [heading.align for heading in grid.headings].index("left")
    longest = max(len(terminal_text(line[column].text)) for line in grid.lines)
    return _table(grid, {column: max(longest - excess, len("instance"))})


def _excess(table: str) -> int:
    return max(map(len, table.splitlines())) - _WIDTH


def _table(grid: Grid, room: dict[int, int] | None = None) -> str:
    """The titles go in as rows, since tabulate would pad each header with two more columns."""
    body = _marked([*grid.lines, *grid.footer])
    for column, width in (room or {}).items():
        for line in body:
            line[column] = textwrap.fill(line[column], width)
    titles = _titles(grid)
    aligns = [heading.align for heading in grid.headings]
    table = tabulate([*titles, *body], tablefmt="simple", colalign=aligns, disable_numparse=True)
    rule, *lines, _ = table.splitlines()
    if grid.footer:
        lines.insert(-len(grid.footer), rule)
    lines.insert(len(titles), rule)
    return "\n".join([*_group_names(grid, rule), *lines])


def _marked(lines: Sequence[Sequence[Text]]) -> list[list[str]]:
    """A terminal's text is often piped, so a star stands for bold."""
    return [
        [("*" if cell.bold else "") + terminal_text(cell.text) for cell in line] for line in lines
    ]


def _titles(grid: Grid) -> list[list[str]]:
    if grid.groups:
        return [[heading.title for heading in grid.headings]]
    words = [heading.title.removesuffix(" %").partition(" ") for heading in grid.headings]
    above = [first if rest else "" for first, _, rest in words]
    below = [h.title.removeprefix(top).strip() for h, top in zip(grid.headings, above, strict=True)]
    return [above, below]


def _group_names(grid: Grid, rule: str) -> list[str]:
    """Each name over its columns, whose widths the rule shows."""
    if not grid.groups:
        return []
    dashes = rule.split()
    widths = [len("  ".join(dashes[n] for n in columns)) for _, columns in grid.groups]
    names = [
        textwrap.wrap(terminal_text(name), width)
        for (name, _), width in zip(grid.groups, widths, strict=True)
    ]
    return [
        "  ".join(part.center(width) for part, width in zip(parts, widths, strict=True)).rstrip()
        for parts in zip_longest(*names, fillvalue="")
    ]


def wrapped(sentences: Iterable[str]) -> str:
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(wrapper.fill(terminal_text(sentence)) for sentence in sentences)
