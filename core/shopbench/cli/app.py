"""Assembles the commands, and turns errors into messages and exit codes."""

import io
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from shopbench.cli.shared import INTERRUPTED
from shopbench.model import CATALOGUE
from shopbench.support.errors import InputError
from shopbench.support.escaping import terminal_text

_CORE_COMMANDS = (
    "check",
    "audit",
    "gantt",
    "solve",
    "replan",
    "compare",
    "run",
    "solvers",
    "compile",
    "suites",
    "info",
    "fetch",
    "convert",
    "formats",
    "draft-layout",
    "submit",
    "new-plugin",
    "test-plugin",
)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run ``shopbench``. It always ends by raising ``SystemExit``."""
    CATALOGUE.added.clear()  # a command knows only the files that it is given
    words = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    try:
        for name, function in _commands(words[0] if words else "").items():
            app.command(name)(function)
        app(words, prog_name="shopbench")
    except InputError as error:
        print(f"error: {terminal_text(str(error))}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def _commands(wanted: str) -> dict[str, Callable[..., None]]:
    """The commands to offer. One that is named loads no other, so that it starts quickly."""
    if wanted in _CORE_COMMANDS:
        return {wanted: _core_command(wanted)}

    from shopbench.plugin import Registry

    added = {name: command.function for name, command in Registry().commands.items()}
    if wanted in added:
        return {wanted: added[wanted]}
    core = {name: _core_command(name) for name in _CORE_COMMANDS}
    return core | {name: function for name, function in added.items() if name not in core}


def _core_command(name: str) -> Callable[..., None]:
    command: Callable[..., None]
    match name:
        case "check":
            from shopbench.cli.check import command
        case "audit":
            from shopbench.cli.audit import command
        case "gantt":
            from shopbench.cli.gantt import command
        case "solve":
            from shopbench.cli.solve import command
        case "replan":
            from shopbench.cli.replan import command
        case "compare":
            from shopbench.cli.compare import command
        case "run":
            from shopbench.cli.run import command
        case "solvers":
            from shopbench.cli.solvers import command
        case "compile":
            from shopbench.cli.compile import command
        case "suites":
            from shopbench.cli.suites import command
        case "info":
            from shopbench.cli.info import command
        case "fetch":
            from shopbench.cli.fetch import command
        case "convert":
            from shopbench.cli.convert import command
        case "formats":
            from shopbench.cli.formats import command
        case "draft-layout":
            from shopbench.cli.draft_layout import command
        case "submit":
            from shopbench.cli.submit import command
        case "new-plugin":
            from shopbench.cli.new_plugin import command
        case "test-plugin":
            from shopbench.cli.test_plugin import command
    return command


def _print_version(wanted: bool) -> None:
    if wanted:
        from shopbench.support.installation import __version__

        print(f"shopbench {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """The referee for flexible job-shop scheduling."""
