"""job_shop_lib's three solvers, under their own defaults.

The league runs them in an environment of their own, with the OR-Tools that job_shop_lib asks for.
shopbench needs a newer one, so to have both in one environment::

    pip install --no-deps job-shop-lib==1.7.2
    pip install ./plugins/job_shop_lib

Each answers only at its end, which would be late, so schedules are handed in as they are found.
"""

import math
import signal
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from importlib import metadata
from typing import TYPE_CHECKING

import shopbench
from shopbench import Instance, Job, Objective, Run, ScheduledOperation, Solution

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

    from job_shop_lib import JobShopInstance, Schedule

_Solve = Callable[[Instance, Run], None]

_VERSION = "1.7.2"  # its model is reached through private names
_POLL_SECONDS = 0.01
_CITATION = """@misc{jobshoplib,
  author = {Ari{\\~n}o Fern{\\'a}ndez, Pablo},
  title = {Solving the Job Shop Scheduling Problem with Graph Neural Networks:
    A Customizable Reinforcement Learning Environment},
  year = {2025},
  note = {arXiv:2506.13781}
}"""


def is_installed() -> bool:
    return any(each.version == _VERSION for each in metadata.distributions(name="job-shop-lib"))


def prepare() -> None:
    import job_shop_lib.constraint_programming
    import job_shop_lib.metaheuristics  # noqa: F401


def declines(solve: _Solve, instance: Instance) -> str | None:
    if not is_installed():
        return f"it needs `pip install --no-deps job-shop-lib=={_VERSION}`"
    times = [each.durations.values() for job in instance.jobs for each in job.plans[0].operations]
    if solve is not dispatch and any(len(each) > 1 for each in times):
        return "it cannot choose between machines"
    if any(len(set(each)) > 1 for each in times):
        return "job_shop_lib gives an operation the same time on all its machines"
    if solve is anneal and any(map(_comes_back, instance.jobs)):
        return "its annealing fails where a job visits a machine twice"
    return None


def _comes_back(job: Job) -> bool:
    visits = [name for each in job.plans[0].operations for name in each.durations]
    return len(set(visits)) < len(visits)


def translate(instance: Instance) -> "JobShopInstance":
    from job_shop_lib import JobShopInstance, Operation

    numbers = {machine.id: number for number, machine in enumerate(instance.machines)}
    return JobShopInstance(
        [
            [
                Operation([numbers[name] for name in each.durations], max(each.durations.values()))
                for each in job.plans[0].operations
            ]
            for job in instance.jobs
        ]
    )


def _row(instance: Instance, job: int, step: int, machine: int, start: int) -> ScheduledOperation:
    plan, name = instance.jobs[job].plans[0], instance.machines[machine].id
    operation = plan.operations[step]
    return ScheduledOperation(
        job=instance.jobs[job].id,
        plan=plan.id,
        operation=operation.id,
        machine=name,
        start=start,
        end=start + operation.durations[name],
    )


def _solution(instance: Instance, schedule: "Schedule") -> Solution:
    rows = [
        _row(instance, each.job_id, each.position_in_job, each.machine_id, each.start_time)
        for sequence in schedule.schedule
        for each in sequence
    ]
    return Solution(instance=instance.name, operations=rows)


def dispatch(instance: Instance, run: Run) -> None:
    from job_shop_lib.dispatching.rules import DispatchingRuleSolver

    run.submit(_solution(instance, DispatchingRuleSolver().solve(translate(instance))))


def anneal(instance: Instance, run: Run) -> None:
    from job_shop_lib.metaheuristics import (
        SimulatedAnnealingSolver,
        get_makespan_with_penalties_objective,
    )

    objective, best = get_makespan_with_penalties_objective(), math.inf

    def watched(schedule: "Schedule") -> float:
        nonlocal best
        if (value := float(objective(schedule))) < best:
            best = value
            run.submit(_solution(instance, schedule))
        solver.annealer_.user_exit = run.should_stop()
        return value

    solver = SimulatedAnnealingSolver(objective_function=watched, seed=run.seed, updates=0)
    on_interrupt = signal.getsignal(signal.SIGINT)
    solver.setup_annealer(translate(instance))
    signal.signal(signal.SIGINT, on_interrupt)  # the annealer takes Ctrl-C for itself
    solver.annealer_.anneal()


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


def search(instance: Instance, run: Run) -> None:
    from job_shop_lib.constraint_programming import ORToolsSolver

    theirs = ORToolsSolver()
    theirs._initialize_model(translate(instance))

    def read(values: list[int]) -> Solution:
        rows = [
            _row(instance, each.job_id, each.position_in_job, each.machine_id, values[start.index])
            for each, (start, _) in theirs._operations_start.items()
        ]
        return Solution(instance=instance.name, operations=rows)

    _stream(theirs.solver, theirs.model, run, read)


def _solver(name: str, solve: _Solve, what: str) -> shopbench.Solver:
    workers = shopbench.Parameter("workers", 0, "CP-SAT's workers; 0: one a thread.", minimum=0)
    return shopbench.Solver(
        name=f"jsl-{name}",
        version=f"{_VERSION}-2",  # the library's, then this file's
        solve=solve,
        description=f"job_shop_lib's {what}, with its own defaults",
        features=[],
        objectives=[Objective.MAKESPAN],
        declines=partial(declines, solve),
        parameters=[workers] if solve is search else [],
        prepare=prepare,
        exact=solve is search,
        libraries=["job-shop-lib", "ortools"] if solve is search else ["job-shop-lib"],
        citation=_CITATION,
    )


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    return [
        _solver("rule", dispatch, "dispatching rule"),
        _solver("annealing", anneal, "simulated annealing"),
        _solver("cpsat", search, "OR-Tools model"),
    ]
