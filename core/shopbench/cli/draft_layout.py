"""``shopbench draft-layout``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from shopbench.cli.shared import Encoding
from shopbench.support.errors import naming_file
from shopbench.support.escaping import terminal_text


class Contents(StrEnum):
    INSTANCE = "instance"
    SCHEDULE = "schedule"


def command(
    kind: Annotated[
        Contents, typer.Argument(metavar="instance|schedule", help="What the file is.")
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table, JSON or text.")],
    encoding: Encoding = None,
) -> None:
    """Print a layout for a file that is not read, to complete and give to --layout."""
    from shopbench.formats.hints import Hints
    from shopbench.formats.layout.draft import draft_of
    from shopbench.formats.source import read_source

    with naming_file(file):
        draft = draft_of(read_source(file, encoding=Hints(encoding=encoding).encoding), kind)
    print("\n".join(map(terminal_text, draft.split("\n"))))
