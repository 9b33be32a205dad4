"""``auto`` for a front: its usual methods for the objective, then annealing under many weights."""

import threading

from attrs import evolve

from shopbench import Feature, Instance, Objective, Outlook, Run, Solution
from shopbench_plugins.engine.annealing.method import ANNEALING
from shopbench_plugins.engine.fronts.exact import prove
from shopbench_plugins.engine.fronts.ledger import Ledger, prepare_ledger
from shopbench_plugins.engine.fronts.weighted_sums import anneal_weighted_sums
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.solvers.auto import methods

_FIRST_SHARE = 0.12  # of the time
_MOST_PROVED = 60  # operations
_HEAD_START = 0.1  # of the time, in which the heuristics find points before CP-SAT proves any
_PROVING_SHARE = 0.4


def _first_metric(front: tuple[Objective, ...]) -> Objective:
    """The one that the other methods are best at."""
    return min(front, key=list(Objective).index)


def prepare(outlook: Outlook) -> None:
    methods.prepare(
        evolve(
            outlook,
            objective=_first_metric(outlook.front),
            features=outlook.features - {Feature.WEIGHTED_OBJECTIVE},
            time_limit=_FIRST_SHARE * outlook.time_limit,
        )
    )
    ANNEALING.prepare(outlook)
    prepare_ledger()
    if outlook.operations <= _MOST_PROVED:
        import shopbench_plugins.engine.cp.front  # noqa: F401


def solve(instance: Instance, run: Run) -> None:
    ledger, found = Ledger(Problem(instance), run), list[Solution]()
    is_counted = bool(run.params["iterations"])
    first = Run(
        time_limit=run.remaining(),
        seed=run.seed,
        threads=run.threads,
        params=run.params,
        on_solution=found.append,
        on_bound=lambda _: None,
        on_infeasible=run.infeasible,
        stop_requested=lambda: (
            run.should_stop()
            or (bool(found) and not is_counted and run.elapsed() > _FIRST_SHARE * run.time_limit)
        ),
    )
    methods.solve(evolve(instance, objective=_first_metric(run.front)), first)
    for solution in [*filter(None, [run.start]), *found[-1:]]:
        ledger.add(evolve(solution, objective=None))
    if not found:
        return
    is_whole, began = threading.Event(), run.elapsed()

    def work(thread: int) -> None:
        if thread == 0 and len(found[-1].operations) <= _MOST_PROVED and not is_counted:
            anneal_weighted_sums(
                ledger,
                run.threads,
                lambda: run.elapsed() > began + _HEAD_START * run.time_limit or ledger.is_time_up(),
            )
            if prove(ledger, found[-1], _PROVING_SHARE * run.time_limit, threads=1):
                is_whole.set()
        anneal_weighted_sums(ledger, thread, lambda: is_whole.is_set() or ledger.is_time_up())

    Incumbent(run).on_all_threads(work)
    ledger.deliver()
