"""The neighbourhood for shops with workers: an operation changes its mode and both its places.

The operation is first lifted out of the graph, so heads and tails give the exact length of the
longest path through each new place, as in Mastrolilli and Gambardella (2000). A place is a slot
on a machine and a turn with a worker. Both lie within ``safe_slots``, which rules out a cycle
through the job; the walk along the two rules out one that leaves by one and returns by the other.
"""

from shopbench.toolkit.compiled import NEVER, inline, signed, step
from shopbench_plugins.engine.kernels.random import below
from shopbench_plugins.engine.tabu.cycles import safe_range
from shopbench_plugins.engine.tabu.estimates import arrival_at, departure_from, offer_swap_in_job
from shopbench_plugins.engine.tabu.graph import (
    Move,
    at_slot,
    at_turn,
    lift,
    place_of,
    put_back,
    setup_before,
    slot_and_turn,
)
from shopbench_plugins.engine.tabu.layout import Graph, Layout, duration_of
from shopbench_plugins.engine.tabu.memory import Memory, consider, could_win, mode_is_tabu
from shopbench_plugins.engine.tabu.paths import (
    job_head,
    job_tail,
    makespan_of,
    nobody,
    update_heads,
    update_tails,
)

NOWHERE = -1


@step
def offer_staffed_moves(layout: Layout, graph: Graph, memory: Memory) -> None:
    """Offer the moves of a sample of the critical operations. Heads and tails are left stale."""
    state, stale = memory.state[0], -1
    path = graph.path[: state.path_length]
    for index in range(1, len(path) if layout.reorderable else 0):
        if graph.nodes[path[index]].job_next == path[index - 1]:
            offer_swap_in_job(layout, graph, memory, signed(path[index]))
    for each in path:  # their ranks fall
        operation = signed(each)
        if memory.nodes[operation].stays_until > state.iteration:
            continue
        if below(memory.random, len(path)) < state.sample:
            home, rank = place_of(graph, operation), signed(graph.nodes[operation].rank)
            lift(layout, graph, operation)
            update_heads(layout, graph, rank)
            update_tails(layout, graph, max(rank, stale))
            _offer_places(layout, graph, memory, home)
            put_back(layout, graph, home)
            stale = rank


@inline
def _offer_places(layout: Layout, graph: Graph, memory: Memory, home: Move) -> None:
    operation, state = home.operation, memory.state[0]
    ready, rest = job_head(layout, graph, operation), job_tail(layout, graph, operation)
    left_behind = makespan_of(graph)
    for window in graph.windows:
        window.least = NOWHERE
    for mode in range(
        layout.floor.operations[operation].first_mode, layout.floor.operations[operation].end_mode
    ):
        duration = duration_of(layout, mode)
        surcharge = memory.modes[mode].price - memory.modes[home.mode].price
        least = ready + rest + duration
        if not could_win(memory, operation, (least + max(least, left_behind)) / 2 + surcharge):
            continue
        least = _open_windows(layout, graph, mode, ready, rest) + duration
        if not could_win(memory, operation, (least + max(least, left_behind)) / 2 + surcharge):
            continue
        through, place = _walk(layout, graph, memory, home, mode, ready, rest, signed(0))
        makespan = max(through, left_behind)
        if place != NOWHERE and (
            makespan < state.best_cost or not mode_is_tabu(memory, operation, mode)
        ):
            consider(memory, (through + makespan) / 2 + surcharge, operation, mode, place)


