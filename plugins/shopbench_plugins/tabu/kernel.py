"""The compiled tabu search loop."""

import numpy as np

from shopbench import Arrays
from shopbench_plugins.kernels.compiler import inline, kernel, step
from shopbench_plugins.kernels.decoder import MAKESPAN
from shopbench_plugins.kernels.random import below
from shopbench_plugins.kernels.records import signed
from shopbench_plugins.kernels.schedule import UNSCHEDULED, Schedule
from shopbench_plugins.tabu.critical import trace_critical_path
from shopbench_plugins.tabu.estimates import offer_estimated_moves
from shopbench_plugins.tabu.graph import SWAP_IN_JOB, Move, load, rewire
from shopbench_plugins.tabu.layout import Graph, Shop
from shopbench_plugins.tabu.memory import Memory, remember, remember_staffed
from shopbench_plugins.tabu.replanning import replan
from shopbench_plugins.tabu.staffing import offer_staffed_moves
from shopbench_plugins.tabu.timing import cost_of, update_heads, update_tails
from shopbench_plugins.tabu.trials import NO_MOVE, any_move, offer_tried_move, random_move

_PATHS_SAMPLED = 6
_TRIALS_PER_PATH = 4


@kernel
def search(
    arrays: Arrays | None, shop: Shop, graph: Graph, memory: Memory, best: Schedule, moves: int
) -> bool:
    """Make ``moves`` more moves, keeping in ``best`` the latest schedule of the lowest cost.

    While the best cost is ``UNSCHEDULED``, the search first starts afresh from the modes in
    ``best``. After each ``replan_after`` moves without a better schedule, it goes back to the best
    one and gives a job a new plan or order. After ``patience`` such moves it returns False.

    Without ``arrays`` it is the lean search, for makespan with no workers and no replanning.
    numba then compiles none of the rest.
    """
    state = memory.state[0]
    if state.best_cost == UNSCHEDULED:
        load(shop, graph, best.modes[: best.size[0]])
    cost = cost_of(shop, graph)
    if cost < state.best_cost:
        _keep(shop, graph, memory, best, cost)
    for _ in range(moves):
        if state.iteration - state.improved_at >= state.patience:
            return False
        state.iteration += 1
        if arrays is None:
            _lean_step(shop, graph, memory, cost)
        else:
            _any_step(arrays, shop, graph, memory, best, cost)
        cost = cost_of(shop, graph)
        if cost <= state.best_cost:
            _keep(shop, graph, memory, best, cost)
    return True


@step
def _keep(shop: Shop, graph: Graph, memory: Memory, best: Schedule, cost: int) -> None:
    state = memory.state[0]
    if cost < state.best_cost:
        state.best_cost, state.improved_at = cost, state.iteration
    best.size[0] = graph.size[0]
    best.objective[0] = cost // shop.unit if shop.objective == MAKESPAN else cost
    for rank, operation in enumerate(graph.order[: graph.size[0]]):
        node = graph.nodes[operation]
        head = node.end - node.duration
        best.modes[rank] = node.mode
        best.starts[rank] = head // shop.unit if shop.unit > 1 else head  # division is slow


@step
def _lean_step(shop: Shop, graph: Graph, memory: Memory, cost: int) -> None:
    """Make the best move that is not tabu or that beats the best schedule; failing that, any."""
    state = memory.state[0]
    state.score, state.operation = np.inf, NO_MOVE
    trace_critical_path(shop, graph, memory, cost)
    offer_estimated_moves(shop, graph, memory)
    move = Move(state.operation, state.mode, state.slot)
    if move.operation == NO_MOVE:
        move = random_move(shop, graph, memory)
    if move.operation != NO_MOVE:
        remember(graph, memory, move)
        _make(shop, graph, move)


@inline
def _any_step(
    arrays: Arrays, shop: Shop, graph: Graph, memory: Memory, best: Schedule, cost: int
) -> None:
    state = memory.state[0]
    if state.replan_after and (state.iteration - state.improved_at) % state.replan_after == 0:
        load(shop, graph, best.modes[: best.size[0]])
        replan(arrays, shop, graph, memory, _job_to_replan(shop, graph, memory, state.best_cost))
    elif shop.objective == MAKESPAN and not shop.staffed:
        _lean_step(shop, graph, memory, cost)
    else:
        move = _best_move(shop, graph, memory, cost)
        if move.operation == NO_MOVE:
            return
        if shop.staffed and move.mode != SWAP_IN_JOB:
            remember_staffed(graph, memory, move)
        else:
            remember(graph, memory, move)
        _make(shop, graph, move)


@inline
def _make(shop: Shop, graph: Graph, move: Move) -> None:
    first_rank, last_rank = rewire(shop, graph, move)
    update_heads(shop, graph, first_rank)
    update_tails(shop, graph, last_rank)


@inline
def _best_move(shop: Shop, graph: Graph, memory: Memory, cost: int) -> Move:
    state = memory.state[0]
    state.score, state.operation = np.inf, NO_MOVE
    if shop.objective == MAKESPAN:
        trace_critical_path(shop, graph, memory, cost)
        offer_staffed_moves(shop, graph, memory)
        if state.operation == NO_MOVE or state.mode == SWAP_IN_JOB:  # any other move retimes all
            update_heads(shop, graph, signed(0))
            update_tails(shop, graph, signed(graph.size[0]) - 1)
    else:
        for _ in range(_PATHS_SAMPLED):
            trace_critical_path(shop, graph, memory, cost)
            for _ in range(_TRIALS_PER_PATH):
                move = any_move(shop, graph, memory)
                if move.operation != NO_MOVE:
                    offer_tried_move(shop, graph, memory, move)
    if state.operation == NO_MOVE:
        return any_move(shop, graph, memory)
    return Move(state.operation, state.mode, state.slot)


@inline
def _job_to_replan(shop: Shop, graph: Graph, memory: Memory, cost: int) -> int:
    """Mostly a job on the critical path; sometimes any, which may free a machine."""
    if below(memory.random, 4) == 0:
        return below(memory.random, len(shop.jobs))
    trace_critical_path(shop, graph, memory, cost)
    operation = memory.path[below(memory.random, memory.state[0].path_length)]
    return signed(shop.operations[operation].job)
