"""An instance in the forms that the searches need."""

from collections.abc import Mapping
from functools import cache, cached_property

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

import shopbench
from shopbench import Feature, Instance, Job, Machine, Objective, Operation, Plan, Solution
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    Fitter,
    Floor,
    clear,
    earliest,
    kernel,
    new_fitter,
    span_from,
)
from shopbench_plugins.engine.kernels.ordering import Readiness, follow_wishes, new_readiness
from shopbench_plugins.engine.kernels.prices import mode_prices
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    Slopes,
    appraise,
    empty_schedule,
    enter,
    fit,
    integers,
)
from shopbench_plugins.engine.kernels.workload import quickest_times

_OTHER_MACHINE, _OTHER_WORKER = 0.5, 0.1  # in typical times
_PENALTY = 30  # for a unit of time past a deadline, in usual costs of a unit


class Problem:
    """What all the threads of a run share. A kernel gets a ``twin`` of the floor.

    Any other machine or worker than that in ``home`` has a higher price.
    """

    def __init__(self, instance: Instance, home: Solution | None = None, horizon: int = 0) -> None:
        self.instance, self._home = instance, home
        self.features = shopbench.features_of(instance)
        self.arrays = shopbench.to_arrays(instance, compact=True, horizon=horizon)
        self.floor = Floor.of(self.arrays)

    @cached_property
    def prices(self) -> NDArray[np.float64]:
        arrays, prices = self.arrays, mode_prices(self.arrays)
        if self._home:
            modes, _ = shopbench.from_solution(self.instance, arrays, self._home)
            home = arrays.mode_start[:-1].copy()
            home[arrays.mode_operation[modes]] = modes
            for column, price in (
                (arrays.mode_machine, _OTHER_MACHINE),
                (arrays.mode_worker, _OTHER_WORKER),
            ):
                prices[column != column[home][arrays.mode_operation]] += price * self.typical_time
        return prices

    @cached_property
    def typical_time(self) -> float:
        """About how long an operation keeps another waiting."""
        arrays, time = self.arrays, quickest_times(self.arrays).mean()
        cap = 10 * time  # a longer setup or transport is rather a ban than a typical cost
        if arrays.setup.size:  # otherwise nearly all are 0
            time += np.mean([np.minimum(table, cap).mean() for table in arrays.setup])
        return float(max(1, time + np.minimum(arrays.transport, cap).mean()))

    def rates_of(self, weights: Mapping[Objective, int]) -> Mapping[Objective, float]:
        """By metric, about what a unit of lost time adds to a weighted sum."""
        weight = max(self.arrays.job_weight.mean(), 1e-3)
        usual = {
            Objective.TOTAL_WEIGHTED_COMPLETION: weight,
            Objective.TOTAL_WEIGHTED_TARDINESS: weight,
            Objective.TARDY_JOBS: 0.5 / self.typical_time,
            Objective.ENERGY: max(self.arrays.machine_power.mean(), 1e-3),
        }
        return {name: w * usual.get(name, 1) for name, w in weights.items()}

    @cached_property
    def rates(self) -> Mapping[Objective, float]:
        return self.rates_of(self.instance.objective.weights)

    @cached_property
    def slopes(self) -> Slopes:
        return slopes_of(self.rates)

    def in_order(self, modes: Integers) -> Integers:
        """The same modes, with those held back that come before a predecessor or a part."""
        if self.features & {Feature.PLANS, Feature.PARTIAL_ORDER, Feature.ASSEMBLY}:
            return self.appended(modes).dispatch
        # Every job is a chain, so its modes need only be sorted within the places that they hold.
        ordered = np.empty_like(modes)
        ordered[np.argsort(self.floor.modes["job"][modes], kind="stable")] = np.sort(modes)
        return ordered

    def timed(self, modes: Integers) -> Schedule:
        """Append the operations in the order given, holding back any that comes too early.

        ``modes`` has one for each operation of one plan of each job.
        Under storage limits they go into
        gaps instead, and the objective is NEVER if some find no room.
        """
        schedule = self.appended(modes)
        if self.floor.has_storage_limits:
            floor = self.floor.twin()
            _fit(floor, new_fitter(floor), schedule.dispatch, schedule)
        return schedule

    def appended(self, modes: Integers) -> Schedule:
        """``timed``, but blind to storage limits. Under those, only its order is of use."""
        arrays, floor = self.arrays, self.floor.twin()
        operations = arrays.mode_operation[modes]
        readiness, schedule = new_readiness(floor), empty_schedule(floor)
        readiness.plans[arrays.operation_job[operations]] = arrays.operation_plan[operations]
        mode_of = integers(len(floor.operations))
        mode_of[operations] = modes
        _time(floor, readiness, operations, mode_of, schedule)
        return schedule

    def modes_of(self, solution: Solution) -> Integers:
        """The modes of a solution that names its plans, in an order of dispatching."""
        return self.in_order(shopbench.from_solution(self.instance, self.arrays, solution)[0])

    def solution(self, schedule: Schedule) -> Solution:
        """It states its objective, unless it misses a deadline."""
        size, objective = schedule.size[0], int(schedule.objective[0])
        modes, starts, ends = schedule.modes[:size], schedule.starts[:size], integers(size)
        _fill_ends(self.floor.twin(), modes, starts, ends)
        times = (each.tolist() for each in (modes, starts, ends, schedule.trips[:size]))
        solution = shopbench.to_solution(self.instance, self.arrays, *times)
        return evolve(solution, objective=None if objective == NEVER else objective)


def slopes_of(rates: Mapping[Objective, float]) -> Slopes:
    rate, makespan = sum(rates.values()), rates.get(Objective.MAKESPAN, 0)
    return Slopes(float(makespan), float(rate - makespan), float(_PENALTY * rate))


@cache
def tiny_problem(blocking: bool = False) -> Problem:
    """To compile kernels with. Their types are the same for every shop."""
    operations = [Operation("O1", {"M1": 2, "M2": 3}), Operation("O2", {"M1": 1})]
    jobs = [Job(name, [Plan("P1", operations)]) for name in ("J1", "J2")]
    return Problem(Instance(machines=[Machine("M1", blocking=blocking), Machine("M2")], jobs=jobs))


@kernel
def _time(
    floor: Floor, readiness: Readiness, wishes: Integers, mode_of: Integers, schedule: Schedule
) -> None:
    follow_wishes(floor, readiness, wishes)
    clear(floor)
    schedule.size[0] = len(wishes)
    for position in range(len(wishes)):
        mode = mode_of[readiness.ready[position]]
        start, end = earliest(floor, mode)
        enter(floor, schedule, position, mode, start, end)
    schedule.objective[0], _ = appraise(floor, Slopes(0.0, 0.0, 0.0))


@kernel
def _fit(floor: Floor, fitter: Fitter, modes: Integers, schedule: Schedule) -> None:
    fit(floor, fitter, modes, Slopes(0.0, 0.0, 0.0), schedule)


@kernel
def _fill_ends(floor: Floor, modes: Integers, starts: Integers, ends: Integers) -> None:
    for position in range(len(modes)):
        _, ends[position] = span_from(floor, modes[position], starts[position])
