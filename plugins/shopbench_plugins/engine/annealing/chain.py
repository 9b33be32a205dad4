"""The Markov chain: try a move, time it from where it differs, and keep it or take it back."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    Records,
    append,
    arrival,
    clear,
    earliest,
    holder,
    inline,
    kernel,
    record_type,
    records,
    signed,
    step,
    unsigned,
    weights_of,
)
from shopbench_plugins.engine.annealing.moves import Draft, critical_move, new_draft, random_move
from shopbench_plugins.engine.kernels.archive import Archive, new_archive, offer
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    appraise,
    blamed_job,
    copy,
    empty_schedule,
    enter,
    integers,
    keep_if_better,
    share_blame,
)

_MOVES_BETWEEN_SORTS = 16  # that are kept
_LEARNING = 0.002  # how quickly the usual loss follows those of the moves
_CRITICAL_SHARE = 0.6  # of the moves

_STATE = record_type(
    "unsorted path_length", reals="temperature cooling penalised_cost usual_loss worst_loss"
)
# ``holder`` is the operation that this one waits for, or NONE.
_LINK = record_type("position holder")


class Chain(NamedTuple):
    state: Records  # one record; the temperature is in usual losses, and falls by ``cooling``
    current: Schedule
    draft: Draft  # equal to the current order between moves
    stride: int
    checkpoints: Integers  # the floor's cells before every ``stride``-th position
    links: Records  # by operation
    blame: NDArray[np.float64]
    lasts: Integers  # by job, its last operation
    path: Integers  # critical operations
    slopes: Slopes
    random: RandomState
    archive: Archive  # is offered every schedule that is kept


def new_chain(
    floor: Floor, slopes: Slopes, random: RandomState, archive: Archive | None = None
) -> Chain:
    count, stride = len(floor.operations), max(8, len(floor.cells) // 12)
    return Chain(
        state=records(_STATE, 1),
        current=empty_schedule(floor),
        draft=new_draft(floor),
        stride=stride,
        checkpoints=integers(count // stride + 1, len(floor.cells)),
        links=records(_LINK, count),
        blame=np.zeros(len(floor.jobs)),
        lasts=integers(len(floor.jobs)),
        path=integers(count),
        slopes=slopes,
        random=random,
        archive=archive or new_archive(floor, weights_of([])),
    )


def restart(chain: Chain, schedule: Schedule) -> None:
    """Go on from a schedule, which the next walk times."""
    for kept, given in zip(chain.current, schedule, strict=True):
        kept[:] = given
    chain.state["unsorted"] = NEVER


@kernel
def walk(floor: Floor, chain: Chain, best: Schedule, moves: int) -> None:
    """Try a number of moves, cooling after each."""
    state, current, draft = chain.state[0], chain.current, chain.draft
    changed = signed(NONE)  # the first position of a draft that is to be kept
    while True:
        if state.unsorted >= _MOVES_BETWEEN_SORTS:
            _sort(floor, chain)
            state.unsorted, changed = 0, signed(0)
        if changed != NONE:
            _adopt(floor, chain, changed)
            keep_if_better(current, best)
            state.unsorted, changed = state.unsorted + 1, signed(NONE)
            if state.unsorted == _MOVES_BETWEEN_SORTS:
                continue
        if not moves:
            return
        moves -= 1
        state.temperature *= state.cooling
        first = _move(floor, chain)
        if first == NONE:
            continue
        if is_kept(chain, _penalised_cost(floor, chain, first) - state.penalised_cost):
            changed = first
        else:
            draft.size[0] = current.size[0]
            copy(current.modes, draft.modes, first, current.size[0])


@inline
def is_kept(chain: Chain, loss: float) -> bool:
    state = chain.state[0]
    if loss > 0:
        state.usual_loss += _LEARNING * (min(loss, state.worst_loss) - state.usual_loss)
    return bool(loss <= -state.temperature * state.usual_loss * math.log(1 - uniform(chain.random)))


@inline
def _move(floor: Floor, chain: Chain) -> int:
    state, random = chain.state[0], chain.random
    position, draw = below(random, chain.current.size[0]), uniform(random)
    if draw < _CRITICAL_SHARE + (1 - _CRITICAL_SHARE) / 2:
        if not state.path_length or below(random, 4) == 0:
            _trace(chain)
        link = chain.links[chain.path[below(random, state.path_length)]]
        position = link.position
        if draw < _CRITICAL_SHARE and link.holder != NONE:
            ahead = chain.links[link.holder].position
            first = critical_move(floor, chain.draft, ahead, position, random)
            if first != NONE:
                return first
    return random_move(floor, chain.draft, position, random)


@inline
def _trace(chain: Chain) -> None:
    """Walk back from the end of a job, which is drawn by its share of the blame."""
    operation, length = chain.lasts[blamed_job(chain.blame, chain.random)], 0
    while operation != NONE:
        chain.path[length], operation, length = operation, chain.links[operation].holder, length + 1
    chain.state[0].path_length = length


@inline
def _rewind(floor: Floor, chain: Chain, position: int) -> int:
    """Put the floor back to the last checkpoint at or before a position, and say where that is."""
    checkpoint = position // chain.stride
    copy(chain.checkpoints[checkpoint], floor.cells, signed(0), len(floor.cells))
    return checkpoint * chain.stride


@inline
def _penalised_cost(floor: Floor, chain: Chain, first: int) -> float:
    """Times the draft, and settles the modes that it leaves open."""
    first = _rewind(floor, chain, first)
    if floor.has_pools:
        _append_from(floor, chain.draft, first)
    else:  # the compiler leaves the pools' code out of this copy, which makes it quicker
        _append_from(floor, chain.draft, first)
    return appraise(floor, chain.slopes)[1]


@inline
def _append_from(floor: Floor, draft: Draft, first: int) -> None:
    modes = draft.modes
    for position in range(first, draft.size[0]):
        mode = modes[unsigned(position)]
        if mode < 0:
            mode = modes[position] = soonest_mode(floor, ~mode)
        append(floor, mode)


@step
def soonest_mode(floor: Floor, operation: int) -> int:
    modes = floor.operations[operation]
    soonest, chosen = NEVER, signed(modes.first_mode)
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        details = floor.modes[mode]
        free = max(floor.resources[details.machine].free, floor.resources[details.worker].free)
        if max(free, arrival(floor, mode)) + details.duration < soonest:
            _, end = earliest(floor, mode)
            if end < soonest:
                soonest, chosen = end, mode
    return chosen


@step
def _adopt(floor: Floor, chain: Chain, first: int) -> None:
    """Make the draft current, and renew its times, links and checkpoints from a position on."""
    current, size, state = chain.current, chain.draft.size[0], chain.state[0]
    current.size[0], state.path_length = size, 0
    copy(chain.draft.modes, current.modes, first, size)
    for begin in range(_rewind(floor, chain, first), size + 1, chain.stride):
        copy(floor.cells, chain.checkpoints[begin // chain.stride], signed(0), len(floor.cells))
        for position in range(begin, min(begin + chain.stride, size)):
            mode = current.modes[unsigned(position)]
            link, ahead = chain.links[floor.modes[unsigned(mode)].operation], holder(floor, mode)
            link.position = position
            link.holder = NONE if ahead == NONE else floor.modes[unsigned(ahead)].operation
            start, end = earliest(floor, mode)
            enter(floor, current, position, mode, start, end)
    current.objective[0], state.penalised_cost = appraise(floor, chain.slopes)
    if len(chain.archive.weights):
        offer(floor, chain.archive, current)
    share_blame(floor, chain.slopes, chain.blame)
    for job in range(len(floor.parts)):
        chain.lasts[job] = floor.modes[floor.parts[job].last].operation


@inline
def _sort(floor: Floor, chain: Chain) -> None:
    """Draft the operations by their starts, so that near in the order means near in time.

    The sort is stable, so each operation stays behind all that it has to wait for. Vehicles make
    their trips in the order of the list, so with them it stays as it is.
    """
    current, modes = chain.current, chain.draft.modes
    for position in range(current.size[0]):
        start, slot = current.starts[position], position
        while slot > 0 and not floor.has_vehicles and current.starts[slot - 1] > start:
            current.starts[slot], modes[slot] = current.starts[slot - 1], modes[slot - 1]
            slot -= 1
        current.starts[slot], modes[slot] = start, current.modes[position]
    chain.draft.size[0] = current.size[0]
    clear(floor)
    copy(floor.cells, chain.checkpoints[0], signed(0), len(floor.cells))
