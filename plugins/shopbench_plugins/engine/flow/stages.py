"""Anneals the order in which jobs enter the shop.

Each stage takes the jobs as they come, and gives each the machine that ends it first. Backwards,
the same is done from the last stage to the first, and the schedule is then mirrored.
"""

import math
from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    inline,
    kernel,
    setup_time,
    signed,
    step,
    unsigned,
)
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import copy

_NEAR_AN_END = 0.5  # of the moves: the first and the last jobs decide how long a bottleneck idles
_SWAPS = 0.4  # of the moves
_GUIDANCE = 0.5  # of the cost is the mean end of the last stage's machines, and the rest the last


class Line(NamedTuple):
    """``operations`` has a row for each stage in the direction of the search, with NONE to skip."""

    is_backwards: bool
    operations: Integers  # [stage, job]
    order: Integers  # of the jobs
    trial: Integers
    queue: Integers  # the jobs, by when they left the stage before
    ready: Integers  # by job
    free: Integers  # by machine
    last: Integers  # by machine, its last mode
    listed: Integers  # the modes of the trial, in the order of dispatching
    best: Integers  # the same for the shortest schedule so far
    makespan: Integers  # one number, of that schedule
    random: RandomState


@kernel
def anneal(floor: Floor, line: Line, temperature: float, moves: int) -> None:
    random, count = line.random, len(line.order)
    copy(line.order, line.trial, signed(0), count)
    cost = _schedule(floor, line)
    for _ in range(moves):
        _move(line.trial, random)
        new = _schedule(floor, line)
        if new - cost <= -temperature * math.log(1 - uniform(random)):
            cost = new
            copy(line.trial, line.order, signed(0), count)
        else:
            copy(line.order, line.trial, signed(0), count)


@inline
def _move(order: Integers, random: RandomState) -> None:
    count = len(order)
    source = below(random, count)
    if uniform(random) < _NEAR_AN_END:
        source = int((count + 1.0) ** uniform(random)) - 1
        source = source if below(random, 2) else count - 1 - source
    distance = int((count + 0.0) ** uniform(random))
    target = (source + (distance if below(random, 2) else count - distance)) % count
    job, direction = order[source], 1 if target > source else -1
    if uniform(random) < _SWAPS:
        order[source] = order[target]
    else:
        for position in range(source, target, direction):
            order[position] = order[position + direction]
    order[target] = job


@step
def _schedule(floor: Floor, line: Line) -> float:
    """Gives the trial's cost, and keeps its modes if it is the shortest."""
    queue, ready, size = line.queue, line.ready, 0
    for machine in range(floor.machines):
        line.free[machine] = 0 if line.is_backwards else floor.calendars[machine].available
        line.last[machine] = NONE
    for position, job in enumerate(line.trial):
        queue[position], ready[job] = job, 0 if line.is_backwards else floor.jobs[job].release
    for stage in range(len(line.operations)):
        for position in range(len(queue)):
            job = queue[unsigned(position)]
            operation = line.operations[unsigned(stage), unsigned(job)]
            if operation != NONE:
                mode, ready[unsigned(job)] = _place(floor, line, operation, ready[unsigned(job)])
                line.listed[unsigned(size)], size = mode, size + 1
            slot = position
            while slot and ready[unsigned(queue[unsigned(slot - 1)])] > ready[unsigned(job)]:
                queue[unsigned(slot)] = queue[unsigned(slot - 1)]
                slot -= 1
            queue[unsigned(slot)] = job
    makespan = 0
    for job in range(len(ready)):
        makespan = max(makespan, ready[job] + (floor.jobs[job].release if line.is_backwards else 0))
    if makespan < line.makespan[0]:
        line.makespan[0] = makespan
        copy(line.listed, line.best, signed(0), size)
    return (1 - _GUIDANCE) * makespan + _GUIDANCE * _mean_of_the_last(floor, line)


@inline
def _place(floor: Floor, line: Line, operation: int, ready: int) -> tuple[int, int]:
    """Book the mode that ends first; of equals, that whose machine idles least."""
    modes, chosen, soonest, fullest = floor.operations[unsigned(operation)], 0, NEVER, 0
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        details = floor.modes[unsigned(mode)]
        free = line.free[details.machine]
        if floor.has_setups:
            free += _setup(floor, line, signed(details.machine), mode)
        end = max(free, ready) + details.duration
        is_better = (end < soonest) | ((end == soonest) & (free > fullest))
        chosen = mode if is_better else chosen
        fullest = free if is_better else fullest
        soonest = min(soonest, end)
    machine = floor.modes[unsigned(chosen)].machine
    line.free[machine], line.last[machine] = soonest, chosen
    return chosen, soonest


@inline
def _setup(floor: Floor, line: Line, machine: int, mode: int) -> int:
    last = line.last[machine]
    if not line.is_backwards:
        return setup_time(floor, machine, last, mode)
    return 0 if last == NONE else setup_time(floor, machine, mode, last)


@inline
def _mean_of_the_last(floor: Floor, line: Line) -> float:
    """The mean end of the last jobs, as many as a stage has machines on average."""
    count = min(len(line.queue), max(1, floor.machines // len(line.operations)))
    total = 0.0
    for job in line.queue[len(line.queue) - count :]:
        total += line.ready[job]
    return total / count
