"""Pumpkin's lazy clause generation, under its default search.

The model is ours: a start for each operation, a literal for each of its ways, and a cumulative
constraint of capacity 1 on each machine and worker. Pumpkin's first decisions are random, so
it begins from a greedy schedule, which counts. Each schedule that it finds is shifted left, and the
next must be better than that.
"""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

import shopbench
from shopbench import Feature, Instance, Job, Objective, Operation, Run, ScheduleBuilder

_LARGEST = 2**30  # its integers have 32 bits
_CITATION = """@inproceedings{pumpkin,
  author = {Flippo, Maarten and Sidorov, Konstantin and Marijnissen, Imko and Smits, Jeff and
    Demirovi{\\'c}, Emir},
  title = {A Multi-Stage Proof Logging Framework to Certify the Correctness of {CP} Solvers},
  booktitle = {Principles and Practice of Constraint Programming (CP)},
  year = {2024}
}"""


def prepare() -> None:
    import pumpkin_solver  # noqa: F401


def _horizon(instance: Instance) -> int:
    times = (max(time for _, _, time in each.options()) for each in instance.operations())
    return sum(times) + max(job.release for job in instance.jobs)


def declines(instance: Instance) -> str | None:
    if any(worker.available_from for worker in instance.workers):
        return "workers who begin late are not modelled"
    parking = sum(time for each in instance.operations() for _, _, time in each.options())
    if parking + _horizon(instance) * (1 + sum(job.weight for job in instance.jobs)) >= _LARGEST:
        return "its numbers may not fit in 32 bits"
    return None


class Step(NamedTuple):
    """An operation's start, and for each (machine, worker) the literal that chooses it."""

    job: str
    operation: Operation
    start: Any
    ways: dict[tuple[str, str | None], Any]


class Shop:
    """The model of schedules that end by ``horizon``."""

    def __init__(self, instance: Instance, horizon: int, seed: int) -> None:
        from pumpkin_solver import Model, constraints

        self.model, self._rules, self._horizon = Model(seed=seed), constraints, horizon
        self._tag = self.model.new_constraint_tag()
        self._uses: dict[tuple[str, str], list[tuple[Any, int, Any]]] = defaultdict(list)
        ends = {job.id: self.model.new_integer_variable(0, horizon) for job in instance.jobs}
        steps = (step for job in instance.jobs for step in self._add_job(job, ends))
        self.steps = {(step.job, step.operation.id): step for step in steps}
        for uses in self._uses.values():
            self._one_at_a_time(uses)
        self._terms = self._objective(instance, ends)

    def _before(self, first: Any, time: int, second: Any) -> Any:
        return self._rules.BinaryLessThanEqual(first.offset(time), second, self._tag)

    def _add_job(self, job: Job, ends: dict[str, Any]) -> list[Step]:
        model, operations = self.model, job.plans[0].operations
        starts = [model.new_integer_variable(job.release, self._horizon) for _ in operations]
        for part in job.after:
            model.add_constraint(self._before(ends[part], 0, starts[0]))
        steps = []
        for each, start, later in zip(operations, starts, [*starts[1:], ends[job.id]], strict=True):
            model.add_constraint(self._before(start, each.shortest(), later))
            options, ways = each.options(), {}
            for machine, worker, time in options:
                ways[machine, worker] = chosen = model.new_boolean_variable()
                model.add_implication(self._before(start, time, later), chosen)
                use = (start, time, chosen if len(options) > 1 else None)
                self._uses["machine", machine].append(use)
                if worker is not None:
                    self._uses["worker", worker].append(use)
            choices = [chosen.as_integer() for chosen in ways.values()]
            model.add_constraint(self._rules.Equals(choices, 1, self._tag))
            steps.append(Step(job.id, each, start, ways))
        return steps

    def _one_at_a_time(self, uses: list[tuple[Any, int, Any]]) -> None:
        """Pumpkin has no optional tasks, so a way that is not chosen is parked past the horizon."""
        model, rules, tag = self.model, self._rules, self._tag
        tasks, parked = [], self._horizon
        for start, time, chosen in uses:
            if chosen is None:
                tasks.append((start, time))
                continue
            copy = model.new_integer_variable(0, parked)
            model.add_implication(rules.BinaryEquals(copy, start, tag), chosen)
            model.add_implication(rules.Equals([copy], parked, tag), chosen.negate())
            tasks.append((copy, time))
            parked += time
        lasting = [(start, time) for start, time in tasks if time]
        if lasting:
            starts, times = map(list, zip(*lasting, strict=True))
            model.add_constraint(rules.Cumulative(starts, times, [1] * len(times), 1, tag))
        # An operation of length 0 may not lie inside another, which a cumulative would allow.
        for instant, (start, time) in product([at for at, time in tasks if not time], lasting):
            is_first = model.new_boolean_variable()
            model.add_implication(self._before(instant, 0, start), is_first)
            model.add_implication(self._before(start, time, instant), is_first.negate())

    def _objective(self, instance: Instance, ends: dict[str, Any]) -> list[Any]:
        """The terms of its sum."""
        model, terms = self.model, []
        if instance.objective is Objective.MAKESPAN:
            terms.append(model.new_integer_variable(0, self._horizon))
            for end in ends.values():
                model.add_constraint(self._before(end, 0, terms[0]))
            return terms
        for job in instance.jobs:
            if job.due is not None and job.weight:
                tardiness = model.new_integer_variable(0, self._horizon)
                model.add_constraint(self._before(ends[job.id], -job.due, tardiness))
                terms.append(tardiness.scaled(job.weight))
        return terms

    def require_below(self, objective: int) -> None:
        rule = self._rules.LessThanOrEquals(self._terms, objective - 1, self._tag)
        self.model.add_constraint(rule)

    def assumptions(self, solution: shopbench.Solution) -> list[Any]:
        """Those that make it find this schedule."""
        from pumpkin_solver import Comparator, Predicate

        values = []
        for row in solution.operations:
            step = self.steps[row.job, row.operation]
            chosen = step.ways[row.machine, row.worker]
            values += [(step.start, row.start), (chosen.as_integer(), 1)]
        return [Predicate(variable, Comparator.Equal, value) for variable, value in values]


