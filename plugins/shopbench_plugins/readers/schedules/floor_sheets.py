"""A plan's sheets for the floor: orders, loads by day, and a list for each who does the work."""

from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from typing import Any

from shopbench import Instance, Solution
from shopbench.formats import Clock, clock_of
from shopbench_plugins.readers.schedules.floor_edits import AS_WRITTEN, STEM, as_written, title_of
from shopbench_plugins.readers.schedules.floor_hours import hours_by_day
from shopbench_plugins.readers.schedules.floor_lists import due_cell, floor_lists
from shopbench_plugins.readers.sheet_writer import Cells

FIRST_SHEETS = _SCHEDULE, _ORDERS = "Schedule", "Orders"

_MOST_ROWS = 20_000
_HOUR = timedelta(hours=1)


def with_floor_sheets(
    schedule: Cells, solution: Solution, instance: Instance | None
) -> dict[str, Cells]:
    """The schedule comes first, and alone if the instance is not at hand or is very large."""
    if instance is None or len(schedule) > _MOST_ROWS:
        return {_SCHEDULE: schedule}
    schedule, clock = _described(schedule, instance), clock_of(instance)
    sheets = {_SCHEDULE: schedule, _ORDERS: [*_orders(solution, instance, clock)]}
    if clock and solution.operations:
        sheets["Hours by day"] = hours_by_day(solution, instance, clock)
    lists: dict[str, Cells] = {}
    for name, cells in floor_lists(schedule, solution, instance):
        lists[_title(name, [*sheets, *lists, AS_WRITTEN])] = cells
    return sheets | lists | ({AS_WRITTEN: as_written(lists)} if lists else {})


def _details(instance: Instance, *keys: object) -> Any:
    found: Any = instance.metadata.get("details")
    for key in keys:
        found = found.get(key) if isinstance(found, Mapping) else None
    return "" if found is None else found


def _described(schedule: Cells, instance: Instance) -> Cells:
    header, *rows = schedule
    at = header.index("Operation")
    more = {
        "Description": [_details(instance, "operations", row[0], row[at]) for row in rows],
        "Part name": [_details(instance, "orders", row[0], "part") for row in rows],
        "Quantity": [_details(instance, "orders", row[0], "quantity") for row in rows],
    }
    columns = [[heading, *cells] for heading, cells in more.items() if any(cells)]
    return [[*row, *(column[n] for column in columns)] for n, row in enumerate(schedule)]


def _orders(solution: Solution, instance: Instance, clock: Clock | None) -> Iterator[list[object]]:
    from shopbench.planning import orders_of

    rows = []
    for order in orders_of(instance, solution):
        job, late = order.job, order.late_by
        late_heading = "Late by (h)" if clock else "Late by"
        misses = job.deadline is not None and order.finished > job.deadline
        rows.append(
            {
                "Job": job.id,
                **{
                    name.capitalize(): _details(instance, "orders", job.id, name)
                    for name in ("part", "description", "quantity")
                },
                "Due": due_cell(job.due, clock),
                "Deadline": due_cell(job.deadline, clock),
                "Finished": clock.at(order.finished) if clock else order.finished,
                late_heading: round(late * (clock.unit / _HOUR), 2) if clock else late,
                "Mostly waited for": order.mostly_waited_for if late else "",
                "Warning": "INFEASIBLE: it misses its deadline" if misses else "",
            }
        )
        if not order.is_complete:
            rows[-1] |= dict.fromkeys(("Finished", late_heading, "Mostly waited for"), "")
            rows[-1]["Warning"] = "NOT FINISHED: it is spoiled, or steps are missing"
    header = [
        name for name in (rows[0] if rows else ["Job"]) if any(row[name] != "" for row in rows)
    ]
    yield [*header]
    yield from ([row[name] for name in header] for row in rows)


def _title(name: str, taken: Collection[str]) -> str:
    used = {each.casefold() for each in taken} | {"history"}
    title, number = title_of(name), 1
    while title.casefold() in used:
        number += 1
        title = f"{title_of(name)[:STEM]} ({number})"
    return title
