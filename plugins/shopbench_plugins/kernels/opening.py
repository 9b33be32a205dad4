"""How a search begins: with a schedule that keeps every deadline, or a proof that none does."""

from collections.abc import Callable

from attrs import evolve

from shopbench import Instance, Objective, Run, Solution, check
from shopbench.toolkit import Timing
from shopbench_plugins.kernels.bounds import lower_bound
from shopbench_plugins.kernels.incumbent import Incumbent
from shopbench_plugins.rules import construct

Search = Callable[[Instance, Run], object]


def open_run(instance: Instance, run: Run, search: Search | None = None) -> Incumbent | None:
    """Report a first schedule and a simple bound, for a search to close the gap between.

    If the rules miss a deadline, ``search`` is first set to minimise the time past deadlines.
    Gives None if no schedule was found, having told the run if there is none.
    """
    start: Solution | None = construct(instance, seed=run.seed)
    if start and not start.operations:
        if _has_a_job_that_never_fits(instance):
            run.infeasible()
        return None
    if start and start.objective is None:
        start = _meet_deadlines(instance, run, search) if search else None
    if start is None:
        return None
    run.submit(start)
    incumbent = Incumbent(run, start)
    incumbent.raise_bound(lower_bound(instance))
    return incumbent


def _has_a_job_that_never_fits(instance: Instance) -> bool:
    options = Timing(instance).options
    return any(
        not any(all(map(options, plan.operations)) for plan in job.plans) for job in instance.jobs
    )


def _meet_deadlines(instance: Instance, run: Run, search: Search) -> Solution | None:
    """As a problem of tardiness: 0 is a schedule, and any higher bound shows that there is none."""
    jobs = [evolve(job, due=job.deadline, deadline=None, weight=1) for job in instance.jobs]
    found: list[Solution] = []
    bounds: list[float] = []
    inner = Run(
        time_limit=run.remaining(),
        seed=run.seed,
        threads=run.threads,
        params=run.params,
        on_solution=lambda solution: found.extend([solution] * (solution.objective == 0)),
        on_bound=lambda bound: bounds.extend([bound] * (bound > 0)),
        stop_requested=lambda: bool(found or bounds) or run.should_stop(),
        memory_mb=run.memory_mb,
    )
    search(evolve(instance, jobs=jobs, objective=Objective.TOTAL_WEIGHTED_TARDINESS), inner)
    if bounds:
        run.infeasible()
    if not found:
        return None
    solution = evolve(found[0], objective=None)
    return evolve(solution, objective=check(instance, solution).objective)
