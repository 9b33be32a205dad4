"""Plans, machines and times, and the one kind of big-M constraint that the model has."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from shopbench import Feature, Job
from shopbench_plugins.engine.bounds.margins import Margins
from shopbench_plugins.engine.milp.index import Index, IndexedOperation, Route
from shopbench_plugins.engine.milp.program import Linear, Program, total
from shopbench_plugins.engine.milp.sequences import TieBreaks


class Time(NamedTuple):
    """A moment or a delay, with the least and the most that it can be."""

    value: Linear
    least: int
    most: int


NO_DELAY = Time(0, 0, 0)


class Occurrence(NamedTuple):
    """A task, with the least time that its job needs before and after it."""

    task: IndexedOperation
    head: int
    tail: int


@frozen(eq=False)
class Step:
    """An operation, in all the plans of its job that have it.

    Attributes:
        present: 1 if one of those plans is chosen. If not, it uses no machine and takes no time.
        uses, durations: By machine, for those on which it fits its window.
        warm_turn, warm_machine: Its place in the warm start, if it is in that.
    """

    label: str
    job: Job
    family: str
    occurrences: Mapping[Route, Occurrence]
    present: Linear
    uses: Mapping[str, Linear]
    durations: Mapping[str, int]
    start: Time
    end: Time
    warm_turn: int
    warm_machine: str | None

    @property
    def may_be_instant(self) -> bool:
        return 0 in self.durations.values()

    def work(self) -> Linear:
        return total(time * self.uses[machine] for machine, time in self.durations.items())


class Model:
    """The variables that jobs, machines and the objective share."""

    def __init__(self, program: Program, shop: Index) -> None:
        self.program, self.shop = program, shop
        self.margins = Margins(shop.instance)
        self._warm = {
            (row.job, row.plan, row.operation): (turn, row.machine)
            for turn, row in enumerate(shop.warm_start)
        }
        jobs = shop.instance.jobs
        self.chosen = {route: z for job in jobs for route, z in self._plans(job).items()}
        self.completion = {job.id: self._completion(job) for job in jobs}
        self.steps = {job.id: list(map(self._step, self._alike(job))) for job in jobs}
        self.all_steps = [step for steps in self.steps.values() for step in steps]
        self.step_of = {o.task: step for step in self.all_steps for o in step.occurrences.values()}
        neighbours_matter = shop.features & {Feature.SETUPS, Feature.TRANSPORT}
        self.tie_breaks = TieBreaks(program, self.all_steps if neighbours_matter else ())

    def wait(self, group: str, first: Time, delay: Time, second: Time, when: Linear) -> None:
        """If ``when`` is 1, the second time is at least the delay after the first."""
        big_m = first.most + delay.most - second.least
        if big_m > 0:
            earliest = first.value + delay.value - big_m * (1 - when)
            self.program.require(group, [second.value >= earliest])

    def any_of(self, routes: Sequence[Route]) -> Linear:
        """1 if one of these plans of a job is chosen."""
        if len(routes) == len(routes[0].job.plans):
            return 1
        return total(self.chosen[route] for route in routes)

    def is_warm(self, route: Route) -> bool:
        """Whether the warm start follows this plan."""
        return (route.job.id, route.plan.id, route.tasks[0].operation.id) in self._warm

    def _plans(self, job: Job) -> dict[Route, Linear]:
        routes = self.shop.routes[job.id]
        if len(routes) == 1:
            return {routes[0]: 1}
        chosen = {r: self.program.binary(f"plan_{r.label}", self.is_warm(r)) for r in routes}
        self.program.require("one_plan", [total(chosen.values()) == 1])
        return chosen

    def _completion(self, job: Job) -> Time:
        window = self.margins.completion[job.id], self.shop.deadlines[job.id]
        return Time(
            self.program.continuous(f"done_{self.shop.job_label[job.id]}", *window), *window
        )

    def _alike(self, job: Job) -> Iterator[dict[Route, Occurrence]]:
        """The job's tasks, grouped where their plans have the very same operation."""
        groups: dict[Hashable, dict[Route, Occurrence]] = defaultdict(dict)
        for route in self.shop.routes[job.id]:
            margins = self.margins.of(job, route.plan)
            for task, (operation, head, tail) in zip(route.tasks, margins, strict=True):
                key = operation.id, task.family, frozenset(operation.durations.items())
                own = head - self.margins.head[job.id], tail - self.margins.tail[job.id]
                groups[key][route] = Occurrence(task, *own)
        return iter(groups.values())

    def _step(self, occurrences: Mapping[Route, Occurrence]) -> Step:
        tasks, heads, tails = zip(*occurrences.values(), strict=True)
        task: IndexedOperation = tasks[0]
        earliest = self.margins.head[task.job.id] + min(heads)
        quickest = task.operation.shortest()
        latest = max(self.shop.deadlines[task.job.id] - min(tails), earliest + quickest)
        durations = {m: time for m, time in task.durations.items() if earliest + time <= latest}

        keys = [(task.job.id, route.plan.id, task.operation.id) for route in occurrences]
        turn, warm_machine = next((self._warm[k] for k in keys if k in self._warm), (-1, None))
        present = self.any_of(list(occurrences))
        uses = {
            machine: self.program.binary(
                f"on_{self.shop.label(task, machine)}", machine == warm_machine
            )
            for machine in durations
        }
        self.program.require("one_machine", [total(uses.values()) == present])
        start = self.program.continuous(f"start_{task.label}", earliest, latest - quickest)
        end = start + total(time * uses[machine] for machine, time in durations.items())
        return Step(
            task.label,
            task.job,
            task.family,
            occurrences,
            present,
            uses,
            durations,
            Time(start, earliest, latest - quickest),
            Time(end, earliest + quickest, latest),
            turn,
            warm_machine,
        )
