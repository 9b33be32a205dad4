"""A plug-in with PyJobShop's model of a job shop whose operators are a renewable resource."""

from itertools import pairwise

from attrs import evolve

import shopbench
from shopbench_entrants.wrappers import pyjobshop_solver


def solve(instance, run):
    from ortools.sat.python.cp_model import CpSolver
    from pyjobshop import Model
    from pyjobshop.solvers.ortools import CPModel

    model, [pool], rows = Model(), instance.pools, []
    machines = {each.id: model.add_machine() for each in instance.machines}
    operators = model.add_renewable(sum(each.count for each in pool.members))
    for job in instance.jobs:
        its_job, tasks = model.add_job(), []
        for operation in job.plans[0].operations:
            [(machine, _, time)] = operation.modes()
            tasks.append(model.add_task(its_job))
            model.add_mode(tasks[-1], [machines[machine], operators], time, [0, 1])
            ids = {"job": job.id, "operation": operation.id, "machine": machine}
            rows.append(shopbench.ScheduledOperation(**ids, start=0, end=time))
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
    theirs = CPModel(model.data())

    def read(values):
        starts = (values[task.start.index] for task in theirs.variables.task_vars)
        timed = (
            evolve(row, start=at, end=at + row.end) for row, at in zip(rows, starts, strict=True)
        )
        return shopbench.Solution(operations=timed)

    pyjobshop_solver._stream(CpSolver(), theirs.model, run, read)


@shopbench.hookimpl
def shopbench_solvers():
    [wrapper] = pyjobshop_solver.shopbench_solvers()
    return [evolve(wrapper, solve=solve, features=[shopbench.Feature.POOLS])]
