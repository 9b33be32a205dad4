"""What has already happened. It binds what follows, but is not itself held to the rules."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from shopbench.checker.findings import Findings, Row
from shopbench.checker.report import Rule, Violation
from shopbench.model import Instance

Key = tuple[str, str]  # a job and one of its operations

# No report makes up for a row that is not one of the shop's operations.
_OF_THE_IDS = {rule for rule in Rule if rule.startswith(("unknown", "duplicate", "mixed"))}


@dataclass(frozen=True, kw_only=True)
class History:
    """What the floor has reported by ``now``.

    Attributes:
        begun: The operations that are done or started. One that starts after ``now`` is ignored.
        waiting: Those that are known not to have begun.
        spoiled: The jobs that were begun and given up.
    """

    now: int
    begun: Collection[Key] = frozenset()
    waiting: Collection[Key] = frozenset()
    spoiled: Collection[str] = frozenset()

    def has(self, row: Row) -> bool:
        return (row.job, row.operation) in self.begun and row.start <= self.now

    def given_up(self, instance: Instance) -> set[str]:
        """The spoiled jobs, and all that are assembled from them."""
        lost = {*self.spoiled} & {job for job, _ in self.begun}
        while more := {job.id for job in instance.jobs if lost.intersection(job.after)} - lost:
            lost |= more
        return lost


def check_waiting(history: History, rows: Sequence[Row], findings: Findings) -> None:
    for row in rows:
        if row.start < history.now and (row.job, row.operation) in history.waiting:
            fault = f"has not been started by {findings.when(history.now)}"
            findings.blame(Rule.NOT_STARTED, row, fault)


def excuse_history(
    history: History, instance: Instance, rows: Sequence[Row], findings: Findings
) -> None:
    """A violation is a deviation if all its rows are history, or if it misses work given up."""
    past, lost = {row.number for row in rows if history.has(row)}, history.given_up(instance)

    def is_past(violation: Violation) -> bool:
        if violation.rule is Rule.MISSING_OPERATION:
            return violation.job in lost
        has_only_history = bool(violation.rows) and past.issuperset(violation.rows)
        return has_only_history and violation.rule not in _OF_THE_IDS

    findings.excuse([is_past(each) for each in findings.violations])


def excuse_messages(of_history: Sequence[Violation], findings: Findings) -> None:
    """An extension names no rows, so its deviations are what it says of the history alone."""
    left, marks = Counter(of_history), []
    for violation in findings.violations:
        marks.append(left[violation] > 0)
        left[violation] -= 1
    findings.excuse(marks)
