"""The order that a plan's precedence really imposes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Node = TypeVar("Node", str, int)

_CYCLE_SHOWN = 20


def find_cycle(arcs: Iterable[tuple[Node, Node]]) -> list[Node]:
    """The nodes of a cycle, with the first again at the end. Empty if there is none."""
    sorter: TopologicalSorter[Node] = TopologicalSorter()
    for earlier, later in arcs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def describe_cycle(cycle: Sequence[object]) -> str:
    shown = " → ".join(map(str, cycle[:_CYCLE_SHOWN]))
    return f"{shown} → …" if len(cycle) > _CYCLE_SHOWN else shown


def essential_arcs(arcs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """The arcs that no path of other arcs implies (the transitive reduction), sorted."""
    successors: dict[str, set[str]] = defaultdict(set)
    for earlier, later in arcs:
        successors[earlier].add(later)
    if any(len(later) > 1 for later in successors.values()):
        bit: dict[str, int] = {}
        reach: dict[str, int] = {}
        for node in list(TopologicalSorter(successors).static_order()):  # successors come first
            indirect = direct = 0
            for later in successors[node]:
                indirect |= reach[later]
                direct |= 1 << bit[later]
            bit[node], reach[node] = len(bit), direct | indirect
            successors[node] = {each for each in successors[node] if not indirect >> bit[each] & 1}
    return sorted((earlier, later) for earlier, after in successors.items() for later in after)
