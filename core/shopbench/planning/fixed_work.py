"""Decides which rows of an old plan stay as they are."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from shopbench.checker import History, Rule, Violation, check
from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.planning.progress import Key, Progress
from shopbench.planning.real_times import as_it_went, operations_of, reports_in
from shopbench.support.errors import InputError

Row = ScheduledOperation

# These hold between neighbours, and a locked row has yet to get its own.
_OF_LANES = {Rule.SETUP, Rule.EMPTY_TRAVEL}
_OF_JOBS = {Rule.TRANSPORT, Rule.MIN_WAIT, Rule.MAX_WAIT, Rule.BLOCKING, Rule.MISSING_TRIP}
_OF_JOBS |= {Rule.NEEDLESS_TRIP, Rule.VEHICLE_OVERLAP}


class FixedWork(NamedTuple):
    """The ``rows`` that stay.

    Attributes:
        history: Those that are done or running.
        displaced: Why each had to go that should have stayed.
        past: The history as the checker takes it.
        locked: Those that stay only because they are locked. Open work may come before them.
        old: The whole old plan as it went, without what was cancelled.
    """

    rows: Sequence[Row]
    history: frozenset[Row]
    displaced: Mapping[Key, str]
    past: History = History(now=0)
    locked: frozenset[Row] = frozenset()
    old: Sequence[Row] = ()

    def without(self, instance: Instance, leaving: Mapping[Key, str]) -> "FixedWork":
        """Less these rows, and less all that then cannot stay."""
        fixed = self
        while True:
            rows = [row for row in fixed.rows if key_of(row) not in leaving]
            fixed = fixed._replace(rows=rows, displaced={**fixed.displaced, **leaving})
            if not (leaving := dict(_cannot_stay(instance, fixed))):
                return fixed

    def spoiling(self, instance: Instance, job: str) -> "FixedWork":
        """With a job given up, and all that is assembled from it."""
        past = replace(self.past, spoiled={*self.past.spoiled, job})
        lost = past.given_up(instance)
        rows = [row for row in self.rows if row.job not in lost or row in self.history]
        return self._replace(rows=rows, past=past).without(instance, {})


def key_of(row: Row) -> Key:
    return row.job, row.operation


def fixed_work(
    instance: Instance, old: Solution, now: int, until: int, progress: Mapping[Key, Progress]
) -> FixedWork:
    """The rows that are reported or locked or set off before ``until``, less those that may not."""
    reports = _possible_reports(old, now, reports_in(old, progress))
    went, past = as_it_went(instance, old, now, reports)
    known, lost = operations_of(instance), past.given_up(instance)
    rows = [row for row in went.operations if (row.job, row.plan, row.operation) in known]
    rows = [
        row for row in rows if row.job not in lost or row.start < now or key_of(row) in past.begun
    ]
    history = {row for row in rows if key_of(row) in past.begun}
    history |= _done_as_planned(instance, rows, history, past)
    past = replace(past, begun={*map(key_of, history)})
    kept, locked, displaced = [], set(), {}
    for row in rows:
        sets_off = row.start if row.pickup is None else min(row.pickup, row.start)
        if row not in history and key_of(row) in past.waiting and row.start < now:
            displaced[key_of(row)] = "it has not been started"
        elif row in history or sets_off < until:
            kept.append(row)
        elif reports.get(key_of(row), Progress()).locked:
            kept.append(row)
            locked.add(row)
    fixed = FixedWork(kept, frozenset(history), displaced, past, frozenset(locked), rows)
    if any(faults(instance, rows, past)) or any(_followers(instance, fixed)):
        fixed = fixed.without(instance, {})
    history.update(row for row in fixed.rows if row.start < now)
    past = replace(past, begun={*map(key_of, history)})
    fixed = fixed._replace(history=frozenset(history), past=past)
    _require_a_start(instance, fixed)
    return fixed


def faults(instance: Instance, rows: Sequence[Row], past: History) -> Iterator[Violation]:
    """The violations of a part of a plan."""
    report = check(instance, Solution(operations=rows), most_listed=len(rows), history=past)
    return (each for each in report.violations if each.rows)


def _possible_reports(
    old: Solution, now: int, reports: Mapping[Key, Progress]
) -> dict[Key, Progress]:
    """What is done or started ahead of its plan, and has no times, did so at the last moment."""
    found = dict(reports)
    for row in (row for row in old.operations if key_of(row) in reports):
        told = reports[key_of(row)]
        if max(told.start or 0, told.end or 0) > now:
            raise InputError(
                f"job {row.job} operation {row.operation} has an actual time after --now"
            )
        state = told.implied_state()
        if (
            state in ("running", "done")
            and (told.start, told.end) == (None, None)
            and row.start > now
        ):
            worked = row.end - row.start if state == "done" else 0
            found[key_of(row)] = told._replace(start=max(0, now - worked))
    return found


def _done_as_planned(
    instance: Instance, rows: Sequence[Row], reported: Collection[Row], past: History
) -> set[Row]:
    """The rows without a report that should be over by now, unless they follow one that is not.

    One that comes before a reported row is done in any case.
    """
    now, before = past.now, _predecessors(instance, rows)
    done = {
        key_of(row): row
        for row in rows
        if row in reported
        or (row.start < now and row.end <= now and key_of(row) not in past.waiting)
    }

    def is_impossible(row: Row) -> bool:
        earlier = (done.get(key) for key in before[key_of(row)])
        return any(each is None or each.end > max(row.start, row.end - 1) for each in earlier)

    sure = {*map(key_of, reported)}
    while earlier := {each for key in sure for each in before[key] if each in done} - sure:
        sure |= earlier
    while undone := [key for key, row in done.items() if key not in sure and is_impossible(row)]:
        for key in undone:
            del done[key]
    return {*done.values()}


def _predecessors(instance: Instance, rows: Sequence[Row]) -> Mapping[Key, list[Key]]:
    """By row, the operations before it in its plan, and those of its job's parts."""
    plans = {(job.id, plan.id): plan for job in instance.jobs for plan in job.plans}
    followed = {row.job: plans[row.job, row.plan or ""] for row in rows}
    found = defaultdict(list)
    for job in (job for job in instance.jobs if job.id in followed):
        for earlier, later in followed[job.id].arcs():
            found[job.id, later].append((job.id, earlier))
        for part in job.after:
            names = [each.id for each in followed[part].operations] if part in followed else [""]
            for operation in followed[job.id].operations:
                found[job.id, operation.id] += [(part, name) for name in names]
    return found


