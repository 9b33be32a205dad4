"""The leaderboard as Markdown."""

from collections.abc import Iterable, Iterator, Sequence

from shopbench.support import markdown_text
from shopbench_scoreboard.board import Board, Track
from shopbench_scoreboard.choices import By
from shopbench_scoreboard.outputs import wording
from shopbench_scoreboard.outputs.grids import Grid, Heading, Text, grid_of
from shopbench_scoreboard.outputs.wording import percent

_RULES = {"left": ":--", "right": "--:"}


def render(
    board: Board, introduction: str = "", by: By = By.SOLVER, title: str = "Leaderboard"
) -> str:
    """``introduction`` is Markdown to put under the title."""
    parts = [
        f"# {title}",
        introduction,
        bullets(wording.warnings(board)),
        wording.legend(by, tracks=board.tracks),
    ]
    for track in board.tracks:
        parts += _track(track, by)
    if by is By.SOLVER:
        parts += _published(board)
    return "\n\n".join(filter(None, parts))


def _track(track: Track, by: By) -> Iterator[str]:
    yield f"## {markdown_text(track.suite.id)}: {wording.conditions(track)}"
    yield f"Hardware: {markdown_text(wording.machine(track))}."
    yield grid_text(grid_of(track, by))
    yield bullets(wording.notes(track, by))
    if by is By.SOLVER:
        yield from _details(track)


def _details(track: Track) -> Iterator[str]:
    yield "<details><summary>Reference values, and the mean gap on each instance</summary>"
    yield _instances(track)
    yield "</details>"
    yield "<details><summary>Versions</summary>"
    yield bullets(", ".join([f"{row.solver} {row.version}", *row.libraries]) for row in track.rows)
    yield "</details>"


def _instances(track: Track) -> str:
    columns = [("instance", "left"), ("reference", "right"), ("status", "left")]
    rows = [
        [
            facts.name,
            wording.counted(len(facts.front.points), "point")
            if facts.front
            else wording.whole(facts.reference),
            "certified" if facts.front else facts.reference_status,
            *(percent(row.gaps.get(facts.name)) for row in track.rows),
        ]
        for facts in track.instances
    ]
    return table_text([*columns, *((row.solver, "right") for row in track.rows)], rows)


def _published(board: Board) -> Iterator[str]:
    rows = [
        [
            f"{facts.suite}/{facts.name}",
            wording.printed(figure),
            str(facts.best.objective) if facts.best else "-",
            figure.method,
            figure.source,
            figure.note,
        ]
        for facts in board.instances
        for figure in facts.entry.published
    ]
    if rows:
        numbers = [("reported", "right"), ("best checked", "right")]
        words = [("method", "left"), ("source", "left"), ("note", "left")]
        yield "## Published figures"
        yield wording.REPORTED
        yield f"<details><summary>{wording.counted(len(rows), 'figure')}</summary>"
        yield table_text([("instance", "left"), *numbers, *words], rows)
        yield "</details>"


def table_text(columns: Sequence[tuple[str, str]], rows: Iterable[Sequence[str]]) -> str:
    headings = [Heading(title, align) for title, align in columns]
    return grid_text(Grid(headings, [list(map(Text, row)) for row in rows]))


def grid_text(grid: Grid) -> str:
    """Cells are not padded, so that a new result changes only its own lines."""
    header = [markdown_text(f"{each.group} {each.title}".lstrip()) for each in grid.headings]
    body = [
        [f"**{markdown_text(text)}**" if bold else markdown_text(text) for text, bold in line]
        for line in (*grid.lines, *grid.footer)
    ]
    lines = [header, [_RULES[heading.align] for heading in grid.headings], *body]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {markdown_text(sentence)}" for sentence in sentences)
