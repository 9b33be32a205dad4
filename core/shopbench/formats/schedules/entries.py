"""A schedule's rows with the instance's ids, and the operations that each of them may be."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from attrs import Factory, define

from shopbench.formats.clock import Clock
from shopbench.formats.hints import Hints
from shopbench.formats.schedules.numbering import Numbering, stem_of
from shopbench.formats.schedules.operations import ByPlan
from shopbench.formats.schedules.rows import Rows
from shopbench.formats.tables import Table
from shopbench.model import Instance, Operation
from shopbench.moved import forwarding
from shopbench.toolkit import Timing

_SAMPLED = 2_000


class Entry(NamedTuple):
    """One row. Its operation may depend on the job's plan, which is not settled yet.

    Attributes:
        row: Its index in the table.
        plan, machine: The empty text, where the row names none.
        worker: The empty text for an empty cell, and None where the table has no such column.
        operation: None, where the table has no such column.
        unknown: What to call the operation under a plan that does not have it.
    """

    row: int
    job: str
    plan: str
    machine: str
    worker: str | None
    operation: ByPlan | None
    unknown: str
    start: int | None = None
    end: int | None = None

    def times_of(self, operation: Operation) -> Collection[int]:
        """How long an operation may take on the row's machine, and with its worker."""
        if self.machine in operation.durations:
            return (operation.durations[self.machine],)
        machines = [self.machine] if self.machine else operation.machines()
        staffed = (each for name in machines for each in operation.workers.get(name, {}).items())
        times = [time for worker, time in staffed if self.worker in (worker, None, "")]
        return times if self.machine else [*operation.durations.values(), *times]


def sample(entries: Sequence[Entry]) -> Sequence[Entry]:
    return entries[:: 1 + len(entries) // _SAMPLED]


class Candidates:
    """The operations that a row may be, before its job's plan is settled."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.jobs = {job.id: job for job in instance.jobs}
        self.timing = Timing(instance)
        self._known: dict[str, dict[tuple[str, str], list[Operation]]] = {}

    @cached_property
    def has_pauses(self) -> bool:
        return self.timing.has_calendars and any(o.pausable for o in self.instance.operations())

    def of(self, job: str, by_plan: ByPlan | None) -> list[Operation]:
        plans = self.jobs[job].plans if job in self.jobs else ()
        if by_plan is None:
            return [each for plan in plans for each in plan.operations]
        if job not in self._known:
            self._known[job] = defaultdict(list)
            for plan in plans:
                for each in plan.operations:
                    for name in {each.id, stem_of(each.id)}:
                        self._known[job][plan.id, name].append(each)
        return [each for key in by_plan.items() for each in self._known[job][key]]

    def times(self, entry: Entry) -> set[int]:
        return {t for each in self.of(entry.job, entry.operation) for t in entry.times_of(each)}

    def works_at(self, entry: Entry, operation: Operation, start: int, end: int) -> bool:
        """Whether the row, if it goes on from its own start, gets anything done in this span."""
        doers, begun = _doers(entry, operation), entry.start or 0
        before, after = (self.timing.worked(operation, *doers, begun, t) for t in (start, end))
        return after > before

    def worked(self, entry: Entry, operation: Operation) -> int:
        """The length of a row that has its times, less the pauses that the operation may take."""
        start, end = entry.start or 0, entry.end or 0
        if operation.pausable and start < end:
            return self.timing.worked(operation, *_doers(entry, operation), start, end)
        return end - start

    def suits(self, entry: Entry, operation: Operation) -> bool:
        """Whether the row has a machine that can do the operation, and its length there."""
        times = entry.times_of(operation)
        return bool(times) if entry.end is None else self.worked(entry, operation) in times

    def end_after(self, entry: Entry, start: int, duration: int) -> int:
        """A duration that is a pausable operation's own is time worked. Any other has elapsed."""
        for each in self.of(entry.job, entry.operation) if self.has_pauses else ():
            if each.pausable and duration in entry.times_of(each):
                return (
                    self.timing.after(each, *_doers(entry, each), start, duration)
                    or start + duration
                )
        return start + duration


def _doers(entry: Entry, operation: Operation) -> tuple[str, str | None]:
    """A machine or a worker that the row leaves out is the only one that the operation has."""
    machine = entry.machine or operation.machines()[0]
    able = list(operation.workers.get(machine, ()))
    return machine, able[0] if len(able) == 1 else entry.worker or None


@define
class Draft:
    """One reading of a file's rows. Each step of the pass fills in more of its entries.

    Attributes:
        table: The rows' table under this reading's roles.
        copies: By the first of several like machines, all of them, if rows name them as one.
        further: The cells of the further columns that the shop has, by name and then by row.
        unsuited: The share of rows with a machine or a length that their operation cannot have.
        fit: The share of rows that suit their operation and are no repeats.
    """

    rows: Rows
    table: Table
    candidates: Candidates
    numbering: Numbering
    hints: Hints
    entries: list[Entry] = Factory(list)
    notes: list[str] = Factory(list)
    clock: Clock | None = None
    further: dict[str, Sequence[Any]] = Factory(dict)
    copies: dict[str, list[str]] = Factory(dict)
    unsuited: float = 0
    fit: float = 0

    @property
    def instance(self) -> Instance:
        return self.candidates.instance


__getattr__ = forwarding(__name__)
