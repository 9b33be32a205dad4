"""Puts an operation into the first idle gap that holds it, and delays nothing that is placed.

Each machine, worker and vehicle has a *lane*: a ring of entries through a head of its own. What
takes no time never goes before an entry that starts at the same moment, so ties stay in the order
in which they were placed.
"""

from typing import Any, NamedTuple

from shopbench.toolkit.compiled.compiler import inline, step
from shopbench.toolkit.compiled.floor import HOLD, NEVER, NONE, Floor
from shopbench.toolkit.compiled.holds import release_all
from shopbench.toolkit.compiled.pools import hold_in_gaps, needs_pools, span_with_room
from shopbench.toolkit.compiled.tables import Record, Records, record_type, records, signed
from shopbench.toolkit.compiled.timing import (
    clear,
    part_free,
    place_of,
    set_up,
    setup_time,
    span_without_pools,
    unaided_arrival,
)

_DEPTH = 256  # gaps looked at for one operation, so that huge instances take linear time
_ON_MACHINE, _WITH_WORKER, _ON_VEHICLE = range(3)

# A lane's head is both its first entry and its last: its ``end`` is when the lane opens, and its
# ``start`` is NEVER. A trip goes from ``origin`` to ``place``.
_ENTRY = record_type("start end mode origin place", "before after")
# ``earlier`` and ``was_free`` are the job's last mode and its end, before this one was placed.
_SLOT = record_type("start end vehicle pickup earlier was_free")


class Lanes(NamedTuple):
    """An operation has one slot and three entries, whatever its mode. The heads follow them."""

    slots: Records
    entries: Records
    heads: int
    holds: Any = None  # each pool's steps of what is held


def new_lanes(floor: Floor) -> Lanes:
    count, lanes = len(floor.operations), len(floor.resources) + len(floor.fleet)
    holds = records(HOLD, floor.pools.room_in_lanes)
    return Lanes(records(_SLOT, count), records(_ENTRY, 3 * count + lanes), 3 * count, holds)


@inline
def clear_lanes(floor: Floor, lanes: Lanes) -> None:
    clear(floor)
    for pool in floor.pools.pools:
        release_all(lanes.holds, signed(pool.first_gap))
    for lane in range(len(lanes.entries) - lanes.heads):
        head = lanes.entries[lanes.heads + lane]
        head.before = head.after = lanes.heads + lane
        head.start, head.mode, head.place = NEVER, NONE, floor.depot
        head.end = floor.resources[lane].free if lane < len(floor.resources) else 0


@inline
def slot_of(floor: Floor, lanes: Lanes, mode: int) -> Record:
    return lanes.slots[floor.modes[mode].operation]


@inline
def held_entry(floor: Floor, lanes: Lanes, mode: int) -> Record:
    """A placed mode's entry on its machine. Moving its end holds the machine for longer."""
    return lanes.entries[3 * signed(floor.modes[mode].operation) + _ON_MACHINE]


@inline
def _last_before(lanes: Lanes, lane: int, time: int) -> int:
    head = lanes.heads + lane
    entry = signed(lanes.entries[head].before)
    for _ in range(_DEPTH - 1):
        if entry == head or lanes.entries[entry].start < time:
            break
        entry = signed(lanes.entries[entry].before)
    return entry


@step
def find_gap(floor: Floor, lanes: Lanes, mode: int, not_before: int) -> int:
    """Note in the operation's slot where it would go, and give its end there.

    That is past the horizon if no shift can hold it.
    """
    details, entries, slot = floor.modes[mode], lanes.entries, slot_of(floor, lanes, mode)
    own, ready = 3 * signed(details.operation), max(not_before, unaided_arrival(floor, mode))
    slot.vehicle = NONE
    if floor.has_vehicles and place_of(floor, details.job) != details.machine:
        ready = max(ready, _find_trip(floor, lanes, mode))
    before = _last_before(lanes, signed(details.machine), ready + details.duration)
    staffed = details.worker != details.machine
    helper = (
        _last_before(lanes, signed(details.worker), ready + details.duration) if staffed else before
    )
    while True:
        one = entries[before]
        other = entries[one.after]
        if other.start - one.end >= details.duration:
            free = max(
                ready, set_up(floor, one.end, one.mode, mode), entries[helper].end if staffed else 0
            )
            if needs_pools(floor, mode):
                start, end = span_with_room(floor, lanes.holds, True, mode, free)
            else:
                start, end = span_without_pools(floor, mode, free)
            if end > floor.horizon:
                return end
            if staffed and max(start + 1, end) > entries[entries[helper].after].start:
                helper = signed(entries[helper].after)
                continue
            if (
                other.mode == NONE
                or max(start + 1, set_up(floor, end, mode, other.mode)) <= other.start
            ):
                slot.start, slot.end = start, end
                entries[own + _ON_MACHINE].before = before
                entries[own + _WITH_WORKER].before = helper
                return end
        before = signed(one.after)


