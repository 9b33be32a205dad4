"""Why a shop has no plan: work that fits no shift, or orders whose deadlines clash."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from attrs import evolve, frozen

from shopbench.model import Instance, Job, Objective, Solution
from shopbench.planning.alone import Alone
from shopbench.planning.comparison import Key
from shopbench.plugin import Registry
from shopbench.records import Record, Status
from shopbench.runner.referee import Slot, Task, lone_problem, parse_entrants, usable_cores
from shopbench.runner.settings import NO_PREPARE_LIMIT, Settings
from shopbench.toolkit import ScheduleBuilder, Timing, without_extensions

_PROVER = "cpsat"
_SHORTEST_TRY = 2.0  # seconds


@frozen(kw_only=True)
class Obstacles:
    """What stands in the way. Each part is empty if nothing of its kind was found.

    Attributes:
        unfit: Operations, as (job, operation), for which no shift is long enough.
        tangled: Jobs whose own waits, transports and setups seem to rule each other out.
        clash: Jobs that were proved unable to keep their deadlines, even with the shop their own.
        contested: The machines, workers or pool that those jobs need most, if they share any.
        least_late: An infeasible plan, which misses the deadlines by the least that was found.
        overrun: By how much it does, over all jobs.
    """

    unfit: tuple[Key, ...] = ()
    tangled: tuple[str, ...] = ()
    clash: tuple[str, ...] = ()
    contested: tuple[str, ...] = ()
    least_late: Solution | None = None
    overrun: int = 0

    def rules_out(self, instance: Instance) -> bool:
        """Whether the clash proves that there is no schedule. Other jobs may shorten a way."""
        return bool(self.clash) and not (instance.setups or instance.vehicles)

    def sentences(self) -> Iterator[str]:
        for job, operation in self.unfit:
            yield f"job {job} operation {operation} fits no shift; let it pause, or lengthen one"
        for job in self.tangled:
            yield f"no way was found to do job {job} alone within its max waits and blocking"
        if len(self.clash) == 1:
            yield f"job {self.clash[0]} cannot keep its deadline, even with the shop to itself"
        elif self.clash:
            rivalry = f"; they compete for {', '.join(self.contested)}" if self.contested else ""
            yield f"jobs {', '.join(self.clash)} cannot all keep their deadlines{rivalry}"

    def to_data(self) -> dict[str, Any]:
        named = {"tangled": [*self.tangled], "clash": [*self.clash], "contested": [*self.contested]}
        return {"unfit": [[*each] for each in self.unfit], **named, "overrun": self.overrun}


def why_not(instance: Instance, time_limit: float = 10.0, threads: int | None = None) -> Obstacles:
    """Half of the time goes to finding jobs that clash, and half to the least late plan.

    Only the core's rules are looked at, so a shop with extensions gets no least late plan.
    """
    is_extended, instance = bool(instance.extensions), without_extensions(instance)
    if unfit := tuple(_unfit(instance)):
        return Obstacles(unfit=unfit)
    if tangled := tuple(_tangled(instance)):
        return Obstacles(tangled=tangled)
    alone = Alone(instance)
    slack = {j.id: j.deadline - alone.end(j) for j in instance.jobs if j.deadline is not None}
    bound = sorted(slack, key=slack.__getitem__)
    if not bound:
        return Obstacles()
    registry, threads = Registry(), threads or usable_cores()
    with Slot() as slot:

        def run(solver: str, shop: Instance, seconds: float) -> Record:
            [entrant] = parse_entrants([solver], {}, registry)
            settings = Settings(
                time_limit=max(seconds, _SHORTEST_TRY),
                threads=threads,
                prepare_limit=NO_PREPARE_LIMIT,
            )
            return slot.run(Task(entrant, lone_problem(shop), settings, 0))

        left = max(time_limit / 2, _SHORTEST_TRY)

        def clashes(names: Collection[str]) -> bool:
            nonlocal left
            if left <= 0 or not names:
                return False
            record = run(_PROVER, _alone(instance, names), left / 4)
            left -= record.seconds
            return record.status is Status.INFEASIBLE

        found = bound[:1] if slack[bound[0]] < 0 else _tightest_clash(bound, clashes)
        clash = [job.id for job in instance.jobs if job.id in found]
        contested = _contested(_alone(instance, clash).jobs) if clash[1:] else ()
        if is_extended:
            return Obstacles(clash=tuple(clash), contested=contested)
        jobs = [evolve(job, due=job.deadline, deadline=None, weight=1) for job in instance.jobs]
        lateness = evolve(instance, jobs=jobs, objective=Objective.TOTAL_WEIGHTED_TARDINESS)
        late = run("auto", lateness, time_limit / 2)
    mark = {"infeasible": "it misses deadlines"} if late.objective else {}
    return Obstacles(
        clash=tuple(clash),
        contested=contested,
        least_late=late.solution and evolve(late.solution, objective=None, metadata=mark),
        overrun=late.objective or 0,
    )


def _unfit(instance: Instance) -> Iterator[Key]:
    """Of the jobs that have such an operation in every plan."""
    modes_of = Timing(instance).modes
    for job in instance.jobs:
        by_plan = [
            [each.id for each in plan.operations if not modes_of(each)] for plan in job.plans
        ]
        if all(by_plan):
            yield from dict.fromkeys((job.id, name) for names in by_plan for name in names)


def _tangled(instance: Instance) -> Iterator[str]:
    for job in instance.jobs if Timing(instance).has_storage_limits else ():
        if not ScheduleBuilder(evolve(instance, jobs=[evolve(job, after=())])).choices():
            yield job.id


def _alone(instance: Instance, names: Collection[str]) -> Instance:
    """These jobs and their parts, with only their own deadlines, and with nothing to minimise."""
    parts, needed, coming = {job.id: job.after for job in instance.jobs}, set(), list(names)
    while coming:
        if (name := coming.pop()) not in needed:
            needed.add(name)
            coming += parts[name]
    jobs = [
        evolve(job, due=None, deadline=job.deadline if job.id in names else None)
        for job in instance.jobs
        if job.id in needed
    ]
    return evolve(instance, jobs=jobs, objective=Objective.TARDY_JOBS)


def _tightest_clash(names: list[str], clashes: Callable[[Collection[str]], bool]) -> list[str]:
    """Few jobs are quickly proved to clash, so the first two are tried, then four, and so on."""
    size = 2
    while not clashes(names[:size]):
        if size >= len(names):
            return []
        size *= 2
    return _smallest([], names[:size], clashes)


def _smallest(
    given: list[str], others: list[str], clashes: Callable[[Collection[str]], bool]
) -> list[str]:
    """Those of ``others`` that must join ``given`` for a clash: Junker's QuickXplain (2004).

    A try that proves nothing only leaves a job in, so the result was always proved to clash.
    """
    if len(others) == 1:
        return others
    first, second = others[: len(others) // 2], others[len(others) // 2 :]
    if clashes(given + first):
        return _smallest(given, first, clashes)
    second = _smallest(given + first, second, clashes)
    return second if clashes(given + second) else _smallest(given + second, first, clashes) + second


def _contested(jobs: Sequence[Job]) -> tuple[str, ...]:
    """The machines, workers or pool with the most work each that several jobs depend on."""
    work: Counter[tuple[str, ...]] = Counter()
    users = defaultdict(set)
    for job in jobs:
        for operation in (each for plan in job.plans for each in plan.operations):
            crew = (
                () if operation.durations else {w for by in operation.workers.values() for w in by}
            )
            groups = (operation.machines(), crew, *([pool] for pool in operation.pools()))
            for group in (tuple(sorted(each)) for each in groups if each):
                work[group] += operation.shortest()
                for name in group:
                    users[name].add(job.id)
    shared = [group for group in work if any(len(users[name]) > 1 for name in group)]
    return max(shared, key=lambda group: work[group] / len(group), default=())
