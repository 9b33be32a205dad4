"""How much of a pool is held over time, beside how much there is."""

from collections import Counter, defaultdict
from itertools import islice, pairwise
from typing import NamedTuple

from shopbench.gantt.chart import Chart

_MOST_CHANGES = 5000  # of capacity
_HOLDERS_NAMED = 5


class Level(NamedTuple):
    """A time in which nothing changes. ``holders`` names the first few, of ``holder_count``."""

    start: int
    end: int
    capacity: int
    held: int
    holders: tuple[str, ...]
    holder_count: int

    @property
    def is_overloaded(self) -> bool:
        """Paused work may hold a pool that is closed."""
        return 0 < self.capacity < self.held


def levels_of(chart: Chart, pool: str) -> list[Level]:
    """Over the chart's span. There are none if the capacity changes too often to be drawn."""
    (first, last), capacity = chart.span, chart.timing.capacity(pool)
    changes: dict[int, list[tuple[str, int]]] = defaultdict(list)  # who takes or returns how much
    time = first = max(first, 0)
    while time < last:
        if len(changes) > _MOST_CHANGES:
            return []
        changes[time] = []
        time = capacity.at(time)[1]
    for bar in chart.bars:
        for name, amount, until in bar.holds:
            if name == pool and (start := max(first, bar.row.start)) < (end := min(until, last)):
                holder = f"{bar.row.job} · {bar.row.operation} on {bar.row.machine}"
                changes[start].append((holder, amount))
                changes[end].append((holder, -amount))

    levels, holders, held = [], Counter[str](), 0
    for start, end in pairwise(sorted({*changes, last})):
        for holder, amount in changes[start]:
            held += amount
            holders[holder] += amount
            if not holders[holder]:
                del holders[holder]
        named = tuple(islice(holders, _HOLDERS_NAMED))
        levels.append(Level(start, end, capacity.at(start)[0], held, named, len(holders)))
    return levels
