"""The large move: a job takes a new plan, or a new order of its plan's operations."""

from shopbench import Arrays
from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.ordering import shuffle_plan
from shopbench_plugins.kernels.random import below
from shopbench_plugins.kernels.records import signed
from shopbench_plugins.tabu.graph import load
from shopbench_plugins.tabu.layout import Graph, Shop
from shopbench_plugins.tabu.memory import Memory


@step
def replan(arrays: Arrays, shop: Shop, graph: Graph, memory: Memory, job: int) -> None:
    """Give the job a random plan in a random allowed order, mostly on its quickest machines.

    The new operations are spread over the stretch of the topological order that the old ones
    spanned. The job stays after its parts and before its assemblies, so no cycle can arise.
    """
    plans = arrays.plan_start[job + 1] - arrays.plan_start[job]
    plan = arrays.plan_start[job] + below(memory.random, plans)
    shuffle_plan(arrays, plan, memory.random, graph.scratch, memory.path)
    route = memory.path[arrays.operation_start[plan] : arrays.operation_start[plan + 1]]
    first = signed(graph.nodes[graph.routes[job].first].rank)
    span = signed(graph.nodes[graph.routes[job].last].rank) - first + 1
    modes, size, placed = graph.scratch, 0, 0
    for rank in range(signed(graph.size[0])):
        while placed < len(route) and first + placed * span // len(route) <= rank:
            modes[size] = _quick_mode(shop, memory, route[placed])
            size, placed = size + 1, placed + 1
        if shop.operations[graph.order[rank]].job != job:
            modes[size] = graph.nodes[graph.order[rank]].mode
            size += 1
    load(shop, graph, modes[:size])


@inline
def _quick_mode(shop: Shop, memory: Memory, operation: int) -> int:
    """The quickest of the operation's modes, but now and then any of them."""
    first, end = (
        signed(shop.operations[operation].first_mode),
        shop.operations[operation].end_mode,
    )
    chosen = first + below(memory.random, end - first)
    if below(memory.random, 5) > 0:
        for mode in range(first, end):
            if shop.modes[mode].duration < shop.modes[chosen].duration:
                chosen = mode
    return chosen
