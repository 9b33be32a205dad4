"""Operations in numbered positions on machines.

Chapter 4 of Balcı's M.Sc. thesis, Middle East Technical University, 2013: the model of Fattahi et
al. (2007), which Özgüven et al. call Model F, with ready times, machine availability, swappable
operations and total weighted completion time. With makespan as the objective it is Model F.

Departures from the print:

- The thesis writes most constraints once for each type of operation, with y for those that have
  one machine and x for the others. Here x serves all, and exists only for capable machines, which
  is (3) to (5).
- The thesis swaps two operations by letting each place in the route use either one's machines,
  (8) to (10). That cannot tell the two apart on a machine that can do both, and allows one swap a
  job. Here a swap is a second plan or a pair without precedence, and a binary decides either.
- The text has jobs that wait for others, but no equation for them. (1) is extended to do it.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from shopbench import Objective
from shopbench_plugins.engine.milp.decoding import Placement
from shopbench_plugins.engine.milp.index import Index, IndexedOperation
from shopbench_plugins.engine.milp.program import Constraint, Linear, Program, total
from shopbench_plugins.engine.milp.routing import choose_plans


def formulate(program: Program, shop: Index) -> list[Placement]:
    model = _Model(program, shop)
    program.require("ready", model.ready_times())
    program.require("available", model.availability())
    program.require("one_position", model.one_position())
    program.require("job_order", model.job_order())
    program.require("swap", model.swaps())
    program.require("one_operation", model.one_operation())
    program.require("no_gap", model.no_gaps())
    program.require("machine_order", model.machine_order())
    program.require("same_start", model.same_start())
    program.require("completion", model.completions())
    program.minimize(model.objective())
    return [
        Placement(
            task,
            chosen,
            {machine: model.uses(task, machine) for machine in task.durations},
            dict.fromkeys(task.durations, model.start[task]),
        )
        for route, chosen in model.chosen.items()
        for task in route.tasks
    ]


class _Model:
    """The variables: x (``at``), t (``start``), Tm (``opens``) and C (``completion``)."""

    def __init__(self, program: Program, shop: Index) -> None:
        self.program, self.shop = program, shop
        self.large = shop.horizon + 1  # L
        self.chosen = choose_plans(program, shop)
        self.opens = {
            machine: [
                program.continuous(f"Tm_{label}_{position}", 0, self.large)
                for position in range(1, _positions(shop, machine) + 1)
            ]
            for machine, label in shop.machine_label.items()
        }
        self.at = {
            (task, machine): [
                program.binary(f"x_{shop.label(task, machine)}_{position}")
                for position in range(1, len(self.opens[machine]) + 1)
            ]
            for task, machine in shop.modes()
        }
        self.start = {t: program.continuous(f"t_{t.label}", 0, shop.horizon) for t in shop.tasks}
        self.completion = {
            job: program.continuous(f"C_{label}", 0, shop.horizon)
            for job, label in shop.job_label.items()
        }

    def ready_times(self) -> Iterator[Constraint]:
        """(1): a job starts after its ready time, and after the jobs that it waits for."""
        for route in self.shop.all_routes:
            for task in route.sources:
                yield self.start[task] >= route.job.release
                yield from (self.start[task] >= self.completion[part] for part in route.job.after)

    def availability(self) -> Iterator[Constraint]:
        """(2): a machine's first position opens once the machine is available."""
        for machine in self.shop.instance.machines:
            if positions := self.opens[machine.id]:
                yield positions[0] >= machine.available_from

    def one_position(self) -> Iterator[Constraint]:
        """(6) to (10): each operation of a chosen plan takes one position on one machine."""
        for route, chosen in self.chosen.items():
            for task in route.tasks:
                yield total(self.uses(task, machine) for machine in task.durations) == chosen

    def job_order(self) -> Iterator[Constraint]:
        """(11) and (12): an operation starts after those before it in the route."""
        for route in self.shop.all_routes:
            for first, second in route.arcs:
                yield self.end(first) <= self.start[second]

    def swaps(self) -> Iterator[Constraint]:
        """(13): swappable operations run in one order or the other."""
        for route in self.shop.all_routes:
            for one, other in route.open_pairs():
                swapped = self.program.binary(f"swap_{one.label}_{other.label}")
                yield self.end(one) <= self.start[other] + self.large * swapped
                yield self.end(other) <= self.start[one] + self.large * (1 - swapped)

    def one_operation(self) -> Iterator[Constraint]:
        """(14): a position holds at most one operation."""
        for machine, positions in self.opens.items():
            for position in range(len(positions)):
                yield self.taken(machine, position) <= 1

    def no_gaps(self) -> Iterator[Constraint]:
        """(15): a position is taken only if the one before it is."""
        for machine, positions in self.opens.items():
            for position, following in pairwise(range(len(positions))):
                yield self.taken(machine, position) >= self.taken(machine, following)

    def machine_order(self) -> Iterator[Constraint]:
        """(16): a position opens after the work in the one before it."""
        for machine, positions in self.opens.items():
            for position, (opens, following) in enumerate(pairwise(positions)):
                work = total(
                    task.durations[machine] * self.at[task, machine][position]
                    for task in self.shop.on_machine[machine]
                )
                yield opens + work <= following

    def same_start(self) -> Iterator[Constraint]:
        """(17) to (22): an operation starts when its position opens."""
        for (task, machine), positions in self.at.items():
            for there, opens in zip(positions, self.opens[machine], strict=True):
                yield opens + self.large * (1 - there) >= self.start[task]
                yield opens <= self.large * (1 - there) + self.start[task]

    def completions(self) -> Iterator[Constraint]:
        """(23) to (25): a job is complete when its last operation is."""
        for route in self.shop.all_routes:
            for task in route.sinks:
                yield self.completion[route.job.id] >= self.end(task)

    def objective(self) -> Linear:
        """(31), or Model F's makespan."""
        if self.shop.instance.objective is Objective.TOTAL_WEIGHTED_COMPLETION:
            return total(job.weight * self.completion[job.id] for job in self.shop.instance.jobs)
        makespan = self.program.continuous("Cmax", 0, self.shop.horizon)
        self.program.require("makespan", (makespan >= each for each in self.completion.values()))
        return makespan

    def uses(self, task: IndexedOperation, machine: str) -> Linear:
        return total(self.at[task, machine])

    def taken(self, machine: str, position: int) -> Linear:
        return total(self.at[task, machine][position] for task in self.shop.on_machine[machine])

    def end(self, task: IndexedOperation) -> Linear:
        work = total(time * self.uses(task, machine) for machine, time in task.durations.items())
        return self.start[task] + work


def _positions(shop: Index, machine: str) -> int:
    """The most operations that the machine can get."""
    most: Counter[str] = Counter()
    for (job, _), count in Counter((t.job.id, t.plan.id) for t in shop.on_machine[machine]).items():
        most[job] = max(most[job], count)
    return most.total()
