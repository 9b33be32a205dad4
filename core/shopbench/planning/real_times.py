"""A plan's rows with the times that the floor reports."""

from collections.abc import Mapping
from math import ceil

from attrs import evolve

from shopbench.checker import History, check
from shopbench.model import Instance, Operation, ScheduledOperation, Solution, merged
from shopbench.planning.progress import Key, Progress
from shopbench.planning.snapshot import Snapshot
from shopbench.toolkit import Calendar, Timing
from shopbench.toolkit.calendars import Hours

Row = ScheduledOperation


def operations_of(instance: Instance) -> dict[tuple[str, str | None, str], Operation]:
    """By job, plan and id."""
    return {(j.id, p.id, o.id): o for j in instance.jobs for p in j.plans for o in p.operations}


def reports_in(solution: Solution, progress: Mapping[Key, Progress] | None) -> dict[Key, Progress]:
    """Those that a replan left in the solution, and over them the newer ones."""
    snapshot = Snapshot.of(solution)
    return {**(snapshot.progress() if snapshot else {}), **(progress or {})}


def as_it_went(
    instance: Instance, plan: Solution, now: int, progress: Mapping[Key, Progress] | None = None
) -> tuple[Solution, History]:
    """The same rows in the same order, with their plans and their real times, and the history.

    ``check(instance, rows, history=history)`` then judges the plan as it stands at ``now``.
    """
    if any(row.plan is None for row in plan.operations):
        plan = plan.with_plans(check(instance, evolve(plan, objective=None), most_listed=1).plans)
    reports, known = reports_in(plan, progress), operations_of(instance)
    times = RealTimes(instance, now, Snapshot.of(plan))
    rows, begun, waiting, spoiled = [], set(), set(), set()
    for row in plan.operations:
        told = reports.get(key := (row.job, row.operation), Progress())
        operation, state = known.get((row.job, row.plan, row.operation)), told.implied_state()
        if state is None and told.says_what_is_left() and row.start <= now:
            state = "running"
        if state == "waiting":
            waiting.add(key)
        elif state and operation:
            row = times.timed(row, operation, told._replace(state=state))
            if row.start <= now and (told.end or 0) <= now:
                begun.add(key)
                spoiled |= {row.job} if state == "spoiled" else set()
        rows.append(row)
    history = History(now=now, begun=begun, waiting=waiting, spoiled=spoiled)
    claim = plan.objective if tuple(rows) == plan.operations else None
    return evolve(plan, operations=rows, objective=claim), history


class RealTimes:
    """Times rows by their reports. ``earlier`` is the replan that they come from, if any."""

    def __init__(self, instance: Instance, now: int, earlier: Snapshot | None = None) -> None:
        self._timing, self._now, self._earlier = Timing(instance), now, earlier
        self._metadata = instance.metadata
        self._machines = {each.id: merged(each.breaks) for each in instance.machines}
        self._workers = {each.id: merged(each.breaks) for each in instance.workers}

    def timed(self, row: Row, operation: Operation, told: Progress) -> Row:
        start, now = row.start if told.start is None else told.start, self._now
        if told.end is not None:
            if told.start is None and start > told.end:
                start = max(0, told.end - (row.end - row.start))
            return evolve(row, start=start, end=told.end)
        if told.state == "running" and start <= now:
            return evolve(row, start=start, end=self._end(row, start, operation, told))
        end = row.end
        if start != row.start:
            end = self._timing.end(operation, row.machine, row.worker, start)
        is_over = told.state == "done" and start <= now
        return evolve(row, start=start, end=min(end, now) if is_over else end)

    def left(self, row: Row, operation: Operation) -> int:
        """The work that a running row has yet to do."""
        return self._hours(row, operation).open_time(self._now, row.end)

    def _end(self, row: Row, start: int, operation: Operation, told: Progress) -> int:
        """When what is left of a running operation is worked."""
        now, hours = self._now, self._hours(row, operation)
        if (time := operation.time(row.machine, row.worker)) is None:
            time = row.end - row.start
        if told.expected_end is not None:
            return max(now, told.expected_end)
        if told.remaining is not None:
            left = told.remaining
        elif told.share_done is not None:
            left = ceil(max(0, time - self._setup(row)) * (1 - told.share_done))
        elif start == row.start and (foreseen := self._foreseen(row, hours)) is not None:
            return foreseen
        elif operation.pausable:
            return max(now, self._timing.end(operation, row.machine, row.worker, start))
        else:
            left = time - hours.open_time(start, now)
        return now if left <= 0 else hours.after(now, left) or now + left

    def _setup(self, row: Row) -> int:
        """The part of its time that makes no pieces, if a workbook has said."""
        try:
            return int(self._metadata["details"]["setups"][row.job][row.operation])
        except (KeyError, TypeError, ValueError):
            return 0

    def _foreseen(self, row: Row, hours: Calendar) -> int | None:
        """The end of a row that the earlier replan found running, by today's calendars."""
        left = self._earlier.status(row.job, row.operation).left if self._earlier else None
        if self._earlier is None or left is None:
            return None
        if hours.open_time(self._earlier.now, row.end) == left:
            return row.end
        return hours.after(self._earlier.now, left)

    def _hours(self, row: Row, operation: Operation) -> Calendar:
        """One that may not pause runs on past the end of a shift, and only a break stops it."""
        if operation.pausable:
            return self._timing.calendar(row.machine, row.worker, operation.uses)
        breaks = (self._machines.get(row.machine, []), self._workers.get(row.worker or "", []))
        return Calendar(*map(Hours, breaks))
