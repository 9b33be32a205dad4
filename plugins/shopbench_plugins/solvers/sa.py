"""Simulated annealing over plans, machines and order together.

A move swaps an operation with the one that it waits for, shifts one (to another machine or not),
moves or swaps whole jobs, exchanges the work of two machines, or changes a job's plan. The search
cools again and again, for longer each time, so it has a good schedule whenever it is stopped.

It follows no paper: it is the project's own general-purpose search.
"""

from shopbench import (
    VERSION_3_OBJECTIVES,
    VERSION_4_FEATURES,
    Feature,
    Instance,
    Parameter,
    Run,
    Solver,
    hookimpl,
)
from shopbench.model import STORAGE_LIMITS


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.engine.annealing.annealer import anneal
    from shopbench_plugins.engine.opening import first_order, submit_fallback
    from shopbench_plugins.engine.portfolio.pacing import Pacer
    from shopbench_plugins.engine.problem import Problem

    submit_fallback(problem := Problem(instance), run)
    first = first_order(problem, run.seed)
    if (
        run.start
        and (given := problem.appended(problem.modes_of(run.start))).objective <= first.objective
    ):
        first = given
    with Pacer(problem, run) as pacer:
        for _ in anneal(pacer, lambda: pacer.best if pacer.best.size[0] else first):
            pass


def prepare() -> None:
    from shopbench_plugins.engine.portfolio.pacing import warm_up

    warm_up(SOLVER)


def prepare_for(features: frozenset[Feature], _: object) -> None:
    from shopbench_plugins.engine.portfolio.pacing import warm_up

    warm_up(SOLVER, blocking=bool(features & STORAGE_LIMITS))


SOLVER = Solver(
    name="sa",
    version="2",
    solve=solve,
    prepare=prepare,
    prepare_for=prepare_for,
    description="Simulated annealing over plans, machines and order",
    parameters=(
        Parameter(
            "hot",
            0.2,
            "first temperature, in usual losses of a move",
            minimum=1e-9,
            maximum=1000,
        ),
        Parameter("cold", 0.02, "last temperature, in the same unit", minimum=1e-9, maximum=1000),
        Parameter("iterations", 0, "moves to try; 0: until the time is up", minimum=0),
    ),
    features=VERSION_4_FEATURES,
    objectives=VERSION_3_OBJECTIVES,
    libraries=("numba", "numpy"),
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
