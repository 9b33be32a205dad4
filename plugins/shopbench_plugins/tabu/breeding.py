"""New starting points for the search: at random, or on the way from one schedule to another."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.decoder import MAKESPAN, WEIGHTED_COMPLETION
from shopbench_plugins.kernels.listing import list_schedule
from shopbench_plugins.kernels.schedule import Schedule, integers
from shopbench_plugins.kernels.workload import operations_of, shortest_plans
from shopbench_plugins.tabu.layout import has_free_neighbours
from shopbench_plugins.tabu.prices import cheapest_modes

Floats = NDArray[np.float64]

_SPREAD = (0.7, 2.5)  # the time over which jobs set off, in lengths of a job
_LUCK = 0.1  # the share of that which is left to chance
_WHOLE_JOBS = 0.4  # how often a child takes each job's starts from one parent


class Individual(NamedTuple):
    """A schedule, laid out so that two can be compared and mixed."""

    objective: int
    dispatch: Integers  # its modes, in dispatching order
    plans: Integers  # by job
    modes: Integers  # by operation; -1 outside the chosen plans
    starts: Integers  # by operation
    thrift: float | None  # how much the round that found it heeded the prices of machine time

    @classmethod
    def of(cls, arrays: Arrays, schedule: Schedule, thrift: float | None = None) -> "Individual":
        size, count = schedule.size[0], len(arrays.operation_job)
        dispatch = schedule.modes[:size].copy()
        operations = arrays.mode_operation[dispatch]
        plans, modes, starts = integers(len(arrays.job_due)), integers(count) - 1, integers(count)
        plans[arrays.operation_job[operations]] = arrays.operation_plan[operations]
        modes[operations], starts[operations] = dispatch, schedule.starts[:size]
        return cls(int(schedule.objective[0]), dispatch, plans, modes, starts, thrift)


def random_start(arrays: Arrays, prices: Floats, random: Generator) -> Integers:
    """The quickest plans, mostly cheap machines, and jobs that set off in a promising order."""
    modes = integers(len(arrays.operation_job))
    cheap = np.flatnonzero(cheapest_modes(arrays, prices * random.uniform(1, 1.4, len(prices))))
    modes[arrays.mode_operation[cheap]] = cheap
    plan = arrays.operation_plan
    position = np.arange(len(plan)) - arrays.operation_start[plan] + random.random(len(plan))
    position /= np.diff(arrays.operation_start)[plan]
    ranks = np.argsort(np.argsort(_postponable(arrays, modes, position), kind="stable"))
    set_off = (1 - _LUCK) * ranks / len(ranks) + _LUCK * random.random(len(ranks))
    times = random.uniform(*_SPREAD) * set_off[arrays.operation_job] + position
    return _dispatch(arrays, shortest_plans(arrays), modes, times)


def _postponable(arrays: Arrays, modes: Integers, position: Floats) -> Floats:
    """By job, higher for those that should set off later. ``position`` runs from 0 to 1 in a plan.

    For makespan it is Johnson's rule, with machines that are used early as the first stage: where
    work flows one way, all then start and end soonest. A search takes very long to find that order.
    """
    job, machine = arrays.operation_job, arrays.mode_machine[modes]
    time = arrays.mode_duration[modes] / np.diff(arrays.plan_start)[job]
    if arrays.objective != MAKESPAN:
        due = np.minimum(arrays.job_due, arrays.horizon * (arrays.objective != WEIGHTED_COMPLETION))
        return np.asarray(np.maximum(np.bincount(job, time), due) / (arrays.job_weight + 1e-9))
    stage = (np.bincount(machine, position - 0.5) / np.maximum(1, np.bincount(machine)))[machine]
    early, late = (np.bincount(job, time * np.maximum(0, side)) + 1e-9 for side in (-stage, stage))
    return np.where(late > early, -1 / early, 1 / late)


def relink(
    arrays: Arrays, origin: Individual, guide: Individual, share: float, random: Generator
) -> Integers:
    """The schedule that lies ``share`` of the way along a path from ``origin`` to ``guide``.

    Each start is moved that far, so two operations keep their order wherever both parents agree
    on it. Each plan and machine is the guide's with that probability. Sometimes a job's starts are
    too, which carries it further through the schedule than a search would.
    """
    plans = np.where(random.random(len(origin.plans)) < share, guide.plans, origin.plans)
    pull = np.where(origin.modes < 0, 1.0, np.where(guide.modes < 0, 0.0, share))
    modes = np.where(random.random(len(pull)) < pull, guide.modes, origin.modes)
    if random.random() < _WHOLE_JOBS:
        pull = np.where(
            pull == share, (random.random(len(plans)) < share)[arrays.operation_job], pull
        )
    return _dispatch(arrays, plans, modes, (1 - pull) * origin.starts + pull * guide.starts)


def _dispatch(arrays: Arrays, plans: Integers, modes: Integers, times: Floats) -> Integers:
    """The plans' modes by their wished times. Modes and times are given by operation."""
    operations = operations_of(arrays, plans)
    by_time = operations[np.argsort(times[operations], kind="stable")]
    return in_dispatching_order(arrays, modes[by_time])


def in_dispatching_order(arrays: Arrays, modes: Integers) -> Integers:
    """The same modes, with those held back that come before a predecessor or a part."""
    operations = arrays.mode_operation[modes]
    if len(arrays.parts) or len(modes) < len(arrays.operation_job) or has_free_neighbours(arrays):
        return list_schedule(arrays, modes).modes[: len(modes)]
    # Every job is a chain, so its modes need only be sorted within the places that they hold.
    ordered = np.empty_like(modes)
    ordered[np.argsort(arrays.operation_job[operations], kind="stable")] = np.sort(modes)
    return ordered
