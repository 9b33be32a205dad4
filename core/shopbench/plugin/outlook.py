"""What a solver may know of a run before its clock starts."""

from collections.abc import Mapping
from typing import Any, Self

from attrs import field, frozen

from shopbench.model import Feature, Instance, Objective, Weights, features_of, stages_of


@frozen
class Outlook:
    """The kind and size of a coming run. It holds no time of any operation, so no search can begin.

    Attributes:
        jobs, machines: How many there are.
        operations: How many there are in all plans together.
        options: The same as ``modes``.
        flexible: Whether some operation has more than one machine.
        params: Every parameter's value.
        front: The metrics to trade off, if a front is asked for.
        extensions: The name and the version of each.
        stages: How many stages all work flows through in one order. 0 if it does not.
    """

    features: frozenset[Feature]
    objective: Objective | Weights
    jobs: int
    machines: int
    operations: int
    options: int
    flexible: bool
    time_limit: float
    threads: int
    params: Mapping[str, Any] = field(hash=False)
    front: tuple[Objective, ...] = ()
    extensions: tuple[tuple[str, int], ...] = ()
    stages: int = 0

    @property
    def modes(self) -> int:
        """How many modes the operations have, each a machine and perhaps a worker."""
        return self.options

    @classmethod
    def of(
        cls,
        instance: Instance,
        time_limit: float,
        threads: int,
        params: Mapping[str, Any],
        front: tuple[Objective, ...] = (),
    ) -> Self:
        operations = list(instance.operations())
        return cls(
            features=features_of(instance),
            objective=instance.objective,
            jobs=len(instance.jobs),
            machines=len(instance.machines),
            operations=len(operations),
            options=sum(len(each.modes()) for each in operations),
            flexible=any(len(each.machines()) > 1 for each in operations),
            time_limit=time_limit,
            threads=threads,
            params=dict(params),
            front=front,
            extensions=tuple(instance.extension_versions.items()),
            stages=len(stages_of(instance)),
        )
