"""A growing schedule as a graph of operations and machines, in arrays for graph networks."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from gymnasium import Space
from numpy.typing import NDArray

from shopbench.model import Instance, ScheduledOperation
from shopbench.toolkit import to_arrays

# The columns of an operation, and of a machine.
_DONE, _READY, _SHORTEST, _MEAN, _MODES, _END, _WORK_LEFT, _DUE, _WEIGHT = range(9)
_FREE, _LOAD, _CANDIDATES = range(3)


class Growing(Space[NDArray[Any]]):
    """Arrays of numbers from 0, whose length is open along the axis marked None."""

    def __init__(self, pattern: tuple[int | None, ...], dtype: type) -> None:
        super().__init__(None, dtype)
        self.pattern = pattern

    def contains(self, x: Any) -> bool:
        if not isinstance(x, np.ndarray) or x.dtype != self.dtype or x.ndim != len(self.pattern):
            return False
        fits = all(
            wanted in (None, size) for wanted, size in zip(self.pattern, x.shape, strict=True)
        )
        return fits and bool((x >= 0).all())

    def sample(self, mask: Any = None, probability: Any = None) -> NDArray[Any]:
        return self.np_random.random([size or 1 for size in self.pattern]).astype(self.dtype)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Growing) and (self.pattern, self.dtype) == (
            other.pattern,
            other.dtype,
        )

    @property
    def is_np_flattenable(self) -> bool:
        return False


def graph_spaces() -> dict[str, Growing]:
    arcs = {name: Growing((2, None), np.int64) for name in ("precedes", "follows", "can_run_on")}
    widths = {"operations": _WEIGHT + 1, "machines": _CANDIDATES + 1, "options": 2}
    tables = {name: Growing((None, width), np.float32) for name, width in widths.items()}
    return {**tables, **arcs, "operation_job": Growing((None,), np.int64)}


class ShopGraph:
    """An operation is *live* once its job is shown, until the job takes another plan.

    ``online``, an observation has rows only for the jobs that are shown, in the order of showing.
    """

    def __init__(self, instance: Instance, scale: float, online: bool = False) -> None:
        arrays, self._scale = to_arrays(instance, compact=True), scale
        steps = [(j, p.id, o.id) for j in instance.jobs for p in j.plans for o in p.operations]
        self._numbers = {(job.id, plan, name): at for at, (job, plan, name) in enumerate(steps)}
        self._machine_numbers = {each.id: number for number, each in enumerate(instance.machines)}
        self._job, self._plan = arrays.operation_job, arrays.operation_plan
        self._first = arrays.operation_start[arrays.plan_start].tolist()  # by job

        order = np.lexsort((arrays.mode_duration, arrays.mode_machine, arrays.mode_operation))
        pairs = np.stack([arrays.mode_operation, arrays.mode_machine])[:, order]
        self._arcs, quickest = np.unique(pairs, axis=1, return_index=True)
        self._first_arc = np.searchsorted(self._arcs[0], np.arange(len(steps) + 1)).tolist()
        self._arc_numbers = {(o, m): at for at, (o, m) in enumerate(self._arcs.T.tolist())}
        self._options = np.zeros((len(quickest), 2), np.float32)
        self._options[:, 0] = times = arrays.mode_duration[order][quickest] / scale
        self._is_open = np.ones(len(quickest), np.bool_)

        self._operations = table = np.zeros((len(steps), _WEIGHT + 1), np.float32)
        table[:, _MODES] = np.diff(self._first_arc)
        table[:, _SHORTEST] = np.minimum.reduceat(times, self._first_arc[:-1])
        table[:, _MEAN] = np.add.reduceat(times, self._first_arc[:-1]) / table[:, _MODES]
        self._is_live = np.zeros(len(steps), np.bool_)
        self._machines = np.zeros((len(instance.machines), _CANDIDATES + 1), np.float32)
        self._machines[:, _FREE] = arrays.machine_available / scale

        within = np.stack(
            [np.repeat(np.arange(len(steps)), np.diff(arrays.successor_start)), arrays.successors]
        )
        lasts, firsts = np.diff(arrays.successor_start) == 0, np.diff(arrays.predecessor_start) == 0
        joins = [
            (one, other)
            for job in range(len(instance.jobs))
            for part in arrays.parts[arrays.part_start[job] : arrays.part_start[job + 1]]
            for one in self._among(lasts, part)
            for other in self._among(firsts, job)
        ]
        self._precedes = np.hstack([within, np.array(joins, np.int64).reshape(-1, 2).T])
        self._follows, self._placed = np.zeros((2, len(steps)), np.int64), 0
        self._last_on: dict[int, int] = {}
        self._is_online = online
        self._shown: list[int] = []

    def _among(self, marked: NDArray[np.bool_], job: int) -> Iterable[int]:
        return (at for at in range(self._first[job], self._first[job + 1]) if marked[at])

    def show(self, job: int, due: float, weight: float) -> None:
        own = slice(self._first[job], self._first[job + 1])
        self._is_live[own], self._operations[own, _DUE:] = True, (due, weight)
        self._shown += range(own.start, own.stop)

    def place(self, job: int, row: ScheduledOperation) -> None:
        at = self._numbers[row.job, row.plan or "", row.operation]
        machine = self._machine_numbers[row.machine]
        own = slice(self._first[job], self._first[job + 1])
        self._is_live[own] = self._plan[own] == self._plan[at]
        self._is_open[self._first_arc[at] : self._first_arc[at + 1]] = False
        self._is_open[arc := self._arc_numbers[at, machine]] = True
        self._operations[at, _DONE], self._operations[at, _END] = 1, row.end / self._scale
        self._machines[machine, _FREE] = row.end / self._scale
        self._machines[machine, _LOAD] += self._options[arc, 0]
        if machine in self._last_on:
            self._follows[:, self._placed], self._placed = (
                (self._last_on[machine], at),
                self._placed + 1,
            )
        self._last_on[machine] = at

    def update(
        self, job: int, ready: float, work: float, choices: Sequence[ScheduledOperation]
    ) -> None:
        """Ends are estimated as if the job's other operations followed at once, as listed."""
        first, end = self._first[job], self._first[job + 1]
        table, plans = self._operations[first:end], self._plan[first:end]
        to_do = table[:, _DONE] == 0
        sums = np.cumsum(table[:, _SHORTEST] * to_do)
        if plans[0] != plans[-1]:
            sums -= np.append(0, sums)[np.searchsorted(plans, plans)]
        np.copyto(table[:, _END], ready + sums, where=to_do)
        table[:, _READY], table[:, _WORK_LEFT] = 0, work
        self._options[self._first_arc[first] : self._first_arc[end], 1] = 0
        for row in choices:
            at = self._numbers[row.job, row.plan or "", row.operation]
            self._operations[at, _READY] = 1
            self._options[self._arc_numbers[at, self._machine_numbers[row.machine]], 1] = 1

    def observe(self) -> dict[str, NDArray[Any]]:
        live = self._is_live
        precedes = self._precedes
        is_open = self._is_open
        operations = self._operations
        if not live.all():
            precedes = precedes[:, live[precedes].all(axis=0)]
            operations = operations * live[:, None]
            is_open = is_open & live[self._arcs[0]]
        arcs = self._arcs.compress(is_open, axis=1)
        options = self._options.compress(is_open, axis=0)
        self._machines[:, _CANDIDATES] = np.bincount(arcs[1], options[:, 1], len(self._machines))
        seen = {
            "operations": operations.copy(),
            "machines": self._machines.copy(),
            "precedes": precedes.copy(),
            "follows": self._follows[:, : self._placed].copy(),
            "can_run_on": arcs,
            "options": options,
            "operation_job": self._job.copy(),
        }
        return self._without_hidden(seen) if self._is_online else seen

    def _without_hidden(self, seen: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
        """Even empty rows would tell how many operations are to come."""
        shown = np.array(self._shown, np.int64)
        row_of = np.zeros(len(self._job), np.int64)
        row_of[shown] = np.arange(len(shown))
        operations, machines = seen["can_run_on"]
        return seen | {
            "operations": seen["operations"][shown],
            "operation_job": seen["operation_job"][shown],
            "precedes": row_of[seen["precedes"]],
            "follows": row_of[seen["follows"]],
            "can_run_on": np.stack([row_of[operations], machines]),
        }
