"""Standard seconds: each core's speed is measured, and the limit of its runs is scaled by it."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

from attrs import frozen

from shopbench.records import Standard
from shopbench.runner.limits import allowed_cpus
from shopbench.runner.process import workload
from shopbench.runner.process.protocol import python_for
from shopbench.support.errors import InputError


@frozen
class Core:
    """One CPU, by its number, and what the workload found there."""

    number: int
    speed: float
    share: float

    def standard(self, seconds: float) -> Standard:
        return Standard(
            seconds=float(seconds), speed=self.speed, share=self.share, workload=workload.VERSION
        )


def measure_cores(count: int) -> list[Core]:
    """They are measured all at once, since they will work all at once."""
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(_measure, allowed_cpus()[:count]))


def _measure(number: int) -> Core:
    command = [*python_for(workload.__name__), str(number)]
    # Linux shares a busy core out by session, and a solver's process has one of its own too.
    done = subprocess.run(
        command, capture_output=True, text=True, check=False, start_new_session=True
    )
    if done.returncode:
        last_line = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"the speed of core {number} could not be measured: {last_line}")
    return Core(number, **json.loads(done.stdout))
