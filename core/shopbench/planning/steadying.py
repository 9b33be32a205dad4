"""Takes back the changes of a new plan that gain too little, whichever solver made them.

The order of the operations stays. A *home* is the machine, worker or start in the old plan.
"""

import numpy as np
from numpy.typing import NDArray

from shopbench.model import Instance, Solution
from shopbench.planning.comparison import by_key
from shopbench.toolkit import from_solution, to_arrays, to_solution
from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    Records,
    book_span,
    clear,
    cost,
    earliest,
    earliest_from,
    kernel,
    overrun,
    record_type,
    signed,
    step,
    table,
)

# One that is ``held`` starts no sooner than at home. ``kept`` is the mode to go back to.
_ROW = record_type("mode kept held start home_machine home_worker home_start")
_EXCHANGES = 300  # tried for each operation
_MOST_TIMED = 10**8  # operations, in all tries together


def steadied(instance: Instance, new: Solution, old: Solution, gain: float) -> Solution:
    """A schedule that is no worse if each changed machine or worker costs ``gain``."""
    arrays = to_arrays(instance, compact=True)
    modes, _ = from_solution(instance, arrays, new)
    machines = {each.id: number for number, each in enumerate(instance.machines)}
    workers = {each.id: number for number, each in enumerate(instance.workers, len(machines))}
    homes, found = by_key(old), []
    for row in sorted(new.operations, key=lambda row: (row.start, row.end)):
        home = homes.get((row.job, row.operation))
        machine = machines.get(home.machine, NONE) if home else NONE
        found.append(
            (machine, workers.get(home.worker or "", machine), home.start) if home else (NONE,) * 3
        )
    columns = dict(
        zip(("home_machine", "home_worker", "home_start"), np.array(found).T, strict=True)
    )
    rows = table(_ROW, mode=modes, kept=modes, **columns)
    tries = min(_EXCHANGES * len(rows), _MOST_TIMED // len(rows))
    _steady(Floor.of(arrays), rows, np.random.default_rng(0).random((tries, 4)), float(gain))
    return to_solution(instance, arrays, rows["mode"].tolist(), rows["start"].tolist())


@kernel
def _steady(floor: Floor, rows: Records, draws: NDArray[np.float64], gain: float) -> None:
    """First exchange stretches of work, then send each operation home, and then hold each."""
    size, (objective, changed, fuss) = len(rows), _judge(floor, rows)
    for turn in range(len(draws) + 2 * size):
        first = last = (turn - len(draws)) % size
        if turn < len(draws):
            first, last = _exchange(floor, rows, draws[turn])
        elif turn < len(draws) + size:
            _assign(floor, rows, first, rows[first].home_machine, rows[first].home_worker)
        else:
            rows[first].held = 1
        keeps = False
        if first <= last:
            value, changes, its_fuss = _judge(floor, rows)
            loss = value - objective + gain * (changes - changed)
            keeps = loss < 0 or (loss == 0 and its_fuss <= fuss)
            if keeps:
                objective, changed, fuss = value, changes, its_fuss
        for row in rows[first : last + 1]:
            row.mode = row.kept = row.mode if keeps else row.kept
            row.held *= keeps
    _judge(floor, rows)


@step
def _exchange(floor: Floor, rows: Records, draw: NDArray[np.float64]) -> tuple[int, int]:
    """An operation's machine, or its worker, trades a stretch of work with the one at home.

    Gives the stretch, which is empty if that would bring nothing home on balance.
    """
    at = int(draw[0] * len(rows))
    details, by_machine = floor.modes[rows[at].mode], draw[1] < 0.6
    one = signed(details.machine if by_machine else details.worker)
    other = rows[at].home_machine if by_machine else rows[at].home_worker
    if other in (NONE, one):
        return 0, -1
    first = max(0, at + 1 - int(len(rows) ** draw[2]))
    last, strays = min(len(rows), at + int(len(rows) ** draw[3])) - 1, 0
    for at in range(first, last + 1):
        details = floor.modes[rows[at].mode]
        machine, worker = signed(details.machine), signed(details.worker)
        if (machine if by_machine else worker) in (one, other):
            strays -= _strays(floor, rows, at)
            new = one + other - (machine if by_machine else worker)
            worker = worker if by_machine and worker != machine else new
            _assign(floor, rows, at, new if by_machine else machine, worker)
            strays += _strays(floor, rows, at)
    for row in rows[first : last + 1] if strays > 0 else rows[:0]:
        row.mode = row.kept
    return (0, -1) if strays > 0 else (first, last)


@step
def _assign(floor: Floor, rows: Records, at: int, machine: int, worker: int) -> None:
    """If the operation has such a mode."""
    modes = floor.operations[floor.modes[rows[at].mode].operation]
    for mode in range(modes.first_mode, modes.end_mode):
        if floor.modes[mode].machine == machine and floor.modes[mode].worker == worker:
            rows[at].mode = mode


@step
def _strays(floor: Floor, rows: Records, at: int) -> int:
    """Two for another machine, and one more for another worker."""
    row, details = rows[at], floor.modes[rows[at].mode]
    if row.home_machine == NONE:
        return 0
    for_machine = 2 if details.machine != row.home_machine else 0
    for_worker = 1 if details.worker != row.home_worker else 0
    return for_machine + for_worker


@step
def _judge(floor: Floor, rows: Records) -> tuple[int, int, int]:
    """The objective, the operations that are not at home, and all the change as one number."""
    clear(floor)
    changed = fuss = 0
    for at in range(len(rows)):
        row, strays = rows[at], _strays(floor, rows, at)
        row.start, end = earliest(floor, row.mode)
        if row.held and row.start < row.home_start:
            row.start, end = earliest_from(floor, row.mode, row.home_start)
        book_span(floor, row.mode, row.start, end)
        if strays:
            changed += 1
        fuss += strays * len(rows)
        if row.start != row.home_start:
            fuss += 1
    return NEVER if overrun(floor) else cost(floor), changed, fuss
