"""Which methods work on an instance, and how they take turns on the threads."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping, Set
from contextlib import contextmanager
from enum import Enum, auto

from shopbench import (
    VERSION_1_OBJECTIVES,
    Arrays,
    Feature,
    Instance,
    Objective,
    Weights,
    features_of,
)
from shopbench_plugins import tabu
from shopbench_plugins.auto.bottlenecks.centres import bottlenecks_of
from shopbench_plugins.auto.packing.search import can_pack

_FIRST_TURN_SECONDS = 0.1
_SECONDS_FOR_PACKING = 20  # of all threads together; a shorter cooling ends nowhere


class Method(Enum):
    EVOLVE = auto()
    ANNEAL = auto()
    PROVE = auto()
    WISH = auto()
    BOUND = auto()
    RELIEVE = auto()
    PACK = auto()


_PROOFS = (Method.PROVE, Method.BOUND)
# Building a model takes much of a shorter turn, and so does cooling.
_LONGER_FIRST_TURNS = {Method.BOUND: 0.4, Method.RELIEVE: 0.4, Method.PACK: 3.0}


def searches_for(features: Set[Feature], objective: Objective | Weights) -> list[Method]:
    """The compiled searches that suit these features and this objective, the main one first."""
    if not features <= tabu.FEATURES or objective not in VERSION_1_OBJECTIVES:
        return [Method.WISH]
    has_lags = features & {Feature.SETUPS, Feature.TRANSPORT}
    if tabu.is_plain(features) or (objective is Objective.MAKESPAN and not has_lags):
        return [Method.EVOLVE]
    return [Method.EVOLVE, Method.WISH if Feature.WORKERS in features else Method.ANNEAL]


def shares_for(instance: Instance, operations: int) -> dict[Method, float]:
    """Each method's share of the time, by the objective, the features and the size.

    ``operations`` counts those of every plan, as CP-SAT's model does.
    """
    makespan = instance.objective is Objective.MAKESPAN
    main, *others = searches_for(features_of(instance), instance.objective)
    shares = {main: 1.0} | dict.fromkeys(others, 1.0 if operations <= 150 else 0.2)
    staffed = sum(len(by) for each in instance.operations() for by in each.workers.values())
    if operations <= (60 if makespan else 25) and staffed <= 600:
        shares[Method.PROVE] = 1.0
    elif staffed <= 1500:
        if operations <= (200 if makespan else 100):
            shares[Method.PROVE] = 0.1
        if sum(len(each.machines()) for each in instance.operations()) <= 1500:
            shares[Method.BOUND] = 0.05
    return shares


def specialists_for(instance: Instance, arrays: Arrays, seconds: float) -> dict[Method, float]:
    """The shares of the methods for one kind of shop, in a run of ``seconds`` on all threads."""
    if instance.objective is not Objective.MAKESPAN or features_of(instance):
        return {}
    if bottlenecks_of(arrays):
        return {Method.RELIEVE: 2.0}
    return {Method.PACK: 3.0} if seconds >= _SECONDS_FOR_PACKING and can_pack(arrays) else {}


class Rota:
    """Gives each free thread the method that is furthest behind its share.

    A turn lasts as long as all the method's earlier ones, so little is lost by starting over.
    """

    def __init__(self, shares: Mapping[Method, float]) -> None:
        self._shares = shares
        self._given = dict.fromkeys(shares, 0.0)
        self._busy: Counter[Method] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def turn(self) -> Iterator[tuple[Method, float]]:
        """A method and its seconds. Two proofs at once would only repeat each other."""
        with self._lock:
            free = [m for m in self._shares if not (m in _PROOFS and self._busy[m])]
            method = min(free, key=lambda m: (self._given[m] + self._length(m)) / self._shares[m])
            seconds = self._length(method)
            self._given[method] += seconds
            self._busy[method] += 1
        try:
            yield method, seconds
        finally:
            with self._lock:
                self._busy[method] -= 1

    def _length(self, method: Method) -> float:
        """The evolution resumes where it paused, so its turns need not grow."""
        earlier = 0 if method is Method.EVOLVE else self._given[method]
        return max(_LONGER_FIRST_TURNS.get(method, _FIRST_TURN_SECONDS), earlier)
