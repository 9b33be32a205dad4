"""Figure 9: the three stages, one after another."""

import numpy as np

from shopbench import Arrays, Instance, Run
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER
from shopbench_plugins.engine.kernels.schedule import Schedule
from shopbench_plugins.engine.milp.backend import check_backend
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.solvers.balci import allocation, sequencing
from shopbench_plugins.solvers.balci.improvement import improve

_ALLOCATION_SHARE, _SEQUENCING_SHARE = 0.3, 0.8  # of the time that is left, for a MILP


def search(instance: Instance, run: Run) -> None:
    params, problem = run.params, Problem(instance)
    check_backend(params["backend"])
    modes, pacer = _allocate(instance, problem.arrays, run), Pacer(problem, run)
    best = pacer.best

    def keep(schedule: Schedule) -> None:
        if schedule.objective[0] < best.objective[0]:
            for kept, found in zip(best, schedule, strict=True):
                kept[:] = found
            pacer.submit_if_due()

    with pacer:
        if params["sequencing"] == "milp":
            seconds = _SEQUENCING_SHARE * run.remaining()
            sequencing.by_milp(problem, modes, run, seconds, keep)
        elif params["sequencing"] in sequencing.RULES:
            keep(sequencing.by_rule(problem, modes, params["sequencing"]))
        if best.objective[0] == NEVER:
            keep(sequencing.by_best_rule(problem, modes))

        if params["improvement"] != "none":
            tenure = params["tenure"] if params["improvement"] == "non-blocking" else 0
            start = Schedule(*map(np.copy, best))
            for schedule in improve(problem.floor, start, pacer, tenure, params["iterations"]):
                keep(schedule)


def _allocate(instance: Instance, arrays: Arrays, run: Run) -> Integers:
    if path := run.params["machines_from"]:
        return allocation.from_schedule(instance, arrays, path)
    if run.params["allocation"] == "milp":
        return allocation.balanced_workload(arrays, run, _ALLOCATION_SHARE * run.remaining())
    if run.params["allocation"] == "ispt":
        return allocation.improved_shortest_time(arrays)
    return allocation.shortest_time(arrays)
