"""Runs the portfolio on all the threads, around one shared best schedule."""

from collections.abc import Set
from importlib import import_module
from itertools import count

from shopbench import (
    VERSION_1_OBJECTIVES,
    Feature,
    Instance,
    Objective,
    Run,
    Weights,
    to_arrays,
)
from shopbench_plugins import sa, tabu
from shopbench_plugins.auto import wishes
from shopbench_plugins.auto.bottlenecks.search import relieve
from shopbench_plugins.auto.evolution import evolve
from shopbench_plugins.auto.packing import search as packing
from shopbench_plugins.auto.population import Population
from shopbench_plugins.auto.portfolio import Method, Rota, searches_for, shares_for, specialists_for
from shopbench_plugins.cpsat.search import improve
from shopbench_plugins.kernels.incumbent import Incumbent
from shopbench_plugins.kernels.opening import open_run
from shopbench_plugins.kernels.relaxation import workload_bound
from shopbench_plugins.kernels.warm_up import TINY_INSTANCE
from shopbench_plugins.rules import construct
from shopbench_plugins.sa.search import anneal
from shopbench_plugins.tabu.plain import levelling
from shopbench_plugins.tabu.problem import Problem
from shopbench_plugins.tabu.searcher import Searcher

_LONGEST_PLANNED = 10_000  # seconds
_RELAXING_SHARE = 0.05


def search(instance: Instance, run: Run) -> None:
    incumbent = open_run(instance, run, _against_lateness)
    if incumbent is not None:
        _improve(instance, run, incumbent, shares_for(instance, len([*instance.operations()])))


def _against_lateness(instance: Instance, run: Run) -> None:
    """With the searches that know deadlines. Only CP-SAT can show that all schedules are late."""
    if incumbent := open_run(instance, run):
        proving = shares_for(instance, len([*instance.operations()])).get(Method.PROVE, 0.1)
        _improve(instance, run, incumbent, {Method.WISH: 1.0, Method.PROVE: max(proving, 0.3)})


def _improve(
    instance: Instance, run: Run, incumbent: Incumbent, shares: dict[Method, float]
) -> None:
    problem = Problem.of(instance) if Method.EVOLVE in shares else None
    arrays = problem.arrays if problem else to_arrays(instance, compact=True)
    population, seeds = Population(), count(run.seed * 1000)
    effort = min(run.time_limit * run.threads, _LONGEST_PLANNED)
    if moves := run.params["iterations"]:  # the clock must decide nothing, or it would not repeat
        if problem is None:
            wishes.anneal(
                instance, arrays, incumbent.part(run.remaining(), run.seed), incumbent.best, moves
            )
            return
        shares, effort = {Method.EVOLVE: 1.0}, 0
    else:
        shares = shares | specialists_for(instance, arrays, effort)
    rota = Rota(shares)

    def work(thread: int) -> None:
        if thread == run.threads - 1 and not moves:
            _relax(instance, incumbent.part(_RELAXING_SHARE * run.time_limit, 0), incumbent.bound)
        whole = incumbent.part(run.remaining(), run.seed, run.params)
        searcher = Searcher(problem, whole, thread) if problem else None
        evolution = (
            evolve(problem, searcher, population, incumbent, effort) if problem and searcher else ()
        )
        while not (incumbent.finished() or (searcher and searcher.over())):
            with rota.turn() as (method, seconds):
                turn = incumbent.part(seconds, next(seeds), run.params)
                if method is Method.PROVE:
                    improve(instance, turn, incumbent.best, prove=True)
                elif method is Method.BOUND:
                    improve(instance, turn, incumbent.best, bound=incumbent.bound)
                elif method is Method.ANNEAL:
                    anneal(instance, turn, incumbent.best)
                elif method is Method.WISH:
                    wishes.anneal(instance, arrays, turn, incumbent.best)
                elif method is Method.RELIEVE and problem:
                    relieve(problem, turn, incumbent)
                elif method is Method.PACK and problem and packing.is_full(arrays, incumbent):
                    packing.pack(problem, turn, incumbent)
                else:
                    for _ in evolution:
                        if turn.should_stop():
                            break
        if searcher:
            searcher.submit()

    incumbent.share(work)


def _relax(instance: Instance, run: Run, known: int) -> None:
    if instance.objective is Objective.MAKESPAN:
        run.bound(workload_bound(instance, known, run.remaining()))
    elif instance.objective in VERSION_1_OBJECTIVES:
        from shopbench_plugins.kernels.positions import position_bound  # SciPy is slow to import

        run.bound(position_bound(instance, run.should_stop))


def compile_for(features: Set[Feature], objective: Objective | Weights) -> None:
    methods = searches_for(features, objective)
    if objective is not Objective.MAKESPAN and objective in VERSION_1_OBJECTIVES:
        import_module("shopbench_plugins.kernels.positions")
    if objective is Objective.MAKESPAN and tabu.is_plain(features):
        levelling.prepare()
        packing.prepare()
    if Method.EVOLVE in methods:
        tabu.prepare_for(features, objective)
    if Method.ANNEAL in methods:
        sa.prepare()
    if Method.WISH in methods:
        run = Run(time_limit=0, on_solution=lambda _: None, on_bound=lambda _: None)
        wishes.anneal(TINY_INSTANCE, to_arrays(TINY_INSTANCE), run, construct(TINY_INSTANCE))
