"""The league's standings for a terminal, as JSON, and as the grids that pages show."""

from collections.abc import Iterator, Sequence
from typing import Any

from attrs import asdict

from shopbench.records import COPIED
from shopbench.support import terminal_text
from shopbench_scoreboard.league.claims import Comparison
from shopbench_scoreboard.league.conditions import DIVISIONS, STANDARD_SECONDS, division_of
from shopbench_scoreboard.league.rows import LeagueRow
from shopbench_scoreboard.league.standings import Place, Standings
from shopbench_scoreboard.outputs.grids import Grid, Heading, Text
from shopbench_scoreboard.outputs.table import wrapped
from shopbench_scoreboard.outputs.wording import counted, hardware_text, percent, spans
from shopbench_scoreboard.statistics import mean

SCORE = (
    "A score is the % by which a schedule is worse than the best known one, squeezed to stay below "
    "100: 5% scores 4.8, and 100% scores 50. Lower is better. An instance that is skipped or gets "
    "no schedule counts 100."
)
WHOSE = (
    "Ours: a solver of shopbench itself. Our model: another project's solver, given a model that "
    "we wrote."
)
COLUMNS = (
    "Entered: the instances that it supports. Failed: those on which it crashed, was invalid or "
    "found no schedule. Level with: the ranks that a Wilcoxon test of the two rows, at 5%, does "
    "not tell apart from it."
)


def conditions(standings: Standings) -> str:
    where = "" if standings.divisions == DIVISIONS else f" ({', '.join(standings.divisions)})"
    return (
        f"{standings.suite.id}{where}: {counted(len(standings.instances), 'instance')}, "
        f"{STANDARD_SECONDS:g} standard seconds each on one core, one seed"
    )


def certainty(standings: Standings) -> str:
    """One sentence on how sure the first place is."""
    if not standings.ranked:
        return "Fewer than two rows have entered, so there are no ranks."
    leader = standings.ranked[0]
    test = f"a paired test over the {len(standings.instances)} instances"
    if level := standings.level_with(leader):
        return f"{leader.name} has the best score, but {test} finds it level with {_names(level)}."
    return f"{leader.name} leads, and {test} tells it apart from every other row."


def overall_grid(standings: Standings) -> Grid:
    titles = ["score", *DIVISIONS, "entered", "failed"]
    headings = [Heading("#"), Heading("entrant", "left"), *map(Heading, titles)]
    lines = [
        [
            *_rank_and_name(place),
            percent(place.score),
            *(division_score(place, division) for division in DIVISIONS),
            str(len(place.entered)),
            str(len(place.failed)),
            level_ranks(standings, place),
        ]
        for place in standings.places
    ]
    return _grid([*headings, Heading("level with", "left")], lines)


def division_grid(standings: Standings) -> Grid:
    """Failures are counted apart in the score when solved."""
    titles = ["score", "entered", "failed", "score when solved"]
    headings = [Heading("#"), Heading("entrant", "left"), *map(Heading, titles)]
    lines = [
        [
            *_rank_and_name(place),
            percent(place.score),
            str(len(place.entered)),
            str(len(place.failed)),
            percent(place.score_when_solved),
            level_ranks(standings, place),
        ]
        for place in standings.places
        if place.entered
    ]
    return _grid([*headings, Heading("level with", "left")], lines)


def whose(row: LeagueRow) -> str:
    if row.entrant is None:
        return ""
    if row.entrant.is_ours:
        return "ours"
    return "our model" if row.entrant.model_by_shopbench else ""


def remark(row: LeagueRow) -> str:
    return ", ".join(filter(None, [whose(row), "provisional" if row.provisional else ""]))


def strength(standings: Standings, row: LeagueRow) -> str:
    """The divisions of its best place, among those in which it has a schedule."""
    places = {name: within.place_of(row) for name, within in standings.by_division.items()}
    ranks = {
        name: place.rank
        for name, place in places.items()
        if place.rank and place.score_when_solved is not None
    }
    if not ranks:
        return ""
    best = min(ranks.values())
    where = _listed([name for name, rank in ranks.items() if rank == best])
    return (
        f"It has the best score in {where}."
        if best == 1
        else f"Its best place is {best}, in {where}."
    )


def about(row: LeagueRow) -> str:
    """What the row is, and who made it."""
    entrant, version = row.entrant, f"Version {row.version}"
    if entrant is None:
        return f"{version}."
    pins = f", with {', '.join(entrant.requirements)}" if entrant.requirements else ""
    model = "The model is shopbench's, not the project's." if entrant.model_by_shopbench else ""
    credit = f"By {', '.join(entrant.authors)}; {entrant.licence}."
    sentences = [entrant.method, model, credit, f"{version}{pins}.", f"Cite: {entrant.citation}"]
    return " ".join(filter(None, sentences))


def notes(standings: Standings) -> Iterator[str]:
    """The rows that are incomplete or flagged."""
    for place in standings.places:
        name = place.name
        if place.not_run:
            missing = counted(len(place.not_run), "instance")
            yield f"{name} has not been run on {missing}, and each counts 100."
        if place.flags:
            flag = place.flags[0]
            if flag.startswith(COPIED):
                flag = flag.removeprefix(COPIED)
                flag += ". That can be chance, where few schedules are optimal"
            yield f"(!) {name} has {counted(len(place.flags), 'flagged run')}: {flag}."