def _followers(instance: Instance, fixed: FixedWork) -> Iterator[tuple[Row, str]]:
    """The rows that follow work which is not fixed. A locked one may."""
    before, keys = _predecessors(instance, fixed.rows), {*map(key_of, fixed.rows)}
    for row in (row for row in fixed.rows if row not in fixed.locked):
        for job, operation in [key for key in before[key_of(row)] if key not in keys][:1]:
            is_own = job == row.job
            yield row, f"it follows operation {operation}" if is_own else f"it waits for job {job}"


def _cannot_stay(instance: Instance, fixed: FixedWork) -> Iterator[tuple[Key, str]]:
    """Those that follow work which is not fixed; if there are none, those that break a rule."""
    rows, keys = fixed.rows, {*map(key_of, fixed.rows)}
    gone = [row for row in fixed.old if key_of(row) not in keys] if fixed.locked else []
    after_open_work = frozenset(
        row for row in fixed.locked if any(o.job == row.job and o.start <= row.start for o in gone)
    )
    found = [each for each in _followers(instance, fixed) if each[0] not in fixed.history]
    for violation in () if found else faults(instance, rows, fixed.past):
        movable = [rows[at] for at in violation.rows if rows[at] not in fixed.history]
        unsure = fixed.locked if violation.rule in _OF_LANES else after_open_work
        is_open = violation.rule in _OF_LANES | _OF_JOBS and not unsure.isdisjoint(movable)
        if movable and not is_open:
            found.append((max(movable, key=lambda row: row.start), violation.message))
    return ((key_of(row), why) for row, why in found)


def _require_a_start(instance: Instance, fixed: FixedWork) -> None:
    """No plan can put open work before work that has begun."""
    causes = [
        f"job {row.job} operation {row.operation} has begun, but {why}, which is not done"
        for row, why in _followers(instance, fixed)
    ]
    causes += [each.message for each in faults(instance, [*fixed.history], fixed.past)]
    if causes:
        cause = f"no plan can follow the finished work: {causes[0]}"
        raise InputError(f"{cause}; correct the instance, or that operation's status")
