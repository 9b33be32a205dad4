"""The flags of the commands that run one solver and write its schedule."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from shopbench.cli.run_options import MemoryLimit, Params, TimeLimit, Verbose
from shopbench.cli.schedule_options import ScheduleOptions
from shopbench.cli.shared import AsJson, PluginFiles
from shopbench.model import Solution
from shopbench.plugin import Registry
from shopbench.runner.referee import (
    DEFAULT_SOLVER,
    DEFAULT_TIME_LIMIT,
    Problem,
    Task,
    parse_entrants,
    usable_cores,
)
from shopbench.runner.settings import NO_PREPARE_LIMIT, Settings, parse_megabytes


@dataclass(frozen=True)
class _RunOptions:
    solver: Annotated[
        str, typer.Option(metavar="NAME[:K=V,...]", help="See `shopbench solvers`.")
    ] = DEFAULT_SOLVER
    time_limit: TimeLimit = DEFAULT_TIME_LIMIT
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Threads to use. [default: all cores]")
    ] = None
    seed: Annotated[int, typer.Option(metavar="K", help="The seed for random choices.")] = 0
    param: Params = None
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the best schedule as .json, .csv or .xlsx; or a front's into a folder.",
        ),
    ] = None
    memory_limit: MemoryLimit = None
    prepare_limit: Annotated[
        float,
        typer.Option(
            metavar="SECONDS",
            help="The time for a solver to load and compile. [default: no limit]",
            show_default=False,
        ),
    ] = NO_PREPARE_LIMIT
    plugin: PluginFiles = None
    verbose: Verbose = False
    as_json: AsJson = False


@dataclass(frozen=True)
class SolveOptions(ScheduleOptions, _RunOptions):
    def task(
        self, registry: Registry, problem: Problem, start: Solution | None, *, steady: bool = False
    ) -> Task:
        settings = Settings(
            time_limit=self.time_limit,
            threads=usable_cores() if self.threads is None else self.threads,
            memory_limit_mb=parse_megabytes(self.memory_limit),
            prepare_limit=self.prepare_limit,
            verbose=self.verbose,
        )
        [entrant] = parse_entrants([self.solver], self.param or (), registry)
        return Task(entrant, problem, settings, self.seed, start, steady)
