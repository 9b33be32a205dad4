"""Picks the machine and the worker for an operation, at the moment when it could start.

The toolkit times a mode. All that is worked out here is which modes are not worth timing.
"""

import math

from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    earliest,
    inline,
    open_from,
    signed,
    step,
    unsigned,
)
from shopbench_plugins.engine.dispatch.state import Simulation


@inline
def survey(
    floor: Floor, simulation: Simulation, first: int, end: int, now: int
) -> tuple[int, int, int]:
    """Of some members: the one that is ready first, when, and until when any that is stays open."""
    chosen, soonest, closes = simulation.members[first], NEVER, 0
    for index in range(first, end):
        resource = simulation.members[unsigned(index)]
        ready = _ready(floor, simulation, resource, now)
        if ready == now:
            closes = max(closes, simulation.posts[unsigned(resource)].closes)
        if ready < soonest:
            chosen, soonest = resource, ready
    return chosen, soonest, closes


@inline
def _ready(floor: Floor, simulation: Simulation, resource: int, now: int) -> int:
    post = simulation.posts[unsigned(resource)]
    post.ready = max(post.ready, now, floor.resources[unsigned(resource)].free)
    if post.ready >= post.closes:
        _next_span(floor, simulation, resource)
    return int(post.ready)


@step
def _next_span(floor: Floor, simulation: Simulation, resource: int) -> None:
    post = simulation.posts[resource]
    post.ready, post.closes = open_from(floor, resource, post.ready)
    post.reopens = open_from(floor, resource, post.closes)[0] if post.closes < NEVER else NEVER


@inline
def best_mode(floor: Floor, simulation: Simulation, job: int, now: int) -> tuple[int, int, int]:
    """With its start and end. The most promising is timed first, and mostly settles it."""
    traveller, thrift = simulation.travellers[unsigned(job)], simulation.policy[0].thrift
    modes = floor.operations[unsigned(traveller.operation)]
    first, end = signed(modes.first_mode), signed(modes.end_mode)
    least, promising = math.inf, first
    if end > first + 1:
        ideal = _note_hopes(floor, simulation, traveller.operation, now)
        for index in range(first, end):
            if ideal + thrift * simulation.by_waste[unsigned(index)].waste >= least:
                break
            hope = _hope(simulation, traveller.machine, index)
            if hope < least:
                least, promising = hope, index
    best, found, index = math.inf, (first, now, now), first - 1
    while True:
        details = simulation.by_waste[unsigned(promising if index < first else index)]
        starts, ends = earliest(floor, signed(details.mode))
        worth = (
            1e300 if ends > floor.horizon else ends + max(0, now - starts) + thrift * details.waste
        )
        if worth < best:
            best, found = worth, (signed(details.mode), starts, ends)
        index += 1
        while (
            best > least
            and index < end
            and (index == promising or _hope(simulation, traveller.machine, index) >= best)
        ):
            index += 1
        if best <= least or index == end:
            return found


@inline
def _note_hopes(floor: Floor, simulation: Simulation, operation: int, now: int) -> int:
    """When each resource could end the operation if nothing else held it up. Gives the soonest."""
    task = simulation.tasks[unsigned(operation)]
    station = simulation.stations[task.station]
    by_machine, by_worker = NEVER, NEVER if station.staffed else 0
    for index in range(station.first_machine, station.end_worker):
        resource = simulation.members[unsigned(index)]
        post = simulation.posts[unsigned(resource)]
        hope = _ready(floor, simulation, resource, now) + task.shortest
        if hope > post.closes:
            hope += post.reopens - post.closes
        post.hope = hope if task.shortest else now
        if index < station.first_worker:
            by_machine = min(by_machine, post.hope)
        else:
            by_worker = min(by_worker, post.hope)
    return int(max(by_machine, by_worker))


@inline
def _hope(simulation: Simulation, machine: int, index: int) -> float:
    """The least that a mode can be worth, for a job that may have to use one ``machine``."""
    details = simulation.by_waste[unsigned(index)]
    hope = (
        max(simulation.posts[details.machine].hope, simulation.posts[details.worker].hope)
        + details.extra
    )
    wanted = (machine == NONE) | (machine == details.machine)
    return hope + simulation.policy[0].thrift * details.waste if wanted else math.inf
