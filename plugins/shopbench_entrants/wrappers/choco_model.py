"""Choco through pychoco, under its default search with lazy clause generation.

The model is ours: a start for each operation, a Boolean for each of its ways, and a cumulative
constraint of capacity 1 on each machine and worker. A greedy schedule, which counts, is its hint.
Each schedule that it finds is shifted left. Without lazy clause generation the default search never
restarts, and pychoco 0.4.0's ``set_geometrical_restart`` raises ``TypeError``.
"""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

import shopbench
from shopbench import Feature, Instance, Job, Objective, Operation, Run, ScheduleBuilder

_LARGEST = 2**30  # its integers have 32 bits
_CITATION = """@article{pychoco,
  author = {Justeau-Allaire, Dimitri and Prud'homme, Charles},
  title = {pychoco: all-inclusive {Python} bindings for the {Choco}-solver constraint programming
    library},
  journal = {Journal of Open Source Software},
  volume = {10},
  number = {113},
  pages = {8847},
  year = {2025}
}"""


def prepare() -> None:
    import pychoco  # noqa: F401


def _horizon(instance: Instance) -> int:
    times = (max(time for _, _, time in each.options()) for each in instance.operations())
    return sum(times) + max(job.release for job in instance.jobs)


def declines(instance: Instance) -> str | None:
    if any(worker.available_from for worker in instance.workers):
        return "workers who begin late are not modelled"
    if _horizon(instance) * (1 + sum(job.weight for job in instance.jobs)) >= _LARGEST:
        return "its numbers may not fit in 32 bits"
    return None


class Step(NamedTuple):
    """An operation's start, and for each (machine, worker) the Boolean that chooses it."""

    job: str
    operation: Operation
    start: Any
    ways: dict[tuple[str, str | None], Any]


class Shop:
    """The model of schedules whose objective is at most ``most``."""

    def __init__(self, instance: Instance, most: int) -> None:
        from pychoco import Model

        self.model = Model(lcg=True)
        self._horizon = most if instance.objective is Objective.MAKESPAN else _horizon(instance)
        self._uses: dict[tuple[str, str], list[tuple[Any, int, Any]]] = defaultdict(list)
        ends = {job.id: self._time() for job in instance.jobs}
        steps = (step for job in instance.jobs for step in self._add_job(job, ends))
        self.steps = {(step.job, step.operation.id): step for step in steps}
        for uses in self._uses.values():
            self._one_at_a_time(uses)
        self.objective = self.model.intvar(0, most, bounded_domain=True)
        self._add_objective(instance, ends)

    def _time(self, earliest: int = 0) -> Any:
        return self.model.intvar(earliest, self._horizon, bounded_domain=True)

    def _before(self, first: Any, time: int, second: Any) -> Any:
        return self.model.arithm(second, "-", first, ">=", time)

    def _add_job(self, job: Job, ends: dict[str, Any]) -> list[Step]:
        model, operations = self.model, job.plans[0].operations
        starts = [self._time(job.release) for _ in operations]
        for part in job.after:
            self._before(ends[part], 0, starts[0]).post()
        steps = []
        for each, start, later in zip(operations, starts, [*starts[1:], ends[job.id]], strict=True):
            self._before(start, each.shortest(), later).post()
            options, ways = each.options(), {}
            for machine, worker, time in options:
                chosen = model.boolvar() if len(options) > 1 else model.boolvar(True)
                ways[machine, worker] = chosen
                if time > each.shortest():
                    self._before(start, time, later).implied_by(chosen)
                self._uses["machine", machine].append((start, time, chosen))
                if worker is not None:
                    self._uses["worker", worker].append((start, time, chosen))
            if len(options) > 1:
                model.sum(list(ways.values()), "=", 1).post()
            steps.append(Step(job.id, each, start, ways))
        return steps

    def _one_at_a_time(self, uses: list[tuple[Any, int, Any]]) -> None:
        """A way that is not chosen has height 0."""
        model = self.model
        lasting, empty = [use for use in uses if use[1]], [use for use in uses if not use[1]]
        if len(lasting) > 1:
            tasks = [model.task(start, time) for start, time, _ in lasting]
            model.cumulative(tasks, [chosen for _, _, chosen in lasting], model.intvar(1)).post()
        # An operation of length 0 may not lie inside another, which a cumulative would allow.
        for (instant, _, is_here), (start, time, chosen) in product(empty, lasting):
            if instant is not start:
                is_first, is_last = model.boolvars(2)
                self._before(instant, 0, start).implied_by(is_first)
                self._before(start, time, instant).implied_by(is_last)
                model.add_clauses([is_first, is_last], [is_here, chosen])

    def _add_objective(self, instance: Instance, ends: dict[str, Any]) -> None:
        if instance.objective is Objective.MAKESPAN:
            for end in ends.values():
                self._before(end, 0, self.objective).post()
        else:
            terms, weights = [self.objective], [-1]
            for job in instance.jobs:
                if job.due is not None and job.weight:
                    terms.append(self._time())
                    weights.append(job.weight)
                    self._before(ends[job.id], -job.due, terms[-1]).post()
            self.model.scalar(terms, weights, "<=", 0).post()
        self.model.set_objective(self.objective, maximize=False)


