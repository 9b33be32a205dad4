"""``shopbench league``. It imports what it needs only when it runs."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from shopbench import InputError, Registry
from shopbench.cli import INTERRUPTED, AsJson, Jobs, PluginFiles, RetryErrors, Verbose, print_json

_DEFAULT_FOLDER = Path("league-results")


def league(
    solver: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[ROW=]NAME[:K=V,...]",
            help="Run this solver first, and give it a provisional place. Repeatable.",
        ),
    ] = None,
    entrant: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME|FILE.toml",
            help="Run an entrant in an environment of its own, and compare. Repeatable.",
        ),
    ] = None,
    division: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Run and rank only this division. Repeatable."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help=f"Where runs go, if not into {_DEFAULT_FOLDER}. Stored ones are not repeated. "
            "Given without a solver, it shows that folder's rows.",
        ),
    ] = None,
    jobs: Jobs = None,
    retry_errors: RetryErrors = False,
    plugin: PluginFiles = None,
    verbose: Verbose = False,
    as_json: AsJson = False,
) -> None:
    """Show the league's standings, after running your solver if you name one."""
    from shopbench.runner import BatchProgress
    from shopbench.suites import find_suite
    from shopbench.support import terminal_text
    from shopbench_scoreboard.league import running
    from shopbench_scoreboard.league.claims import comparisons
    from shopbench_scoreboard.league.conditions import SUITE, as_divisions
    from shopbench_scoreboard.league.rows import rows_of, stored_rows
    from shopbench_scoreboard.league.standings import Standings
    from shopbench_scoreboard.outputs import league as outputs
    from shopbench_scoreboard.verification import audit

    divisions, registry = as_divisions(division or ()), Registry(plugin or ())
    own_rows, failures, has_run = [], [], bool(solver or entrant)
    if has_run:
        options = running.options_for(jobs, retry_errors, verbose)
        with BatchProgress() as progress:
            try:
                field = running.field_of(solver or (), entrant or (), registry, progress)
                folder, failures = output or _DEFAULT_FOLDER, field.failures
                own_rows = running.run_league(field, divisions, folder, options, registry, progress)
            except KeyboardInterrupt:
                stored = f"{progress.done} runs stored"
                progress.tell(f"interrupted with {stored}; the same command resumes")
                raise typer.Exit(INTERRUPTED) from None
    elif output:
        own_rows = rows_of(audit(output, registry))
        if not own_rows:
            cause = "it has no runs of the league; `shopbench league --solver NAME` makes them"
            raise InputError(cause, file=output)
    elif plugin:
        raise InputError("name the solver to run too, as in --solver NAME", "--plugin")

    rows = [*stored_rows(registry), *own_rows]
    standings = Standings(find_suite(SUITE, registry), rows, divisions)
    compared = list(comparisons(standings, own_rows))
    if as_json:
        print_json(outputs.data(standings, own_rows, compared) | {"failures": failures})
    else:
        print(outputs.table(standings, own_rows, compared))
    for failure in failures:
        print(f"error: {terminal_text(failure)}", file=sys.stderr)
    if failures or not all(each.holds for each in compared):
        raise typer.Exit(1)
