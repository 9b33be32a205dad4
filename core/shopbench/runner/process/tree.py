"""Measuring and ending the processes of a run, with what each system offers."""

import ctypes
import os
import signal
import sys
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import psutil

_SET_PARENT_DEATH_SIGNAL = 1
_SET_CHILD_SUBREAPER = 36
_SECONDS_TO_END = 3.0
_MB = 2**20


class ProcessTree:
    """The descendants of this process from now on, but for those that are ``spared``."""

    def __init__(self, spared: Collection[psutil.Process] = ()) -> None:
        self.peak_memory_mb = 0.0
        self._spared = spared
        self._known: list[psutil.Process] = []
        self._sampled_cpu = 0.0
        self._reaped_cpu_before = _reaped_cpu()

    def cpu_seconds(self) -> float:
        """Exact once the tree has ended, except where the system does not count for children."""
        return max(self._sampled_cpu, _reaped_cpu() - self._reaped_cpu_before)

    def sample(self) -> None:
        memory, cpu = 0, 0.0
        for process in self._members():
            with suppress(psutil.Error), process.oneshot():
                memory += process.memory_info().rss
                cpu += process.cpu_times().user + process.cpu_times().system
        self.peak_memory_mb = max(self.peak_memory_mb, memory / _MB)
        self._sampled_cpu = max(self._sampled_cpu, cpu)

    def end(self) -> None:
        """Kill and reap them all, and then any that they started meanwhile."""
        deadline = time.monotonic() + _SECONDS_TO_END
        members = self._known or self._members()
        while members and time.monotonic() < deadline:
            for process in members:
                with suppress(psutil.Error):
                    process.kill()
            for process in members:
                with suppress(psutil.Error):
                    process.wait(max(0.0, deadline - time.monotonic()))
            members = self._members()

    def _members(self) -> list[psutil.Process]:
        """Parents come before their children. One that was seen is kept after it is orphaned."""
        known = [process for process in self._known if process.is_running()]
        found = [process for process in descendants() if process not in self._spared]
        self._known = list(dict.fromkeys([*found, *known]))
        return self._known


def descendants() -> list[psutil.Process]:
    return psutil.Process().children(recursive=True)


def adopt_orphans() -> None:
    """On Linux, become the parent of any descendant that loses its own, so that none escapes."""
    _control_process(_SET_CHILD_SUBREAPER, 1)


def volunteer_to_die() -> None:
    """On Linux, die with the parent, and be the first to go when the machine is out of memory."""
    if sys.platform == "linux":
        _control_process(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


def peak_memory_mb() -> float:
    """The most that this process has held, which samples can miss. It is 0 if unknown."""
    if sys.platform == "win32":
        return 0.0
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / _MB


def _control_process(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)


def _reaped_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system
