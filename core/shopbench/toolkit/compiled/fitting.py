"""Times a list of modes by putting each into the first gap that holds it. It keeps every rule.

Operations that blocking or a max wait links are a *stretch*, and are placed at the first
one's turn. If one comes too late, the one before it is taken out again and put off.
"""

from typing import NamedTuple

import numpy as np

from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.compiler import inline, step
from shopbench.toolkit.compiled.floor import NEVER, NONE, Floor
from shopbench.toolkit.compiled.gaps import (
    Lanes,
    clear_lanes,
    find_gap,
    held_entry,
    new_lanes,
    occupy,
    slot_of,
    tally,
    vacate,
)
from shopbench.toolkit.compiled.tables import Records, record_type, records, signed
from shopbench.toolkit.compiled.timing import lag, set_up, setup_time

# A stretch is given up after this × (the operations placed before it + this) delays.
_MOST_DELAYS = 20

# By position in the list: its job's positions before and after it, and where its search begins.
_TURN = record_type("previous following not_before placed")


class Fitter(NamedTuple):
    lanes: Lanes
    turns: Records
    latest: Integers  # by job
    placed: Integers  # the modes, in the order in which they were placed


def new_fitter(floor: Floor) -> Fitter:
    count = len(floor.operations)
    latest, placed = np.zeros(len(floor.jobs), np.int64), np.zeros(count, np.int64)
    return Fitter(new_lanes(floor), records(_TURN, count), latest, placed)


@step
def fit_all(floor: Floor, fitter: Fitter, modes: Integers) -> int:
    """Place modes in an order of dispatching, and say how many found room.

    If all did, their slots have their times, and the floor's cost can be read. ``~operation``
    leaves the choice of mode open. That, and a mode that cannot be used, is replaced in the list.
    """
    clear_lanes(floor, fitter.lanes)
    _link_turns(floor, fitter, modes)
    count = 0
    for first in range(len(modes)):
        if fitter.turns[first].placed:
            continue
        if not _place_stretch(floor, fitter, modes, first):
            return count
        position = first
        while position != NONE and fitter.turns[position].placed:
            fitter.placed[count] = modes[position]
            count, position = count + 1, fitter.turns[position].following
    tally(floor, fitter.lanes)
    return count


@inline
def _operation_of(floor: Floor, mode: int) -> int:
    return ~mode if mode < 0 else signed(floor.modes[mode].operation)


@inline
def _link_turns(floor: Floor, fitter: Fitter, modes: Integers) -> None:
    for job in range(len(fitter.latest)):
        fitter.latest[job] = NONE
    for position, mode in enumerate(modes):
        turn, job = fitter.turns[position], floor.operations[_operation_of(floor, mode)].job
        turn.previous, turn.following, turn.not_before, turn.placed = fitter.latest[job], NONE, 0, 0
        if turn.previous != NONE:
            fitter.turns[turn.previous].following = position
        fitter.latest[job] = position


@inline
def _place_stretch(floor: Floor, fitter: Fitter, modes: Integers, first: int) -> bool:
    lanes, position, delays = fitter.lanes, first, _MOST_DELAYS * (first + _MOST_DELAYS)
    while delays:
        turn = fitter.turns[position]
        mode = modes[position] = _found_mode(floor, lanes, modes[position], turn.not_before)
        if mode < 0:
            return False
        occupy(floor, lanes, mode)
        turn.placed = 1
        delay = NONE if position == first else _delay(floor, lanes, modes[turn.previous], mode)
        if delay != NONE:
            vacate(floor, lanes, mode)
            position, delays = turn.previous, delays - 1
            vacate(floor, lanes, modes[position])
            fitter.turns[position].not_before = delay
        elif (
            floor.has_storage_limits
            and turn.following != NONE
            and _must_go_on(floor, mode, modes[turn.following])
        ):
            position = turn.following
        else:
            return True
    return False


@inline
def _must_go_on(floor: Floor, mode: int, following: int) -> bool:
    blocks = floor.traits[floor.modes[mode].machine].blocking
    return bool(blocks or floor.waits[_operation_of(floor, following)].most != NEVER)


@inline
def _found_mode(floor: Floor, lanes: Lanes, given: int, not_before: int) -> int:
    """The given mode if it will do, or else the one that ends first; ``~operation`` if none will.

    The duration counts twice in that choice, because a slow machine also keeps others waiting.
    """
    may = given >= 0 and _may_follow(floor, given)
    if may and find_gap(floor, lanes, given, not_before) <= floor.horizon:
        return given
    operation = _operation_of(floor, given)
    least, chosen, its_modes = signed(NEVER), ~operation, floor.operations[operation]
    for mode in range(signed(its_modes.first_mode), signed(its_modes.end_mode)):
        end = find_gap(floor, lanes, mode, not_before) if _may_follow(floor, mode) else NEVER
        if end <= floor.horizon and end + floor.modes[mode].duration < least:
            least, chosen = end + floor.modes[mode].duration, mode
    if chosen >= 0:
        find_gap(floor, lanes, chosen, not_before)
    return chosen


@inline
def _may_follow(floor: Floor, mode: int) -> bool:
    """Whether the transport or a setup rules it out after its job's last mode, at any time."""
    details = floor.modes[mode]
    last = floor.parts[details.job].last
    if not floor.has_storage_limits or last == NONE:
        return True
    origin, most = signed(floor.modes[last].machine), floor.waits[details.operation].most
    setup = setup_time(floor, origin, last, mode) if origin == details.machine else 0
    in_the_way = floor.traits[origin].blocking and setup > floor.transport[origin, origin]
    return bool(max(lag(floor, origin, mode), setup) <= most and not in_the_way)


@inline
def _delay(floor: Floor, lanes: Lanes, earlier: int, mode: int) -> int:
    """The time before which the job's earlier mode must not start, or NONE if it can stay."""
    one = slot_of(floor, lanes, earlier)
    other = slot_of(floor, lanes, mode)
    details = floor.modes[mode]
    excess = other.start - one.end - floor.waits[details.operation].most
    if excess > 0:
        return int(one.start + excess)
    origin = floor.modes[earlier].machine
    if floor.traits[origin].blocking:
        held = held_entry(floor, lanes, earlier)
        leaves = other.start - floor.transport[origin, details.machine]
        held.end = leaves if other.vehicle == NONE else other.pickup
        behind = lanes.entries[held.after]
        if behind.mode != NONE and set_up(floor, held.end, earlier, behind.mode) > behind.start:
            return int(behind.start)
    return NONE
