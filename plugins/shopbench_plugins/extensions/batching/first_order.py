"""A dispatching rule that knows of loads."""

import math

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Floor, book_span, inline, kernel, signed
from shopbench_plugins.engine.kernels.schedule import integers
from shopbench_plugins.extensions.batching.loading import Ovens, clear_all, joined, place, soonest


def dispatched(floor: Floor, ovens: Ovens, modes: Integers, patience: float) -> Integers:
    """Another order of the operations of ``modes``, with each job's in the same order.

    An operation that can join a load does. Otherwise the one goes next that can start first, where
    much work for little weight counts as a later start, by ``patience``.
    """
    operations = floor.modes["operation"][modes].astype("i8")
    jobs = floor.operations["job"][operations]
    by_job = jobs.argsort(kind="stable")
    bounds = jobs[by_job].searchsorted(range(len(floor.jobs) + 1))
    order, alike = integers(len(modes)), integers(int(ovens.modes["family"].max()) + 2)
    routes = operations[by_job], bounds[:-1].copy(), bounds[1:].copy()
    _dispatch(floor, ovens, *routes, alike, patience, order)
    return order


@kernel
def _dispatch(
    floor: Floor,
    ovens: Ovens,
    operations: Integers,
    nexts: Integers,
    ends: Integers,
    alike: Integers,
    patience: float,
    order: Integers,
) -> None:
    """A job has yet to do ``operations[nexts[job]:ends[job]]``.

    ``alike`` counts, by family, the jobs that have such an operation next.
    """
    clear_all(floor, ovens)
    for job in range(len(nexts)):
        alike[_family(floor, ovens, operations[nexts[job]])] += 1
    for position in range(len(order)):
        least, chosen = math.inf, signed(NONE)
        for job in range(len(nexts)):
            if nexts[job] == ends[job] or _lacks_a_part(floor, nexts, ends, job):
                continue
            mode, start, end = soonest(floor, ovens, operations[nexts[job]])
            weight = (floor.jobs[job].weight + 0.1) / (ends[job] - nexts[job])
            sharers = min(ovens.modes[mode].places, alike[ovens.modes[mode].family])
            score = start + patience * (end - start) / (weight * max(1, sharers))
            if joined(floor, ovens, mode) != NONE:
                score = -weight
            if score < least:
                least, chosen = score, mode
        order[position], start, end = place(floor, ovens, chosen, signed(0))
        book_span(floor, order[position], start, end)
        job = floor.modes[chosen].job
        alike[_family(floor, ovens, operations[nexts[job]])] -= 1
        nexts[job] += 1
        if nexts[job] < ends[job]:
            alike[_family(floor, ovens, operations[nexts[job]])] += 1


@inline
def _family(floor: Floor, ovens: Ovens, operation: int) -> int:
    return signed(ovens.modes[floor.operations[operation].first_mode].family)


@inline
def _lacks_a_part(floor: Floor, nexts: Integers, ends: Integers, job: int) -> bool:
    lacks = False
    for index in range(floor.jobs[job].first_source, floor.jobs[job].end_source):
        lacks |= nexts[floor.links[index]] < ends[floor.links[index]]
    return lacks
