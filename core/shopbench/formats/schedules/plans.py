"""Settles the plans where the meaning of a row depends on them, and builds the solution.

It does where operations are counted or implied, and where durations come from the instance.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

from attrs import evolve

from shopbench.formats.hints import Decoding
from shopbench.formats.schedules.copies import spread_over_copies
from shopbench.formats.schedules.entries import Draft, Entry
from shopbench.formats.schedules.schedule import Schedule, deadlock
from shopbench.model import Job, Operation, Plan, Solution
from shopbench.support.errors import InputError
from shopbench.toolkit import Visit, time_sequences

_ROWS_TRIED = 40_000  # over all the combinations of plans together
_ORDERS_KEPT = 200
_JOBS_NAMED = 8

_Suits = Callable[[Entry, Operation], bool]


class _Fit(NamedTuple):
    """A plan, and the operation that each of the job's rows is under it."""

    plan: Plan
    operations: Mapping[int, Operation]
    is_named: bool = True


def best_schedule(draft: Draft, decode: Decoding | None = None) -> Schedule:
    """The entries under the plans that fit them; of several that do, those that do best."""
    instance, entries, jobs_by_id = draft.instance, draft.entries, draft.candidates.jobs
    by_job: dict[str, list[Entry]] = {job: [] for job in jobs_by_id}
    for entry in entries:
        by_job.get(entry.job, []).append(entry)
    suits = draft.candidates.suits
    fits = {job: _best_fits(jobs_by_id[job], its, suits) for job, its in by_job.items() if its}
    choices = (dict(zip(fits, choice, strict=True)) for choice in product(*fits.values()))
    schedules = (_schedule(draft, choice, decode) for choice in choices)
    open_jobs = [job for job, options in fits.items() if len(options) > 1]
    if not open_jobs:
        return next(schedules)

    def badness(schedule: Schedule) -> tuple[int, int]:
        report = schedule.check(instance)
        return sum(report.counts.values()), report.objective

    tries = max(2, _ROWS_TRIED // (len(entries) + sum(len(job.plans) for job in instance.jobs)))
    best = min(islice(schedules, tries), key=badness)
    tried_all = math.prod(len(fits[job]) for job in open_jobs) <= tries
    jobs = ", ".join(open_jobs[:_JOBS_NAMED]) + (", …" if len(open_jobs) > _JOBS_NAMED else "")
    if not tried_all and badness(best)[0]:
        raise InputError(f"too many choices of plans fit jobs {jobs}; add a column named 'plan'")
    among = "all choices" if tried_all else f"the first {tries} choices"
    note = f"several plans fit job {jobs}; took the best of {among} (a plan column settles it)"
    return evolve(best, notes=(*best.notes, note))


def _best_fits(job: Job, entries: Sequence[Entry], suits: _Suits) -> list[_Fit]:
    named = {entry.plan for entry in entries}
    plans = [plan for plan in job.plans if plan.id in named] or job.plans
    fits = [_Fit(plan, _operations_under(plan, entries, suits)) for plan in plans]
    if len(fits) == 1:
        return fits
    misfits = [_misfit(fit, entries, suits) for fit in fits]
    least = min(misfits)
    fits = [fit for fit, misfit in zip(fits, misfits, strict=True) if misfit == least]
    readings = {tuple((row, each.id) for row, each in fit.operations.items()) for fit in fits}
    if len(fits) > 1 and len(readings) == 1 and entries[0].end is not None:
        return [fits[0]._replace(is_named=False)]  # the rows are the same, so the checker chooses
    return fits


def _operations_under(plan: Plan, entries: Sequence[Entry], suits: _Suits) -> dict[int, Operation]:
    if entries[0].operation is None:
        return _implied(plan, entries, suits)
    by_id = {operation.id: operation for operation in plan.operations}
    return {
        entry.row: by_id[entry.operation[plan.id]]
        for entry in entries
        if entry.operation and plan.id in entry.operation
    }


def _implied(plan: Plan, entries: Sequence[Entry], suits: _Suits) -> dict[int, Operation]:
    """The order in time tells. Where it cannot, each row is the first operation that it suits."""
    if entries[0].start is not None:
        in_time = sorted(entries, key=lambda entry: (entry.start, entry.end or 0))
        order = plan.operations if plan.runs_as_listed() else _suiting_order(plan, in_time, suits)
        if order:
            return {entry.row: each for entry, each in zip(in_time, order, strict=False)}
    left, found = list(plan.operations), {}
    for entry in entries[: len(left)]:
        suited = (index for index, each in enumerate(left) if suits(entry, each))
        found[entry.row] = left.pop(next(suited, 0))
    return found


def _suiting_order(plan: Plan, in_time: Sequence[Entry], suits: _Suits) -> tuple[Operation, ...]:
    """An order that the precedence allows and that suits the rows; empty if none is found."""
    needs = defaultdict(set)
    for earlier, later in plan.arcs():
        needs[later].add(earlier)
    orders: dict[frozenset[str], tuple[Operation, ...]] = {frozenset(): ()}
    for entry in in_time:
        suited = [each for each in plan.operations if suits(entry, each)]
        longer = (
            (done | {each.id}, (*order, each))
            for done, order in orders.items()
            for each in suited
            if each.id not in done and needs[each.id] <= done
        )
        orders = dict(islice(longer, _ORDERS_KEPT))
    return next(iter(orders.values()), ())


def _misfit(fit: _Fit, entries: Sequence[Entry], suits: _Suits) -> int:
    """The rows that do not suit the plan, and the plan's operations that no row has."""
    found = fit.operations
    suited = sum(suits(entry, found[entry.row]) for entry in entries if entry.row in found)
    missing = len(fit.plan.operations) - len({operation.id for operation in found.values()})
    return len(entries) - suited + missing


def _schedule(draft: Draft, fits: Mapping[str, _Fit], decode: Decoding | None) -> Schedule:
    instance, entries, place = draft.instance, draft.entries, draft.table.place
    visits = [_visit(entry, fits.get(entry.job), place) for entry in entries]
    timing = draft.candidates.timing
    if entries[0].start is None:
        if vehicles := draft.further.get("vehicle"):
            pairs = zip(visits, entries, strict=True)
            visits = [visit._replace(vehicle=vehicles[each.row]) for visit, each in pairs]
        visit_of = {entry.row: index for index, entry in enumerate(entries)}
        trips = [visit_of[row] for row in draft.rows.trips]
        plans = {job: fit.plan for job, fit in fits.items()}
        timed = time_sequences(instance, visits, plans, decode, trips)
        return Schedule(
            solution=Solution(instance=instance.name, operations=timed.rows),
            place=lambda index: place(entries[timed.order[index]].row),
            notes=timed.notes,
            from_sequences=True,
            deadlocks=tuple(
                deadlock(each, timed.rows, timed.order, timing.has_storage_limits, bool(trips))
                for each in timed.cycles
            ),
        )
    rows = [
        visit.at(entry.start or 0, entry.end, timing)
        for entry, visit in zip(entries, visits, strict=True)
    ]
    rows = spread_over_copies(rows, draft.copies)
    for name, cells in draft.further.items():
        pairs_of_rows = zip(rows, entries, strict=True)
        rows = [evolve(row, **{name: cells[entry.row]}) for row, entry in pairs_of_rows]
    solution = Solution(instance=instance.name, operations=rows)
    table = draft.table.select([each.row for each in entries]) if draft.table.others else None
    return Schedule(solution=solution, place=lambda index: place(entries[index].row), table=table)


def _visit(entry: Entry, fit: _Fit | None, place: Callable[[int], str]) -> Visit:
    """A machine or a worker that the row leaves out is the only one that the operation has."""
    operation = fit.operations.get(entry.row) if fit else None
    plan = entry.plan or (fit.plan.id if fit and fit.is_named else None)
    if operation is None:
        name = next(iter((entry.operation or {}).values()), entry.unknown)
        return Visit(entry.job, plan, name, entry.machine or "?", entry.worker or None, None)
    machine, worker = entry.machine or operation.machines()[0], entry.worker
    if worker is None and machine in operation.workers:
        worker, *others = operation.workers[machine]
        if others:
            cause = "the operation has a choice of workers, but no column gives the worker"
            raise InputError(f"{cause}; name one with --column worker=HEADER", place(entry.row))
    return Visit(entry.job, plan, operation.id, machine, worker or None, operation)
