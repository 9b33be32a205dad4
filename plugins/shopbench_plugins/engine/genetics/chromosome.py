"""Chromosomes, and the ways in which they come about."""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, NONE, Floor, Records, inline, signed, step
from shopbench_plugins.engine.kernels.ordering import shuffle_plan
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import integers

_BY_SHOP_LOAD, _BY_JOB_LOAD = 0.6, 0.3  # shares of the first population; the rest is random


class Chromosome(NamedTuple):
    """It covers the operations of every plan. Those of plans not chosen lie dormant."""

    plans: Integers  # by job
    modes: Integers  # by operation; NONE leaves the choice to the decoder
    sequence: Integers  # operations; the decoder holds back any that comes before its time


class Scratch(NamedTuple):
    by_job: Integers
    by_plan: Integers
    by_operation: Integers
    order: Integers
    load: Integers  # by resource


def new_scratch(floor: Floor) -> Scratch:
    count = len(floor.operations)
    return Scratch(
        by_job=integers(len(floor.jobs)),
        by_plan=integers(len(floor.plans)),
        by_operation=integers(count),
        order=integers(count),
        load=integers(len(floor.resources)),
    )


@inline
def _draw(first: int, end: int, random: RandomState) -> int:
    return signed(first) + below(random, signed(end) - first)


@inline
def _draw_mode(floor: Floor, operation: int, random: RandomState) -> int:
    return _draw(
        floor.operations[operation].first_mode, floor.operations[operation].end_mode, random
    )


@inline
def _shuffle_numbers(numbers: Integers, random: RandomState) -> None:
    """Fill an array with its own indices, in random order."""
    for index in range(len(numbers)):
        other = below(random, index + 1)
        numbers[index] = numbers[other]
        numbers[other] = index


@step
def draw_routes(floor: Floor, child: Chromosome, scratch: Scratch, random: RandomState) -> None:
    """Draw plans, and give each operation the machine that is least loaded with it.

    The load is that of the whole shop, or of the job alone, or else it is ignored.
    """
    kind, load = uniform(random), scratch.load
    _shuffle_numbers(scratch.by_job, random)
    for turn, job in enumerate(scratch.by_job):
        if turn == 0 or kind >= _BY_SHOP_LOAD:
            for machine in range(len(load)):
                load[machine] = floor.calendars[machine].available
        child.plans[job] = _draw(floor.jobs[job].first_plan, floor.jobs[job].end_plan, random)
        first, end = floor.jobs[job].first_plan, floor.jobs[job].end_plan
        for operation in range(floor.plans[first], floor.plans[end]):
            mode = _draw_mode(floor, operation, random)
            if kind < _BY_SHOP_LOAD + _BY_JOB_LOAD:
                mode = _least_loaded(floor, operation, load)
            child.modes[operation] = mode
            if floor.operations[operation].plan == child.plans[job]:
                details = floor.modes[mode]
                load[details.machine] += details.duration
                if details.worker != details.machine:
                    load[details.worker] += details.duration


@inline
def _least_loaded(floor: Floor, operation: int, load: Integers) -> int:
    least, chosen = NEVER, NONE
    modes = floor.operations[operation]
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        details = floor.modes[mode]
        total = max(load[details.machine], load[details.worker]) + details.duration
        if total < least:
            least, chosen = total, mode
    return chosen


@step
def draw_sequence(floor: Floor, child: Chromosome, scratch: Scratch, random: RandomState) -> None:
    """Interleave the plans at random, each in an order that it allows."""
    for plan in range(len(floor.plans) - 1):
        shuffle_plan(floor, plan, random, scratch.by_operation, scratch.order)
        scratch.by_plan[plan] = floor.plans[plan]
    _shuffle_numbers(child.sequence, random)
    for position, operation in enumerate(child.sequence):
        plan = floor.operations[operation].plan
        child.sequence[position] = scratch.order[scratch.by_plan[plan]]
        scratch.by_plan[plan] += 1


@inline
def copy_genes(source: Chromosome, target: Chromosome) -> None:
    for job in range(len(source.plans)):
        target.plans[job] = source.plans[job]
    for index in range(len(source.modes)):
        target.modes[index], target.sequence[index] = source.modes[index], source.sequence[index]


@step
def cross(
    operations: Records,
    child: Chromosome,
    donor: Chromosome,
    donated: Integers,
    random: RandomState,
) -> None:
    """Take genes from a second parent, at a rate of up to a half.

    The donated jobs fill the places that they had in the child's sequence, in the donor's order.
    So each job keeps the order that it has in one parent, and with it its precedence.
    """
    rate = uniform(random) / 2
    for job in range(len(donated)):
        donated[job] = uniform(random) < rate
        if donated[job]:
            child.plans[job] = donor.plans[job]
    source = 0
    for index in range(len(child.sequence)):
        if uniform(random) < rate:
            child.modes[index] = donor.modes[index]
        if donated[operations[child.sequence[index]].job]:
            while not donated[operations[donor.sequence[source]].job]:
                source += 1
            child.sequence[index] = donor.sequence[source]
            source += 1


@inline
def mutate(floor: Floor, child: Chromosome, random: RandomState) -> None:
    """Change the machine or the place of one operation, or the plan or the place of its job.

    Or else wipe the machines of a stretch of the sequence, for the decoder to choose them anew.
    """
    sequence = child.sequence
    position = below(random, len(sequence))
    operation, kind = sequence[position], below(random, 6)
    job = floor.operations[operation].job
    reach, direction = 1 + int(len(sequence) ** uniform(random)), 2 * below(random, 2) - 1
    if kind == 0 and floor.jobs[job].end_plan > floor.jobs[job].first_plan + 1:
        child.plans[job] = _draw(floor.jobs[job].first_plan, floor.jobs[job].end_plan, random)
    elif kind <= 1:
        child.modes[operation] = _draw_mode(floor, operation, random)
    elif kind == 2:
        for wiped in sequence[position : position + reach]:
            child.modes[wiped] = NONE
    elif kind == 3:
        _shift(sequence, position, reach, direction)
    else:
        leading = len(sequence) - 1 if direction > 0 else 0
        for index in range(leading, leading - direction * len(sequence), -direction):
            if floor.operations[sequence[index]].job == job:
                child.modes[sequence[index]] = NONE
                _shift(sequence, index, min(reach, abs(leading - index)), direction)
                leading -= direction


@inline
def _shift(sequence: Integers, position: int, reach: int, direction: int) -> None:
    moved, target = sequence[position], min(max(position + direction * reach, 0), len(sequence) - 1)
    for index in range(position, target, direction):
        sequence[index] = sequence[index + direction]
    sequence[target] = moved
