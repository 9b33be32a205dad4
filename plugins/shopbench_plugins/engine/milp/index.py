"""The sets and indices that the models are written over."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import combinations
from typing import Generic, TypeVar

from attrs import frozen

from shopbench import Instance, Job, Operation, Plan, ScheduledOperation, features_of
from shopbench_plugins.engine.bounds.margins import predecessors_of

T = TypeVar("T", bound=Hashable)


class PartialOrder(Generic[T]):
    """What comes before what, directly or not."""

    def __init__(self, predecessors: Mapping[T, Iterable[T]]) -> None:
        self._index = {item: index for index, item in enumerate(predecessors)}
        self._earlier: dict[T, int] = dict.fromkeys(predecessors, 0)  # sets, as bits
        for item in TopologicalSorter(predecessors).static_order():
            for other in predecessors[item]:
                self._earlier[item] |= self._earlier[other] | 1 << self._index[other]

    def precedes(self, first: T, second: T) -> bool:
        return bool(self._earlier[second] >> self._index[first] & 1)


@frozen(eq=False)
class IndexedOperation:
    """One operation of one plan of one job. Its label, such as j2p1o3, counts them from 1."""

    label: str
    job: Job
    plan: Plan
    operation: Operation

    @property
    def durations(self) -> Mapping[str, int]:
        return self.operation.durations

    @property
    def family(self) -> str:
        return self.job.family_of(self.operation)

    @property
    def may_be_instant(self) -> bool:
        return 0 in self.durations.values()


class Route:
    """One plan of one job, as tasks and the arcs between them."""

    def __init__(self, label: str, job: Job, plan: Plan) -> None:
        named = {
            operation.id: IndexedOperation(f"{label}o{number}", job, plan, operation)
            for number, operation in enumerate(plan.operations, 1)
        }
        before = {named[b]: [named[a] for a in some] for b, some in predecessors_of(plan).items()}
        self.label, self.job, self.plan = label, job, plan
        self.tasks = list(named.values())
        self.arcs = [(first, second) for second, some in before.items() for first in some]
        self.order = PartialOrder(before)
        followed = {first for first, _ in self.arcs}
        self.sources = [task for task in self.tasks if not before[task]]
        self.sinks = [task for task in self.tasks if task not in followed]

    def open_pairs(self) -> Iterator[tuple[IndexedOperation, IndexedOperation]]:
        """The pairs of tasks that may run in either order."""
        if not self.plan.runs_as_listed():
            for one, other in combinations(self.tasks, 2):
                if not (self.order.precedes(one, other) or self.order.precedes(other, one)):
                    yield one, other


class Index:
    """An instance, indexed.

    Attributes:
        deadlines: By job, a completion time that some optimal schedule meets.
        horizon: The latest deadline. No time in the instance is more than 1 above it.
        warm_start: A schedule's rows in the order of their times, or none.
        routes: By job.
        on_machine: By machine, the tasks that it can do.
    """

    def __init__(
        self,
        instance: Instance,
        deadlines: Mapping[str, int],
        warm_start: Sequence[ScheduledOperation] = (),
    ) -> None:
        self.instance = instance
        self.features = features_of(instance)
        self.deadlines = deadlines
        self.horizon = max(deadlines.values())
        self.warm_start = sorted(warm_start, key=lambda row: (row.start, row.end))
        self.job_label = {job.id: f"j{n}" for n, job in enumerate(instance.jobs, 1)}
        self.machine_label = {each.id: f"m{n}" for n, each in enumerate(instance.machines, 1)}
        self.routes = {
            job.id: [
                Route(f"{self.job_label[job.id]}p{number}", job, plan)
                for number, plan in enumerate(job.plans, 1)
            ]
            for job in instance.jobs
        }
        self.all_routes = [route for routes in self.routes.values() for route in routes]
        self.tasks = [task for route in self.all_routes for task in route.tasks]
        self.on_machine: dict[str, list[IndexedOperation]] = {
            machine: [] for machine in self.machine_label
        }
        for task in self.tasks:
            for machine in task.durations:
                self.on_machine[machine].append(task)

    def modes(self) -> Iterator[tuple[IndexedOperation, str]]:
        """Each task with each machine that can do it."""
        return ((task, machine) for task in self.tasks for machine in task.durations)

    def label(self, task: IndexedOperation, machine: str) -> str:
        return f"{task.label}_{self.machine_label[machine]}"
