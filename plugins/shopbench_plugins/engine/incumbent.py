"""The best schedule and bound of a run, shared by all that work on it."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor

from shopbench import Run, Solution
from shopbench.toolkit.compiled import NEVER


class Incumbent:
    """Passes on to the run only what is better. Schedules must state their objective."""

    def __init__(self, run: Run, start: Solution | None = None) -> None:
        self.best = start or Solution(operations=())
        self.objective = NEVER if self.best.objective is None else self.best.objective
        self.bound = -1
        self._run = run
        self._lock = threading.Lock()
        self._abandoned = False

    def offer(self, solution: Solution) -> None:
        with self._lock:
            if solution.objective is not None and (
                self.best.objective is None or solution.objective < self.objective
            ):
                self.best, self.objective = solution, solution.objective
                self._run.submit(solution)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if bound > self.bound:
                self.bound = int(bound)
                self._run.bound(bound)

    def rule_out_all(self) -> None:
        """It is proved that there is no schedule."""
        self._abandoned = True
        self._run.infeasible()

    def finished(self) -> bool:
        return self._abandoned or self.bound >= self.objective or self._run.should_stop()

    def sub_run(self, seconds: float, seed: int, params: Mapping[str, object] | None = None) -> Run:
        """A run of one thread that reports here, and ends in ``seconds`` or when this one does."""
        return Run(
            time_limit=min(seconds, self._run.remaining()),
            seed=seed,
            params=params,
            on_solution=self.offer,
            on_bound=self.raise_bound,
            stop_requested=self.finished,
        )

    def on_all_threads(self, work: Callable[[int], None]) -> None:
        """Call ``work`` with each thread's number, side by side. If one fails, all stop."""

        def guarded(thread: int) -> None:
            try:
                work(thread)
            except BaseException:
                self._abandoned = True
                raise

        with ThreadPoolExecutor(max_workers=self._run.threads) as pool:
            others = [pool.submit(guarded, thread) for thread in range(1, self._run.threads)]
            guarded(0)
            for other in others:
                other.result()
