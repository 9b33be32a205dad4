"""A schedule as it was found in a file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from attrs import frozen

from shopbench.checker import History, Report, Rule, Violation, check
from shopbench.formats.clock import Clock, with_clock
from shopbench.formats.moments import NO_DAY
from shopbench.formats.tables import Table
from shopbench.model import InputError, Instance, ScheduledOperation, Solution

# Machine sequences that break one of these rules have no times.
_OF_THE_IDS = ("unknown", "missing", "ineligible", "duplicate", "mixed", "deadlock")
_FATAL_TO_SEQUENCES = {rule for rule in Rule if rule.startswith(_OF_THE_IDS)}


@frozen(kw_only=True)
class Schedule:
    """A solution, and how it was read.

    Attributes:
        place: Where in the file the solution's operation with this index is.
        from_sequences: The file has no times. Where its sequences are at fault, the solution's
            times serve only to draw it.
        clock: What turned the file's dates into times, if it has dates.
        table: The row of each of the solution's operations, if it has columns that were not read.
        history: What ``check`` takes as given. No reader sets it.
    """

    solution: Solution
    place: Callable[[int], str]
    notes: tuple[str, ...] = ()
    from_sequences: bool = False
    deadlocks: tuple[Violation, ...] = ()
    clock: Clock | None = None
    is_native: bool = False
    table: Table | None = None
    history: History | None = None

    def check(
        self, instance: Instance, *, claim: int | None = None, most_listed: int = 1000
    ) -> Report:
        """The checker's report with the deadlocks, and without faults of times that we made up."""
        has_days = self.clock and self.clock.origin.year != NO_DAY.year
        instance = self.dated(instance) if has_days else instance
        report = check(
            instance, self.solution, claim=claim, most_listed=most_listed, history=self.history
        )
        broken = [name for name in instance.extensions if name in report.counts]
        if self.from_sequences and broken and self.has_times(report):
            raise InputError(
                f"these sequences break the extension {broken[0]!r} at their earliest times, but "
                "may keep it at others; give the schedule with its times"
            )
        if self.has_times(report):
            return report
        listed = [each for each in report.violations if each.rule in _FATAL_TO_SEQUENCES]
        counts = {rule: n for rule, n in report.counts.items() if rule in _FATAL_TO_SEQUENCES}
        if self.deadlocks:
            counts[Rule.DEADLOCK] = len(self.deadlocks)
        return replace(report, violations=(*listed, *self.deadlocks), counts=counts)

    def dated(self, instance: Instance) -> Instance:
        """The instance with the file's clock, so that what is written shows the same dates."""
        return with_clock(instance, self.clock.origin, self.clock.unit) if self.clock else instance

    def has_times(self, report: Report) -> bool:
        """Whether the report's figures mean anything."""
        at_fault = self.deadlocks or _FATAL_TO_SEQUENCES.intersection(report.counts)
        return not (self.from_sequences and at_fault)


def deadlock(
    cycle: Sequence[int],
    rows: Sequence[ScheduledOperation],
    order: Sequence[int],
    has_storage_limits: bool = False,
    has_trips: bool = False,
) -> Violation:
    """The violation for rows that wait for each other. ``order`` has their places in the file."""

    def named(row: int) -> str:
        return f"job {rows[row].job} operation {rows[row].operation}"

    links = []
    for waiting, awaited in pairwise([*cycle, cycle[0]]):
        machine, is_earlier = rows[waiting].machine, order[awaited] < order[waiting]
        reason = "its predecessor"
        if machine == rows[awaited].machine and is_earlier:
            reason = f"before it on {machine}"
        elif (
            has_trips
            and not has_storage_limits
            and (rows[waiting].job != rows[awaited].job or awaited >= waiting)
        ):
            reason = "whose trip comes first"
        elif has_storage_limits and rows[waiting].job != rows[awaited].job:
            reason = f"whose part must leave {machine}, or be complete"
        elif has_storage_limits and awaited >= waiting:
            reason = "which may not be kept waiting"
        links.append(f"waits for {named(awaited)} ({reason})")
    first, message = rows[cycle[0]], f"{named(cycle[0])} {', which '.join(links)}"
    ids = first.job, first.operation, first.machine
    return Violation(Rule.DEADLOCK, message, *ids, rows=tuple(cycle))
