"""A time by which every schedule without needless waiting has ended."""

from collections.abc import Callable
from functools import cache, lru_cache
from math import lcm
from typing import TYPE_CHECKING

from shopbench.model import Instance, Operation, Resource, Shifts, overtime_of
from shopbench.toolkit.calendars import Calendar

if TYPE_CHECKING:
    from shopbench.toolkit.timing import Timing

_Longest = Callable[[Operation], int]  # from an operation's being ready to its end, with its setup


def horizon_of(instance: Instance, timing: "Timing") -> int:
    """The end of all jobs one after another, each in its slowest way."""
    resources = (*instance.machines, *instance.workers)
    setups = (row for t in instance.setups.values() for row in (t.initial, *t.between.values()))
    setup, transport = (
        max((time for row in rows for time in row.values()), default=0)
        for rows in (setups, instance.transport.values())
    )
    legs = 2 if instance.vehicles else 1  # a vehicle must first come for the part
    is_irregular = any(map(overtime_of, resources)) or any(p.has_calendar() for p in instance.pools)
    longest = _in_periods(timing, setup) if is_irregular else _on_shifts(instance, timing, setup)
    steps = [
        [
            [legs * transport + o.wait.min + longest(o) for o in plan.operations]
            for plan in job.plans
        ]
        for job in instance.jobs
    ]
    end = max(*(job.release for job in instance.jobs), *(r.available_from for r in resources))
    end += sum(max(map(sum, job)) for job in steps)
    last_break, cycle = timing.repetition
    if is_irregular:
        end += last_break
    else:  # each break can undo one whole wait
        longest_step = max(max(map(max, job)) for job in steps)
        end += sum(until - since + longest_step for r in resources for since, until in r.breaks)
    if timing.has_calendars and timing.has_storage_limits:
        # A whole stretch may wait for any shift, but never for more than all take to repeat.
        end += last_break + legs * cycle * sum(max(map(len, job)) for job in steps)
    return end


def _on_shifts(instance: Instance, timing: "Timing", setup: int) -> _Longest:
    if not timing.has_calendars:
        return lambda operation: setup + max(time for _, _, time in operation.modes())
    resources = (*instance.machines, *instance.workers)
    rotas = list({each.shifts for each in resources})  # numbered, since hashing one is slow
    machines = {each.id: rotas.index(each.shifts) for each in instance.machines}
    workers = {each.id: rotas.index(each.shifts) for each in instance.workers}

    @cache
    def wait(time: int, pausable: bool, *which: int) -> int:
        return _longest_wait(time, pausable, *(rotas[each] for each in which))

    def longest(operation: Operation) -> int:
        modes = operation.modes()
        distinct = {(machines[m], workers[w] if w else machines[m], time) for m, w, time in modes}
        return max(
            wait(setup, True, machine) + wait(time, operation.pausable, machine, worker)
            for machine, worker, time in distinct
        )

    return longest


def _in_periods(timing: "Timing", setup: int) -> _Longest:
    """Once all overtime and breaks are over, a start comes within one cycle or never."""
    _, cycle = timing.repetition
    open_in_a_period = cache(Calendar.open_in_a_period)

    def spread(time: int, calendar: Calendar) -> int:
        return calendar.period * -(-time // (open_in_a_period(calendar) or 1))

    def longest(operation: Operation) -> int:
        lengths = []
        for machine, worker, time in operation.modes():
            length = time
            if operation.pausable:
                length = spread(time, timing.calendar(machine, worker, operation.uses))
                if operation.start_up:
                    at_first = timing.calendar(machine, worker, operation.pools())
                    length += spread(min(time, operation.start_up.time), at_first)
            lengths.append(spread(setup, timing.calendar(machine)) + cycle + length)
        return max(lengths)

    return longest


def _longest_wait(time: int, pausable: bool, *rotas: Shifts | None) -> int:
    """The most that can pass from being ready to being done, if there are no breaks."""
    if not time or not any(rotas):
        return time
    cycle, worked = _cycle(*filter(None, rotas))
    return cycle * -(-time // (worked or time)) if pausable else cycle + time


@lru_cache(maxsize=1024)
def _cycle(*rotas: Shifts) -> tuple[int, int]:
    """After how long these shifts repeat together, and for how much of that all are open."""
    cycle = lcm(*(each.period for each in rotas))
    return cycle, Calendar(*(Resource("", shifts=each) for each in rotas)).open_time(0, cycle)
