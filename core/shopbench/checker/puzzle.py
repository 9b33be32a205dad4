"""Chooses a plan for each job when one job's choice limits another's."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from shopbench.model import InputError

# In looks at one plan or one setup. The first is about a second's worth.
_EFFORT, _EFFORT_PER_ROW, _EFFORT_PER_LINK = 6_000_000, 1_000, 10

# A job, and the plans among which it must choose.
_Demand = tuple[str, Set[int]]


class Effort:
    """Refuses a search that goes on too long. It counts steps, so every machine agrees."""

    def __init__(self, rows: int) -> None:
        self._left = _EFFORT + _EFFORT_PER_ROW * rows

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise InputError(
                "too many choices of plans fit the rows; name each job's plan, in a column 'plan'"
            )


class Link(NamedTuple):
    """Two neighbours on a machine: their families by plan, and the pairs that may not meet."""

    first: str
    second: str
    first_families: Sequence[str]
    second_families: Sequence[str]
    clashes: Mapping[str, Set[str]]

    def mirrored(self) -> "Link":
        clashes: dict[str, set[str]] = defaultdict(set)
        for family, others in self.clashes.items():
            for other in others:
                clashes[other].add(family)
        return Link(self.second, self.first, self.second_families, self.first_families, clashes)


class Puzzle:
    """Backtracking with arc consistency, over each group of linked jobs on its own.

    The problem is NP-hard, but chains of jobs and choices between two plans need no deep search.
    """

    def __init__(self, sizes: Mapping[str, int], links: Iterable[Link], effort: Effort) -> None:
        self._open: dict[str, Set[int]] = {job: set(range(size)) for job, size in sizes.items()}
        self._links: dict[str, list[Link]] = defaultdict(list)
        self._trail: list[_Demand] = []
        self._effort = effort
        for link in links:
            self._links[link.first].append(link)
            self._links[link.second].append(link.mirrored())

    def solve(self) -> dict[str, int]:
        """A choice that keeps every link if there is one, and otherwise one that breaks few."""
        seen: set[str] = set()
        for job in self._open:
            if job not in seen:
                group = self._linked_to(job, seen)
                self._trail.clear()
                if not self._search(group):
                    self._undo(0)
                    self._compromise(group)
        return {job: min(plans) for job, plans in self._open.items()}

    def _linked_to(self, job: str, seen: set[str]) -> list[str]:
        group = [job]
        seen.add(job)
        for member in group:
            for link in self._links[member]:
                if link.second not in seen:
                    seen.add(link.second)
                    group.append(link.second)
        return group

    def _search(self, group: Sequence[str]) -> bool:
        untried: list[tuple[int, int, Set[int]]] = []  # position, length of the trail, plans
        position = 0
        consistent = self._narrow(self._demands_of(group))
        while position < len(group):
            if not consistent:
                if not untried:
                    return False
                position, mark, plans = untried.pop()
                self._undo(mark)
                consistent = self._narrow([(group[position], plans)])
            elif len(plans := self._open[group[position]]) == 1:
                position += 1
            else:
                self._effort.spend(len(plans))
                mark, first = len(self._trail), {min(plans)}
                consistent = self._narrow([(group[position], first)])
                # A choice that settles every job it touches costs the other jobs nothing.
                if not consistent or any(len(self._open[job]) > 1 for job, _ in self._trail[mark:]):
                    untried.append((position, mark, plans - first))
        return True

    def _compromise(self, group: Sequence[str]) -> None:
        self._narrow(self._demands_of(group), forgiving=True)
        for job in group:
            self._narrow([(job, {min(self._open[job])})], forgiving=True)

    def _narrow(self, demands: list[_Demand], *, forgiving: bool = False) -> bool:
        """Meet the demands and all that follow from them. False if a job is left with no plan."""
        while demands:
            job, plans = demands.pop()
            kept = self._open[job] & plans
            if not kept and not forgiving:
                return False
            if kept and kept != self._open[job]:
                self._trail.append((job, self._open[job]))
                self._open[job] = kept
                demands += self._demands_of([job])
        return True

    def _demands_of(self, jobs: Iterable[str]) -> list[_Demand]:
        links = (link for job in jobs for link in self._links[job])
        return [
            (link.second, plans) for link in links if (plans := self._allowed(link)) is not None
        ]

    def _allowed(self, link: Link) -> Set[int] | None:
        """The second job's open plans that go with some plan of the first. None if all do."""
        own, theirs = self._open[link.first], self._open[link.second]
        self._effort.spend(_EFFORT_PER_LINK + len(own))
        banned: Set[str] | None = None
        for family in {link.first_families[plan] for plan in own}:
            clashes = link.clashes.get(family, frozenset())
            banned = clashes if banned is None else banned & clashes
            if not banned:
                return None
            self._effort.spend(len(banned))
        self._effort.spend(2 * len(theirs))
        return {plan for plan in theirs if link.second_families[plan] not in (banned or ())}

    def _undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            job, plans = self._trail.pop()
            self._open[job] = plans
