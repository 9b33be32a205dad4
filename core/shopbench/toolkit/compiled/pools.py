"""When an operation that needs pools can run, for kernels: rules 20 and 21."""

from typing import NamedTuple

from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.calendars import open_in
from shopbench.toolkit.compiled.compiler import inline, step
from shopbench.toolkit.compiled.floor import NONE, Floor, Pools
from shopbench.toolkit.compiled.holds import (
    append_hold,
    falls_to,
    insert_hold,
    lacks_room_until,
    last_release,
    room_from,
)
from shopbench.toolkit.compiled.tables import Record, Records, signed, unsigned


class _Hours(NamedTuple):
    """The little of a floor that the calendars need, which is quicker to pass than all of it."""

    pools: Pools
    calendars: Records
    spans: Integers
    horizon: int


@inline
def needs_pools(floor: Floor, mode: int) -> bool:
    if not floor.has_pools:
        return False
    details = floor.modes[unsigned(mode)]
    return bool(details.duration and floor.pools.needs[details.operation].pools)


@inline
def has_plain_pools(floor: Floor, mode: int) -> bool:
    """Whether ``pools_free`` is all that there is to know of them, when appending."""
    return bool(floor.pools.needs[floor.modes[unsigned(mode)].operation].plain)


@inline
def pools_free(floor: Floor, mode: int) -> tuple[int, int]:
    """When the pools would have room at their largest, and the mode that makes it, or NONE."""
    needs, time, last = floor.pools.needs[floor.modes[unsigned(mode)].operation], 0, signed(NONE)
    for index in range(needs.first_demand, needs.end_demand):
        demand = floor.pools.demands[index]
        pool = floor.pools.pools[demand.pool]
        free, by = falls_to(floor.holds, signed(pool.first_hold), max(0, pool.most - demand.need))
        if free > time:
            time, last = free, by
    return time, last


@inline
def pools_busy_until(floor: Floor, operation: int, time: int) -> int:
    """A quick look: from ``time`` until then, no mode that takes any time can start."""
    needs, until = floor.pools.needs[unsigned(operation)], time
    for index in range(needs.first_demand, needs.end_demand):
        demand = floor.pools.demands[index]
        pool = floor.pools.pools[demand.pool]
        until = max(
            until, lacks_room_until(pool, floor.pools.capacities, floor.holds, time, demand.need)
        )
    return until


@inline
def open_span(floor: Floor, mode: int, ready: int) -> tuple[int, int, int]:
    """The first start that the calendars allow, the end of the start-up, and the end."""
    return _work(_hours(floor), floor.modes[unsigned(mode)], ready)


@inline
def span_with_room(
    floor: Floor, holds: Records, in_gaps: bool, mode: int, ready: int
) -> tuple[int, int]:
    """The first start and end for which the pools are open, and have room beside ``holds``."""
    return _with_room(_hours(floor), holds, in_gaps, floor.modes[unsigned(mode)], ready)


@inline
def hold_pools(floor: Floor, mode: int, start: int, end: int) -> None:
    """As the last to take them."""
    needs = floor.pools.needs[floor.modes[unsigned(mode)].operation]
    started_up = _start_up_end(floor, mode, start)
    for index in range(needs.first_demand, needs.end_demand):
        demand = floor.pools.demands[index]
        pool = floor.pools.pools[demand.pool]
        until = started_up if demand.is_start_up else end
        if demand.amount and start < until <= floor.horizon:
            append_hold(
                floor.holds,
                signed(pool.first_hold),
                pool.most,
                (start, until),
                demand.amount,
                signed(mode),
            )


@inline
def hold_in_gaps(floor: Floor, holds: Records, mode: int, span: tuple[int, int], sign: int) -> None:
    """With a ``sign`` of -1, the holds are taken back."""
    needs, (start, end) = floor.pools.needs[floor.modes[unsigned(mode)].operation], span
    started_up = _start_up_end(floor, mode, start)
    for index in range(needs.first_demand, needs.end_demand):
        demand = floor.pools.demands[index]
        if demand.amount:
            first = signed(floor.pools.pools[demand.pool].first_gap)
            until = started_up if demand.is_start_up else end
            insert_hold(holds, first, start, until, sign * demand.amount)


@inline
def _start_up_end(floor: Floor, mode: int, start: int) -> int:
    details = floor.modes[unsigned(mode)]
    time: int = min(details.duration, floor.pools.needs[details.operation].start_up)
    if time and details.pausable and floor.has_calendars:
        return open_span(floor, mode, start)[1]
    return start + time


@inline
def _hours(floor: Floor) -> _Hours:
    return _Hours(floor.pools, floor.calendars, floor.spans, floor.horizon)


@step
def _with_room(
    hours: _Hours, holds: Records, in_gaps: bool, details: Record, ready: int
) -> tuple[int, int]:
    """It gives up when a whole cycle has passed without a break, overtime or a hold."""
    pools = hours.pools
    needs, calm_from = pools.needs[details.operation], max(ready, pools.calm_from)
    while True:
        start, started_up, end = _work(hours, details, ready)
        if end > hours.horizon:
            return end, end
        ready, is_overdue = start, start > calm_from + pools.cycle
        for index in range(needs.first_demand, needs.end_demand):
            demand = pools.demands[index]
            pool = pools.pools[demand.pool]
            first = signed(pool.first_gap if in_gaps else pool.first_hold)
            span = start, started_up if demand.is_start_up else end
            ready = max(ready, room_from(pool, pools.capacities, holds, first, span, demand.need))
            if is_overdue:
                calm_from = max(calm_from, last_release(holds, first))
        if ready == start:
            return start, end
        if start > calm_from + pools.cycle:
            return hours.horizon + 1, hours.horizon + 1


@step
def _work(hours: _Hours, details: Record, ready: int) -> tuple[int, int, int]:
    """Span by span. All three times are past the horizon if it never fits."""
    start_up = min(details.duration, hours.pools.needs[details.operation].start_up)
    start, started_up, time, done = ready, ready, ready, 0
    progress = max(ready, hours.pools.calm_from)
    while time <= hours.horizon:
        opens, closes = _open_in_all(hours, details, time, done < start_up)
        is_unbroken = done > 0 and not details.pausable
        if is_unbroken and opens > time:
            time, done = opens, 0
        elif opens > progress + hours.pools.cycle and not is_unbroken:
            break
        elif closes <= opens:
            time = opens
        else:
            if not done:
                start = started_up = opens
            worked = min(closes - opens, (start_up if done < start_up else details.duration) - done)
            time, done = opens + worked, done + worked
            if done <= start_up:
                started_up = time
            if done == details.duration:
                return start, started_up, time
            if details.pausable:
                progress = max(progress, time)
    return hours.horizon + 1, hours.horizon + 1, hours.horizon + 1


@inline
def _open_in_all(
    hours: _Hours, details: Record, time: int, is_starting_up: bool
) -> tuple[int, int]:
    """All are open from the first of the two times until the second, and not all before."""
    needs = hours.pools.needs[details.operation]
    opens, closes = open_in(hours.calendars[details.machine], hours.spans, time)
    if opens <= hours.horizon:
        opens, leaves = open_in(hours.calendars[details.worker], hours.spans, opens)
        closes = min(closes, leaves)
    for index in range(needs.first_demand, needs.end_demand):
        demand = hours.pools.demands[index]
        if (is_starting_up or not demand.is_start_up) and opens <= hours.horizon:
            calendar = hours.calendars[hours.pools.pools[demand.pool].calendar]
            opens, leaves = open_in(calendar, hours.spans, opens)
            closes = min(closes, leaves)
    return opens, closes
