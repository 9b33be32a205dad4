"""Where each row of a replan stands. Charts draw it, and the plan's file keeps it."""

from collections.abc import Mapping
from enum import StrEnum

from attrs import evolve, field, frozen

from shopbench.formats import DateOrder, structure
from shopbench.formats.schedules import Schedule
from shopbench.formats.schedules.reports import with_report_roles
from shopbench.formats.structuring import unstructure
from shopbench.model import Instance, Solution
from shopbench.planning.progress import Key, Progress, State, progress_of, report_table

_KEY = "replan"  # in a solution's metadata


class Stage(StrEnum):
    FINISHED = "finished"
    RUNNING = "running"
    FROZEN = "frozen"  # or locked
    MOVED = "moved"
    NEW = "new"
    UNCHANGED = "unchanged"


@frozen(kw_only=True)
class RowStatus:
    """One row's.

    Attributes:
        was_on, was_at: The machine and the start that a moved row had in the old plan.
        state, actual_start, actual_end, locked: As in ``Progress``, for the next replan.
        left: The work that a running row had left.
    """

    stage: Stage = Stage.UNCHANGED
    was_on: str | None = None
    was_at: int | None = None
    state: State | None = None
    actual_start: int | None = None
    actual_end: int | None = None
    locked: bool = False
    left: int | None = None


@frozen(kw_only=True)
class Snapshot:
    """A replan at the time when it was made.

    Attributes:
        frozen_until: The end of the freeze, which is ``now`` if there was none.
        rows: By (job, operation).
    """

    now: int
    frozen_until: int
    rows: Mapping[Key, RowStatus] = field(factory=dict)

    @classmethod
    def of(cls, solution: Solution) -> "Snapshot | None":
        """That in a solution's metadata, where ``replan`` puts it."""
        if not isinstance(data := solution.metadata.get(_KEY), dict) or "now" not in data:
            return None
        stored = structure(data, _Stored, f"$.metadata.{_KEY}")
        rows = {(job, name): s for job, own in stored.rows.items() for name, s in own.items()}
        return cls(now=stored.now, frozen_until=stored.frozen_until, rows=rows)

    def stored_in(self, solution: Solution) -> Solution:
        rows: dict[str, dict[str, object]] = {}
        for (job, operation), status in self.rows.items():
            if data := unstructure(status):
                rows.setdefault(job, {})[operation] = data
        data = {"now": self.now, "frozen_until": self.frozen_until, "rows": rows}
        return evolve(solution, metadata={**solution.metadata, _KEY: data})

    def status(self, job: str, operation: str) -> RowStatus:
        return self.rows.get((job, operation)) or RowStatus()

    def progress(self) -> dict[Key, Progress]:
        """The reports that it keeps."""
        return {
            key: Progress(each.state, each.actual_start, each.actual_end, locked=each.locked)
            for key, each in self.rows.items()
            if each.state or each.locked
        }


@frozen
class _Stored:
    now: int
    frozen_until: int
    rows: Mapping[str, Mapping[str, RowStatus]] = field(factory=dict)


def snapshot_of(
    schedule: Schedule, instance: Instance, dates: DateOrder | None = None
) -> Snapshot | None:
    """From a table or a JSON file that ``replan`` wrote. None for any other."""
    if schedule.table is None:
        return Snapshot.of(schedule.solution)
    if "now" not in with_report_roles(schedule.table):
        return None
    table, scale = report_table(schedule, instance, dates)
    nows = [time for time in scale.times(table, "now") if time is not None]
    if not nows:
        return None
    stages, progress = {each.value: each for each in Stage}, progress_of(schedule, instance, dates)
    cells = table.ids("change"), table.ids("was on"), scale.times(table, "was at")
    found = zip(schedule.solution.operations, *cells, scale.wholes(table, "left"), strict=True)
    rows = {}
    for row, word, machine, start, left in found:
        told = progress.get(key := (row.job, row.operation), Progress())
        rows[key] = RowStatus(
            stage=stages.get(word, Stage.UNCHANGED),
            was_on=machine or None,
            was_at=start,
            state=told.state,
            actual_start=told.start,
            actual_end=told.end,
            locked=told.locked,
            left=left,
        )
    frozen_until = max([*nows, *filter(None, scale.times(table, "frozen until"))])
    return Snapshot(now=max(nows), frozen_until=frozen_until, rows=rows)
