"""Chooses the deadlines to refute: ever later ones, in steps that shrink as the proofs grow."""

from collections.abc import Iterator

import numpy as np

from shopbench import Outlook, Run
from shopbench_plugins.engine.graph.kinds import Kind, kind_for
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.methods.refuting.machines import LONGEST
from shopbench_plugins.engine.methods.refuting.tree import (
    REFUTED,
    SCHEDULED,
    UNDECIDED,
    explore,
    plant,
    tree_of,
)
from shopbench_plugins.engine.methods.refuting.windows import HEAD, STANDING, SURE, shop_of
from shopbench_plugins.engine.pacing import Pacer
from shopbench_plugins.engine.portfolio import Method, Team, Turn
from shopbench_plugins.engine.problem import Problem, tiny_problem
from shopbench_plugins.engine.random import random_state

_FEWEST_OPERATIONS = 61  # CP-SAT proves smaller shops at once
_MOST_OPTIONS = 2500
_MOST_CHOICES = 4  # of machine, for the average operation
_FIRST_STEP = 8  # parts of the gap between the bound and the best schedule
_FEW = 1500  # choices
_PATIENCE = 3  # times all earlier choices, after which a deadline counts as too late
_WHEN_STUCK = 0.2  # of its share


def _share(outlook: Outlook) -> float:
    most = min(_MOST_OPTIONS, _MOST_CHOICES * outlook.operations)
    suits = outlook.operations >= _FEWEST_OPERATIONS and outlook.options <= most
    return 0.15 * (suits and kind_for(outlook) is Kind.PLAIN_MAKESPAN)


class Refuter:
    """Closes the gap between an incumbent's bound and its schedule. No duration may be 0."""

    def __init__(self, problem: Problem, incumbent: Incumbent, seed: int) -> None:
        self._problem, self._incumbent = problem, incumbent
        self._shop = shop_of(problem.arrays)
        self._tree = tree_of(problem.arrays, incumbent.objective, random_state(seed))
        self._earlier = self._latest = 0  # choices made for earlier deadlines, and for this one

    def is_stuck(self) -> bool:
        return self._latest > _FEW + _PATIENCE * self._earlier

    def steps(self, pacer: Pacer) -> Iterator[None]:
        incumbent = self._incumbent
        step = max(1, (incumbent.objective - incumbent.bound) // _FIRST_STEP)
        while incumbent.bound < incumbent.objective and not pacer.over():
            deadline = min(incumbent.bound + step, incumbent.objective) - 1
            plant(self._tree, self._shop, self._problem.arrays, deadline)
            verdict = UNDECIDED
            for choices in pacer.slices():
                verdict = explore(self._tree, self._shop, choices)
                self._latest += choices
                overtaken = not incumbent.bound <= deadline < incumbent.objective
                if verdict != UNDECIDED or overtaken or (step > 1 and self.is_stuck()):
                    break
                yield
            if verdict == REFUTED:
                incumbent.raise_bound(deadline + 1)
            elif verdict == SCHEDULED:
                self._offer_schedule()
            step = self._next_step(step, verdict)
            self._earlier, self._latest = self._earlier + self._latest, 0
            yield

    def _next_step(self, step: int, verdict: int) -> int:
        """So that each proof takes a good part of the time of all before it."""
        if verdict != REFUTED or self._latest > max(_FEW / 10, self._earlier / 2):
            return max(1, step // 2)
        return step + (step // 2 + 1) * (self._latest < self._earlier / 10)

    def _offer_schedule(self) -> None:
        level = self._tree.levels[self._tree.state["depth"][0]]
        modes = np.flatnonzero(level[STANDING] == SURE)
        schedule = self._problem.timed(modes[np.argsort(level[HEAD, modes])])
        self._incumbent.offer(self._problem.solution(schedule))


def _begin(team: Team) -> Turn | None:
    durations = team.problem.arrays.mode_duration
    if not durations.all() or team.incumbent.objective > LONGEST:
        return None
    refuter = Refuter(team.problem, team.incumbent, team.run.seed)
    resume = team.resuming(lambda pacer, _: refuter.steps(pacer))

    def turn(_: int, run: Run) -> float:
        """Every thread goes on with the same search."""
        return resume(0, run) * (_WHEN_STUCK if refuter.is_stuck() else 1)

    return turn


def _prepare(_: Outlook) -> None:
    arrays = tiny_problem().arrays
    explore(tree_of(arrays, 1, random_state(0)), shop_of(arrays), 0)


REFUTING = Method("refuting", _share, _prepare, _begin, resumes=True, alone=True)
