"""The three nested loops of Figure 2, turned inside out so that they can pause at any schedule."""

from typing import NamedTuple

import numpy as np

from shopbench import Instance, Run
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import Floor, inline, kernel, signed
from shopbench_plugins.engine.kernels.ordering import Readiness, new_readiness
from shopbench_plugins.engine.kernels.random import RandomState, random_state
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    empty_schedule,
    integers,
    keep_if_better,
)
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.solvers.pso.preference import (
    Lists,
    dispatch,
    group_by_machine,
    new_lists,
    read_ranks,
    set_ranges,
)
from shopbench_plugins.solvers.pso.swarm import (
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
    problem, params = Problem(instance), run.params
    floor, count = problem.floor, len(problem.floor.operations)
    nest = Nest(
        planning=new_swarm(params, params["planning_steps"], len(instance.jobs)),
        routing=new_swarm(params, params["routing_steps"], count),
        sequencing=new_swarm(params, params["sequencing_steps"], count + len(instance.machines)),
        number_per_machine=params["strategy"] == "I",
        modes=integers(count),
        changed=integers(1) + _EVERYTHING,
    )
    nest.planning.ranges[:] = np.diff(problem.arrays.plan_start)
    room = new_lists(floor), new_readiness(floor), empty_schedule(floor)
    random = random_state(run.seed)
    with Pacer(problem, run) as pacer:
        for schedules in pacer.slices(params["iterations"]):
            if _advance(floor, nest, *room, pacer.best, random, schedules):
                break


@kernel
def _advance(
    floor: Floor,
    nest: Nest,
    lists: Lists,
    readiness: Readiness,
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
            count = read_plans(floor, shown(planning).position, readiness.plans, routing.ranges)
            scatter(routing, count, random)
        if changed[0] >= _ROUTING:
            count = read_modes(floor, shown(routing).position, readiness.plans, modes)
            group_by_machine(floor, modes[:count], lists)
            scatter(sequencing, set_ranges(lists, number_per_machine, sequencing.ranges), random)
        read_ranks(lists, number_per_machine, shown(sequencing).position)
        dispatch(lists, readiness, floor, schedule)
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
def read_plans(floor: Floor, place: Reals, plans: Integers, ranges: Reals) -> int:
    """Section 4.2.1. Also sets the routing swarm's ranges, and returns how many they are."""
    count = 0
    for job in range(len(plans)):
        plan = plans[job] = floor.jobs[job].first_plan + int(place[job])
        for operation in range(floor.plans[plan], floor.plans[plan + 1]):
            ranges[count] = floor.operations[operation].end_mode - signed(
                floor.operations[operation].first_mode
            )
            count += 1
    return count


@inline
def read_modes(floor: Floor, place: Reals, plans: Integers, modes: Integers) -> int:
    """Section 4.2.2. Returns how many modes there are."""
    count = 0
    for plan in plans:
        for operation in range(floor.plans[plan], floor.plans[plan + 1]):
            modes[count] = floor.operations[operation].first_mode + int(place[count])
            count += 1
    return count
