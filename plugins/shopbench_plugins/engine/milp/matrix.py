"""Process planning and scheduling with the precedence matrices A and B.

From a paper whose title and authors are missing from our copy; its example is that of Lee, Jeong
and Moon (2002). Its orders are our jobs, and its lot sizes q are part of our durations. A marks
the arcs of a plan. B marks the pairs that can be neighbours in a sequence: those arcs, the pairs of
a plan that have no order, and operations of different jobs that share a machine.

Departures from the print:

- Only the 1s of A and B are kept, so no virtual operations pad the plans. X exists only for
  capable machines, which is (5).
- (7) is summed over the other operation's machines. That allows the same integer solutions, and
  has a tighter relaxation.
- (10) is multiplied by X. As printed, with (1), the makespan could not be below an operation's
  time on a machine that it does not use.
- The transport time T is declared, but is in no printed constraint. Here it is added to (2) for
  successive operations of a job. Others need not allow for it: a detour may be quicker.
- A job's operations of length 0 get ranks, or a ring of them could escape its transports.
"""

from collections.abc import Iterator
from itertools import combinations, product

from shopbench import Feature
from shopbench_plugins.engine.milp.decoding import Placement
from shopbench_plugins.engine.milp.index import Index, IndexedOperation
from shopbench_plugins.engine.milp.program import Constraint, Linear, Program, total
from shopbench_plugins.engine.milp.sequences import Neighbours, TieBreaks

_Pair = tuple[IndexedOperation, IndexedOperation]


def matrix_a(shop: Index) -> list[_Pair]:
    """The 1s of A: the first must precede the second."""
    return [arc for route in shop.all_routes for arc in route.arcs]


def matrix_b(shop: Index) -> list[_Pair]:
    """The 1s of B, which is symmetric: each pair once."""
    within = [pair for route in shop.all_routes for pair in (*route.arcs, *route.open_pairs())]
    between = dict.fromkeys(
        (one, other)
        for tasks in shop.on_machine.values()
        for one, other in combinations(tasks, 2)
        if one.job is not other.job
    )
    return [*within, *between]


def formulate(program: Program, shop: Index) -> list[Placement]:
    model = _Model(program, shop)
    program.require("makespan", model.latest_end())
    program.require("no_overlap", model.no_overlap())
    program.require("transport", model.transport())
    program.require("end_order", model.end_order())
    program.require("precedence", model.precedence())
    program.require("one_machine", model.one_machine())
    program.require("on_machines", model.on_machines())
    program.require("one_order", model.one_order())
    program.require("link", model.link())
    program.require("duration", model.duration())
    program.minimize(model.makespan)
    return [model.placement(task) for task in shop.tasks]


class _Model:
    """The variables: C (``ends``), X (``uses``), S (``before``), y (``before_on``) and Z."""

    def __init__(self, program: Program, shop: Index) -> None:
        self.program, self.shop = program, shop
        self.large = 2 * shop.horizon + 1  # U
        self.related = matrix_b(shop)
        self.makespan = program.continuous("Z", 0, shop.horizon)
        labels = {mode: shop.label(*mode) for mode in shop.modes()}
        self.uses = {mode: program.binary(f"X_{label}") for mode, label in labels.items()}
        self.ends = {
            mode: program.continuous(f"C_{label}", 0, shop.horizon)
            for mode, label in labels.items()
        }
        self.before = {
            (i, j): program.binary(f"S_{i.label}_{j.label}")
            for pair in self.related
            for i, j in (pair, pair[::-1])
        }
        self.before_on = {
            (i, m, j, n): program.binary(f"y_{labels[i, m]}_{labels[j, n]}")
            for i, j in self.before
            for m, n in product(i.durations, j.durations)
        }
        self.tie_breaks = TieBreaks(
            program, shop.tasks if Feature.TRANSPORT in shop.features else ()
        )

    def latest_end(self) -> Iterator[Constraint]:
        """(1): the makespan covers every completion."""
        return (self.makespan >= end for end in self.ends.values())

    def no_overlap(self) -> Iterator[Constraint]:
        """(2): operations of one job, or on one machine, do not overlap."""
        for (i, m, j, n), y in self.before_on.items():
            if i.job is j.job or m == n:
                yield self.ends[j, n] - self.ends[i, m] + self.large * (1 - y) >= j.durations[n]

    def transport(self) -> Iterator[Constraint]:
        """(2) with T, where j is the next operation of its job after i."""
        if Feature.TRANSPORT not in self.shop.features:
            return
        for (i, j), successive in self.successions():
            self.tie_breaks.order(i, j, self.before[i, j])
            for m, n in product(i.durations, j.durations):
                if time := self.shop.instance.transport_time(m, n):
                    unless = (self.large + time) * (2 - self.before_on[i, m, j, n] - successive)
                    yield self.ends[j, n] - self.ends[i, m] + unless >= j.durations[n] + time

    def end_order(self) -> Iterator[Constraint]:
        """(3): operations of different jobs end in the order that y gives them."""
        for (i, m, j, n), y in self.before_on.items():
            if i.job is not j.job:
                unless = self.large * (2 - self.uses[i, m] - self.uses[j, n] + 1 - y)
                yield self.ends[j, n] - self.ends[i, m] + unless >= 0

    def precedence(self) -> Iterator[Constraint]:
        """(4): the arcs of A hold."""
        return (self.on_any_machines(i, j) >= 1 for i, j in matrix_a(self.shop))

    def one_machine(self) -> Iterator[Constraint]:
        """(6): each operation is on one machine."""
        return (total(self.uses[i, m] for m in i.durations) == 1 for i in self.shop.tasks)

    def on_machines(self) -> Iterator[Constraint]:
        """(7): y relates two operations only on the machines that they use."""
        y = self.before_on
        for i, j in self.before:
            for m in i.durations:
                yield total(y[i, m, j, n] + y[j, n, i, m] for n in j.durations) == self.uses[i, m]

    def one_order(self) -> Iterator[Constraint]:
        """(8): of two operations that B relates, one is first."""
        return (self.before[i, j] + self.before[j, i] == 1 for i, j in self.related)

    def link(self) -> Iterator[Constraint]:
        """(9): S is y, whatever the machines."""
        return (self.on_any_machines(i, j) == first for (i, j), first in self.before.items())

    def duration(self) -> Iterator[Constraint]:
        """(10): an operation ends no earlier than its processing time."""
        return (self.ends[i, m] >= i.durations[m] * used for (i, m), used in self.uses.items())

    def on_any_machines(self, i: IndexedOperation, j: IndexedOperation) -> Linear:
        return total(self.before_on[i, m, j, n] for m, n in product(i.durations, j.durations))

    def successions(self) -> Iterator[tuple[_Pair, Linear]]:
        """The pairs that may be successive in a job, each with a 1 for when they are."""
        for route in self.shop.all_routes:
            free = list(route.open_pairs())
            pairs = [*route.arcs, *free, *((j, i) for i, j in free)]
            before = {pair: self.before[pair] for pair in pairs}
            present = dict.fromkeys(route.tasks, 1)
            yield from Neighbours(self.program, route.label, present, before).next.items()

    def placement(self, task: IndexedOperation) -> Placement:
        uses = {m: self.uses[task, m] for m in task.durations}
        starts = {m: self.ends[task, m] - time for m, time in task.durations.items()}
        return Placement(task, 1, uses, starts, self.tie_breaks.offset(task))
