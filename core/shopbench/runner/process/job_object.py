"""Windows' way to keep processes together: they end when this one does, however it ends."""

import ctypes
import sys
from functools import cache
from typing import Any

_PROCESS_LIST, _EXTENDED_LIMITS = 3, 9  # kinds of information
_KILL_ON_CLOSE = 0x2000
_MOST_LISTED = 4096


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64 bits, of which only the flags are set."""

    _fields_ = (
        ("time_limits", ctypes.c_int64 * 2),
        ("flags", ctypes.c_uint32),
        ("others", ctypes.c_uint64 * 15),
    )


class _Members(ctypes.Structure):
    _fields_ = (
        ("assigned", ctypes.c_uint32),
        ("listed", ctypes.c_uint32),
        ("ids", ctypes.c_size_t * _MOST_LISTED),
    )


_jobs: list[ctypes.c_void_p] = []  # this process holds the only handle, and never closes it


def enter() -> None:
    """Put this process, and so all that it starts, into a job of its own."""
    if (system := _system()) is None:
        return
    job = ctypes.c_void_p(system.CreateJobObjectW(None, None))
    limits = _Limits(flags=_KILL_ON_CLOSE)
    system.SetInformationJobObject(
        job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits)
    )
    if system.AssignProcessToJobObject(job, ctypes.c_void_p(system.GetCurrentProcess())):
        _jobs.append(job)


def members() -> set[int]:
    """The ids of the job's processes, orphans among them."""
    if not _jobs:
        return set()
    found = _Members()
    _system().QueryInformationJobObject(
        _jobs[0], _PROCESS_LIST, ctypes.byref(found), ctypes.sizeof(found), None
    )
    return set(found.ids[: found.listed])


@cache
def _system() -> Any:
    system = None
    if sys.platform == "win32":
        system = ctypes.WinDLL("kernel32")
        system.CreateJobObjectW.restype = system.GetCurrentProcess.restype = ctypes.c_void_p
    return system
