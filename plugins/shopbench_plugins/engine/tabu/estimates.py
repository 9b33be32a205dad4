"""The neighbourhood for makespan: moves of critical operations, estimated from heads and tails.

A move's estimate is the longest path through the operations that it shifts.
"""

from shopbench.toolkit.compiled import NEVER, inline, signed, step
from shopbench_plugins.engine.tabu.cycles import (
    can_follow,
    can_precede,
    can_swap_in_job,
    safe_slots,
)
from shopbench_plugins.engine.tabu.graph import SWAP_IN_JOB, at_slot, setup_before
from shopbench_plugins.engine.tabu.hours import end_after, tail_before
from shopbench_plugins.engine.tabu.layout import Graph, Layout, duration_of, transport
from shopbench_plugins.engine.tabu.memory import (
    Memory,
    consider,
    could_win,
    mode_is_tabu,
    order_is_tabu,
)
from shopbench_plugins.engine.tabu.paths import job_head, job_tail, nobody


@step
def offer_estimated_moves(layout: Layout, graph: Graph, memory: Memory) -> None:
    """Offer the moves of every operation on the critical path, a block at a time.

    A block is a run of the path on one machine. Without setups or calendars, reordering its inside
    cannot shorten the path, so a shift must involve one of its ends (Zhang et al., 2007).
    """
    nodes, path = graph.nodes, graph.path[: memory.state[0].path_length]
    index = 0
    while index < len(path):
        end = index + 1
        while end < len(path) and nodes[path[end - 1]].machine_previous == path[end]:
            end += 1
        last_slot = signed(nodes[path[index]].slot)
        first_slot = last_slot - (end - 1 - index)
        for each in path[index:end]:
            operation = signed(each)
            ready, rest = job_head(layout, graph, operation), job_tail(layout, graph, operation)
            _offer_other_machines(layout, graph, memory, operation, ready, rest)
            slot = signed(nodes[operation].slot)
            anywhere = slot in (first_slot, last_slot) or layout.floor.has_setups or layout.turn > 0
            if slot < last_slot:
                nearest = slot + 1 if anywhere else last_slot
                _offer_later_slots(layout, graph, memory, operation, ready, rest, nearest)
            if slot > first_slot:
                nearest = slot - 1 if anywhere else first_slot
                _offer_earlier_slots(layout, graph, memory, operation, ready, rest, nearest)
        if layout.reorderable and end < len(path) and nodes[path[end]].job_next == path[end - 1]:
            offer_swap_in_job(layout, graph, memory, signed(path[end]))
        index = end


@inline
def arrival_at(layout: Layout, graph: Graph, operation: int, ready: int, machine: int) -> int:
    """``ready`` plus the transport to the machine."""
    previous = graph.nodes[operation].job_previous
    if layout.plain or previous == nobody(graph):
        return ready
    return ready + transport(layout, graph.nodes[previous].machine, machine, operation)


@inline
def departure_from(layout: Layout, graph: Graph, operation: int, rest: int, machine: int) -> int:
    """``rest`` plus the transport from the machine."""
    following = graph.nodes[operation].job_next
    if layout.plain or following == nobody(graph):
        return rest
    return rest + transport(layout, machine, graph.nodes[following].machine, following)


@inline
def _offer_other_machines(
    layout: Layout, graph: Graph, memory: Memory, operation: int, ready: int, rest: int
) -> None:
    """Besides its estimate, such a move pays for the work it adds and the path it leaves behind."""
    nodes, state = graph.nodes, memory.state[0]
    node, modes = nodes[operation], layout.floor.operations[operation]
    left_behind = nodes[node.machine_previous].end + nodes[node.machine_next].tail
    for mode in range(modes.first_mode, modes.end_mode):
        duration, machine = duration_of(layout, mode), layout.floor.modes[mode].machine
        surcharge = memory.modes[mode].price - memory.modes[node.mode].price
        least = max(ready + rest, graph.machines[machine].load) + duration
        if mode == node.mode or not could_win(memory, operation, least + surcharge):
            continue
        limit = state.best_cost if mode_is_tabu(memory, operation, mode) else NEVER
        if least >= limit:
            continue
        arrival = arrival_at(layout, graph, operation, ready, machine)
        departure = departure_from(layout, graph, operation, rest, machine)
        first, last = safe_slots(graph, machine, ready, rest)
        before = at_slot(graph, machine, first - 1)
        for slot in range(first, last + 1):
            after = at_slot(graph, machine, slot)
            free = nodes[before].end + setup_before(layout, graph, machine, before, operation)
            queue = setup_before(layout, graph, machine, operation, after) + nodes[after].tail
            estimate = end_after(layout, mode, max(arrival, free), duration) + max(departure, queue)
            if estimate < limit:
                score = (estimate + max(estimate, left_behind)) / 2 + surcharge
                consider(memory, score, operation, mode, slot)
            before = after


