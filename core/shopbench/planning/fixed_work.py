"""Decides which rows of an old plan stay as they are."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import evolve

from shopbench.checker import Rule, check
from shopbench.model import Instance, Operation, ScheduledOperation, Solution
from shopbench.planning.comparison import Key
from shopbench.planning.progress import Progress
from shopbench.support.errors import InputError
from shopbench.toolkit import Timing

Row = ScheduledOperation


class FixedWork(NamedTuple):
    """``history`` is the finished part of ``rows``. ``displaced`` says why each had to go."""

    rows: Sequence[Row]
    history: frozenset[Row]
    displaced: Mapping[Key, str]


def fixed_work(
    instance: Instance, old: Solution, now: int, until: int, progress: Mapping[Key, Progress]
) -> FixedWork:
    """The rows that start before ``until`` or go with one, less those that may not stay."""
    plans = check(instance, evolve(old, objective=None), most_listed=1).plans
    known = {(j.id, p.id, o.id): o for j in instance.jobs for p in j.plans for o in p.operations}
    timing, kept, history = Timing(instance), {}, set()
    displaced: dict[Key, str] = {}
    last: dict[str, Row] = {}
    for given in sorted(old.operations, key=lambda row: (row.start, row.end)):
        row = evolve(given, plan=given.plan or plans.get(given.job))
        if (operation := known.get((row.job, row.plan or "", row.operation))) is None:
            continue  # it was cancelled
        key = row.job, row.operation
        told = progress.get(key, Progress())
        state = "done" if told.end is not None else told.state
        state = "running" if state != "done" and told.start is not None else state
        row = _as_it_went(row, operation, told._replace(state=state), now, timing)
        earlier, last[row.job] = last.get(row.job), row
        is_tied = (
            earlier
            and (earlier.job, earlier.operation) in kept
            and (earlier.machine in timing.blocking or operation.wait.max is not None)
        )
        if state == "waiting" and row.start < now:
            displaced[key] = "it has not been started"
        elif state in ("running", "done") or row.start < until or is_tied:
            kept[key] = row
            if state == "done" or (state is None and row.start < now and row.end <= now):
                history.add(row)
    while leaving := dict(_cannot_stay(instance, list(kept.values()), history)):
        displaced |= leaving
        kept = {key: row for key, row in kept.items() if key not in leaving}
    return FixedWork(list(kept.values()), frozenset(history), displaced)


def _as_it_went(row: Row, operation: Operation, told: Progress, now: int, timing: Timing) -> Row:
    """A row lasts as long as the instance says. So where its end is known, that settles it."""

    def end_from(start: int) -> int:
        return timing.end(operation, row.machine, row.worker, start)

    if max(told.start or 0, told.end or 0) > now:
        raise InputError(f"job {row.job} operation {row.operation} has an actual time after --now")
    if told.state not in ("running", "done"):
        return row
    start = min(row.start, now) if told.start is None else told.start
    end = end_from(start) if told.end is None else told.end
    end = min(end, now) if told.state == "done" else max(end, now)
    if end != end_from(start):
        start = max(0, bisect_right(range(end + 1), end, key=end_from) - 1)
    return evolve(row, start=start, end=end)


def _cannot_stay(
    instance: Instance, rows: Sequence[Row], history: set[Row]
) -> Iterator[tuple[Key, str]]:
    """Those that follow work which is not fixed; if there are none, those that break a rule."""
    found = [each for each in _followers(instance, rows) if each[0] not in history]
    if not found:
        for violation in check(
            instance, Solution(operations=rows), most_listed=len(rows)
        ).violations:
            movable = [rows[at] for at in violation.rows if rows[at] not in history]
            if movable and violation.rule is not Rule.MISSING_OPERATION:
                found.append((max(movable, key=lambda row: row.start), violation.message))
    return (((row.job, row.operation), why) for row, why in found)


def _followers(instance: Instance, rows: Sequence[Row]) -> Iterator[tuple[Row, str]]:
    by_job: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in rows:
        by_job[row.job][row.operation] = row
    plans = {(job.id, plan.id): plan for job in instance.jobs for plan in job.plans}
    followed = {row.job: plans[row.job, row.plan or ""] for row in rows}
    complete = {job for job, plan in followed.items() if len(by_job[job]) == len(plan.operations)}
    for job in (job for job in instance.jobs if job.id in followed):
        own = by_job[job.id]
        for part in (part for part in job.after if part not in complete):
            yield from ((row, f"it waits for job {part}") for row in own.values())
        for earlier, later in followed[job.id].arcs():
            if later in own and earlier not in own:
                yield own[later], f"it follows operation {earlier}"
