from .batch.library import benchmark as benchmark
from .batch.library import read_results as read_results
from .limits import usable_cores as usable_cores
from .referee import solve as solve
