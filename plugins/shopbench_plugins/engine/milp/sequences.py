"""Model parts for sequences in which it matters who is whose neighbour."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Generic, Protocol, TypeVar

from shopbench_plugins.engine.milp.program import Linear, Program, total


class Node(Protocol):
    @property
    def label(self) -> str: ...
    @property
    def may_be_instant(self) -> bool: ...


N = TypeVar("N", bound=Node)


class TieBreaks:
    """Ranks for the nodes that may have length 0.

    Times keep a sequence free of cycles only while its operations take time. Without ranks,
    instant ones could follow each other in a ring, and so escape their setups and transports.
    """

    def __init__(self, program: Program, nodes: Iterable[Node]) -> None:
        instant = [node for node in nodes if node.may_be_instant]
        self._program = program
        self._rank = {
            node: program.continuous(f"rank_{node.label}", 0, len(instant) - 1) for node in instant
        }

    def order(self, first: Node, second: Node, when: Linear = 1) -> None:
        """Rank the first below the second if ``when`` is 1."""
        if first in self._rank and second in self._rank:
            step = self._rank[second] - self._rank[first]
            self._program.require("tie", [step >= 1 - len(self._rank) * (1 - when)])

    def offset(self, node: Node) -> Linear:
        """The rank, as a number from 0 to 1/2."""
        return self._rank[node] * (0.5 / len(self._rank)) if node in self._rank else 0


class Neighbours(Generic[N]):
    """Who is first in a sequence, and who directly follows whom.

    One unit flows through every node that is ``present``, along the pairs that are ``before``.
    Those pairs have no cycle, so it can take only one path, and the variables need not be integer.
    """

    def __init__(
        self,
        program: Program,
        label: str,
        present: Mapping[N, Linear],
        before: Mapping[tuple[N, N], Linear],
    ) -> None:
        self.first = {a: program.continuous(f"first_{label}_{a.label}", 0, 1) for a in present}
        self.next = {
            (a, b): program.continuous(f"next_{label}_{a.label}_{b.label}", 0, 1) for a, b in before
        }
        entering, leaving = defaultdict(list), defaultdict(list)
        for (a, b), follows in self.next.items():
            leaving[a].append(follows)
            entering[b].append(follows)
        program.require("in_order", (self.next[pair] <= before[pair] for pair in before))
        program.require("one_first", [total(self.first.values()) <= 1])
        program.require(
            "one_before", (self.first[a] + total(entering[a]) == present[a] for a in present)
        )
        program.require("one_after", (total(arcs) <= present[a] for a, arcs in leaving.items()))
