"""Section 5.1.2: an order for operations that have their machines."""

from collections.abc import Callable

import numpy as np
from attrs import evolve

from shopbench import Arrays, Feature, Instance, Objective, Run, Solution, to_solution
from shopbench.toolkit import Integers
from shopbench_plugins.engine import milp
from shopbench_plugins.engine.kernels.schedule import Schedule
from shopbench_plugins.engine.problem import Problem

RULES = ("rule1", "rule2", "rule3", "rule4")


def by_rule(problem: Problem, modes: Integers, rule: str) -> Schedule:
    """Section 5.1.2.2. Ties go to the job that is listed first."""
    arrays = problem.arrays
    jobs = arrays.operation_job[arrays.mode_operation[modes]]
    times, weights = arrays.mode_duration[modes], arrays.job_weight[jobs]
    job_times = np.bincount(jobs, times)[jobs]
    ranks = {
        "rule1": -weights,
        "rule2": -weights / np.maximum(job_times, 1e-9),
        "rule3": job_times,
        "rule4": times,
    }
    return problem.timed(modes[np.argsort(ranks[rule], kind="stable")])


def by_best_rule(problem: Problem, modes: Integers) -> Schedule:
    schedules = (by_rule(problem, modes, rule) for rule in RULES)
    return min(schedules, key=lambda schedule: int(schedule.objective[0]))


def by_milp(
    problem: Problem,
    modes: Integers,
    run: Run,
    seconds: float,
    on_schedule: Callable[[Schedule], None],
) -> None:
    """MILP-S, section 5.1.2.1. Its bounds hold for this allocation only, so they are dropped."""

    def on_solution(solution: Solution) -> None:
        on_schedule(problem.timed(problem.modes_of(solution)))

    job_shop = _allocated(problem.instance, problem.arrays, modes)
    fits = problem.features.isdisjoint({Feature.SETUPS, Feature.TRANSPORT})
    fits &= job_shop.objective is not Objective.TOTAL_WEIGHTED_TARDINESS
    stage = Run(
        time_limit=seconds,
        seed=run.seed,
        threads=run.threads,
        params={"backend": run.params["backend"], "write": ""},
        on_solution=on_solution,
        on_bound=lambda _: None,
        stop_requested=run.should_stop,
    )
    milp.solve(
        "position" if fits and not milp.too_large(job_shop) else "disjunctive", job_shop, stage
    )


def _allocated(instance: Instance, arrays: Arrays, modes: Integers) -> Instance:
    """The job shop that is left once plans and machines are chosen."""
    rows = to_solution(instance, arrays, modes, [0] * len(modes)).operations
    plan_of = {row.job: row.plan for row in rows}
    durations = {(row.job, row.operation): {row.machine: row.end} for row in rows}
    jobs = []
    for job in instance.jobs:
        plan = next(plan for plan in job.plans if plan.id == plan_of[job.id])
        operations = [
            evolve(each, durations=durations[job.id, each.id]) for each in plan.operations
        ]
        jobs.append(evolve(job, plans=[evolve(plan, operations=operations)]))
    return evolve(instance, jobs=jobs)
