"""The best times for an order, in a shop that slides: a linear program.

Its constraints are differences of two times, so the simplex method gives whole numbers.
"""

import numpy as np
from ortools.linear_solver import pywraplp  # type: ignore[import-untyped]

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Floor, kernel
from shopbench_plugins.engine.kernels.schedule import Schedule, empty_schedule, integers
from shopbench_plugins.extensions.earliness.timing import Timer, hold_back


def best_ends(floor: Floor, timer: Timer, modes: Integers, seconds: float) -> Integers | None:
    """By operation, or None if the time was too short."""
    ends = integers(len(floor.operations))
    _time(floor, timer, modes, ends, empty_schedule(floor))
    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetTimeLimit(max(1, int(1000 * min(seconds, 3600))))
    operation_of, durations = floor.modes["operation"], floor.modes["duration"]
    operations = operation_of[modes].tolist()
    end = {each: solver.NumVar(int(timer.ends[each]), np.inf, "") for each in operations}

    def at_least(gap: int, *terms: tuple[pywraplp.Variable, int]) -> None:
        row = solver.Constraint(gap, np.inf)
        for variable, factor in terms:
            row.SetCoefficient(variable, factor)

    arcs = timer.arcs[operations].tolist()
    for operation, time, its in zip(operations, durations[modes].tolist(), arcs, strict=True):
        on_machine, on_worker, in_job, setup, lag = its
        for before, gap in {(on_machine, setup), (on_worker, 0), (in_job, lag)}:
            if before != NONE:
                at_least(time + gap, (end[operation], 1), (end[operation_of[before]], -1))
    for job, last in enumerate(operation_of[floor.parts["last"]].tolist()):
        end[len(ends) + job] = end[last]
    for due, early, late, subject in timer.targets.tolist():
        if subject in end:
            for weight, sign in ((early, 1), (late, -1)):
                deviation = solver.NumVar(0, np.inf, "")
                solver.Objective().SetCoefficient(deviation, weight)
                at_least(sign * due, (deviation, 1), (end[subject], sign))
    if solver.Solve() != solver.OPTIMAL:
        return None
    ends[operations] = [round(end[each].solution_value()) for each in operations]
    return ends


@kernel
def _time(floor: Floor, timer: Timer, modes: Integers, holds: Integers, schedule: Schedule) -> None:
    hold_back(floor, timer, modes, len(modes), holds, schedule)
