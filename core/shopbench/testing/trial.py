"""The runs that the conformance checks are made of."""

from collections.abc import Collection, Iterator, Mapping
from itertools import count
from typing import NamedTuple, Self

from attrs import evolve

from shopbench.model import (
    Feature,
    Instance,
    Job,
    Member,
    Objective,
    Operation,
    Plan,
    Shifts,
    Solution,
    features_of,
)
from shopbench.plugin import Solver, Value
from shopbench.records import Record, Status
from shopbench.runner.referee import Entrant, Slot, Task, lone_problem
from shopbench.runner.settings import Settings
from shopbench.testing.instances import random_instance
from shopbench.testing.reference import has_an_easy_schedule
from shopbench.toolkit import Timing

_PATIENCE = 20  # times the usual limit, for a solver that is slow to give its first schedule
_FEW_JOBS = 3
_NEEDS = {
    Feature.PAUSABLE: Feature.CALENDARS,
    Feature.OVERTIME: Feature.CALENDARS,
    Feature.START_UPS: Feature.POOLS,
}
_JOB_SHOPS = 4  # one instance in so many, for solvers that decline a choice of machines


class Attempt(NamedTuple):
    instance: Instance
    record: Record
    first: Solution | None


class Trial:
    """Runs one solver under the real runner, and remembers every attempt."""

    def __init__(self, solver: Solver, entrant: Entrant, time_limit: float, verbose: bool) -> None:
        self.solver = solver
        self.entrant = entrant
        self.time_limit = time_limit
        self.long_limit = _PATIENCE * time_limit
        self.attempts: list[Attempt] = []
        self._verbose = verbose
        self._slot = Slot()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._slot.close()

    def instances(
        self,
        features: Collection[Feature],
        objective: Objective | None = None,
        *,
        jobs: int = 3,
        machines: int = 3,
        operations: int = 2,
    ) -> Iterator[Instance]:
        """Endless instances, always the same, that have these features and a schedule."""
        objective = objective or next(each for each in Objective if each in self.solver.objectives)
        wanted = set(features) - {Feature.EXTENSIONS}
        wanted |= {_NEEDS[each] for each in features if each in _NEEDS}
        for seed in count(100 * list(Objective).index(objective)):
            instance = random_instance(
                seed, wanted, objective, jobs=jobs, machines=machines, operations=operations
            )
            if len(instance.jobs) > _FEW_JOBS:  # some work would never fit, or some job be late
                instance = _eased(instance)
            if seed % _JOB_SHOPS == _JOB_SHOPS - 1:
                instance = _without_choices(instance)
            if features_of(instance) == wanted and has_an_easy_schedule(instance):
                yield instance

    def run(
        self,
        instance: Instance,
        time_limit: float,
        seed: int = 0,
        params: Mapping[str, Value] | None = None,
    ) -> Attempt:
        entrant = evolve(self.entrant, params={**self.entrant.params, **(params or {})})
        settings = Settings(time_limit=time_limit, verbose=self._verbose)
        found: list[Solution] = []
        task = Task(entrant, lone_problem(instance), settings, seed)
        record = self._slot.run(task, lambda _, solution: found.append(solution))
        self.attempts.append(Attempt(instance, record, found[0] if found else None))
        return self.attempts[-1]

    def run_patiently(self, instance: Instance, seed: int = 0) -> Attempt:
        """A short run, and a long one if that gave no schedule."""
        attempt = self.run(instance, self.time_limit, seed)
        if attempt.record.status is Status.NO_SOLUTION:
            return self.run(instance, self.long_limit, seed)
        return attempt


def _without_choices(instance: Instance) -> Instance:
    def fixed(operation: Operation) -> Operation:
        if operation.durations:
            return evolve(operation, durations=dict([*operation.durations.items()][:1]), workers={})
        return evolve(operation, workers=dict([*operation.workers.items()][:1]))

    def plans(job: Job) -> list[Plan]:
        return [evolve(plan, operations=map(fixed, plan.operations)) for plan in job.plans]

    return evolve(instance, jobs=[evolve(job, plans=plans(job)) for job in instance.jobs])


def _eased(instance: Instance) -> Instance:
    """Without the workers' shifts, with ample pools, and with deadlines that are always kept."""
    machines = [
        evolve(each, shifts=each.shifts and Shifts(24, [(0, 20)])) for each in instance.machines
    ]
    instance = evolve(
        instance, machines=machines, workers=[evolve(w, shifts=None) for w in instance.workers]
    )
    pools = [evolve(pool, members=[*pool.members, Member(4)]) for pool in instance.pools]
    instance = evolve(instance, pools=pools)
    horizon = Timing(instance).horizon()
    return evolve(
        instance, jobs=[evolve(job, deadline=job.deadline and horizon) for job in instance.jobs]
    )
