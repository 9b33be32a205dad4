"""Section 5.1.1: a plan for each job and a machine for each operation, as an array of modes."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from attrs import evolve

from shopbench import Arrays, InputError, Instance, Run, check, from_solution, read_solution
from shopbench.toolkit import Integers
from shopbench_plugins.engine.kernels.workload import operations_of, shortest_modes, shortest_plans
from shopbench_plugins.engine.milp.backend import optimize
from shopbench_plugins.engine.milp.program import Constraint, Linear, Program, TooLargeError, total


def shortest_time(arrays: Arrays) -> Integers:
    """The SPT rule: each operation on its quickest machine."""
    return shortest_modes(arrays)[operations_of(arrays, shortest_plans(arrays))]


def workloads(arrays: Arrays, modes: Integers) -> Integers:
    """Equation (6): by machine, the time at which it is available plus the work that it gets."""
    loads = arrays.machine_available.copy()
    np.add.at(loads, arrays.mode_machine[modes], arrays.mode_duration[modes])
    return loads


def improved_shortest_time(arrays: Arrays) -> Integers:
    """Machine by machine, shift an operation away if the other's load stays below this one's."""
    modes = shortest_time(arrays)
    loads = workloads(arrays, modes)
    for machine in range(len(loads)):
        for index, other in _shifts(arrays, modes, machine):
            target, time = arrays.mode_machine[other], arrays.mode_duration[other]
            still_here = arrays.mode_machine[modes[index]] == machine
            if still_here and loads[target] + time < loads[machine]:
                loads[target] += time
                loads[machine] -= arrays.mode_duration[modes[index]]
                modes[index] = other
    return modes


def _shifts(arrays: Arrays, modes: Integers, machine: int) -> list[tuple[int, int]]:
    """Each operation on a machine with its first other mode, then each with its second, …"""
    shifts: list[tuple[int, int, int]] = []
    for index in np.flatnonzero(arrays.mode_machine[modes] == machine).tolist():
        every = _modes_of(arrays, arrays.mode_operation[modes[index]])
        others = (mode for mode in every if mode != modes[index])
        shifts += ((rank, index, mode) for rank, mode in enumerate(others))
    return [(index, mode) for _, index, mode in sorted(shifts)]


def _modes_of(arrays: Arrays, operation: int) -> range:
    return range(arrays.mode_start[operation], arrays.mode_start[operation + 1])


def from_schedule(instance: Instance, arrays: Arrays, path: str) -> Integers:
    """The plans and machines of a feasible schedule in a file."""
    solution = read_solution(path, instance)
    report = check(instance, solution)
    if not report.feasible:
        cause = f"machines_from needs a feasible schedule, but {report.violations[0].message}"
        raise InputError(cause, file=path)
    rows = [evolve(row, plan=report.plans[row.job]) for row in solution.operations]
    return np.sort(from_solution(instance, arrays, evolve(solution, operations=rows))[0])


def balanced_workload(arrays: Arrays, run: Run, seconds: float) -> Integers:
    """The least largest workload, and then the least total. Improved SPT if time is too short."""
    start, deadline = improved_shortest_time(arrays), run.elapsed() + seconds
    program = Program("workload", give_up=lambda: run.elapsed() > deadline)
    try:
        chosen = _workload_model(program, arrays, start)
    except TooLargeError:
        return start
    left = deadline - run.elapsed()
    values = optimize(program, run, backend=run.params["backend"], seconds=left).values
    return start if values is None else np.flatnonzero([values(each) > 0.5 for each in chosen])


def _workload_model(program: Program, arrays: Arrays, start: Integers) -> list[Linear]:
    """Equations (1) to (8). Returns each mode's variable."""
    started = set(start.tolist())
    chosen = [program.binary(f"x_{m}", m in started) for m in range(len(arrays.mode_machine))]
    highest = int(workloads(arrays, start).max())
    largest = program.integer("Z", 0, highest, highest)
    work = defaultdict(list)
    for mode, variable in enumerate(chosen):
        work[arrays.mode_machine[mode]].append(int(arrays.mode_duration[mode]) * variable)
    loads = [free + total(work[m]) for m, free in enumerate(arrays.machine_available.tolist())]

    program.require("assignment", _assignment(arrays, chosen))
    program.require("largest", (largest >= load for load in loads))  # (7)
    # (8), divided by ε so that it is whole: totals differ by less than one unit of Z.
    program.minimize((len(loads) * highest + 1) * largest + total(loads))
    return chosen


def _assignment(arrays: Arrays, chosen: list[Linear]) -> Iterator[Constraint]:
    """(1) to (5): a job follows one plan, and each operation of it gets one machine."""
    for job in range(len(arrays.job_release)):
        followed = []
        for plan in range(arrays.plan_start[job], arrays.plan_start[job + 1]):
            operations = range(arrays.operation_start[plan], arrays.operation_start[plan + 1])
            first, *rest = (total(chosen[m] for m in _modes_of(arrays, o)) for o in operations)
            yield from (assigned == first for assigned in rest)
            followed.append(first)
        yield total(followed) == 1
