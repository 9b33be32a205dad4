"""The decisions: a plan for each job, and a mode and an interval for each operation."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve, frozen
from ortools.sat.python.cp_model import Domain, IntervalVar, IntVar, LinearExpr

from shopbench import (
    VERSION_1_OBJECTIVES,
    Instance,
    Job,
    Operation,
    Plan,
    ScheduledOperation,
    Solution,
    check,
)
from shopbench.model import Resource, Span
from shopbench.toolkit import cost_of_completions, demands_of
from shopbench_plugins.engine.bounds.margins import Margins
from shopbench_plugins.engine.cp.hinted import HintedModel
from shopbench_plugins.engine.cp.modes import TimedMode, TimedModes


@frozen(eq=False)
class OperationVariables:
    """An operation. Plans of a job that have the very same operation share one task.

    Attributes:
        head, tail: The least time before its start, and after its end.
        modes: Each of its modes, and whether it is done so.
        on: By machine, whether it runs there.
        rank: Its place among the rows that it ties with, if it can have length 0.
        known: Its place in the known schedule's order, and its row there.
        leaves: When its part leaves, if it may block a machine. Otherwise that is its end.
    """

    operation: Operation
    family: str
    head: int
    tail: int
    start: IntVar
    end: IntVar
    length: IntVar
    interval: IntervalVar
    modes: Sequence[tuple[TimedMode, IntVar]]
    on: Mapping[str, IntVar]
    rank: IntVar | None
    known: tuple[int, ScheduledOperation] | None
    leaves: IntVar


@frozen(eq=False)
class Route:
    """A plan, whether it is chosen, and its tasks by operation id."""

    plan: Plan
    chosen: IntVar
    known: bool
    tasks: Mapping[str, OperationVariables]


class Variables:
    """Every decision, hinted with a known schedule that ends within the horizon."""

    def __init__(
        self, model: HintedModel, instance: Instance, known: Solution, horizon: int
    ) -> None:
        self.model = model
        self.instance = instance
        self.horizon = horizon
        self.margins = Margins(instance)
        self.modes = TimedModes(instance, horizon)
        rows = sorted(known.operations, key=lambda row: (row.start, row.end))
        self._rows = {(row.job, row.operation): (place, row) for place, row in enumerate(rows)}
        # Trips that tie are ordered as listed too, so with vehicles the listing is all that counts.
        listed = known.operations if instance.vehicles else rows
        self._ranks = {row: rank for rank, row in enumerate(listed)}
        self.blocking = self.modes.timing.blocking
        self.known_previous: dict[ScheduledOperation, ScheduledOperation] = {}
        self._departures: dict[ScheduledOperation, int] = {}
        for one, other in pairwise(sorted(rows, key=lambda row: row.job)):
            if one.job == other.job:
                self.known_previous[other] = one
                leaves = self.modes.timing.departure(one, other.machine, other.start, other.pickup)
                self._departures[one] = leaves
        self._known_plan = {row.job: row.plan for row in rows}
        self.known_completion = _completions(rows)
        self._most_rows = sum(max(len(p.operations) for p in job.plans) for job in instance.jobs)
        self._always = model.integer(1, 1, 1)
        self.routes = {job.id: self._routes(job) for job in instance.jobs}
        self.tasks_on: dict[str, list[OperationVariables]] = defaultdict(list)
        for job in instance.jobs:
            for task in self.tasks_of(job):
                for machine in task.on:
                    self.tasks_on[machine].append(task)

    def tasks_of(self, job: Job) -> list[OperationVariables]:
        return list(dict.fromkeys(t for route in self.routes[job.id] for t in route.tasks.values()))

    def solution(
        self, values: Sequence[int], trips: Mapping[OperationVariables, tuple[str, int]]
    ) -> Solution:
        """The schedule that the variables' values stand for, with these vehicles and pickups."""
        ranked = []
        for job, routes in self.routes.items():
            route = next(route for route in routes if values[route.chosen.index])
            for name, task in route.tasks.items():
                mode = next(mode for mode, chosen in task.modes if values[chosen.index])
                row = ScheduledOperation(
                    job=job,
                    plan=route.plan.id,
                    operation=name,
                    machine=mode.machine,
                    worker=mode.worker,
                    start=values[task.start.index],
                    end=values[task.end.index],
                )
                if task in trips:
                    row = evolve(row, vehicle=trips[task][0], pickup=trips[task][1])
                ranked.append((0 if task.rank is None else values[task.rank.index], row))
        rows = [row for _, row in sorted(ranked, key=lambda pair: pair[0])]
        solution = Solution(instance=self.instance.name, operations=rows)
        if self.instance.objective in VERSION_1_OBJECTIVES:
            return evolve(
                solution, objective=cost_of_completions(self.instance, _completions(rows))
            )
        if self.instance.extensions:  # it may yet be refused
            return solution
        return evolve(solution, objective=check(self.instance, solution).objective)

    def list_in_order(
        self, before: OperationVariables, after: OperationVariables, condition: IntVar
    ) -> None:
        """Rule 7: rows that tie are ordered as listed, and one listing serves all of the shop."""
        if before.operation.shortest() or after.operation.shortest():
            return
        if self.instance.vehicles:
            rows = before.known and after.known and (before.known[1].start, after.known[1].end)
            self.list_if_tied(before, after, condition, after.end - before.start, rows)
        elif before.rank is not None and after.rank is not None:
            self.model.add(before.rank < after.rank).only_enforce_if(condition)

    def list_if_tied(
        self,
        before: OperationVariables,
        after: OperationVariables,
        condition: IntVar,
        span: LinearExpr,
        known: Span | None,
    ) -> None:
        """``span`` is the time from the beginning of one to the end of the other."""
        assert before.rank is not None
        assert after.rank is not None
        tied = self.model.boolean(known is not None and known[0] == known[1])
        self.model.add(before.rank < after.rank).only_enforce_if([condition, tied])
        self.model.add(span >= 1).only_enforce_if([condition, ~tied])

    def folded(self, time: IntVar, known: int) -> tuple[IntVar, IntVar | int]:
        """A listed time at which the calendars are the same, and the cycles that lie between."""
        model, modes = self.model, self.modes
        if modes.listed == self.horizon:
            return time, 0
        known_cycles = max(0, known - modes.regular_from) // modes.cycle
        cycles = model.integer(0, time.domain.max() // modes.cycle, known_cycles)
        last = modes.regular_from + modes.cycle - 1
        folded = model.integer(0, last, known - known_cycles * modes.cycle)
        is_folded = model.boolean(known_cycles > 0)
        model.add(time == folded + modes.cycle * cycles)
        model.add(cycles == 0).only_enforce_if(~is_folded)
        model.add(folded >= modes.regular_from).only_enforce_if(is_folded)
        return folded, cycles

    def free_after(self, task: OperationVariables, machine: str) -> IntVar:
        return task.leaves if machine in self.blocking else task.end

    def known_departure(self, row: ScheduledOperation) -> int:
        return self._departures.get(row, row.end)

    def known_rank(self, task: OperationVariables) -> int:
        return self._ranks[task.known[1]] if task.known else 0

    def either(
        self, modes: Sequence[tuple[TimedMode, IntVar]], row: ScheduledOperation | None
    ) -> IntVar:
        """Whether a task is done in any of these modes."""
        if len(modes) == 1:
            return modes[0][1]
        some = self.model.boolean(any(mode.is_that_of(row) for mode, _ in modes))
        self.model.add_exactly_one([~some, *(chosen for _, chosen in modes)])
        return some

    def _routes(self, job: Job) -> list[Route]:
        known = self._known_plan[job.id] or job.plans[0].id
        chosen = {plan.id: self._always for plan in job.plans}
        if len(job.plans) > 1:
            chosen = {plan.id: self.model.boolean(plan.id == known) for plan in job.plans}
            self.model.add_exactly_one(chosen.values())

        uses = defaultdict(list)
        for plan in job.plans:
            for operation, head, tail in self.margins.of(job, plan):
                same = (
                    operation.id,
                    operation.family,
                    operation.pausable,
                    operation.wait,
                    frozenset(demands_of(operation)),
                    operation.start_up and operation.start_up.time,
                    frozenset(operation.modes()),
                )
                uses[same].append((plan.id, operation, head, tail))

        tasks: dict[str, dict[str, OperationVariables]] = defaultdict(dict)
        for shared in uses.values():
            plans, operations, heads, tails = zip(*shared, strict=True)
            present = self._any_of([chosen[name] for name in plans], len(job.plans), known in plans)
            row = self._rows[job.id, operations[0].id] if known in plans else None
            task = self._task(job, operations[0], min(heads), min(tails), present, row)
            for name in plans:
                tasks[name][task.operation.id] = task
        return [
            Route(plan, chosen[plan.id], plan.id == known, tasks[plan.id]) for plan in job.plans
        ]

    def _any_of(self, some: Sequence[IntVar], plans: int, hint: bool) -> IntVar:
        if len(some) == plans:
            return self._always
        if len(some) == 1:
            return some[0]
        present = self.model.boolean(hint)
        self.model.add_exactly_one([~present, *some])
        return present

    def _task(
        self,
        job: Job,
        operation: Operation,
        head: int,
        tail: int,
        present: IntVar,
        known: tuple[int, ScheduledOperation] | None,
    ) -> OperationVariables:
        model, least = self.model, operation.shortest()
        row = known[1] if known else None
        modes = self.modes.of(operation, row)
        lengths = [mode.length for mode in modes] or [least]
        begins, lasts = (row.start, row.end - row.start) if row else (head, min(lengths))
        last_end = max(
            head + min(lengths), self.horizon - tail
        )  # a plan may be too long to be chosen
        start = model.integer(head, last_end - least, begins)
        end = model.integer(head + least, last_end, begins + lasts)
        length = model.one_of(lengths, lasts)
        choices = [(mode, present) for mode in modes]
        if len(modes) != 1:
            choices = [(mode, model.boolean(mode.is_that_of(row))) for mode in modes]
            model.add_exactly_one([~present, *(chosen for _, chosen in choices)])
        listed_start, _ = self.folded(start, begins)
        by_machine = defaultdict(list)
        for mode, chosen in choices:
            by_machine[mode.machine].append((mode, chosen))
            if len(set(lengths)) > 1:
                model.add(length == mode.length).only_enforce_if(chosen)
            if mode.starts is not None:
                allowed = Domain.from_intervals([list(run) for run in mode.starts])
                model.add_linear_expression_in_domain(listed_start, allowed).only_enforce_if(chosen)
        leaves, may_tie = end, not least or self.instance.vehicles
        if not self.blocking.isdisjoint(by_machine):
            known_leaves = self.known_departure(row) if row else begins + lasts
            leaves = model.integer(head + least, max(last_end, self.horizon), known_leaves)
            model.add(leaves >= end)
        return OperationVariables(
            operation=operation,
            family=job.family_of(operation),
            head=head,
            tail=tail,
            start=start,
            end=end,
            interval=model.new_optional_interval_var(start, length, end, present, ""),
            length=length,
            modes=choices,
            on={machine: self.either(some, row) for machine, some in by_machine.items()},
            rank=model.integer(0, self._most_rows, self._ranks[row] if row else 0)
            if may_tie
            else None,
            known=known,
            leaves=leaves,
        )


class Duty(NamedTuple):
    """A task that a machine or a worker may get: whether it does, and the modes in which it may."""

    task: OperationVariables
    there: IntVar
    modes: Sequence[tuple[TimedMode, IntVar]]


def duties_of(variables: Variables) -> dict[Resource, list[Duty]]:
    instance = variables.instance
    machines = {each.id: each for each in instance.machines}
    workers = {each.id: each for each in instance.workers}
    duties: dict[Resource, list[Duty]] = {
        each: [] for each in (*instance.machines, *instance.workers)
    }
    for task in (task for job in instance.jobs for task in variables.tasks_of(job)):
        by_machine, by_worker = defaultdict(list), defaultdict(list)
        for mode, chosen in task.modes:
            by_machine[mode.machine].append((mode, chosen))
            if mode.worker is not None:
                by_worker[mode.worker].append((mode, chosen))
        for name, modes in by_machine.items():
            duties[machines[name]].append(Duty(task, task.on[name], modes))
        for name, modes in by_worker.items():
            there = variables.either(modes, task.known[1] if task.known else None)
            duties[workers[name]].append(Duty(task, there, modes))
    return duties


def _completions(rows: Sequence[ScheduledOperation]) -> dict[str, int]:
    return {row.job: row.end for row in sorted(rows, key=lambda row: row.end)}
