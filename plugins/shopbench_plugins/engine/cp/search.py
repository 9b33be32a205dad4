"""Runs CP-SAT from a known schedule, under a run's clock.

Two kinds of instance get no proof. Where the whole model would be too large, CP-SAT
searches near the best schedule, again and again. Where the numbers are too large for its
floating-point objective to be exact, it is not started.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from attrs import evolve
from ortools.sat.python import cp_model

from shopbench import Instance, Objective, Run, Solution
from shopbench_plugins.engine.bounds.simple import lower_bound
from shopbench_plugins.engine.cp.hinted import InterruptedBuildError
from shopbench_plugins.engine.cp.model import Formulation, build, horizon_for
from shopbench_plugins.engine.cp.modes import TooManySpansError
from shopbench_plugins.engine.cp.settings import Focus, make_solver, turns
from shopbench_plugins.engine.incumbent import Incumbent

_POLL_SECONDS = 0.01
_ARCS_A_SECOND, _FEW_ARCS, _MANY_ARCS = 3_000, 20_000, 300_000
_LARGEST_EXACT_FLOAT = 2**53
_LARGEST_SUM_OF_DOMAINS = 2**60


def improve(
    instance: Instance, run: Run, start: Solution, *, prove: bool = False, bound: int | None = None
) -> None:
    """Submit schedules better than ``start``, each with its objective, and report bounds.

    ``start`` is feasible, and names its plans and its objective. If nothing is better, that
    objective is the last bound. With ``prove`` no thread searches neighbourhoods. Given a proved
    ``bound``, it works on raising that alone.
    """
    incumbent = Incumbent(run, start)
    incumbent.raise_bound(lower_bound(instance) if bound is None else bound)
    only = Focus.PROOF if prove else None
    if bound is not None:
        only = Focus.BOUND
    if not numbers_fit(instance, horizon_for(instance, start)):
        return
    arcs = most_arcs(run)
    for number, (focus, seconds) in enumerate(turns(run, only)):
        if incumbent.finished():
            return
        before = incumbent.objective
        try:
            problem = _build(instance, incumbent, arcs, run)
        except (InterruptedBuildError, TooManySpansError):
            return
        if focus is Focus.BOUND:
            if not problem.complete:
                return
            problem.variables.model.clear_hints()  # type: ignore[no-untyped-call]
        solver = make_solver(focus, run.threads, run.seed + number)
        solver.parameters.max_time_in_seconds = min(seconds, run.remaining())
        if _solve(solver, problem, incumbent) and incumbent.objective == before:
            return


def any_schedule(
    instance: Instance, run: Run, near: Solution, found: Callable[[Solution], None]
) -> None:
    """Look for one, given a complete schedule that breaks a rule. Tell the run if there is none."""
    if (problem := unhinted(instance, run, near)) is None:
        return
    solver = make_solver(Focus.PROOF, run.threads, run.seed)
    solver.parameters.stop_after_first_solution = True
    status = solve_until(solver, problem.variables.model, run.should_stop)
    if status in (cp_model.FEASIBLE, cp_model.OPTIMAL):
        found(problem.solution(list(solver.response_proto.solution)))
    elif status == cp_model.INFEASIBLE and problem.complete:
        run.infeasible()


def unhinted(instance: Instance, run: Run, near: Solution) -> Formulation | None:
    """The model of all schedules, whatever their objective. None if it cannot be built."""
    hint = evolve(near, objective=None)
    if not numbers_fit(instance, horizon_for(instance, hint)):
        return None
    try:
        problem = build(instance, hint, (0, _LARGEST_EXACT_FLOAT), most_arcs(run), run.should_stop)
    except (InterruptedBuildError, TooManySpansError):
        return None
    problem.variables.model.clear_hints()  # type: ignore[no-untyped-call]
    return problem


def most_arcs(run: Run) -> int:
    return int(min(max(_FEW_ARCS, _ARCS_A_SECOND * run.remaining()), _MANY_ARCS))


def _build(instance: Instance, incumbent: Incumbent, most_arcs: int, run: Run) -> Formulation:
    """If the calendars make a safe horizon too large, the schedules must end by the known one's."""
    known, limits = incumbent.best, (incumbent.bound, incumbent.objective)
    try:
        return build(instance, known, limits, most_arcs, run.should_stop)
    except TooManySpansError:
        horizon = max(row.end for row in known.operations)
        return build(instance, known, limits, most_arcs, run.should_stop, horizon)


