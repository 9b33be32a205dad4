"""Working through a batch: solvers on suites, here or on a cluster, into a folder of results."""

from shopbench.runner.batch.progress import BatchProgress
from shopbench.runner.batch.running import UNRANKED, BatchOptions, Observer, run_batch
from shopbench.runner.batch.selection import Selection, select

__all__ = [
    "UNRANKED",
    "BatchOptions",
    "BatchProgress",
    "Observer",
    "Selection",
    "run_batch",
    "select",
]
