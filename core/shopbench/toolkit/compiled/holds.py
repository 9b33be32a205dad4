"""What is held of a pool over time, for kernels: a list of steps that ends with one until NEVER.

After appending, the steps only fall, since idle time before a hold is given up. In ``Lanes`` they
rise and fall as the holds do.
"""

from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.compiler import inline, step
from shopbench.toolkit.compiled.floor import NEVER, NONE
from shopbench.toolkit.compiled.tables import Record, Records, signed, unsigned


@inline
def release_all(holds: Records, first: int) -> None:
    holds[first].until, holds[first].held, holds[first].last = NEVER, 0, NONE


@inline
def falls_to(holds: Records, first: int, amount: int) -> tuple[int, int]:
    """After appending: from when no more than this is held, and the mode that then lets go."""
    row = first
    while holds[unsigned(row)].held > amount:
        row += 1
    if row == first:
        return 0, signed(NONE)
    return holds[unsigned(row - 1)].until, holds[unsigned(row - 1)].last


@inline
def last_release(holds: Records, first: int) -> int:
    row = _row_at(holds, first, NEVER - 1)
    return 0 if row == first else signed(holds[row - 1].until)


@inline
def room_from(
    pool: Record, capacities: Integers, holds: Records, first: int, span: tuple[int, int], need: int
) -> int:
    """The span's start if so much more can be held throughout, or else the next start to try."""
    time, end = span
    row, room = _row_at(holds, first, time), time
    while time < end:
        count, changes = _capacity_at(pool, capacities, time)
        hold = holds[unsigned(row)]
        time = min(changes, hold.until)
        if 0 < count < hold.held + need:
            room = time
        if time == hold.until:
            row += 1
    return room


@inline
def lacks_room_until(
    pool: Record, capacities: Integers, holds: Records, time: int, need: int
) -> int:
    """After appending: ``time`` if the pool is open and has room then, or else its next change."""
    count, changes = _capacity_at(pool, capacities, time)
    if count < max(1, need):
        return changes
    return min(changes, max(time, falls_to(holds, signed(pool.first_hold), count - need)[0]))


@step
def append_hold(
    holds: Records, first: int, most: int, span: tuple[int, int], amount: int, mode: int
) -> None:
    """A hold beyond the ``most`` is left out, since the list has no room for further steps."""
    start, end = span
    row = _row_at(holds, first, start)
    level, kept = holds[unsigned(row)].held + amount, row
    if level > most:
        return
    while kept > first and holds[unsigned(kept - 1)].held <= level:
        kept -= 1
    _add(holds, row, kept, end, amount, mode)


@step
def insert_hold(holds: Records, first: int, start: int, end: int, amount: int) -> None:
    """A negative amount takes a hold back."""
    row = _row_at(holds, first, start)
    if start > (holds[row - 1].until if row > first else 0):
        _move_rest(holds, row, row + 1)
        holds[row].until = start
        row += 1
    _add(holds, row, row, end, amount, signed(NONE))
    last = _row_at(holds, row, end - 1)
    if holds[last].held == holds[last + 1].held:
        _move_rest(holds, last + 1, last)
    if row > first and holds[row - 1].held == holds[row].held:
        _move_rest(holds, row, row - 1)


@inline
def _add(holds: Records, row: int, target: int, end: int, amount: int, mode: int) -> None:
    """Raise the steps from ``row`` until ``end``, and move them all up to ``target``."""
    while holds[unsigned(row)].until < end:
        _copy(holds, row, target)
        holds[unsigned(target)].held += amount
        row, target = row + 1, target + 1
    level = holds[unsigned(row)].held + amount
    _move_rest(holds, row + 1 if holds[unsigned(row)].until == end else row, target + 1)
    ending = holds[unsigned(target)]
    ending.until, ending.held, ending.last = end, level, mode


@inline
def _move_rest(holds: Records, source: int, target: int) -> None:
    """Move the steps from ``source`` to the last, so that they begin at ``target``."""
    if source != target:
        last = _row_at(holds, source, NEVER - 1)
        if target < source:
            for row in range(source, last + 1):
                _copy(holds, row, row + target - source)
        else:
            for row in range(last, source - 1, -1):
                _copy(holds, row, row + target - source)


@inline
def _copy(holds: Records, source: int, target: int) -> None:
    old, new = holds[unsigned(source)], holds[unsigned(target)]
    new.until, new.held, new.last = old.until, old.held, old.last


@inline
def _row_at(holds: Records, row: int, time: int) -> int:
    while holds[unsigned(row)].until <= time:
        row += 1
    return row


@inline
def _capacity_at(pool: Record, capacities: Integers, time: int) -> tuple[int, int]:
    """The capacity, and until when it stays so at the least."""
    low, high, skipped = signed(pool.first_step), signed(pool.end_step) - 1, 0
    if time >= capacities[high, 0]:
        skipped = ((time - capacities[high, 0]) // pool.period + 1) * pool.period
    while low < high:
        middle = (low + high) >> 1
        if capacities[unsigned(middle), 0] <= time - skipped:
            low = middle + 1
        else:
            high = middle
    return capacities[unsigned(low), 1], capacities[unsigned(low), 0] + skipped
