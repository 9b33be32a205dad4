"""Heads and tails that follow the calendars.

An end comes from the toolkit's timing. So does a tail, on calendars that run backwards: it is how
long before the best makespan so far the operation must start, if the rest is to end by then.
"""

import math

import numpy as np

from shopbench.toolkit.compiled import Floor, inline, signed, span_from
from shopbench_plugins.engine.tabu.layout import Layout


def with_hours(layout: Layout) -> Layout:
    """Its floor has every mode and calendar a second time, mirrored about the time ``turn``."""
    floor: Floor = layout.floor
    calendars, modes, count = floor.calendars.copy(), floor.modes.copy(), len(floor.spans)
    cycle = math.lcm(*map(int, np.unique(np.maximum(calendars["period"], 1))))
    turn = floor.horizon
    if cycle <= floor.horizon:
        turn += -turn % cycle  # up to a whole number of cycles
    periods = np.repeat(calendars["period"], calendars["end_shift"] - calendars["first_shift"])
    pivots = np.append(np.full(count - len(periods), turn), periods)
    for kind in ("break", "shift"):
        first, end = floor.calendars[f"first_{kind}"], floor.calendars[f"end_{kind}"]
        calendars[f"first_{kind}"], calendars[f"end_{kind}"] = 2 * count - end, 2 * count - first
    modes["machine"] = modes["worker"] = modes["machine"] + len(calendars)
    doubled = floor._replace(
        horizon=3 * turn,
        modes=np.concatenate([floor.modes, modes], dtype=modes.dtype),
        calendars=np.concatenate([floor.calendars, calendars], dtype=calendars.dtype),
        spans=np.concatenate([floor.spans, (pivots[:, None] - floor.spans)[::-1, ::-1]]),
    )
    return layout._replace(floor=doubled, plain=False, turn=turn)


@inline
def end_after(layout: Layout, mode: int, ready: int, duration: int) -> int:
    if not layout.turn:
        return ready + duration
    return ready + max(duration, _taken(layout, signed(mode), ready, signed(0)))


@inline
def tail_before(layout: Layout, mode: int, rest: int, duration: int) -> int:
    if not layout.turn:
        return rest + duration
    mirrored, offset = mode + len(layout.floor.modes) // 2, max(0, layout.turn - layout.goal[0])
    return rest + max(duration, _taken(layout, signed(mirrored), rest, offset))


@inline
def _taken(layout: Layout, mode: int, time: int, offset: int) -> int:
    """How long it is from ``time`` until the mode has ended."""
    ready = offset + (time // layout.unit if layout.unit > 1 else time)
    return (span_from(layout.floor, mode, ready)[1] - ready) * layout.unit


@inline
def start_of(layout: Layout, mode: int, head: int) -> int:
    """In true time."""
    return span_from(layout.floor, mode, head)[0] if layout.turn else head
