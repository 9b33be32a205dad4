"""A schedule as a table that a planner can print, and that checks back with the same value."""

from collections.abc import Callable

from shopbench import InputError, Instance, ScheduledOperation, Solution
from shopbench.formats import clock_of
from shopbench.model import COLUMNS, Column
from shopbench_plugins.readers.schedules.floor_edits import AS_WRITTEN
from shopbench_plugins.readers.schedules.floor_sheets import with_floor_sheets
from shopbench_plugins.readers.schedules.status_columns import status_columns
from shopbench_plugins.readers.sheet_writer import Cells, delimited, workbook


def _cells(solution: Solution, instance: Instance | None) -> Cells:
    """In order of time. Rows with the same times keep their order, which the rules depend on."""
    trips = [(row.vehicle, row.pickup) for row in solution.operations if row.vehicle is not None]
    rows = list(solution.operations)
    if len(set(trips)) == len(trips):  # or the listing orders trips too
        rows.sort(key=lambda row: (row.start, row.end))
    columns = [each for each in COLUMNS if _is_needed(each, rows, instance)]
    for name in {getattr(row, each.name) for row in rows for each in columns if each.type is str}:
        if name is not None and name != name.strip():
            raise InputError(f"a table would lose the spaces around {name!r}; write .json")
    clock = clock_of(instance) if instance else None

    def cell(row: ScheduledOperation, column: Column) -> object:
        if (value := getattr(row, column.name)) is None:
            return ""
        if column.type is str:
            return value
        return clock.at(value) if clock else int(value)

    header: list[object] = [each.heading for each in columns]
    cells = [header, *([cell(row, each) for each in columns] for row in rows)]
    for heading, column in status_columns(solution, rows, clock).items():
        for line, value in zip(cells, [heading, *column], strict=True):
            line.append(value)
    return cells


def _is_needed(column: Column, rows: list[ScheduledOperation], instance: Instance | None) -> bool:
    if column.name == "plan":
        if instance:
            return any(len(job.plans) > 1 for job in instance.jobs)
        return any(row.plan not in (None, "P1") for row in rows)
    if not column.is_optional or (column.needs and instance and column.applies_to(instance)):
        return True
    return any(getattr(row, column.name) is not None for row in rows)


WRITERS: dict[str, Callable[[Solution, Instance | None], bytes]] = {
    ".csv": lambda solution, instance: delimited(_cells(solution, instance), ","),
    ".tsv": lambda solution, instance: delimited(_cells(solution, instance), "\t"),
    ".xlsx": lambda solution, instance: workbook(
        with_floor_sheets(_cells(solution, instance), solution, instance), [AS_WRITTEN]
    ),
}
