"""The three nested loops of Figure 2, turned inside out so that they can pause at any schedule."""

from typing import NamedTuple

import numpy as np

from shopbench import Arrays, Instance, Run, to_arrays
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.compiler import inline, kernel
from shopbench_plugins.kernels.decoder import Floor, new_floor
from shopbench_plugins.kernels.ordering import Readiness, new_readiness
from shopbench_plugins.kernels.pacing import Pacer
from shopbench_plugins.kernels.random import RandomState, random_state
from shopbench_plugins.kernels.schedule import Schedule, empty_schedule, integers, keep_if_better
from shopbench_plugins.pso.preference import (
    Lists,
    dispatch,
    group_by_machine,
    new_lists,
    read_ranks,
    set_ranges,
)
from shopbench_plugins.pso.swarm import (
    Reals,
    Swarm,
    best_objective,
    new_swarm,
    scatter,
    shown,
    tell,
)

# What has just changed, and so has to be read again along with all that depends on it.
_SEQUENCE, _ROUTING, _PLANS, _EVERYTHING = range(4)


class Nest(NamedTuple):
    planning: Swarm
    routing: Swarm
    sequencing: Swarm
    number_per_machine: bool  # Strategy I
    modes: Integers  # of the routing particle shown
    changed: Integers  # one number


def search(instance: Instance, run: Run) -> None:
    arrays, params = to_arrays(instance, compact=True), run.params
    count = len(arrays.operation_job)
    nest = Nest(
        planning=new_swarm(params, params["planning_steps"], len(instance.jobs)),
        routing=new_swarm(params, params["routing_steps"], count),
        sequencing=new_swarm(params, params["sequencing_steps"], count + len(instance.machines)),
        number_per_machine=params["strategy"] == "I",
        modes=integers(count),
        changed=integers(1) + _EVERYTHING,
    )
    nest.planning.ranges[:] = np.diff(arrays.plan_start)
    room = new_lists(arrays), new_readiness(arrays), new_floor(arrays), empty_schedule(arrays)
    best, random = empty_schedule(arrays), random_state(run.seed)
    with Pacer(instance, arrays, run, best) as pacer:
        for schedules in pacer.slices(params["iterations"]):
            if _advance(arrays, nest, *room, best, random, schedules):
                break


@kernel
def _advance(
    arrays: Arrays,
    nest: Nest,
    lists: Lists,
    readiness: Readiness,
    floor: Floor,
    schedule: Schedule,
    best: Schedule,
    random: RandomState,
    schedules: int,
) -> bool:
    """Decode a number of schedules. Returns whether the outermost loop has finished."""
    planning, routing, sequencing, number_per_machine, modes, changed = nest
    for _ in range(schedules):
        if changed[0] >= _EVERYTHING:
            scatter(planning, len(readiness.plans), random)
        if changed[0] >= _PLANS:
            count = read_plans(arrays, shown(planning).position, readiness.plans, routing.ranges)
            scatter(routing, count, random)
        if changed[0] >= _ROUTING:
            count = read_modes(arrays, shown(routing).position, readiness.plans, modes)
            group_by_machine(arrays, modes[:count], lists)
            scatter(sequencing, set_ranges(lists, number_per_machine, sequencing.ranges), random)
        read_ranks(lists, number_per_machine, shown(sequencing).position)
        dispatch(arrays, lists, readiness, floor, schedule)
        keep_if_better(schedule, best)

        if not tell(sequencing, schedule.objective[0], random):
            changed[0] = _SEQUENCE
        elif not tell(routing, best_objective(sequencing), random):
            changed[0] = _ROUTING
        elif not tell(planning, best_objective(routing), random):
            changed[0] = _PLANS
        else:
            return True
    return False


@inline
def read_plans(arrays: Arrays, place: Reals, plans: Integers, ranges: Reals) -> int:
    """Section 4.2.1. Also sets the routing swarm's ranges, and returns how many they are."""
    count = 0
    for job in range(len(plans)):
        plan = plans[job] = arrays.plan_start[job] + int(place[job])
        for operation in range(arrays.operation_start[plan], arrays.operation_start[plan + 1]):
            ranges[count] = arrays.mode_start[operation + 1] - arrays.mode_start[operation]
            count += 1
    return count


@inline
def read_modes(arrays: Arrays, place: Reals, plans: Integers, modes: Integers) -> int:
    """Section 4.2.2. Returns how many modes there are."""
    count = 0
    for plan in plans:
        for operation in range(arrays.operation_start[plan], arrays.operation_start[plan + 1]):
            modes[count] = arrays.mode_start[operation] + int(place[count])
            count += 1
    return count
