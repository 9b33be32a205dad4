"""The hours that each machine, worker and pool works on each day."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import islice

from shopbench import Instance, Solution
from shopbench.formats import Clock, as_listed
from shopbench.model import Span
from shopbench.toolkit import Calendar, Timing
from shopbench_plugins.readers.schedules.floor_lists import with_operations
from shopbench_plugins.readers.sheet_writer import Cells

_MOST_DAYS = 1000
_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)


def hours_by_day(solution: Solution, instance: Instance, clock: Clock) -> Cells:
    """Pauses do not count. A pool's members are in use while they are held and it is open."""
    timing = Timing(instance)
    times: dict[date, Counter[tuple[str, str | None]]] = defaultdict(Counter)
    spans: dict[date, Span] = {}
    for row, _, operation in with_operations(solution.operations, instance):
        done = 0
        for day, whole_day in islice(_days(clock, row.start, row.end), _MOST_DAYS):
            start, end = max(row.start, whole_day[0]), min(row.end, whole_day[1])
            worked, spans[day] = end - row.start, whole_day
            if operation and operation.pausable:
                worked = timing.worked(operation, row.machine, row.worker, row.start, end)
            times[day]["machines", row.machine] += worked - done
            times[day]["workers", row.worker] += worked - done
            done = worked
            for name, amount, until in timing.holds(operation, row) if operation else ():
                open_time = timing.calendar(pools=[name]).open_time(
                    start, max(start, min(end, until))
                )
                times[day]["pools", name] += amount * open_time
    days = sorted(day for day, worked in times.items() if worked.total())[:_MOST_DAYS]

    def line(name: str, figures: Iterable[int]) -> list[object]:
        return [name, *(round(each * (clock.unit / _HOUR), 1) for each in figures)]

    lines: list[list[object]] = [["Hours worked", *(f"{d:%a} {d.day} {d:%b}" for d in days)]]
    for kind in ("machines", "workers"):
        for each in as_listed(instance, kind):
            lines.append(line(each.id, (times[day][kind, each.id] for day in days)))
    for pool in instance.pools:
        members = [(each.count, Calendar(each)) for each in pool.members]
        there = (sum(n * hours.open_time(*spans[day]) for n, hours in members) for day in days)
        lines.append(line(f"{pool.id}, in use", (times[day]["pools", pool.id] for day in days)))
        lines.append(line(f"{pool.id}, available", there))
    return lines


def _days(clock: Clock, start: int, end: int) -> Iterator[tuple[date, Span]]:
    """Those that a span touches, each with the units that begin on it."""
    while start < end:
        moment = clock.at(start)
        midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
        first, last = (
            start - (moment - each) // clock.unit for each in (midnight, midnight + _DAY)
        )
        yield moment.date(), (max(first, 0), last)
        start = last
