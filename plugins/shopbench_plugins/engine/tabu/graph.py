"""Builds and rewires the disjunctive graph, keeping its topological order."""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, inline, setup_time, signed, step
from shopbench_plugins.engine.tabu.layout import Graph, Layout, duration_of, transport
from shopbench_plugins.engine.tabu.paths import nobody, update_heads, update_tails

SWAP_IN_JOB = -1
_TURN_BITS = 32
_SLOT_MASK = 2**_TURN_BITS - 1


class Move(NamedTuple):
    """Put the operation in a mode, at a slot of that machine counted without the operation.

    With the mode ``SWAP_IN_JOB``, it changes places with the next operation of its job instead.
    In a shop with workers, the slot also holds the turn with the worker: see ``slot_and_turn``.
    """

    operation: int
    mode: int
    slot: int


@inline
def setup_before(layout: Layout, graph: Graph, machine: int, previous: int, operation: int) -> int:
    """The lag on a machine's arc between two operations, either of which may be nobody."""
    if layout.plain or operation == nobody(graph):
        return 0
    floor, mode = layout.floor, signed(graph.nodes[operation].mode)
    if previous == nobody(graph):
        first: int = floor.calendars[machine].available
        return (first + setup_time(floor, machine, signed(NONE), mode)) * layout.unit
    return setup_time(floor, machine, signed(graph.nodes[previous].mode), mode) * layout.unit


@step
def _link_on_machine(
    layout: Layout, graph: Graph, machine: int, previous: int, following: int
) -> None:
    graph.nodes[previous].machine_next = following
    graph.nodes[following].machine_previous = previous
    graph.nodes[following].machine_lag = setup_before(layout, graph, machine, previous, following)


@step
def _link_in_job(layout: Layout, graph: Graph, previous: int, following: int) -> None:
    before, after = graph.nodes[previous], graph.nodes[following]
    before.job_next, after.job_previous = following, previous
    if previous == nobody(graph):
        job = layout.floor.operations[following].job
        graph.routes[job].first = following
        after.job_lag = layout.floor.jobs[job].release * layout.unit
    elif following == nobody(graph):
        graph.routes[layout.floor.operations[previous].job].last = previous
    else:
        after.job_lag = transport(layout, before.machine, after.machine, following)


@inline
def _assign(layout: Layout, graph: Graph, operation: int, mode: int) -> None:
    node = graph.nodes[operation]
    node.mode, node.machine = mode, layout.floor.modes[mode].machine
    node.duration = duration_of(layout, mode)


@inline
def at_slot(graph: Graph, machine: int, slot: int) -> int:
    """The operation at a slot of a machine, or nobody if the slot is off either end."""
    if 0 <= slot < graph.machines[machine].length:
        return signed(graph.sequences[machine, slot])
    return nobody(graph)


@inline
def at_turn(graph: Graph, worker: int, turn: int) -> int:
    if 0 <= turn < graph.workers[worker].length:
        return signed(graph.rosters[worker, turn])
    return nobody(graph)


@inline
def slot_and_turn(slot: int, turn: int) -> int:
    return slot + (turn << _TURN_BITS)


@inline
def place_of(graph: Graph, operation: int) -> Move:
    """The move that would bring the operation to where it is."""
    node, turn = graph.nodes[operation], signed(graph.hands[operation].turn)
    return Move(operation, signed(node.mode), slot_and_turn(signed(node.slot), turn))


@step
def load(layout: Layout, graph: Graph, modes: Integers) -> None:
    """Make the graph of a list of modes in which they could be dispatched."""
    graph.size[0] = len(modes)
    for machine in graph.machines:
        machine.length = machine.load = 0
    for worker in graph.workers:
        worker.length = 0
    for route in graph.routes:
        route.last = nobody(graph)
    for rank, mode in enumerate(modes):
        operation = signed(layout.floor.modes[mode].operation)
        _assign(layout, graph, operation, mode)
        graph.order[rank], graph.nodes[operation].rank = operation, rank
        _insert(layout, graph, operation, graph.machines[layout.floor.modes[mode].machine].length)
        if layout.staffed:
            _engage(layout, graph, operation, graph.workers[layout.mode_worker[mode]].length)
        previous = signed(graph.routes[layout.floor.operations[operation].job].last)
        _link_in_job(layout, graph, previous, operation)
        _link_in_job(layout, graph, operation, nobody(graph))
    update_heads(layout, graph, signed(0))
    update_tails(layout, graph, len(modes) - 1)


@step
def _remove(layout: Layout, graph: Graph, operation: int) -> None:
    node = graph.nodes[operation]
    machine = signed(node.machine)
    sequence = graph.sequences[machine]
    graph.machines[machine].length -= 1
    graph.machines[machine].load -= node.duration
    for slot in range(signed(node.slot), graph.machines[machine].length):
        sequence[slot] = sequence[slot + 1]
        graph.nodes[sequence[slot]].slot = slot
    previous, following = signed(node.machine_previous), signed(node.machine_next)
    _link_on_machine(layout, graph, machine, previous, following)


@step
def _insert(layout: Layout, graph: Graph, operation: int, slot: int) -> None:
    machine = signed(graph.nodes[operation].machine)
    _link_on_machine(layout, graph, machine, at_slot(graph, machine, slot - 1), operation)
    _link_on_machine(layout, graph, machine, operation, at_slot(graph, machine, slot))
    sequence = graph.sequences[machine]
    for later in range(graph.machines[machine].length, slot, -1):
        sequence[later] = sequence[later - 1]
        graph.nodes[sequence[later]].slot = later
    sequence[slot], graph.nodes[operation].slot = operation, slot
    graph.machines[machine].length += 1
    graph.machines[machine].load += graph.nodes[operation].duration


