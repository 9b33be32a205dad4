"""When machines and workers are open, for kernels. A worker is a resource after the machines."""

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.decoder import NONE
from shopbench_plugins.kernels.schedule import UNSCHEDULED


@step
def work(
    arrays: Arrays, machine: int, worker: int, ready: int, time: int, pausable: int
) -> tuple[int, int]:
    """The first start from ``ready`` on, and the end. Both are past the horizon if none fits."""
    if time == 0 or len(arrays.breaks) + len(arrays.shifts) == 0:
        return ready, ready + time
    start, done = ready, 0
    while ready <= arrays.horizon:
        opens, closes = _open_from(arrays, machine, ready)
        if worker != NONE:
            joined, leaves = _open_from(arrays, len(arrays.machine_available) + worker, opens)
            opens, closes = joined, min(closes, leaves)
        if opens > ready and not (pausable and done):
            start, done = opens, 0
        if closes - opens >= time - done:
            return start, opens + time - done
        done += max(0, closes - opens)
        ready = max(opens, closes)
    return arrays.horizon + 1, arrays.horizon + 1


@inline
def _open_from(arrays: Arrays, resource: int, time: int) -> tuple[int, int]:
    """The first open moment from ``time`` on, and one until which it stays open at the least."""
    period = arrays.shift_period[resource]
    first, end = arrays.shift_start[resource], arrays.shift_start[resource + 1]
    if period and first == end:
        return arrays.horizon + 1, arrays.horizon + 1
    while True:
        closes = UNSCHEDULED
        if period:
            base = time - time % period
            span = _first_after(arrays.shifts, first, end, time - base)
            if span == end:
                span, base = first, base + period
            time, closes = max(time, base + arrays.shifts[span, 0]), base + arrays.shifts[span, 1]
        last = arrays.break_start[resource + 1]
        span = _first_after(arrays.breaks, arrays.break_start[resource], last, time)
        if span == last:
            return time, closes
        if arrays.breaks[span, 0] > time:
            return time, min(closes, arrays.breaks[span, 0])
        time = arrays.breaks[span, 1]


@inline
def _first_after(spans: Integers, low: int, high: int, time: int) -> int:
    """The first of the spans from ``low`` up to ``high`` that ends after ``time``."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if spans[middle, 1] <= time else (low, middle)
    return low