@inline
def _find_trip(floor: Floor, lanes: Lanes, mode: int) -> int:
    details, entries, slot = floor.modes[mode], lanes.entries, slot_of(floor, lanes, mode)
    own = entries[3 * signed(details.operation) + _ON_VEHICLE]
    own.origin, own.place, own.start = place_of(floor, details.job), details.machine, NEVER
    free, time = part_free(floor, details.job), floor.transport[own.origin, own.place]
    for vehicle in range(len(floor.fleet)):
        before = _last_before(lanes, len(floor.resources) + vehicle, free + time)
        while True:
            one = entries[before]
            other = entries[one.after]
            pickup = max(free, one.end + floor.transport[one.place, own.origin])
            if pickup + max(1, time + floor.transport[own.place, other.origin]) <= other.start:
                break
            before = signed(one.after)
        if pickup < own.start:
            slot.vehicle, slot.pickup = vehicle, pickup
            own.start, own.end, own.before = pickup, pickup + time, before
    return int(own.end)


@inline
def _uses(floor: Floor, lanes: Lanes, mode: int, kind: int) -> bool:
    if kind == _WITH_WORKER:
        return bool(floor.modes[mode].worker != floor.modes[mode].machine)
    return bool(kind == _ON_MACHINE or slot_of(floor, lanes, mode).vehicle != NONE)


@inline
def occupy(floor: Floor, lanes: Lanes, mode: int) -> None:
    """Place a mode where the last ``find_gap`` for its operation found room."""
    details, slot = floor.modes[mode], slot_of(floor, lanes, mode)
    for kind in range(3):
        if _uses(floor, lanes, mode, kind):
            number = 3 * signed(details.operation) + kind
            entry = lanes.entries[number]
            if kind != _ON_VEHICLE:
                entry.start, entry.end = slot.start, slot.end
            entry.mode, entry.after = mode, lanes.entries[entry.before].after
            lanes.entries[entry.before].after = lanes.entries[entry.after].before = number
    if needs_pools(floor, mode):
        hold_in_gaps(floor, lanes.holds, mode, (slot.start, slot.end), 1)
    part = floor.parts[details.job]
    slot.earlier, slot.was_free = part.last, part.free
    part.last, part.free = mode, slot.end


@inline
def vacate(floor: Floor, lanes: Lanes, mode: int) -> None:
    """Take back the mode that its job got last."""
    details, slot = floor.modes[mode], slot_of(floor, lanes, mode)
    for kind in range(3):
        if _uses(floor, lanes, mode, kind):
            entry = lanes.entries[3 * signed(details.operation) + kind]
            lanes.entries[entry.before].after = entry.after
            lanes.entries[entry.after].before = entry.before
    if needs_pools(floor, mode):
        hold_in_gaps(floor, lanes.holds, mode, (slot.start, slot.end), -1)
    floor.parts[details.job].last, floor.parts[details.job].free = slot.earlier, slot.was_free


@step
def tally(floor: Floor, lanes: Lanes) -> None:
    """Once all is placed, bring the floor's machines up to date, so that its cost can be read."""
    for number in range(floor.machines):
        machine = floor.resources[number]
        entry = lanes.entries[lanes.entries[lanes.heads + number].after]
        while entry.mode != NONE:
            machine.load += floor.modes[entry.mode].duration
            machine.setups += setup_time(floor, number, machine.last, entry.mode)
            machine.free, machine.last = slot_of(floor, lanes, entry.mode).end, entry.mode
            entry = lanes.entries[entry.after]
