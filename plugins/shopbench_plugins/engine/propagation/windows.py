"""When each mode can still run if all must end by a deadline, and what jobs make of that.

A *level* of the search has three rows by mode: its head, its tail and its standing. Heads and
tails only grow, and every rule holds for both, so it is written once for a ``side``.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench.toolkit.compiled import Links, Records, inline, record_type, records, table, unsigned
from shopbench_plugins.engine.kernels.vectors import WIDTH

HEAD, TAIL, STANDING = range(3)
OPEN, SURE, OUT = range(3)
SHEET_ROWS = 10

Level = NDArray[np.int32]

_STATE = record_type("deadline operations_due next_machine machines_due")
_OPERATION = record_type("", "first_mode end_mode job due")
_MODE = record_type("duration", "operation machine")
_MACHINE = record_type("", "first_slot end_slot due")


class Shop(NamedTuple):
    """An operation or a machine is *due* while its rules have not seen a change to its modes."""

    state: Records  # one record
    operations: Records
    modes: Records
    machines: Records
    by_margin: Links  # [side, slot]: each machine's modes, as they were last sorted
    operations_due: Links  # a stack
    machines_due: Links  # a ring
    listed: Links  # the modes on the sheet
    sheet: NDArray[np.float32]  # one machine's modes, in lanes


def shop_of(arrays: Arrays) -> Shop:
    counts = np.bincount(arrays.mode_machine, minlength=len(arrays.machine_available))
    by_machine = np.argsort(arrays.mode_machine, kind="stable").astype(np.uint32)
    return Shop(
        state=records(_STATE, 1),
        operations=table(_OPERATION, job=arrays.operation_job, modes=arrays.mode_start),
        modes=table(
            _MODE,
            duration=arrays.mode_duration,
            operation=arrays.mode_operation,
            machine=arrays.mode_machine,
        ),
        machines=table(_MACHINE, slots=np.append(0, counts.cumsum())),
        by_margin=np.stack([by_machine, by_machine]),
        operations_due=np.zeros(len(arrays.operation_job), np.uint32),
        machines_due=np.zeros(len(counts), np.uint32),
        listed=np.zeros(counts.max(), np.uint32),
        sheet=np.zeros((SHEET_ROWS, -(-counts.max() // WIDTH), WIDTH), np.float32),
    )


@inline
def widen(shop: Shop, level: Level, side: int, mode: int, margin: int) -> None:
    """Make a head or a tail at least this long."""
    at = unsigned(mode)
    if margin > level[unsigned(side), at] and level[STANDING, at] != OUT:
        level[unsigned(side), at] = margin
        call_operation(shop, shop.modes[at].operation)
        _call_machine(shop, shop.modes[at].machine)


@inline
def call_operation(shop: Shop, number: int) -> None:
    operation, state = shop.operations[unsigned(number)], shop.state[0]
    if not operation.due:
        operation.due, shop.operations_due[unsigned(state.operations_due)] = 1, number
        state.operations_due += 1


@inline
def _call_machine(shop: Shop, number: int) -> None:
    machine, state = shop.machines[number], shop.state[0]
    if not machine.due:
        place = state.next_machine + state.machines_due
        if place >= len(shop.machines):
            place -= len(shop.machines)
        machine.due, shop.machines_due[unsigned(place)] = 1, number
        state.machines_due += 1


@inline
def next_operation(shop: Shop) -> int:
    shop.state[0].operations_due -= 1
    number = shop.operations_due[unsigned(shop.state[0].operations_due)]
    shop.operations[number].due = 0
    return int(number)


@inline
def next_machine(shop: Shop) -> int:
    state = shop.state[0]
    number = shop.machines_due[unsigned(state.next_machine)]
    following = state.next_machine + 1
    state.next_machine = following if following < len(shop.machines) else 0
    state.machines_due -= 1
    shop.machines[number].due = 0
    return int(number)


@inline
def narrow_job(shop: Shop, level: Level, number: int) -> bool:
    """Drop the modes that no longer fit, and push the neighbours. False if no mode is left."""
    operation, deadline = shop.operations[number], shop.state[0].deadline
    left, last, before, after = 0, operation.first_mode, deadline, deadline
    for mode in range(operation.first_mode, operation.end_mode):
        at = unsigned(mode)
        head, tail, duration = level[HEAD, at], level[TAIL, at], shop.modes[at].duration
        if head + duration + tail > deadline:
            level[STANDING, at] = OUT
        else:
            left, last = left + 1, at
            before, after = min(before, head + duration), min(after, tail + duration)
    if not left:
        return False
    if left == 1 and level[STANDING, last] == OPEN:
        level[STANDING, last] = SURE
        _call_machine(shop, shop.modes[last].machine)
    if number + 1 < len(shop.operations):
        _push(shop, level, HEAD, operation.job, number + 1, before)
    if number:
        _push(shop, level, TAIL, operation.job, number - 1, after)
    return True


@inline
def _push(shop: Shop, level: Level, side: int, job: int, number: int, margin: int) -> None:
    neighbour = shop.operations[unsigned(number)]
    if neighbour.job == job:
        for mode in range(neighbour.first_mode, neighbour.end_mode):
            widen(shop, level, side, mode, margin)
