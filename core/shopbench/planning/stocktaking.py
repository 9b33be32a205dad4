"""Says where each row of a new plan stands, beside the old plan and the floor's reports."""

from collections.abc import Mapping

from attrs import evolve

from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.planning.comparison import by_key
from shopbench.planning.fixed_work import FixedWork, key_of
from shopbench.planning.progress import Key, Progress
from shopbench.planning.real_times import RealTimes, operations_of, reports_in
from shopbench.planning.snapshot import RowStatus, Snapshot, Stage


def snapshot(
    instance: Instance,
    old: Solution,
    new: Solution,
    fixed: FixedWork,
    until: int,
    progress: Mapping[Key, Progress],
) -> Snapshot:
    now, reports, before = fixed.past.now, reports_in(old, progress), by_key(old)
    times, known = RealTimes(instance, now), operations_of(instance)
    kept, in_order = (
        {*map(key_of, fixed.rows)},
        sorted(fixed.history, key=lambda r: (r.start, r.end)),
    )
    spoiled = {row.job: row for row in in_order if row.job in fixed.past.spoiled}

    def of_history(row: ScheduledOperation, told: Progress) -> RowStatus:
        status = RowStatus(
            stage=Stage.FINISHED, state="done", actual_start=told.start, actual_end=told.end
        )
        if row.end > now or (row.end == now and told.implied_state() == "running"):
            left = times.left(row, known[row.job, row.plan, row.operation])
            status = evolve(status, stage=Stage.RUNNING, state="running", left=left)
        return evolve(status, state="spoiled") if spoiled.get(row.job) == row else status

    def of(row: ScheduledOperation) -> RowStatus:
        told, was = reports.get(key := key_of(row), Progress()), before.get(key)
        if row in fixed.history:
            return of_history(row, told)
        if key in kept:
            return RowStatus(stage=Stage.FROZEN, locked=told.locked)
        if was is None:
            return RowStatus(stage=Stage.NEW)
        if (was.machine, was.worker, was.start) == (row.machine, row.worker, row.start):
            return RowStatus()
        return RowStatus(stage=Stage.MOVED, was_on=was.machine, was_at=was.start)

    return Snapshot(now=now, frozen_until=until, rows={key_of(r): of(r) for r in new.operations})
