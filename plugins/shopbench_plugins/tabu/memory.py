"""What the search remembers of its moves, and how that weighs on the next one.

For a short while, undoing a move is tabu. For longer, an operation that has been moved often is
*weary*: its moves are charged a little, which spreads the search over the whole critical path.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.random import RandomState, below
from shopbench_plugins.kernels.records import Records, record_type, records
from shopbench_plugins.kernels.schedule import integers
from shopbench_plugins.tabu.graph import SWAP_IN_JOB, Move
from shopbench_plugins.tabu.layout import Graph, Shop

_PAIRS = 2**13  # a collision in this hash table only makes one more move tabu for a while
_RECOVERY_PERIOD = 64  # moves
_WEARINESS_KEPT = 0.9  # over one such period

STATE = record_type(
    "iteration improved_at best_cost path_length patience replan_after sample "
    "ties operation mode slot",
    reals="score mode_tenure pair_tenure tiring",
)


class Memory(NamedTuple):
    state: Records  # one record: counters, settings, and the best move offered in this iteration
    random: RandomState
    path: Integers  # the critical path, last operation first
    mode_tabu: Integers  # the iteration until which an operation may not go back to a mode
    operation_tabu: Integers  # the same, for changing its machine at all
    pair_tabu: Integers  # the same, for putting one operation before another again
    weariness: NDArray[np.float64]  # by operation
    price: NDArray[np.float64]  # by mode: what a move pays for the machine time that it takes


def empty_memory(shop: Shop, random: RandomState) -> Memory:
    operations = len(shop.operations)
    return Memory(
        state=records(STATE, 1),
        random=random,
        path=integers(operations),
        mode_tabu=integers(len(shop.modes)),
        operation_tabu=integers(operations),
        pair_tabu=integers(_PAIRS),
        weariness=np.zeros(operations),
        price=np.zeros(len(shop.modes)),
    )


@inline
def _pair(first: int, second: int) -> int:
    return (first * 2731 + second) & (_PAIRS - 1)


@inline
def order_is_tabu(memory: Memory, first: int, second: int) -> bool:
    return bool(memory.pair_tabu[_pair(first, second)] > memory.state[0].iteration)


@inline
def mode_is_tabu(memory: Memory, operation: int, mode: int) -> bool:
    until = max(memory.mode_tabu[mode], memory.operation_tabu[operation])
    return bool(until > memory.state[0].iteration)


@inline
def could_win(memory: Memory, operation: int, score: float) -> bool:
    """Whether a move of the operation with this score would match the best one offered."""
    return bool(score + memory.weariness[operation] <= memory.state[0].score)


@inline
def offer(memory: Memory, score: float, operation: int, mode: int, slot: int) -> None:
    """Keep the move if it has the lowest score so far; among equals, each is as likely."""
    state = memory.state[0]
    score += memory.weariness[operation]
    if score > state.score:
        return
    state.ties = 1 if score < state.score else state.ties + 1
    if below(memory.random, state.ties) == 0:
        state.score, state.operation, state.mode, state.slot = score, operation, mode, slot


@step
def remember(graph: Graph, memory: Memory, move: Move) -> None:
    """Make it tabu to undo a move that is about to be made."""
    node, state = graph.nodes[move.operation], memory.state[0]
    _tire(memory, move.operation)
    if move.mode != SWAP_IN_JOB and move.mode != node.mode:
        tenure = _tenure(memory, state.mode_tenure)
        memory.mode_tabu[node.mode] = state.iteration + tenure
        memory.operation_tabu[move.operation] = state.iteration + tenure // 2
        return
    until = state.iteration + _tenure(memory, state.pair_tenure)
    if move.mode == SWAP_IN_JOB:
        memory.pair_tabu[_pair(move.operation, node.job_next)] = until
        return
    for slot in range(node.slot + 1, move.slot + 1):
        memory.pair_tabu[_pair(move.operation, graph.sequences[node.machine, slot])] = until
    for slot in range(move.slot, node.slot):
        memory.pair_tabu[_pair(graph.sequences[node.machine, slot], move.operation)] = until


@step
def remember_staffed(graph: Graph, memory: Memory, move: Move) -> None:
    """With workers, the operation stays put for a while, and away from its mode for longer."""
    state = memory.state[0]
    _tire(memory, move.operation)
    memory.operation_tabu[move.operation] = state.iteration + _tenure(memory, state.pair_tenure)
    node = graph.nodes[move.operation]
    if move.mode != node.mode:
        memory.mode_tabu[node.mode] = state.iteration + 2 * _tenure(memory, state.mode_tenure)


@inline
def _tenure(memory: Memory, scale: float) -> int:
    """A random number of moves, which grows with the critical path."""
    least = int(scale * (1 + memory.state[0].path_length / 40))
    return least + below(memory.random, least + 1)


@inline
def _tire(memory: Memory, operation: int) -> None:
    memory.weariness[operation] += memory.state[0].tiring
    if memory.state[0].iteration % _RECOVERY_PERIOD == 0:
        for each in range(len(memory.weariness)):
            weariness = memory.weariness[each] * _WEARINESS_KEPT
            memory.weariness[each] = weariness if weariness > 1e-9 else 0  # subnormals are slow
