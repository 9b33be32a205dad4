"""Decides whether packing is worth a turn, and cools one packing from the best schedule."""

import numpy as np

from shopbench import Arrays, Run, to_arrays
from shopbench.toolkit import Integers
from shopbench_plugins.auto.packing import kernel
from shopbench_plugins.auto.spans import heads_and_tails, quickest_times
from shopbench_plugins.kernels.incumbent import Incumbent
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.random import random_state
from shopbench_plugins.kernels.records import records
from shopbench_plugins.kernels.schedule import empty_schedule
from shopbench_plugins.kernels.warm_up import TINY_INSTANCE
from shopbench_plugins.tabu.problem import Problem

_MOST_OPERATIONS = 400
_MOST_IDLE = 0.015  # of the best schedule's makespan, on the average machine
_FEWEST_CHOICES = 2.2  # of machine, for the average operation
_LEEWAY = 0.02  # mean durations past the best makespan, beyond which a job is late

# Each cooling draws from these ranges.
_HOT = (0.05, 0.15)  # mean durations
_COLD = (0.3, 0.6)  # prices of a unit of overrun
_OVERRUN_PRICE = (0.1, 0.3)  # beside 1 for a unit of overlap
_IDLE_PRICE = (0.4, 1.2)


def can_pack(arrays: Arrays) -> bool:
    """Of a shop that has no features."""
    count = len(arrays.operation_job)
    flexible = len(arrays.mode_duration) >= _FEWEST_CHOICES * count
    return bool(0 < count <= _MOST_OPERATIONS and flexible and arrays.mode_duration.all())


def is_full(arrays: Arrays, incumbent: Incumbent) -> bool:
    work = quickest_times(arrays).sum()
    return bool(work >= (1 - _MOST_IDLE) * incumbent.objective * len(arrays.machine_available))


def pack(problem: Problem, run: Run, incumbent: Incumbent) -> None:
    """Cool once, over the run's time, towards a makespan between the bound and the best."""
    arrays, random = problem.arrays, np.random.default_rng(run.seed % 2**64)
    deadline = incumbent.objective + int(_LEEWAY * arrays.mode_duration.mean())
    packing = packing_of(arrays, problem.modes_of(incumbent.best), deadline, run.seed)
    hot, cold, overrun, idle = (
        low * (high / low) ** random.random()
        for low, high in (_HOT, _COLD, _OVERRUN_PRICE, _IDLE_PRICE)
    )
    hot, cold = hot * arrays.mode_duration.mean(), cold * overrun
    tuning, best = packing.tuning, empty_schedule(arrays)
    tuning["overrun_price"], tuning["idle_price"] = overrun, idle
    gap = incumbent.objective - incumbent.bound
    tuning["makespan"] = max(1, incumbent.bound + int(gap * random.random() ** 3))
    with Pacer(problem.instance, arrays, run, best) as pacer:
        for moves in pacer.slices():
            if run.should_stop():  # it may not have a schedule yet, which the pacer would wait for
                break
            tuning["heat"] = hot * (cold / hot) ** (run.elapsed() / run.time_limit)
            kernel.walk(packing, best, moves)


def packing_of(arrays: Arrays, modes: Integers, deadline: int, seed: int) -> kernel.Packing:
    """The modes, in their order on each machine, with no idle time."""
    count, width = len(modes), len(arrays.machine_available)
    operations, machines = records(kernel.OPERATION, count + 1), records(kernel.MACHINE, width)
    rows, durations = np.zeros((width, count), np.int64), np.zeros((count, width), np.int64)
    durations[arrays.mode_operation, arrays.mode_machine] = arrays.mode_duration
    for machine in range(width):
        own = modes[arrays.mode_machine[modes] == machine]
        row, times = arrays.mode_operation[own], arrays.mode_duration[own]
        rows[machine, : len(row)], machines[machine] = row, (len(row), times.sum())
        operations["machine"][row], operations["slot"][row] = machine, np.arange(len(row))
        operations["start"][row], operations["end"][row] = times.cumsum() - times, times.cumsum()
    operations["first_mode"] = arrays.mode_start
    operations["modes"][:-1] = np.diff(arrays.mode_start)
    operations["follows"][1:-1] = np.diff(arrays.operation_job) == 0
    early = np.roll(operations["end"], 1) - operations["start"]
    operations["overlap"] = operations["follows"] * early.clip(0)
    heads, tails = heads_and_tails(arrays)
    operations["earliest_start"][:-1], operations["latest_end"][:-1] = heads, deadline - tails
    operations["overlap"] += (operations["earliest_start"] - operations["start"]).clip(0)
    operations["overlap"] += (operations["end"] - operations["latest_end"]).clip(0)
    tuning = records(kernel.TUNING, 1)
    tuning["overlap"] = operations["overlap"].sum()
    tuning["reach"] = min(2.4 * arrays.mode_duration.mean(), 2**30)
    return kernel.Packing(
        operations=operations,
        machines=machines,
        rows=rows,
        durations=durations,
        mode_machine=arrays.mode_machine,
        sides=records(kernel.SIDE, 2),
        stretches=np.zeros((2, count), np.int64),
        tuning=tuning,
        random=random_state(seed),
    )


def prepare() -> None:
    arrays = to_arrays(TINY_INSTANCE, compact=True)
    kernel.walk(packing_of(arrays, arrays.mode_start[:-1], 1, 0), empty_schedule(arrays), 0)
