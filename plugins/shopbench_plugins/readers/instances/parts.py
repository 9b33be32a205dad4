"""What the readers of formats without names have in common."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

from attrs import frozen

from shopbench.model import Instance, Job, Machine, Operation, Plan, describe_cycle, find_cycle
from shopbench.support import InputError

# An operation's time on each machine, by the file's numbers.
Times = Mapping[int, int]


@frozen
class MachineNames:
    """A file's machines: ``ids`` by the file's numbers, and a ``note`` on how it counts them."""

    ids: Mapping[int, str]
    note: str

    def machines(self) -> list[Machine]:
        return [Machine(name) for name in self.ids.values()]

    def operation(self, name: str, times: Times, family: str | None = None) -> Operation:
        ids = self.ids
        return Operation(name, {ids[number]: time for number, time in times.items()}, family)

    def chain(self, job: str, steps: Iterable[Times], after: Iterable[str] = ()) -> Job:
        """A job whose operations run in the order given."""
        operations = [self.operation(f"O{n}", times) for n, times in enumerate(steps, start=1)]
        return Job(job, [Plan("P1", operations)], after=after)

    def instance(self, name: str, jobs: Iterable[Iterable[Times]]) -> Instance:
        chains = [self.chain(f"J{number}", job) for number, job in enumerate(jobs, start=1)]
        return Instance(name=name, machines=self.machines(), jobs=chains)


def number_machines(
    count: int, operations: Sequence[Times], usual_base: int, place_of: Callable[[int], str]
) -> MachineNames:
    """Decide whether the file counts its machines from 0 or 1, by which of them it uses.

    ``place_of`` gives the place of the operation with an index.
    """
    used: set[int] = set().union(*operations)

    def first_use(machine: int) -> str:
        return place_of(next(index for index, times in enumerate(operations) if machine in times))

    if max(used) > count:
        cause = f"unknown machine {max(used)}; the header gives {count} machines"
        raise InputError(cause, first_use(max(used)))
    if 0 in used and count in used:
        cause = (
            f"unknown machine {count}; the header gives {count} machines, "
            f"and they are counted from 0 ({first_use(0)})"
        )
        raise InputError(cause, first_use(count))
    base = usual_base
    if 0 in used:
        base = 0
    elif count in used:
        base = 1
    note = f"machines counted from {base}" + (", so machine 0 is M1" if base == 0 else "")
    if used.isdisjoint((0, count)):
        note += f" (assumed: the file uses neither machine 0 nor machine {count})"
    return MachineNames({base + index: f"M{index + 1}" for index in range(count)}, note)


def add_time(times: dict[int, int], machine: int, time: int) -> None:
    if times.setdefault(machine, time) != time:
        cause = f"machine {machine} has two times for one operation, {times[machine]} and {time}"
        raise InputError(cause)


def refuse_cycle(arcs: Sequence[tuple[int, int]], place_of: Callable[[int], str]) -> None:
    """``place_of`` gives the place of the arc with an index."""
    if all(earlier < later for earlier, later in arcs):
        return
    if cycle := find_cycle(arcs):
        backward = next(arc for arc in pairwise(cycle) if arc[0] >= arc[1])
        place = place_of(arcs.index(backward))
        raise InputError(f"the precedence has a cycle: {describe_cycle(cycle)}", place)
