"""The compact form of a stored schedule: only its choices and their order. Reading times it.

Every mode of an operation has a number: its place when all are sorted by the ids of their job,
plan, operation, machine and worker. So the order in which a file lists things does not matter.
Version 3 is for shops with vehicles or storage limits.
It adds ``trips``: in the order of the pickups, each
as its row's place in the order, a colon, and its vehicle's place among the sorted ids.
With extensions, ``extensions`` has the version of each.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from attrs import evolve

from shopbench.model import (
    STORAGE_LIMITS,
    Feature,
    Instance,
    ScheduledOperation,
    Solution,
    Span,
    features_of,
)
from shopbench.support.errors import InputError

CERTIFICATE_FORMAT = "shopbench-certificate"
_KEYS = {
    "format": str,
    "version": int,
    "instance": str,
    "objective": int,
    "author": str,
    "order": str,
}


def certificate_to_data(instance: Instance, solution: Solution, author: str) -> dict[str, Any]:
    """For a feasible schedule that names its plans and its objective."""
    numbers = {mode: number for number, mode in enumerate(_modes(instance))}
    rows = sorted(solution.operations, key=lambda row: (row.start, row.end))
    order = (numbers[r.job, r.plan or "", r.operation, r.machine, r.worker or ""] for r in rows)
    values = (CERTIFICATE_FORMAT, 1, solution.instance, solution.objective, author)
    data: dict[str, Any] = dict(zip(_KEYS, (*values, " ".join(map(str, order))), strict=True))
    if instance.extensions:
        data["extensions"] = instance.extension_versions
    if not features_of(instance) & {Feature.VEHICLES, *STORAGE_LIMITS}:
        return data
    vehicles = sorted(each.id for each in instance.vehicles)
    listed = {row: place for place, row in enumerate(solution.operations)}
    trips = sorted((span, listed[rows[at]], at) for at, span in _trip_spans(instance, rows).items())
    words = (f"{at}:{vehicles.index(rows[at].vehicle or '')}" for _, _, at in trips)
    return data | {"version": 3, "trips": " ".join(words)}


def certificate_from_data(data: dict[str, Any], instance: Instance) -> Solution:
    """Each operation starts as early as its place in the order allows. The objective is a claim."""
    from shopbench.toolkit import ScheduleBuilder

    data, versions = dict(data), instance.extension_versions
    if (stated := data.pop("extensions", versions)) != versions:
        raise InputError(f"it is for {stated}, but the instance has {versions}", "$.extensions")
    version = 3 if data.get("version") == 3 else 1
    keys = _KEYS | {"trips": str} if version == 3 else _KEYS
    if {key: type(value) for key, value in data.items()} != keys or data["version"] != version:
        raise InputError(
            f"expected a certificate of version {version}, with the keys {', '.join(keys)}", "$"
        )
    modes = _modes(instance)
    builder = ScheduleBuilder(_with_free_storage(instance) if version == 3 else instance)
    for position, word in enumerate(data["order"].split(), start=1):
        try:
            if not re.fullmatch("[0-9]{1,9}", word) or int(word) >= len(modes):
                raise ValueError(f"expected a number below {len(modes)}, not {word!r}")
            job, plan, operation, machine, worker = modes[int(word)]
            builder.append(job, operation, machine, plan, worker or None)
        except ValueError as error:
            cause = f"{error}; is it a certificate for this instance?"
            raise InputError(cause, f"$.order, number {position}") from None
    if not builder.done():
        raise InputError("it ends too soon; is it a certificate for this instance?", "$.order")
    rows = builder.solution().operations
    return Solution(
        instance=data["instance"],
        objective=data["objective"],
        operations=_with_trips_and_storage(instance, [*rows], data["trips"])
        if version == 3
        else rows,
        metadata={"author": data["author"]},
    )


def _with_free_storage(instance: Instance) -> Instance:
    from shopbench.toolkit import without_storage_limits

    return evolve(without_storage_limits(instance), vehicles=())


def _with_trips_and_storage(
    instance: Instance, rows: list[ScheduledOperation], trips: str
) -> Sequence[ScheduledOperation]:
    from shopbench.toolkit import earliest_times

    vehicles, order = sorted(each.id for each in instance.vehicles), []
    for position, word in enumerate(trips.split(), start=1):
        found = re.fullmatch("([0-9]{1,9}):([0-9]{1,9})", word)
        at, vehicle = map(int, found.groups()) if found else (len(rows), 0)
        if at >= len(rows) or vehicle >= len(vehicles) or rows[at].vehicle:
            cause = f"expected a further row and a vehicle, as in 0:0, not {word!r}"
            raise InputError(cause, f"$.trips, number {position}")
        rows[at] = evolve(rows[at], vehicle=vehicles[vehicle])
        order.append(at)
    timed, cycle = earliest_times(instance, rows, order)
    if cycle:
        raise InputError("this order deadlocks; is it a certificate for this instance?", "$.order")
    return _listed_in_turn(instance, timed, order)


def _trip_spans(instance: Instance, rows: Sequence[ScheduledOperation]) -> dict[int, Span]:
    """By row, its trip's pickup and arrival. Each job's rows are in their order."""
    spans, places = {}, dict[str, str]()
    for at, row in enumerate(rows):
        origin, places[row.job] = places.get(row.job, instance.depot or ""), row.machine
        if row.vehicle and row.pickup is not None:
            spans[at] = row.pickup, row.pickup + instance.transport_time(origin, row.machine)
    return spans


def _listed_in_turn(
    instance: Instance, rows: Sequence[ScheduledOperation], trips: Sequence[int]
) -> Sequence[ScheduledOperation]:
    """Rules 7 and 16: among rows or trips that are at the same times, the listing is the order."""
    spans, ties = _trip_spans(instance, rows), defaultdict(list)
    for at in trips:
        ties["vehicle", rows[at].vehicle, spans[at]].append(at)
    if all(tied == sorted(tied) for tied in ties.values()):
        return rows
    for at, row in enumerate(rows):
        ties["job", row.job, (row.start, row.end)].append(at)
        ties["machine", row.machine, (row.start, row.end)].append(at)
    listing = TopologicalSorter(dict.fromkeys(range(len(rows)), ()))
    for earlier, later in (pair for tied in ties.values() for pair in pairwise(tied)):
        listing.add(later, earlier)
    try:
        return [rows[at] for at in listing.static_order()]
    except CycleError:
        return rows  # the checker will say why


def _modes(instance: Instance) -> list[tuple[str, str, str, str, str]]:
    return sorted(
        (job.id, plan.id, operation.id, machine, worker or "")
        for job in instance.jobs
        for plan in job.plans
        for operation in plan.operations
        for machine, worker, _ in operation.modes()
    )
