"""Heads, tails and the objective of a disjunctive graph."""

from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.decoder import MAKESPAN, WEIGHTED_COMPLETION
from shopbench_plugins.tabu.layout import Graph, Shop


@inline
def nobody(graph: Graph) -> int:
    """The node that stands for "no operation"."""
    return len(graph.nodes) - 1


@step
def parts_done(shop: Shop, graph: Graph, operation: int) -> int:
    """When the jobs that this operation's job is assembled from are all complete."""
    job, latest = shop.jobs[shop.operations[operation].job], 0
    for index in range(job.first_part, job.end_part):
        latest = max(latest, graph.nodes[graph.routes[shop.parts[index]].last].end)
    return latest


@step
def assemblies_tail(shop: Shop, graph: Graph, operation: int) -> int:
    """The longest tail among the jobs that wait for this operation's job."""
    job, longest = shop.jobs[shop.operations[operation].job], 0
    for index in range(job.first_assembly, job.end_assembly):
        longest = max(longest, graph.nodes[graph.routes[shop.assemblies[index]].first].tail)
    return longest


@inline
def job_head(shop: Shop, graph: Graph, operation: int) -> int:
    """When the part is ready for the operation, leaving out any transport."""
    node = graph.nodes[operation]
    ready: int = graph.nodes[node.job_previous].end
    if not shop.plain and node.job_previous == nobody(graph):
        ready = max(node.job_lag, parts_done(shop, graph, operation) if shop.assembled else 0)
    return ready


@inline
def job_tail(shop: Shop, graph: Graph, operation: int) -> int:
    """The longest path after the operation that starts along its job, leaving out any transport."""
    following = graph.nodes[operation].job_next
    if shop.assembled and following == nobody(graph):
        return assemblies_tail(shop, graph, operation)
    rest: int = graph.nodes[following].tail
    return rest


@step
def update_heads(shop: Shop, graph: Graph, first_rank: int) -> None:
    """Recompute the ends from ``first_rank`` on; nothing before it has changed."""
    nodes, order = graph.nodes, graph.order[first_rank : graph.size[0]]
    if shop.plain and shop.staffed:
        for operation in order:
            node, hand = nodes[operation], graph.hands[operation]
            head = max(nodes[node.job_previous].end, nodes[node.machine_previous].end)
            node.end = max(head, nodes[hand.previous].end, hand.lag) + node.duration
        return
    if shop.plain:
        for operation in order:
            node = nodes[operation]
            head = max(nodes[node.job_previous].end, nodes[node.machine_previous].end)
            node.end = head + node.duration
        return
    for operation in order:
        node = nodes[operation]
        head = max(
            nodes[node.job_previous].end + node.job_lag,
            nodes[node.machine_previous].end + node.machine_lag,
        )
        if shop.assembled and node.job_previous == nobody(graph):
            head = max(head, parts_done(shop, graph, operation))
        if shop.staffed:
            hand = graph.hands[operation]
            head = max(head, nodes[hand.previous].end, hand.lag)
        node.end = head + node.duration


@step
def update_tails(shop: Shop, graph: Graph, last_rank: int) -> None:
    """Recompute the tails from ``last_rank`` back; nothing after it has changed."""
    nodes, order = graph.nodes, graph.order[: last_rank + 1][::-1]
    if shop.plain and shop.staffed:
        for operation in order:
            node = nodes[operation]
            rest = max(nodes[node.job_next].tail, nodes[node.machine_next].tail)
            node.tail = max(rest, nodes[graph.hands[operation].next].tail) + node.duration
        return
    if shop.plain:
        for operation in order:
            node = nodes[operation]
            rest = max(nodes[node.job_next].tail, nodes[node.machine_next].tail)
            node.tail = rest + node.duration
        return
    for operation in order:
        node = nodes[operation]
        in_job, on_machine = nodes[node.job_next], nodes[node.machine_next]
        rest = max(in_job.job_lag + in_job.tail, on_machine.machine_lag + on_machine.tail)
        if shop.assembled and node.job_next == nobody(graph):
            rest = max(rest, assemblies_tail(shop, graph, operation))
        if shop.staffed:
            rest = max(rest, nodes[graph.hands[operation].next].tail)
        node.tail = rest + node.duration


@inline
def job_cost(shop: Shop, graph: Graph, job: int) -> int:
    """The job's term in a weighted objective."""
    completion = graph.nodes[graph.routes[job].last].end // shop.unit
    due = 0 if shop.objective == WEIGHTED_COMPLETION else shop.jobs[job].due
    cost: int = shop.jobs[job].weight * max(0, completion - due)
    return cost


@step
def cost_of(shop: Shop, graph: Graph) -> int:
    """The objective. A makespan is left in the search's own unit of time."""
    cost = 0
    if shop.objective == MAKESPAN:
        for route in graph.routes:
            cost = max(cost, graph.nodes[route.last].end)
    else:
        for job in range(len(shop.jobs)):
            cost += job_cost(shop, graph, job)
    return cost
