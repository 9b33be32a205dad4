"""Times operations by putting each into the first idle gap of its machine that holds it."""

from typing import NamedTuple

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.decoder import (
    NONE,
    Floor,
    arrival,
    clear,
    new_floor,
    objective,
    setup_time,
)
from shopbench_plugins.kernels.schedule import UNSCHEDULED, Schedule, integers

_DEPTH = 256  # gaps looked at for one operation, so that huge instances take linear time


class Timelines(NamedTuple):
    """The operations placed so far, as a chain for each machine from its last to its first."""

    floor: Floor  # without the machines' families
    last: Integers  # by machine
    previous: Integers  # by operation, as are the rest
    start: Integers
    end: Integers


def new_timelines(arrays: Arrays) -> Timelines:
    count = len(arrays.operation_job)
    last = integers(len(arrays.machine_available))
    return Timelines(new_floor(arrays), last, integers(count), integers(count), integers(count))


@step
def fill_gaps(
    arrays: Arrays, lines: Timelines, order: Integers, modes: Integers, schedule: Schedule
) -> None:
    """Place operations in a feasible ``order``. Their ``modes`` that are NONE get filled in."""
    clear(arrays, lines.floor)
    for machine in range(len(lines.last)):
        lines.last[machine] = NONE
    for position, operation in enumerate(order):
        mode = modes[operation] = _place(arrays, lines, operation, modes[operation])
        schedule.modes[position], schedule.starts[position] = mode, lines.start[operation]
    schedule.size[0] = len(order)
    schedule.objective[0] = objective(arrays, lines.floor)


@inline
def _first_gap(arrays: Arrays, lines: Timelines, mode: int) -> tuple[int, int]:
    """The earliest start that delays nothing, and the operation that then follows, or NONE.

    An operation of length 0 never goes before one that starts at the same time, so ties stay in
    the order in which they were placed.
    """
    operation, machine = arrays.mode_operation[mode], arrays.mode_machine[mode]
    family, duration = arrays.operation_family[operation], arrays.mode_duration[mode]
    ready = arrival(arrays, lines.floor, arrays.operation_job[operation], machine)
    found = (UNSCHEDULED, NONE)
    before, after, latest = lines.last[machine], NONE, UNSCHEDULED
    for _ in range(_DEPTH):
        free = arrays.machine_available[machine] if before == NONE else lines.end[before]
        its_family = NONE if before == NONE else arrays.operation_family[before]
        start = max(ready, free + setup_time(arrays, machine, its_family, family))
        if start <= latest:
            found = (start, after)
        if before == NONE or lines.start[before] < ready + duration:
            break
        setup = setup_time(arrays, machine, family, its_family)
        latest = lines.start[before] - max(1, duration + setup)
        before, after = lines.previous[before], before
    return found


@inline
def _place(arrays: Arrays, lines: Timelines, operation: int, given: int) -> int:
    """Put an operation into its first gap in a ``given`` mode, and return the mode.

    Given NONE, it takes the mode that ends first. The duration counts twice in that choice,
    because a slow machine also keeps others waiting.
    """
    first, end = given, given + 1
    if given == NONE:
        first, end = arrays.mode_start[operation], arrays.mode_start[operation + 1]
    best = (UNSCHEDULED, NONE, NONE, NONE)
    for mode in range(first, end):
        start, after = _first_gap(arrays, lines, mode)
        if start + 2 * arrays.mode_duration[mode] < best[0]:
            best = (start + 2 * arrays.mode_duration[mode], mode, start, after)
    _, mode, start, after = best
    _insert(arrays, lines, mode, start, after)
    return mode


@inline
def _insert(arrays: Arrays, lines: Timelines, mode: int, start: int, after: int) -> None:
    operation, machine = arrays.mode_operation[mode], arrays.mode_machine[mode]
    if after == NONE:
        lines.previous[operation], lines.last[machine] = lines.last[machine], operation
        lines.floor.machine_free[machine] = start + arrays.mode_duration[mode]
    else:
        lines.previous[operation], lines.previous[after] = lines.previous[after], operation
    lines.start[operation] = start
    lines.end[operation] = start + arrays.mode_duration[mode]
    lines.floor.job_free[arrays.operation_job[operation]] = lines.end[operation]
    lines.floor.job_machine[arrays.operation_job[operation]] = machine
