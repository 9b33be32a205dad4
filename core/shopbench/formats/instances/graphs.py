"""Instances whose jobs were published as graphs, and are read as their chains of operations."""

from shopbench.formats.instances.reading import OPERATION_NUMBERS
from shopbench.model import Instance


def jobs_as_published(instance: Instance) -> int:
    """How many jobs its authors count: a graph is one."""
    if OPERATION_NUMBERS not in instance.metadata:
        return len(instance.jobs)

    from scipy.cluster.hierarchy import DisjointSet  # slow to import

    graphs = DisjointSet(job.id for job in instance.jobs)
    for job in instance.jobs:
        for earlier in job.after:
            graphs.merge(job.id, earlier)
    return int(graphs.n_subsets)
