"""Fixes a schedule in the model, to see what the extensions' ``constrain`` makes of it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import evolve
from ortools.sat.python import cp_model

from shopbench import Instance, Solution
from shopbench.model import ExtensionError, extensions_of
from shopbench_plugins.engine.cp.model import Formulation, build
from shopbench_plugins.engine.cp.search import solve_until
from shopbench_plugins.engine.cp.settings import Focus, make_solver
from shopbench_plugins.engine.extended.horizons import Horizons

_MOST_ARCS = 100_000


class Replay(NamedTuple):
    """CP-SAT's status, and if it is ``OPTIMAL`` every variable's value and the metrics."""

    status: cp_model.CpSolverStatus
    values: Sequence[int]
    metrics: dict[str, int]


def replay(problem: Formulation, should_stop: Callable[[], bool] = lambda: False) -> Replay:
    """Of the schedule that the model was built around, with the least metrics that it allows."""
    variables = problem.variables
    model = variables.model.clone()
    for job in variables.instance.jobs:
        route = next(route for route in variables.routes[job.id] if route.known)
        model.add(route.chosen == 1)
        for task in route.tasks.values():
            assert task.known is not None
            row = task.known[1]
            model.add(task.start == row.start)
            model.add_bool_or([chosen for mode, chosen in task.modes if mode.is_that_of(row)])
            if row.pickup is not None:
                model.add(problem.trips.of[task].pickup == row.pickup)
    model.minimize(cp_model.LinearExpr.sum(list(problem.extension_metrics.values())))
    solver = make_solver(Focus.PROOF, 1, 0)
    status = solve_until(solver, model, should_stop)
    if status != cp_model.OPTIMAL:
        return Replay(status, (), {})
    metrics = {name: solver.value(term) for name, term in problem.extension_metrics.items()}
    return Replay(status, list(solver.response_proto.solution), metrics)


def metrics_in_model(instance: Instance, solution: Solution) -> dict[str, int] | None:
    """For a schedule that keeps the core's rules and names its plans. None if it is ruled out."""
    known = evolve(solution, objective=None)
    horizon = Horizons(instance).for_search(known)
    problem = build(instance, known, (0, cp_model.INT_MAX), _MOST_ARCS, lambda: False, horizon)
    status, _, metrics = replay(problem)
    if status == cp_model.MODEL_INVALID:
        raise invalid_model(problem)
    return metrics if status == cp_model.OPTIMAL else None


def invalid_model(problem: Formulation) -> ExtensionError:
    why = " ".join(problem.variables.model.validate().split())[:200]
    return blame(problem.variables.instance, f"made a model that CP-SAT refuses: {why}")


def blame(instance: Instance, fault: str, culprit: str = "") -> ExtensionError:
    """``culprit`` is an extension or a metric. Without one, any of them may be at fault."""
    extensions = [each for each, _ in extensions_of(instance)]
    guilty = [each for each in extensions if culprit in (each.name, *each.metrics)] or extensions
    names = " or ".join(repr(each.name) for each in guilty)
    return ExtensionError(f"the constrain of extension {names} {fault}", "$.extensions")
