"""Decides whether packing is worth a turn, and cools one packing from the best schedule."""

from functools import partial

import numpy as np

from shopbench import Arrays, Objective, Outlook, Run
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import records
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import empty_schedule
from shopbench_plugins.engine.kernels.workload import heads_and_tails, quickest_times
from shopbench_plugins.engine.packing import kernel
from shopbench_plugins.engine.portfolio.team import Method, Team
from shopbench_plugins.engine.problem import tiny_problem

_FEWEST_SECONDS = 20  # of all threads together; a shorter cooling ends nowhere
_MOST_OPERATIONS = 400
_MOST_IDLE = 0.015  # of the best schedule's makespan, on the average machine
_FEWEST_CHOICES = 2.2  # of machine, for the average operation
_LEEWAY = 0.02  # mean durations past the best makespan, beyond which a job is late

# Each cooling draws from these ranges.
_HOT = (0.05, 0.15)  # mean durations
_COLD = (0.3, 0.6)  # prices of a unit of overrun
_OVERRUN_PRICE = (0.1, 0.3)  # beside 1 for a unit of overlap
_IDLE_PRICE = (0.4, 1.2)


def _share(outlook: Outlook) -> float:
    classic = outlook.objective is Objective.MAKESPAN and not outlook.features
    flexible = outlook.modes >= _FEWEST_CHOICES * outlook.operations
    long = outlook.time_limit * outlook.threads >= _FEWEST_SECONDS
    return 3.0 if classic and flexible and long and outlook.operations <= _MOST_OPERATIONS else 0.0


def _pack(team: Team, _thread: int, run: Run) -> float:
    """Cool once, over the run's time, towards a makespan between the bound and the best."""
    arrays, incumbent = team.problem.arrays, team.incumbent
    if quickest_times(arrays).sum() < (1 - _MOST_IDLE) * incumbent.objective * len(
        arrays.transport
    ):
        return 1
    random = np.random.default_rng(run.seed % 2**64)
    deadline = incumbent.objective + int(_LEEWAY * arrays.mode_duration.mean())
    packing = packing_of(arrays, team.best_modes(), deadline, run.seed)
    hot, cold, overrun, idle = (
        low * (high / low) ** random.random()
        for low, high in (_HOT, _COLD, _OVERRUN_PRICE, _IDLE_PRICE)
    )
    hot, cold = hot * arrays.mode_duration.mean(), cold * overrun
    tuning = packing.tuning
    tuning["overrun_price"], tuning["idle_price"] = overrun, idle
    gap = incumbent.objective - incumbent.bound
    tuning["makespan"] = max(1, incumbent.bound + int(gap * random.random() ** 3))
    with team.pacer(run) as pacer:
        for moves in pacer.slices():
            tuning["heat"] = hot * (cold / hot) ** (run.elapsed() / max(run.time_limit, 1e-9))
            kernel.walk(packing, pacer.best, moves)
    return 1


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


def _prepare(_: Outlook) -> None:
    problem = tiny_problem()
    packing = packing_of(problem.arrays, problem.arrays.mode_start[:-1], 1, 0)
    kernel.walk(packing, empty_schedule(problem.floor), 0)


PACKING = Method(
    "packing",
    _share,
    _prepare,
    begin=lambda team: partial(_pack, team) if team.problem.arrays.mode_duration.all() else None,
    first_seconds=3.0,
)
