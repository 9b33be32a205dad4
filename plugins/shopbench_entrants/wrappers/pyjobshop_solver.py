"""PyJobShop as a solver: ``pip install ./plugins/pyjobshop``, or pass this file to ``--plugin``.

It is PyJobShop's own OR-Tools model, under CP-SAT's default parameters. ``pyjobshop.solve`` answers
only at its end, which would be late, so CP-SAT is called here and schedules are handed in as they
are found.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise, permutations, product
from typing import TYPE_CHECKING

from attrs import evolve

import shopbench
from shopbench import Feature, Instance, Job, Objective, Plan, Run, ScheduledOperation, Solution

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

    from pyjobshop import Task

_POLL_SECONDS = 0.01
_WAITS = {Feature.MIN_WAITS, Feature.MAX_WAITS}
_CITATION = """@misc{pyjobshop,
  author = {Lan, Leon and Berkhout, Joost},
  title = {{PyJobShop}: Solving scheduling problems with constraint programming in {Python}},
  year = {2025},
  note = {arXiv:2502.13483}
}"""


def prepare() -> None:
    import pyjobshop.solvers.ortools  # noqa: F401


def declines(instance: Instance) -> str | None:
    features = shopbench.features_of(instance)
    if Feature.PARTIAL_ORDER in features and features & {*_WAITS, Feature.BLOCKING}:
        return "waits and blocking are translated only for operations in a fixed order"
    if Feature.BLOCKING in features and features & {*_WAITS, Feature.WORKERS}:
        return "blocking is not translated together with waits or workers"
    if Feature.BLOCKING in features and not all(each.blocking for each in instance.machines):
        return "blocking is translated only where every machine blocks"
    if Feature.SETUPS in features and sum(not x.shortest() for x in instance.operations()) > 1:
        return "PyJobShop does not tell the order of tasks of length 0, which decides their setups"
    if any(worker.available_from for worker in instance.workers):
        return "workers who begin late are not translated"
    return None


class Translation:
    """A shop as a ``pyjobshop.Model``.

    Attributes:
        ways: For each mode's number, its task's number and its row at time 0.
    """

    def __init__(self, instance: Instance) -> None:
        from pyjobshop import Model

        self.model = model = Model()
        self.ways: list[tuple[int, ScheduledOperation]] = []
        self._machines = {each.id: model.add_machine() for each in instance.machines}
        self._workers = {each.id: model.add_machine() for each in instance.workers}
        self._blocking = Feature.BLOCKING in shopbench.features_of(instance)
        self._visits: dict[str, list[tuple[Task, str]]] = defaultdict(list)
        self._firsts: dict[str, list[Task]] = defaultdict(list)
        self._lasts: dict[str, list[Task]] = defaultdict(list)
        for job in instance.jobs:
            its_job = model.add_job(
                weight=0 if job.due is None else job.weight,
                release_date=job.release,
                due_date=job.due or 0,
            )
            plans = [self._add_plan(job, its_job, plan) for plan in job.plans]
            if len(plans) > 1:
                model.add_select_exactly_one([tasks[0] for tasks in plans])
                for tasks in plans:
                    model.add_select_all_or_none(tasks)
        for job in instance.jobs:
            for part in job.after:
                for last, first in product(self._lasts[part], self._firsts[job.id]):
                    model.add_end_before_start(last, first)
        for machine, setups in instance.setups.items():
            self._add_setups(machine, setups)
        if instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS:
            model.set_objective(weight_total_tardiness=1)

    def _add_plan(self, job: Job, its_job: object, plan: Plan) -> list["Task"]:
        """Where the order is free, the part is one more resource that does one task at a time."""
        model, arcs = self.model, plan.arcs()
        part = [] if plan.runs_as_listed() else [model.add_machine()]
        leaders, followers = {first for first, _ in arcs}, {second for _, second in arcs}
        tasks, waits = {}, {each.id: each.wait for each in plan.operations}
        for operation in plan.operations:
            name, number = operation.id, len(model.tasks)
            blocks = self._blocking and name in leaders
            tasks[name] = model.add_task(its_job, optional=len(job.plans) > 1, allow_idle=blocks)
            for machine, worker, time in operation.options():
                staff = [] if worker is None else [self._workers[worker]]
                model.add_mode(tasks[name], [self._machines[machine], *staff, *part], time)
                row = ScheduledOperation(
                    job=job.id,
                    plan=plan.id,
                    operation=name,
                    machine=machine,
                    worker=worker,
                    start=0,
                    end=time,
                )
                self.ways.append((number, row))
            for machine in operation.machines():
                self._visits[machine].append((tasks[name], job.family_of(operation)))
        for first, second in pairwise(tasks) if plan.runs_as_listed() else arcs:
            if self._blocking:
                model.add_end_at_start(tasks[first], tasks[second])
            else:
                model.add_end_before_start(tasks[first], tasks[second], waits[second].min)
            if (longest := waits[second].max) is not None:
                model.add_start_before_end(tasks[second], tasks[first], -longest)
        self._firsts[job.id] += [task for name, task in tasks.items() if name not in followers]
        self._lasts[job.id] += [task for name, task in tasks.items() if name not in leaders]
        return list(tasks.values())

    def _add_setups(self, name: str, setups: shopbench.Setups) -> None:
        """Initial setups follow an empty task at time 0, which no other task can come before."""
        model, machine, visits = self.model, self._machines[name], self._visits[name]
        for (first, before), (second, after) in permutations(visits, 2):
            if time := setups.between.get(before, {}).get(after):
                model.add_setup_time(machine, first, second, time)
        if any(setups.initial.values()):
            opening = model.add_task(latest_start=0)
            model.add_mode(opening, machine, 0)
            for task, family in visits:
                model.add_setup_time(machine, opening, task, setups.initial.get(family, 0))
                model.add_setup_time(machine, task, opening, 1)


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
    from ortools.sat.python.cp_model import CpSolver
    from pyjobshop.solvers.ortools import CPModel

    shop = Translation(instance)
    theirs = CPModel(shop.model.data())
    modes, tasks = theirs.variables.mode_vars, theirs.variables.task_vars
    starts = [task.start.index for task in tasks]
    ways = [(modes[mode].index, starts[task], row) for mode, (task, row) in enumerate(shop.ways)]

    def read(values: list[int]) -> Solution:
        rows = [
            evolve(row, start=values[start], end=values[start] + row.end)
            for chosen, start, row in ways
            if values[chosen]
        ]
        return Solution(instance=instance.name, operations=rows)

    _stream(CpSolver(), theirs.model, run, read)


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    workers = shopbench.Parameter("workers", 0, "CP-SAT's workers; 0: one a thread.", minimum=0)
    return [
        shopbench.Solver(
            name="pyjobshop",
            version="0.0.9-2",  # PyJobShop's, then this file's
            solve=solve,
            description="PyJobShop's OR-Tools model, with its own defaults",
            features=[
                Feature.PLANS,
                Feature.PARTIAL_ORDER,
                Feature.ASSEMBLY,
                Feature.RELEASE,
                Feature.SETUPS,
                Feature.WORKERS,
                Feature.MIN_WAITS,
                Feature.MAX_WAITS,
                Feature.BLOCKING,
            ],
            objectives=[Objective.MAKESPAN, Objective.TOTAL_WEIGHTED_TARDINESS],
            declines=declines,
            parameters=[workers],
            prepare=prepare,
            exact=True,
            libraries=["pyjobshop", "ortools"],
            citation=_CITATION,
        )
    ]
