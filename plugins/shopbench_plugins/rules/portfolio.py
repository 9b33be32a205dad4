"""Tries pairs of rules, the most promising first."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import product
from random import Random

from attrs import evolve

from shopbench import Instance, Objective, Solution, Weights
from shopbench.toolkit import Timing
from shopbench_plugins.rules.catalogue import DISPATCH_RULES, MACHINE_RULES
from shopbench_plugins.rules.routes import routes_of
from shopbench_plugins.rules.shop import StuckError
from shopbench_plugins.rules.simulation import Simulation

_FAVOURITES = {
    Objective.MAKESPAN: ("most_work_remaining", "shortest_setup"),
    Objective.TOTAL_WEIGHTED_COMPLETION: ("weighted_spt", "spt"),
    Objective.TOTAL_WEIGHTED_TARDINESS: ("weighted_spt", "earliest_due_date", "slack"),
    Objective.TARDY_JOBS: ("earliest_due_date", "slack"),
    Objective.TOTAL_SETUP_TIME: ("shortest_setup",),
}
_CONSTRUCT_EFFORT = 60_000  # in scores of one operation on one machine
_EFFORT_OF_DISPATCHING = 5


def construct(instance: Instance, seed: int = 0) -> Solution:
    """A good schedule, quickly, with its objective. The larger the instance, the fewer rules.

    It may miss deadlines, and then states no objective. If no shift can hold a job, it is empty.
    """
    effort = sum(
        _EFFORT_OF_DISPATCHING
        + len(operation.durations)
        + sum(map(len, operation.workers.values()))
        for job in instance.jobs
        for operation in job.plans[0].operations
    )
    pairs = pairs_for(instance.objective)[: max(1, _CONSTRUCT_EFFORT // effort)]
    *_, best = Solution(operations=()), *improvements(instance, pairs, seed)
    return best


def pairs_for(objective: Objective | Weights) -> list[tuple[str, str]]:
    """Every (machine rule, dispatching rule), in the order in which they are worth trying."""
    machine_rules = list(MACHINE_RULES)
    favourites = (rule for metric in objective.weights for rule in _FAVOURITES.get(metric, ()))
    dispatch_rules = list(dict.fromkeys([*favourites, *DISPATCH_RULES]))
    return sorted(
        product(machine_rules, dispatch_rules),
        key=lambda pair: machine_rules.index(pair[0]) + 2 * dispatch_rules.index(pair[1]),
    )


def improvements(
    instance: Instance,
    pairs: Iterable[tuple[str, str]],
    seed: int,
    should_stop: Callable[[], bool] = lambda: False,
) -> Iterator[Solution]:
    """The first pair's schedule, then each one that is better than all before it.

    Less time past deadlines is better, whatever the objective. A late schedule states none.
    """
    routes, random, timing = routes_of(instance), Random(seed), Timing(instance)
    best: tuple[int, int] | None = None
    for pair in pairs if all(routes) else ():
        with suppress(StuckError):
            simulation = Simulation(instance, routes, pair, random, timing)
            if best is None or (simulation.lateness, simulation.objective) < best:
                best, solution = (simulation.lateness, simulation.objective), simulation.solution()
                yield evolve(solution, objective=None) if simulation.lateness else solution
        if should_stop():
            return
