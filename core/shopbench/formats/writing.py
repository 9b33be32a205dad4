"""Writes instances and schedules in the layout that a file's ending names."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path

from shopbench.formats.json_text import dump_json
from shopbench.formats.native import instance_to_json, solution_to_data
from shopbench.formats.reader import Contents, readers
from shopbench.model import Instance, Solution
from shopbench.plugin import Registry
from shopbench.support.errors import InputError, naming_file
from shopbench.support.files import write_atomically

Writer = Callable[..., str | bytes]

# JSON under one of these names would mislead people and programs.
_NEVER_JSON = (
    ".csv",
    ".tsv",
    ".xlsx",
    ".xls",
    ".xlsm",
    ".ods",
    ".fjs",
    ".dzn",
    ".svg",
    ".png",
    ".pdf",
    ".html",
)


def write_instance(instance: Instance, path: str | PathLike[str]) -> None:
    """Write an instance as .fjs if the name ends so and nothing is lost, and else as JSON."""
    with naming_file(path):
        write_atomically(path, writer_for("instance", Path(path).suffix)(instance))


def write_solution(
    solution: Solution, path: str | PathLike[str], instance: Instance | None = None
) -> None:
    """Write a solution as a table if the name ends in .csv, .tsv or .xlsx, and else as JSON.

    A table shows dates and times if the ``instance`` has a clock.
    """
    with naming_file(path):
        write_atomically(path, writer_for("schedule", Path(path).suffix)(solution, instance))


def instance_to_fjs(instance: Instance, *, renumber: bool = False) -> str:
    """The text of a .fjs file with the same fingerprint, or an error naming what would be lost.

    With ``renumber`` the ids may be lost: jobs, operations and machines are then counted from 1
    in the order listed.
    """
    return str(writer_for("instance", ".fjs")(instance, renumber=renumber))


def writer_for(kind: Contents, suffix: str, registry: Registry | None = None) -> Writer:
    """The function that makes the content of a file with this ending."""
    suffix = suffix.lower()
    as_json: Writer = instance_to_json if kind == "instance" else _solution_to_json
    if suffix == ".json":
        return as_json
    writers = _writers(kind, registry)
    if suffix in _NEVER_JSON and suffix not in writers:
        endings = ", ".join(suffixes(kind, registry))
        raise InputError(f"{kind}s are not written as {suffix}; end the name in one of {endings}")
    return writers.get(suffix, as_json)


def suffixes(kind: Contents, registry: Registry | None = None) -> list[str]:
    return [".json", *_writers(kind, registry)]


def _writers(kind: Contents, registry: Registry | None) -> dict[str, Writer]:
    return {k: v for each in reversed(readers(kind, registry)) for k, v in each.writers.items()}


def _solution_to_json(solution: Solution, _: Instance | None = None) -> str:
    return dump_json(solution_to_data(solution))
