"""How soon a job could be complete with the shop to itself. These are bounds, so never too late."""

from graphlib import TopologicalSorter
from math import inf

from shopbench.model import Instance, Job, Operation, Plan
from shopbench.toolkit import Timing


class Alone:
    """Setups, max waits and vehicles are left out. Infinity means that it fits no shift."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._timing = instance, Timing(instance)
        self._jobs = {job.id: job for job in instance.jobs}
        self._ends: dict[str, float] = {}

    def end(self, job: Job, release: int | None = None) -> float:
        """With its parts made beforehand, and from another release if one is given."""
        needed, coming = {}, [*job.after]
        while coming:
            if (name := coming.pop()) not in needed and name not in self._ends:
                needed[name] = self._jobs[name].after
                coming += needed[name]
        for name in TopologicalSorter(needed).static_order():
            if name not in self._ends:
                self._ends[name] = self._after_parts(self._jobs[name], self._jobs[name].release)
        return self._after_parts(job, job.release if release is None else release)

    def _after_parts(self, job: Job, release: int) -> float:
        ready = max([release, *(self._ends[part] for part in job.after)])
        return min(
            self._in_turn(plan, ready) if plan.runs_as_listed() else self._in_any_order(plan, ready)
            for plan in job.plans
        )

    def _in_turn(self, plan: Plan, ready: float) -> float:
        first, *others = plan.operations
        ends = {machine: self._end(first, machine, ready) for machine in first.machines()}
        for each in others:
            time = self._instance.transport_time
            arrivals = {
                to: min(end + max(each.wait.min, time(at, to)) for at, end in ends.items())
                for to in each.machines()
            }
            ends = {to: self._end(each, to, arrival) for to, arrival in arrivals.items()}
        return min(ends.values())

    def _in_any_order(self, plan: Plan, ready: float) -> float:
        ends = (
            min(self._end(o, machine, ready) for machine in o.machines()) for o in plan.operations
        )
        return max(ready + sum(each.shortest() for each in plan.operations), *ends)

    def _end(self, operation: Operation, machine: str, ready: float) -> float:
        if ready == inf:
            return inf
        workers = [*operation.workers[machine]] if machine in operation.workers else [None]
        spans = (self._timing.earliest(operation, machine, each, int(ready)) for each in workers)
        return min((span[1] for span in spans if span), default=inf)
