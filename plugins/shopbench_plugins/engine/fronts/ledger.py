"""The front that a run has found, shared by its threads, and handed in at a bearable cost."""

import threading

import numpy as np

from shopbench import Run, Solution, check, from_solution
from shopbench.model import Values
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import weights_of
from shopbench_plugins.engine.kernels.archive import Archive, merge, new_archive
from shopbench_plugins.engine.kernels.schedule import Schedule
from shopbench_plugins.engine.problem import Problem, tiny_problem

_GROWTH = 3  # of the time that has passed, from one delivery to the next
_SECONDS_AN_OPERATION = 2.5e-5  # to submit a schedule, while the referee checks the one before
_LAST_SECONDS = 0.08


class Ledger:
    """Most points are soon dominated, so the referee gets them now and then, and at the end."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.metrics = run.front or tuple(problem.instance.objective.weights)
        self._archive, self._spare = self.new_archive(), self.new_archive()
        self._sent: set[Values] = set()
        self._next_delivery = 0.0
        self._lock = threading.RLock()

    def new_archive(self) -> Archive:
        return new_archive(self.problem.floor, weights_of(self.metrics))

    def take(self, archive: Archive) -> None:
        """Empty a thread's archive into this one."""
        with self._lock:
            merge(archive, self._archive)
            if self.run.elapsed() >= self._next_delivery and not self.run.params.get("iterations"):
                self.deliver()
                self._next_delivery = _GROWTH * self.run.elapsed()

    def add(self, solution: Solution) -> None:
        """A feasible schedule that names its plans."""
        instance, spare = self.problem.instance, self._spare
        values = check(instance, solution).metrics.of(self.metrics)
        modes, starts = from_solution(instance, self.problem.arrays, solution)
        with self._lock:
            spare.filled[0], spare.values[0], spare.sizes[0] = 1, values, len(modes)
            spare.modes[0, : len(modes)], spare.starts[0, : len(modes)] = modes, starts
            merge(spare, self._archive)
            if values not in self._sent and values in self.points():
                self._sent.add(values)
                self.run.submit(solution)

    def points(self) -> list[Values]:
        with self._lock:
            return list(map(tuple, self._values().tolist()))

    def best_under(self, weights: Integers) -> Schedule:
        """The point with the least weighted sum, of those that there are."""
        with self._lock:
            return self._archive.schedule(int(np.argmin(self._values() @ weights.astype(float))))

    def is_time_up(self) -> bool:
        """Whether what is left is needed for the last delivery."""
        unsent = len(set(self.points()) - self._sent)
        seconds = unsent * len(self.problem.floor.operations) * _SECONDS_AN_OPERATION
        return self.run.should_stop() or self.run.remaining() < seconds + _LAST_SECONDS

    def deliver(self) -> None:
        with self._lock:
            for row, values in enumerate(self.points()):
                if values not in self._sent:
                    self._sent.add(values)
                    self.run.submit(self.problem.solution(self._archive.schedule(row)))

    def _values(self) -> Integers:
        return self._archive.values[: self._archive.filled[0]]


def prepare_ledger() -> None:
    archive = new_archive(tiny_problem().floor, weights_of([]))
    merge(archive, archive)
