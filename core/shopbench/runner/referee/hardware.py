"""What kind of machine a run had."""

import platform
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from shopbench.records import Hardware
from shopbench.runner.limits import allowed_cpus as allowed_cpus
from shopbench.runner.limits import core_share, usable_memory
from shopbench.runner.limits import usable_cores as usable_cores


@cache
def this_hardware() -> Hardware:
    """Memory is rounded, since machines of one kind differ by a little."""
    gigabytes = usable_memory() / 2**30
    return Hardware(
        cpu=" ".join(_cpu_name().split()),
        cores=round(core_share(), 2),
        memory_gb=round(gigabytes, 1 if gigabytes < 3 else 0),
        system=f"{platform.system()} {platform.machine()}",
    )


def _cpu_name() -> str:
    with suppress(OSError, subprocess.SubprocessError):
        if sys.platform == "darwin":
            return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True)
        if sys.platform == "win32":
            import winreg

            place = r"HARDWARE\DESCRIPTION\System\CentralProcessor\0"
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
                return str(winreg.QueryValueEx(key, "ProcessorNameString")[0])
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2]
    return platform.processor() or platform.machine()
