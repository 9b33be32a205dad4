"""Schedules one stretch of the best schedule afresh, and leaves the rest as it is.

What comes before the stretch is pinned as early as it can be, and what comes after as late. Tries
take turns: one asks for an earlier end, and the next for any other schedule with the same end, so
that the search wanders among equally good schedules until one of them can be cut.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import cycle

import numpy as np

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.engine.propagation.tree import (
    SCHEDULED,
    UNDECIDED,
    explore,
    plant,
    scheduled_modes,
    tree_of,
)
from shopbench_plugins.engine.propagation.windows import HEAD, TAIL, shop_of

_FIRST_WIDTH, _LEAST_WIDTH = 0.3, 0.02  # of all operations
_WIDER, _NARROWER = 1.02, 0.96  # so a third of the tries run out of choices
_FIRST_CHOICES, _MORE_CHOICES = 1000, 10  # for a try, and for each try since the last gain


class TimeWindowSearch:
    """Improves an incumbent's schedule, in a plain shop. No duration may be 0."""

    def __init__(self, problem: Problem, incumbent: Incumbent, seed: int) -> None:
        self._problem, self._incumbent = problem, incumbent
        self._random = np.random.default_rng(seed % 2**64)
        self._shop = shop_of(problem.arrays)
        self._tree = tree_of(problem.arrays, incumbent.objective, random_state(seed))
        self._take_the_best()

    def steps(self, pacer: Pacer) -> Iterator[None]:
        widths = [_FIRST_WIDTH, _FIRST_WIDTH]  # by the time that a try must cut
        for cut in cycle((1, 0)):
            if self._incumbent.finished() or pacer.over():
                return
            if self._incumbent.objective < self._makespan:
                self._take_the_best()
            verdict = yield from self._try(self._makespan - cut, widths[cut], pacer)
            change = _NARROWER if verdict == UNDECIDED else _WIDER
            widths[cut] = min(max(_LEAST_WIDTH, widths[cut] * change), 1)
            yield

    def _take_the_best(self) -> None:
        self._schedule = self._problem.timed(self._problem.modes_of(self._incumbent.best))
        self._makespan = int(self._schedule.objective[0])
        self._choices = _FIRST_CHOICES

    def _try(self, deadline: int, width: float, pacer: Pacer) -> Generator[None, None, int]:
        """Gives the verdict, which holds only for this stretch and so proves no bound."""
        plant(self._tree, self._shop, self._problem.arrays, deadline)
        self._pin_all_but(width, deadline)
        self._choices += _MORE_CHOICES
        verdict = UNDECIDED
        for choices in pacer.slices(self._choices):
            if (verdict := explore(self._tree, self._shop, choices)) != UNDECIDED:
                break
            yield
        if verdict == SCHEDULED:
            schedule = self._schedule = self._problem.timed(scheduled_modes(self._tree))
            if schedule.objective[0] < self._incumbent.objective:
                self._incumbent.offer(self._problem.solution(schedule))
        return verdict

    def _pin_all_but(self, width: float, deadline: int) -> None:
        arrays, schedule = self._problem.arrays, self._schedule
        modes, count = schedule.dispatch, len(schedule.dispatch)
        durations = arrays.mode_duration[modes]
        earliest, latest = schedule.starts[:count], deadline - _tails(arrays, modes) - durations
        middles = earliest + self._random.random() * (latest - earliest) + durations / 2
        size = int(width * count)
        first = np.clip(self._random.integers(count) - size // 2, 0, count - size)
        early, free, late = np.split(np.argsort(middles), [first, first + size])

        # In the stretch, each machine is free from its last early operation to its first late one.
        margins = np.zeros((2, len(arrays.machine_available)), np.int64)
        np.maximum.at(
            margins[HEAD], arrays.mode_machine[modes[early]], (earliest + durations)[early]
        )
        np.maximum.at(margins[TAIL], arrays.mode_machine[modes[late]], deadline - latest[late])
        is_free = np.isin(arrays.mode_operation, arrays.mode_operation[modes[free]])
        wanted = np.where(is_free, margins[:, arrays.mode_machine], deadline)
        for pinned, starts in ((early, earliest), (late, latest)):
            wanted[HEAD, modes[pinned]] = starts[pinned]
            wanted[TAIL, modes[pinned]] = deadline - (starts + durations)[pinned]
        root = self._tree.levels[0]
        root[[HEAD, TAIL]] = np.maximum(root[[HEAD, TAIL]], wanted)


def _tails(arrays: Arrays, modes: Integers) -> Integers:
    """For modes in dispatching order, the time that must follow each on its job and machine."""
    jobs, machines = arrays.operation_job[arrays.mode_operation[modes]], arrays.mode_machine[modes]
    on_job: dict[int, int] = defaultdict(int)
    on_machine: dict[int, int] = defaultdict(int)
    tails = []
    rows = np.column_stack([jobs, machines, arrays.mode_duration[modes]])
    for job, machine, duration in rows[::-1].tolist():
        tails.append(max(on_job[job], on_machine[machine]))
        on_job[job] = on_machine[machine] = tails[-1] + duration
    return np.array(tails[::-1])
