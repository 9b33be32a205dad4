"""Timing an order of operations with idle time: quickly, and nearly at its best.

Each operation starts as early as it can, but does not end before its *hold*. Then, in a shop that
allows it, each *slides* towards its due date as far as it can without pushing another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shopbench import Feature
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NONE,
    Floor,
    Records,
    clear,
    earliest_from,
    inline,
    kernel,
    lag,
    record_type,
    records,
    setup_time,
    signed,
    span_from,
    step,
    table,
    unsigned,
)
from shopbench_plugins.engine.annealing.chain import soonest_mode
from shopbench_plugins.engine.kernels.schedule import Schedule, enter, integers
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.extensions.earliness.rule import Target

# With these, a later start may not fit, or may cost more than its targets tell.
_AGAINST_SLIDING = {
    Feature.ASSEMBLY,
    Feature.CALENDARS,
    Feature.DEADLINES,
    Feature.POOLS,
    Feature.VEHICLES,
}
# A *subject* is an operation, or counted on from the last of those, a job.
_TARGET = record_type("due early late", "subject")
# The modes before an operation on its machine, its worker and its job, and the time from each.
_ARCS = record_type("on_machine on_worker in_job setup lag")


class Timer(NamedTuple):
    """It belongs to one thread, as a floor does."""

    targets: Records  # weighted as in the objective
    aims: Integers  # by subject: up to this end, a later one costs no more
    dues: Integers  # by operation: the end that it may be worth holding it for, or NONE
    slides: bool
    arcs: Records  # by operation, as last timed, if the shop slides
    ends: Integers  # by subject, as last timed; NONE for an operation of another plan
    latest: Integers  # by operation


def new_timer(problem: Problem, targets: Sequence[Target], weight: int) -> Timer:
    instance, arrays = problem.instance, problem.arrays
    count = len(arrays.operation_job)
    names = [(j.id, o.id) for j in instance.jobs for plan in j.plans for o in plan.operations]
    subjects: dict[tuple[str, str | None], list[int]] = {}
    for number, name in enumerate([*names, *((job.id, None) for job in instance.jobs)]):
        subjects.setdefault(name, []).append(number)
    rows = [
        (subject, each.due, weight * each.early, weight * each.late)
        for each in targets
        for subject in subjects[each.job, each.operation]
    ]
    subject, due, early, late = np.array(rows, np.int64).reshape(-1, 4).T
    aims, dues = integers(2, count + len(instance.jobs))
    aims[:], dues[:] = due.max(initial=0), NONE
    np.minimum.at(aims, subject[late > 0], due[late > 0])
    np.maximum.at(dues, subject[early > 0], due[early > 0])
    may_be_last = np.diff(arrays.successor_start) == 0
    of_job = np.where(may_be_last, dues[count + arrays.operation_job], NONE)
    return Timer(
        targets=table(_TARGET, subject=subject, due=due, early=early, late=late),
        aims=aims,
        dues=np.maximum(dues[:count], of_job),
        slides=not (instance.objective.weights or problem.features & _AGAINST_SLIDING),
        arcs=records(_ARCS, count),
        ends=integers(len(aims)),
        latest=integers(count),
    )


@step
def hold_back(
    floor: Floor, timer: Timer, modes: Integers, size: int, holds: Integers, schedule: Schedule
) -> None:
    """Book the modes on the floor, and settle those that are left open."""
    clear(floor)
    timer.ends[:] = NONE
    schedule.size[0] = size
    has_more = floor.has_pools | floor.has_calendars | floor.has_vehicles
    if has_more | floor.has_lags | floor.has_setups:
        _append(floor, timer, modes, holds, schedule)
    else:  # the compiler leaves those rules' code out of this copy, which makes it quicker
        _append(floor, timer, modes, holds, schedule)


@inline
def _append(
    floor: Floor, timer: Timer, modes: Integers, holds: Integers, schedule: Schedule
) -> None:
    for position in range(schedule.size[0]):
        mode = modes[unsigned(position)]
        if mode < 0:
            mode = modes[position] = soonest_mode(floor, ~mode)
        details = floor.modes[unsigned(mode)]
        operation = details.operation
        start, end = earliest_from(floor, mode, holds[operation] - details.duration)
        timer.ends[operation], timer.latest[operation] = end, timer.aims[operation]
        if timer.slides:
            _note_arcs(floor, timer, mode)
        enter(floor, schedule, position, mode, start, end)


@inline
def _note_arcs(floor: Floor, timer: Timer, mode: int) -> None:
    details = floor.modes[unsigned(mode)]
    arcs = timer.arcs[details.operation]
    arcs.on_machine = floor.resources[details.machine].last
    arcs.on_worker = floor.resources[details.worker].last
    arcs.in_job = floor.parts[details.job].last
    arcs.setup, arcs.lag = setup_time(floor, details.machine, arcs.on_machine, mode), 0
    if floor.has_lags and arcs.in_job != NONE:
        arcs.lag = lag(floor, floor.modes[unsigned(arcs.in_job)].machine, mode)


@kernel
def latest_start(floor: Floor, mode: int, due: int) -> int:
    """The last start that the calendars allow for an end by ``due``, or else 0."""
    early, late = 0, due
    while early < late:
        middle = (early + late + 1) // 2
        if span_from(floor, mode, middle)[1] <= due:
            early = middle
        else:
            late = middle - 1
    return early


@step
def slide(floor: Floor, timer: Timer, modes: Integers, size: int) -> None:
    """From the last operation to the first. It changes only the timer's ``ends``."""
    for job in range(len(floor.parts)):
        _end_by(floor, timer, floor.parts[job].last, timer.aims[len(floor.operations) + job])
    for position in range(size - 1, -1, -1):
        details = floor.modes[unsigned(modes[unsigned(position)])]
        operation = details.operation
        end = timer.ends[operation] = max(timer.ends[operation], timer.latest[operation])
        arcs, start = timer.arcs[operation], end - details.duration
        _end_by(floor, timer, arcs.on_machine, start - arcs.setup)
        _end_by(floor, timer, arcs.in_job, start - arcs.lag)
        if details.worker != details.machine:
            _end_by(floor, timer, arcs.on_worker, start)


@inline
def _end_by(floor: Floor, timer: Timer, mode: int, time: int) -> None:
    if mode != NONE:
        operation = floor.modes[unsigned(mode)].operation
        timer.latest[operation] = min(timer.latest[operation], time)


@step
def target_cost(floor: Floor, timer: Timer) -> int:
    """The metric's part of the objective."""
    for job in range(len(floor.parts)):
        last = floor.modes[unsigned(floor.parts[job].last)].operation
        timer.ends[len(floor.operations) + job] = timer.ends[last]
    cost = signed(0)
    for target in timer.targets:
        end = timer.ends[target.subject]
        if end != NONE:
            cost += max(target.early * (target.due - end), target.late * (end - target.due))
    return cost
