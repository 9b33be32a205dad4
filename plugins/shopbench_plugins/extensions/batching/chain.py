"""The Markov chain: try a move, time it from where it differs, and keep it or take it back."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Floor, arrival, inline, kernel, signed, step, unsigned
from shopbench_plugins.engine.annealing.moves import Draft, new_draft
from shopbench_plugins.engine.kernels.random import RandomState, uniform
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    appraise,
    copy,
    empty_schedule,
    enter,
    integers,
    keep_if_better,
)
from shopbench_plugins.extensions.batching.loading import Ovens, clear_all, place, soonest
from shopbench_plugins.extensions.batching.moves import label_at, move

_UNTIMED = math.inf


class Timed(NamedTuple):
    schedule: Schedule
    openers: Integers  # by position, the first operation of its load, or NONE for length 0


class Chain(NamedTuple):
    draft: Draft  # between moves it is equal to ``order``
    labels: Integers  # by operation, for the draft; between moves equal to ``kept_labels``
    trial: Timed  # the draft's times, from where it was last timed
    order: Integers
    kept_labels: Integers
    current: Timed
    penalised_cost: NDArray[np.float64]  # one number
    stride: int
    floors: Integers  # the floor's cells before every ``stride``-th position
    loads: Integers  # and the ovens'
    slopes: Slopes
    random: RandomState


def new_chain(floor: Floor, ovens: Ovens, slopes: Slopes, random: RandomState) -> Chain:
    count, stride = len(floor.operations), max(8, (len(floor.cells) + len(ovens.cells)) // 24)
    return Chain(
        draft=new_draft(floor),
        labels=integers(count),
        trial=Timed(empty_schedule(floor), integers(count)),
        order=integers(count),
        kept_labels=integers(count),
        current=Timed(empty_schedule(floor), integers(count)),
        penalised_cost=np.zeros(1),
        stride=stride,
        floors=integers(count // stride + 1, len(floor.cells)),
        loads=integers(count // stride + 1, len(ovens.cells)),
        slopes=slopes,
        random=random,
    )


def restart(chain: Chain, modes: Integers, labels: Integers) -> None:
    """Go on from an order, which the next walk times. ``labels`` is by operation."""
    chain.draft.size[0], chain.draft.modes[: len(modes)] = len(modes), modes
    chain.labels[:], chain.penalised_cost[0] = labels, _UNTIMED


@kernel
def walk(
    floor: Floor, ovens: Ovens, chain: Chain, best: Schedule, temperature: float, moves: int
) -> None:
    """Try a number of moves."""
    draft = chain.draft
    while moves or chain.penalised_cost[0] == _UNTIMED:
        first = signed(0)
        if chain.penalised_cost[0] != _UNTIMED:
            first, moves = move(floor, ovens, draft, chain.labels, chain.random), moves - 1
        if first == NONE:
            continue
        loss = _time(floor, ovens, chain, first, False) - chain.penalised_cost[0]
        if loss <= -temperature * math.log(1 - uniform(chain.random)):
            _adopt(floor, ovens, chain, first)
            keep_if_better(chain.current.schedule, best)
        else:
            draft.size[0] = chain.current.schedule.size[0]
            copy(chain.order, draft.modes, first, draft.size[0])
            copy(chain.kept_labels, chain.labels, signed(0), len(chain.labels))


@step
def _time(floor: Floor, ovens: Ovens, chain: Chain, first: int, is_kept: bool) -> float:
    """Time the draft from the checkpoint before a position, and give its penalised cost."""
    timed, size = chain.current if is_kept else chain.trial, chain.draft.size[0]
    checkpoint = max(0, first - 1) // chain.stride
    if checkpoint:
        copy(chain.floors[checkpoint], floor.cells, signed(0), len(floor.cells))
        copy(chain.loads[checkpoint], ovens.cells, signed(0), len(ovens.cells))
    else:
        clear_all(floor, ovens)
    for begin in range(checkpoint * chain.stride, size, chain.stride):
        if is_kept:
            copy(floor.cells, chain.floors[begin // chain.stride], signed(0), len(floor.cells))
            copy(ovens.cells, chain.loads[begin // chain.stride], signed(0), len(ovens.cells))
        end = min(begin + chain.stride, size)
        if floor.has_pools | floor.has_calendars | floor.has_vehicles | floor.has_lags:
            _append(floor, ovens, chain, timed, begin, end)
        else:  # the compiler leaves those rules' code out of this copy, which makes it quicker
            _append(floor, ovens, chain, timed, begin, end)
    timed.schedule.size[0] = size
    timed.schedule.objective[0], penalised_cost = appraise(floor, chain.slopes)
    return penalised_cost


@inline
def _append(floor: Floor, ovens: Ovens, chain: Chain, timed: Timed, begin: int, end: int) -> None:
    modes = chain.draft.modes
    for position in range(begin, end):
        mode = modes[unsigned(position)]
        if mode < 0:
            mode = modes[position] = soonest(floor, ovens, ~mode)[0]
        mode, start, until = place(floor, ovens, mode, _gathered(floor, ovens, chain, position))
        enter(floor, timed.schedule, position, mode, start, until)
        opener = ovens.loads[ovens.modes[unsigned(mode)].oven].opener
        timed.openers[unsigned(position)] = opener if start < until else NONE


@inline
def _gathered(floor: Floor, ovens: Ovens, chain: Chain, position: int) -> int:
    """When the operations that follow with the same label have arrived."""
    draft, time = chain.draft, signed(0)
    places = ovens.modes[unsigned(draft.modes[unsigned(position)])].places
    label = label_at(floor, draft, chain.labels, position) if places > 1 else NONE
    for other in range(position + 1, min(position + places, draft.size[0])):
        if label == NONE or label_at(floor, draft, chain.labels, other) != label:
            break
        time = max(time, arrival(floor, draft.modes[unsigned(other)]))
    return time


@inline
def _adopt(floor: Floor, ovens: Ovens, chain: Chain, first: int) -> None:
    """Make the trial current, sorted by start and load, so that near in the order is near in time.

    The sort is stable, so each operation stays behind all that it has to wait for. Vehicles make
    their trips in the order of the list, so with them it stays as it is.
    """
    (trial, its_openers), (current, openers), modes = chain.trial, chain.current, chain.draft.modes
    lowest = first
    for position in range(max(0, first - 1) // chain.stride * chain.stride, trial.size[0]):
        key, slot = (trial.starts[position], its_openers[position]), position
        while slot > 0 and (current.starts[slot - 1], openers[slot - 1]) > key:
            if floor.has_vehicles:
                break
            current.starts[slot], openers[slot] = current.starts[slot - 1], openers[slot - 1]
            modes[slot] = modes[slot - 1]
            slot -= 1
            lowest = min(lowest, slot)
        (current.starts[slot], openers[slot]), modes[slot] = key, trial.modes[position]
        chain.labels[floor.modes[trial.modes[position]].operation] = its_openers[position]
    chain.penalised_cost[0] = _time(floor, ovens, chain, lowest, True)
    copy(modes, chain.order, signed(0), trial.size[0])
    copy(chain.labels, chain.kept_labels, signed(0), len(chain.labels))
