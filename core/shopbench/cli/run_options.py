"""The options that the commands which run solvers have in common."""

from typing import Annotated

import typer

TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="The time for one run.")]
Params = Annotated[
    list[str] | None,
    typer.Option("--param", metavar="NAME=VALUE", help="Set a solver's parameter. Repeatable."),
]
MemoryLimit = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help="End a run that holds more memory, such as 512M or 2G."),
]
PrepareLimit = Annotated[
    float,
    typer.Option(metavar="SECONDS", help="The time for a solver to load and compile."),
]
Verbose = Annotated[
    bool,
    typer.Option("--verbose", help="Show what solvers print, and their tracebacks, on stderr."),
]
Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", help="Runs at a time. [default: as many as the cores allow]"),
]
RetryErrors = Annotated[
    bool,
    typer.Option("--retry-errors", help="Repeat the stored runs that crashed or were starved."),
]
