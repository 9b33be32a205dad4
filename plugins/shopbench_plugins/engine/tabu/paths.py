"""Heads and tails: the longest paths in a disjunctive graph."""

from shopbench.toolkit.compiled import inline, step
from shopbench_plugins.engine.tabu.hours import end_after, tail_before
from shopbench_plugins.engine.tabu.layout import Graph, Layout


@inline
def nobody(graph: Graph) -> int:
    """The node that stands for "no operation"."""
    return len(graph.nodes) - 1


@step
def parts_done(layout: Layout, graph: Graph, operation: int) -> int:
    """When the jobs that this operation's job is assembled from are all complete."""
    job, latest = layout.floor.jobs[layout.floor.operations[operation].job], 0
    for index in range(job.first_source, job.end_source):
        latest = max(latest, graph.nodes[graph.routes[layout.floor.links[index]].last].end)
    return latest


@step
def assemblies_tail(layout: Layout, graph: Graph, operation: int) -> int:
    """The longest tail among the jobs that wait for this operation's job."""
    job, longest = layout.floor.jobs[layout.floor.operations[operation].job], 0
    for index in range(job.first_use, job.end_use):
        longest = max(longest, graph.nodes[graph.routes[layout.floor.links[index]].first].tail)
    return longest


@inline
def job_head(layout: Layout, graph: Graph, operation: int) -> int:
    """When the part is ready for the operation, leaving out any transport."""
    node = graph.nodes[operation]
    ready: int = graph.nodes[node.job_previous].end
    if not layout.plain and node.job_previous == nobody(graph):
        ready = max(node.job_lag, parts_done(layout, graph, operation) if layout.assembled else 0)
    return ready


@inline
def job_tail(layout: Layout, graph: Graph, operation: int) -> int:
    """The longest path after the operation that starts along its job, leaving out any transport."""
    following = graph.nodes[operation].job_next
    if layout.assembled and following == nobody(graph):
        return assemblies_tail(layout, graph, operation)
    rest: int = graph.nodes[following].tail
    return rest


@step
def update_heads(layout: Layout, graph: Graph, first_rank: int) -> None:
    """Recompute the ends from ``first_rank`` on; nothing before it has changed."""
    nodes, order = graph.nodes, graph.order[first_rank : graph.size[0]]
    if layout.plain and layout.staffed:
        for operation in order:
            node, hand = nodes[operation], graph.hands[operation]
            head = max(nodes[node.job_previous].end, nodes[node.machine_previous].end)
            node.end = max(head, nodes[hand.previous].end, hand.lag) + node.duration
        return
    if layout.plain:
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
        if layout.assembled and node.job_previous == nobody(graph):
            head = max(head, parts_done(layout, graph, operation))
        if layout.staffed:
            hand = graph.hands[operation]
            head = max(head, nodes[hand.previous].end, hand.lag)
        node.end = end_after(layout, node.mode, head, node.duration)
        node.wait = node.end - head - node.duration


@step
def update_tails(layout: Layout, graph: Graph, last_rank: int) -> None:
    """Recompute the tails from ``last_rank`` back; nothing after it has changed."""
    nodes, order = graph.nodes, graph.order[: last_rank + 1][::-1]
    if layout.plain and layout.staffed:
        for operation in order:
            node = nodes[operation]
            rest = max(nodes[node.job_next].tail, nodes[node.machine_next].tail)
            node.tail = max(rest, nodes[graph.hands[operation].next].tail) + node.duration
        return
    if layout.plain:
        for operation in order:
            node = nodes[operation]
            rest = max(nodes[node.job_next].tail, nodes[node.machine_next].tail)
            node.tail = rest + node.duration
        return
    for operation in order:
        node = nodes[operation]
        in_job, on_machine = nodes[node.job_next], nodes[node.machine_next]
        rest = max(in_job.job_lag + in_job.tail, on_machine.machine_lag + on_machine.tail)
        if layout.assembled and node.job_next == nobody(graph):
            rest = max(rest, assemblies_tail(layout, graph, operation))
        if layout.staffed:
            rest = max(rest, nodes[graph.hands[operation].next].tail)
        node.tail = tail_before(layout, node.mode, rest, node.duration)


@step
def makespan_of(graph: Graph) -> int:
    """In the search's own unit of time."""
    latest = 0
    for route in graph.routes:
        latest = max(latest, graph.nodes[route.last].end)
    return latest
