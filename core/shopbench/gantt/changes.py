"""What a chart says of a replan: now, the freeze, and what is finished, frozen, moved or new."""

from collections.abc import Mapping

from attrs import evolve

from shopbench.checker import History, Report, check
from shopbench.gantt.chart import Bar, Chart, Place, make_chart, violations_to_mark
from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.planning import Progress, Snapshot, Stage, as_it_went

Reports = Mapping[tuple[str, str], Progress]


def chart_at(
    instance: Instance,
    solution: Solution,
    report: Report | None = None,
    now: int | None = None,
    progress: Reports | None = None,
) -> Chart:
    """The plan as it stands at ``now``, or else when it was replanned, if it was."""
    snapshot = Snapshot.of(solution)
    if now is None:
        if snapshot is None:
            return make_chart(instance, solution, report)
        now = snapshot.now
    snapshot = snapshot or Snapshot(now=now, frozen_until=now)
    rows, history = as_it_went(instance, solution, now, progress)
    report = report or check(instance, rows, most_listed=violations_to_mark(rows), history=history)
    reports = {**snapshot.progress(), **(progress or {})}
    chart = make_chart(instance, rows, report)
    bars = [_staged(bar, snapshot, history, reports) for bar in chart.bars]
    return evolve(chart, bars=bars, now=now, frozen_until=snapshot.frozen_until)


def _staged(bar: Bar, snapshot: Snapshot, history: History, reports: Reports) -> Bar:
    """A row without a report went as planned."""
    row, now = bar.row, history.now
    key, status = (row.job, row.operation), snapshot.status(row.job, row.operation)
    stage = status.stage
    if key in history.begun:
        is_done = reports[key].implied_state() in ("done", "spoiled")
        stage = Stage.FINISHED if is_done or row.end < now else Stage.RUNNING
    elif row.start < now and key not in history.waiting:
        stage = Stage.FINISHED if row.end <= now else Stage.RUNNING
    was = None
    if status.was_on is not None and status.was_at is not None:
        was = Place(status.was_on, None, status.was_at)
    return evolve(bar, stage=None if stage is Stage.UNCHANGED else stage, was=was)


def with_changes(chart: Chart, earlier: Solution) -> Chart:
    """What is moved or new is told by this earlier plan alone."""
    before = {(row.job, row.operation): _place(row) for row in earlier.operations}

    def marked(bar: Bar) -> Bar:
        was, stage = before.get((bar.row.job, bar.row.operation)), bar.stage
        has_moved = was not in (None, _place(bar.row))
        if stage in (None, Stage.MOVED, Stage.NEW):
            stage = Stage.MOVED if has_moved else None
        if was is None:
            stage = stage or Stage.NEW
        return evolve(bar, stage=stage, was=was if has_moved else None)

    return evolve(chart, bars=[marked(bar) for bar in chart.bars])


def _place(row: ScheduledOperation) -> Place:
    return Place(row.machine, row.worker, row.start)
