"""What a tabu search remembers of its moves, and how that weighs on the next one.

For a short while, undoing a move is tabu. For longer, an operation that has been moved often is
*weary*: its moves are charged a little, which spreads the search over the whole critical path.
"""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    Links,
    Records,
    inline,
    record_type,
    records,
    signed,
    step,
    unsigned,
)
from shopbench_plugins.engine.kernels.random import RandomState, below
from shopbench_plugins.engine.kernels.schedule import integers

_PAIRS = 2**14  # a collision in this hash table only makes one more move tabu for a while
_RECOVERY_PERIOD = 64  # moves
_WEARINESS_KEPT = 0.9  # over one such period

_STATE = record_type(
    "iteration improved_at best_cost patience ties node mode slot path_length replan_after sample",
    reals="score mode_tenure pair_tenure tiring",
)
_BY_NODE = record_type("stays_until", reals="weariness")
_BY_MODE = record_type("tabu_until", reals="price")


class Memory(NamedTuple):
    state: Records  # one record: counters, settings, and the best move offered in this iteration
    random: RandomState
    nodes: Records
    modes: Records  # ``price`` is what a move pays for the machine time that it takes
    pairs: Integers  # the iteration until which one node may not go before another again


def empty_memory(nodes: int, modes: int, random: RandomState) -> Memory:
    by_node, by_mode = records(_BY_NODE, nodes), records(_BY_MODE, modes)
    return Memory(records(_STATE, 1), random, by_node, by_mode, integers(_PAIRS))


@inline
def could_win(memory: Memory, node: int, score: float) -> bool:
    """Whether a move of the node with this score would match the best one offered."""
    return bool(score + memory.nodes[unsigned(node)].weariness <= memory.state[0].score)


@inline
def consider(memory: Memory, score: float, node: int, mode: int, slot: int) -> None:
    if could_win(memory, node, score):
        score += memory.nodes[unsigned(node)].weariness
        offer(memory.state, memory.random, score, signed(node), signed(mode), signed(slot))


@step
def offer(
    states: Records, random: RandomState, score: float, node: int, mode: int, slot: int
) -> None:
    """Keep a move that is as good as the best so far; among equals, each is as likely."""
    state = states[0]
    state.ties = 1 if score < state.score else state.ties + 1
    if state.ties == 1 or below(random, state.ties) == 0:
        state.score, state.node, state.mode, state.slot = score, node, mode, slot


@inline
def _pair(first: int, second: int) -> int:
    return unsigned((first * 2731 + second) & (_PAIRS - 1))


@inline
def order_is_tabu(memory: Memory, first: int, second: int) -> bool:
    return bool(memory.pairs[_pair(first, second)] > memory.state[0].iteration)


@inline
def mode_is_tabu(memory: Memory, node: int, mode: int) -> bool:
    until = max(memory.modes[unsigned(mode)].tabu_until, memory.nodes[unsigned(node)].stays_until)
    return bool(until > memory.state[0].iteration)


@inline
def remember(memory: Memory, mode: int, slot: int, sequence: Links) -> None:
    """Make it tabu to undo the chosen move, of a node that has this mode and slot in a sequence."""
    state = memory.state[0]
    _tire(memory)
    tenure = _tenure(memory, state.pair_tenure if state.mode == mode else state.mode_tenure)
    if state.mode != mode:
        memory.modes[mode].tabu_until = state.iteration + tenure
        memory.nodes[state.node].stays_until = state.iteration + tenure // 2
        return
    for each in range(min(slot, state.slot), max(slot, state.slot) + 1):
        passed = signed(sequence[each])
        undone = _pair(state.node, passed) if each > slot else _pair(passed, state.node)
        memory.pairs[undone] = state.iteration + tenure


@inline
def remember_swap(memory: Memory, following: int) -> None:
    """The same, if the node changes places with the next one of its job."""
    state = memory.state[0]
    _tire(memory)
    memory.pairs[_pair(state.node, following)] = state.iteration + _tenure(
        memory, state.pair_tenure
    )


@inline
def remember_staffed(memory: Memory, mode: int) -> None:
    """With workers, the node stays put for a while, and away from its mode for longer."""
    state = memory.state[0]
    _tire(memory)
    memory.nodes[state.node].stays_until = state.iteration + _tenure(memory, state.pair_tenure)
    if state.mode != mode:
        memory.modes[mode].tabu_until = state.iteration + 2 * _tenure(memory, state.mode_tenure)


@inline
def _tenure(memory: Memory, scale: float) -> int:
    """A random number of moves, which grows with the critical path."""
    least = int(scale * (1 + memory.state[0].path_length / 40))
    return least + below(memory.random, least + 1)


@inline
def _tire(memory: Memory) -> None:
    state = memory.state[0]
    memory.nodes[state.node].weariness += state.tiring
    if state.iteration % _RECOVERY_PERIOD == 0:
        for each in memory.nodes:  # subnormals are slow
            each.weariness = each.weariness * _WEARINESS_KEPT if each.weariness > 1e-9 else 0
