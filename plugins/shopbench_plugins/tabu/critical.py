"""Finds the operations that hold the objective up."""

from shopbench_plugins.kernels.compiler import inline, step
from shopbench_plugins.kernels.decoder import MAKESPAN
from shopbench_plugins.kernels.random import below, uniform
from shopbench_plugins.kernels.records import signed
from shopbench_plugins.tabu.layout import Graph, Shop
from shopbench_plugins.tabu.memory import Memory
from shopbench_plugins.tabu.timing import job_cost, nobody


@step
def trace_critical_path(shop: Shop, graph: Graph, memory: Memory, cost: int) -> None:
    """Fill ``memory.path`` with a longest path to the end of a job that adds to the cost."""
    nodes, none, length = graph.nodes, nobody(graph), 0
    operation = signed(graph.routes[_costly_job(shop, graph, memory, cost)].last)
    while operation != none:
        memory.path[length] = operation
        length += 1
        node = nodes[operation]
        head = node.end - node.duration
        by_job = nodes[node.job_previous].end + node.job_lag == head
        by_machine = nodes[node.machine_previous].end + node.machine_lag == head
        if by_job and by_machine:
            by_job = below(memory.random, 2) == 0
        by_worker = shop.staffed and nodes[graph.hands[operation].previous].end == head
        if by_worker and (not (by_job or by_machine) or below(memory.random, 2) == 0):
            operation = signed(graph.hands[operation].previous)
        elif by_job or by_machine:
            operation = signed(node.job_previous if by_job else node.machine_previous)
        else:
            operation = _part_ending_at(shop, graph, operation, head)
    memory.state[0].path_length = length


@inline
def _costly_job(shop: Shop, graph: Graph, memory: Memory, cost: int) -> int:
    """One of the jobs that end last; or for a weighted sum, any in proportion to its term."""
    chosen, ties = 0, 0
    if shop.objective == MAKESPAN:
        for job in range(len(shop.jobs)):
            if graph.nodes[graph.routes[job].last].end == cost:
                ties += 1
                if below(memory.random, ties) == 0:
                    chosen = job
        return chosen
    share = uniform(memory.random) * cost
    for job in range(len(shop.jobs)):
        share -= job_cost(shop, graph, job)
        if share < 0:
            return job
    return chosen


@inline
def _part_ending_at(shop: Shop, graph: Graph, operation: int, time: int) -> int:
    job = shop.jobs[shop.operations[operation].job]
    for index in range(job.first_part, job.end_part):
        last = graph.routes[shop.parts[index]].last
        if graph.nodes[last].end == time:
            return signed(last)
    return nobody(graph)
