"""Random moves of critical operations, judged by making them.

One pair of heads and tails cannot estimate a weighted sum of completions, so for those objectives
this is the neighbourhood. For makespan it is the way out when every estimated move is tabu.
"""

from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.random import below
from shopbench_plugins.kernels.records import signed
from shopbench_plugins.tabu.cycles import can_follow, can_precede, can_swap_in_job, safe_slots
from shopbench_plugins.tabu.graph import SWAP_IN_JOB, Move, at_slot, place_of, rewire
from shopbench_plugins.tabu.layout import Graph, Shop
from shopbench_plugins.tabu.memory import Memory, mode_is_tabu, offer, order_is_tabu
from shopbench_plugins.tabu.staffing import NOWHERE, random_staffed_move
from shopbench_plugins.tabu.timing import cost_of, job_head, job_tail, nobody, update_heads

NO_MOVE = -1
_LONGEST_SHIFT = 6


@step
def random_move(shop: Shop, graph: Graph, memory: Memory) -> Move:
    """A move of an operation on the critical path; its operation is ``NO_MOVE`` if none was hit."""
    random = memory.random
    operation = signed(memory.path[below(random, memory.state[0].path_length)])
    if shop.reorderable and below(random, 3) == 0 and can_swap_in_job(shop, graph, operation):
        return Move(operation, signed(SWAP_IN_JOB), signed(0))
    node, modes = graph.nodes[operation], shop.operations[operation]
    mode = modes.first_mode + below(random, signed(modes.end_mode) - modes.first_mode)
    ready, rest = job_head(shop, graph, operation), job_tail(shop, graph, operation)
    if mode != node.mode and below(random, 3) > 0:
        first, last = safe_slots(graph, shop.modes[mode].machine, ready, rest)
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
def any_move(shop: Shop, graph: Graph, memory: Memory) -> Move:
    """The same, in a shop that may have workers."""
    if not shop.staffed:
        return random_move(shop, graph, memory)
    operation = signed(memory.path[below(memory.random, memory.state[0].path_length)])
    if (
        shop.reorderable
        and below(memory.random, 3) == 0
        and can_swap_in_job(shop, graph, operation)
    ):
        return Move(operation, signed(SWAP_IN_JOB), signed(0))
    move = random_staffed_move(shop, graph, memory, operation)
    return Move(NO_MOVE if move.slot == NOWHERE else operation, move.mode, move.slot)


@step
def offer_tried_move(shop: Shop, graph: Graph, memory: Memory, move: Move) -> None:
    """Make the move, offer it at its true cost, and take it back. The tails are not touched."""
    node = graph.nodes[move.operation]
    tabu = _is_tabu(shop, graph, memory, move)
    if move.mode == SWAP_IN_JOB:
        undo = Move(signed(node.job_next), move.mode, move.slot)
    else:
        undo = place_of(graph, move.operation)
    update_heads(shop, graph, rewire(shop, graph, move)[0])
    cost = cost_of(shop, graph)
    update_heads(shop, graph, rewire(shop, graph, undo)[0])
    if not tabu or cost < memory.state[0].best_cost:
        offer(memory, float(cost), move.operation, move.mode, move.slot)


@inline
def _is_tabu(shop: Shop, graph: Graph, memory: Memory, move: Move) -> bool:
    node = graph.nodes[move.operation]
    if move.mode == SWAP_IN_JOB:
        return order_is_tabu(memory, node.job_next, move.operation)
    if move.mode != node.mode or shop.staffed:
        return mode_is_tabu(memory, move.operation, move.mode)
    passed = graph.sequences[node.machine, move.slot]
    if move.slot > node.slot:
        return order_is_tabu(memory, passed, move.operation)
    return order_is_tabu(memory, move.operation, passed)
