"""``shopbench run``: solvers on suites, and then the leaderboard."""

from pathlib import Path
from typing import Annotated

import typer

from shopbench.cli.run_options import (
    Jobs,
    MemoryLimit,
    Params,
    PrepareLimit,
    RetryErrors,
    TimeLimit,
    Verbose,
)
from shopbench.cli.shared import INTERRUPTED, AsJson, FrontMetrics, PluginFiles
from shopbench.model import as_any_objective, as_front
from shopbench.plugin import Registry
from shopbench.runner.batch import BatchOptions, BatchProgress, run_batch, select
from shopbench.runner.batch.library import default_solvers
from shopbench.runner.referee import parse_entrants, parse_grid
from shopbench.runner.settings import PREPARE_LIMIT, Settings, parse_megabytes


def command(
    suite: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME|DIR",
            help="A suite, or a folder of instances. Repeatable. [default: papers and fattahi]",
        ),
    ] = None,
    instance: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Only these instances, such as 'mfjs*'. Repeatable."),
    ] = None,
    solver: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[ROW=]NAME[:K=V,...]",
            help="A solver, with parameters and a name for its row. Repeatable. "
            "[default: one of each family]",
        ),
    ] = None,
    param: Params = None,
    time_limit: TimeLimit = 1.0,
    threads: Annotated[int, typer.Option(metavar="N", help="Threads for each run.")] = 1,
    seeds: Annotated[int, typer.Option(metavar="N", help="Run with the seeds 0 to N-1.")] = 1,
    jobs: Jobs = None,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="DIR",
            help="The results. Runs already there are not repeated.",
        ),
    ] = Path("results"),
    memory_limit: MemoryLimit = None,
    prepare_limit: PrepareLimit = PREPARE_LIMIT,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Do the runs on this Dask cluster.")
    ] = None,
    unranked: Annotated[
        bool, typer.Option("--unranked", help="Allow more threads than cores; rank no such run.")
    ] = False,
    retry_errors: RetryErrors = False,
    plugin: PluginFiles = None,
    verbose: Verbose = False,
    as_json: AsJson = False,
    grid: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=V,V,...", help="Run each of a parameter's values. Repeatable."),
    ] = None,
    objective: Annotated[
        str | None,
        typer.Option(
            metavar="METRIC[=WEIGHT,...]", help="Another objective, in a track of its own."
        ),
    ] = None,
    front: FrontMetrics = None,
) -> None:
    """Run solvers on suites, check every schedule, and print the leaderboard."""
    settings = Settings(
        time_limit=time_limit,
        threads=threads,
        memory_limit_mb=parse_megabytes(memory_limit),
        prepare_limit=prepare_limit,
        verbose=verbose,
    )
    options = BatchOptions(
        settings=settings,
        seeds=seeds,
        jobs=jobs,
        scheduler=scheduler,
        unranked=unranked,
        retry_errors=retry_errors,
    )
    registry = Registry(plugin or ())
    entrants = parse_entrants(
        solver or default_solvers(registry), param or (), registry, parse_grid(grid or ())
    )
    with BatchProgress() as progress:
        try:
            question = as_any_objective(objective) if objective else None, as_front(front)
            selections = select(suite or (), instance or (), registry, progress.tell, *question)
            run_batch(output, selections, entrants, options, registry, progress)
        except KeyboardInterrupt:
            progress.tell(f"interrupted with {progress.done} runs stored; the same command resumes")
            raise typer.Exit(INTERRUPTED) from None
    print(registry.leaderboard(output, as_json=as_json))
