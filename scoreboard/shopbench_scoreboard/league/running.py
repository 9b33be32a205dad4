"""Runs entrants under the league's conditions."""

from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, frozen

from shopbench import InputError, Registry
from shopbench.runner import (
    BatchOptions,
    BatchProgress,
    Entrant,
    Settings,
    parse_entrants,
    run_batch,
    select,
)
from shopbench_scoreboard.league.conditions import STANDARD_SECONDS, SUITE
from shopbench_scoreboard.league.entrant_file import EntrantFile, find_entrant
from shopbench_scoreboard.league.rows import LeagueRow, row_key, rows_of
from shopbench_scoreboard.verification import audit

_PREPARE_LIMIT = 600.0  # compiling too is held to the one core


@frozen
class Field:
    """Who is about to run.

    Attributes:
        files: Those that entrants came from, by the names of their rows.
        failures: Why each of the others could not enter.
    """

    entrants: list[Entrant]
    files: dict[str, EntrantFile]
    failures: list[str]


def field_of(
    solvers: Sequence[str], entrants: Sequence[str], registry: Registry, progress: BatchProgress
) -> Field:
    """A solver that is not installed may be an entrant. One that cannot be had is left out."""

    def is_an_entrant(name: str) -> bool:
        return name.endswith(".toml") or (
            name in registry.entrants and name not in registry.solvers
        )

    named = [*entrants, *filter(is_an_entrant, solvers)]
    files = {file.name: file for file in (find_entrant(name, registry) for name in named)}
    entered = parse_entrants([each for each in solvers if not is_an_entrant(each)], (), registry)
    if twice := files.keys() & {each.label for each in entered}:
        raise InputError(f"{min(twice)} is named both as a solver and as an entrant; drop one")
    failures = []
    for file in files.values():
        try:
            entered.append(file.entered(registry, progress.tell))
        except InputError as error:
            failures.append(f"{file.name} cannot enter: {error}")
    if not entered:
        raise InputError("; ".join(failures))
    return Field(entered, files, failures)


def options_for(jobs: int | None, retry_errors: bool, verbose: bool) -> BatchOptions:
    settings = Settings(
        time_limit=STANDARD_SECONDS, standard=True, prepare_limit=_PREPARE_LIMIT, verbose=verbose
    )
    return BatchOptions(settings=settings, jobs=jobs, retry_errors=retry_errors)


def run_league(
    field: Field,
    divisions: Sequence[str],
    folder: Path,
    options: BatchOptions,
    registry: Registry,
    progress: BatchProgress,
) -> list[LeagueRow]:
    """A provisional row for each entrant, with what the folder has of its other divisions too."""
    patterns = [f"{division}-*" for division in divisions]
    selections = select([SUITE], patterns, registry, progress.tell)
    asked = set(run_batch(folder, selections, field.entrants, options, registry, progress))
    found = audit(folder, registry)
    for problem in found.problems:
        if problem.file in asked:
            progress.tell(f"a run counts 100, since it fails verification: {problem}")
    records = found.by_file
    wanted = {row_key(records[file]) for file in asked & records.keys()}
    files = [file for file, record in records.items() if row_key(record) in wanted]
    return [evolve(row, entrant=field.files.get(row.name)) for row in rows_of(found.only(files))]
