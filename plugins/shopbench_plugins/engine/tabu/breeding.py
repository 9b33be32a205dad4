"""New starting points for the search: at random, near a schedule, or between two."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from shopbench import Arrays, Objective
from shopbench.toolkit import Integers
from shopbench_plugins.engine.kernels.prices import cheapest_modes
from shopbench_plugins.engine.kernels.schedule import Schedule, integers
from shopbench_plugins.engine.kernels.workload import (
    heads_and_tails,
    operations_of,
    shortest_modes,
    shortest_plans,
)
from shopbench_plugins.engine.problem import Problem

Floats = NDArray[np.float64]

_SPREAD = (0.7, 2.5)  # the time over which jobs set off, in lengths of a job
_LUCK = 0.1  # the share of that which is left to chance
_WHOLE_JOBS = 0.4  # how often a child takes each job's starts from one parent
_EXCHANGES = 0.5  # how often a displaced job and the one whose time it takes change places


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
        size, count, dispatch = schedule.size[0], len(arrays.operation_job), schedule.dispatch
        operations = arrays.mode_operation[dispatch]
        plans, modes, starts = integers(len(arrays.job_due)), integers(count) - 1, integers(count)
        plans[arrays.operation_job[operations]] = arrays.operation_plan[operations]
        modes[operations], starts[operations] = dispatch, schedule.starts[:size]
        return cls(int(schedule.objective[0]), dispatch, plans, modes, starts, thrift)


def random_start(problem: Problem, random: Generator) -> Integers:
    """The quickest plans, mostly cheap machines, and jobs that set off in a promising order."""
    arrays, prices = problem.arrays, problem.prices
    modes = integers(len(arrays.operation_job))
    cheap = np.flatnonzero(cheapest_modes(arrays, prices * random.uniform(1, 1.4, len(prices))))
    modes[arrays.mode_operation[cheap]] = cheap
    plan = arrays.operation_plan
    position = np.arange(len(plan)) - arrays.operation_start[plan] + random.random(len(plan))
    position /= np.diff(arrays.operation_start)[plan]
    ranks = np.argsort(np.argsort(_postponable(problem, modes, position), kind="stable"))
    set_off = (1 - _LUCK) * ranks / len(ranks) + _LUCK * random.random(len(ranks))
    times = random.uniform(*_SPREAD) * set_off[arrays.operation_job] + position
    return _dispatch(problem, shortest_plans(arrays), modes, times)


def _postponable(problem: Problem, modes: Integers, position: Floats) -> Floats:
    """By job, higher for those that should set off later. ``position`` runs from 0 to 1 in a plan.

    For makespan it is Johnson's rule, with machines that are used early as the first stage: where
    work flows one way, all then start and end soonest. A search takes very long to find that order.
    """
    arrays = problem.arrays
    job, machine = arrays.operation_job, arrays.mode_machine[modes]
    time = arrays.mode_duration[modes] / np.diff(arrays.plan_start)[job]
    if problem.instance.objective is not Objective.MAKESPAN:
        due = np.minimum(arrays.job_due, arrays.horizon)
        if Objective.TOTAL_WEIGHTED_COMPLETION in problem.rates:
            due[:] = 0
        return np.asarray(np.maximum(np.bincount(job, time), due) / (arrays.job_weight + 1e-9))
    stage = (np.bincount(machine, position - 0.5) / np.maximum(1, np.bincount(machine)))[machine]
    early, late = (np.bincount(job, time * np.maximum(0, side)) + 1e-9 for side in (-stage, stage))
    return np.where(late > early, -1 / early, 1 / late)


def relink(
    problem: Problem,
    origin: Individual,
    guide: Individual,
    share: float,
    random: Generator,
    whole_jobs: float = _WHOLE_JOBS,
) -> Integers:
    """The schedule that lies ``share`` of the way along a path from ``origin`` to ``guide``.

    Each start is moved that far, so two operations keep their order wherever both parents agree
    on it. Each plan and machine is the guide's with that probability. Sometimes a job's starts are
    too, which carries it further through the schedule than a search would.
    """
    plans = np.where(random.random(len(origin.plans)) < share, guide.plans, origin.plans)
    pull = np.where(origin.modes < 0, 1.0, np.where(guide.modes < 0, 0.0, share))
    modes = np.where(random.random(len(pull)) < pull, guide.modes, origin.modes)
    if random.random() < whole_jobs:
        pull = np.where(
            pull == share, (random.random(len(plans)) < share)[problem.arrays.operation_job], pull
        )
    return _dispatch(problem, plans, modes, (1 - pull) * origin.starts + pull * guide.starts)


def displace(problem: Problem, origin: Individual, random: Generator) -> Integers:
    """The schedule with a job or two moved to another's time, and perhaps that one to theirs."""
    job, jobs = problem.arrays.operation_job, len(origin.plans)
    times = origin.starts.astype(float)
    middles = np.bincount(job, times) / np.bincount(job)
    in_order = np.argsort(middles)
    for place in random.integers(jobs, size=random.integers(1, 3)):
        leap = random.choice([-1, 1]) * random.integers(1, max(2, jobs // 2))
        moved, other = in_order[place], in_order[np.clip(place + leap, 0, jobs - 1)]
        times[job == moved] += middles[other] - middles[moved]
        if random.random() < _EXCHANGES:
            times[job == other] += middles[moved] - middles[other]
    return _dispatch(problem, origin.plans, origin.modes, times)


def _dispatch(problem: Problem, plans: Integers, modes: Integers, times: Floats) -> Integers:
    """The plans' modes by their wished times. Modes and times are given by operation."""
    operations = operations_of(problem.arrays, plans)
    by_time = operations[np.argsort(times[operations], kind="stable")]
    return problem.in_order(modes[by_time])


def paced_start(problem: Problem) -> Integers:
    """The quickest modes of a plain shop, with all jobs half done at the same time."""
    heads, tails = heads_and_tails(problem.arrays)
    return problem.in_order(
        shortest_modes(problem.arrays)[np.argsort(heads - tails, kind="stable")]
    )
