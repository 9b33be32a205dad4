"""Times operations by appending each to its machine as early as it can start."""

from typing import NamedTuple

import numpy as np

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.schedule import Schedule, integers

NONE = -1
MAKESPAN, WEIGHTED_COMPLETION, WEIGHTED_TARDINESS = range(3)

_GUIDANCE = 0.3


class Floor(NamedTuple):
    """The shop floor part of the way through a schedule."""

    machine_free: Integers
    machine_family: Integers  # of its last operation, or NONE
    job_free: Integers
    job_machine: Integers  # of its last operation, or NONE
    cells: Integers  # the memory of the four above, to save and restore them at once


def new_floor(arrays: Arrays) -> Floor:
    machines, jobs = len(arrays.machine_available), len(arrays.job_release)
    cells = integers(2 * machines + 2 * jobs)
    free, family, job_free, job_machine = np.split(cells, np.cumsum([machines, machines, jobs]))
    return Floor(free, family, job_free, job_machine, cells)


@inline
def unsigned(index: int) -> np.uint64:
    """An index that numba need not test for counting from the end, which is slow."""
    return np.uint64(index)


@inline
def clear(arrays: Arrays, floor: Floor) -> None:
    for machine in range(len(floor.machine_free)):
        floor.machine_free[machine] = arrays.machine_available[machine]
        floor.machine_family[machine] = NONE
    for job in range(len(floor.job_free)):
        floor.job_free[job] = arrays.job_release[job]
        floor.job_machine[job] = NONE


@inline
def arrival(arrays: Arrays, floor: Floor, job: int, machine: int) -> int:
    """When a job whose parts are complete can be at a machine."""
    time: int = floor.job_free[unsigned(job)]
    origin = floor.job_machine[unsigned(job)]
    if origin != NONE:
        time += arrays.transport[unsigned(origin), unsigned(machine)]
    else:
        for index in range(arrays.part_start[job], arrays.part_start[job + 1]):
            time = max(time, floor.job_free[arrays.parts[index]])
    return time


@inline
def setup_time(arrays: Arrays, machine: int, before: int, family: int) -> int:
    """The setup for a family after another, or after NONE."""
    if before == NONE:
        return int(arrays.initial_setup[unsigned(machine), unsigned(family)])
    if len(arrays.setup_keys):
        families = arrays.initial_setup.shape[1]
        key = (np.int64(machine) * families + before) * families + family
        return listed_setup(arrays.setup_keys, arrays.setup_times, int(key))
    return int(arrays.setup[unsigned(machine), unsigned(before), unsigned(family)])


@step
def listed_setup(keys: Integers, times: Integers, key: int) -> int:
    """A setup from a table that holds only its entries."""
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return int(times[low]) if low < len(keys) and keys[low] == key else 0


@inline
def earliest_start(arrays: Arrays, floor: Floor, mode: int) -> int:
    operation = unsigned(arrays.mode_operation[unsigned(mode)])
    machine = arrays.mode_machine[unsigned(mode)]
    before = floor.machine_family[unsigned(machine)]
    set_up: int = floor.machine_free[unsigned(machine)]
    set_up += setup_time(arrays, machine, before, arrays.operation_family[operation])
    return max(set_up, arrival(arrays, floor, arrays.operation_job[operation], machine))


@inline
def append(arrays: Arrays, floor: Floor, mode: int) -> int:
    """Put an operation last on its machine and in its job. Returns its start."""
    operation = unsigned(arrays.mode_operation[unsigned(mode)])
    job, machine = unsigned(arrays.operation_job[operation]), arrays.mode_machine[unsigned(mode)]
    start = earliest_start(arrays, floor, mode)
    end = start + arrays.mode_duration[unsigned(mode)]
    floor.machine_free[unsigned(machine)] = end
    floor.machine_family[unsigned(machine)] = arrays.operation_family[operation]
    floor.job_free[job] = end
    floor.job_machine[job] = machine
    return start


@inline
def objective(arrays: Arrays, floor: Floor) -> int:
    """The instance's objective, once every job is complete."""
    value = 0
    for job in range(len(floor.job_free)):
        completion = floor.job_free[job]
        if arrays.objective == MAKESPAN:
            value = max(value, completion)
        elif arrays.objective == WEIGHTED_COMPLETION:
            value += arrays.job_weight[job] * completion
        else:
            value += arrays.job_weight[job] * max(0, completion - arrays.job_due[job])
    return value


@inline
def guided_objective(arrays: Arrays, floor: Floor) -> float:
    """The objective, plus a little of the mean completion to give its plateaus a slope."""
    completions = 0.0
    if arrays.objective == MAKESPAN:
        for machine in range(len(floor.machine_free)):
            completions += floor.machine_free[machine]
        return objective(arrays, floor) + _GUIDANCE * completions / len(floor.machine_free)
    if arrays.objective != WEIGHTED_COMPLETION:
        for job in range(len(floor.job_free)):
            completions += floor.job_free[job]
    return objective(arrays, floor) + _GUIDANCE * completions / len(floor.job_free)


@inline
def decode(arrays: Arrays, floor: Floor, schedule: Schedule) -> None:
    """Work out the starts and the objective of modes that are in dispatching order."""
    clear(arrays, floor)
    for position in range(schedule.size[0]):
        schedule.starts[position] = append(arrays, floor, schedule.modes[position])
    schedule.objective[0] = objective(arrays, floor)
