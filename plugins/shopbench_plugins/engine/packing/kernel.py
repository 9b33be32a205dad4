"""The packed machines, and the moves on them.

A move fills two *sides*, each a new stretch of one machine's row. It is then timed in place, and
either written into the rows or timed back.
"""

import math
from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import Records, inline, kernel, record_type, signed, step
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import Schedule

# ``idle`` comes before the start. ``overlap`` is with the job's previous operation, if it
# ``follows`` one, plus the time by which it is too early or too late for the rest of its job.
OPERATION = record_type(
    "start end idle overlap follows earliest_start latest_end"
    " machine slot first_mode modes old_start old_end"
)
MACHINE = record_type("length end")
SIDE = record_type("machine slot count length start end")
TUNING = record_type("makespan overlap reach", reals="heat overrun_price idle_price")

_MARGIN = 4  # heats by which a first estimate may miss, before a move is not worth timing


class Packing(NamedTuple):
    operations: Records  # with a last one that follows nothing
    machines: Records
    rows: Integers  # [machine, slot]
    durations: Integers  # [operation, machine], and 0 where it cannot go
    mode_machine: Integers
    sides: Records
    stretches: Integers  # [side, place]
    tuning: Records
    random: RandomState


@kernel
def walk(packing: Packing, best: Schedule, moves: int) -> None:
    """Try moves. A packing without overlaps is a schedule, and is kept if it beats ``best``."""
    random, tuning, sides = packing.random, packing.tuning[0], packing.sides
    for _ in range(moves):
        chosen = below(random, len(packing.operations) - 1)
        operation = packing.operations[chosen]
        machine = packing.mode_machine[operation.first_mode + below(random, operation.modes)]
        pause, allowed = signed(0), 0.0
        sides[1].count = sides[1].length = -1
        if below(random, 16) == 0:
            pause = _pause(packing, chosen)
            allowed = _tolerance(packing) - tuning.idle_price * pause
            allowed -= _overrun(packing, operation.machine, pause)
            if pause == 0 or allowed + operation.overlap < 0:
                continue
        elif machine == operation.machine:
            if not _rotate(packing, chosen):
                continue
            allowed = _tolerance(packing)
        else:
            allowed = _exchange(packing, chosen, machine)
            if allowed == -math.inf:
                continue
        operation.idle += pause
        _time(packing)
        gained = _count_overlaps(packing)
        if gained <= allowed:
            _accept(packing)
            tuning.overlap += gained
            if tuning.overlap == 0:
                _keep_if_better(packing, best)
        else:
            operation.idle -= pause
            _time_back(packing)
            _count_overlaps(packing)


@inline
def _tolerance(packing: Packing) -> float:
    return float(-packing.tuning[0].heat * math.log(1 - uniform(packing.random)))


@inline
def _overrun(packing: Packing, machine: int, change: int) -> float:
    """The cost of a change in a machine's end."""
    tuning = packing.tuning[0]
    past = packing.machines[machine].end - tuning.makespan
    return float(tuning.overrun_price * (max(0, past + change) - max(0, past)))


@inline
def _open(packing: Packing, side: int, machine: int, slot: int) -> None:
    it, whole = packing.sides[side], packing.machines[machine]
    it.machine, it.slot, it.count, it.length, it.end = machine, slot, 0, whole.length, whole.end
    it.start = packing.operations[packing.rows[machine, slot - 1]].end if slot else 0


@inline
def _append(packing: Packing, side: int, machine: int, slot: int, end: int) -> None:
    count = packing.sides[side].count
    for at in range(slot, end):
        packing.stretches[side, count + at - slot] = packing.rows[machine, at]
    packing.sides[side].count = count + end - slot


