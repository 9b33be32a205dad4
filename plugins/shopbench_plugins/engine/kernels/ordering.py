"""Orders of operations that respect precedence and assembly."""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import Floor, inline, signed, step
from shopbench_plugins.engine.kernels.random import RandomState, below
from shopbench_plugins.engine.kernels.schedule import integers


class Readiness(NamedTuple):
    """Which operations of the chosen plans may be dispatched."""

    plans: Integers  # by job
    waiting: Integers  # by operation: for its predecessors, its job's parts, and its own turn
    left: Integers  # by job: operations not yet done
    ready: Integers  # the operations that wait no longer, in the order in which they ceased to
    size: Integers  # one number: how many those are


def new_readiness(floor: Floor) -> Readiness:
    jobs, count = len(floor.jobs), len(floor.operations)
    return Readiness(integers(jobs), integers(count), integers(jobs), integers(count), integers(1))


@inline
def _predecessors(floor: Floor, operation: int) -> int:
    arcs = floor.operations[operation]
    return signed(arcs.end_predecessor) - signed(arcs.first_predecessor)


@inline
def reset(floor: Floor, readiness: Readiness) -> None:
    """Begin with nothing done. Each operation needs one ``release`` from the caller: its turn."""
    readiness.size[0] = 0
    for job in range(len(readiness.plans)):
        plan = readiness.plans[job]
        first, end = floor.plans[plan], floor.plans[plan + 1]
        parts = signed(floor.jobs[job].end_source) - floor.jobs[job].first_source
        readiness.left[job] = end - first
        for operation in range(first, end):
            readiness.waiting[operation] = _predecessors(floor, operation) + parts + 1


@inline
def release(readiness: Readiness, operation: int) -> None:
    """Take away one thing that an operation waits for."""
    readiness.waiting[operation] -= 1
    if readiness.waiting[operation] == 0:
        readiness.ready[readiness.size[0]] = operation
        readiness.size[0] += 1


@inline
def complete(floor: Floor, readiness: Readiness, operation: int) -> None:
    """Release all that waited for a ready operation."""
    done = floor.operations[operation]
    for index in range(done.first_successor, done.end_successor):
        release(readiness, floor.links[index])
    job = done.job
    readiness.left[job] -= 1
    if readiness.left[job] == 0:
        for index in range(floor.jobs[job].first_use, floor.jobs[job].end_use):
            plan = readiness.plans[floor.links[index]]
            for later in range(floor.plans[plan], floor.plans[plan + 1]):
                release(readiness, later)


@step
def follow_wishes(floor: Floor, readiness: Readiness, wishes: Integers) -> None:
    """Fill ``readiness.ready`` in the wished order, holding back what comes too early.

    ``wishes`` has each operation of the chosen plans once. Those of other plans are passed over.
    """
    reset(floor, readiness)
    done = 0
    for operation in wishes:
        if readiness.plans[floor.operations[operation].job] == floor.operations[operation].plan:
            release(readiness, operation)
            while done < readiness.size[0]:
                complete(floor, readiness, readiness.ready[done])
                done += 1


@step
def shuffle_plan(
    floor: Floor, plan: int, random: RandomState, waiting: Integers, order: Integers
) -> None:
    """Write a plan's operations in a random allowed order into their own stretch of ``order``."""
    first, end = floor.plans[plan], floor.plans[plan + 1]
    ready = first
    for operation in range(first, end):
        waiting[operation] = _predecessors(floor, operation)
        if waiting[operation] == 0:
            order[ready] = operation
            ready += 1
    for position in range(first, end):
        drawn = position + below(random, ready - position)
        taken = order[drawn]
        order[drawn], order[position] = order[position], taken
        arcs = floor.operations[taken]
        for index in range(arcs.first_successor, arcs.end_successor):
            later = floor.links[index]
            waiting[later] -= 1
            if waiting[later] == 0:
                order[ready] = later
                ready += 1
