"""The compiled searches behind one interface, and the settings that each round draws for them.

Instances differ in the settings that suit them, and a change also breaks cycles.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from shopbench import Objective, features_of
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.random import RandomState
from shopbench_plugins.kernels.records import Records, records
from shopbench_plugins.kernels.schedule import UNSCHEDULED, Schedule, integers
from shopbench_plugins.tabu import is_lean, is_plain, kernel, layout, memory
from shopbench_plugins.tabu.plain import graph, levelling, makespan, weighted
from shopbench_plugins.tabu.plain import memory as plain_memory
from shopbench_plugins.tabu.problem import Problem

Draw = Callable[[float, float], float]  # between two ends, evenly on a logarithmic scale


class _Forgetting(NamedTuple):
    """The ranges of the tenures, and of the weariness from one move in mean durations."""

    mode_tenure: tuple[float, float]
    pair_tenure: tuple[float, float]
    tiring: tuple[float, float]

    def tune(self, state: Records, draw: Draw, scale: float, patience: int) -> None:
        state["patience"], state["tiring"] = patience, scale * draw(*self.tiring)
        state["mode_tenure"], state["pair_tenure"] = (
            draw(*self.mode_tenure),
            draw(*self.pair_tenure),
        )


_GENERAL = _Forgetting((2.0, 4.5), (1.7, 3.5), (0.007, 0.035))
_JOB_SHOP = _Forgetting((1.0, 1.0), (2.2, 4.0), (0.03, 0.1))
_FLEXIBLE = _Forgetting((0.6, 3.0), (1.2, 2.8), (0.025, 0.1))
_WEIGHTED = _Forgetting((1.0, 3.0), (1.7, 3.5), (0.25, 1.2))
_SAMPLE = (4.0, 12.0)  # critical operations tried for each move, in a shop with workers
_REPLAN_AFTER = (0.2, 3.0)  # moves for each operation
_MOST_TAILS = 50_000_000  # operations × jobs, at 4 bytes a thread


class Walker(Protocol):
    """``state`` is one record, with the moves made so far as its ``iteration``."""

    @property
    def state(self) -> Records: ...

    def begin(self, best: Schedule) -> None:
        """Stand at the modes in ``best``, and time them."""

    def tune(self, draw: Draw, modes: Integers, patience: int, thrift: float) -> None:
        """Draw the settings for a round."""

    def walk(self, best: Schedule, moves: int) -> bool:
        """Make more moves, keeping the round's best schedule. False if the round is over."""


def walker_for(problem: Problem, random: RandomState) -> Walker:
    if is_plain(features_of(problem.instance)):
        if problem.instance.objective is Objective.MAKESPAN:
            return PlainMakespan(problem, random)
        if len(problem.shop.operations) * len(problem.shop.jobs) <= _MOST_TAILS:
            return _PlainWeighted(problem, random)
    return _GeneralTabu(problem, random)


class _GeneralTabu:
    def __init__(self, problem: Problem, random: RandomState) -> None:
        instance, self._problem = problem.instance, problem
        self._arrays = (
            None if is_lean(features_of(instance), instance.objective) else problem.arrays
        )
        self._graph = layout.empty_graph(problem.shop)
        self._memory = memory.empty_memory(problem.shop, random)
        self.state = self._memory.state

    def begin(self, best: Schedule) -> None:
        self.state["best_cost"] = UNSCHEDULED
        self.walk(best, 0)

    def tune(self, draw: Draw, modes: Integers, patience: int, thrift: float) -> None:
        _, arrays, shop, prices = self._problem
        self._memory.price[:] = prices * shop.unit * thrift
        _GENERAL.tune(self.state, draw, shop.modes["duration"][modes].mean(), patience)
        self.state["sample"] = draw(*_SAMPLE) if shop.staffed else 0
        if shop.reorderable or len(arrays.operation_start) > len(arrays.plan_start):
            self.state["replan_after"] = 20 + len(modes) * draw(*_REPLAN_AFTER)

    def walk(self, best: Schedule, moves: int) -> bool:
        shop = self._problem.shop
        return kernel.search(self._arrays, shop, self._graph, self._memory, best, moves)


class _PlainTabu(ABC):
    def __init__(self, problem: Problem, random: RandomState) -> None:
        self._prices = problem.prices * problem.shop.unit
        self._graph = graph.empty_graph(problem.shop)
        self._worth = 1.0  # what a unit of the search's time adds to the cost
        self._forgetting = _FLEXIBLE if len(self._prices) > len(self._graph.order) else _JOB_SHOP
        self.state = records(plain_memory.STATE, 1)
        self._memory = plain_memory.Memory(
            state=self.state,
            random=random,
            nodes=records(plain_memory.BY_NODE, len(self._graph.nodes)),
            modes=records(plain_memory.BY_MODE, len(self._graph.modes)),
            pairs=integers(plain_memory.PAIRS),
        )

    def begin(self, best: Schedule) -> None:
        graph.load(self._graph, best)
        self.state["best_cost"] = UNSCHEDULED
        self.walk(best, 0)

    def tune(self, draw: Draw, modes: Integers, patience: int, thrift: float) -> None:
        self._memory.modes["price"] = self._prices * thrift * self._worth
        scale = self._graph.modes["duration"][modes].mean() * self._worth
        self._forgetting.tune(self.state, draw, scale, patience)

    @abstractmethod
    def walk(self, best: Schedule, moves: int) -> bool: ...


class PlainMakespan(_PlainTabu):
    def walk(self, best: Schedule, moves: int) -> bool:
        return makespan.search(self._graph, self._memory, best, moves)

    @property
    def can_level(self) -> bool:
        cells = len(self._graph.order) * len(self._graph.machines)
        return self._forgetting is _FLEXIBLE and cells <= levelling.MOST_CELLS

    def levelled(self, draw: Draw) -> Integers | None:
        return levelling.levelled(self._graph, draw, self._memory.random)

    def hold(self, modes: Integers) -> None:
        """For this round, price the other modes of their operations out of reach."""
        nodes = self._graph.modes["node"]
        self._memory.modes["price"][np.isin(nodes, nodes[modes])] = math.inf
        self._memory.modes["price"][modes] = 0


class _PlainWeighted(_PlainTabu):
    def __init__(self, problem: Problem, random: RandomState) -> None:
        super().__init__(problem, random)
        arrays = problem.arrays
        is_tardiness = problem.instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS
        self._graph.jobs["due"] = np.minimum(arrays.job_due, arrays.horizon * is_tardiness)
        self._worth, self._forgetting = arrays.job_weight.mean() / problem.shop.unit, _WEIGHTED
        self._paths = weighted.empty_paths(self._graph)

    def walk(self, best: Schedule, moves: int) -> bool:
        return weighted.search(self._graph, self._memory, self._paths, best, moves)
