"""``shopbench new-plugin``: a package to start a solver or an extension from."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from shopbench.plugin import Registry
from shopbench.scaffold import write_plugin
from shopbench.support.errors import InputError
from shopbench.support.escaping import terminal_text


def command(
    name: Annotated[str, typer.Argument(help="Its name, such as my-solver.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="The package's folder. [default: NAME]"),
    ] = None,
    extension: Annotated[
        bool, typer.Option("--extension", help="A rule and a metric, in place of a solver.")
    ] = False,
) -> None:
    """Write an installable package with a working solver or extension, and its test."""
    registry = Registry()
    for kind, taken in (("a solver", registry.solvers), ("an extension", registry.extensions)):
        if name in taken:
            raise InputError(f"{kind} named {name!r} is already installed; choose another name")
    folder = output or Path(name)
    files = write_plugin(name, folder, extension=extension)
    local = folder if folder.is_absolute() else f"./{folder}"
    lines = [
        *(f"wrote {file}" for file in files),
        "",
        "Next:",
        f"  pip install --editable {shlex.quote(str(local))}",
        f"  shopbench test-plugin {name}",
    ]
    if extension:
        lines.append(f"  shopbench solve {shlex.quote(str(folder / 'example.json'))}")
    else:
        lines.append(f"  shopbench run --suite papers --solver {name} --solver rules")
        lines.append(f"  shopbench league --solver {name}")
    print("\n".join(map(terminal_text, lines)))
