"""Changes to a dispatching order that keep it feasible.

Each returns the first position that it changed, or NONE if it found nothing to do.
"""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Floor, inline, signed, step, unsigned
from shopbench_plugins.engine.kernels.ordering import shuffle_plan
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import integers


class Draft(NamedTuple):
    """An order being changed, and room to do it in.

    In place of a mode, ``~operation`` leaves the choice to the timing.
    """

    modes: Integers
    size: Integers  # one number
    lifted: Integers  # modes that are taken out, to be put back elsewhere
    slots: Integers  # where they were
    waiting: Integers  # by operation, for ``shuffle_plan``
    operation_marked: Integers  # all 0 between moves
    job_marked: Integers  # likewise


def new_draft(floor: Floor) -> Draft:
    count = len(floor.operations)
    modes, lifted, slots, waiting, marked = integers(5, count)
    return Draft(modes, integers(1), lifted, slots, waiting, marked, integers(len(floor.jobs)))


@inline
def random_move(floor: Floor, draft: Draft, position: int, random: RandomState) -> int:
    """Make some move that involves the operation at a position."""
    draw = uniform(random)
    if draw < 0.7:
        return shift_operation(floor, draft, position, random)
    if draw < 0.8:
        return _exchange_machines(floor, draft, position, random)
    return job_move(floor, draft, position, random)


@inline
def _job_of(floor: Floor, mode: int) -> int:
    return signed(floor.operations[~mode].job if mode < 0 else floor.modes[unsigned(mode)].job)


@inline
def random_mode(floor: Floor, operation: int, random: RandomState) -> int:
    """Any, but more often a quick one."""
    first = signed(floor.operations[operation].first_mode)
    count = floor.operations[operation].end_mode - first
    mode, other = first + below(random, count), first + below(random, count)
    return other if floor.modes[other].duration < floor.modes[mode].duration else mode


@inline
def distance(limit: int, random: RandomState) -> int:
    """From 1 up to ``limit``, with every order of magnitude as likely as the next."""
    return int((limit + 1.0) ** uniform(random))


@inline
def critical_move(floor: Floor, draft: Draft, ahead: int, behind: int, random: RandomState) -> int:
    """Swap an operation with the one that it waits for, unless that is of its own job."""
    one, other = floor.modes[draft.modes[ahead]], floor.modes[draft.modes[behind]]
    flexible = len(floor.modes) > len(floor.operations)
    if one.job == other.job or (flexible and below(random, 2)):
        return NONE
    source, target = (ahead, behind) if below(random, 2) else (behind, ahead)
    direction = 1 if source == ahead else -1
    while below(random, 4) == 0:
        target = _next_rival(floor, draft, draft.modes[source], target, direction, signed(0))
    carry(floor, draft, source, target, direction)
    return min(source, target)


@inline
def shift_operation(floor: Floor, draft: Draft, position: int, random: RandomState) -> int:
    """Take an operation past a few others on its machine, on another, or in its job."""
    old = draft.modes[position]
    mode = (
        random_mode(floor, signed(floor.modes[old].operation), random) if below(random, 3) else old
    )
    in_job, direction, target = below(random, 2), 2 * below(random, 2) - 1, position
    passes = mode == old
    while passes or below(random, 5) < 2:
        target, passes = _next_rival(floor, draft, mode, target, direction, in_job), False
    if target == position and mode == old:
        return NONE
    draft.modes[position] = mode
    carry(floor, draft, position, target, direction)
    return min(position, target)


@step
def _next_rival(floor: Floor, draft: Draft, mode: int, at: int, direction: int, in_job: int) -> int:
    """The next position that has the mode's machine or worker, or ``at`` if none has.

    With ``in_job``, one that shares a pool will also do, or one of its job if their order is free.
    """
    own, position = floor.modes[mode], at + direction
    while 0 <= position < draft.size[0]:
        other = floor.modes[unsigned(draft.modes[unsigned(position)])]
        if other.job != own.job:
            if (other.machine == own.machine) | (other.worker == own.worker):
                return position
            if in_job and floor.has_pools and _share_a_pool(floor, own.operation, other.operation):
                return position
        elif in_job:
            first, end = _arcs(floor, signed(own.operation), direction)
            for index in range(first, end):
                in_job &= floor.links[index] != other.operation
            if in_job:
                return position
        position += direction
    return at


@inline
def _share_a_pool(floor: Floor, one: int, other: int) -> bool:
    return bool(floor.pools.needs[one].pools & floor.pools.needs[other].pools)


@inline
def _arcs(floor: Floor, operation: int, direction: int) -> tuple[int, int]:
    """The links to an operation's successors, or going backwards to its predecessors."""
    arcs = floor.operations[operation]
    if direction > 0:
        return signed(arcs.first_successor), signed(arcs.end_successor)
    return signed(arcs.first_predecessor), signed(arcs.end_predecessor)


@step
def carry(floor: Floor, draft: Draft, source: int, target: int, direction: int) -> None:
    """Move an operation to ``target``, pushing ahead of it all that it must not pass."""
    count, free = 0, source
    for position in range(source, target + direction, direction):
        mode = draft.modes[unsigned(position)]
        details = floor.modes[unsigned(mode)]
        if position == source or _is_pushed(floor, draft, mode, direction):
            draft.operation_marked[details.operation] = draft.job_marked[details.job] = 1
            draft.lifted[count] = mode
            count += 1
        else:
            draft.modes[unsigned(free)] = mode
            free += direction
    for index in range(count):
        mode = draft.modes[free + index * direction] = draft.lifted[index]
        details = floor.modes[mode]
        draft.operation_marked[details.operation] = draft.job_marked[details.job] = 0


