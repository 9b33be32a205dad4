"""Flags a run that had clearly more or less CPU time than it was meant to have.

``share`` is the part of a core that a thread is meant to get. It is below 1 where the limit was
lengthened for a throttled core.
"""

from shopbench.model import counted
from shopbench.records import STARVED

# Room for the clock's ticks, and for the threads of a library that only keep house.
_EXCESS_ALLOWED = 1.15
_EXCESS_SECONDS_ALLOWED = 0.1
# Room for the parent's checking, which may take turns with the solver.
_LOSS_ALLOWED = 0.2
_LOSS_SECONDS_ALLOWED = 0.25


def cpu_flags(
    cpu_seconds: float, seconds: float, threads: int, waited_seconds: float = 0, share: float = 1
) -> tuple[str, ...]:
    """A solver that sleeps is not starved, nor is one whose own threads wait for each other."""
    due = share * threads * seconds
    used = f"{cpu_seconds:.2f} s of CPU time in {seconds:.2f} s"
    if cpu_seconds > _EXCESS_ALLOWED * due + _EXCESS_SECONDS_ALLOWED:
        if share * _EXCESS_ALLOWED < 1:
            return (f"used {used}, but its limit was set for {share:.0%} of a core",)
        return (f"used {used}, more than {counted(threads, 'thread')} can",)
    lost = min(share * waited_seconds, due - cpu_seconds)
    if lost > max(_LOSS_ALLOWED * due, _LOSS_SECONDS_ALLOWED):
        return (f"{STARVED}it got {used}, since other work kept the machine busy",)
    return ()
