"""The plans that a replan chooses among. The checker has passed each, with the history."""

from collections.abc import Iterator, Sequence

from attrs import evolve

from shopbench.checker import Report, Rule, check
from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.planning.comparison import by_key
from shopbench.planning.fitting import fitted
from shopbench.planning.fixed_work import FixedWork, key_of

Row = ScheduledOperation


class Candidates:
    """It begins with the old plan, mended and with the new work fitted in.

    Attributes:
        best: By its objective and the ``gain`` for each change, and then by the fewest changes.
        objection: Why the last plan that was turned down was.
        misses_only_deadlines: Some plan broke no other rule.
    """

    def __init__(self, instance: Instance, fixed: FixedWork, gain: float) -> None:
        self._instance, self._fixed, self._gain = instance, fixed, gain
        self._old = by_key(Solution(operations=fixed.old))
        self._keys = {*map(key_of, fixed.rows)}
        self._jobs = {job.id for job in instance.jobs} - fixed.past.given_up(instance)
        self.best: Solution | None = None
        self.objection, self.misses_only_deadlines = "", False
        for rows in self._from_the_old_plan():
            self.offer(rows)

    def offer(self, rows: Sequence[Row]) -> None:
        plan = Solution(instance=self._instance.name, operations=rows)
        report, now = self.judged(plan), self._fixed.past.now
        open_rows = (row for row in rows if key_of(row) not in self._keys)
        if not report.feasible:
            self.misses_only_deadlines |= report.counts.keys() == {Rule.DEADLINE}
            self.objection = report.violations[0].message
        elif all(
            row.start >= now and (row.pickup is None or row.pickup >= now) for row in open_rows
        ):
            plans = [self.best, evolve(plan, objective=report.objective)]
            self.best = min(filter(None, plans), key=self._cost)

    def judged(self, plan: Solution) -> Report:
        return check(self._instance, plan, most_listed=1, history=self._fixed.past)

    def refitted(self, wishes: Sequence[Row], *, on_time: bool) -> Sequence[Row]:
        return self._fitted(self._fixed.rows, wishes, on_time)

    def _fitted(self, kept: Sequence[Row], wishes: Sequence[Row], on_time: bool) -> Sequence[Row]:
        now = self._fixed.past.now
        return fitted(self._instance, kept, wishes, now, on_time=on_time, jobs=self._jobs).rows

    def _from_the_old_plan(self) -> Iterator[Sequence[Row]]:
        """With every row that still holds; and in its order, at its times or as early as can be."""
        fixed = self._fixed

        def may_stay(row: Row) -> bool:
            sets_off = row.start if row.pickup is None else row.pickup
            return key_of(row) in self._keys or (
                sets_off >= fixed.past.now and row.job in self._jobs
            )

        rows = [*filter(may_stay, fixed.old)]
        intact = fixed._replace(rows=rows, history=frozenset(fixed.rows)).without(
            self._instance, {}
        )
        yield rows
        yield self._fitted(intact.rows, fixed.old, True)
        yield self.refitted(fixed.old, on_time=True)
        yield self.refitted(fixed.old, on_time=False)

    def _cost(self, new: Solution) -> tuple[float, int, int]:
        """A change is another machine or worker; if there is none, any other start is one."""
        pairs = [(self._old[key], row) for key, row in by_key(new).items() if key in self._old]
        moved = sum(a.start != b.start for a, b in pairs)
        changes = sum((a.machine, a.worker) != (b.machine, b.worker) for a, b in pairs)
        return (new.objective or 0) + self._gain * (changes or min(moved, 1)), changes, moved
