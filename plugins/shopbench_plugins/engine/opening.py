"""How a search begins: with a schedule that keeps every deadline, or a proof that none does."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress

from attrs import evolve

from shopbench import (
    Feature,
    InputError,
    Instance,
    Objective,
    Run,
    ScheduleBuilder,
    Solution,
    check,
    features_of,
)
from shopbench.model import STORAGE_LIMITS
from shopbench.toolkit import Timing, without_pools, without_storage_limits
from shopbench.toolkit.compiled import NEVER
from shopbench_plugins.engine.bounds.simple import lower_bound
from shopbench_plugins.engine.dispatch.dispatcher import Dispatcher, Pair, pairs_for
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.kernels.schedule import Schedule
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem, tiny_problem

Search = Callable[[Instance, Run], object]

TIME_PAST_DEADLINES = Objective.TOTAL_WEIGHTED_TARDINESS  # with deadlines as due dates

_MAY_DEAD_END = STORAGE_LIMITS | {Feature.OVERTIME}  # some work may fit only in overtime
_RULES_SHARE = 0.25  # of the time limit
_CONSTRUCT_EFFORT = 1_000_000  # modes looked at


def prepare_opening(features: Collection[Feature] = ()) -> None:
    problem = tiny_problem(not STORAGE_LIMITS.isdisjoint(features))
    problem.solution(problem.timed(first_order(problem, 0).dispatch))


def first_order(problem: Problem, seed: int) -> Schedule:
    """The best of the most promising rules, with free storage: the larger the shop, the fewer."""
    pairs = pairs_for(problem.instance.objective)[
        : max(1, _CONSTRUCT_EFFORT // len(problem.floor.modes))
    ]
    *_, best = filter(None, Dispatcher(problem, seed).gains(pairs))
    return best


def construct(instance: Instance, seed: int = 0) -> Solution:
    """``first_order`` as a solution, which is empty if a job cannot be fitted."""
    if problem := problem_of(instance):
        best = order = first_order(problem, seed)
        if problem.floor.has_storage_limits:
            best = problem.timed(order.dispatch)
        if best.size[0] == order.size[0] and best.starts.max() <= problem.floor.horizon:
            return problem.solution(best)
    return _greedy(instance)


def problem_of(instance: Instance, horizon: int = 0) -> Problem | None:
    """None if its numbers are too large for a kernel. The rules then give way to ``_greedy``."""
    with suppress(InputError):
        return Problem(instance, horizon=horizon)
    return None


def _greedy(instance: Instance, should_stop: Callable[[], bool] = lambda: False) -> Solution:
    builder = ScheduleBuilder(instance)
    while not should_stop() and (choices := builder.choices(builder.job_to_continue())):
        builder.take(min(choices, key=lambda choice: choice.end))
    if not builder.done():
        return Solution(operations=())
    return evolve(
        builder.solution(), objective=None if builder.late_jobs() else builder.objective()
    )


def dispatch(shop: Problem | Instance, run: Run, pairs: Iterable[Pair], seconds: float) -> None:
    """Submit the gains that pairs of rules bring, until so many seconds of the run have passed."""
    if isinstance(shop, Instance):
        if (problem := problem_of(shop)) is None:
            if (solution := _greedy(shop)).objective is not None:
                run.submit(solution)
            return
        shop = problem
    with Pacer(shop, run) as pacer:
        for gain in (dispatcher := Dispatcher(shop, run.seed)).gains(pairs):
            if shop.floor.has_storage_limits:
                gain = min(pacer.best, shop.timed(dispatcher.schedule.dispatch), key=_objective)
            pacer.best = gain or pacer.best
            pacer.submit_if_due()
            if pacer.over() or run.elapsed() > seconds:
                break
    if shop.features & _MAY_DEAD_END and _objective(pacer.best) == NEVER:
        _submit_built(shop.instance, run, 2 * seconds)


def submit_fallback(problem: Problem, run: Run) -> None:
    """Under storage limits a search may find no order that fits, so build a schedule first."""
    if problem.floor.has_storage_limits:
        _submit_built(problem.instance, run, _opening_seconds(run))


def _submit_built(instance: Instance, run: Run, seconds: float) -> None:
    """The builder looks further ahead than the kernels do."""
    solution = _greedy(instance, lambda: run.should_stop() or run.elapsed() > seconds)
    if solution.objective is not None:
        run.submit(solution)


def _opening_seconds(run: Run) -> float:
    """With ``iterations``, the clock must decide nothing."""
    return run.time_limit * (1 if run.params.get("iterations") else _RULES_SHARE)


def _objective(schedule: Schedule) -> int:
    return int(schedule.objective[0])


def open_run(shop: Problem | Instance, run: Run, search: Search) -> Incumbent | None:
    """Report the rules' best schedule and a simple bound, for a search to close the gap between.

    If the rules miss a deadline, ``search`` is first set to minimise the time past deadlines.
    Gives None if no schedule was found, having told the run if there is none.
    """
    instance, incumbent = shop if isinstance(shop, Instance) else shop.instance, Incumbent(run)
    opening = incumbent.sub_run(run.remaining(), run.seed)
    if run.start:
        incumbent.offer(run.start)
    dispatch(shop, opening, pairs_for(instance.objective), _opening_seconds(run))
    if incumbent.best.objective is None:
        if _has_a_job_that_never_fits(instance):
            run.infeasible()
        elif any(job.deadline is not None for job in instance.jobs):
            _meet_deadlines(instance, run, search, incumbent)
        elif features_of(instance) & _MAY_DEAD_END:
            _ask_cp_sat(instance, run, incumbent)
    if incumbent.best.objective is None:
        return None
    incumbent.raise_bound(lower_bound(instance))
    return incumbent


def _has_a_job_that_never_fits(instance: Instance) -> bool:
    modes_of = Timing(instance).modes
    return any(
        not any(all(map(modes_of, plan.operations)) for plan in job.plans) for job in instance.jobs
    )


def _ask_cp_sat(instance: Instance, run: Run, incumbent: Incumbent) -> None:
    """Where the rules run into a dead end, only CP-SAT can find a schedule, or rule one out."""
    from shopbench_plugins.engine.cp.search import any_schedule

    near = construct(without_storage_limits(instance))
    if near.objective is None:
        near = construct(_always_open(without_pools(without_storage_limits(instance))))
    if near.objective is not None:
        any_schedule(instance, run, near, incumbent.offer)


def _always_open(instance: Instance) -> Instance:
    machines = [evolve(each, shifts=None) for each in instance.machines]
    workers = [evolve(each, shifts=None) for each in instance.workers]
    return evolve(instance, machines=machines, workers=workers)


def _meet_deadlines(instance: Instance, run: Run, search: Search, incumbent: Incumbent) -> None:
    """As a problem of tardiness: 0 is a schedule, and any higher bound shows that there is none."""
    jobs = [evolve(job, due=job.deadline, deadline=None, weight=1) for job in instance.jobs]
    found: list[Solution] = []
    bounds: list[float] = []

    def hear_solution(solution: Solution) -> None:
        if solution.objective == 0:
            found.append(solution)

    def hear_bound(bound: float) -> None:
        if bound > 0:
            bounds.append(bound)

    inner = Run(
        time_limit=run.remaining(),
        seed=run.seed,
        threads=run.threads,
        params=run.params,
        on_solution=hear_solution,
        on_bound=hear_bound,
        on_infeasible=lambda: bounds.append(1),
        stop_requested=lambda: bool(found or bounds) or run.should_stop(),
        memory_mb=run.memory_mb,
    )
    search(evolve(instance, jobs=jobs, objective=TIME_PAST_DEADLINES), inner)
    if bounds:
        run.infeasible()
    if found:
        solution = evolve(found[0], objective=None)
        incumbent.offer(evolve(solution, objective=check(instance, solution).objective))
