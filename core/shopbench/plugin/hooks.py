"""The hooks that a plug-in may implement."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Protocol, runtime_checkable

import pluggy
from attrs import frozen

from shopbench.model import Extension, Instance, Solution
from shopbench.plugin.solver import Solver

hookspec = pluggy.HookspecMarker("shopbench")
hookimpl = pluggy.HookimplMarker("shopbench")


@frozen
class Command:
    """A sub-command of ``shopbench``. Typer makes its options from the function's signature."""

    name: str
    function: Callable[..., None]


@runtime_checkable
class Suite(Protocol):
    """What marks an answer as a ``shopbench.Suite``. The registry only files it under its id."""

    id: str
    version: int  # not its entries, which looking would load


@runtime_checkable
class Certificate(Protocol):
    """What marks an answer as a ``shopbench.suites.Certificate``."""

    fingerprint: str
    path: Path


@hookspec
def shopbench_solvers() -> list[Solver]:
    """The solvers that this plug-in adds."""
    raise NotImplementedError


@hookspec
def shopbench_extensions() -> list[Extension]:
    """The rules and metrics that this plug-in adds."""
    raise NotImplementedError


@hookspec
def shopbench_readers() -> list[object]:
    """The file layouts that this plug-in adds, each a ``shopbench.Reader``."""
    raise NotImplementedError


@hookspec
def shopbench_suites() -> list[Suite]:
    """The suites that this plug-in adds."""
    raise NotImplementedError


@hookspec
def shopbench_certificates() -> list[Certificate]:
    """Stored schedules for suite instances. They are checked before they are believed."""
    raise NotImplementedError


@hookspec
def shopbench_commands() -> list[Command]:
    """The sub-commands that this plug-in adds."""
    raise NotImplementedError


@hookspec
def shopbench_entrants() -> list[Path]:
    """The files of the league's entrants, each named for its entrant."""
    raise NotImplementedError


@hookspec(firstresult=True)
def shopbench_replay(instance: Instance, solution: Solution) -> dict[str, int] | bool:
    """The metrics that the extensions' ``constrain`` gives a schedule; False if it forbids it."""
    raise NotImplementedError


@hookspec(firstresult=True)
def shopbench_leaderboard(folder: Path, as_json: bool, plugin_files: list[Path]) -> str | None:
    """The text that ``shopbench run`` prints for a folder of results."""
    raise NotImplementedError


@hookspec(firstresult=True)
def shopbench_results(
    folder: Path, plugin_files: list[Path], runs: Collection[Path] | None
) -> object:
    """What ``read_results`` gives for a folder, or ``benchmark`` for the files of its ``runs``."""
    raise NotImplementedError
