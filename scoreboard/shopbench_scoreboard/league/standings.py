"""Ranks the league's rows, overall or in some divisions, and finds those that are level."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations
from pathlib import Path

from attrs import evolve, frozen

from shopbench import Suite
from shopbench_scoreboard.league.conditions import DIVISIONS, SUITE, division_of
from shopbench_scoreboard.league.rows import LeagueRow, rows_of, with_entrants
from shopbench_scoreboard.scoring import WORST_GAP, bounded, gap
from shopbench_scoreboard.statistics import SIGNIFICANCE, mean, wilcoxon
from shopbench_scoreboard.verification import Audit


@frozen(kw_only=True, eq=False)
class Place:
    """A row in one table.

    Attributes:
        name: The row's, with what tells it from any other row of that name.
        scores: By instance, for the whole league. One that it did not enter counts 100.
        instances: Those that the table is about.
        rank: None if it entered none of those, or if no other row did.
    """

    row: LeagueRow
    name: str
    scores: Mapping[str, float]
    instances: Sequence[str]
    rank: int | None = None

    @cached_property
    def score(self) -> float:
        """Divisions are equally large, so this is also the mean of their scores."""
        return mean(self.scores[name] for name in self.instances)

    @property
    def overall(self) -> float:
        return mean(self.scores.values())

    @cached_property
    def divisions(self) -> dict[str, float]:
        return {
            division: mean(s for name, s in self.scores.items() if division_of(name) == division)
            for division in DIVISIONS
        }

    @property
    def entered(self) -> list[str]:
        return [name for name in self.instances if name in self.row.objectives]

    @property
    def failed(self) -> list[str]:
        return [name for name in self.instances if name in self.row.failed]

    @property
    def not_run(self) -> list[str]:
        return [name for name in self.instances if not self.row.has_run(name)]

    @property
    def flags(self) -> list[str]:
        return [self.row.flagged[name] for name in self.instances if name in self.row.flagged]

    @property
    def score_when_solved(self) -> float | None:
        """The mean over the instances on which it has a schedule."""
        solved = [name for name in self.entered if self.row.objectives[name] is not None]
        return mean(self.scores[name] for name in solved) if solved else None


@frozen
class Standings:
    """The league's rows, from the best on, by their mean score in ``divisions``."""

    suite: Suite
    rows: Sequence[LeagueRow]
    divisions: tuple[str, ...] = DIVISIONS

    def within(self, division: str) -> "Standings":
        return evolve(self, divisions=(division,))

    @cached_property
    def by_division(self) -> dict[str, "Standings"]:
        return {division: self.within(division) for division in self.divisions}

    @cached_property
    def instances(self) -> list[str]:
        names = (entry.name for entry in self.suite.entries)
        return [name for name in names if division_of(name) in self.divisions]

    @cached_property
    def places(self) -> list[Place]:
        places = [
            Place(
                row=row,
                name=self._name(row),
                scores=_scores(row, self.suite),
                instances=self.instances,
            )
            for row in self.rows
        ]
        places.sort(key=lambda place: (not place.entered, place.score, place.name))
        scores = [place.score for place in places if place.entered]
        return [
            evolve(place, rank=scores.index(place.score) + 1)
            if place.entered and len(scores) > 1
            else place
            for place in places
        ]

    def _name(self, row: LeagueRow) -> str:
        namesakes = [other for other in self.rows if other.name == row.name and other is not row]
        if not (namesakes and row.provisional):
            return row.name
        if any(other.provisional for other in namesakes):
            return f"{row.name} v{row.version}"
        return f"{row.name} (new)"

    @property
    def ranked(self) -> list[Place]:
        return [place for place in self.places if place.rank]

    def place_of(self, row: LeagueRow) -> Place:
        return next(place for place in self.places if place.row is row)

    def level_with(self, place: Place) -> list[Place]:
        """The other rows that the test does not tell apart from this one."""
        return [other for other in self.ranked if frozenset([place, other]) in self._level]

    @cached_property
    def _level(self) -> set[frozenset[Place]]:
        """A pair is told apart only if the test favours the row with the better score.

        Each pair is tested by itself. A correction for the number of pairs would let every new
        entrant blur the others, and from 15 rows on no pair in a division could pass it.
        """
        level = set()
        for pair in combinations(self.ranked, 2):
            first, second = ([place.scores[name] for name in self.instances] for place in pair)
            p_value, side = wilcoxon(first, second)
            if p_value >= SIGNIFICANCE or side > 0:
                level.add(frozenset(pair))
        return level


def standings_in(found: Audit, folder: Path) -> Standings | None:
    """Those of a verified folder of results, if it has runs of the league."""
    rows = with_entrants(rows_of(found, folder), found.evidence.registry)
    suite = found.evidence.suite(SUITE) if rows else None
    return Standings(suite, rows) if suite else None


def _scores(row: LeagueRow, suite: Suite) -> dict[str, float]:
    scores = {}
    for entry in suite.entries:
        objective = row.objectives.get(entry.name)
        if objective is None or entry.upper is None:
            scores[entry.name] = WORST_GAP
        else:
            scores[entry.name] = bounded(gap(objective, entry.upper.value))
    return scores
