"""Finds the operations that hold the objective up."""

from shopbench.toolkit.compiled import inline, signed, step
from shopbench_plugins.engine.kernels.random import below
from shopbench_plugins.engine.tabu.layout import Graph, Layout
from shopbench_plugins.engine.tabu.memory import Memory
from shopbench_plugins.engine.tabu.paths import nobody


@step
def trace_critical_path(layout: Layout, graph: Graph, memory: Memory, job: int) -> None:
    """Fill ``graph.path`` with a longest path to the end of a job."""
    nodes, none, length = graph.nodes, nobody(graph), 0
    operation = signed(graph.routes[job].last)
    while operation != none:
        graph.path[length] = operation
        length += 1
        node = nodes[operation]
        head = node.end - node.duration - node.wait
        by_job = nodes[node.job_previous].end + node.job_lag == head
        by_machine = nodes[node.machine_previous].end + node.machine_lag == head
        if by_job and by_machine:
            by_job = below(memory.random, 2) == 0
        by_worker = layout.staffed and nodes[graph.hands[operation].previous].end == head
        if by_worker and (not (by_job or by_machine) or below(memory.random, 2) == 0):
            operation = signed(graph.hands[operation].previous)
        elif by_job or by_machine:
            operation = signed(node.job_previous if by_job else node.machine_previous)
        else:
            operation = _part_ending_at(layout, graph, operation, head)
    memory.state[0].path_length = length


@inline
def latest_job(graph: Graph, memory: Memory, makespan: int) -> int:
    """One of the jobs that end last."""
    chosen, ties = 0, 0
    for job in range(len(graph.routes)):
        if graph.nodes[graph.routes[job].last].end == makespan:
            ties += 1
            if below(memory.random, ties) == 0:
                chosen = job
    return chosen


@inline
def _part_ending_at(layout: Layout, graph: Graph, operation: int, time: int) -> int:
    job = layout.floor.jobs[layout.floor.operations[operation].job]
    for index in range(job.first_source, job.end_source):
        last = graph.routes[layout.floor.links[index]].last
        if graph.nodes[last].end == time:
            return signed(last)
    return nobody(graph)
