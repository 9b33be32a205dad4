"""Measuring and ending the processes of a run, with what each system offers."""

import ctypes
import os
import signal
import sys
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import psutil

from shopbench.runner.process import job_object

_SET_PARENT_DEATH_SIGNAL = 1
_SET_CHILD_SUBREAPER = 36
_SECONDS_TO_END = 3.0
_MB = 2**20


class ProcessTree:
    """The descendants of this process. Those that are ``spared`` are measured, but not ended."""

    def __init__(self, spared: Collection[psutil.Process] = ()) -> None:
        self.peak_memory_mb = 0.0
        self._spared = spared
        self._known: list[psutil.Process] = []
        self._lock = threading.Lock()
        self._own_cpu: dict[psutil.Process, float] = {}  # as last seen, so also of the dead
        self._cpu_at_start: tuple[float, float] | None = None
        self._waits: dict[str, float] = {}  # by thread, as last seen
        self._waited_at_start = 0.0

    def start_clock(self) -> None:
        """CPU time counts from now on."""
        self._cpu_at_start = self._cpu_so_far()
        self._waited_at_start = sum(self._waits.copy().values())

    def waited_seconds(self) -> float:
        """How long its threads were ready to run and got no CPU. Only Linux tells."""
        return sum(self._waits.copy().values()) - self._waited_at_start

    def cpu_seconds(self) -> float:
        """Exact where the system adds a dead child's time to its parent's, and else as sampled."""
        if self._cpu_at_start is None:
            return 0.0
        return max(
            now - then for now, then in zip(self._cpu_so_far(), self._cpu_at_start, strict=True)
        )

    def sample(self) -> float:
        """Gives the CPU time of the living processes and of the children they have reaped."""
        memory, cpu = 0, 0.0
        with self._lock:
            for process in (*self._members(), *self._spared):
                with suppress(psutil.Error), process.oneshot():
                    times = process.cpu_times()
                    self._own_cpu[process] = times.user + times.system
                    cpu += times.user + times.system + times.children_user + times.children_system
                    memory += process.memory_info().rss
                    self._waits |= _waits_of(process)
            self.peak_memory_mb = max(self.peak_memory_mb, memory / _MB)
        return cpu

    def _cpu_so_far(self) -> tuple[float, float]:
        return self.sample() + _reaped_cpu(), sum(self._own_cpu.copy().values())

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
    found = psutil.Process().children(recursive=True)
    for pid in job_object.members() - {os.getpid(), *(each.pid for each in found)}:
        with suppress(psutil.Error):
            found.append(psutil.Process(pid))
    return found


def adopt_orphans() -> None:
    """On Linux and Windows, keep hold of any descendant that loses its parent."""
    job_object.enter()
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


def _waits_of(process: psutil.Process) -> dict[str, float]:
    waits = {}
    with suppress(OSError):
        for thread in Path(f"/proc/{process.pid}/task").iterdir():
            _, nanoseconds, _ = (thread / "schedstat").read_text().split()
            waits[thread.name] = int(nanoseconds) / 1e9
    return waits


def _reaped_cpu() -> float:
    times = os.times()
    return times.children_user + times.children_system
