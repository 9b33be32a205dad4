"""What a fresh interpreter does before it can run a solver."""

import os
import sys
import traceback
from pathlib import Path
from typing import IO

from shopbench.plugin import Outlook, Solver
from shopbench.runner.process.protocol import BAD_INPUT, Channel, Setup
from shopbench.support.errors import InputError


def take_standard_streams() -> tuple[IO[bytes], Channel]:
    """Keep standard input and output for messages. A solver reads nothing and prints to stderr."""
    commands, reports = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    channel = Channel(reports)
    channel.cut()
    return commands, channel


def load_and_prepare(setup: Setup, outlook: Outlook) -> Solver:
    sys.path[:] = dict.fromkeys([*setup.import_path, *sys.path])
    # These load on first use, which would otherwise be on a solver's clock.
    from shopbench.checker import check  # noqa: F401
    from shopbench.toolkit import ScheduleBuilder, to_arrays  # noqa: F401

    solver = setup.source.load()
    for extension in setup.extensions:
        extension.load()
    solver.get_ready(outlook)
    return solver


def describe(error: BaseException) -> str:
    """One line for the record. The traceback goes to stderr, for ``--verbose`` to show."""
    traceback.print_exception(error)
    if isinstance(error, InputError):
        return f"{BAD_INPUT}{error}"
    last = traceback.extract_tb(error.__traceback__)[-1]
    what = ": ".join(filter(None, [type(error).__name__, str(error)]))
    return f"{what} ({Path(last.filename).name}, line {last.lineno})"
