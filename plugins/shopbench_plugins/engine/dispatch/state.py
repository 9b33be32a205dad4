"""What a dispatcher keeps: the queues, the coming events, and the priorities to go by.

A *station* is a set of machines and workers, with one queue for the operations that may use just
those. The first stations are the machines alone, for the rules that choose one in advance.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Records, inline, record_type, records, step, table
from shopbench_plugins.engine.kernels.random import RandomState
from shopbench_plugins.engine.kernels.workload import quickest_times
from shopbench_plugins.engine.problem import Problem

# The lowest priority goes first. At time t it is
#     key + urgency × max(0, latest - t) + aversion × the setup that the operation would need.
# A job joins the queue ``lead`` before it is ready, so that a machine may wait for it.
# A mode is worth its end, plus thrift × its waste.
_POLICY = record_type("routing", reals="urgency aversion thrift")
_TASK = record_type("station next shortest lead", reals="key latest")
# ``extra`` is its time beyond the shortest.
_MODE = record_type("extra", "mode machine worker", reals="waste")
_STATION = record_type("front not_before first_machine first_worker end_worker staffed")
# ``behind`` is the next job in its queue, and ``machine`` the one chosen in advance, or NONE.
_TRAVELLER = record_type("first operation behind machine work awaited", reals="key")
# A resource is next free and open at ``ready``, until it ``closes`` and later ``reopens``.
# ``hope`` is the soonest that it could end the operation in hand.
_POST = record_type("ready closes reopens hope backlog")
_EVENT = record_type("time subject", reals="priority")


class Simulation(NamedTuple):
    policy: Records  # one record
    tasks: Records  # by operation; ``next`` is the job's next one, or NONE
    by_waste: Records  # each operation's modes, with the least waste first
    stations: Records
    members: Integers  # the stations' machines and workers
    travellers: Records  # by job
    posts: Records  # by resource
    events: Records  # a tournament tree, with a leaf for each job and then for each station
    random: RandomState


def new_simulation(problem: Problem, random: RandomState) -> Simulation:
    arrays, floor = problem.arrays, problem.floor
    modes, prices, shortest = floor.modes, problem.prices, quickest_times(arrays)
    waste = prices - np.minimum.reduceat(prices, arrays.mode_start[:-1])[arrays.mode_operation]
    order = np.lexsort((waste, arrays.mode_operation))
    station, stations, members = _stations(arrays, len(floor.resources))
    return Simulation(
        policy=records(_POLICY, 1),
        tasks=table(_TASK, station=station, shortest=shortest),
        by_waste=table(
            _MODE,
            mode=order,
            waste=waste[order],
            extra=(arrays.mode_duration - shortest[arrays.mode_operation])[order],
            machine=modes["machine"][order],
            worker=modes["worker"][order],
        ),
        stations=stations,
        members=members,
        travellers=records(_TRAVELLER, len(floor.jobs)),
        posts=records(_POST, len(floor.resources)),
        events=records(_EVENT, 2 * (len(floor.jobs) + len(stations))),
        random=random,
    )


def follow(simulation: Simulation, arrays: Arrays, operations: Integers) -> None:
    """Let each job do its own of these operations, in the order in which they are given."""
    route = operations[np.argsort(arrays.operation_job[operations], kind="stable")]
    begins = np.diff(arrays.operation_job[route], prepend=NONE) > 0
    simulation.travellers["first"] = route[begins]
    simulation.tasks["next"][route] = np.where(np.roll(begins, -1), NONE, np.roll(route, -1))


def _stations(arrays: Arrays, resources: int) -> tuple[Integers, Records, Integers]:
    """Each operation's station, the stations, and their members.

    Operations are told apart by a hash of their modes. A collision would only make one wait.
    """
    machines, modes = len(arrays.machine_available), arrays.mode_start[:-1]
    salt = np.random.default_rng(0).integers(2**62, size=resources + 1)
    pairs = salt[arrays.mode_machine] * salt[machines + arrays.mode_worker + 1]
    station = machines + np.unique(np.add.reduceat(pairs, modes), return_inverse=True)[1]
    owner = station[arrays.mode_operation] * resources
    alone = np.arange(machines) * (resources + 1)
    crews = (owner + machines + arrays.mode_worker)[arrays.mode_worker != NONE]
    listed: NDArray[np.int64] = np.unique(np.r_[alone, owner + arrays.mode_machine, crews])
    first = np.arange(station.max() + 2) * resources
    starts, workers = np.searchsorted(listed, first), np.searchsorted(listed, first[:-1] + machines)
    stations = table(
        _STATION,
        first_machine=starts[:-1],
        first_worker=workers,
        end_worker=starts[1:],
        staffed=np.bincount(station, np.minimum.reduceat(arrays.mode_worker, modes) != NONE) > 0,
    )
    return station, stations, listed % resources


@step
def announce(events: Records, subject: int, time: int, priority: float) -> None:
    """Set the next event of a job or a station. ``events[1]`` is then the first of all."""
    node = len(events) // 2 + subject
    while True:
        event = events[np.uint32(node)]
        event.time, event.priority, event.subject = time, priority, subject
        if node == 1:
            return
        rival = events[np.uint32(node ^ 1)]
        if (rival.time < time) | ((rival.time == time) & (rival.priority < priority)):
            time, priority, subject = rival.time, rival.priority, rival.subject
        node >>= 1


@inline
def unlink(simulation: Simulation, station: int, before: int, job: int) -> None:
    """Take a job from a queue, in which it stands behind ``before``, or first if that is NONE."""
    if before == NONE:
        simulation.stations[station].front = simulation.travellers[job].behind
    else:
        simulation.travellers[before].behind = simulation.travellers[job].behind


@inline
def link(simulation: Simulation, station: int, before: int, job: int) -> None:
    if before == NONE:
        simulation.travellers[job].behind = simulation.stations[station].front
        simulation.stations[station].front = job
    else:
        ahead = simulation.travellers[before]
        simulation.travellers[job].behind, ahead.behind = ahead.behind, job