@step
def _engage(layout: Layout, graph: Graph, operation: int, turn: int) -> None:
    """Give the operation a turn with its mode's worker."""
    hands, worker = graph.hands, layout.mode_worker[graph.nodes[operation].mode]
    previous, following = at_turn(graph, worker, turn - 1), at_turn(graph, worker, turn)
    hand = hands[operation]
    hand.previous, hand.next, hand.worker, hand.turn = previous, following, worker, turn
    hand.lag = layout.worker_ready[worker]
    if worker < len(graph.workers) - 1:
        hands[previous].next = hands[following].previous = operation
        roster = graph.rosters[worker]
        for later in range(graph.workers[worker].length, turn, -1):
            roster[later] = roster[later - 1]
            hands[roster[later]].turn = later
        roster[turn] = operation
        graph.workers[worker].length += 1


@step
def _release(graph: Graph, operation: int) -> None:
    hands, hand = graph.hands, graph.hands[operation]
    if hand.worker < len(graph.workers) - 1:
        hands[hand.previous].next, hands[hand.next].previous = hand.next, hand.previous
        roster = graph.rosters[hand.worker]
        graph.workers[hand.worker].length -= 1
        for turn in range(signed(hand.turn), graph.workers[hand.worker].length):
            roster[turn] = roster[turn + 1]
            hands[roster[turn]].turn = turn
    hand.previous = hand.next = nobody(graph)
    hand.lag = 0


@step
def lift(layout: Layout, graph: Graph, operation: int) -> None:
    """Take the operation from its machine and its worker. It stays in its job, taking no time."""
    _remove(layout, graph, operation)
    _release(graph, operation)
    node = graph.nodes[operation]
    node.machine_previous = node.machine_next = nobody(graph)
    node.machine_lag = node.duration = 0


@step
def put_back(layout: Layout, graph: Graph, home: Move) -> None:
    _assign(layout, graph, home.operation, home.mode)
    _insert(layout, graph, home.operation, home.slot & _SLOT_MASK)
    _engage(layout, graph, home.operation, home.slot >> _TURN_BITS)


@step
def rewire(layout: Layout, graph: Graph, move: Move) -> tuple[int, int]:
    """Make a move. Returns the first rank whose head is stale, and the last whose tail is."""
    operation, nodes, none = move.operation, graph.nodes, nobody(graph)
    node = nodes[operation]
    if move.mode == SWAP_IN_JOB:
        other = signed(node.job_next)
        before, after = signed(node.job_previous), signed(nodes[other].job_next)
        _link_in_job(layout, graph, before, other)
        _link_in_job(layout, graph, other, operation)
        _link_in_job(layout, graph, operation, after)
        _restore_order(layout, graph, other, operation)
        return signed(nodes[other].rank), signed(node.rank)

    left_before, left_after = node.machine_previous, node.machine_next
    if layout.staffed:
        _release(graph, operation)
    _remove(layout, graph, operation)
    _assign(layout, graph, operation, move.mode)
    _insert(layout, graph, operation, move.slot & _SLOT_MASK)
    if not layout.plain:
        _link_in_job(layout, graph, signed(node.job_previous), operation)
        _link_in_job(layout, graph, operation, signed(node.job_next))
    _order_between(
        layout, graph, signed(node.machine_previous), operation, signed(node.machine_next)
    )
    if layout.staffed:
        _engage(layout, graph, operation, move.slot >> _TURN_BITS)
        hand = graph.hands[operation]
        _order_between(layout, graph, signed(hand.previous), operation, signed(hand.next))
        return signed(0), signed(graph.size[0]) - 1
    first = node.rank if left_after == none else min(node.rank, nodes[left_after].rank)
    last = node.rank if left_before == none else max(node.rank, nodes[left_before].rank)
    return signed(first), signed(last)


@inline
def _order_between(
    layout: Layout, graph: Graph, previous: int, operation: int, following: int
) -> None:
    nodes, rank = graph.nodes, graph.nodes[operation].rank
    if previous != nobody(graph) and nodes[previous].rank > rank:
        _restore_order(layout, graph, previous, operation)
    elif following != nobody(graph) and nodes[following].rank < rank:
        _restore_order(layout, graph, operation, following)


@step
def _restore_order(layout: Layout, graph: Graph, source: int, target: int) -> None:
    """Mend the order after a new arc that points backwards in it.

    Between the arc's ends, the target and all that it reaches are moved to just after the source
    (Marchetti-Spaccamela, Nanni and Rohnert, 1996).
    """
    nodes, order, delayed = graph.nodes, graph.order, graph.scratch
    rank, count = signed(nodes[target].rank), 0
    for operation in order[rank : nodes[source].rank + 1]:
        node = nodes[operation]
        reached = nodes[node.job_previous].marked | nodes[node.machine_previous].marked
        reached |= operation == target
        if layout.staffed:
            reached |= nodes[graph.hands[operation].previous].marked
        if layout.assembled and node.job_previous == nobody(graph):
            job = layout.floor.jobs[layout.floor.operations[operation].job]
            for index in range(job.first_source, job.end_source):
                reached |= nodes[graph.routes[layout.floor.links[index]].last].marked
        # Write to both lists, but let only one grow: an ``if`` here would be mispredicted.
        node.marked, node.rank = reached, rank
        order[rank] = delayed[count] = operation
        count += reached
        rank += 1 - reached
    for operation in delayed[:count]:
        nodes[operation].marked, nodes[operation].rank, order[rank] = 0, rank, operation
        rank += 1
