"""A schedule as a table that a planner can print, and that checks back with the same value."""

from collections.abc import Callable

from shopbench import InputError, Instance, ScheduledOperation, Solution
from shopbench.formats import clock_of
from shopbench_plugins.readers.schedules.floor_sheets import with_floor_sheets
from shopbench_plugins.readers.sheet_writer import Cells, delimited, workbook


def _cells(solution: Solution, instance: Instance | None) -> Cells:
    """In order of time. Rows with the same times keep their order, which the rules depend on."""
    trips = [(row.vehicle, row.pickup) for row in solution.operations if row.vehicle is not None]
    rows = list(solution.operations)
    if len(set(trips)) == len(trips):  # or the listing orders trips too
        rows.sort(key=lambda row: (row.start, row.end))
    clock = instance and clock_of(instance)
    if instance:
        has_plans = any(len(job.plans) > 1 for job in instance.jobs)
    else:
        has_plans = any(row.plan not in (None, "P1") for row in rows)
    has_workers = any(row.worker is not None for row in rows)
    names = (
        ["job", "plan", "operation", "machine"] if has_plans else ["job", "operation", "machine"]
    )
    if has_workers:
        names.append("worker")
    has_trips = bool(trips or (instance and instance.vehicles))
    if has_trips:
        names.append("vehicle")
    for name in {getattr(row, column) for row in rows for column in names} - {None}:
        if name != name.strip():
            raise InputError(f"a table would lose the spaces around {name!r}; write .json")
    times = ["pickup", "start", "end"] if has_trips else ["start", "end"]
    when = clock.at if clock else int

    def cells(row: ScheduledOperation) -> list[object]:
        moments = ("" if (time := getattr(row, name)) is None else when(time) for name in times)
        return [*(getattr(row, name) or "" for name in names), *moments]

    return [[*map(str.capitalize, [*names, *times])], *map(cells, rows)]


WRITERS: dict[str, Callable[[Solution, Instance | None], bytes]] = {
    ".csv": lambda solution, instance: delimited(_cells(solution, instance), ","),
    ".tsv": lambda solution, instance: delimited(_cells(solution, instance), "\t"),
    ".xlsx": lambda solution, instance: workbook(
        with_floor_sheets(_cells(solution, instance), solution, instance)
    ),
}
