"""Chooses the deadlines to try.

*Destructive bounds* take ever later ones, in steps that shrink as the proofs grow. *Time-window
search* takes one before the best schedule's end, and frees one stretch of that schedule at a time.
"""

from collections.abc import Callable, Generator, Iterator

from shopbench import Outlook, Run
from shopbench_plugins.engine.incumbent import Incumbent
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.portfolio.team import Method, Team, Turn
from shopbench_plugins.engine.problem import Problem, tiny_problem
from shopbench_plugins.engine.propagation.machines import LONGEST
from shopbench_plugins.engine.propagation.time_window import TimeWindowSearch
from shopbench_plugins.engine.propagation.tree import (
    REFUTED,
    SCHEDULED,
    UNDECIDED,
    explore,
    plant,
    scheduled_modes,
    tree_of,
)
from shopbench_plugins.engine.propagation.windows import shop_of
from shopbench_plugins.engine.tabu.variants import Variant, variant_for

_Search = Callable[[Pacer], Iterator[None]]

_FEWEST_OPERATIONS = 61  # CP-SAT proves smaller shops at once
_MOST_MODES = 2500
_MOST_CHOICES = 4  # of machine, for the average operation
_FIRST_STEP = 8  # the first step is the gap between the bound and the best schedule, over this
_FEW = 1500  # choices, which any proof may make
_PATIENCE = 3  # a proof is given up once it has made this many times the choices of all before it
_WHEN_STUCK = 0.2  # of its share
_SHORT_RUN = 20  # seconds of all threads together, in which a tabu search does not stall
_WITH_A_START = 5  # times its share: a schedule that is given has mostly been searched already


def _share(outlook: Outlook) -> float:
    most = min(_MOST_MODES, _MOST_CHOICES * outlook.operations)
    suits = outlook.operations >= _FEWEST_OPERATIONS and outlook.modes <= most
    return 0.15 if suits and variant_for(outlook) is Variant.PLAIN_MAKESPAN else 0.0


class DeadlineSearch:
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
            verdict = yield from self._try(deadline, pacer, patient=step == 1)
            step = self._next_step(step, verdict)
            self._earlier, self._latest = self._earlier + self._latest, 0
            yield

    def _try(self, deadline: int, pacer: Pacer, *, patient: bool) -> Generator[None, None, int]:
        """Search until the deadline is settled, here or by another method. Gives the verdict."""
        incumbent, verdict = self._incumbent, UNDECIDED
        plant(self._tree, self._shop, self._problem.arrays, deadline)
        for choices in pacer.slices():
            verdict = explore(self._tree, self._shop, choices)
            self._latest += choices
            overtaken = not incumbent.bound <= deadline < incumbent.objective
            if verdict != UNDECIDED or overtaken or (not patient and self.is_stuck()):
                break
            yield
        if verdict == REFUTED:
            incumbent.raise_bound(deadline + 1)
        elif verdict == SCHEDULED:
            self._offer_schedule()
        return verdict

    def _next_step(self, step: int, verdict: int) -> int:
        """So that each proof takes a good part of the time of all before it."""
        if verdict != REFUTED or self._latest > max(_FEW / 10, self._earlier / 2):
            return max(1, step // 2)
        if self._latest < self._earlier / 10:
            return step + step // 2 + 1
        return step

    def _offer_schedule(self) -> None:
        schedule = self._problem.timed(scheduled_modes(self._tree))
        self._incumbent.offer(self._problem.solution(schedule))


def _suits(team: Team) -> bool:
    return bool(team.problem.arrays.mode_duration.all()) and team.incumbent.objective <= LONGEST


def _worth_of_searching_below(run: Run) -> float:
    """A factor for the share of a method that works on the best schedule."""
    if run.steady:
        return 0
    return _WITH_A_START if run.start else float(run.time_limit * run.threads > _SHORT_RUN)


def _turns(team: Team, search: _Search, factor: Callable[[], float]) -> Turn:
    """Every thread goes on with the same search."""
    resume = team.resuming(lambda pacer, _: search(pacer))
    return lambda _, run: resume(0, run) * factor()


def _begin(team: Team) -> Turn | None:
    if not _suits(team):
        return None
    search = DeadlineSearch(team.problem, team.incumbent, team.run.seed)
    return _turns(team, search.steps, lambda: _WHEN_STUCK if search.is_stuck() else 1)


def _begin_time_windows(team: Team) -> Turn | None:
    worth = _worth_of_searching_below(team.run)
    if not (worth and _suits(team)):
        return None
    search = TimeWindowSearch(team.problem, team.incumbent, team.run.seed)
    return _turns(team, search.steps, lambda: worth)


def _prepare(_: Outlook) -> None:
    arrays = tiny_problem().arrays
    explore(tree_of(arrays, 1, random_state(0)), shop_of(arrays), 0)


DESTRUCTIVE_BOUNDS = Method(
    "destructive bounds", _share, _prepare, _begin, resumes=True, alone=True
)
TIME_WINDOW_SEARCH = Method(
    "time-window search",
    share=lambda outlook: 0.3 if _share(outlook) else 0.0,
    prepare=_prepare,
    begin=_begin_time_windows,
    resumes=True,
    alone=True,
)