class _Mailbox(cp_model.CpSolverSolutionCallback):
    """Holds CP-SAT's latest news, so that its threads never wait for a schedule to be checked."""

    def __init__(self) -> None:
        super().__init__()
        self.latest: Sequence[int] | None = None
        self.bound = 0.0

    def on_solution_callback(self) -> None:
        self.latest = list(self.response_proto.solution)

    def on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)


def _solve(solver: cp_model.CpSolver, problem: Formulation, incumbent: Incumbent) -> bool:
    """True if it exhausted the model."""
    on_bound = incumbent.raise_bound if problem.complete else lambda _: None
    status = follow(solver, problem, incumbent.offer, on_bound, incumbent.finished)
    if status in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        raise RuntimeError(f"CP-SAT refused a feasible schedule: {solver.solution_info()}")
    return bool(status == cp_model.OPTIMAL)


def follow(
    solver: cp_model.CpSolver,
    problem: Formulation,
    on_solution: Callable[[Solution], None],
    on_bound: Callable[[int], None],
    should_stop: Callable[[], bool],
) -> cp_model.CpSolverStatus:
    """Reports what CP-SAT finds until it ends or should stop."""
    mailbox = _Mailbox()
    solver.best_bound_callback = mailbox.on_bound
    delivered = None

    def deliver() -> None:
        nonlocal delivered
        if (latest := mailbox.latest) is not None and latest is not delivered:
            delivered = latest
            on_solution(problem.solution(latest))
        if mailbox.bound < _LARGEST_EXACT_FLOAT:
            on_bound(_whole(mailbox.bound))

    def finished() -> bool:
        deliver()
        return should_stop()

    status = solve_until(solver, problem.variables.model, finished, mailbox)
    if status in (cp_model.FEASIBLE, cp_model.OPTIMAL):
        mailbox.on_bound(solver.best_objective_bound)
    if status not in (cp_model.MODEL_INVALID, cp_model.INFEASIBLE):
        deliver()
    return status


def solve_until(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    finished: Callable[[], bool],
    listener: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolverStatus:
    """Solves on another thread, while this one keeps asking whether to stop."""
    with ThreadPoolExecutor(max_workers=1) as pool:
        search = pool.submit(solver.solve, model, listener)
        try:
            while not finished() and wait([search], _POLL_SECONDS).not_done:
                pass
        finally:
            while not search.done():  # a request made before the search has begun is lost
                solver.stop_search()
                wait([search], _POLL_SECONDS)
    return search.result()


def _whole(bound: float) -> int:
    """The objective is a whole number, so its bounds are too, but for rounding errors."""
    return math.ceil(bound - 0.25)


def numbers_fit(instance: Instance, horizon: int) -> bool:
    horizon -= min(0, *(job.due or 0 for job in instance.jobs))
    per_unit = dict.fromkeys(
        Objective, sum(job.weight for job in instance.jobs) + len(instance.machines)
    )
    per_unit[Objective.MAKESPAN] = 1
    per_unit[Objective.ENERGY] = sum(m.power.working + m.power.idle for m in instance.machines)
    weights = sum(weight * per_unit[name] for name, weight in instance.objective.weights.items())
    operations = list(instance.operations())
    longest = max(horizon, *(time for each in operations for _, _, time in each.modes()))
    return (
        horizon * weights < _LARGEST_EXACT_FLOAT
        and longest * len(operations) < _LARGEST_SUM_OF_DOMAINS
    )
