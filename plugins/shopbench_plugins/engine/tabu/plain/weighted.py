"""Tabu search for weighted tardiness and completion, on the critical paths of the late jobs.

Every node has a tail to the end of each job. A move is then estimated for all jobs at once: one
whose critical path runs through the reordered operations ends with the new longest path through
them, and any other ends no sooner than now (Kuhpfahl and Bierwirth, 2016). The estimates are
single floats, of which a processor handles many at a time. Costs are exact.

Each iteration looks at one job, drawn in proportion to its cost. More make the search worse.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit.compiled import Links, Records, inline, kernel, signed, step, unsigned
from shopbench_plugins.engine.kernels.random import uniform
from shopbench_plugins.engine.kernels.schedule import Schedule, keep_if_better
from shopbench_plugins.engine.kernels.vectors import (
    WIDTH,
    get,
    if_above,
    larger,
    put,
    spread,
    total,
)
from shopbench_plugins.engine.tabu.memory import (
    Memory,
    mode_is_tabu,
    offer,
    order_is_tabu,
)
from shopbench_plugins.engine.tabu.plain.graph import (
    Graph,
    make_chosen_move,
    offer_shift,
    store,
    update_heads,
)

# A row holds a number for each job. These come first, and then the tails of each node.
Paths = NDArray[np.float32]
_WEIGHT, _DUE, _END, _QUEUE, _LONGEST, _FLOOR, _TAILS = range(7)
_NO_PATH = -1e30
_ALMOST = 1 - 1e-6
_LONGEST_SHIFT = 30


def empty_paths(graph: Graph) -> Paths:
    jobs = len(graph.jobs)
    paths = np.full((_TAILS + len(graph.nodes), -(-jobs // WIDTH) * WIDTH), _NO_PATH, np.float32)
    paths[_TAILS + graph.jobs["last"] + 1, np.arange(jobs)] = paths[:_TAILS] = 0
    paths[_WEIGHT, :jobs] = graph.jobs["weight"] / graph.unit
    paths[_DUE, :jobs] = graph.jobs["due"] * graph.unit
    return paths.reshape(len(paths), -1, WIDTH)


@kernel
def search(
    graph: Graph, memory: Memory, paths: Paths, best: Schedule, record: Schedule, moves: int
) -> bool:
    """Make ``moves`` more moves, or return False after ``patience`` without a better schedule."""
    state, first, last = memory.state[0], signed(0), len(graph.order) - 1
    while True:
        update_heads(graph.nodes, graph.order, first)
        _update_tails(graph.nodes, graph.order, paths, last)
        cost = 0
        for number in range(len(graph.jobs)):
            paths[_END, number // WIDTH, number % WIDTH] = graph.nodes[graph.jobs[number].last].end
            cost += _cost_of_job(graph, number)
        if cost < state.best_cost:
            state.best_cost, state.improved_at = cost, state.iteration
            best.objective[0] = cost
            store(graph, best)
            keep_if_better(best, record)
        if not (moves and cost) or state.iteration - state.improved_at >= state.patience:
            return not moves
        moves -= 1
        state.iteration += 1
        state.score, state.node = np.inf, 0
        share, number = uniform(memory.random) * cost - _cost_of_job(graph, signed(0)), signed(0)
        while share >= 0 and number + 1 < len(graph.jobs):
            number += 1
            share -= _cost_of_job(graph, number)
        state.path_length = _offer_moves(graph, memory, paths, signed(graph.jobs[number].last))
        first, last = make_chosen_move(graph, memory)


@inline
def _cost_of_job(graph: Graph, number: int) -> int:
    job = graph.jobs[number]
    end = graph.nodes[job.last].end
    return int(job.weight * max(0, (end // graph.unit if graph.unit > 1 else end) - job.due))


@step
def _update_tails(nodes: Records, order: Links, paths: Paths, last_rank: int) -> None:
    for rank in range(last_rank, -1, -1):
        each = order[unsigned(rank)]
        after, duration = _TAILS + nodes[each].after, spread(nodes[each].duration)
        for block in range(paths.shape[1]):
            rest = larger(get(paths, _TAILS + each + 1, block), get(paths, after, block))
            put(paths, _TAILS + each, block, rest + duration)


@inline
def _offer_moves(graph: Graph, memory: Memory, paths: Paths, each: int) -> int:
    """Walk a critical path back from a node. Gives its length."""
    nodes, length = graph.nodes, 0
    while nodes[each].duration:
        before = signed(nodes[each].before)
        length += 1
        if graph.places[each].end_mode > graph.places[each].first_mode + 1:
            _offer_other_machines(graph, memory, paths, each)
        if nodes[before].end > nodes[each - 1].end:
            if nodes[before].duration:
                _offer_earlier(graph, memory, paths, each)
                _offer_later(graph, memory, paths, before)
            each = before
        else:
            each -= 1
    return length


@inline
def _start(nodes: Records, node: int) -> int:
    return int(nodes[unsigned(node)].end - nodes[unsigned(node)].duration)


@inline
def _offer_earlier(graph: Graph, memory: Memory, paths: Paths, moved: int) -> None:
    """Carry the node before the ones that hold it up, while none can lead to its job."""
    nodes, ready = graph.nodes, graph.nodes[moved - 1].end
    _open(paths, nodes, moved)
    passed, tabu = signed(nodes[moved].before), False
    for _ in range(_LONGEST_SHIFT):
        other = nodes[unsigned(passed)]
        if not other.duration or other.end <= ready:
            return
        tabu |= order_is_tabu(memory, moved, passed)
        end = max(ready, nodes[other.before].end) + nodes[moved].duration
        estimate = _pass_earlier(paths, nodes, moved, passed, end)
        offer_shift(graph, memory, estimate, tabu, moved, passed)
        passed = signed(other.before)


@inline
def _offer_later(graph: Graph, memory: Memory, paths: Paths, moved: int) -> None:
    """Carry the node past the ones that it holds up, while its job can lead to none."""
    nodes, following = graph.nodes, graph.nodes[moved + 1]
    _open(paths, nodes, moved)
    free, passed, tabu = nodes[nodes[moved].before].end, signed(nodes[moved].after), False
    for _ in range(_LONGEST_SHIFT):
        other = nodes[unsigned(passed)]
        if (
            not other.duration
            or passed == moved + 1
            or _start(nodes, passed) > nodes[other.before].end
        ):
            return
        if following.duration and _start(nodes, passed) >= following.end:
            return
        tabu |= order_is_tabu(memory, passed, moved)
        free = max(free, nodes[unsigned(passed - 1)].end) + other.duration
        end = max(free, nodes[moved - 1].end) + nodes[moved].duration
        estimate = _pass_later(paths, nodes, moved, passed, free, end)
        offer_shift(graph, memory, estimate, tabu, moved, passed)
        passed = signed(other.after)


@inline
def _offer_other_machines(graph: Graph, memory: Memory, paths: Paths, moved: int) -> None:
    """The slots from when the part is ready until the node's present start, which make no cycle."""
    nodes, place, state, own = (
        graph.nodes,
        graph.places[moved],
        memory.state[0],
        memory.nodes[moved],
    )
    ready, start = nodes[moved - 1].end, _start(nodes, moved)
    for mode in range(signed(place.first_mode), signed(place.end_mode)):
        if mode == place.mode:
            continue
        tabu = mode_is_tabu(memory, moved, mode)
        surcharge = own.weariness + memory.modes[mode].price - memory.modes[place.mode].price
        before, slot = graph.sequences[graph.modes[mode].machine, 0], 1
        while slot == 1 or (nodes[before].duration and _start(nodes, signed(before)) <= start):
            after = graph.sequences[graph.modes[mode].machine, slot]
            if nodes[after].end > ready or not nodes[after].duration:
                end = max(ready, nodes[before].end) + graph.modes[mode].duration
                estimate = _jump(paths, nodes, moved, signed(after), end)
                if (not tabu or estimate < state.best_cost) and estimate + surcharge <= state.score:
                    offer(memory.state, memory.random, estimate + surcharge, moved, mode, slot)
            before, slot = after, slot + 1


