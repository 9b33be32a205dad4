"""A hash of what an instance means. Suites and records store it, so it must never change."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Collection

from shopbench.model.features import (
    machines_that_block,
    operations_on_calendars,
    operations_that_wait,
    pools_in_use,
)
from shopbench.model.instance import Instance
from shopbench.model.order import essential_arcs
from shopbench.model.parts import Job, Operation, Plan
from shopbench.model.resources import (
    Member,
    Pool,
    Power,
    Resource,
    Shifts,
    Span,
    merged,
    overtime_of,
    shifts_of,
)

# Machine, family before (None for the machine's first operation), family after, time.
_Setup = tuple[str, str | None, str, int]


def fingerprint(instance: Instance) -> str:
    """The SHA-256 of the instance's meaning, in hexadecimal.

    Ids count, since schedules refer to them. These do not: the name, the metadata, the order of
    lists, unused machines, workers and pools, implied precedences, setups, transports, pauses,
    waits or blocking that can never apply, and how spans are cut up or how many rounds of shifts a
    period holds.
    """
    families_on: dict[str, set[str]] = defaultdict(set)
    for job in instance.jobs:
        for plan in job.plans:
            for operation in plan.operations:
                for machine in operation.machines():
                    families_on[machine].add(job.family_of(operation))
    setups = _setups_that_apply(instance, families_on)
    families = {family for setup in setups for family in setup[1:3]}
    if instance.extensions:  # whose rules may go by any family
        families.update(*families_on.values())
    places = {*families_on, *([instance.depot] if instance.vehicles else [])}
    meaning: dict[str, object] = {
        "objective": instance.objective.value,
        "machines": {m.id: m.available_from for m in instance.machines if m.id in families_on},
        "jobs": {job.id: _job(job, families) for job in instance.jobs},
        "setups": sorted(setups, key=json.dumps),
        "transport": sorted(
            (origin, destination, time)
            for origin, row in instance.transport.items()
            for destination, time in row.items()
            if time and origin in places and destination in places
        ),
    }
    added = _version_2(instance, families_on) | _version_3(instance, families_on)
    added |= _version_4(instance)
    meaning |= {key: part for key, part in added.items() if part}
    text = json.dumps(meaning, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _version_2(instance: Instance, machines: Collection[str]) -> dict[str, object]:
    """What format version 2 added. Each part is empty for an instance that does without it."""
    steps = [
        ((job.id, plan.id, operation.id), operation)
        for job in instance.jobs
        for plan in job.plans
        for operation in plan.operations
        if operation.workers or operation.pausable
    ]
    staff = {name for _, each in steps for times in each.workers.values() for name in times}
    may_pause = {id(each) for each in operations_on_calendars(instance) if each.pausable}
    return {
        "workers": {
            w.id: [w.available_from, _calendar(w)] for w in instance.workers if w.id in staff
        },
        "calendars": {
            m.id: _calendar(m) for m in instance.machines if m.id in machines and m.has_calendar()
        },
        "worker_times": {
            json.dumps(key): {machine: dict(times) for machine, times in each.workers.items()}
            for key, each in steps
            if each.workers
        },
        "pausable": sorted(key for key, each in steps if id(each) in may_pause),
        "deadlines": {job.id: job.deadline for job in instance.jobs if job.deadline is not None},
    }


def _version_3(instance: Instance, machines: Collection[str]) -> dict[str, object]:
    return {
        "waits": {
            json.dumps((job.id, plan.id, each.id)): [each.wait.min, each.wait.max]
            for job in instance.jobs
            for plan in job.plans
            for each in operations_that_wait(plan)
        },
        "blocking": sorted(machines_that_block(instance)),
        "vehicles": instance.vehicles and [instance.depot, sorted(v.id for v in instance.vehicles)],
        "power": {
            m.id: [m.power.working, m.power.idle]
            for m in instance.machines
            if m.id in machines and m.power != Power()
        },
    }


def _version_4(instance: Instance) -> dict[str, object]:
    return {
        "pools": {pool.id: _members(pool) for pool in pools_in_use(instance)},
        "uses": {
            json.dumps((job.id, plan.id, each.id)): _uses(each)
            for job in (instance.jobs if instance.pools else ())
            for plan in job.plans
            for each in plan.operations
            if each.pools()
        },
        "extensions": {name: dict(data) for name, data in instance.extensions.items()},
    }


def _members(pool: Pool) -> dict[str, int]:
    """The count for each calendar."""
    counts: Counter[str] = Counter()
    for member in pool.members:
        counts[json.dumps(_calendar(member))] += member.count
    return {calendar: count for calendar, count in counts.items() if count}


def _uses(operation: Operation) -> object:
    if operation.start_up and operation.start_up_uses():
        return [dict(operation.uses), operation.start_up.time, dict(operation.start_up.uses)]
    return [dict(operation.uses)]


def _calendar(keeper: Resource | Member) -> object:
    shifts, overtime = shifts_of(keeper), overtime_of(keeper)
    calendar = [merged(keeper.breaks), shifts and _shortest_round(shifts)]
    return [*calendar, overtime] if overtime else calendar


def _shortest_round(shifts: Shifts) -> tuple[int, list[Span]]:
    """The same shifts with the shortest period: a week of seven equal days is a day."""
    spans = merged(shifts.open)
    for rounds in range(len(spans), 1, -1):
        period, rest = divmod(shifts.period, rounds)
        # A night shift is one span in each round, and one more at the period's end.
        if rest or len(spans) % rounds > 1:
            continue
        first = [(start, min(end, period)) for start, end in spans if start < period]
        offsets = range(0, shifts.period, period)
        if merged((start + by, end + by) for by in offsets for start, end in first) == spans:
            return period, first
    return (shifts.period if spans else 1), spans


def _setups_that_apply(instance: Instance, families_on: dict[str, set[str]]) -> list[_Setup]:
    return [
        (machine, before, after, time)
        for machine, table in instance.setups.items()
        if (families := families_on.get(machine))
        for before, row in [(None, table.initial), *table.between.items()]
        if before is None or before in families
        for after, time in row.items()
        if time and after in families
    ]


def _job(job: Job, families: Collection[str | None]) -> object:
    plans = {plan.id: _plan(job, plan, families) for plan in job.plans}
    return [job.release, job.due, job.weight, sorted(set(job.after)), plans]


def _plan(job: Job, plan: Plan, families: Collection[str | None]) -> object:
    operations = {}
    for operation in plan.operations:
        family = job.family_of(operation)
        operations[operation.id] = [
            dict(operation.durations),
            family if family in families else None,
        ]
    return [operations, essential_arcs(plan.arcs())]
