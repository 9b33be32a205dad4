"""Hands a described file to the usual path for a schedule."""

import re

from attrs import evolve

from shopbench.checker import Rule
from shopbench.formats.layout.description import IDS, Layout, compiled
from shopbench.formats.layout.left_over import require_nothing_left
from shopbench.formats.layout.paths import values_at
from shopbench.formats.layout.rows import described, table_of, unit_of
from shopbench.formats.numbers import whole_number
from shopbench.formats.schedules.numbering import Among, Base, Numbering, Scope
from shopbench.formats.schedules.path import schedule_of
from shopbench.formats.schedules.rows import Rows
from shopbench.formats.schedules.schedule import Schedule
from shopbench.formats.source import Source
from shopbench.support.errors import InputError, naming_file


def described_schedule(layout: Layout, source: Source, flags: Numbering) -> Schedule:
    """The numbering ``flags`` count for what the layout leaves open."""
    found = described(layout, source)
    require_nothing_left(layout, source)
    table = found.table
    said: dict[str, Base] = {role: Base(base) for role, base in found.bases.items() if role in IDS}
    numbering = evolve(
        flags,
        **said,
        operation_scope=Scope(scope)
        if (scope := layout.operation_scope)
        else flags.operation_scope,
        machine_scope=Among(among) if (among := layout.machine_scope) else flags.machine_scope,
    )
    units = {role: unit for role in table.headings if (unit := unit_of(layout, table, role))}
    headings = {**table.headings, **{role: f"{role} ({unit})" for role, unit in units.items()}}
    hints = evolve(source.hints, column=None, columns=list(headings))
    rows = Rows(
        f"as {layout.file} describes it",
        evolve(table, headings=headings),
        claim=stated_objective(layout, source),
        dispatched=hints.decode is not None and "position" in table,
    )
    schedule = schedule_of(_with_trips(rows, layout, source), source.instance, numbering, hints)
    _require_no_row_cut_off(schedule, layout, source)
    return schedule


def _require_no_row_cut_off(schedule: Schedule, layout: Layout, source: Source) -> None:
    """``lines`` that were counted in one file may end too early in the next."""
    if source.workbook is not None or any(part.path is not None for part in layout.parts):
        return
    lines = enumerate(source.text.split("\n"), start=1)
    outside = ((at, text) for at, text in lines if not any(at in p.lines for p in layout.parts))
    at = next((at for at, text in outside if len(re.findall(r"\d+", text)) > 1), None)
    if at and Rule.MISSING_OPERATION in schedule.check(source.instance).counts:
        cause = f"operations are missing, and this line is outside the `lines` of {layout.file}"
        raise InputError(f"{cause}; widen them, or use `skip` or `after` instead", f"line {at}")


def _with_trips(rows: Rows, layout: Layout, source: Source) -> Rows:
    """A trip names the operation that it leads to. Each vehicle's are in the file's order."""
    vehicles: dict[int, str] = {}
    for part in (each for each in layout.parts if each.holds == "trips"):
        trips = table_of([part], layout, source).table
        ids = [role for role in ("job", "operation") if role in rows.table]
        if {*trips.cells} != {"vehicle", *ids} or not ids:
            cause = "trips need the vehicle, and the job or operation as the operations have them"
            raise InputError(cause, file=layout.file)
        if not source.instance.vehicles:
            raise InputError("the instance has no vehicles", trips.place(0))
        if rows.table.cells.keys() & {"start", "end", "vehicle"}:
            cause = "trips go with sequences; beside times, give each row its vehicle and pickup"
            raise InputError(cause, file=layout.file)
        row_of = {key: row for row, key in rows.table.rows(*ids)}
        for at, (vehicle, *key) in trips.rows("vehicle", *ids):
            if (row := row_of.get(tuple(key))) is None or row in vehicles:
                raise InputError("a trip comes twice, or leads to no operation", trips.place(at))
            vehicles[row] = vehicle
    if not vehicles:
        return rows
    table = rows.table.having(vehicle=[vehicles.get(row, "") for row in range(len(rows.table))])
    return evolve(rows, table=table, trips=tuple(vehicles))


def stated_objective(layout: Layout, source: Source) -> int | None:
    """At a path in JSON, or else in the last line that a pattern matches."""
    if layout.claim is None:
        return None
    if any(part.path is not None for part in layout.parts):
        found = values_at(layout.claim, source)
    else:
        with naming_file(layout.file):
            pattern = compiled(layout.claim, "claim")
            if pattern.groups != 1:
                raise InputError(r"expected one group, as in 'Makespan: (\S+)'", "claim")
        matches = enumerate(map(pattern.search, source.text.split("\n")), start=1)
        found = [(f"line {at}", match[1]) for at, match in matches if match]
    if not found:
        raise InputError(f"the claim of {layout.file} matches nothing here")
    place, value = found[-1]
    return whole_number(value, place, layout.decimal)
