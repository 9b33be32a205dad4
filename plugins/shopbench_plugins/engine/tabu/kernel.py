"""The compiled tabu search loop for shops that are not plain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit.compiled import NEVER, inline, kernel, signed, step
from shopbench_plugins.engine.kernels.random import below
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    blamed_job,
    keep_if_better,
    share_blame,
)
from shopbench_plugins.engine.tabu.critical import latest_job, trace_critical_path
from shopbench_plugins.engine.tabu.estimates import offer_estimated_moves
from shopbench_plugins.engine.tabu.graph import SWAP_IN_JOB, Move, load, rewire
from shopbench_plugins.engine.tabu.hours import start_of
from shopbench_plugins.engine.tabu.layout import Graph, Layout
from shopbench_plugins.engine.tabu.memory import Memory, remember, remember_staffed, remember_swap
from shopbench_plugins.engine.tabu.paths import makespan_of, update_heads, update_tails
from shopbench_plugins.engine.tabu.replanning import replan
from shopbench_plugins.engine.tabu.staffing import offer_staffed_moves
from shopbench_plugins.engine.tabu.trials import (
    LATE,
    NO_MOVE,
    any_move,
    offer_tried_move,
    random_move,
    true_cost,
)

_PATHS_SAMPLED = 6
_TRIALS_PER_PATH = 4


class Trials(NamedTuple):
    slopes: Slopes
    blame: NDArray[np.float64]


@kernel
def search(
    estimates: bool | None,
    staffing: bool | None,
    trials: Trials | None,
    layout: Layout,
    graph: Graph,
    memory: Memory,
    best: Schedule,
    record: Schedule,
    moves: int,
) -> bool:
    """Make ``moves`` more moves, or return False after ``patience`` without a better schedule.

    Two of the three neighbourhoods are None, and numba compiles nothing of those. While the best
    cost is ``NEVER``, the search first starts afresh from the modes in ``best``. After each
    ``replan_after`` fruitless moves, it goes back to those and gives a job a new plan or order.
    """
    state = memory.state[0]
    if state.best_cost == NEVER:
        load(layout, graph, best.modes[: best.size[0]])
    while True:
        cost = makespan_of(graph)
        if trials is not None:
            cost = true_cost(layout, graph)
            share_blame(layout.floor, trials.slopes, trials.blame)
        if cost <= state.best_cost:
            _keep(layout, graph, memory, best, cost, trials is not None)
            keep_if_better(best, record)
        if not moves or state.iteration - state.improved_at >= state.patience:
            return not moves
        moves -= 1
        state.iteration += 1
        state.score, state.node = np.inf, NO_MOVE
        if state.replan_after and (state.iteration - state.improved_at) % state.replan_after == 0:
            load(layout, graph, best.modes[: best.size[0]])
            replan(layout, graph, memory, _job_to_replan(layout, graph, memory))
            continue
        if estimates is not None:
            trace_critical_path(layout, graph, memory, latest_job(graph, memory, cost))
            offer_estimated_moves(layout, graph, memory)
            if state.node == NO_MOVE:
                state.node, state.mode, state.slot = random_move(layout, graph, memory)
        if staffing is not None:
            _choose_staffed(layout, graph, memory, cost)
        if trials is not None:
            _choose_tried(layout, graph, memory, trials)
        if state.node != NO_MOVE:
            _make(layout, graph, memory)


@step
def _keep(
    layout: Layout, graph: Graph, memory: Memory, best: Schedule, cost: int, timed: bool
) -> None:
    state = memory.state[0]
    if cost < state.best_cost:
        state.best_cost, state.improved_at, layout.goal[0] = (
            cost,
            state.iteration,
            cost // layout.unit - 1,
        )
        if layout.turn:
            update_tails(layout, graph, signed(graph.size[0]) - 1)
    best.size[0], objective = graph.size[0], cost if timed else cost // layout.unit
    best.objective[0] = NEVER if objective >= LATE or 0 < layout.turn < objective else objective
    for rank, operation in enumerate(graph.order[: graph.size[0]]):
        node = graph.nodes[operation]
        head = node.end - node.duration - node.wait
        head = head // layout.unit if layout.unit > 1 else head  # division is slow
        best.modes[rank] = node.mode
        best.starts[rank] = (
            graph.scratch[rank] if timed else start_of(layout, signed(node.mode), head)
        )


@inline
def _choose_staffed(layout: Layout, graph: Graph, memory: Memory, makespan: int) -> None:
    state = memory.state[0]
    trace_critical_path(layout, graph, memory, latest_job(graph, memory, makespan))
    offer_staffed_moves(layout, graph, memory)
    if state.node == NO_MOVE or state.mode == SWAP_IN_JOB:  # any other move retimes all
        update_heads(layout, graph, signed(0))
        update_tails(layout, graph, signed(graph.size[0]) - 1)
    if state.node == NO_MOVE:
        state.node, state.mode, state.slot = any_move(layout, graph, memory)


@inline
def _choose_tried(layout: Layout, graph: Graph, memory: Memory, trials: Trials) -> None:
    """The best of a sample that is not tabu or that beats the best schedule; failing that, any."""
    state, last = memory.state[0], Move(signed(NO_MOVE), signed(0), signed(0))
    for _ in range(_PATHS_SAMPLED):
        trace_critical_path(layout, graph, memory, blamed_job(trials.blame, memory.random))
        for _ in range(_TRIALS_PER_PATH):
            move = any_move(layout, graph, memory)
            if move.operation != NO_MOVE:
                offer_tried_move(layout, graph, memory, move)
                last = move
    if state.node == NO_MOVE:
        state.node, state.mode, state.slot = last


@inline
def _make(layout: Layout, graph: Graph, memory: Memory) -> None:
    state = memory.state[0]
    node = graph.nodes[state.node]
    if state.mode == SWAP_IN_JOB:
        remember_swap(memory, signed(node.job_next))
    elif layout.staffed:
        remember_staffed(memory, signed(node.mode))
    else:
        remember(memory, signed(node.mode), signed(node.slot), graph.sequences[node.machine])
    first_rank, last_rank = rewire(layout, graph, Move(state.node, state.mode, state.slot))
    update_heads(layout, graph, first_rank)
    update_tails(layout, graph, last_rank)


@inline
def _job_to_replan(layout: Layout, graph: Graph, memory: Memory) -> int:
    """Mostly a job on the critical path; sometimes any, which may free a machine."""
    if below(memory.random, 4) == 0:
        return below(memory.random, len(graph.routes))
    trace_critical_path(layout, graph, memory, latest_job(graph, memory, makespan_of(graph)))
    operation = graph.path[below(memory.random, memory.state[0].path_length)]
    return signed(layout.floor.operations[operation].job)
