"""An instance's page: its bounds, its schedules as charts, and each solver's result."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from shopbench import Feature, Instance, Solution, check, features_of, write_solution
from shopbench.gantt import gantt_data
from shopbench.suites import entries_with_fingerprint, write_certificate
from shopbench.support import csv_cell
from shopbench_scoreboard.board import InstanceFacts, Track
from shopbench_scoreboard.catalogue import Line
from shopbench_scoreboard.outputs.front_plot import front_plot
from shopbench_scoreboard.outputs.pages import Site


def write_instance_page(
    site: Site, page: str, facts: InstanceFacts, tracks: Sequence[Track], compact: bool = False
) -> Line:
    """The page, and beside it the best schedule. Gives the instance's row for a table."""
    line, download = Line.of(facts), (site.folder / page).with_suffix(".json")
    _write_best(facts, download, compact)
    places = entries_with_fingerprint(facts.entry.fingerprint, facts.registry)
    elsewhere = [(suite.id, entry) for suite, entry in places if entry is not facts.entry]
    here = {facts.suite} | {suite for suite, entry in elsewhere if entry.name == facts.name}
    tracks = [
        track
        for track in tracks
        if track.suite.id in here and any(facts.name in row.cells for row in track.rows)
    ]
    front = front_plot(facts, tracks)
    schedules = {dot.id: dot.solution for dot in front.dots if dot.solution} if front else {}
    if facts.best and not schedules:
        schedules = {"best": facts.best.solution}
    features = features_of(facts.instance) - {Feature.EXTENSIONS}
    site.write(
        page,
        "instance.html",
        facts=facts,
        line=line,
        elsewhere=elsewhere,
        download=download.name,
        front=front,
        schedules=[_drawn(facts.instance, each) | {"id": key} for key, each in schedules.items()],
        features=sorted([*features, *facts.instance.extensions]),
        tracks=tracks,
    )
    return line


def _write_best(facts: InstanceFacts, file: Path, compact: bool) -> None:
    best = facts.best
    if best and compact:
        report = check(facts.instance, best.solution)
        write_certificate(best.solution, report, best.author, file, facts.instance)
    elif best:
        credited = evolve(best.solution, objective=best.objective, metadata={"author": best.author})
        write_solution(credited, file)
    else:
        file.unlink(missing_ok=True)


def _drawn(instance: Instance, solution: Solution) -> dict[str, Any]:
    """The chart, with the ``formulas`` among its names: a spreadsheet would run those."""
    data = gantt_data(instance, solution)
    names = {*data["names"], *data["plans"].values(), *(lane["name"] for lane in data["lanes"])}
    return data | {"formulas": sorted(name for name in names if csv_cell(name) != name)}
