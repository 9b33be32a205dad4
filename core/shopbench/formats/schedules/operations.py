"""The ways to read a column of operations: by name, within the job, or across the instance."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property, partial

from shopbench.formats.instances import OPERATION_NUMBERS
from shopbench.formats.schedules import numbering
from shopbench.formats.schedules.numbering import Base, Ids, Numbering, Reading, Scope, numbers_in
from shopbench.model import Instance

# A row's job, its plan or the empty text, and what it has in the operation column.
Cell = tuple[str, str, str]
# The operation that a row means under each of its job's plans that has one.
ByPlan = Mapping[str, str]
# For each number, the job and the operation that have it.
_Count = Mapping[int, tuple[str, ByPlan]]


class OperationColumn:
    """The column's text, set against the instance's operations."""

    def __init__(self, instance: Instance, written: Sequence[str], given: Numbering) -> None:
        self._instance = instance
        self._numbering = given
        self._written = set(written)
        self._numbers = numbers_in(written)
        shared = cache(Ids)  # most plans have the same ids
        self._ids = {
            job.id: {p.id: shared(tuple(each.id for each in p.operations)) for p in job.plans}
            for job in instance.jobs
        }

    def readings(self) -> list[Reading[Cell, ByPlan]]:
        """The ways to read it beside a column of jobs."""
        readings: list[Reading[Cell, ByPlan]] = []
        for base, scope in self._choices():
            if scope is Scope.INSTANCE:
                readings += [
                    Reading(base, partial(self._across, n, base), scope) for n in self._counts
                ]
            else:
                readings.append(Reading(base, partial(self._within, base), scope))
        return readings

    def readings_of_jobs(self) -> list[Reading[str, str]]:
        """The ways to tell each row's job from its operation alone."""
        owners: dict[str, str] = {}
        for job, _, name in self._listed():
            owners[name] = job if owners.get(name, job) == job else ""
        readings: list[Reading[str, str]] = [
            Reading(Base.NAMES, lambda written: owners.get(written, ""))
        ]
        for base, scope in self._choices():
            if scope is Scope.INSTANCE:
                readings.append(Reading(base, partial(self._owner, base), scope))
        return readings

    def numbers_a_graph(self) -> bool:
        """Whether it numbers the nodes of an assembly graph, which we cut into several jobs."""
        jobs = self._instance.jobs
        is_graph = OPERATION_NUMBERS in self._instance.metadata and any(job.after for job in jobs)
        return is_graph and len(self._numbers) > max(len(j.plans[0].operations) for j in jobs)

    def _choices(self) -> Iterator[tuple[Base, Scope | None]]:
        given, scope = self._numbering.operation, self._numbering.operation_scope
        names = (name for _, _, name in self._listed())
        bases = numbering.possible_bases(self._written, self._numbers, names, given)
        if not given and scope is not Scope.JOB and Base.ZERO in bases and self._are_nodes():
            yield Base.ZERO, Scope.INSTANCE
            return
        if scope and not given:
            bases = [Base.ONE, Base.ZERO]
        for base in bases:
            if base is Base.NAMES:
                yield base, None
            else:
                yield from ((base, each) for each in Scope if scope in (None, each))

    def _are_nodes(self) -> bool:
        """Whether the numbers are all a graph's own, and too many to count within a job."""
        if OPERATION_NUMBERS not in self._instance.metadata or not self._numbers:
            return False
        longest = max(len(p.operations) for job in self._instance.jobs for p in job.plans)
        numbers = set(self._numbers.values())
        return max(numbers) > longest and numbers <= self._counts[0].keys()

    def _within(self, base: Base, cell: Cell) -> ByPlan:
        job, plan, written = cell
        plans, number = self._ids.get(job, {}), self._numbers.get(written)
        return {
            name: operation
            for name, ids in plans.items()
            if (name == plan or plan not in plans)
            and (operation := ids.find(written, number, base))
        }

    def _across(self, count: _Count, base: Base, cell: Cell) -> ByPlan:
        job, plan, written = cell
        owner, by_plan = self._look_up(count, base, written)
        if owner != job:
            return {}
        return {plan: by_plan[plan]} if plan in by_plan else by_plan

    def _owner(self, base: Base, written: str) -> str:
        return self._look_up(self._counts[0], base, written)[0]

    def _look_up(self, count: _Count, base: Base, written: str) -> tuple[str, ByPlan]:
        first = 1 if base is Base.ONE else 0
        return count.get(self._numbers.get(written, -1) - first, ("", {}))

    @cached_property
    def _counts(self) -> list[_Count]:
        """A graph's own node numbers, if the instance has them, and then the listed order."""
        listed = {n: (job, {plan: name}) for n, (job, plan, name) in enumerate(self._listed())}
        numbers = self._instance.metadata.get(OPERATION_NUMBERS)
        nodes: dict[int, tuple[str, dict[str, str]]] = {}
        for job, plan, name in self._listed() if isinstance(numbers, dict) else ():
            of_job = self._instance.metadata[OPERATION_NUMBERS].get(job)
            if isinstance(of_job, dict) and isinstance(number := of_job.get(name), int):
                nodes.setdefault(number, (job, {}))[1][plan] = name
        return [nodes, listed] if nodes else [listed]

    def _listed(self) -> Iterator[tuple[str, str, str]]:
        for job in self._instance.jobs:
            for plan in job.plans:
                yield from ((job.id, plan.id, operation.id) for operation in plan.operations)