@inline
def _open(paths: Paths, nodes: Records, moved: int) -> None:
    """A job's floor is its present end, unless its critical path runs through what is reordered."""
    start, after = spread(_start(nodes, moved)), _TAILS + nodes[moved].after
    for block in range(paths.shape[1]):
        through, end = start + get(paths, _TAILS + moved, block), get(paths, _END, block)
        put(paths, _FLOOR, block, if_above(through, end * spread(_ALMOST), spread(_NO_PATH), end))
        put(paths, _QUEUE, block, get(paths, after, block))
        put(paths, _LONGEST, block, spread(_NO_PATH))


@inline
def _pass_earlier(paths: Paths, nodes: Records, moved: int, passed: int, end: int) -> float:
    arrival = spread(nodes[unsigned(passed - 1)].end)
    duration = spread(nodes[unsigned(passed)].duration)
    start, cost = spread(_start(nodes, passed)), spread(0)
    for block in range(paths.shape[1]):
        queue = larger(get(paths, _QUEUE, block), get(paths, _TAILS + passed + 1, block)) + duration
        put(paths, _QUEUE, block, queue)
        through = spread(end) + larger(queue, get(paths, _TAILS + moved + 1, block))
        old = start + get(paths, _TAILS + passed, block)
        cost = cost + _costs(paths, block, old, arrival + queue, through)
    return float(total(cost))


