"""Whether work flows one way through a shop."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from shopbench.model.instance import Instance


def stages_of(instance: Instance) -> list[frozenset[str]]:
    """The sets of machines that every job passes in this order, each at most once.

    An operation's machines are all in one stage, and a job may skip stages. The list is empty
    if the shop has no such stages, or if a job has a choice of plans or of orders.
    """
    if not all(len(job.plans) == 1 and job.plans[0].runs_as_listed() for job in instance.jobs):
        return []
    stage_of: dict[str, frozenset[str]] = {}
    for choice in {frozenset(each.machines()) for each in instance.operations()}:
        stage = choice.union(*(stage_of.get(machine, ()) for machine in choice))
        stage_of |= dict.fromkeys(stage, stage)
    order = TopologicalSorter({stage_of[m.id]: () for m in instance.machines if m.id in stage_of})
    for job in instance.jobs:
        route = (stage_of[each.machines()[0]] for each in job.plans[0].operations)
        for earlier, later in pairwise(route):
            order.add(later, earlier)
    try:
        return list(order.static_order())
    except CycleError:
        return []
