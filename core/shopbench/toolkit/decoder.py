"""The field's usual chromosome, timed by the same compiled code as our own solvers' schedules."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from attrs import evolve
from numpy.typing import ArrayLike

from shopbench.model import (
    Instance,
    Job,
    Machine,
    Objective,
    Operation,
    Plan,
    Solution,
    Weights,
    as_objective,
    features_of,
)
from shopbench.model.features import VERSION_4_FEATURES, Feature
from shopbench.support.errors import InputError, UnsupportedError
from shopbench.toolkit.arrays import Integers, to_arrays, to_solution
from shopbench.toolkit.compiled import NEVER, Floor, decoding, new_fitter, weights_of

_FAULTS = {
    decoding.BAD_JOBS: (
        "jobs",
        "name each job, from 0, once for each operation of its longest plan",
    ),
    decoding.BAD_OPTIONS: ("options", "give each operation a number from 0, below its `choices`"),
    decoding.BAD_PLANS: ("plans", "give each job a number from 0, below its count of plans"),
}


class Chromosomes(NamedTuple):
    """The arguments of ``Decoder.objectives``, in its order. Each has a row a chromosome.

    Attributes:
        jobs: Each job's number, once for each operation of its longest plan, in the order of
            dispatch. A job that comes before its parts are complete waits for them.
        options: For each operation of every plan, in the instance's order, the place of its mode
            among its ``modes()``.
        plans: For each job, the place of its plan. Without it, each takes its first.
        orders: For each operation a key. Where a plan leaves a choice, the lowest goes first.
    """

    jobs: Integers
    options: Integers
    plans: Integers
    orders: Integers


class Decoder:
    """Evaluates many ``Chromosomes`` at a time, under every rule of the core.

    An operation goes after the last on its machine, or with ``insert`` into the first gap that
    holds it. A trip goes to the vehicle that can come first. One decoder serves one thread.
    Under blocking or a max wait it always inserts, and an operation takes with it those of its
    job that cannot wait.

    Attributes:
        INFEASIBLE: The value of a chromosome that misses a deadline or finds no room.
        sequence: One row of ``jobs``, in order. Any permutation of it will do.
        choices: For each operation, the number of its modes.
    """

    INFEASIBLE = NEVER

    def __init__(self, instance: Instance, *, insert: bool = False) -> None:
        if unknown := features_of(instance) - {*VERSION_4_FEATURES}:
            raise UnsupportedError(f"the decoder does not know {', '.join(sorted(unknown))}")
        self._instance, self._insert = instance, insert
        self._arrays = arrays = to_arrays(instance, compact=True)
        self._floor = floor = Floor.of(arrays)
        lengths = np.maximum.reduceat(np.diff(arrays.operation_start), arrays.plan_start[:-1])
        self.sequence: Integers = np.repeat(np.arange(len(lengths)), lengths)
        self.choices: Integers = np.diff(arrays.mode_start)
        is_chains = not features_of(instance) & {
            Feature.PLANS,
            Feature.PARTIAL_ORDER,
            Feature.ASSEMBLY,
        }
        named, left, plans = np.zeros((3, len(lengths)), np.int64)
        waiting, coming, modes = np.zeros((3, len(self.choices) + len(arrays.parts)), np.int64)
        size, rows = np.zeros(1, np.int64), np.zeros((len(self.sequence), 5), np.int64)
        self._bench = decoding.Bench(
            is_chains, lengths, named, left, plans, waiting, coming, modes, size, rows
        )
        self._fitter, self._weights = new_fitter(floor), weights_of([instance.objective])

    @classmethod
    def prepare(cls) -> None:
        """Compile it. Give this as a solver's ``prepare``, and that is done off the clock."""
        job = Job("J", [Plan("P", [Operation("O", {"M": 1})])])
        decoder = cls(Instance(machines=[Machine("M")], jobs=[job]))
        for insert in (False, True):
            decoder.solution([0], [0], insert=insert)

    def random(self, count: int, seed: int | np.random.Generator | None = None) -> Chromosomes:
        """So many chromosomes, drawn evenly."""
        random, plans = np.random.default_rng(seed), np.diff(self._arrays.plan_start)
        return Chromosomes(
            jobs=random.permuted(np.tile(self.sequence, (count, 1)), axis=1),
            options=random.integers(self.choices, size=(count, len(self.choices))),
            plans=random.integers(plans, size=(count, len(plans))),
            orders=random.integers(2**31, size=(count, len(self.choices))),
        )

    def objectives(
        self,
        jobs: ArrayLike,
        options: ArrayLike,
        plans: ArrayLike | None = None,
        orders: ArrayLike | None = None,
        *,
        insert: bool | None = None,
    ) -> Integers:
        """The instance's objective, for each chromosome."""
        return self._values((jobs, options, plans, orders), self._weights, insert)[:, 0]

    def metrics(
        self,
        jobs: ArrayLike,
        options: ArrayLike,
        plans: ArrayLike | None = None,
        orders: ArrayLike | None = None,
        *,
        names: Iterable[str | Weights] = Objective,
        insert: bool | None = None,
    ) -> Integers:
        """A row for each chromosome, with a column for each metric named."""
        weights = weights_of(
            map(as_objective, names.split(",") if isinstance(names, str) else names)
        )
        return self._values((jobs, options, plans, orders), weights, insert)

    def solution(
        self,
        jobs: ArrayLike,
        options: ArrayLike,
        plans: ArrayLike | None = None,
        orders: ArrayLike | None = None,
        *,
        insert: bool | None = None,
    ) -> Solution:
        """One chromosome's schedule, with its objective. It must not be ``INFEASIBLE``."""
        values = self.objectives(jobs, options, plans, orders, insert=insert)
        if len(values) != 1:
            raise InputError(f"expected one chromosome, not {len(values)}", "jobs")
        if values[0] == NEVER:
            raise InputError("this chromosome misses a deadline, or has work that finds no room")
        rows = self._bench.rows[: self._bench.size[0]]
        solution = to_solution(self._instance, self._arrays, *rows.T[:3], rows[:, 3:].tolist())  # type: ignore[call-arg]
        return evolve(solution, objective=int(values[0]))

    def _values(
        self, given: tuple[ArrayLike | None, ...], weights: Integers, insert: bool | None
    ) -> Integers:
        widths = len(self.sequence), len(self.choices), len(self._floor.jobs), len(self.choices)
        genes = decoding.Genes(*map(_table, Chromosomes._fields, given, widths))
        for name, each, table in zip(Chromosomes._fields, given, genes, strict=True):
            if (each is not None or name == "options") and len(table) != len(genes.jobs):
                raise InputError(f"it has {len(table)} rows, and jobs has {len(genes.jobs)}", name)
        values = np.empty((len(genes.jobs), len(weights)), np.int64)
        held = self._floor, self._bench, genes, weights, values
        inserts = self._insert if insert is None else insert
        if inserts or self._floor.has_storage_limits:
            fault, row = decoding.inserted(*held, self._fitter)
        else:
            fault, row = decoding.appended(*held)
        if fault:
            name, rule = _FAULTS[fault]
            raise InputError(f"it must {rule}", f"{name}, row {row}")
        return values


def _table(name: str, given: ArrayLike | None, width: int) -> Integers:
    table = np.zeros((0, width), np.int64) if given is None else np.atleast_2d(given)
    if table.dtype.kind not in "iu" or table.shape[1:] != (width,):
        cause = (
            f"expected whole numbers in rows of {width}, not {table.dtype} of shape {table.shape}"
        )
        raise InputError(cause, name)
    return np.require(table, np.int64, ["C", "W"])
