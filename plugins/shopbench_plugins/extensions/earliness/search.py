"""Simulated annealing over an order of operations, and over which of them are held back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from shopbench import Instance, Run, from_solution
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER
from shopbench_plugins.engine.dispatch.method import climbed
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import integers
from shopbench_plugins.engine.opening import first_order, problem_of
from shopbench_plugins.engine.portfolio.cooling import cool
from shopbench_plugins.engine.portfolio.pacing import Pacer, idle_run
from shopbench_plugins.engine.problem import Problem, tiny_problem
from shopbench_plugins.extensions.earliness.best_timing import best_ends
from shopbench_plugins.extensions.earliness.chain import new_chain, restart, walk
from shopbench_plugins.extensions.earliness.rule import horizon, targets_of
from shopbench_plugins.extensions.earliness.timing import Timer, latest_start, new_timer

_HEATS = (8.0, 0.2), (3.0, 0.1)  # in typical times
_MOST_AT_FULL_HEAT = 200  # operations; a larger shop has too few moves to recover from it
_ROUND = 200  # times operations squared
_PLACES_TRIED = 6
_REACH = 4  # typical times
_PENALTY = 30  # for a unit of time past a deadline, in usual costs of a unit
_LARGEST_COST = 2**60


def search(instance: Instance, run: Run, data: Mapping[str, Any]) -> None:
    """It knows every rule but storage limits and other extensions."""
    targets, end = targets_of(data), horizon(instance, data)
    weight = instance.objective.of_extensions.get("earliness_tardiness", 0)
    worst = weight * sum((each.early + each.late) * (end + abs(each.due)) for each in targets)
    is_known = len(instance.extensions) <= 1 and worst < _LARGEST_COST
    problem = problem_of(instance, end) if is_known else None
    if problem and not problem.floor.has_storage_limits:
        with Pacer(problem, run) as pacer:
            _Annealer(pacer, new_timer(problem, targets, weight)).search()


class _Annealer:
    def __init__(self, pacer: Pacer, timer: Timer) -> None:
        self.pacer, self.timer, problem = pacer, timer, pacer.problem
        self.floor = problem.floor.twin()
        weights = timer.targets["early"] + timer.targets["late"]
        own_rate = float(weights.sum()) / max(1, 2 * len(weights))
        self.rate = own_rate + sum(problem.rates.values())
        slopes = problem.slopes._replace(overrun=_PENALTY * self.rate)
        reach = int(_REACH * problem.typical_time) + int(problem.arrays.shift_period.max())
        self.chain = new_chain(self.floor, reach, slopes, random_state(pacer.run.seed))

    def search(self) -> None:
        pacer, problem, run = self.pacer, self.pacer.problem, self.pacer.run
        if run.start:
            modes, starts = from_solution(problem.instance, problem.arrays, run.start)
            self.begin_at(problem.in_order(modes), self.holds_of(modes, starts))
        modes, holds = first_order(problem, run.seed).dispatch, np.maximum(self.timer.dues, 0)
        self.begin_at(modes, holds)
        self.begin_at(_by_due_date(problem, self.timer, modes), holds)
        pacer.submit()
        if (order := climbed(problem.instance, run)) is not None:
            self.begin_at(order, holds)
            self.begin_at(order, np.zeros_like(holds))
        began = run.elapsed()
        self.polish()
        pacer.reserved = 2 * (run.elapsed() - began)
        share = min(1, _MOST_AT_FULL_HEAT / len(modes))
        heats = [(share * hot, share * cold) for hot, cold in _HEATS]
        moves = _ROUND * len(modes) ** 2
        for _ in cool(pacer, self.polish, self.advance, heats, moves, self.rate):
            pass
        pacer.submit()
        self.polish()

    def advance(self, temperature: float, moves: int) -> None:
        walk(self.floor, self.timer, self.chain, self.pacer.best, temperature, moves)

    def begin_at(self, modes: Integers, holds: Integers) -> None:
        restart(self.chain, modes, holds)
        self.advance(0.0, 0)

    def holds_of(self, modes: Integers, starts: Integers) -> Integers:
        """Those that keep these times, where an earlier end could cost more."""
        holds, details = integers(len(self.floor.operations)), self.floor.modes[modes]
        holds[details["operation"]] = starts + details["duration"]
        return np.clip(self.timer.dues, 0, holds)

    def aim_at_targets(self) -> None:
        """Try each operation with a target just in time, or some of its lengths before that.

        A move of the chain seldom does that, since the hold and the place must change together.
        """
        best, dues = self.pacer.best, self.timer.dues
        for operation in np.flatnonzero(dues > 0):
            modes, starts = best.dispatch, best.starts[: best.size[0]].copy()
            details = self.floor.modes[modes]
            for at in np.flatnonzero(details["operation"] == operation):
                latest = latest_start(self.floor, modes[at], dues[operation])
                length = max(1, details["duration"][at])
                earliest = starts[at] if starts[at] <= latest else -1
                for start in range(latest, earliest, -length)[:_PLACES_TRIED]:
                    starts[at] = start
                    order = self.pacer.problem.in_order(modes[np.argsort(starts, kind="stable")])
                    self.begin_at(order, self.holds_of(modes, starts))
            if self.pacer.run.should_stop():
                return

    def polish(self) -> None:
        """Go on from the best order, with its best times if the shop slides."""
        best, run = self.pacer.best, self.pacer.run
        if best.objective[0] == NEVER:
            return
        if not self.timer.slides:
            self.aim_at_targets()
        modes = best.dispatch
        ends = (
            best_ends(self.floor, self.timer, modes, run.remaining()) if self.timer.slides else None
        )
        if ends is None:
            self.begin_at(modes, self.holds_of(modes, best.starts[: len(modes)]))
        else:
            self.begin_at(modes, ends)
            self.begin_at(modes, np.clip(self.timer.dues, 0, ends))


def _by_due_date(problem: Problem, timer: Timer, modes: Integers) -> Integers:
    """The same modes, by when each must start for the targets of its job."""
    count, details = len(problem.floor.operations), problem.floor.modes[modes]
    latest, starts = timer.aims[count:].tolist(), []
    for operation, job, time in details[["operation", "job", "duration"]][::-1].tolist():
        latest[job] = min(latest[job], timer.aims[operation]) - time
        starts.append(latest[job])
    return problem.in_order(modes[np.argsort(starts[::-1], kind="stable")])


def prepare() -> None:
    problem = tiny_problem()
    timer = new_timer(problem, (), 0)._replace(slides=True)
    _Annealer(Pacer(problem, idle_run()), timer).search()
    latest_start(problem.floor.twin(), 0, 0)
