"""What a ``shopbench run`` asked for, so that a run that is missing can be named."""

from collections.abc import Iterator, Mapping
from typing import Any

from attrs import field, frozen

from shopbench.records.record import Hardware, RunKey


@frozen(kw_only=True)
class Batch:
    """One solver with one set of parameters, on instances of one suite.

    Attributes:
        instances: The fingerprint of each, by name.
        hardware: Where it runs. None on a cluster, whose machines may differ, and in older files.
        name, workload: As in its runs' keys.
    """

    solver: str
    solver_version: str
    params: Mapping[str, Any] = field(factory=dict)
    label: str = ""
    suite: str
    instances: Mapping[str, str]
    time_limit: float
    threads: int
    memory_limit_mb: int | None = None
    seeds: tuple[int, ...]
    hardware: Hardware | None = None
    name: str = ""
    workload: int = 0

    def runs(self) -> Iterator[RunKey]:
        for instance, fingerprint in self.instances.items():
            for seed in self.seeds:
                yield RunKey(
                    solver=self.solver,
                    solver_version=self.solver_version,
                    params=self.params,
                    suite=self.suite,
                    instance=instance,
                    fingerprint=fingerprint,
                    time_limit=self.time_limit,
                    threads=self.threads,
                    memory_limit_mb=self.memory_limit_mb,
                    seed=seed,
                    name=self.name,
                    workload=self.workload,
                )
