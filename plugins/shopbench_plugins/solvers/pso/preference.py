"""Preference lists: what a sequencing particle means, and the schedule that follows from it."""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    append,
    clear,
    cost,
    earliest,
    inline,
    signed,
    step,
)
from shopbench_plugins.engine.kernels.ordering import Readiness, complete, release, reset
from shopbench_plugins.engine.kernels.schedule import Schedule, integers
from shopbench_plugins.solvers.pso.swarm import Reals

_LARGEST_NUMBER = 1e300


@inline
def permutation_count(order: int) -> float:
    """The factorial, as far as a particle can fly in it without overflow."""
    count = 1.0
    for factor in range(2, order + 1):
        count = min(count * factor, _LARGEST_NUMBER)
    return count


@inline
def to_factoradic(number: float, digits: Integers) -> None:
    """Section 4.2.3, figure 7: the i-th digit from the right is in base i. Fractions go."""
    for base in range(1, len(digits) + 1):
        digits[len(digits) - base] = int(number % base)
        number //= base


@inline
def to_permutation(digits: Integers) -> None:
    """Figure 8, in place: each digit picks from the numbers 1, 2, … that are not yet taken.

    From the right, that is to make room for each pick among the picks after it.
    """
    for index in range(len(digits) - 1, -1, -1):
        digits[index] += 1
        pick = digits[index]
        for later in range(index + 1, len(digits)):
            digits[later] += digits[later] >= pick


class Lists(NamedTuple):
    """Each machine's operations, side by side in the order of their jobs, as in Figure 10."""

    start: Integers  # by machine, into ``modes`` and ``ranks``
    modes: Integers
    ranks: Integers  # the operation with the lowest is preferred
    entry: Integers  # by operation, into the same
    first_ready: Integers  # by machine: the entry that it would take now, or NONE
    next_ready: Integers  # by entry: the ready one that its machine likes next best, or NONE


def new_lists(floor: Floor) -> Lists:
    machines = floor.machines
    modes, ranks, entry, next_ready = integers(4, len(floor.operations))
    return Lists(integers(machines + 1), modes, ranks, entry, integers(machines), next_ready)


@step
def group_by_machine(floor: Floor, modes: Integers, lists: Lists) -> None:
    """Lay the lists out for a routing, by a counting sort."""
    for machine in range(len(lists.start)):
        lists.start[machine] = 0
    for mode in modes:
        lists.start[floor.modes[mode].machine] += 1
    for machine in range(1, len(lists.start)):
        lists.start[machine] += lists.start[machine - 1]
    for index in range(len(modes) - 1, -1, -1):
        mode = modes[index]
        lists.start[floor.modes[mode].machine] -= 1
        entry = lists.start[floor.modes[mode].machine]
        lists.modes[entry], lists.entry[floor.modes[mode].operation] = mode, entry


@inline
def set_ranges(lists: Lists, number_per_machine: bool, ranges: Reals) -> int:
    """Strategy I has a number a machine, Strategy II a digit an operation. Returns how many."""
    machines = len(lists.start) - 1
    for machine in range(machines):
        first, end = lists.start[machine], lists.start[machine + 1]
        if number_per_machine:
            ranges[machine] = permutation_count(end - first)
        else:
            for entry in range(first, end):
                ranges[entry] = end - entry
    return machines if number_per_machine else int(lists.start[machines])


@step
def read_ranks(lists: Lists, number_per_machine: bool, position: Reals) -> None:
    for machine in range(len(lists.start) - 1):
        first, end = lists.start[machine], lists.start[machine + 1]
        if number_per_machine:
            to_factoradic(position[machine], lists.ranks[first:end])
        else:
            for entry in range(first, end):
                lists.ranks[entry] = int(position[entry])
        to_permutation(lists.ranks[first:end])


@step
def dispatch(lists: Lists, readiness: Readiness, floor: Floor, schedule: Schedule) -> None:
    """Each machine offers the ready operation that it prefers; the first to end is scheduled."""
    size = schedule.size[0] = lists.start[-1]
    clear(floor)
    reset(floor, readiness)
    for machine in range(len(lists.first_ready)):
        lists.first_ready[machine] = NONE
    for entry in range(size):
        release(readiness, signed(floor.modes[lists.modes[entry]].operation))

    queued = 0
    for position in range(size):
        while queued < readiness.size[0]:
            entry = lists.entry[readiness.ready[queued]]
            _enqueue(lists, floor.modes[lists.modes[entry]].machine, entry)
            queued += 1
        soonest, chosen = NEVER, NONE
        for entry in lists.first_ready:
            if entry != NONE:
                _, end = earliest(floor, lists.modes[entry])
                if end < soonest:
                    soonest, chosen = end, entry
        mode = lists.modes[chosen]
        lists.first_ready[floor.modes[mode].machine] = lists.next_ready[chosen]
        schedule.modes[position], schedule.starts[position] = mode, append(floor, mode)
        complete(floor, readiness, signed(floor.modes[mode].operation))
    schedule.objective[0] = cost(floor)


@inline
def _enqueue(lists: Lists, machine: int, entry: int) -> None:
    before, after = NONE, lists.first_ready[machine]
    while after != NONE and lists.ranks[after] < lists.ranks[entry]:
        before, after = after, lists.next_ready[after]
    lists.next_ready[entry] = after
    if before == NONE:
        lists.first_ready[machine] = entry
    else:
        lists.next_ready[before] = entry
