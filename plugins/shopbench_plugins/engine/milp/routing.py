"""The variables and constraints that Nourali et al. (2012) take over from Özgüven et al. (2010).

Each group gives its number in MILP-1, in MILP-2 and in Nourali's model.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise

from attrs import frozen

from shopbench_plugins.engine.milp.decoding import Placement
from shopbench_plugins.engine.milp.index import Index, IndexedOperation, Route
from shopbench_plugins.engine.milp.program import Constraint, Linear, Program, total


def choose_plans(program: Program, shop: Index) -> dict[Route, Linear]:
    """Z, with (–, 10, 2): each job follows one plan. Where no job has a choice, Z is just 1."""
    if len(shop.all_routes) == len(shop.routes):
        return dict.fromkeys(shop.all_routes, 1)
    chosen = {route: program.binary(f"Z_{route.label}") for route in shop.all_routes}
    program.require(
        "one_plan", (total(chosen[route] for route in some) == 1 for some in shop.routes.values())
    )
    return chosen


@frozen(eq=False)
class Slot:
    """Tasks of one job's different plans that share their sequencing variables."""

    label: str
    tasks: list[IndexedOperation]

    @property
    def job(self) -> str:
        return self.tasks[0].job.id

    @property
    def may_be_instant(self) -> bool:
        return any(task.may_be_instant for task in self.tasks)


@frozen(eq=False)
class Visit:
    """A slot on one machine: its X, S and C, each summed over the plans."""

    slot: Slot
    used: Linear
    start: Linear
    end: Linear


class Routing:
    """Plans (Z), machines (X), and a start (S) and a completion (C) on every possible machine."""

    def __init__(self, program: Program, shop: Index) -> None:
        self.shop = shop
        self.large = 2 * shop.horizon + 1  # L
        labels = {mode: shop.label(*mode) for mode in shop.modes()}
        self.chosen = choose_plans(program, shop)
        self.uses = {mode: program.binary(f"X_{label}") for mode, label in labels.items()}
        self.starts, self.ends = (
            {mode: program.continuous(f"{name}_{labels[mode]}", 0, shop.horizon) for mode in labels}
            for name in "SC"
        )
        program.require("one_machine", self._one_machine())
        program.require("unused_is_zero", self._unused_is_zero())
        program.require("duration", self._duration())
        program.require("job_order", self._job_order())

    def _one_machine(self) -> Iterator[Constraint]:
        """(1, 9, 3): each operation of a chosen plan is on one machine."""
        for route, chosen in self.chosen.items():
            for task in route.tasks:
                yield total(self.uses[task, machine] for machine in task.durations) == chosen

    def _unused_is_zero(self) -> Iterator[Constraint]:
        """(2, 11, 4): on any other machine it starts and ends at 0."""
        for mode, used in self.uses.items():
            yield self.starts[mode] + self.ends[mode] <= self.large * used

    def _duration(self) -> Iterator[Constraint]:
        """(3, 12, 5): on its own machine it lasts its processing time."""
        for (task, machine), used in self.uses.items():
            done = self.starts[task, machine] + task.durations[machine]
            yield self.ends[task, machine] >= done - self.large * (1 - used)

    def _job_order(self) -> Iterator[Constraint]:
        """(6, 15, 6): it starts after the operation before it in the plan."""
        for route in self.shop.all_routes:
            for first, second in pairwise(route.tasks):
                yield self.start(second) >= self.end(first)

    def start(self, task: IndexedOperation) -> Linear:
        return total(self.starts[task, machine] for machine in task.durations)

    def end(self, task: IndexedOperation) -> Linear:
        return total(self.ends[task, machine] for machine in task.durations)

    def slots(
        self, key: Callable[[int, IndexedOperation], Hashable]
    ) -> dict[IndexedOperation, Slot]:
        """Each task's slot. A job's tasks share one if ``key(place in plan, task)`` agrees."""
        slots: dict[Hashable, Slot] = {}
        for route in self.shop.all_routes:
            for place, task in enumerate(route.tasks):
                slot = slots.setdefault((task.job.id, key(place, task)), Slot(task.label, []))
                slot.tasks.append(task)
        return {task: slot for slot in slots.values() for task in slot.tasks}

    def visits(self, slots: dict[IndexedOperation, Slot], machine: str) -> list[Visit]:
        """The slots that can use the machine."""
        modes = defaultdict(list)
        for task in self.shop.on_machine[machine]:
            modes[slots[task]].append((task, machine))
        return [
            Visit(slot, *(total(v[m] for m in some) for v in (self.uses, self.starts, self.ends)))
            for slot, some in modes.items()
        ]

    def placements(
        self, tie: Callable[[IndexedOperation], Linear] = lambda task: 0
    ) -> list[Placement]:
        return [
            Placement(
                task,
                chosen,
                {machine: self.uses[task, machine] for machine in task.durations},
                {machine: self.starts[task, machine] for machine in task.durations},
                tie(task),
            )
            for route, chosen in self.chosen.items()
            for task in route.tasks
        ]
