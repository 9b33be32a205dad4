"""Runs a built-in solver in this process, and checks all that it submits."""

import math

from shopbench import Registry, Run, check

SOLVERS = Registry().solvers


def outcome(name, instance, seed=0, front=(), **params):
    """The last schedule's objective, and the last bound. Both are infinite if there is none."""
    solver, values, bounds = SOLVERS[name], [math.inf], [0]

    def judge(solution):
        report = check(instance, solution)
        assert report.feasible, (name, instance.name, report.violations)
        values.append(report.objective)

    run = Run(
        time_limit=600,
        seed=seed,
        front=front,
        params=solver.resolve(params),
        on_solution=judge,
        on_bound=bounds.append,
        on_infeasible=lambda: bounds.append(math.inf),
    )
    solver.run_on(instance, run)
    return min(values), max(bounds)
