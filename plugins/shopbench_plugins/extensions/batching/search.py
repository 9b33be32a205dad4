"""Simulated annealing over an order of operations that fills the ovens as it goes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import evolve

from shopbench import Instance, Operation, Run, Setups, features_of, from_solution
from shopbench.model import STORAGE_LIMITS
from shopbench.toolkit import Integers, without_extensions
from shopbench.toolkit.compiled import NEVER, NONE
from shopbench_plugins.engine.dispatch.method import climbed
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.opening import construct, first_order, problem_of
from shopbench_plugins.engine.portfolio.cooling import cool
from shopbench_plugins.engine.portfolio.pacing import Pacer, idle_run
from shopbench_plugins.engine.problem import Problem, tiny_problem
from shopbench_plugins.extensions.batching.chain import new_chain, restart, walk
from shopbench_plugins.extensions.batching.first_order import dispatched
from shopbench_plugins.extensions.batching.loading import Ovens, new_ovens
from shopbench_plugins.extensions.batching.rule import Oven, horizon, ovens_of

_PATIENCES = (1.0, 3.0, 0.3, 10.0)
_HOT, _COLD = 2.5, 0.15  # in typical times
_MOST_AT_FULL_HEAT = 280  # operations; a larger shop has too few moves to recover from it
_ROUND = 200  # times operations squared


def search(instance: Instance, run: Run, data: Mapping[str, Any]) -> None:
    """It knows every rule but other extensions. Under storage limits it only gives a start."""
    if features_of(instance) & STORAGE_LIMITS:
        _one_at_a_time(instance, run, ovens_of(data))
        return
    problem = (
        problem_of(instance, horizon(instance, data)) if len(instance.extensions) <= 1 else None
    )
    if problem is None:
        return
    floor, ovens = problem.floor.twin(), new_ovens(problem, ovens_of(data))
    chain = new_chain(floor, ovens, problem.slopes, random_state(run.seed))
    with Pacer(problem, run) as pacer:

        def begin_at(modes: Integers, labels: Integers) -> None:
            restart(chain, modes, labels)
            walk(floor, ovens, chain, pacer.best, 0.0, 0)

        def begin_at_best() -> None:
            if pacer.best.objective[0] < NEVER:
                modes = pacer.best.dispatch
                begin_at(modes, _labels(problem, ovens, modes, pacer.best.starts[: len(modes)]))

        def advance(temperature: float, moves: int) -> None:
            walk(floor, ovens, chain, pacer.best, temperature, moves)

        if run.start:
            modes, starts = from_solution(instance, problem.arrays, run.start)
            by_load = np.lexsort((ovens.modes["oven"][modes], starts))
            begin_at(problem.in_order(modes[by_load]), _labels(problem, ovens, modes, starts))
        routes = first_order(problem, run.seed).dispatch
        for patience in _PATIENCES:
            begin_at(dispatched(floor, ovens, routes, patience), np.full_like(chain.labels, NONE))
            pacer.submit_if_due()
            if pacer.over():
                return
        if (order := climbed(instance, run)) is not None:
            begin_at(order, np.full_like(chain.labels, NONE))
        hot = _HOT * min(1, _MOST_AT_FULL_HEAT / len(routes))
        heats = [(hot, min(_COLD, hot / 5))]
        for _ in cool(pacer, begin_at_best, advance, heats, _ROUND * len(routes) ** 2):
            pass


def _one_at_a_time(instance: Instance, run: Run, ovens: Sequence[Oven]) -> None:
    """With one place an oven, the usual rules find a schedule, from which CP-SAT can form loads."""
    spare = {place for oven in ovens for place in oven.places[1:]}
    setups = dict(instance.setups)
    for oven in (each for each in ovens if each.between and each.places):
        setups.setdefault(oven.places[0], Setups(between=oven.between))

    def confined(operation: Operation) -> Operation:
        times = {name: time for name, time in operation.durations.items() if name not in spare}
        return evolve(operation, durations=times or operation.durations)

    jobs = [
        evolve(job, plans=[evolve(p, operations=map(confined, p.operations)) for p in job.plans])
        for job in instance.jobs
    ]
    solution = construct(evolve(without_extensions(instance), jobs=jobs, setups=setups), run.seed)
    if solution.objective is not None:
        run.submit(evolve(solution, objective=None))


def _labels(problem: Problem, ovens: Ovens, modes: Integers, starts: Integers) -> Integers:
    """By operation, one that stands for its load."""
    operations, labels = (
        problem.arrays.mode_operation[modes],
        np.full(len(problem.floor.operations), NONE),
    )
    loads = np.column_stack([ovens.modes["oven"][modes], ovens.modes["family"][modes], starts])
    _, first, load = np.unique(loads, axis=0, return_index=True, return_inverse=True)
    labels[operations] = operations[first[load.reshape(-1)]]
    return labels


def prepare() -> None:
    search(tiny_problem().instance, idle_run(), {"version": 1, "ovens": []})
