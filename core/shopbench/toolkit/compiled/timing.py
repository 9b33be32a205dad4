"""When an operation can start and end, for kernels. A test holds it to ``toolkit.timing``."""

from shopbench.toolkit.arrays import Integers
from shopbench.toolkit.compiled.calendars import work
from shopbench.toolkit.compiled.compiler import inline, step
from shopbench.toolkit.compiled.floor import NEVER, NONE, Floor
from shopbench.toolkit.compiled.holds import release_all
from shopbench.toolkit.compiled.pools import (
    has_plain_pools,
    hold_pools,
    needs_pools,
    open_span,
    pools_free,
    span_with_room,
)
from shopbench.toolkit.compiled.tables import signed, unsigned


@inline
def clear(floor: Floor) -> None:
    """Begin with nothing scheduled."""
    for number in range(len(floor.resources)):
        resource = floor.resources[number]
        resource.free, resource.last = floor.calendars[number].available, NONE
        resource.load = resource.setups = 0
    for job in range(len(floor.parts)):
        floor.parts[job].free, floor.parts[job].last = floor.jobs[job].release, NONE
    for vehicle in floor.fleet:
        vehicle.free, vehicle.place, vehicle.last = 0, floor.depot, NONE
    for pool in floor.pools.pools:
        release_all(floor.holds, signed(pool.first_hold))


@inline
def part_free(floor: Floor, job: int) -> int:
    """When its last operation ends, or it may begin. All that it comes after must be complete."""
    time: int = floor.parts[job].free
    if floor.parts[job].last == NONE:
        for index in range(floor.jobs[job].first_source, floor.jobs[job].end_source):
            time = max(time, floor.parts[floor.links[index]].free)
    return time


@inline
def place_of(floor: Floor, job: int) -> int:
    last = floor.parts[job].last
    return floor.depot if last == NONE else signed(floor.modes[unsigned(last)].machine)


@inline
def lag(floor: Floor, origin: int, mode: int) -> int:
    """The least time before a mode, from the end of its job's previous operation at a machine."""
    details = floor.modes[unsigned(mode)]
    return int(max(floor.transport[origin, details.machine], floor.waits[details.operation].least))


@inline
def unaided_arrival(floor: Floor, mode: int) -> int:
    """When the part can be ready at the mode's machine, if it need not wait for a vehicle."""
    job = floor.modes[unsigned(mode)].job
    time, last = part_free(floor, job), floor.parts[job].last
    if floor.has_lags and last != NONE:
        time += lag(floor, floor.modes[unsigned(last)].machine, mode)
    return time


@step
def trip(floor: Floor, mode: int) -> tuple[int, int, int]:
    """The vehicle that can fetch the part first, its pickup and its arrival; NONE if it is there.

    Of equals it is the one that waits least.
    """
    details = floor.modes[unsigned(mode)]
    origin, chosen, pickup, reached = place_of(floor, details.job), signed(NONE), signed(NEVER), 0
    if origin == details.machine:
        return chosen, 0, 0
    free = part_free(floor, details.job)
    for number in range(len(floor.fleet)):
        vehicle = floor.fleet[number]
        there = vehicle.free + floor.transport[unsigned(vehicle.place), unsigned(origin)]
        part_waits = pickup > free  # for the vehicle chosen so far
        comes_sooner = part_waits and there < pickup
        waits_less = not part_waits and reached < there <= free
        if comes_sooner or waits_less:
            chosen, pickup, reached = number, max(free, there), there
    return chosen, pickup, pickup + floor.transport[unsigned(origin), details.machine]


@inline
def arrival(floor: Floor, mode: int) -> int:
    """When the part can be ready at the mode's machine."""
    time = unaided_arrival(floor, mode)
    return max(time, trip(floor, mode)[2]) if floor.has_vehicles else time


@step
def _drive(floor: Floor, mode: int) -> None:
    vehicle, _, arrives = trip(floor, mode)
    if vehicle != NONE:
        floor.fleet[vehicle].free, floor.fleet[vehicle].place = arrives, floor.modes[mode].machine
        floor.fleet[vehicle].last = mode


@inline
def setup_time(floor: Floor, machine: int, before: int, mode: int) -> int:
    """The setup for a mode's operation, after that of another mode or after NONE."""
    if not floor.has_setups:
        return 0
    family, families = floor.modes[unsigned(mode)].family, floor.initial_setup.shape[1]
    if before == NONE:
        return int(floor.initial_setup[machine, family])
    key = (signed(machine) * families + floor.modes[unsigned(before)].family) * families + family
    if len(floor.setup_keys):
        return _listed(floor.setup_keys, floor.setups, key)
    return int(floor.setups[key])