def machines(standings: Standings) -> Iterator[str]:
    official = {hardware_text(row.hardware) for row in standings.rows if not row.provisional}
    for hardware in sorted(official):
        yield f"Official rows were run by the maintainers on: {hardware}."
    for row in standings.rows:
        if row.provisional:
            where = f"{hardware_text(row.hardware)}, speed {row.speed:.2f}"
            yield f"{row.name} is provisional, from: {where}."


def table(standings: Standings, own: Sequence[LeagueRow], compared: Sequence[Comparison]) -> str:
    """It fits one screen. ``own`` are the rows that the user made."""
    is_whole = standings.divisions == DIVISIONS
    shown = [each for each in standings.places if is_whole or each.entered or each.row in own]
    columns = standings.divisions if standings.divisions[1:] else ()
    lines = [["", "#", "entrant", "score", *columns]]
    for place in shown:
        marks = {"ours": " *", "our model": " +", "": ""}[whose(place.row)]
        marks += " ?" if place.row.provisional else ""
        scores = (division_score(place, division) for division in columns)
        pointer = ">" if any(place.row is row for row in own) else ""
        name = terminal_text(place.name) + marks
        lines.append([pointer, str(place.rank or "-"), name, percent(place.score), *scores])
    sentences = [
        f"{SCORE} * ours; + another project, with our model; ? provisional.",
        certainty(standings),
        *notes(standings),
        *(_own_place(standings, standings.place_of(row)) for row in own),
        *map(_comparison, compared),
    ]
    if not own:
        sentences.append("To get your own solver's place: shopbench league --solver NAME")
    return "\n\n".join([wrapped([conditions(standings)]), _aligned(lines), wrapped(sentences)])


def data(
    standings: Standings, own: Sequence[LeagueRow], compared: Sequence[Comparison]
) -> dict[str, Any]:
    return {
        "suite": standings.suite.id,
        "standard_seconds": STANDARD_SECONDS,
        "ranked_on": list(standings.divisions),
        "standings": [_place_data(standings, place) for place in standings.places],
        **({"speed": round(mean(row.speed for row in own), 3)} if own else {}),
        "comparisons": [each._asdict() | {"holds": each.holds} for each in compared],
    }


def _place_data(standings: Standings, place: Place) -> dict[str, Any]:
    row, entrant = place.row, place.row.entrant
    return {
        "solver": row.name,
        "version": row.version,
        "rank": place.rank,
        "score": place.score,
        "overall": place.overall,
        "provisional": row.provisional,
        "ours": whose(row) == "ours",
        "model_by_shopbench": whose(row) == "our model",
        "authors": list(entrant.authors) if entrant else [],
        "method": entrant.method if entrant else "",
        "address": entrant.address if entrant else "",
        "divisions": place.divisions,
        "level_with": [other.name for other in standings.level_with(place)],
        "entered": len(place.entered),
        "failed": len(place.failed),
        "not_run": len(place.not_run),
        "flags": place.flags,
        "speed": row.speed,
        "hardware": asdict(row.hardware),
        "scores": {name: place.scores[name] for name in place.entered},
    }


def _own_place(standings: Standings, place: Place) -> str:
    row = place.row
    text = f"> {place.name} scores {percent(place.score)}"
    if place.rank:
        text += f", a provisional place {place.rank} of {len(standings.ranked)}"
    if level := standings.level_with(place):
        text += f", level with {_names(level)}"
    sentences = [
        f"{text}. It entered {len(place.entered)} of {len(place.instances)} instances and failed "
        f"on {len(place.failed)}, at speed {row.speed:.2f}."
    ]
    if skipped := [name for name in place.instances if name in row.skipped]:
        sentences.append(
            f"It skipped {len(skipped)} ({row.why_skipped}); "
            "a solver enters what its `features` and `objectives` declare."
        )
    if row.entrant and row.entrant.claimed_score is not None and standings.divisions != DIVISIONS:
        sentences.append("Its claimed_score is checked only in a run of all divisions.")
    return " ".join(sentences)


def _comparison(each: Comparison) -> str:
    verdict = "holds, since" if each.holds else "does NOT hold, since"
    relation = "is at most" if each.holds else "is above"
    return (
        f"{each.name} has {percent(each.earlier)} in {each.source}. That {verdict} "
        f"{percent(each.score)} {relation} the {percent(each.most)} that luck allows."
    )


def _rank_and_name(place: Place) -> list[str]:
    name = f"{place.name} ({remark(place.row)})" if remark(place.row) else place.name
    return [str(place.rank or "-"), f"{name} (!)" if place.flags else name]


def division_score(place: Place, division: str) -> str:
    has_entered = any(division_of(name) == division for name in place.row.objectives)
    return f"{place.divisions[division]:z.1f}" if has_entered else "-"


def level_ranks(standings: Standings, place: Place) -> str:
    return spans(other.rank for other in standings.level_with(place) if other.rank)


def _names(places: Sequence[Place]) -> str:
    return _listed([place.name for place in places])


def _listed(words: Sequence[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def _grid(headings: Sequence[Heading], lines: Sequence[Sequence[str]]) -> Grid:
    return Grid(headings, [list(map(Text, line)) for line in lines])


def _aligned(lines: Sequence[Sequence[str]]) -> str:
    """One space between columns, where tabulate has two, keeps eight divisions in 100 columns."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    texts = []
    for pointer, rank, name, *numbers in lines:
        cells = [pointer.ljust(widths[0]) + rank.rjust(widths[1]), name.ljust(widths[2])]
        cells += map(str.rjust, numbers, widths[3:])
        texts.append(" ".join(cells))
    return "\n".join(texts)
