"""The rows under examination, and the tally of what is wrong with them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import compress
from typing import NamedTuple

from shopbench.checker.report import Rule, Violation


class Row(NamedTuple):
    """A scheduled operation. Rows sort by time, and ties as the solution lists them (rule 7)."""

    start: int
    end: int
    number: int
    job: str
    plan: str | None
    operation: str
    machine: str
    worker: str | None = None
    vehicle: str | None = None
    pickup: int | None = None


class Findings:
    """Counts every violation, and keeps the first ``most_listed`` of each rule.

    ``when`` words a time for a message.
    """

    def __init__(self, most_listed: int, when: Callable[[int], str] = str) -> None:
        self.when = when
        self.most_listed = most_listed
        self.violations: list[Violation] = []
        self.deviations: list[Violation] = []
        self.counts: Counter[Rule | str] = Counter()

    def name(self, row: Row) -> str:
        who = "" if row.worker is None else f" with {row.worker}"
        start, end = self.when(row.start), self.when(row.end)
        day = start.rpartition(" ")[0]
        span = (
            f"{start}–{end.removeprefix(f'{day} ')}" if end.startswith(day) else f"{start} – {end}"
        )
        return f"job {row.job} operation {row.operation} (on {row.machine}{who}, {span})"

    def record(self, violation: Violation) -> None:
        if self.has_room(violation.rule):
            self.violations.append(violation)
        self.counts[violation.rule] += 1

    def blame(self, rule: Rule, row: Row, fault: str, other: Row | None = None) -> None:
        """Record a violation whose message is the row followed by ``fault``."""
        if not self.has_room(rule):
            self.counts[rule] += 1
            return
        rows = (row.number,) if other is None else (row.number, other.number)
        facts = (row.job, row.operation, row.machine, row.start, row.end)
        self.record(Violation(rule, f"{self.name(row)} {fault}", *facts, rows, row.worker))

    def blame_for_pool(
        self, rule: Rule, pool: str, instant: int, rows: Sequence[Row], message: str
    ) -> None:
        row, numbers = rows[0], tuple(each.number for each in rows)
        facts = (row.job, row.operation, row.machine, row.start, row.end)
        self.record(Violation(rule, message, *facts, numbers, row.worker, pool, instant))

    def overlaps(
        self, rule: Rule, rows: Sequence[Row], known: Collection[tuple[Row, Row]] = ()
    ) -> None:
        """Record each overlapping pair of the sorted rows, except the ``known`` sorted pairs.

        A row overlaps exactly the later rows that start before it ends, so the pairs past the
        listing's limit are counted without being visited.
        """
        starts = [row.start for row in rows]
        known_count = Counter(first for first, second in known if second.start < first.end)
        for position, row in enumerate(rows, start=1):
            later = range(position, bisect_left(starts, row.end, position))
            if not later:
                continue
            total = self.counts[rule] + len(later) - known_count[row]
            for index in later:
                if not self.has_room(rule):
                    break
                if (row, rows[index]) not in known:
                    self.blame(rule, rows[index], f"overlaps {self.name(row)}", row)
            if total:
                self.counts[rule] = total

    def excuse(self, marks: Sequence[bool]) -> None:
        """Turn the marked violations into deviations."""
        excused = list(compress(self.violations, marks))
        self.violations = list(compress(self.violations, (not each for each in marks)))
        self.deviations += excused
        self.counts -= Counter(each.rule for each in excused)

    def listed(self, most: int) -> tuple[Violation, ...]:
        """The first so many violations of each rule."""
        seen: Counter[Rule | str] = Counter()
        found = []
        for violation in self.violations:
            seen[violation.rule] += 1
            if seen[violation.rule] <= most:
                found.append(violation)
        return tuple(found)

    def has_room(self, rule: Rule | str) -> bool:
        return self.counts[rule] < self.most_listed
