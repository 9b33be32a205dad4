"""Where an operation can go without closing a cycle.

An operation put between ``a`` and ``b`` closes one only if a path leads from its job's next
operation to ``a``, or from ``b`` to its job's previous one. Along a path ends rise and tails fall,
so comparing them rules such paths out.
"""

import numpy as np

from shopbench.toolkit.compiled import Links, inline, signed, step
from shopbench_plugins.engine.tabu.layout import Graph, Layout
from shopbench_plugins.engine.tabu.paths import nobody


@inline
def can_follow(graph: Graph, operation: int, rest: int, other: int) -> bool:
    """Whether the operation, whose job has ``rest`` to go after it, may come after the other."""
    node, following = graph.nodes[other], graph.nodes[operation]
    return bool(node.tail > rest or node.end - node.duration < following.end)


@inline
def can_precede(graph: Graph, operation: int, ready: int, other: int) -> bool:
    """Whether the operation, whose part is there at ``ready``, may come before the other."""
    node, previous = graph.nodes[other], graph.nodes[operation]
    return bool(node.end > ready or node.tail - node.duration < previous.tail)


@step
def can_swap_in_job(layout: Layout, graph: Graph, operation: int) -> bool:
    """Whether the job's next operation may come first: no precedence or path joins the two."""
    node, none = graph.nodes[operation], nobody(graph)
    if node.job_next == none or node.job_next == node.machine_next:
        return False
    arcs = layout.floor.operations[operation]
    for index in range(arcs.first_successor, arcs.end_successor):
        if layout.floor.links[index] == node.job_next:
            return False
    other = graph.nodes[node.job_next]
    later = signed(graph.hands[operation].next) if layout.staffed else none
    if later == node.job_next or (
        later != none and graph.nodes[later].end <= other.end - other.duration
    ):
        return False
    return bool(
        node.machine_next == none or graph.nodes[node.machine_next].end > other.end - other.duration
    )


@inline
def safe_slots(graph: Graph, machine: int, ready: int, rest: int) -> tuple[int, int]:
    return safe_range(
        graph, graph.sequences[machine][: graph.machines[machine].length], ready, rest
    )


@inline
def safe_range(graph: Graph, sequence: Links, ready: int, rest: int) -> tuple[int, int]:
    """The first and last slot in a sequence that are worth trying, all free of cycles.

    One end is past the operations that end by ``ready``, and the other is before those whose tails
    are no longer than ``rest`` (Mastrolilli and Gambardella, 2000).
    """
    nodes, length = graph.nodes, len(sequence)
    early, size = 0, length
    while size > 0:
        half = size >> 1
        ahead = nodes[sequence[np.uint32(early + half)]].end <= ready
        early += (size - half) * ahead
        size = half
    late = early
    while late < length and nodes[sequence[np.uint32(late)]].tail > rest:
        late += 1
    if late == early:
        while early > 0 and nodes[sequence[np.uint32(early - 1)]].tail <= rest:
            early -= 1
    return early, late
