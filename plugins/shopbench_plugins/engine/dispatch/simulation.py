"""One pass of dispatching, event by event."""

import math

from shopbench.toolkit.compiled import (
    NEVER,
    NONE,
    Floor,
    clear,
    inline,
    pools_busy_until,
    setup_time,
    signed,
    step,
    unsigned,
)
from shopbench_plugins.engine.dispatch.choice import best_mode, survey
from shopbench_plugins.engine.dispatch.routing import AT_START, route
from shopbench_plugins.engine.dispatch.state import Simulation, announce, link, unlink
from shopbench_plugins.engine.kernels.schedule import Schedule, Slopes, appraise, enter

_COMPARED = 256  # of a queue, for priorities that change or a gap to fill
_TRIED = 4  # of those, for one that is worth starting now
_DEEPEST = 4000  # place in a queue that an arrival looks for, so that a pass takes linear time
_FIRST = -math.inf  # at one time, jobs join their queues before stations choose from them


@step
def simulate(floor: Floor, simulation: Simulation, slopes: Slopes, schedule: Schedule) -> float:
    """Fill the schedule, and give its penalised cost."""
    _open_shop(floor, simulation)
    schedule.size[0], jobs = 0, len(simulation.travellers)
    while simulation.events[1].time < NEVER:
        now, subject = simulation.events[1].time, simulation.events[1].subject
        if subject < jobs:
            _arrive(floor, simulation, subject, now)
        else:
            _serve(floor, simulation, subject - jobs, now, schedule)
    schedule.objective[0], penalised_cost = appraise(floor, slopes)
    return penalised_cost


@inline
def _open_shop(floor: Floor, simulation: Simulation) -> None:
    clear(floor)
    for event in simulation.events:
        event.time = NEVER
    for station in simulation.stations:
        station.front, station.not_before = NONE, 0
    for post in simulation.posts:
        post.ready = post.closes = post.backlog = 0
    for number in range(len(simulation.travellers)):
        traveller, job = simulation.travellers[number], floor.jobs[number]
        traveller.operation, traveller.awaited = traveller.first, job.end_source - job.first_source
        if not traveller.awaited:
            announce(simulation.events, number, job.release, _FIRST)


@inline
def _arrive(floor: Floor, simulation: Simulation, job: int, now: int) -> None:
    """The job is ready for its next operation, and joins a queue."""
    announce(simulation.events, job, signed(NEVER), _FIRST)
    traveller = simulation.travellers[job]
    task = simulation.tasks[traveller.operation]
    number, traveller.machine, traveller.work = task.station, NONE, task.shortest
    if simulation.policy[0].routing != AT_START:
        details = floor.modes[route(floor, simulation, traveller.operation, now)]
        number = traveller.machine = signed(details.machine)
        traveller.work = details.duration
        simulation.posts[number].backlog += details.duration
    station = simulation.stations[number]
    traveller.key = _priority(simulation, job, now)
    before, after, place = signed(NONE), station.front, 0
    while (
        after != NONE
        and simulation.travellers[unsigned(after)].key <= traveller.key
        and place < _DEEPEST
    ):
        before, after, place = after, simulation.travellers[unsigned(after)].behind, place + 1
    link(simulation, number, before, job)
    _wake(simulation, number, max(now, station.not_before))


@inline
def _priority(simulation: Simulation, job: int, now: int) -> float:
    task = simulation.tasks[unsigned(simulation.travellers[unsigned(job)].operation)]
    return float(task.key + simulation.policy[0].urgency * max(0.0, task.latest - now))


@inline
def _wake(simulation: Simulation, station: int, time: int) -> None:
    front = simulation.stations[station].front
    priority = 0.0 if front == NONE else simulation.travellers[front].key
    announce(
        simulation.events,
        len(simulation.travellers) + station,
        NEVER if front == NONE else time,
        priority,
    )


