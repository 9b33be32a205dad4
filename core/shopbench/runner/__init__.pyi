from .batch.library import benchmark as benchmark
from .batch.library import read_results as read_results
from .referee import solve as solve
