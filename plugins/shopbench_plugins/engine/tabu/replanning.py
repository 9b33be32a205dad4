"""The large move: a job takes a new plan, or a new order of its plan's operations."""

from shopbench.toolkit.compiled import inline, signed, step
from shopbench_plugins.engine.kernels.ordering import shuffle_plan
from shopbench_plugins.engine.kernels.random import below
from shopbench_plugins.engine.tabu.graph import load
from shopbench_plugins.engine.tabu.layout import Graph, Layout
from shopbench_plugins.engine.tabu.memory import Memory


@step
def replan(layout: Layout, graph: Graph, memory: Memory, job: int) -> None:
    """Give the job a random plan in a random allowed order, mostly on its quickest machines.

    The new operations are spread over the stretch of the topological order that the old ones
    spanned. The job stays after its parts and before its assemblies, so no cycle can arise.
    """
    floor, first_plan = layout.floor, signed(layout.floor.jobs[job].first_plan)
    plan = first_plan + below(memory.random, floor.jobs[job].end_plan - first_plan)
    shuffle_plan(floor, plan, memory.random, graph.scratch, graph.path)
    route = graph.path[floor.plans[plan] : floor.plans[plan + 1]]
    first = signed(graph.nodes[graph.routes[job].first].rank)
    span = signed(graph.nodes[graph.routes[job].last].rank) - first + 1
    modes, size, placed = graph.scratch, 0, 0
    for rank in range(signed(graph.size[0])):
        while placed < len(route) and first + placed * span // len(route) <= rank:
            modes[size] = _quick_mode(layout, memory, route[placed])
            size, placed = size + 1, placed + 1
        if layout.floor.operations[graph.order[rank]].job != job:
            modes[size] = graph.nodes[graph.order[rank]].mode
            size += 1
    load(layout, graph, modes[:size])


@inline
def _quick_mode(layout: Layout, memory: Memory, operation: int) -> int:
    """The quickest of the operation's modes, but now and then any of them."""
    first = signed(layout.floor.operations[operation].first_mode)
    end = layout.floor.operations[operation].end_mode
    chosen = first + below(memory.random, end - first)
    if below(memory.random, 5) > 0:
        for mode in range(first, end):
            if layout.floor.modes[mode].duration < layout.floor.modes[chosen].duration:
                chosen = mode
    return chosen