@inline
def _serve(floor: Floor, simulation: Simulation, number: int, now: int, schedule: Schedule) -> None:
    """Start the first operation in the queue whose best mode can begin now, or else wait.

    If the first would rather wait, only one that can end before the station closes may pass it.
    Any may pass one whose pools have no room.
    """
    station, policy = simulation.stations[number], simulation.policy[0]
    machine, wake, closes = survey(
        floor, simulation, station.first_machine, station.first_worker, now
    )
    if wake <= now and station.staffed:
        _, wake, leaves = survey(floor, simulation, station.first_worker, station.end_worker, now)
        closes = min(closes, leaves)
    if now < wake <= floor.horizon:  # or else it never opens, and its queue must still be emptied
        station.not_before = wake
        _wake(simulation, number, wake)
        return
    if policy.urgency or policy.aversion:
        _reconsider(floor, simulation, number, machine, now)
    before, job, wake, tried = signed(NONE), station.front, signed(NEVER), 0
    for _ in range(_COMPARED):
        busy = _pools_busy_until(floor, simulation, job, now) if floor.has_pools else NONE
        if busy != NONE:
            wake = min(wake, busy)
        elif not tried or now + simulation.travellers[unsigned(job)].work <= closes:
            mode, start, end = best_mode(floor, simulation, job, now)
            used = floor.modes[mode].machine
            begins = start - setup_time(floor, used, floor.resources[used].last, mode)
            if begins <= max(now, floor.parts[job].free) or end > floor.horizon:
                unlink(simulation, number, before, job)
                _start(floor, simulation, job, now, mode, start, end, schedule)
                alone = station.first_worker == station.first_machine + 1
                wake = station.not_before = max(now, end) if alone else now
                break
            wake, tried = min(wake, begins), tried + 1
        before, job = job, simulation.travellers[unsigned(job)].behind
        if job == NONE or tried == _TRIED:
            break
    _wake(simulation, number, wake)


@inline
def _pools_busy_until(floor: Floor, simulation: Simulation, job: int, now: int) -> int:
    """NONE if the job's pools may have room when it is ready, or never will."""
    operation = simulation.travellers[unsigned(job)].operation
    ready = max(now, floor.parts[unsigned(job)].free)
    busy = pools_busy_until(floor, operation, ready)
    takes_time = simulation.tasks[unsigned(operation)].shortest > 0
    return busy if takes_time and ready < busy <= floor.horizon else NONE


@step
def _reconsider(floor: Floor, simulation: Simulation, number: int, machine: int, now: int) -> None:
    """Bring to the front the job that has the best priority by now, and for this machine."""
    before, job = signed(NONE), simulation.stations[number].front
    least, before_best, best = math.inf, before, job
    for _ in range(_COMPARED):
        traveller = simulation.travellers[unsigned(job)]
        mode = signed(floor.operations[unsigned(traveller.operation)].first_mode)
        setup = setup_time(floor, unsigned(machine), floor.resources[machine].last, mode)
        traveller.key = _priority(simulation, job, now)
        priority = traveller.key + simulation.policy[0].aversion * setup
        if priority < least:
            least, before_best, best = priority, before, job
        before, job = job, traveller.behind
        if job == NONE:
            break
    unlink(simulation, number, before_best, best)
    link(simulation, number, signed(NONE), best)


@inline
def _start(
    floor: Floor,
    simulation: Simulation,
    job: int,
    now: int,
    mode: int,
    start: int,
    end: int,
    schedule: Schedule,
) -> None:
    enter(floor, schedule, schedule.size[0], mode, start, end)
    schedule.size[0] += 1
    traveller = simulation.travellers[job]
    if traveller.machine != NONE:
        simulation.posts[traveller.machine].backlog -= traveller.work
    traveller.operation = simulation.tasks[traveller.operation].next
    if traveller.operation != NONE:
        announce(
            simulation.events,
            job,
            max(now, end - simulation.tasks[traveller.operation].lead),
            _FIRST,
        )
        return
    for index in range(floor.jobs[job].first_use, floor.jobs[job].end_use):
        whole = floor.links[index]
        simulation.travellers[whole].awaited -= 1
        floor.parts[whole].free = max(floor.parts[whole].free, end)
        if not simulation.travellers[whole].awaited:
            announce(simulation.events, whole, floor.parts[whole].free, _FIRST)
