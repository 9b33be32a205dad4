"""Runs the shop under pairs of a machine rule and a dispatching rule."""

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from shopbench import Feature, Objective, Weights
from shopbench.toolkit import Integers, Timing
from shopbench.toolkit.compiled import NEVER
from shopbench_plugins.engine.bounds.margins import predecessors_of
from shopbench_plugins.engine.dispatch import routing
from shopbench_plugins.engine.dispatch.climb import climb, new_climb
from shopbench_plugins.engine.dispatch.names import MACHINE_RULES
from shopbench_plugins.engine.dispatch.priorities import DISPATCH_RULES, Priority, facts_of
from shopbench_plugins.engine.dispatch.state import follow, new_simulation
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import Schedule, empty_schedule
from shopbench_plugins.engine.kernels.workload import (
    first_least,
    operations_of,
    plan_totals,
    quickest_times,
)
from shopbench_plugins.engine.problem import Problem

Pair = tuple[str, str]

# When to choose the machine, and the price of a slow one.
_POLICIES = {
    "at_start": (routing.AT_START, 0.1),
    "thrifty_at_start": (routing.AT_START, 2),
    "thrifty": (routing.BY_COMPLETION, 2),
    "very_thrifty": (routing.BY_COMPLETION, 8),
    "earliest_completion": (routing.BY_COMPLETION, 0),
    "earliest_preparation": (routing.BY_PREPARATION, 0),
    "shortest_time": (routing.BY_TIME, 0),
    "random": (routing.AT_RANDOM, 0),
}
_FAVOURITES = {
    Objective.MAKESPAN: ("most_work_remaining", "most_operations_remaining", "shortest_setup"),
    Objective.TOTAL_WEIGHTED_COMPLETION: ("weighted_spt", "spt"),
    Objective.TOTAL_WEIGHTED_TARDINESS: ("atc", "atcs", "weighted_spt", "modified_due_date"),
    Objective.TARDY_JOBS: ("modified_due_date", "earliest_due_date"),
    Objective.TOTAL_SETUP_TIME: ("shortest_setup",),
}


class Dispatcher:
    """One thread's simulation. Each pass overwrites ``schedule``.

    A job takes its quickest plan, in an order that the plan allows.
    """

    def __init__(self, problem: Problem, seed: int, stream: int = 0) -> None:
        self.problem = problem
        self.random = np.random.default_rng([seed % 2**64, stream])
        self.floor = problem.floor.twin()
        self.simulation = new_simulation(problem, random_state(seed, stream))
        self.schedule = empty_schedule(problem.floor)
        self.climb = new_climb(problem, self.simulation)
        self.operations = _route_of(problem)
        self.facts = facts_of(problem, self.operations, self.random)
        follow(self.simulation, problem.arrays, self.operations)

    def run_pair(self, machine_rule: str, dispatch_rule: str) -> float:
        """Gives the schedule's penalised cost, as ``run`` does."""
        return self.run(DISPATCH_RULES[dispatch_rule](self.facts), *_POLICIES[machine_rule])

    def run(
        self, priority: Priority, when: int, thrift: float, best: Schedule | None = None
    ) -> float:
        policy, tasks = self.simulation.policy, self.simulation.tasks
        tasks["key"], tasks["latest"], policy["urgency"], policy["aversion"] = priority
        policy["routing"], policy["thrift"] = when, thrift
        self.climb.state["penalised_cost"] = np.inf
        climb(self.floor, self.simulation, self.climb, self.schedule, best or self.schedule, 1)
        return float(self.climb.state["penalised_cost"][0])

    def gains(self, pairs: Iterable[Pair]) -> Iterator[Schedule | None]:
        """For each pair, its schedule if that is better than all before it.

        Until one keeps every deadline, the better one is that of the lower penalised cost.
        """
        best = (NEVER, np.inf)
        for pair in pairs:
            penalised_cost, objective = self.run_pair(*pair), int(self.schedule.objective[0])
            standing = (objective, penalised_cost if objective == NEVER else 0)
            yield Schedule(*map(np.copy, self.schedule)) if standing < best else None
            best = min(best, standing)


def pairs_for(objective: Objective | Weights) -> list[Pair]:
    """Every (machine rule, dispatching rule), in the order in which they are worth trying."""
    weights = objective.weights
    metrics = sorted(weights, key=lambda metric: -weights[metric])
    favourites = (rule for metric in metrics for rule in _FAVOURITES.get(metric, ()))
    rules = list(dict.fromkeys([*favourites, *DISPATCH_RULES]))
    return sorted(
        product(MACHINE_RULES, rules),
        key=lambda pair: MACHINE_RULES.index(pair[0]) + 2 * rules.index(pair[1]),
    )


def _route_of(problem: Problem) -> Integers:
    """The operations of the quickest plans that fit the shifts, job by job in an allowed order."""
    arrays, instance = problem.arrays, problem.instance
    plans = [plan for job in instance.jobs for plan in job.plans]
    work = plan_totals(arrays, quickest_times(arrays))
    if Feature.PLANS in problem.features and problem.features & {Feature.CALENDARS, Feature.POOLS}:
        modes_of = Timing(instance).modes
        work[[not all(map(modes_of, plan.operations)) for plan in plans]] = NEVER
    chosen = first_least(work, arrays.plan_start)
    if Feature.PARTIAL_ORDER not in problem.features:
        return operations_of(arrays, chosen)
    route: list[int] = []
    for plan in chosen.tolist():
        listed = enumerate(plans[plan].operations, arrays.operation_start[plan])
        route += map(
            {each.id: number for number, each in listed}.__getitem__, predecessors_of(plans[plan])
        )
    return np.array(route, np.int64)
