"""The constraints on machines: availability, one operation at a time, and setups."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, permutations

import numpy as np

from shopbench import Feature, Instance, Machine
from shopbench_plugins.engine.milp.disjunctive.variables import Model, Step, Time
from shopbench_plugins.engine.milp.index import PartialOrder
from shopbench_plugins.engine.milp.program import Linear, Program, total
from shopbench_plugins.engine.milp.sequences import Neighbours

_Pairs = dict[tuple[Step, Step], Linear]


class Gaps:
    """Shortest paths through one machine's setup families, by Floyd and Warshall's algorithm.

    Attributes:
        has_shortcuts: Some setup is longer than a detour through other operations. If none is,
            keeping the least gap between all pairs is the same as doing the setups.
    """

    def __init__(
        self, program: Program, instance: Instance, machine: str, steps: Iterable[Step]
    ) -> None:
        quickest: dict[str, int] = {}
        for step in steps if machine in instance.setups else ():
            time = step.durations[machine]
            quickest[step.family] = min(time, quickest.get(step.family, time))
        self._index = {family: n for n, family in enumerate([*quickest, None])}
        setups = np.array(
            [[instance.setup_time(machine, a, b) for b in quickest] for a in self._index], np.int64
        )
        self._least = setups
        for via, time in enumerate(quickest.values()):
            program.check_room()
            self._least = np.minimum(self._least, self._least[:, [via]] + time + self._least[via])
        self.has_shortcuts = bool((self._least < setups).any())

    def least(self, before: str | None, after: str) -> int:
        """From one family to another; ``before`` is None for the machine's opening."""
        if after not in self._index:
            return 0
        return int(self._least[self._index[before], self._index[after]])


def steps_by_machine(model: Model) -> dict[str, list[Step]]:
    steps = defaultdict(list)
    for step in model.all_steps:
        for machine in step.uses:
            steps[machine].append(step)
    return steps


def sequence_machines(model: Model) -> None:
    instance, steps = model.shop.instance, steps_by_machine(model)
    machines = [machine for machine in instance.machines if machine.id in steps]
    gaps = {m.id: Gaps(model.program, instance, m.id, steps[m.id]) for m in machines}
    assembly = PartialOrder({job.id: job.after for job in instance.jobs})
    _availability(model, machines, gaps)
    before: _Pairs = {}
    for one, other in dict.fromkeys(p for some in steps.values() for p in combinations(some, 2)):
        model.program.check_room()
        if _may_clash(model, assembly, one, other):
            before |= _disjunction(model, assembly, gaps, one, other)
    for machine in machines:
        if gaps[machine.id].has_shortcuts:
            _full_setups(model, machine, steps[machine.id], gaps[machine.id], before)


def _availability(model: Model, machines: Sequence[Machine], gaps: Mapping[str, Gaps]) -> None:
    """A step starts after its machine is available and can have been set up for it."""
    available = {machine.id: machine.available_from for machine in machines}
    for step in model.all_steps:
        opens = {m: available[m] + gaps[m].least(None, step.family) for m in step.uses}
        if max(opens.values()) > step.start.least:
            earliest = total(time * step.uses[machine] for machine, time in opens.items())
            model.program.require("available", [step.start.value >= earliest])


def _may_clash(model: Model, assembly: PartialOrder[str], one: Step, other: Step) -> bool:
    """Whether the two need ordering on a machine, beyond what their jobs already ensure."""
    setups = Feature.SETUPS in model.shop.features
    if one.job is other.job:
        return setups and not one.occurrences.keys().isdisjoint(other.occurrences)
    jobs = one.job.id, other.job.id
    return setups or not (assembly.precedes(*jobs) or assembly.precedes(*jobs[::-1]))


def _may_precede(assembly: PartialOrder[str], first: Step, second: Step) -> bool:
    if first.end.least > second.start.most:
        return False
    if first.job is second.job:
        return any(
            not route.order.precedes(second.occurrences[route].task, found.task)
            for route, found in first.occurrences.items()
            if route in second.occurrences
        )
    # An assembly waits for its parts by times alone, so at length 0 it may be listed before them.
    tie = first.may_be_instant and second.may_be_instant
    return tie or not assembly.precedes(second.job.id, first.job.id)


def _disjunction(
    model: Model, assembly: PartialOrder[str], gaps: Mapping[str, Gaps], one: Step, other: Step
) -> _Pairs:
    """If the two share a machine, one ends, and the least gap passes, before the other starts."""
    program, shared = model.program, [machine for machine in one.uses if machine in other.uses]
    met = one.warm_machine is not None and one.warm_machine == other.warm_machine
    before = {}
    for first, second in ((one, other), (other, one)):
        if _may_precede(assembly, first, second):
            warm = met and first.warm_turn < second.warm_turn
            when = program.binary(f"before_{first.label}_{second.label}", warm)
            least = {m: gaps[m].least(first.family, second.family) for m in shared}
            gap = total(time * first.uses[machine] for machine, time in least.items() if time)
            delay = Time(gap, 0, max(least.values()))
            model.wait("machine_order", first.end, delay, second.start, when)
            model.tie_breaks.order(first, second, when)
            before[first, second] = when
    ordered = total(before.values())
    program.require("meet", (one.uses[m] + other.uses[m] - 1 <= ordered for m in shared))
    if len(before) == 2:
        program.require("one_order", [ordered <= 1])
    return before


def _full_setups(
    model: Model, machine: Machine, steps: Sequence[Step], gaps: Gaps, before: _Pairs
) -> None:
    """Neighbours need their whole setup, even where a detour through others would be quicker."""
    neighbours = Neighbours(
        model.program,
        model.shop.machine_label[machine.id],
        {step: step.uses[machine.id] for step in steps},
        {pair: before[pair] for pair in permutations(steps, 2) if pair in before},
    )
    setup_time = model.shop.instance.setup_time
    for step, first in neighbours.first.items():
        if (setup := setup_time(machine.id, None, step.family)) > gaps.least(None, step.family):
            opens = machine.available_from + setup
            model.program.require("first_setup", [step.start.value >= opens * first])
    for (a, b), follows in neighbours.next.items():
        if (setup := setup_time(machine.id, a.family, b.family)) > gaps.least(a.family, b.family):
            model.wait("setup", a.end, Time(setup, setup, setup), b.start, follows)
