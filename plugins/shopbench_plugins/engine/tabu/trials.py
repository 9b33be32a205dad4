"""Random moves of critical operations, judged by making them and timing the result.

Heads and tails can estimate only a makespan, and not under every rule, so for all else this
is the neighbourhood. For makespan it is the way out when every estimated move is tabu.
"""

from shopbench.toolkit.compiled import NEVER, append, clear, cost, inline, overrun, signed, step
from shopbench_plugins.engine.kernels.random import below
from shopbench_plugins.engine.tabu.cycles import (
    can_follow,
    can_precede,
    can_swap_in_job,
    safe_slots,
)
from shopbench_plugins.engine.tabu.graph import SWAP_IN_JOB, Move, at_slot, place_of, rewire
from shopbench_plugins.engine.tabu.layout import Graph, Layout
from shopbench_plugins.engine.tabu.memory import Memory, consider, mode_is_tabu, order_is_tabu
from shopbench_plugins.engine.tabu.paths import job_head, job_tail, nobody
from shopbench_plugins.engine.tabu.staffing import NOWHERE, random_staffed_move

NO_MOVE = -1
LATE = NEVER // 2
_LONGEST_SHIFT = 6


@step
def random_move(layout: Layout, graph: Graph, memory: Memory) -> Move:
    """A move of an operation on the critical path; its operation is ``NO_MOVE`` if none was hit."""
    random = memory.random
    operation = signed(graph.path[below(random, memory.state[0].path_length)])
    if layout.reorderable and below(random, 3) == 0 and can_swap_in_job(layout, graph, operation):
        return Move(operation, signed(SWAP_IN_JOB), signed(0))
    node, modes = graph.nodes[operation], layout.floor.operations[operation]
    mode = modes.first_mode + below(random, signed(modes.end_mode) - modes.first_mode)
    ready, rest = job_head(layout, graph, operation), job_tail(layout, graph, operation)
    if mode != node.mode and below(random, 3) > 0:
        first, last = safe_slots(graph, layout.floor.modes[mode].machine, ready, rest)
        return Move(operation, mode, first + below(random, last - first + 1))

    slot, direction = signed(node.slot), 2 * below(random, 2) - 1
    for _ in range(1 + below(random, _LONGEST_SHIFT)):
        other = at_slot(graph, node.machine, slot + direction)
        if other == nobody(graph) or not (
            can_follow(graph, operation, rest, other)
            if direction > 0
            else can_precede(graph, operation, ready, other)
        ):
            break
        slot += direction
    return Move(NO_MOVE if slot == node.slot else operation, signed(node.mode), slot)


@step
def any_move(layout: Layout, graph: Graph, memory: Memory) -> Move:
    """The same, in a shop that may have workers."""
    if not layout.staffed:
        return random_move(layout, graph, memory)
    operation = signed(graph.path[below(memory.random, memory.state[0].path_length)])
    if (
        layout.reorderable
        and below(memory.random, 3) == 0
        and can_swap_in_job(layout, graph, operation)
    ):
        return Move(operation, signed(SWAP_IN_JOB), signed(0))
    move = random_staffed_move(layout, graph, memory, operation)
    return Move(NO_MOVE if move.slot == NOWHERE else operation, move.mode, move.slot)


@step
def offer_tried_move(layout: Layout, graph: Graph, memory: Memory, move: Move) -> None:
    """Make the move, offer it at its true cost, and take it back. Heads and tails stay."""
    node = graph.nodes[move.operation]
    tabu = _is_tabu(layout, graph, memory, move)
    if move.mode == SWAP_IN_JOB:
        undo = Move(signed(node.job_next), move.mode, move.slot)
    else:
        undo = place_of(graph, move.operation)
    rewire(layout, graph, move)
    value = true_cost(layout, graph)
    rewire(layout, graph, undo)
    if not tabu or value < memory.state[0].best_cost:
        consider(memory, float(value), move.operation, move.mode, move.slot)


@step
def true_cost(layout: Layout, graph: Graph) -> int:
    """By the toolkit's timing, which leaves the starts in ``graph.scratch``. ``LATE`` is worst."""
    clear(layout.floor)
    for rank in range(graph.size[0]):
        graph.scratch[rank] = append(layout.floor, signed(graph.nodes[graph.order[rank]].mode))
    late = overrun(layout.floor)
    return LATE + late if late else cost(layout.floor)


@inline
def _is_tabu(layout: Layout, graph: Graph, memory: Memory, move: Move) -> bool:
    node = graph.nodes[move.operation]
    if move.mode == SWAP_IN_JOB:
        return order_is_tabu(memory, node.job_next, move.operation)
    if move.mode != node.mode or layout.staffed:
        return mode_is_tabu(memory, move.operation, move.mode)
    passed = graph.sequences[node.machine, move.slot]
    if move.slot > node.slot:
        return order_is_tabu(memory, passed, move.operation)
    return order_is_tabu(memory, move.operation, passed)
