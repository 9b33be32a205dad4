"""``shopbench new-plugin``: a package to start a solver from."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from shopbench.plugin import Registry
from shopbench.scaffold import write_plugin
from shopbench.support.errors import InputError
from shopbench.support.escaping import terminal_text


def command(
    name: Annotated[str, typer.Argument(help="The solver's name, such as my-solver.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="The package's folder. [default: NAME]"),
    ] = None,
) -> None:
    """Write an installable package with a working solver, its test and its entrant's file."""
    if name in Registry().solvers:
        raise InputError(f"a solver named {name!r} is already installed; choose another name")
    folder = output or Path(name)
    files = write_plugin(name, folder)
    local = folder if folder.is_absolute() else f"./{folder}"
    lines = [
        *(f"wrote {file}" for file in files),
        "",
        "Next:",
        f"  pip install --editable {shlex.quote(str(local))}",
        f"  shopbench test-plugin {name}",
        f"  shopbench run --suite papers --solver {name} --solver rules",
        f"  shopbench league --solver {name}",
    ]
    print("\n".join(map(terminal_text, lines)))