def _greedy(instance: Instance) -> ScheduleBuilder:
    """The jobs take turns, and each operation goes where it ends first."""
    builder = ScheduleBuilder(instance)
    while not builder.done():
        for job in instance.jobs:
            if choices := builder.choices(job.id):
                builder.take(min(choices, key=lambda choice: choice.end))
    return builder


def _shifted_left(instance: Instance, steps: list[Step]) -> ScheduleBuilder:
    """``steps`` are in an order that keeps precedence, which settles ties."""
    timed = []
    for step in steps:
        way = next(way for way, chosen in step.ways.items() if chosen.get_lb())
        timed.append((step.start.get_lb(), step.operation.time(*way), step, way))
    builder = ScheduleBuilder(instance)
    for _, _, step, (machine, worker) in sorted(timed, key=lambda each: each[:2]):
        builder.append(step.job, step.operation.id, machine, worker=worker)
    return builder


def solve(instance: Instance, run: Run) -> None:
    greedy = _greedy(instance)
    run.submit(first := greedy.solution())
    shop = Shop(instance, best := greedy.objective())
    steps = [shop.steps[row.job, row.operation] for row in first.operations]
    solver = shop.model.get_solver()
    solver.add_hint(shop.objective, best)
    for step, row in zip(steps, first.operations, strict=True):
        if len(step.ways) > 1:
            solver.add_hint(step.ways[row.machine, row.worker], 1)
    for step, row in zip(steps, first.operations, strict=True):
        solver.add_hint(step.start, row.start)
    solver.limit_time(f"{run.remaining():.3f}s")
    while not run.should_stop():
        if not solver.solve():
            # The state is also TERMINATED after each schedule, so it is a proof only here.
            if solver.get_search_state() == "TERMINATED" and solver.get_solution_count():
                run.bound(best)
            return
        schedule = _shifted_left(instance, steps)
        if schedule.objective() < best:
            best = schedule.objective()
            run.submit(schedule.solution())


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    return [
        shopbench.Solver(
            name="choco",
            version="0.4.0-1",  # pychoco's, then this file's
            solve=solve,
            description="Choco's default search, on our model and from a greedy schedule",
            features=[Feature.ASSEMBLY, Feature.RELEASE, Feature.WORKERS],
            objectives=[Objective.MAKESPAN, Objective.TOTAL_WEIGHTED_TARDINESS],
            declines=declines,
            prepare=prepare,
            exact=True,
            randomized=False,
            libraries=["pychoco"],
            citation=_CITATION,
        )
    ]