@step
def _listed(keys: Integers, times: Integers, key: int) -> int:
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if keys[middle] < key else (low, middle)
    return int(times[low]) if low < len(keys) and keys[low] == key else 0


@inline
def set_up(floor: Floor, free: int, before: int, mode: int) -> int:
    """When the mode's machine is ready for it, if it is ``free`` after ``before``."""
    machine = floor.modes[unsigned(mode)].machine
    time = setup_time(floor, machine, before, mode)
    if time and floor.has_calendars:
        return work(floor, machine, machine, free, time, time > 0)[1]
    return free + time


@inline
def span_from(floor: Floor, mode: int, ready: int) -> tuple[int, int]:
    """The first start from ``ready`` on that the calendars allow, and the end."""
    if needs_pools(floor, mode) and not has_plain_pools(floor, mode):
        start, _, end = open_span(floor, mode, ready)
        return start, end
    return span_without_pools(floor, mode, ready)


@inline
def span_without_pools(floor: Floor, mode: int, ready: int) -> tuple[int, int]:
    """The same for the calendars of its machine and its worker alone."""
    details = floor.modes[unsigned(mode)]
    if floor.has_calendars and details.duration:
        return work(
            floor, details.machine, details.worker, ready, details.duration, details.pausable > 0
        )
    return ready, ready + details.duration


@inline
def earliest(floor: Floor, mode: int) -> tuple[int, int]:
    """The start and end of a mode as the next of its job, its machine, its worker and its pools.

    Both are past the horizon if it never fits.
    """
    return earliest_from(floor, mode, 0)


@inline
def earliest_from(floor: Floor, mode: int, not_before: int) -> tuple[int, int]:
    """The same, from some time on."""
    details = floor.modes[unsigned(mode)]
    machine = floor.resources[details.machine]
    ready = max(
        set_up(floor, machine.free, machine.last, mode), floor.resources[details.worker].free
    )
    ready = max(ready, arrival(floor, mode), not_before)
    if needs_pools(floor, mode):
        ready = max(ready, pools_free(floor, mode)[0])
        if not has_plain_pools(floor, mode):
            return span_with_room(floor, floor.holds, False, mode, ready)
    return span_without_pools(floor, mode, ready)


@inline
def book(floor: Floor, mode: int, end: int) -> None:
    """``book_span`` for a mode that starts as early as it can."""
    book_span(floor, mode, earliest(floor, mode)[0] if floor.has_pools else end, end)


@inline
def book_span(floor: Floor, mode: int, start: int, end: int) -> None:
    """Make a mode the last of its job, its machine, its worker, its pools and its vehicle."""
    if needs_pools(floor, mode):
        hold_pools(floor, mode, start, end)
    if floor.has_vehicles:
        _drive(floor, mode)
    details = floor.modes[unsigned(mode)]
    machine, worker = floor.resources[details.machine], floor.resources[details.worker]
    part = floor.parts[details.job]
    machine.load += details.duration
    machine.setups += setup_time(floor, details.machine, machine.last, mode)
    machine.free = worker.free = part.free = end
    machine.last = worker.last = part.last = mode


@inline
def append(floor: Floor, mode: int) -> int:
    """Book a mode as early as it can start, and give that start."""
    start, end = earliest(floor, mode)
    book_span(floor, mode, start, end)
    return start


@inline
def holder(floor: Floor, mode: int) -> int:
    """The mode whose end this one would wait longest for, or NONE: a step of a critical path."""
    details = floor.modes[unsigned(mode)]
    machine, worker = floor.resources[details.machine], floor.resources[details.worker]
    time, last = unaided_arrival(floor, mode), floor.parts[details.job].last
    if last == NONE:
        for index in range(
            floor.jobs[details.job].first_source, floor.jobs[details.job].end_source
        ):
            if floor.parts[floor.links[index]].free == time:
                last = floor.parts[floor.links[index]].last
    if floor.has_vehicles:
        vehicle, pickup, arrives = trip(floor, mode)
        if vehicle != NONE and arrives > time and pickup > part_free(floor, details.job):
            last = floor.fleet[vehicle].last
        time = max(time, arrives)
    if worker.free > time:
        time, last = worker.free, worker.last
    if needs_pools(floor, mode):
        free, by = pools_free(floor, mode)
        if free > time:
            time, last = free, by
    if machine.free + setup_time(floor, details.machine, machine.last, mode) > time:
        last = machine.last
    return int(last)
