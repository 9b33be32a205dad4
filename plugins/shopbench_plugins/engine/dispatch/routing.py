"""The machine rules that choose when the job is ready, so that it queues at one machine."""

from shopbench.toolkit.compiled import (
    NONE,
    Floor,
    arrival,
    inline,
    setup_time,
    signed,
    span_from,
    step,
)
from shopbench_plugins.engine.dispatch.state import Simulation
from shopbench_plugins.engine.kernels.random import uniform

AT_START, BY_COMPLETION, BY_PREPARATION, BY_TIME, AT_RANDOM = range(5)


@step
def route(floor: Floor, simulation: Simulation, operation: int, now: int) -> int:
    """The mode with the lowest score, among those that some shift is long enough for."""
    policy = simulation.policy[0]
    task = simulation.tasks[operation]
    modes = floor.operations[operation]
    best, chosen = 1e300, signed(modes.first_mode)
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        details = floor.modes[mode]
        end = max(_queue_ends(floor, simulation, mode), arrival(floor, mode)) + details.duration
        score = end + policy.thrift * (details.duration - task.shortest)
        if policy.routing == BY_TIME:
            score = details.duration
        elif policy.routing == AT_RANDOM:
            score = uniform(simulation.random)
        elif policy.routing == BY_PREPARATION and task.next != NONE and score < best:
            score = _next_start(floor, simulation, task.next, details.machine, end)
        if score < best and span_from(floor, mode, now)[1] <= floor.horizon:
            best, chosen = score, mode
    return chosen


@inline
def _queue_ends(floor: Floor, simulation: Simulation, mode: int) -> int:
    """When the mode could start behind all that is in its machine's queue."""
    number = floor.modes[mode].machine
    machine = floor.resources[number]
    free: int = machine.free + simulation.posts[number].backlog
    return free + setup_time(floor, number, machine.last, mode)


@inline
def _next_start(
    floor: Floor, simulation: Simulation, following: int, machine: int, end: int
) -> float:
    """When the part could begin its next stage, after transport and setup."""
    modes, soonest = floor.operations[following], 1e300
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        arrives = end + floor.transport[machine, floor.modes[mode].machine]
        soonest = min(soonest, max(arrives, _queue_ends(floor, simulation, mode)))
    return soonest