def _greedy(instance: Instance) -> ScheduleBuilder:
    """The jobs take turns, and each operation goes where it ends first."""
    builder = ScheduleBuilder(instance)
    while not builder.done():
        for job in instance.jobs:
            if choices := builder.choices(job.id):
                builder.take(min(choices, key=lambda choice: choice.end))
    return builder


def _shifted_left(instance: Instance, steps: list[Step], values: Any) -> ScheduleBuilder:
    """``steps`` are in an order that keeps precedence, which settles ties."""
    timed = []
    for step in steps:
        way = next(way for way, chosen in step.ways.items() if values.bool_value(chosen))
        timed.append((values.int_value(step.start), step.operation.time(*way), step, way))
    builder = ScheduleBuilder(instance)
    for _, _, step, (machine, worker) in sorted(timed, key=lambda each: each[:2]):
        builder.append(step.job, step.operation.id, machine, worker=worker)
    return builder


def solve(instance: Instance, run: Run) -> None:
    from pumpkin_solver import SatisfactionUnderAssumptionsResult as Result

    greedy = _greedy(instance)
    run.submit(first := greedy.solution())
    horizon = greedy.objective() if instance.objective is Objective.MAKESPAN else _horizon(instance)
    shop = Shop(instance, horizon, run.seed)
    steps = [shop.steps[row.job, row.operation] for row in first.operations]
    assumptions, best = shop.assumptions(first), greedy.objective()
    while not run.should_stop():
        result = shop.model.satisfy_under_assumptions(assumptions, timeout=run.remaining())
        if not isinstance(result, Result.Satisfiable):
            if isinstance(result, Result.Unsatisfiable):
                run.bound(best)
            return
        schedule = _shifted_left(instance, steps, result._0)
        run.submit(schedule.solution())
        assumptions, best = [], schedule.objective()
        if best == 0:
            run.bound(0)
            return
        shop.require_below(best)


@shopbench.hookimpl
def shopbench_solvers() -> list[shopbench.Solver]:
    return [
        shopbench.Solver(
            name="pumpkin",
            version="0.5.0-1",  # Pumpkin's, then this file's
            solve=solve,
            description="Pumpkin's lazy clause generation, on our model and from a greedy schedule",
            features=[Feature.ASSEMBLY, Feature.RELEASE, Feature.WORKERS],
            objectives=[Objective.MAKESPAN, Objective.TOTAL_WEIGHTED_TARDINESS],
            declines=declines,
            prepare=prepare,
            exact=True,
            libraries=["pumpkin-solver"],
            citation=_CITATION,
        )
    ]
