"""What follows from a machine doing one thing at a time.

The rules are those of Vilím (2007): overload, edge finding, detectable precedences and not-last.
Each needs the earliest end of a set of modes, which is one sweep in the order of their starts. A
sweep serves eight sets at once, which at these sizes is quicker than his trees. Only sure modes
are in a set, but an open one is pushed like any other, until it no longer fits.
"""

from typing import Any

from shopbench.toolkit.compiled import inline, signed, step, unsigned
from shopbench_plugins.engine.kernels.vectors import (
    WIDTH,
    get,
    if_above,
    larger,
    largest,
    put,
    spread,
)
from shopbench_plugins.engine.propagation.windows import (
    HEAD,
    OUT,
    SHEET_ROWS,
    STANDING,
    SURE,
    TAIL,
    Level,
    Shop,
    narrow_job,
    next_machine,
    next_operation,
    widen,
)

LONGEST = 2**22  # deadline, up to which single floats are exact
_FAR = 1e30

# The sheet's rows. ``_DUE`` is the latest end, and ``_LATEST`` the latest start of a sure mode.
_PLACE, _START, _TIME, _DUE, _LATEST, _SURE_DUE, _NEW_START, _NEW_DUE, _END, _WORK = range(
    SHEET_ROWS
)


@step
def narrow(shop: Shop, level: Level) -> bool:
    """Apply all rules until none finds more. False if no schedule is left."""
    state, possible = shop.state[0], True
    while state.operations_due or state.machines_due:
        if state.operations_due:
            operation = signed(next_operation(shop))
            possible = possible and narrow_job(shop, level, operation)
        else:
            machine = signed(next_machine(shop))
            for side in range(HEAD, TAIL + 1):
                possible = possible and _narrow_machine(shop, level, side, machine)
    return possible


@inline
def _narrow_machine(shop: Shop, level: Level, side: int, machine: int) -> bool:
    sheet, count = shop.sheet, _fill_sheet(shop, level, side, machine)
    blocks = (count + WIDTH - 1) // WIDTH
    for block in range(blocks):
        if not _sweep(sheet, block, count):
            return False
    for block in range(blocks):
        _find_edges(sheet, block, count)
    for place in range(count):
        mode, deadline = signed(shop.listed[unsigned(place)]), shop.state[0].deadline
        widen(shop, level, side, mode, int(sheet[_cell(_NEW_START, place)]))
        widen(shop, level, 1 - side, mode, deadline - int(sheet[_cell(_NEW_DUE, place)]))
    return True


@inline
def _cell(row: int, place: int) -> tuple[int, int, int]:
    return unsigned(row), unsigned(place) // unsigned(WIDTH), unsigned(place) % unsigned(WIDTH)


@inline
def _fill_sheet(shop: Shop, level: Level, side: int, number: int) -> int:
    """With the modes that are not out, by their margin on this side. Gives their count."""
    machine, sheet = shop.machines[number], shop.sheet
    order, margins = shop.by_margin[side], level[side]
    for slot in range(machine.first_slot + 1, machine.end_slot):
        mode, place = order[unsigned(slot)], signed(slot)
        while place > machine.first_slot and margins[order[unsigned(place - 1)]] > margins[mode]:
            order[unsigned(place)] = order[unsigned(place - 1)]
            place -= 1
        order[unsigned(place)] = mode
    count = 0
    for slot in range(machine.first_slot, machine.end_slot):
        mode = order[unsigned(slot)]
        if level[STANDING, mode] != OUT:
            time, sure = shop.modes[mode].duration, level[STANDING, mode] == SURE
            due = shop.state[0].deadline - level[unsigned(1 - side), mode]
            shop.listed[unsigned(count)], sheet[_cell(_PLACE, count)] = mode, count
            sheet[_cell(_START, count)], sheet[_cell(_TIME, count)] = margins[mode], time
            sheet[_cell(_DUE, count)] = due
            sheet[_cell(_SURE_DUE, count)] = due if sure else _FAR
            sheet[_cell(_LATEST, count)] = due - time if sure else _FAR
            count += 1
    for place in range(count, (count + WIDTH - 1) // WIDTH * WIDTH):
        sheet[_cell(_DUE, place)] = 0  # nothing is due by then
    return count


@inline
def _sweep(sheet: Any, block: int, count: int) -> bool:
    """For each mode of the block, end three sets of sure modes. False if one is overloaded.

    The first is all that are due by its own due time. The second is the others that must start
    before it can end: it follows them. The third is the others that must start before it is due:
    if they cannot all end before it must start, it ends before the last of them does.
    """
    places, due, time = get(sheet, _PLACE, block), get(sheet, _DUE, block), get(sheet, _TIME, block)
    start, zero = get(sheet, _START, block), spread(0)
    end = work = ahead = around = last = zero
    for place in range(count):
        begins, takes = spread(sheet[_cell(_START, place)]), spread(sheet[_cell(_TIME, place)])
        its_due, apart = spread(sheet[_cell(_SURE_DUE, place)]), places - spread(place)
        latest = if_above(apart * apart, zero, spread(sheet[_cell(_LATEST, place)]), spread(_FAR))
        end = if_above(its_due, due, end, larger(end, begins) + takes)
        work = work + if_above(its_due, due, zero, takes)
        ahead = if_above(start + time, latest, larger(ahead, begins) + takes, ahead)
        around = if_above(due, latest, larger(around, begins) + takes, around)
        last = larger(last, if_above(due, latest, latest, zero))
    put(sheet, _END, block, end)
    put(sheet, _WORK, block, work)
    put(sheet, _NEW_START, block, ahead)
    put(sheet, _NEW_DUE, block, if_above(around + time, due, last, due))
    return bool(largest(end - due) <= 0)


@inline
def _find_edges(sheet: Any, block: int, count: int) -> None:
    """A mode that does not fit among those that are due by some time follows them all."""
    due, whole, left = get(sheet, _DUE, block), get(sheet, _END, block), get(sheet, _WORK, block)
    end = zero = spread(0)
    for place in range(count):
        its_due, takes = spread(sheet[_cell(_SURE_DUE, place)]), spread(sheet[_cell(_TIME, place)])
        with_it = larger(end, spread(sheet[_cell(_START, place)])) + takes
        follows = if_above(its_due, due, if_above(with_it + left, due, whole, zero), zero)
        sheet[_cell(_NEW_START, place)] = max(sheet[_cell(_NEW_START, place)], largest(follows))
        end = if_above(its_due, due, end, with_it)
        left = left - if_above(its_due, due, zero, takes)
