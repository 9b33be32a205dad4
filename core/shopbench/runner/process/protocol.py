"""What the parent, a host and a worker say to each other.

The parent sends pickles down. Reports come up as lines of ``kind JSON``, so that the parent runs
none of a solver's code, and finds the next report after one that was cut off.
"""

import json
import numbers
import pickle
import sys
import threading
from decimal import Decimal
from enum import Enum, StrEnum, auto
from pathlib import Path
from typing import IO

from attrs import frozen

from shopbench.model import Solution
from shopbench.plugin import Outlook
from shopbench.runner.process.extensions import ExtensionSource
from shopbench.runner.process.source import Source
from shopbench.runner.settings import Settings

# Ends whatever a killed process left half written, and marks it as such.
CUT = b"\0\n"
# Begins the message of a solver that raised InputError: the fault is the user's.
BAD_INPUT = "bad input: "


@frozen
class Setup:
    """The first message to a new process: the solver that it is for, and any core to keep to.

    An ``Outlook`` follows, to prepare for. More may come between the orders.
    """

    source: Source
    import_path: list[str]
    core: int | None = None
    extensions: tuple[ExtensionSource, ...] = ()


@frozen
class Order:
    """Asks for one run. The instance is a pickle that only the worker opens."""

    instance: bytes
    outlook: Outlook
    seed: int
    settings: Settings
    start: Solution | None = None
    steady: bool = False


class Command(Enum):
    """Follows an order: ``START`` with the clock, perhaps ``STOP``, and always one ``END``."""

    STOP = auto()
    END = auto()
    START = auto()


class ReportKind(StrEnum):
    """The kinds of report. A host sends ``PREPARED`` and ``ENDED``, and its worker the rest."""

    PREPARED = auto()
    STARTED = auto()
    SCHEDULE = auto()
    BOUND = auto()
    INFEASIBLE = auto()
    WHOLE_FRONT = auto()
    COMPILING = auto()  # on the clock
    SKIPPED = auto()
    JUNK = auto()
    FAILED = auto()
    MISSING = auto()  # the solver, or a library that it needs, is not installed here
    FINISHED = auto()
    ENDED = auto()


def python_for(module: str, python: str | Path = sys.executable) -> list[str]:
    """The command that runs a module's ``main``, and never the caller's script."""
    return [str(python), "-P", "-c", f"from {module} import main; main()"]


def send_down(pipe: IO[bytes], message: Setup | Outlook | Order | Command) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


class Channel:
    """The pipe up to the parent. Any thread may report through it."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self.pipe = pipe
        self._lock = threading.Lock()
        self._last_line = b""

    def report(self, kind: ReportKind, content: object = None) -> None:
        """Send a report, unless it only repeats the last one."""
        line = f"{kind} {json.dumps(content, separators=(',', ':'), default=_plain)}\n".encode()
        with self._lock:
            if line != self._last_line:
                self._write(line)

    def cut(self) -> None:
        with self._lock:
            self._write(CUT)

    def _write(self, line: bytes) -> None:
        self._last_line = line
        self.pipe.write(line)
        self.pipe.flush()


def _plain(value: object) -> object:
    """A number of another kind, such as numpy's, as Python's own. The rest become text."""
    if isinstance(value, numbers.Integral):
        return int(value)
    return float(value) if isinstance(value, numbers.Real | Decimal) else repr(value)


Kind = ReportKind  # its released name
