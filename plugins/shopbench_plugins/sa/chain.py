"""The Markov chain: try a move, time it from where it differs, and keep it or take it back."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, kernel, step
from shopbench_plugins.kernels.decoder import (
    MAKESPAN,
    NONE,
    WEIGHTED_COMPLETION,
    Floor,
    append,
    clear,
    earliest_start,
    guided_objective,
    new_floor,
    objective,
    setup_time,
    unsigned,
)
from shopbench_plugins.kernels.random import RandomState, below, random_state, uniform
from shopbench_plugins.kernels.schedule import (
    UNSCHEDULED,
    Schedule,
    copy_schedule,
    empty_schedule,
    integers,
    keep_if_better,
)
from shopbench_plugins.sa.moves import Draft, new_draft, random_move

_MOVES_BETWEEN_SORTS = 8

TEMPERATURE, COOLING, ENERGY = range(3)
_UNSORTED_MOVES, _CRITICAL_COUNT = range(2)


class Chain(NamedTuple):
    current: Schedule
    draft: Draft  # equal to the current order between moves
    floor: Floor
    stride: int
    checkpoints: Integers  # the floor's cells before every ``stride``-th position
    critical: Integers  # positions of the operations that decide the objective
    counters: Integers  # by _UNSORTED_MOVES and _CRITICAL_COUNT
    heat: NDArray[np.float64]  # by TEMPERATURE, COOLING (its factor for each move) and ENERGY
    random: RandomState


def new_chain(arrays: Arrays, seed: int) -> Chain:
    count, floor = len(arrays.operation_job), new_floor(arrays)
    stride = max(8, len(floor.cells) // 8)
    return Chain(
        current=empty_schedule(arrays),
        draft=new_draft(arrays),
        floor=floor,
        stride=stride,
        checkpoints=integers(count // stride + 1, len(floor.cells)),
        critical=integers(count),
        counters=integers(2),
        heat=np.zeros(3),
        random=random_state(seed),
    )


@kernel
def restart(arrays: Arrays, chain: Chain, schedule: Schedule) -> None:
    """Go on from a feasible schedule."""
    copy_schedule(schedule, chain.current)
    clear(arrays, chain.floor)
    _copy(chain.floor.cells, chain.checkpoints[0], 0, len(chain.floor.cells))
    _sort_and_survey(arrays, chain)


@kernel
def walk(arrays: Arrays, chain: Chain, best: Schedule, moves: int) -> None:
    """Try a number of moves, cooling after each."""
    current, draft, random = chain.current, chain.draft, chain.random
    for _ in range(moves):
        chain.heat[TEMPERATURE] *= chain.heat[COOLING]
        position = below(random, current.size[0])
        if chain.counters[_CRITICAL_COUNT] and below(random, 2):
            position = chain.critical[below(random, chain.counters[_CRITICAL_COUNT])]
        first = random_move(arrays, draft, min(position, current.size[0] - 1), random)
        if first == NONE:
            continue
        threshold = chain.heat[ENERGY] - chain.heat[TEMPERATURE] * math.log(1 - uniform(random))
        if _stays_below(arrays, chain, first, threshold):
            _adopt_draft(arrays, chain, first)
            keep_if_better(current, best)
            chain.counters[_UNSORTED_MOVES] += 1
            if chain.counters[_UNSORTED_MOVES] == _MOVES_BETWEEN_SORTS:
                _sort_and_survey(arrays, chain)
        else:
            draft.size[0] = current.size[0]
            _copy(current.modes, draft.modes, first, current.size[0])


@inline
def _copy(source: Integers, target: Integers, first: int, end: int) -> None:
    for index in range(first, end):
        target[unsigned(index)] = source[unsigned(index)]


@inline
def _rewind(chain: Chain, position: int) -> int:
    """Put the floor back to the last checkpoint at or before a position, and say where that is."""
    checkpoint = position // chain.stride
    _copy(chain.checkpoints[checkpoint], chain.floor.cells, 0, len(chain.floor.cells))
    return checkpoint * chain.stride


@inline
def _stays_below(arrays: Arrays, chain: Chain, first: int, threshold: float) -> bool:
    """Whether the draft's energy is within the threshold. Settles the machines left open."""
    modes = chain.draft.modes
    for position in range(_rewind(chain, first), chain.draft.size[0]):
        if modes[unsigned(position)] < 0:
            modes[position] = _soonest_mode(arrays, chain.floor, ~modes[position])
        append(arrays, chain.floor, modes[unsigned(position)])
    return guided_objective(arrays, chain.floor) <= threshold


