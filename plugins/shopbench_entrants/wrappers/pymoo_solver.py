"""pymoo's genetic algorithm, under its own defaults.

pymoo has no model of a shop. The encoding is ours: random keys, which ``shopbench.Decoder`` turns
into schedules, filling gaps.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import shopbench
from shopbench import Decoder, Feature, Instance, Objective, Run

_BELOW_ONE = 1 - 1e-9
_CITATION = """@article{pymoo,
  author = {Blank, Julian and Deb, Kalyanmoy},
  title = {pymoo: Multi-Objective Optimization in {Python}},
  journal = {IEEE Access},
  volume = {8},
  pages = {89497--89509},
  year = {2020}
}"""


def prepare() -> None:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.optimize import minimize
    from pymoo.problems.single import Sphere

    minimize(Sphere(), GA(), ("n_gen", 2))  # it imports more on first use
    Decoder.prepare()


class Keys:
    """Reads numbers in [0, 1) as the order of dispatch, the ways, the plans and the free orders.

    A part that leaves no choice has no keys. Ways are ranked by time, so near keys are alike.
    """

    def __init__(self, instance: Instance, decoder: Decoder) -> None:
        self._sequence, self._ways = decoder.sequence, decoder.choices
        self._plans = np.array([len(job.plans) for job in instance.jobs])
        times = [[time for _, _, time in each.options()] for each in instance.operations()]
        self._ranked = np.concatenate([np.argsort(each, kind="stable") for each in times])
        self._offsets = np.cumsum(self._ways) - self._ways
        has_free_order = Feature.PARTIAL_ORDER in shopbench.features_of(instance)
        orders = len(self._ways) if has_free_order else 0
        sizes = [len(self._sequence), sum(self._ways > 1), sum(self._plans > 1), orders]
        *self._cuts, self.size = np.cumsum(sizes).tolist()

    def genes(self, keys: NDArray[np.float64]) -> list[Any]:
        """The arguments of ``Decoder.objectives``, for a row of keys a chromosome."""
        jobs, ways, plans, orders = np.split(keys, self._cuts, axis=1)
        return [
            self._sequence[jobs.argsort()],
            self._ranked[self._offsets + _pick(ways, self._ways)],
            _pick(plans, self._plans),
            (orders * 2**31).astype(np.int64) if orders.size else None,
        ]


def _pick(keys: NDArray[np.float64], counts: NDArray[np.int64]) -> NDArray[np.int64]:
    picks = np.zeros((len(keys), len(counts)), np.int64)
    picks[:, counts > 1] = keys * counts[counts > 1]
    return picks


def solve(instance: Instance, run: Run) -> None:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination

    decoder = Decoder(instance, insert=True)
    encoding, best = Keys(instance, decoder), Decoder.INFEASIBLE

    class Shop(Problem):  # type: ignore[misc]
        def _evaluate(self, keys: NDArray[np.float64], out: dict[str, Any]) -> None:
            nonlocal best
            values = decoder.objectives(*encoding.genes(keys))
            out["F"] = values.astype(float)
            if values.min() < best:
                best = values.min()
                run.submit(decoder.solution(*encoding.genes(keys[[values.argmin()]])))

    algorithm = GA()
    shop = Shop(n_var=encoding.size, n_obj=1, xl=0, xu=_BELOW_ONE)
    algorithm.setup(shop, termination=NoTermination(), seed=run.seed)
    while not run.should_stop() and algorithm.has_next():
        algorithm.next()


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    return [
        shopbench.Solver(
            name="pymoo",
            version="0.6.2-1",  # pymoo's, then this file's
            solve=solve,
            description="pymoo's genetic algorithm, with its own defaults, on our random keys",
            features=[
                *shopbench.VERSION_1_FEATURES,
                Feature.WORKERS,
                Feature.CALENDARS,
                Feature.PAUSABLE,
                Feature.WEIGHTED_OBJECTIVE,
                Feature.OVERDUE,
                Feature.MIN_WAITS,
                Feature.VEHICLES,
            ],
            objectives=[
                *shopbench.VERSION_1_OBJECTIVES,
                Objective.TARDY_JOBS,
                Objective.TOTAL_MACHINE_LOAD,
                Objective.MAX_MACHINE_LOAD,
                Objective.TOTAL_SETUP_TIME,
                Objective.ENERGY,
            ],
            prepare=prepare,
            libraries=["pymoo", "numba"],
            citation=_CITATION,
        )
    ]
