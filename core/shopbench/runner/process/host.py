"""A long-lived process that prepares one solver, then starts and ends a worker for each run.

When the parent closes its pipe, or dies in any way, the host ends all below it and exits.
"""

import gc
import os
import pickle
import subprocess
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

import psutil

from shopbench.plugin import Outlook, Solver
from shopbench.runner.limits import hold_to_core
from shopbench.runner.process import worker
from shopbench.runner.process.protocol import (
    Channel,
    Command,
    Order,
    ReportKind,
    Setup,
    python_for,
    send_down,
)
from shopbench.runner.process.source import MissingSolverError
from shopbench.runner.process.startup import describe, load_and_prepare, take_standard_streams
from shopbench.runner.process.tree import ProcessTree, adopt_orphans, descendants

_SECONDS_BETWEEN_LOOKS = 0.05
_LOOKS_PER_SAMPLE = 5  # without a memory limit, which needs a sample at every look


def main() -> None:
    _Host(*take_standard_streams()).serve()


class _Host:
    def __init__(self, commands: IO[bytes], channel: Channel) -> None:
        self._commands = commands
        self._channel = channel
        self._tree = ProcessTree()
        self._setup: Setup = self._receive()
        self._solver: Solver | None = None
        self._can_fork = hasattr(os, "fork")  # otherwise each worker must prepare its own solver
        self._spared: list[psutil.Process] = []

    def serve(self) -> None:
        if self._setup.core is not None:
            hold_to_core(self._setup.core)
        adopt_orphans()
        message = self._receive()
        while True:
            if isinstance(message, Outlook):
                # A thread listens meanwhile, so that a hang in prepare does not outlive the parent.
                with ThreadPoolExecutor(1) as listener:
                    following = listener.submit(self._receive)
                    self._prepare(message)
                message = following.result()
            else:
                self._run(message)
                message = self._receive()

    def _prepare(self, outlook: Outlook) -> None:
        try:
            if self._solver:
                self._solver.get_ready(outlook)
            else:
                self._solver = load_and_prepare(self._setup, outlook)
        except BaseException as error:
            is_missing = isinstance(error, MissingSolverError | ImportError)
            self._channel.report(
                ReportKind.MISSING if is_missing else ReportKind.FAILED, describe(error)
            )
            return
        self._can_fork = self._can_fork and _threads_at_fork() <= 2  # this one and the listener
        if not self._can_fork:  # what was started here is of no use to a worker
            ProcessTree().end()
        self._spared = descendants()
        gc.freeze()  # or a worker's first collection would copy every page that it shares
        self._channel.report(ReportKind.PREPARED)

    def _run(self, order: Order) -> None:
        self._tree = ProcessTree(self._spared)
        solver = self._solver if self._can_fork else None
        process, stop_pipe = self._fork(solver, order) if solver else self._spawn(order)
        ending = threading.Event()
        listener = threading.Thread(target=self._obey, args=(stop_pipe, ending), daemon=True)
        listener.start()
        exit_code = self._watch(process, order.settings.memory_limit_mb, ending)
        self._tree.end()
        usage = {
            "cpu_seconds": self._tree.cpu_seconds(),
            "waited_seconds": self._tree.waited_seconds(),
            "memory_mb": self._tree.peak_memory_mb,
        }
        with suppress(OSError):  # without a parent, the listener exits
            self._channel.cut()
            self._channel.report(ReportKind.ENDED, {"exit_code": exit_code, **usage})
        listener.join()

    def _fork(self, solver: Solver, order: Order) -> tuple[psutil.Process, IO[bytes]]:
        read_end, write_end = os.pipe()
        if not (pid := _fork_quietly()):
            os.setsid()
            os.close(write_end)
            self._commands.close()
            worker.work(solver, order, self._channel, os.fdopen(read_end, "rb"))
        os.close(read_end)
        return psutil.Process(pid), os.fdopen(write_end, "wb")

    def _spawn(self, order: Order) -> tuple[psutil.Process, IO[bytes]]:
        process = subprocess.Popen(
            python_for(worker.__name__),
            stdin=subprocess.PIPE,
            stdout=self._channel.pipe,
            start_new_session=True,
        )
        assert process.stdin is not None
        with suppress(OSError):  # a worker that died is reported by its exit code
            send_down(process.stdin, self._setup)
            send_down(process.stdin, order)
        return psutil.Process(process.pid), process.stdin

    def _watch(
        self, process: psutil.Process, memory_limit_mb: int | None, ending: threading.Event
    ) -> int | None:
        """Wait until the run must end. Gives the worker's exit code if it ended by itself."""
        looks = 0
        while not ending.wait(_SECONDS_BETWEEN_LOOKS):
            with suppress(psutil.TimeoutExpired):
                return process.wait(0)
            if memory_limit_mb or looks % _LOOKS_PER_SAMPLE == 0:
                self._tree.sample()
            if memory_limit_mb and self._tree.peak_memory_mb > memory_limit_mb:
                return None
            looks += 1
        self._tree.sample()
        return None

    def _obey(self, stop_pipe: IO[bytes], ending: threading.Event) -> None:
        while (command := self._receive()) is not Command.END:
            if command is Command.START:
                self._tree.start_clock()
            else:
                with suppress(OSError):
                    stop_pipe.close()
        ending.set()
        with suppress(OSError):
            stop_pipe.close()

    def _receive(self) -> Any:
        try:
            return pickle.load(self._commands)
        except (EOFError, OSError, pickle.UnpicklingError):
            self._tree.end()
            ProcessTree().end()
            os._exit(0)


def _threads_at_fork() -> int:
    """The threads that a fork would lose. Some libraries, such as OpenBLAS, end theirs for it."""
    if not (pid := _fork_quietly()):
        os._exit(0)
    os.waitpid(pid, 0)
    return psutil.Process().num_threads()


def _fork_quietly() -> int:
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return os.fork()
