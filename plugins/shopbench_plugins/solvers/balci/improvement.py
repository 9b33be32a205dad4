"""Section 5.2: swap two neighbours on a machine, always the pair that gives the best objective."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Floor, append, clear, cost, inline, kernel, signed
from shopbench_plugins.engine.kernels.schedule import Schedule, empty_schedule, integers
from shopbench_plugins.engine.portfolio.pacing import Pacer


class Neighbourhood(NamedTuple):
    """What comes of swapping the operation at each position with the next on its machine."""

    partners: Integers  # the other's position, or NONE if there is no such swap
    objectives: Integers
    latest: Schedule  # from the last swap tried
    held_jobs: Integers  # those that have to wait for the operation being moved
    held_machines: Integers
    held_modes: Integers


def improve(
    floor: Floor, current: Schedule, pacer: Pacer, tenure: int, iterations: int
) -> Iterator[Schedule]:
    """The schedule after each swap; it is overwritten by the next.

    With a ``tenure`` of 0 only improving swaps are made. Otherwise the best one is made even if
    it is worse, except for the last ``tenure`` pairs that were swapped on each machine, which
    are tabu unless they lead to a new best schedule.
    """
    size = int(current.size[0])
    around = _new_neighbourhood(floor, size)
    tabu: dict[int, deque[set[int]]] = defaultdict(lambda: deque(maxlen=min(tenure, size**2)))
    record = current.objective[0]
    for _ in range(iterations) if iterations else count():
        tried = 0
        for swaps in pacer.slices(size):
            _try_swaps(floor, current, around, tried, tried + swaps)
            tried += swaps
        if tried < size:
            return
        for position in np.argsort(around.objectives, kind="stable").tolist():
            pair = {current.modes[position], current.modes[around.partners[position]]}
            recent = tabu[floor.modes["machine"][current.modes[position]]]
            improves = around.objectives[position] < record
            if around.partners[position] != NONE and (improves or (tenure and pair not in recent)):
                break
        else:
            return
        record = min(record, around.objectives[position])
        recent.append(pair)
        _try_swaps(floor, current, around, position, position + 1)
        current, around = around.latest, around._replace(latest=current)
        yield current


def _new_neighbourhood(floor: Floor, size: int) -> Neighbourhood:
    return Neighbourhood(
        partners=integers(size),
        objectives=integers(size),
        latest=empty_schedule(floor),
        held_jobs=integers(len(floor.jobs)),
        held_machines=integers(floor.machines),
        held_modes=integers(size),
    )


@kernel
def _try_swaps(
    floor: Floor, current: Schedule, around: Neighbourhood, first: int, end: int
) -> None:
    size = around.latest.size[0] = current.size[0]
    for position in range(first, end):
        for index in range(size):
            around.latest.modes[index] = current.modes[index]
        around.partners[position] = _swap(floor, around, around.latest.modes[:size], position)
        if around.partners[position] != NONE:
            clear(floor)
            for index in range(size):
                around.latest.starts[index] = append(floor, around.latest.modes[index])
            around.objectives[position] = around.latest.objective[0] = cost(floor)


@inline
def _swap(floor: Floor, around: Neighbourhood, modes: Integers, position: int) -> int:
    """Move an operation, and all that waits for it, behind the next one on its machine.

    No other order on a machine changes. Returns where that next one was, or NONE if there is
    none or it too waits for the operation, which would make a cycle.
    """
    moved = modes[position]
    own_job = signed(floor.modes[moved].job)
    around.held_jobs[:] = 0
    around.held_machines[:] = 0
    around.held_jobs[own_job], around.held_modes[0], held = 1, moved, 1
    for index in range(position + 1, len(modes)):
        mode = modes[index]
        job, machine = floor.modes[mode].job, floor.modes[mode].machine
        waits = around.held_jobs[job] + around.held_machines[machine]
        for part in range(floor.jobs[job].first_source, floor.jobs[job].end_source):
            waits += around.held_jobs[floor.links[part]]
        if machine == floor.modes[moved].machine:
            if waits and not (job == own_job and waits == 1 and _unordered(floor, moved, mode)):
                return NONE
            modes[index - held] = mode
            for offset in range(held):
                modes[index - held + 1 + offset] = around.held_modes[offset]
            return index
        if waits:
            around.held_jobs[job] += 1
            around.held_machines[machine] = 1
            around.held_modes[held] = mode
            held += 1
        else:
            modes[index - held] = mode
    return NONE


@inline
def _unordered(floor: Floor, first: int, second: int) -> bool:
    """Whether precedence lets two modes that follow each other in a job change places."""
    arcs = floor.operations[floor.modes[first].operation]
    for index in range(arcs.first_successor, arcs.end_successor):
        if floor.links[index] == floor.modes[second].operation:
            return False
    return True