@inline
def _pause(packing: Packing, chosen: int) -> int:
    """Propose more or less idle time before an operation, and give the difference."""
    operation, random = packing.operations[chosen], packing.random
    size = 1 + below(random, 1 + below(random, 1 + packing.tuning[0].reach // 10))
    change: int = max(-operation.idle, size * (2 * below(random, 2) - 1))
    _open(packing, signed(0), operation.machine, operation.slot)
    _append(packing, signed(0), operation.machine, operation.slot, packing.sides[0].length)
    packing.sides[0].end += change
    return change


@inline
def _rotate(packing: Packing, chosen: int) -> bool:
    """Propose another order for two or three neighbours on a machine."""
    machine, slot = packing.operations[chosen].machine, packing.operations[chosen].slot
    count = 2 + below(packing.random, 2)
    if slot + count > packing.machines[machine].length:
        return False
    cut = slot + 1 + below(packing.random, count - 1)
    _open(packing, signed(0), machine, slot)
    _append(packing, signed(0), machine, cut, slot + count)
    _append(packing, signed(0), machine, slot, cut)
    return True


@inline
def _exchange(packing: Packing, chosen: int, there: int) -> float:
    """Propose that two machines swap a few operations of about the same time.

    Gives the overlap that this may add, or minus infinity if it is hopeless.
    """
    operations, random, reach = packing.operations, packing.random, packing.tuning[0].reach
    here, slot = operations[chosen].machine, operations[chosen].slot
    end = slot + 1 + below(random, 1 + below(random, 3))
    if end > packing.machines[here].length:
        return -math.inf
    wished = operations[chosen].start + below(random, reach + 1) - 3 * reach // 4
    other = _slot_at(packing, there, wished)
    is_a_swap, length = below(random, 12) > 0, 1 + below(random, 1 + below(random, 3))
    other_end = other + length if is_a_swap else other
    if other_end > packing.machines[there].length:
        return -math.inf
    given, received = _span(packing, here, slot, end, there)
    returned, taken = _span(packing, there, other, other_end, here)
    if received < 0 or taken < 0:
        return -math.inf
    allowed = _tolerance(packing) - _overrun(packing, here, taken - given)
    allowed -= _overrun(packing, there, received - returned)

    start = operations[packing.rows[there, other - 1]].end if other else 0
    before, after = operations[chosen], operations[chosen + 1]
    added = before.follows * max(0, operations[chosen - 1].end - start) - before.overlap
    added += after.follows * max(0, start + packing.durations[chosen, there] - after.start)
    if max(0, added - after.overlap) > allowed + _MARGIN * packing.tuning[0].heat:
        return -math.inf
    _splice(packing, signed(0), (here, slot, end), (there, other, other_end), taken - given)
    _splice(packing, signed(1), (there, other, other_end), (here, slot, end), received - returned)
    return allowed


@inline
def _slot_at(packing: Packing, machine: int, time: int) -> int:
    """The first slot that starts at that time or later."""
    row, length = packing.rows[machine], packing.machines[machine].length
    slot: int = min(length, max(0, int(time / packing.tuning[0].makespan * length)))
    while slot > 0 and packing.operations[row[slot - 1]].start >= time:
        slot -= 1
    while slot < length and packing.operations[row[slot]].start < time:
        slot += 1
    return slot


@inline
def _span(packing: Packing, machine: int, slot: int, end: int, other: int) -> tuple[int, int]:
    """How long these slots take, and would take on the other machine: -1 if they cannot go."""
    now = then = 0
    for at in range(slot, end):
        operation = packing.rows[machine, at]
        if packing.durations[operation, other] == 0:
            return 0, -1
        now += packing.operations[operation].idle + packing.durations[operation, machine]
        then += packing.operations[operation].idle + packing.durations[operation, other]
    return now, then


@inline
def _splice(
    packing: Packing, side: int, old: tuple[int, int, int], new: tuple[int, int, int], change: int
) -> None:
    """``old`` and ``new`` are each a machine and a range of its slots."""
    machine, slot, end = old
    _open(packing, side, machine, slot)
    _append(packing, side, new[0], new[1], new[2])
    _append(packing, side, machine, end, packing.machines[machine].length)
    packing.sides[side].length = slot + packing.sides[side].count
    packing.sides[side].end += change


@inline
def _time(packing: Packing) -> None:
    for side in range(2):
        time, machine = packing.sides[side].start, packing.sides[side].machine
        for place in range(packing.sides[side].count):
            number = packing.stretches[side, place]
            operation = packing.operations[number]
            operation.old_start, operation.old_end = operation.start, operation.end
            operation.start = time + operation.idle
            operation.end = time = operation.start + packing.durations[number, machine]


@inline
def _time_back(packing: Packing) -> None:
    for side in range(2):
        for place in range(packing.sides[side].count):
            operation = packing.operations[packing.stretches[side, place]]
            operation.start, operation.end = operation.old_start, operation.old_end


@inline
def _count_overlaps(packing: Packing) -> int:
    """Bring up to date those of the retimed operations, and give the increase."""
    operations, increase = packing.operations, 0
    for side in range(2):
        for place in range(packing.sides[side].count):
            retimed = packing.stretches[side, place]
            for number in (retimed, retimed + 1):
                operation = operations[number]
                overlap = operation.follows * max(0, operations[number - 1].end - operation.start)
                overlap += max(0, operation.earliest_start - operation.start)
                overlap += max(0, operation.end - operation.latest_end)
                increase += overlap - operation.overlap
                operation.overlap = overlap
    return increase


@inline
def _accept(packing: Packing) -> None:
    for number in range(2 if packing.sides[1].length >= 0 else 1):
        side = packing.sides[number]
        for place in range(side.count):
            moved = packing.rows[side.machine, side.slot + place] = packing.stretches[number, place]
            packing.operations[moved].machine = side.machine
            packing.operations[moved].slot = side.slot + place
        machine = packing.machines[side.machine]
        machine.length, machine.end = side.length, side.end


@step
def _keep_if_better(packing: Packing, best: Schedule) -> None:
    makespan, tuning = 0, packing.tuning[0]
    for machine in packing.machines:
        makespan = max(makespan, machine.end)
    if makespan >= best.objective[0]:
        return
    best.objective[0], best.size[0] = makespan, len(packing.operations) - 1
    tuning.makespan = max(1, min(tuning.makespan, makespan - 1))
    for number in range(best.size[0]):
        operation = packing.operations[number]
        best.starts[number] = operation.start
        for mode in range(operation.first_mode, operation.first_mode + operation.modes):
            if packing.mode_machine[mode] == operation.machine:
                best.modes[number] = mode
