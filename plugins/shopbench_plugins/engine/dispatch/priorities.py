"""The dispatching rules. Each gives every operation a priority, and the lowest goes first."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from shopbench import Objective
from shopbench.toolkit import Integers
from shopbench_plugins.engine.bounds.margins import parts_first
from shopbench_plugins.engine.kernels.workload import quickest_times
from shopbench_plugins.engine.problem import Problem

Floats = NDArray[np.float64]

_TINY = 1e-9
_DEADLINE_WEIGHT = 10  # times the heaviest job's


class Facts(NamedTuple):
    """By operation. A part inherits the due dates, weights and remaining work of its assemblies.

    Attributes:
        work, steps: The time and the operations that its job has left, itself among them.
        stretch: How much the calendars lengthen the usual operation.
        typical_setup: The mean of those that take time.
    """

    time: Floats
    work: Floats
    steps: Floats
    release: Floats
    due: Floats
    weight: Floats
    modes: Floats
    stretch: float
    typical_time: float
    typical_setup: float
    random: Generator

    def slack_from(self, allowance: float) -> Floats:
        """The time at which the job has just ``allowance`` times its work left."""
        return self.due - allowance * self.stretch * self.work


class Priority(NamedTuple):
    """At time t: ``key + urgency × max(0, latest − t) + aversion × setup``."""

    key: Floats
    latest: Floats | float = 0.0
    urgency: float = 0.0
    aversion: float = 0.0


def apparent_cost(facts: Facts, time: Floats, allowance: float, foresight: float) -> Priority:
    """The logarithm of Vepsalainen and Morton's index, weight / time × exp(−slack / foresight)."""
    urgency = 1 / (foresight * facts.typical_time * facts.stretch)
    return Priority(np.log((time + _TINY) / facts.weight), facts.slack_from(allowance), urgency)


def _with_setups(facts: Facts) -> Priority:
    """Lee, Bhaskaran and Pinedo's factor, exp(−setup / its scale)."""
    return apparent_cost(facts, facts.time, 2, 3)._replace(aversion=1 / facts.typical_setup)


DISPATCH_RULES: Mapping[str, Callable[[Facts], Priority]] = {
    "most_work_remaining": lambda facts: Priority(-facts.work),
    "most_operations_remaining": lambda facts: Priority(-facts.steps),
    "weighted_spt": lambda facts: Priority(facts.work / facts.weight),
    "atc": lambda facts: apparent_cost(facts, facts.time, 2, 3),
    "atcs": _with_setups,
    "modified_due_date": lambda facts: Priority(facts.stretch * facts.work, facts.slack_from(1), 1),
    "slack": lambda facts: Priority(facts.slack_from(1)),
    "earliest_due_date": lambda facts: Priority(facts.due),
    "shortest_setup": lambda facts: Priority(-facts.work, aversion=1 + facts.work.max()),
    "earliest_release": lambda facts: Priority(facts.release),
    "spt": lambda facts: Priority(facts.time),
    "lpt": lambda facts: Priority(-facts.time),
    "least_flexible": lambda facts: Priority(facts.modes),
    "random": lambda facts: Priority(facts.random.random(len(facts.time))),
}


def facts_of(problem: Problem, operations: Integers, random: Generator) -> Facts:
    """For jobs that do these operations, which come job by job. A deadline counts as a due date."""
    arrays, instance = problem.arrays, problem.instance
    job, time = arrays.operation_job, quickest_times(arrays).astype(float)
    work, steps = (remaining(problem, operations, each) for each in (time, np.ones(len(time))))
    total = np.bincount(job[operations], time[operations])
    due = np.minimum(arrays.job_due, arrays.job_deadline).astype(float)
    weight, tail = arrays.job_weight.astype(float), np.zeros(len(due))
    if instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS:
        weight *= arrays.job_due < arrays.horizon
    weight[arrays.job_deadline < arrays.horizon] += _DEADLINE_WEIGHT * max(1, weight.max())
    number = {each.id: place for place, each in enumerate(instance.jobs)}
    for each in reversed(parts_first(instance)) if len(arrays.parts) else ():
        whole, parts = number[each.id], [number[name] for name in each.after]
        due[parts] = np.minimum(due[parts], due[whole])
        weight[parts] = np.minimum(weight[parts] + weight[whole], 1 / _TINY**2)
        tail[parts] = np.maximum(tail[parts], tail[whole] + total[whole])
    setups = problem.floor.setups
    return Facts(
        time=time,
        work=work + tail[job],
        steps=steps,
        release=arrays.job_release[job].astype(float),
        due=due[job],
        weight=weight[job] + _TINY,
        modes=np.diff(arrays.mode_start).astype(float),
        stretch=_stretch(problem),
        typical_time=problem.typical_time,
        typical_setup=float(setups[setups > 0].mean()) if setups.any() else 1.0,
        random=random,
    )


def remaining(problem: Problem, operations: Integers, amounts: Floats) -> Floats:
    """By operation, the sum of an amount over it and the later ones of its job."""
    done, job = np.cumsum(amounts[operations]), problem.arrays.operation_job[operations]
    left = np.zeros(len(amounts))
    left[operations] = done[np.cumsum(np.bincount(job)) - 1][job] - done + amounts[operations]
    return left


def _stretch(problem: Problem) -> float:
    """One over the share of the time that the different shifts cover between them."""
    instance = problem.instance
    crews = [each for pool in instance.pools for each in pool.members if each.shifts]
    shifts = {each.shifts for each in instance.workers or crews or instance.machines}
    shares = [sum(b - a for a, b in each.open) / each.period for each in shifts if each]
    return 1 / float(np.clip(sum(shares), 0.01, 1)) if shares else 1.0