@inline
def _is_pushed(floor: Floor, draft: Draft, mode: int, direction: int) -> bool:
    """Whether precedence or assembly binds an operation to one that is being carried."""
    details = floor.modes[unsigned(mode)]
    if draft.job_marked[details.job]:
        first, end = _arcs(floor, signed(details.operation), -direction)
        if _any_marked(draft.operation_marked, floor.links, first, end):
            return True
    job = floor.jobs[details.job]
    first, end = (
        (job.first_source, job.end_source) if direction > 0 else (job.first_use, job.end_use)
    )
    return _any_marked(draft.job_marked, floor.links, signed(first), signed(end))


@inline
def _any_marked(marked: Integers, items: Integers, first: int, end: int) -> bool:
    found = False
    for index in range(first, end):
        found |= marked[items[index]] != 0
    return found


@inline
def _exchange_machines(floor: Floor, draft: Draft, position: int, random: RandomState) -> int:
    """Let two machines trade their next few operations, as far as they are able to."""
    details = floor.modes[draft.modes[position]]
    one = details.machine
    other = floor.modes[random_mode(floor, signed(details.operation), random)].machine
    if one == other:
        return NONE
    first = max(0, position + 1 - distance(floor.machines, random))
    trades = 1 + distance(signed(16), random)
    for index in range(first, draft.size[0]):
        details = floor.modes[draft.modes[index]]
        if details.machine in (one, other):
            modes = floor.operations[details.operation]
            for mode in range(modes.first_mode, modes.end_mode):
                new = floor.modes[mode]
                same_worker = new.worker in (details.worker, new.machine)
                if new.machine == one + other - details.machine and same_worker:
                    draft.modes[index] = mode
            trades -= 1
            if trades == 0:
                break
    return first


@step
def job_move(floor: Floor, draft: Draft, position: int, random: RandomState) -> int:
    """Move a whole job, swap it with another, or give it a plan at random."""
    size = draft.size[0]
    job = _job_of(floor, draft.modes[position])
    offset = (2 * below(random, 2) - 1) * distance(size, random)
    partner = _job_of(floor, draft.modes[min(max(position + offset, 0), size - 1)])
    plans = floor.jobs[job].end_plan - signed(floor.jobs[job].first_plan)
    plan = signed(NONE)
    if plans > 1 and below(random, 2):
        plan = floor.jobs[job].first_plan + below(random, plans)
        if not below(random, 2):
            offset = 0

    first: int = size
    for _ in range(2 if partner != job and below(random, 2) else 1):
        count = _lift_job(floor, draft, job)
        first = min(first, draft.slots[0])
        if plan != NONE:
            count = _change_plan(floor, draft, plan, count, random)
        elif below(random, 2):
            for index in range(count):
                draft.lifted[index] = ~signed(floor.modes[draft.lifted[index]].operation)
        first = min(first, _put_back(floor, draft, job, count, offset))
        job, plan, offset = partner, signed(NONE), -offset
    return first


@inline
def _lift_job(floor: Floor, draft: Draft, job: int) -> int:
    """Take a job's operations out, and close up the rest. Returns how many they are."""
    count = 0
    for position in range(draft.size[0]):
        mode = draft.modes[position]
        if _job_of(floor, mode) == job:
            draft.lifted[count], draft.slots[count] = mode, position - count
            count += 1
        else:
            draft.modes[unsigned(position - count)] = mode
    draft.size[0] -= count
    return count


@inline
def _change_plan(floor: Floor, draft: Draft, plan: int, count: int, random: RandomState) -> int:
    """Replace the lifted operations by a plan's, spread over the same slots."""
    first = floor.plans[plan]
    length: int = floor.plans[plan + 1] - first
    shuffle_plan(floor, plan, random, draft.waiting, draft.lifted)
    for index in range(length):
        draft.lifted[index] = ~draft.lifted[first + index]
        draft.waiting[index] = draft.slots[index * count // length]
    for index in range(length):
        draft.slots[index] = draft.waiting[index]
    return length


@inline
def _put_back(floor: Floor, draft: Draft, job: int, count: int, offset: int) -> int:
    """Insert the lifted operations ``offset`` from their slots, or as near as assembly allows."""
    size = draft.size[0]
    lowest = max(0, min(draft.slots[0], draft.slots[0] + offset))
    highest = min(size, max(draft.slots[count - 1], draft.slots[count - 1] + offset))
    for index in range(floor.jobs[job].first_source, floor.jobs[job].end_source):
        for position in range(lowest, draft.slots[0]):
            if _job_of(floor, draft.modes[position]) == floor.links[index]:
                lowest = position + 1
    for index in range(floor.jobs[job].first_use, floor.jobs[job].end_use):
        for position in range(highest - 1, draft.slots[count - 1] - 1, -1):
            if _job_of(floor, draft.modes[position]) == floor.links[index]:
                highest = position

    end: int = size
    for index in range(count - 1, -1, -1):
        slot = min(max(draft.slots[index] + offset, lowest), highest)
        for position in range(end - 1, slot - 1, -1):
            draft.modes[unsigned(position + index + 1)] = draft.modes[unsigned(position)]
        draft.modes[slot + index] = draft.lifted[index]
        end = slot
    draft.size[0] += count
    return end
