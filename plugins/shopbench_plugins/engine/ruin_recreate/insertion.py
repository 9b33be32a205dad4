"""The best places for all of a job's operations, with the order of the others kept.

It is a branch and bound, one level an operation, on the longest path through the job. The places of
a level are tried from early to late, so whatever rules one out as too late rules out the rest.
"""

from shopbench.toolkit.compiled import (
    NONE,
    Floor,
    Record,
    Records,
    inline,
    record_type,
    records,
    setup_time,
    signed,
    step,
    unsigned,
)
from shopbench_plugins.engine.kernels.random import RandomState, below
from shopbench_plugins.engine.ruin_recreate.arcs import (
    Network,
    advance,
    begin,
    enlist,
    is_first,
    lift,
    link,
    machine_head,
    push,
    tail_of,
    take_back,
    unlink,
)

_BLINK = 100  # one place in so many is overlooked, for variety
_EFFORT = 3000  # places tried for a job, after which the best so far will do

# ``previous`` is the node to go behind. ``risen``, ``frontier`` and ``longest`` are the network's
# before the operation is placed, and the ``best_…`` are the choices of the best insertion so far.
_LEVEL = record_type("mode previous placed risen frontier longest best_mode best_previous")


def new_levels(floor: Floor) -> Records:
    return records(_LEVEL, len(floor.operations))


@step
def insert(
    floor: Floor, network: Network, levels: Records, job: int, bound: int, random: RandomState
) -> bool:
    """Put the job in, if it can be with no path through it as long as ``bound``."""
    plan, state = floor.jobs[job].first_plan, network.state[0]
    first, last = floor.plans[plan], floor.plans[plan + 1] - 1
    begin(network, bound)
    operation, effort = first, _EFFORT
    _open(floor, network, levels[first], first)
    while operation >= first:
        level = levels[unsigned(operation)]
        if level.placed:
            _withdraw(floor, network, level, operation)
        effort -= 1
        is_spent = effort < (0 if state.bound < bound else -_EFFORT)
        if is_spent or not _place_next(floor, network, level, operation, random):
            if operation > first:
                network.nodes[operation - 1].onward = network.nobody
            operation -= 1
        elif operation < last:
            operation += 1
            _open(floor, network, levels[operation], operation)
        elif advance(network, state.size - 1):
            state.bound = state.longest
            for each in levels[first : last + 1]:
                each.best_mode, each.best_previous = each.mode, each.previous
    take_back(network, signed(0), signed(0))
    return state.bound < bound and _commit(floor, network, levels, first, last, bound)


@inline
def _open(floor: Floor, network: Network, level: Record, operation: int) -> None:
    state = network.state[0]
    level.mode, level.previous, level.placed = floor.operations[operation].first_mode, NONE, 0
    level.risen, level.frontier, level.longest = state.risen, state.frontier, state.longest


@inline
def _withdraw(floor: Floor, network: Network, level: Record, operation: int) -> None:
    unlink(floor, network, operation)
    take_back(network, level.risen, level.frontier)
    network.state[0].longest, level.placed = level.longest, 0


@inline
def _ready(floor: Floor, network: Network, operation: int) -> int:
    if is_first(floor, operation):
        return int(floor.jobs[floor.operations[operation].job].release)
    last = network.nodes[unsigned(operation - 1)]
    return int(last.head + last.onward_lag)


@inline
def _behind(floor: Floor, network: Network, previous: Record, mode: int) -> int:
    """The first start that a node leaves to the next on its machine."""
    machine, leaves = floor.modes[unsigned(mode)].machine, previous.head + previous.length
    if previous.onward != network.nobody and floor.traits[machine].blocking:
        mover = network.nodes[previous.onward]
        leaves = mover.head - floor.transport[machine, floor.modes[unsigned(mover.mode)].machine]
    return int(leaves + setup_time(floor, machine, previous.mode, mode))


@inline
def _place_next(
    floor: Floor, network: Network, level: Record, operation: int, random: RandomState
) -> bool:
    """Put the operation at its next place that may lead to a gain. False if none is left."""
    nodes, state, node = network.nodes, network.state[0], network.nodes[unsigned(operation)]
    while level.mode < floor.operations[operation].end_mode and level.longest < state.bound:
        if level.previous == NONE:
            enlist(floor, network, operation, level.mode)
            level.previous = machine_head(floor, network, level.mode)
        else:
            level.previous = nodes[unsigned(level.previous)].next
        if level.previous == network.nobody:
            level.mode, level.previous = level.mode + 1, NONE
            continue
        previous, ready = nodes[unsigned(level.previous)], _ready(floor, network, operation)
        if ready + node.length + nodes[previous.next].tail >= state.bound:
            continue
        node.next, node.head = network.nobody, max(ready, previous.head + previous.length)
        node.tail = max(node.rest, node.length, tail_of(network, node))
        if node.head + node.tail >= state.bound:
            level.mode, level.previous = level.mode + 1, NONE
        elif below(random, _BLINK):
            state.source, mover = NONE, nodes[previous.onward]
            if not advance(network, max(previous.rank, mover.rank)):
                return False
            level.risen, level.frontier, level.longest = state.risen, state.frontier, state.longest
            is_in, is_too_late = _try(floor, network, operation, level.previous)
            level.placed = 1
            if is_in:
                return True
            _withdraw(floor, network, level, operation)
            if is_too_late:
                level.mode, level.previous = level.mode + 1, NONE
    return False


@step
def _try(floor: Floor, network: Network, operation: int, previous: int) -> tuple[bool, bool]:
    """Link it in and pass its start on. Says whether that held, and whether it was too late."""
    state, node = network.state[0], network.nodes[unsigned(operation)]
    node.head = _ready(floor, network, operation)
    if network.nodes[unsigned(previous)].onward != operation:
        node.head = max(
            node.head, _behind(floor, network, network.nodes[unsigned(previous)], node.mode)
        )
    link(floor, network, operation, previous)
    if previous == operation - 1 and not is_first(floor, operation):
        node.head = max(node.head, network.nodes[previous].head + network.nodes[previous].next_lag)
    following, node.next, state.source = node.next, network.nobody, operation
    node.tail = max(node.rest, node.length, tail_of(network, node))
    state.longest = max(state.longest, node.head + node.tail)
    in_time = state.longest < state.bound and push(network, node) and advance(network, signed(NONE))
    node.next = following
    if not in_time:
        return False, not floor.has_setups
    node.tail = max(node.tail, node.next_lag + network.nodes[following].tail)
    state.longest = max(state.longest, node.head + node.tail)
    holds = state.longest < state.bound and lift(network, following, node.head + node.next_lag)
    holds = holds and advance(network, signed(NONE))
    state.source = NONE
    return holds, False


@inline
def _commit(
    floor: Floor, network: Network, levels: Records, first: int, last: int, bound: int
) -> bool:
    begin(network, bound)
    state, holds = network.state[0], True
    for operation in range(first, last + 1):
        enlist(floor, network, operation, levels[operation].best_mode)
        holds = holds and _try(floor, network, operation, levels[operation].best_previous)[0]
    holds = holds and advance(network, state.size - 1)
    for operation in range(first, last + 1):
        network.order[state.size] = operation
        state.size += 1
    return holds
