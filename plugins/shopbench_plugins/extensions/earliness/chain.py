"""The Markov chain: change the order or a hold, time it all, and keep that or take it back."""

import math
from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    Records,
    inline,
    kernel,
    record_type,
    records,
    signed,
    step,
)
from shopbench_plugins.engine.annealing.moves import (
    Draft,
    distance,
    new_draft,
    random_move,
    shift_operation,
)
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    appraise,
    copy,
    empty_schedule,
    integers,
    keep_if_better,
)
from shopbench_plugins.extensions.earliness.timing import Timer, hold_back, slide, target_cost

_UNTIMED = math.inf
_MOVES_BETWEEN_SORTS = 16  # that are kept
_STATE = record_type("size unsorted", reals="penalised_cost")


class Chain(NamedTuple):
    state: Records  # one record
    order: Integers
    holds: Integers  # by operation
    draft: Draft  # equal to the order between moves
    trial: Schedule  # its times before sliding
    slid: Integers  # by operation, the holds that give the times after sliding
    reach: int  # the most by which a move changes a hold
    slopes: Slopes
    random: RandomState


def new_chain(floor: Floor, reach: int, slopes: Slopes, random: RandomState) -> Chain:
    order, holds, slid = integers(3, len(floor.operations))
    draft, trial = new_draft(floor), empty_schedule(floor)
    return Chain(records(_STATE, 1), order, holds, draft, trial, slid, reach, slopes, random)


def restart(chain: Chain, modes: Integers, holds: Integers) -> None:
    """Go on from an order, which the next walk times."""
    chain.draft.size[0], chain.draft.modes[: len(modes)] = len(modes), modes
    chain.holds[:], chain.state["penalised_cost"] = holds, _UNTIMED


@kernel
def walk(
    floor: Floor, timer: Timer, chain: Chain, best: Schedule, temperature: float, moves: int
) -> None:
    """Try a number of moves."""
    state, draft, random = chain.state[0], chain.draft, chain.random
    while moves or state.penalised_cost == _UNTIMED:
        is_timed = state.penalised_cost != _UNTIMED
        position = below(random, draft.size[0]) if is_timed else 0
        operation = signed(floor.modes[draft.modes[position]].operation)
        hold, first = chain.holds[operation], signed(0)
        if is_timed:
            first, moves = _move(floor, timer, chain, position, operation), moves - 1
        if first == NONE and chain.holds[operation] == hold:
            continue
        hold_back(floor, timer, draft.modes, draft.size[0], chain.holds, chain.trial)
        penalised_cost = _appraise(floor, timer, chain)
        loss = penalised_cost - state.penalised_cost
        if loss <= 0 or loss <= -temperature * math.log(1 - uniform(random)):
            state.penalised_cost = penalised_cost
            _adopt(floor, timer, chain, best)
        else:
            draft.size[0], chain.holds[operation] = state.size, hold
            copy(chain.order, draft.modes, max(0, first), state.size)


@inline
def _move(floor: Floor, timer: Timer, chain: Chain, position: int, operation: int) -> int:
    """Gives the first position of the order that it changed, or NONE."""
    draw, random, due = uniform(chain.random), chain.random, timer.dues[operation]
    if draw < 0.45 and due != NONE:
        hold = chain.holds[operation]
        if below(random, 4) < (3 if timer.slides else 1):
            hold = 0 if hold == due else due
        else:
            hold = (hold or due) + (2 * below(random, 2) - 1) * distance(chain.reach, random)
        chain.holds[operation] = min(max(hold, 0), due)
        if draw < 0.25:
            return NONE
    if draw < 0.85:
        return shift_operation(floor, chain.draft, position, random)
    return random_move(floor, chain.draft, position, random)


@step
def _appraise(floor: Floor, timer: Timer, chain: Chain) -> float:
    """Gives the penalised cost of the trial, and notes its objective."""
    objective, penalised_cost = signed(0), 0.0
    if timer.slides:
        slide(floor, timer, chain.draft.modes, chain.draft.size[0])
    else:
        objective, penalised_cost = appraise(floor, chain.slopes)
    cost = target_cost(floor, timer)
    chain.trial.objective[0] = min(NEVER, objective + cost)
    return penalised_cost + cost


@inline
def _adopt(floor: Floor, timer: Timer, chain: Chain, best: Schedule) -> None:
    state, trial, modes = chain.state[0], chain.trial, chain.draft.modes
    state.size, state.unsorted = trial.size[0], state.unsorted + 1
    if timer.slides and trial.objective[0] < best.objective[0]:
        for operation in range(len(chain.slid)):
            chain.slid[operation] = 0 if timer.dues[operation] == NONE else timer.ends[operation]
        hold_back(floor, timer, modes, state.size, chain.slid, trial)
        trial.objective[0] = target_cost(floor, timer)
    keep_if_better(trial, best)
    if state.unsorted >= _MOVES_BETWEEN_SORTS and not floor.has_vehicles:
        _sort(floor, timer, chain)
        state.unsorted, state.penalised_cost = 0, _UNTIMED
    copy(modes, chain.order, signed(0), state.size)


@inline
def _sort(floor: Floor, timer: Timer, chain: Chain) -> None:
    """Draft the operations by their starts, so that near in the order means near in time.

    The sort is stable, so each operation stays behind all that it has to wait for.
    """
    starts, modes = chain.trial.starts, chain.draft.modes
    for position in range(chain.trial.size[0]):
        mode, start, slot = modes[position], starts[position], position
        if timer.slides:
            start = timer.ends[floor.modes[mode].operation] - floor.modes[mode].duration
        while slot > 0 and starts[slot - 1] > start:
            starts[slot], modes[slot] = starts[slot - 1], modes[slot - 1]
            slot -= 1
        starts[slot], modes[slot] = start, mode
