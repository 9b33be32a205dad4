"""The league as Markdown: the overall table, the divisions, and who the entrants are."""

from collections.abc import Iterator
from urllib.parse import quote

from shopbench.support import markdown_text
from shopbench_scoreboard.board import Board
from shopbench_scoreboard.league.rows import LeagueRow
from shopbench_scoreboard.league.standings import Standings
from shopbench_scoreboard.outputs import league, markdown
from shopbench_scoreboard.outputs.markdown import bullets, grid_text
from shopbench_scoreboard.outputs.wording import counted


def summary(standings: Standings) -> str:
    """The overall table, how sure it is, and how to read it."""
    parts = [
        grid_text(league.overall_grid(standings)),
        markdown_text(league.certainty(standings)),
        f"{markdown_text(league.conditions(standings))}. {league.SCORE} {league.WHOSE}",
        *map(markdown_text, league.notes(standings)),
    ]
    return "\n\n".join(parts)


def render(standings: Standings) -> str:
    parts = [
        "# The league",
        summary(standings),
        league.COLUMNS,
        bullets(league.machines(standings)),
        "`shopbench league --solver NAME` gives your own solver a provisional place in this table.",
        "## Divisions",
        *_divisions(standings),
        "## Entrants",
        "\n".join(_entrant(place.row) for place in standings.places),
    ]
    return "\n\n".join(filter(None, parts))


def before_tracks(standings: Standings, others: Board, introduction: str = "") -> str:
    return f"{render(standings)}\n\n{markdown.render(others, introduction, title='Other tracks')}"


def _divisions(standings: Standings) -> Iterator[str]:
    for division, within in standings.by_division.items():
        yield f"### {division}: {counted(len(within.instances), 'instance')}"
        yield grid_text(league.division_grid(within))
        yield markdown_text(league.certainty(within))


def _entrant(row: LeagueRow) -> str:
    name, entrant = f"**{markdown_text(row.name)}**", row.entrant
    if entrant and entrant.address:
        name = f"[{name}]({quote(entrant.address, safe=':/?#=&%@+~')})"
    return f"- {name}: {markdown_text(league.about(row))}"
