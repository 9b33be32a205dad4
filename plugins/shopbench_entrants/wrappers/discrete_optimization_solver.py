"""discrete-optimization's CP-SAT model of job shops and flexible job shops, under its defaults.

Its ``solve`` builds and evaluates each schedule inside CP-SAT's callback, which holds up the
search. So CP-SAT is called here, on the model that ``init_model`` makes.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

import shopbench
from shopbench import Instance, Objective, Run, ScheduledOperation, Solution

if TYPE_CHECKING:
    from discrete_optimization.shop.base import CommonShopProblem
    from ortools.sat.python.cp_model import CpModel, CpSolver

_POLL_SECONDS = 0.01


def prepare() -> None:
    import discrete_optimization.shop.fjsp.problem
    import discrete_optimization.shop.jsp.problem
    import discrete_optimization.shop.solvers.cpsat  # noqa: F401


def declines(instance: Instance) -> str | None:
    if not all(each.shortest() for each in instance.operations()):
        return "its model lets an operation of length 0 lie inside another"
    return None


def translate(instance: Instance) -> "CommonShopProblem":
    from discrete_optimization.shop.base import Job, Subjob, SubjobRecipe
    from discrete_optimization.shop.fjsp.problem import FJobShopProblem
    from discrete_optimization.shop.jsp.problem import JobShopProblem

    used = dict.fromkeys(name for each in instance.operations() for name in each.durations)
    numbers = {name: number for number, name in enumerate(used)}  # it allows no unused machine
    jobs = []
    for number, job in enumerate(instance.jobs):
        recipes = [
            [SubjobRecipe(numbers[name], time) for name, time in each.durations.items()]
            for each in job.plans[0].operations
        ]
        jobs.append(Job(number, [Subjob(step, number, each) for step, each in enumerate(recipes)]))
    is_flexible = any(len(each.durations) > 1 for each in instance.operations())
    return FJobShopProblem(jobs) if is_flexible else JobShopProblem(jobs)


def _stream(
    solver: "CpSolver", model: "CpModel", run: Run, read: Callable[[list[int]], Solution]
) -> None:
    """Solves on another thread, which only copies values and never waits for a schedule."""
    from ortools.sat.python import cp_model

    latest: deque[list[int]] = deque(maxlen=1)
    bounds: deque[float] = deque(maxlen=1)

    class Mailbox(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            latest.append(list(self.response_proto.solution))

    def deliver() -> None:
        if latest:
            run.submit(read(latest.pop()))
        if bounds:
            run.bound(bounds.pop())

    solver.parameters.num_workers = run.params["workers"] or run.threads
    solver.parameters.random_seed = run.seed
    solver.parameters.max_time_in_seconds = run.remaining()
    solver.best_bound_callback = bounds.append
    with ThreadPoolExecutor(max_workers=1) as pool:
        search = pool.submit(solver.solve, model, Mailbox())
        try:
            while not run.should_stop() and wait([search], _POLL_SECONDS).not_done:
                deliver()
            deliver()
        finally:
            while not search.done():  # a request made before the search has begun is lost
                solver.stop_search()
                wait([search], _POLL_SECONDS)
    if search.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        bounds.append(solver.best_objective_bound)
    deliver()


def solve(instance: Instance, run: Run) -> None:
    from discrete_optimization.generic_tasks_tools.enums import StartOrEnd
    from discrete_optimization.shop.solvers.cpsat import CpSatShopSolver
    from ortools.sat.python.cp_model import CpSolver

    theirs = CpSatShopSolver(translate(instance))
    theirs.init_model()

    def row(values: list[int], number: int, step: int) -> ScheduledOperation:
        job, task = instance.jobs[number], (number, step)
        operation = job.plans[0].operations[step]
        ways = list(operation.durations.items())
        machine, time = next(
            way
            for mode, way in enumerate(ways)
            if len(ways) == 1 or values[theirs.modes_is_present[task][mode].index]
        )
        start = values[theirs.start_or_end_variables[task, StartOrEnd.START].index]
        return ScheduledOperation(
            job=job.id, operation=operation.id, machine=machine, start=start, end=start + time
        )

    def read(values: list[int]) -> Solution:
        rows = [row(values, *task) for task in theirs.problem.tasks_list]
        return Solution(instance=instance.name, operations=rows)

    _stream(CpSolver(), theirs.cp_model, run, read)


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    workers = shopbench.Parameter("workers", 0, "CP-SAT's workers; 0: one a thread.", minimum=0)
    return [
        shopbench.Solver(
            name="discrete-optimization",
            version="0.9.1-1",  # the library's, then this file's
            solve=solve,
            description="discrete-optimization's CP-SAT model, with its own defaults",
            features=[],
            objectives=[Objective.MAKESPAN],
            declines=declines,
            parameters=[workers],
            prepare=prepare,
            exact=True,
            libraries=["discrete-optimization", "ortools"],
        )
    ]
