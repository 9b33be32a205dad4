"""The parent's end of a host process."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import IO, Any, cast

import psutil
from attrs import frozen

from shopbench.plugin import Outlook
from shopbench.runner.process.extensions import ExtensionSource
from shopbench.runner.process.protocol import CUT, Command, Order, Setup, python_for, send_down
from shopbench.runner.process.source import Source
from shopbench.runner.settings import Settings

# Past this many unchecked bytes a solver waits in submit(), so a flood cannot fill the memory.
_BACKLOG_BYTES = 4 * 2**20
_LONGEST_LINE = 256 * 2**20
_PIPE_BYTES = 2**16
_SECONDS_TO_EXIT = 5.0
_THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class HostLostError(Exception):
    """The host has died or no longer answers."""


@frozen
class Arrival:
    """A report, and the parent's monotonic time when its last byte came."""

    time: float
    kind: str
    text: bytes

    def content(self) -> Any:
        return json.loads(self.text)


class Connection:
    """Starts a host. A thread stamps its reports as they come, whatever the caller is doing."""

    def __init__(
        self,
        source: Source,
        settings: Settings,
        core: int | None = None,
        extensions: tuple[ExtensionSource, ...] = (),
    ) -> None:
        own = source.environment
        variables = own.variables() if own else os.environ
        threads = dict.fromkeys(_THREAD_VARIABLES, str(settings.threads))
        self._process = subprocess.Popen(
            python_for("shopbench.runner.process.host", own.python if own else sys.executable),
            bufsize=_PIPE_BYTES,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if settings.verbose else subprocess.DEVNULL,
            env={**variables, **threads, "PYTHONHASHSEED": "0"},  # the order of sets is fixed
            start_new_session=True,
        )
        self.worker_pid: int | None = None
        self._commands = cast(IO[bytes], self._process.stdin)
        self._arrivals: deque[Arrival] = deque()
        self._backlog = 0
        self._closed = False
        self._changed = threading.Condition()
        threading.Thread(target=self._listen, daemon=True).start()
        self.send(Setup(source, [] if own else sys.path, core, extensions))

    def send(self, message: Setup | Outlook | Order | Command) -> None:
        with suppress(OSError):  # receive() tells of a host that has gone
            send_down(self._commands, message)

    def receive(self, seconds: float) -> Arrival | None:
        """The next report, or None if there is none within that time."""
        gone = self._process.poll() is not None
        with self._changed:
            if self._changed.wait_for(lambda: self._arrivals, max(0.0, seconds)):
                arrival = self._arrivals.popleft()
                self._backlog -= len(arrival.text)
                self._changed.notify_all()
                return arrival
        if gone:
            raise HostLostError(f"the solver's process {describe_exit(self._process.returncode)}")
        return None

    def close(self) -> None:
        """End the host and all that it started."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        with suppress(OSError):
            self._commands.close()
        try:
            self._process.wait(_SECONDS_TO_EXIT)
        except subprocess.TimeoutExpired:
            self._kill_tree()
        if self._process.wait() and self.worker_pid and sys.platform != "win32":
            with suppress(OSError):  # the host could not end its worker's group
                os.killpg(self.worker_pid, signal.SIGKILL)

    def _kill_tree(self) -> None:
        with suppress(psutil.Error):
            for process in psutil.Process(self._process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    process.kill()
        self._process.kill()

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as reports:
            while line := reports.readline(_LONGEST_LINE):
                now = time.monotonic()
                cut_off = line.endswith(CUT) or (line[-1:] != b"\n" and len(line) < _LONGEST_LINE)
                if not cut_off:
                    kind, _, text = line.partition(b" ")
                    self._keep(Arrival(now, kind[:20].decode(errors="replace"), text))

    def _keep(self, arrival: Arrival) -> None:
        with self._changed:
            if not self._closed:
                self._arrivals.append(arrival)
                self._backlog += len(arrival.text)
                self._changed.notify_all()
            self._changed.wait_for(lambda: self._closed or self._backlog < _BACKLOG_BYTES)


def describe_exit(code: int) -> str:
    if code >= 0:
        return f"exited with code {code}"
    try:
        return f"was killed by {signal.Signals(-code).name}"
    except ValueError:
        return f"was killed by signal {-code}"