@inline
def _soonest_mode(arrays: Arrays, floor: Floor, operation: int) -> int:
    soonest, chosen = UNSCHEDULED, NONE
    for mode in range(arrays.mode_start[operation], arrays.mode_start[operation + 1]):
        end = earliest_start(arrays, floor, mode) + arrays.mode_duration[mode]
        if end < soonest:
            soonest, chosen = end, mode
    return chosen


@inline
def _adopt_draft(arrays: Arrays, chain: Chain, first: int) -> None:
    """Make the draft current, and renew its times and checkpoints from a position on."""
    current, floor, size = chain.current, chain.floor, chain.draft.size[0]
    current.size[0] = size
    _copy(chain.draft.modes, current.modes, first, size)
    for begin in range(_rewind(chain, first), size + 1, chain.stride):
        _copy(floor.cells, chain.checkpoints[begin // chain.stride], 0, len(floor.cells))
        for position in range(begin, min(begin + chain.stride, size)):
            mode = current.modes[unsigned(position)]
            current.starts[unsigned(position)] = append(arrays, floor, mode)
    current.objective[0] = objective(arrays, floor)
    chain.heat[ENERGY] = guided_objective(arrays, floor)


@step
def _sort_and_survey(arrays: Arrays, chain: Chain) -> None:
    """List the operations by their starts, so that near in the order means near in time.

    The sort is stable, so each operation stays behind all that it has to wait for.
    """
    current, modes = chain.current, chain.draft.modes
    for position in range(current.size[0]):
        start, slot = current.starts[position], position
        while slot > 0 and current.starts[slot - 1] > start:
            current.starts[slot], modes[slot] = current.starts[slot - 1], modes[slot - 1]
            slot -= 1
        current.starts[slot], modes[slot] = start, current.modes[position]
    chain.draft.size[0] = current.size[0]
    _adopt_draft(arrays, chain, np.int64(0))  # type: ignore[arg-type]  # 0 would compile it again
    chain.counters[_UNSORTED_MOVES] = 0
    chain.counters[_CRITICAL_COUNT] = _list_critical(arrays, current, chain.floor, chain.critical)


@inline
def _list_critical(arrays: Arrays, schedule: Schedule, floor: Floor, critical: Integers) -> int:
    """Walk back from the completions that count, along all that left no slack. Returns how many.

    ``floor`` comes as the schedule left it, and is run backwards: it holds the start, machine and
    family of the next operation in each job and on each machine, if that one is critical.
    """
    for job in range(len(floor.job_free)):
        if not _completion_counts(arrays, job, floor.job_free[job], schedule.objective[0]):
            floor.job_free[job] = NONE
        floor.job_machine[job] = NONE
    for machine in range(len(floor.machine_free)):
        floor.machine_free[machine], floor.machine_family[machine] = NONE, 0

    count = 0
    for position in range(schedule.size[0] - 1, -1, -1):
        mode, start = schedule.modes[position], schedule.starts[position]
        operation, machine = arrays.mode_operation[mode], arrays.mode_machine[mode]
        job, family = arrays.operation_job[operation], arrays.operation_family[operation]
        end = arrives = start + arrays.mode_duration[mode]
        if floor.job_machine[job] != NONE:
            arrives += arrays.transport[machine, floor.job_machine[job]]
        following = floor.machine_family[machine]
        set_up = end + (0 if following == NONE else setup_time(arrays, machine, family, following))
        if arrives == floor.job_free[job] or set_up == floor.machine_free[machine]:
            critical[count] = position
            count += 1
            for index in range(arrays.part_start[job], arrays.part_start[job + 1]):
                floor.job_free[arrays.parts[index]] = start
        else:
            start = NONE
        floor.job_free[job], floor.job_machine[job] = start, machine
        floor.machine_free[machine], floor.machine_family[machine] = start, family
    return count


@inline
def _completion_counts(arrays: Arrays, job: int, completion: int, value: int) -> bool:
    if arrays.objective == MAKESPAN:
        return completion == value
    late = arrays.objective == WEIGHTED_COMPLETION or completion > arrays.job_due[job]
    return bool(late and arrays.job_weight[job] > 0)
