"""Immediate predecessors on each machine, for setups, process plans and assembly.

S. Nourali, N. Imanipour and M. R. Shahriari, Int. Journal of Math. Analysis 6(43), 2012. The
paper's parts are our jobs. Equations (2) to (6) are in ``routing``.

Departures from the print:

- The dummy job's operations take no time and have no choice, so its Z, X, St and Ct are constants.
- R is indexed by an operation's place in its plan, as printed, and also by its setup family, which
  here may differ from plan to plan.
- (11) holds because no R is made from an operation to itself.
- Operations of length 0 get ranks. As printed they could follow each other in a ring that leaves
  out the dummy job and its setup.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, permutations

from shopbench_plugins.engine.milp.decoding import Placement
from shopbench_plugins.engine.milp.index import Index, IndexedOperation
from shopbench_plugins.engine.milp.program import Constraint, Linear, Program, total
from shopbench_plugins.engine.milp.routing import Routing, Slot, Visit
from shopbench_plugins.engine.milp.sequences import TieBreaks

_DUMMY = Visit(Slot("dummy", []), used=1, start=0, end=0)

_Successions = Mapping[tuple[Visit, Visit], Linear]  # R, on one machine


def formulate(program: Program, shop: Index) -> list[Placement]:
    routing = Routing(program, shop)
    slots = routing.slots(lambda place, task: (place, task.family))
    tie_breaks = TieBreaks(program, dict.fromkeys(slots.values()))
    makespan = program.continuous("Cmax", 0, shop.horizon)
    program.require("assembly", _assembly(routing))
    for machine, label in shop.machine_label.items():
        follows = _successions(program, routing.visits(slots, machine), label)
        program.require("setup", _setups(routing, machine, follows))
        program.require("one_successor", _one_successor(follows))
        program.require("one_predecessor", _one_predecessor(follows))
        for (before, after), follow in follows.items():
            tie_breaks.order(before.slot, after.slot, follow)
    _rank_plans(tie_breaks, routing, slots)
    program.require("makespan", _makespan(routing, makespan))
    program.minimize(makespan)  # (1)
    return routing.placements(lambda task: tie_breaks.offset(slots[task]))


def _successions(program: Program, visits: Sequence[Visit], machine: str) -> _Successions:
    """R: 1 if the second comes directly after the first. Nothing comes before the dummy."""
    return {
        (before, after): program.binary(f"R_{before.slot.label}_{after.slot.label}_{machine}")
        for before, after in permutations([_DUMMY, *visits], 2)
        if after is not _DUMMY
    }


def _assembly(routing: Routing) -> Iterator[Constraint]:
    """(7): a part starts after its children in the bill of materials are complete."""
    for job in routing.shop.instance.jobs:
        start = total(routing.start(route.tasks[0]) for route in routing.shop.routes[job.id])
        for child in job.after:
            yield start >= _completion(routing, child)


def _setups(routing: Routing, machine: str, follows: _Successions) -> Iterator[Constraint]:
    """(8): an operation starts after its immediate predecessor and the setup between them."""
    for (before, after), follow in follows.items():
        family = None if before is _DUMMY else before.slot.tasks[0].family
        setup = routing.shop.instance.setup_time(machine, family, after.slot.tasks[0].family)
        yield before.end + setup <= after.start + routing.large * (1 - follow)


def _one_successor(follows: _Successions) -> Iterator[Constraint]:
    """(9): at most one operation follows each that is on the machine."""
    leaving = defaultdict(list)
    for (before, _), follow in follows.items():
        leaving[before].append(follow)
    for before, arcs in leaving.items():
        yield total(arcs) <= before.used


def _one_predecessor(follows: _Successions) -> Iterator[Constraint]:
    """(10): exactly one, maybe the dummy, precedes each that is on the machine."""
    entering = defaultdict(list)
    for (_, after), follow in follows.items():
        entering[after].append(follow)
    for after, arcs in entering.items():
        yield total(arcs) == after.used


def _makespan(routing: Routing, makespan: Linear) -> Iterator[Constraint]:
    """(12): the makespan covers the final products."""
    jobs = routing.shop.instance.jobs
    children = {child for job in jobs for child in job.after}
    for job in jobs:
        if job.id not in children:
            yield makespan >= _completion(routing, job.id)


def _completion(routing: Routing, job: str) -> Linear:
    return total(routing.end(route.tasks[-1]) for route in routing.shop.routes[job])


def _rank_plans(
    tie_breaks: TieBreaks, routing: Routing, slots: Mapping[IndexedOperation, Slot]
) -> None:
    for route, chosen in routing.chosen.items():
        for first, second in pairwise(route.tasks):
            tie_breaks.order(slots[first], slots[second], chosen)
