"""When machines, workers and pools are open, for kernels."""

import math

from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.compiler import inline, step
from shopbench.toolkit.compiled.floor import NEVER, Floor
from shopbench.toolkit.compiled.tables import Record, signed

_FEW_SPANS = 8


@inline
def open_from(floor: Floor, resource: int, time: int) -> tuple[int, int]:
    """The first open moment from ``time`` on, and one until which it stays open at the least."""
    return open_in(floor.calendars[resource], floor.spans, time)


@inline
def open_in(calendar: Record, spans: Integers, time: int) -> tuple[int, int]:
    """The same, given the calendar."""
    if not calendar.asked <= time < calendar.closes:
        _look_up(calendar, spans, time)
    return max(time, calendar.opens), calendar.closes


@inline
def work(
    floor: Floor, machine: int, worker: int, ready: int, time: int, pausable: bool
) -> tuple[int, int]:
    """The first start from ``ready`` on, and the end. Both are past the horizon if none fits."""
    one, other = floor.calendars[machine], floor.calendars[worker]
    if (ready >= max(one.opens, other.opens)) & (ready + time <= min(one.closes, other.closes)):
        return ready, ready + time
    return _walk(one, other, floor.spans, floor.horizon, ready, time, pausable)


@step
def _walk(
    one: Record,
    other: Record,
    spans: Integers,
    horizon: int,
    ready: int,
    time: int,
    pausable: bool,
) -> tuple[int, int]:
    """Span by span. A *lap* is two common periods: one without a break is like all the others."""
    start, done, steps = ready, 0, 0
    lap_start, lap_done = ready, 0
    while ready <= horizon:
        if not one.asked <= ready < one.closes:
            _look_up(one, spans, ready)
        opens = max(ready, one.opens)
        if not other.asked <= opens < other.closes:
            _look_up(other, spans, opens)
        opens, closes = max(opens, other.opens), min(one.closes, other.closes)
        if opens > ready and not (pausable and done):
            start, done = opens, 0
        if closes - opens >= time - done:
            return start, opens + time - done
        done += max(0, closes - opens)
        ready, steps = max(opens, closes), steps + 1
        lap = _lap(one.period, other.period) if steps > _FEW_SPANS else NEVER
        if ready - lap_start >= lap:
            calm = min(_next_break(one, spans, lap_start), _next_break(other, spans, lap_start))
            if calm >= ready and ready - lap_start == lap:
                if not pausable or done == lap_done:
                    break
                laps = min((time - done - 1) // (done - lap_done), (calm - ready) // lap)
                ready, done = ready + laps * lap, done + laps * (done - lap_done)
            lap_start, lap_done = ready, done
    return horizon + 1, horizon + 1


@inline
def _lap(one: int, other: int) -> int:
    if one == other == 0:
        return NEVER
    one, other = max(1, one), max(1, other)
    return 2 * (one // math.gcd(one, other)) * other


@inline
def _next_break(calendar: Record, spans: Integers, time: int) -> int:
    if time < calendar.shifts_from:
        return time
    span = _first_after(spans, signed(calendar.first_break), signed(calendar.end_break), time)
    return NEVER if span == calendar.end_break else spans[span, 0]


@step
def _look_up(calendar: Record, spans: Integers, time: int) -> None:
    calendar.asked = time
    first, end = signed(calendar.first_shift), signed(calendar.end_shift)
    while True:
        closes = NEVER
        if calendar.period and time < calendar.shifts_from:
            closes = calendar.shifts_from
        elif calendar.period and first == end:
            calendar.opens = calendar.closes = NEVER
            return
        elif calendar.period:
            base = time - time % calendar.period
            span = _first_after(spans, first, end, time - base)
            if span == end:
                span, base = first, base + calendar.period
            time, closes = max(time, base + spans[span, 0]), base + spans[span, 1]
        span = _first_after(spans, signed(calendar.first_break), signed(calendar.end_break), time)
        if span < calendar.end_break and spans[span, 0] <= time:
            time = spans[span, 1]
            continue
        calendar.opens = time
        calendar.closes = min(closes, spans[span, 0]) if span < calendar.end_break else closes
        return


@inline
def _first_after(spans: Integers, low: int, high: int, time: int) -> int:
    """The first of the spans from ``low`` up to ``high`` that ends after ``time``."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if spans[middle, 1] <= time else (low, middle)
    return low
