"""What these searches remember, as ``tabu.memory`` explains it, and the choice of a move."""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.random import RandomState, below
from shopbench_plugins.kernels.records import Records, record_type, signed
from shopbench_plugins.tabu.plain.graph import Graph, link

PAIRS = 2**14  # a collision in this hash table only makes one more move tabu for a while
_RECOVERY_PERIOD = 64  # moves
_WEARINESS_KEPT = 0.9  # over one such period
_FORBIDDEN = 2.0**62  # the score of a tabu move, of which one is drawn if there is no other

STATE = record_type(
    "iteration improved_at best_cost patience ties node mode slot",
    reals="score mode_tenure pair_tenure tiring",
)
BY_NODE = record_type("stays_until", reals="weariness")
BY_MODE = record_type("tabu_until", reals="price")


class Memory(NamedTuple):
    state: Records  # one record: counters, settings, and the best move offered in this iteration
    random: RandomState
    nodes: Records
    modes: Records
    pairs: Integers  # the iteration until which one node may not go before another again


@inline
def offer_shift(
    graph: Graph, memory: Memory, estimate: float, tabu: bool, moved: int, to: int
) -> None:
    state = memory.state[0]
    score = estimate + memory.nodes[link(moved)].weariness
    if tabu and estimate >= state.best_cost:
        score = _FORBIDDEN
    if score <= state.score:
        mode, slot = signed(graph.places[moved].mode), signed(graph.places[to].slot)
        offer(memory.state, memory.random, score, moved, mode, slot)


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
def pair(first: int, second: int) -> int:
    return link((first * 2731 + second) & (PAIRS - 1))


@inline
def remember(graph: Graph, memory: Memory, path_length: int) -> None:
    """Make it tabu to undo the move that is about to be made, for a random number of moves."""
    state = memory.state[0]
    moved, place = state.node, graph.places[state.node]
    memory.nodes[moved].weariness += state.tiring
    if state.iteration % _RECOVERY_PERIOD == 0:
        for each in memory.nodes:  # subnormals are slow
            each.weariness = each.weariness * _WEARINESS_KEPT if each.weariness > 1e-9 else 0
    scale = state.pair_tenure if state.mode == place.mode else state.mode_tenure
    tenure = int(scale * (1 + path_length / 40))
    tenure += below(memory.random, tenure + 1)
    if state.mode != place.mode:
        memory.modes[place.mode].tabu_until = state.iteration + tenure
        memory.nodes[moved].stays_until = state.iteration + tenure // 2
        return
    for slot in range(min(place.slot, state.slot), max(place.slot, state.slot) + 1):
        passed = signed(graph.sequences[place.machine, slot])
        undone = pair(moved, passed) if slot > place.slot else pair(passed, moved)
        memory.pairs[undone] = state.iteration + tenure
