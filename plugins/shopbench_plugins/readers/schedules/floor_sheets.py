"""A plan's sheets for the floor: orders, loads by day, and a list for each who does the work."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from typing import Any

from shopbench import Instance, Solution
from shopbench.formats import Clock, clock_of
from shopbench.model import COLUMNS
from shopbench.toolkit import Timing
from shopbench_plugins.readers.sheet_writer import Cells

FIRST_SHEETS = _SCHEDULE, _ORDERS = "Schedule", "Orders"

_MOST_ROWS, _MOST_LISTS, _MOST_DAYS = 20_000, 250, 1000
_LONGEST_TITLE = 31
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


def with_floor_sheets(
    schedule: Cells, solution: Solution, instance: Instance | None
) -> dict[str, Cells]:
    """The schedule comes first, and alone if the instance is not at hand or is very large."""
    if instance is None or len(schedule) > _MOST_ROWS:
        return {_SCHEDULE: schedule}
    schedule, clock = _described(schedule, instance), clock_of(instance)
    sheets = {_SCHEDULE: schedule, _ORDERS: [*_orders(solution, instance, clock)]}
    if clock and solution.operations:
        sheets["Hours by day"] = _loads(solution, instance, clock)
    header, *rows = schedule
    lists = defaultdict(list)
    places = {each.name: header.index(each.heading) for each in COLUMNS if each.heading in header}
    for column in (each for each in COLUMNS if each.busy_from and each.name in places):
        at, begins = places[column.name], places[column.busy_from or ""]
        for row in sorted((r for r in rows if r[at]), key=lambda r: (str(r[at]), r[begins])):
            lists[at, str(row[at])].append([*row[:at], *row[at + 1 :]])
    for (at, name), own in lists.items() if len(lists) <= _MOST_LISTS else ():
        sheets[_title(name, sheets)] = [[*header[:at], *header[at + 1 :]], *own]
    return sheets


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

    def when(time: int | None) -> object:
        if time is None:
            return ""
        return clock.at(time) if clock else time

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
                "Due": when(job.due),
                "Deadline": when(job.deadline),
                "Finished": when(order.finished),
                late_heading: round(late * (clock.unit / _HOUR), 2) if clock else late,
                "Mostly waited for": order.mostly_waited_for if late else "",
                "Warning": "INFEASIBLE: it misses its deadline" if misses else "",
            }
        )
    header = [
        name for name in (rows[0] if rows else ["Job"]) if any(row[name] != "" for row in rows)
    ]
    yield [*header]
    yield from ([row[name] for name in header] for row in rows)


def _loads(solution: Solution, instance: Instance, clock: Clock) -> Cells:
    """The hours that each machine and each worker works on each day. Pauses do not count."""
    timing, hours = Timing(instance), defaultdict[date, Counter[tuple[int, str]]](Counter)
    for row in solution.operations:
        calendar, start = timing.calendar(row.machine, row.worker), row.start
        while start < row.end and len(hours) < _MOST_DAYS:
            moment = clock.at(start)
            midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0) + _DAY
            end = min(row.end, start - (moment - midnight) // clock.unit)
            for user in enumerate((row.machine, row.worker or "")):
                hours[moment.date()][user] += calendar.open_time(start, end)
            start = end
    days = sorted(day for day, worked in hours.items() if worked.total())
    users = [
        (n, each.id)
        for n, some in enumerate((instance.machines, instance.workers))
        for each in some
    ]
    rows = (
        [user[1], *(round(hours[d][user] * (clock.unit / _HOUR), 1) for d in days)]
        for user in users
    )
    return [["Hours worked", *(f"{day:%a} {day.day} {day:%b}" for day in days)], *rows]


def _title(name: str, taken: Collection[str]) -> str:
    """As near to the name as a sheet's may be."""
    plain = re.sub(r"[\\/*?:\[\]'\x00-\x1f]", "_", name)
    used = {each.casefold() for each in taken} | {"history"}
    title = plain[:_LONGEST_TITLE]
    number = 1
    while title.casefold() in used:
        number += 1
        title = f"{plain[: _LONGEST_TITLE - 6]} ({number})"
    return title