@inline
def _offer_later_slots(
    layout: Layout,
    graph: Graph,
    memory: Memory,
    operation: int,
    ready: int,
    rest: int,
    nearest: int,
) -> None:
    """Carry the operation past its machine's next ones, retiming each as it is passed."""
    nodes, node = graph.nodes, graph.nodes[operation]
    machine, previous = node.machine, signed(node.machine_previous)
    if not can_follow(graph, operation, rest, graph.sequences[machine, nearest]):
        return
    arrival = arrival_at(layout, graph, operation, ready, machine)
    departure = departure_from(layout, graph, operation, rest, machine)
    free, longest, limit = nodes[previous].end, 0, NEVER
    for slot in range(node.slot + 1, graph.machines[machine].length):
        passed = signed(graph.sequences[machine, slot])
        if not can_follow(graph, operation, rest, passed):
            return
        if order_is_tabu(memory, passed, operation):
            limit = memory.state[0].best_cost
        free += setup_before(layout, graph, machine, previous, passed)
        free = max(free, _own_arrival(layout, graph, passed))
        free = end_after(layout, nodes[passed].mode, free, nodes[passed].duration)
        longest = max(longest, free + _own_departure(layout, graph, passed))
        if not could_win(memory, operation, float(longest)):
            return
        if slot >= nearest:
            after = signed(nodes[passed].machine_next)
            start = max(arrival, free + setup_before(layout, graph, machine, passed, operation))
            queue = setup_before(layout, graph, machine, operation, after) + nodes[after].tail
            end = end_after(layout, node.mode, start, node.duration)
            estimate = max(longest, end + max(departure, queue))
            if estimate < limit:
                consider(memory, float(estimate), operation, node.mode, slot)
        previous = passed


@inline
def _offer_earlier_slots(
    layout: Layout,
    graph: Graph,
    memory: Memory,
    operation: int,
    ready: int,
    rest: int,
    nearest: int,
) -> None:
    """The mirror image of ``_offer_later_slots``, with tails for ends."""
    nodes, node = graph.nodes, graph.nodes[operation]
    machine, following = node.machine, signed(node.machine_next)
    if not can_precede(graph, operation, ready, graph.sequences[machine, nearest]):
        return
    arrival = arrival_at(layout, graph, operation, ready, machine)
    departure = departure_from(layout, graph, operation, rest, machine)
    queue, longest, limit = nodes[following].tail, 0, NEVER
    for slot in range(node.slot - 1, -1, -1):
        passed = signed(graph.sequences[machine, slot])
        if not can_precede(graph, operation, ready, passed):
            return
        if order_is_tabu(memory, operation, passed):
            limit = memory.state[0].best_cost
        queue += setup_before(layout, graph, machine, passed, following)
        queue = max(queue, _own_departure(layout, graph, passed))
        queue = tail_before(layout, nodes[passed].mode, queue, nodes[passed].duration)
        longest = max(longest, _own_arrival(layout, graph, passed) + queue)
        if not could_win(memory, operation, float(longest)):
            return
        if slot <= nearest:
            before = signed(nodes[passed].machine_previous)
            free = nodes[before].end + setup_before(layout, graph, machine, before, operation)
            tail = max(departure, setup_before(layout, graph, machine, operation, passed) + queue)
            end = end_after(layout, node.mode, max(arrival, free), node.duration)
            estimate = max(longest, end + tail)
            if estimate < limit:
                consider(memory, float(estimate), operation, node.mode, slot)
        following = passed


@inline
def _own_arrival(layout: Layout, graph: Graph, operation: int) -> int:
    ready = job_head(layout, graph, operation)
    return arrival_at(layout, graph, operation, ready, graph.nodes[operation].machine)


@inline
def _own_departure(layout: Layout, graph: Graph, operation: int) -> int:
    transport: int = graph.nodes[graph.nodes[operation].job_next].job_lag
    return job_tail(layout, graph, operation) + transport


@step
def offer_swap_in_job(layout: Layout, graph: Graph, memory: Memory, operation: int) -> None:
    if not can_swap_in_job(layout, graph, operation):
        return
    nodes, other = graph.nodes, signed(graph.nodes[operation].job_next)
    first, second = nodes[other], nodes[operation]  # in their new order
    arrival = arrival_at(
        layout, graph, operation, job_head(layout, graph, operation), first.machine
    )
    departure = departure_from(layout, graph, other, job_tail(layout, graph, other), second.machine)
    first_end = max(arrival, nodes[first.machine_previous].end + first.machine_lag) + first.duration
    second_start = max(
        first_end + transport(layout, first.machine, second.machine, operation),
        nodes[second.machine_previous].end + second.machine_lag,
    )
    after_first, after_second = nodes[first.machine_next], nodes[second.machine_next]
    second_tail = second.duration + max(departure, after_second.machine_lag + after_second.tail)
    through_first = first_end + after_first.machine_lag + after_first.tail
    estimate = max(through_first, second_start + second_tail)
    if estimate < memory.state[0].best_cost or not order_is_tabu(memory, other, operation):
        consider(memory, float(estimate), operation, SWAP_IN_JOB, 0)
