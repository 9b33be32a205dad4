"""Timing an order of operations in which each may join its oven's last load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    Records,
    arrival,
    clear,
    earliest_from,
    inline,
    record_type,
    signed,
    step,
    table,
    unsigned,
)
from shopbench_plugins.engine.kernels.schedule import integers
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.extensions.batching.rule import Oven

# A machine that is in no oven counts as an oven of one place. ``sibling`` leads round the modes
# that an operation has in one oven. The time from a load of mode a to one of mode b is
# ``between[a.row + b.column]``. A mode of length 0 has no ``family``.
_MODE = record_type("family", "oven places sibling row column")
# An oven's last load. ``room`` is the number of places that it leaves free, and ``opener`` is
# the operation that went in first.
_LOAD = record_type("start end family row room opener")


class Ovens(NamedTuple):
    """It belongs to one thread, as a floor does."""

    modes: Records
    between: Integers  # each oven's table, after a row of zeros for no load yet
    loads: Records  # by oven
    cells: Integers  # the memory of ``loads``


def new_ovens(problem: Problem, listed: Sequence[Oven]) -> Ovens:
    instance, arrays = problem.instance, problem.arrays
    in_ovens = {place for oven in listed for place in oven.places}
    ovens = [*listed, *(Oven(m.id, (m.id,)) for m in instance.machines if m.id not in in_ovens)]
    numbers = {place: number for number, oven in enumerate(ovens) for place in oven.places}
    oven_of = np.array([numbers[each.id] for each in instance.machines])[arrays.mode_machine]
    names = [j.family_of(o) for j in instance.jobs for plan in j.plans for o in plan.operations]
    families = {name: number for number, name in enumerate(dict.fromkeys(names))}
    family = np.array([families[name] for name in names])[arrays.mode_operation]

    row, column = integers(2, len(oven_of))
    tables = [integers(len(families) + 1)]
    for number, oven in enumerate(ovens):
        index, times = _between(oven, families)
        own = oven_of == number
        column[own] = index[family[own]]
        row[own] = sum(map(len, tables)) + column[own] * len(times)
        tables.append(times.reshape(-1))
    modes = table(
        _MODE,
        family=np.where(arrays.mode_duration > 0, family, NONE),
        oven=oven_of,
        places=np.array([len(oven.places) for oven in ovens])[oven_of],
        sibling=_rings(arrays.mode_operation * len(ovens) + oven_of),
        row=row,
        column=column,
    )
    cells = integers(len(ovens) * _LOAD.itemsize // 8)
    return Ovens(modes, np.concatenate(tables), cells.view(_LOAD).view(np.recarray), cells)


def _between(oven: Oven, families: dict[str, int]) -> tuple[Integers, Integers]:
    """By family its row and column, and the table. Those that it does not mention share row 0."""
    mentioned = sorted(families.keys() & set(oven.between).union(*oven.between.values()))
    index, times = integers(len(families)), integers(len(mentioned) + 1, len(mentioned) + 1)
    index[[families[name] for name in mentioned]] = range(1, len(times))
    for before, row in zip(mentioned, times[1:], strict=True):
        row[1:] = [oven.time_between(before, after) for after in mentioned]
    return index, times


def _rings(keys: Integers) -> Integers:
    """For each item the next with the same key, and for the last of those the first."""
    order = np.argsort(keys, kind="stable")
    ordered, following = keys[order], np.arange(1, len(keys) + 1)
    following[np.append(np.diff(ordered) != 0, True)] = np.unique(ordered, return_index=True)[1]
    rings = np.empty_like(order)
    rings[order] = order[following]
    return rings


@inline
def clear_all(floor: Floor, ovens: Ovens) -> None:
    clear(floor)
    for load in ovens.loads:
        load.start = load.end = load.row = load.room = 0


@inline
def joined(floor: Floor, ovens: Ovens, mode: int) -> int:
    """The mode, or a sibling, in which its operation can join the oven's last load; or NONE."""
    details = ovens.modes[unsigned(mode)]
    load = ovens.loads[details.oven]
    if (load.room == 0) | (load.family != details.family) or arrival(floor, mode) > load.start:
        return NONE
    return _free_place(floor, ovens, mode, load.start, load.end)


@step
def _free_place(floor: Floor, ovens: Ovens, mode: int, start: int, end: int) -> int:
    other = mode
    while True:
        is_free = floor.resources[floor.modes[unsigned(other)].machine].free <= start
        if is_free and earliest_from(floor, other, start) == (start, end):
            return other
        other = signed(ovens.modes[unsigned(other)].sibling)
        if other == mode:
            return NONE


@inline
def new_load(floor: Floor, ovens: Ovens, mode: int, not_before: int) -> tuple[int, int]:
    """The start and the end of the oven's next load, if this mode opens it."""
    details = ovens.modes[unsigned(mode)]
    load = ovens.loads[details.oven]
    if details.family != NONE:
        not_before = max(not_before, load.end + ovens.between[load.row + details.column])
    return earliest_from(floor, mode, not_before)


@inline
def place(floor: Floor, ovens: Ovens, mode: int, not_before: int) -> tuple[int, int, int]:
    """Put an operation into the last load if it fits, and else into a new one.

    Gives the mode, the start and the end, which the caller must book on the floor.
    """
    details = ovens.modes[unsigned(mode)]
    load, sibling = ovens.loads[details.oven], joined(floor, ovens, mode)
    if sibling != NONE:
        load.room -= 1
        return sibling, load.start, load.end
    start, end = new_load(floor, ovens, mode, not_before)
    if details.family != NONE:
        load.start, load.end, load.family = start, end, details.family
        load.row, load.room = details.row, details.places - 1
        load.opener = floor.modes[unsigned(mode)].operation
    return mode, start, end


@inline
def soonest(floor: Floor, ovens: Ovens, operation: int) -> tuple[int, int, int]:
    """The mode that would end first, with its start and its end."""
    modes = floor.operations[operation]
    best = signed(modes.first_mode), signed(NEVER), signed(NEVER)
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        load = ovens.loads[ovens.modes[mode].oven]
        start, end = load.start, load.end
        if end < best[2] and joined(floor, ovens, mode) == NONE:
            start, end = new_load(floor, ovens, mode, signed(0))
        if end < best[2]:
            best = mode, start, end
    return best
