"""Runs any executable as a solver. ``docs/plugins.md`` gives the protocol."""

import shlex
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from os import PathLike
from typing import Any, Literal

import shopbench
from shopbench import (
    VERSION_3_OBJECTIVES,
    VERSION_4_FEATURES,
    InputError,
    Instance,
    Parameter,
    Run,
    Solver,
)

__all__ = ["external_solver"]


def external_solver(
    name: str,
    version: str,
    command: Sequence[str | PathLike[str]],
    *,
    format: Literal["json", "fjs"] = "json",
    **declarations: Any,
) -> Solver:
    """A program as a solver with a name of its own. Other keywords are those of ``Solver``."""
    if isinstance(command, str):
        raise TypeError("the command is a list: the program, then each of its arguments")
    words = [str(word) for word in command]
    if format == "fjs":
        declarations = {"features": [], "objectives": ["makespan"], **declarations}

    def solve_with_program(instance: Instance, run: Run) -> None:
        from shopbench_plugins.solvers.external.program import run_program

        run_program(words, format, instance, run)

    steps = {"prepare": prepare, "files": partial(_files, words)}
    return Solver(name, version, solve_with_program, **{**steps, **declarations})


def prepare() -> None:
    import shopbench_plugins.solvers.external.program  # noqa: F401
    from shopbench_plugins.solvers.external.protocol import load_writers

    load_writers()


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.solvers.external.program import run_program

    run_program(_words(run.params["command"]), run.params["format"], instance, run)


def _files(words: Sequence[str], params: Mapping[str, Any]) -> Iterator[str]:
    """The program, and each argument or parameter in case it names a file, such as a script."""
    for place, word in enumerate([*words, *map(str, params.values())]):
        yield word if place else shutil.which(word) or word
        if "=" in word:
            yield word.partition("=")[2]


def _files_of_command(params: Mapping[str, Any]) -> Iterator[str]:
    with suppress(InputError):  # the run tells of a bad command
        yield from _files(_words(params["command"]), {})


def _words(command: str) -> list[str]:
    reader = shlex.shlex(command, posix=True)
    reader.whitespace_split, reader.commenters = True, ""
    reader.escape = "" if sys.platform == "win32" else "\\"  # there it parts folders
    try:
        words = list(reader)
    except ValueError as error:
        raise InputError(f"{str(error).lower()} in {command!r}", "parameter command") from None
    if not words:
        raise InputError("name the program to run: --param command=./solver", "parameter command")
    return words


@shopbench.hookimpl
def shopbench_solvers() -> list[Solver]:
    parameters = [
        Parameter("command", "", "The program and its arguments, quoted as for a shell."),
        Parameter("format", "json", "How the program gets the instance.", choices=("json", "fjs")),
    ]
    return [
        Solver(
            name="external",
            features=VERSION_4_FEATURES,
            objectives=VERSION_3_OBJECTIVES,
            version="1",
            solve=solve,
            description="Any executable that prints schedules a line at a time",
            parameters=parameters,
            prepare=prepare,
            files=_files_of_command,
        )
    ]