@step
def random_staffed_move(layout: Layout, graph: Graph, memory: Memory, operation: int) -> Move:
    """Any place in the operation's own mode or in a quickish one. Its slot may be ``NOWHERE``."""
    home, rank = place_of(graph, operation), signed(graph.nodes[operation].rank)
    first = signed(layout.floor.operations[operation].first_mode)
    count = layout.floor.operations[operation].end_mode - first
    mode, other = first + below(memory.random, count), first + below(memory.random, count)
    if memory.modes[other].price < memory.modes[mode].price:
        mode = other
    if below(memory.random, 3) == 0:
        mode = home.mode
    lift(layout, graph, operation)
    update_heads(layout, graph, rank)
    update_tails(layout, graph, rank)
    ready, rest = job_head(layout, graph, operation), job_tail(layout, graph, operation)
    for window in graph.windows:
        window.least = NOWHERE
    _open_windows(layout, graph, mode, ready, rest)
    _, place = _walk(layout, graph, memory, home, mode, ready, rest, signed(1))
    put_back(layout, graph, home)
    update_heads(layout, graph, rank)
    update_tails(layout, graph, rank)
    return Move(operation, mode, place)


@step
def _open_windows(layout: Layout, graph: Graph, mode: int, ready: int, rest: int) -> int:
    """Finds the safe places of a mode's machine and worker. Gives the least head plus tail."""
    nodes, machines, longest = graph.nodes, len(graph.machines), 0
    for resource in (signed(layout.floor.modes[mode].machine), machines + layout.mode_worker[mode]):
        window = graph.windows[resource]
        if window.least == NOWHERE:
            if resource < machines:
                queue = graph.sequences[resource][: graph.machines[resource].length]
            else:
                queue = graph.rosters[resource - machines][
                    : graph.workers[resource - machines].length
                ]
            window.first, window.last = safe_range(graph, queue, ready, rest)
            window.least = NEVER
            for slot in range(window.first, window.last + 1):
                head = max(ready, nodes[queue[slot - 1]].end) if slot else ready
                tail = max(rest, nodes[queue[slot]].tail) if slot < len(queue) else rest
                window.least = min(window.least, head + tail)
        longest = max(longest, window.least)
    return longest


@step
def _walk(
    layout: Layout,
    graph: Graph,
    memory: Memory,
    home: Move,
    mode: int,
    ready: int,
    rest: int,
    at_random: int,
) -> tuple[int, int]:
    """The best place other than its home, or a random one, and the longest path through it.

    Each step passes whichever of the two next operations has the longer tail.
    """
    nodes, operation = graph.nodes, home.operation
    machine, worker = signed(layout.floor.modes[mode].machine), layout.mode_worker[mode]
    slots, turns = graph.windows[machine], graph.windows[len(graph.machines) + worker]
    arrival = max(arrival_at(layout, graph, operation, ready, machine), layout.worker_ready[worker])
    departure = departure_from(layout, graph, operation, rest, machine)
    slot, turn, best, seen = slots.first, turns.first, (NEVER, signed(NOWHERE)), 0
    while True:
        before, after = at_slot(graph, machine, slot - 1), at_slot(graph, machine, slot)
        earlier, later = at_turn(graph, worker, turn - 1), at_turn(graph, worker, turn)
        place = slot_and_turn(slot, turn)
        is_new = mode != home.mode or place != home.slot
        if is_new and _cannot_reach(graph, after, earlier) and _cannot_reach(graph, later, before):
            free = nodes[before].end + setup_before(layout, graph, machine, before, operation)
            queue = setup_before(layout, graph, machine, operation, after) + nodes[after].tail
            through = max(arrival, free, nodes[earlier].end) + duration_of(layout, mode)
            through += max(departure, queue, nodes[later].tail)
            seen += 1
            is_chosen = below(memory.random, seen) == 0 if at_random else through < best[0]
            if is_chosen:
                best = (through, place)
        if slot < slots.last and (turn == turns.last or nodes[after].tail >= nodes[later].tail):
            slot += 1
        elif turn < turns.last:
            turn += 1
        else:
            return best


@inline
def _cannot_reach(graph: Graph, source: int, target: int) -> bool:
    if source == nobody(graph) or target == nobody(graph):
        return True
    one, other = graph.nodes[source], graph.nodes[target]
    by_tails, by_ends = one.tail - one.duration < other.tail, one.end > other.end - other.duration
    return source != target and bool(by_tails or by_ends)