@inline
def _pass_later(
    paths: Paths, nodes: Records, moved: int, passed: int, free: int, end: int
) -> float:
    start = spread(_start(nodes, passed))
    after = _TAILS + nodes[unsigned(passed)].after
    cost = spread(0)
    for block in range(paths.shape[1]):
        leaving = spread(free) + get(paths, _TAILS + passed + 1, block)
        through = spread(end) + larger(
            get(paths, after, block), get(paths, _TAILS + moved + 1, block)
        )
        old = start + get(paths, _TAILS + passed, block)
        cost = cost + _costs(paths, block, old, leaving, through)
    return float(total(cost))


@inline
def _costs(paths: Paths, block: int, old: Any, new: Any, through_moved: Any) -> Any:
    """Given the old and the new longest paths through the node that has just been passed."""
    critical = get(paths, _END, block) * spread(_ALMOST)
    floor = if_above(old, critical, spread(_NO_PATH), get(paths, _FLOOR, block))
    longest = larger(get(paths, _LONGEST, block), new)
    put(paths, _FLOOR, block, floor)
    put(paths, _LONGEST, block, longest)
    late = larger(larger(floor, longest), through_moved) - get(paths, _DUE, block)
    return get(paths, _WEIGHT, block) * larger(late, spread(0))


@inline
def _jump(paths: Paths, nodes: Records, moved: int, after: int, end: int) -> float:
    node, start, cost = nodes[moved], spread(_start(nodes, moved)), spread(0)
    for block in range(paths.shape[1]):
        now, old = get(paths, _END, block), start + get(paths, _TAILS + moved, block)
        left_behind = spread(nodes[node.before].end) + get(paths, _TAILS + node.after, block)
        floor = if_above(old, now * spread(_ALMOST), left_behind, now)
        rest = larger(get(paths, _TAILS + after, block), get(paths, _TAILS + moved + 1, block))
        late = larger(floor, spread(end) + rest) - get(paths, _DUE, block)
        cost = cost + get(paths, _WEIGHT, block) * larger(late, spread(0))
    return float(total(cost))
