"""Holds an entrant's new score against its stored row, and against what its file claims."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from shopbench_scoreboard.league.conditions import DIVISIONS
from shopbench_scoreboard.league.rows import LeagueRow
from shopbench_scoreboard.league.standings import Place, Standings
from shopbench_scoreboard.scoring import WORST_GAP, luck


class Comparison(NamedTuple):
    """An ``earlier`` score from some ``source`` holds if the new one is ``most`` or less."""

    name: str
    score: float
    earlier: float
    source: str
    most: float

    @property
    def holds(self) -> bool:
        return self.score <= self.most


def comparisons(standings: Standings, new_rows: Sequence[LeagueRow]) -> Iterator[Comparison]:
    """For each row that was run from an entrant's file. A claim is about all the divisions."""
    new = [standings.place_of(row) for row in new_rows]
    for place in new:
        entrant = place.row.entrant
        if entrant is None:
            continue
        for other in standings.places:
            if other not in new and other.row.name == entrant.name:
                yield _compared(place, other.score, "its stored row")
        if entrant.claimed_score is not None and standings.divisions == DIVISIONS:
            yield _compared(place, entrant.claimed_score, "its file")


def _compared(new: Place, earlier: float, source: str) -> Comparison:
    """Luck acts only on what was entered. The 100s of the rest would hide a specialist's loss."""
    share = len(new.entered) / len(new.instances)
    allowed = share * luck((earlier - WORST_GAP * (1 - share)) / share) if share else 0
    return Comparison(new.row.name, new.score, earlier, source, round(earlier + allowed, 9))
