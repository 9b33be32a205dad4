"""The loop around a compiled search: short slices of work, and improvements handed in on time."""

from collections.abc import Callable, Iterator, Mapping
from typing import Self

from shopbench import Run, Solver
from shopbench.toolkit.compiled import NEVER
from shopbench_plugins.engine.kernels.schedule import empty_schedule
from shopbench_plugins.engine.problem import Problem, tiny_problem

_SLICE_SECONDS = 0.004
_DELIVERY_SECONDS = 0.01
_SEARCH_PER_SUBMISSION = 10  # seconds of search for each second spent on submitting


class Pacer:
    """Cuts a search into slices, and between them submits ``best`` when it has improved::

        with Pacer(problem, run) as pacer:
            for count in pacer.slices(run.params["iterations"]):
                search(floor, state, pacer.best, count)

    The clock sizes the slices and times the submissions. So that a seed gives one schedule, a
    kernel must not depend on where they are cut, and may overwrite ``best`` only for a gain.
    """

    def __init__(
        self, problem: Problem, run: Run, to_beat: Callable[[], int] = lambda: NEVER
    ) -> None:
        self.best = empty_schedule(problem.floor)
        self._to_beat = to_beat  # the best that others have found
        self._submitted = NEVER
        self.problem = problem
        self.run = run
        self.reserved = 0.0  # seconds at the end, for what the search has yet to do
        self._slice = 0
        self._submission_seconds = 0.0
        self._next_submission = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.submit()

    def slices(self, budget: int = 0) -> Iterator[int]:
        """How many iterations to do next, until ``budget`` is spent (0: never) or all is over.

        The very first is done even with no time left, so that there is a schedule.
        """
        done = 0
        while not (0 < budget <= done or (self._slice and self.over())):
            self._slice = max(1, self._slice)
            count = min(self._slice, budget - done) if budget else self._slice
            began = self.run.elapsed()
            yield count
            done += count
            fitting = int(count * _SLICE_SECONDS / max(self.run.elapsed() - began, 1e-6))
            self._slice = max(1, min(fitting, 2 * self._slice))
            self.submit_if_due()

    def over(self) -> bool:
        """Whether to stop, leaving time for a last submission."""
        reserve = self.reserved + _DELIVERY_SECONDS + _SLICE_SECONDS + 3 * self._submission_seconds
        perfect = self.best.objective[0] == 0
        return bool(perfect or self.run.should_stop() or self.run.remaining() < reserve)

    def submit_if_due(self) -> None:
        """Submit, unless that would spend too much of the time on submitting."""
        if self.run.elapsed() >= self._next_submission:
            self.submit()

    def submit(self) -> None:
        """Hand in the best schedule now, unless that has been done."""
        if self.best.objective[0] >= min(self._submitted, self._to_beat()):
            return
        began = self.run.elapsed()
        self.run.submit(self.problem.solution(self.best))
        self._submitted = int(self.best.objective[0])
        now = self.run.elapsed()
        self._submission_seconds = now - began
        self._next_submission = now + _SEARCH_PER_SUBMISSION * self._submission_seconds


def idle_run(params: Mapping[str, object] | None = None) -> Run:
    """A run with no time and no listener, in which a search compiles its kernels and stops."""
    return Run(time_limit=0, params=params, on_solution=lambda _: None, on_bound=lambda _: None)


def warm_up(solver: Solver, *, blocking: bool = False) -> None:
    """Compile a solver by letting it take one step on a made-up problem."""
    solver.solve(tiny_problem(blocking).instance, idle_run(solver.resolve({"iterations": 1})))
