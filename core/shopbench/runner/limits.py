"""The cores and memory that this process really has: the machine's, less what confines it."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

MB = 2**20
_OWN_PROCESS = Path("/proc/self")


def allowed_cpus() -> list[int]:
    """The CPUs that this process may run on, as ``taskset`` or a cpuset chooses them."""
    if hasattr(psutil.Process, "cpu_affinity"):
        with suppress(psutil.Error, OSError):
            return sorted(psutil.Process().cpu_affinity())
    return list(range(os.cpu_count() or 1))


def hold_to_core(core: int) -> None:
    """Keep this process, and all that it starts from now on, on one CPU. macOS cannot."""
    if hasattr(psutil.Process, "cpu_affinity"):
        psutil.Process().cpu_affinity([core])


def core_share() -> float:
    """How many cores' worth of CPU time it may use. A quota can make that a fraction."""
    shares: list[float] = [len(allowed_cpus())]
    for group in _control_groups("cpu"):
        quota = _numbers(group / "cpu.max") or [
            *_numbers(group / "cpu.cfs_quota_us"),
            *_numbers(group / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2:
            shares.append(quota[0] / quota[1])
    return min(shares)


def usable_cores() -> int:
    """The threads that can run at full speed, or 1."""
    return max(1, int(core_share()))


def usable_memory() -> int:
    """The bytes that this process may hold, together with those confined with it."""
    limits = [
        limit
        for group in _control_groups("memory")
        for name in ("memory.max", "memory.limit_in_bytes")
        for limit in _numbers(group / name)
    ]
    return min([psutil.virtual_memory().total, *limits])


def memory_at_hand_mb(limit_mb: int | None) -> float:
    """How much more this process may take, within a run's own limit and ``ulimit`` too."""
    held = psutil.Process().memory_info()
    room = [usable_memory() - held.rss]
    if limit_mb is not None:
        room.append(limit_mb * MB - held.rss)
    if sys.platform == "linux":
        import resource

        for kind, used in ((resource.RLIMIT_AS, held.vms), (resource.RLIMIT_DATA, held.data)):
            if (most := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                room.append(most - used)
    return max(0, min(room)) / MB


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of each above it, since all their limits apply."""
    # Version 1 has a hierarchy for each controller. Version 2 has one, which names none.
    places = {
        name: PurePosixPath(place)
        for _, names, place in (line.split(":", 2) for line in _lines("cgroup"))
        for name in names.split(",")
    }
    for line in _lines("mountinfo"):
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        if system[0] == "cgroup2":
            place = places.get("")
        elif system[0] == "cgroup" and controller in system[2].split(","):
            place = places.get(controller)
        else:
            continue
        root, folder = (field.replace(r"\040", " ") for field in mount[3:5])
        # A container may be shown its own group as the top, under a name that is not its place.
        visible = place and place.is_relative_to(root) and ".." not in place.parts
        inner = place.relative_to(root) if place and visible else PurePosixPath()
        yield from (Path(folder, group) for group in (inner, *inner.parents))


def _lines(name: str) -> list[str]:
    with suppress(OSError):
        if sys.platform == "linux":
            return os.fsdecode((_OWN_PROCESS / name).read_bytes()).splitlines()
    return []


def _numbers(file: Path) -> list[int]:
    """What a limit's file holds, or nothing if it is absent or says "max" or -1 for no limit."""
    with suppress(OSError, ValueError):
        numbers = [int(word) for word in file.read_text().split()]
        if all(number > 0 for number in numbers):
            return numbers
    return []
