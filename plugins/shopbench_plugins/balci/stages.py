"""Figure 9: the three stages, one after another."""

import numpy as np

from shopbench import Arrays, Instance, Run, to_arrays
from shopbench.toolkit import Integers
from shopbench_plugins.balci import allocation, sequencing
from shopbench_plugins.balci.improvement import improve
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.schedule import UNSCHEDULED, Schedule, empty_schedule
from shopbench_plugins.milp.backend import check_backend

_ALLOCATION_SHARE, _SEQUENCING_SHARE = 0.3, 0.8  # of the time that is left, for a MILP


def search(instance: Instance, run: Run) -> None:
    params, arrays = run.params, to_arrays(instance, compact=True)
    check_backend(params["backend"])
    modes, best = _allocate(instance, arrays, run), empty_schedule(arrays)

    def keep(schedule: Schedule) -> None:
        if schedule.objective[0] < best.objective[0]:
            for kept, found in zip(best, schedule, strict=True):
                kept[:] = found
            pacer.submit_if_due()

    with Pacer(instance, arrays, run, best) as pacer:
        if params["sequencing"] == "milp":
            seconds = _SEQUENCING_SHARE * run.remaining()
            sequencing.by_milp(instance, arrays, modes, run, seconds, keep)
        elif params["sequencing"] in sequencing.RULES:
            keep(sequencing.by_rule(arrays, modes, params["sequencing"]))
        if best.objective[0] == UNSCHEDULED:
            keep(sequencing.by_best_rule(arrays, modes))

        if params["improvement"] != "none":
            tenure = params["tenure"] if params["improvement"] == "non-blocking" else 0
            start = Schedule(*map(np.copy, best))
            for schedule in improve(arrays, start, pacer, tenure, params["iterations"]):
                keep(schedule)


def _allocate(instance: Instance, arrays: Arrays, run: Run) -> Integers:
    if path := run.params["machines_from"]:
        return allocation.from_schedule(instance, arrays, path)
    if run.params["allocation"] == "milp":
        return allocation.balanced_workload(arrays, run, _ALLOCATION_SHARE * run.remaining())
    if run.params["allocation"] == "ispt":
        return allocation.improved_shortest_time(arrays)
    return allocation.shortest_time(arrays)
