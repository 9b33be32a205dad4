"""A population that is kept varied early in a run, and allowed to converge towards its end."""

import threading
from itertools import combinations

import numpy as np
from numpy.random import Generator

from shopbench_plugins.engine.tabu.breeding import Individual

_FOUNDING_SHARE = 0.1
_MOST_MEMBERS = 40
_FIRST_RADIUS = 0.3  # of the founders' mean distance
_SHIFT_WEIGHT = 5


def distance(first: Individual, second: Individual) -> float:
    """The share of operations on different machines, plus how far apart their starts are."""
    span = max(int(first.starts.max()), int(second.starts.max()), 1)
    shift = np.abs(first.starts - second.starts).mean() / span
    return float(np.mean(first.modes != second.modes) + _SHIFT_WEIGHT * shift)


class Population:
    """Schedules that threads breed from.

    It takes in founders until a tenth of the run has passed, so its size fits the time there is.
    From then on a newcomer competes with the members near it, or if none is near with the worst.
    The radius of "near" shrinks to nothing over the run, as in Constantino and Segura (2022).
    """

    def __init__(self) -> None:
        self._members: list[Individual] = []  # best first
        self._spread: float | None = None  # the founders' mean distance, once they are all in
        self._lock = threading.Lock()

    def best_objective(self) -> float:
        return self._members[0].objective if self._members else np.inf

    def wants_founders(self, progress: float) -> bool:
        size = len(self._members)
        return size < 2 or (
            self._spread is None and progress < _FOUNDING_SHARE and size < _MOST_MEMBERS
        )

    def parents(self, random: Generator) -> tuple[Individual, Individual]:
        members = self._members
        first, second = random.choice(len(members), 2, replace=False)
        return members[first], members[second]

    def add(self, newcomer: Individual, progress: float) -> None:
        with self._lock:
            staying = self._members
            if not self.wants_founders(progress):
                loser = self._loser(newcomer, progress)
                if loser is newcomer:
                    return
                staying = [member for member in staying if member is not loser]
            self._members = sorted([newcomer, *staying], key=lambda member: member.objective)

    def _loser(self, newcomer: Individual, progress: float) -> Individual:
        if self._spread is None:
            pairs = combinations(self._members[:10], 2)
            self._spread = float(np.mean([distance(*pair) for pair in pairs]))
        radius = _FIRST_RADIUS * self._spread * (1 - progress)
        near = [member for member in self._members if distance(member, newcomer) <= radius]
        rivals = near or self._members[-1:]
        return newcomer if rivals[0].objective < newcomer.objective else rivals[-1]
