"""Rules 20 and 21: while a pool is open, the amounts held stay within its capacity."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from heapq import nlargest
from itertools import pairwise

from shopbench.checker.findings import Findings, Row
from shopbench.checker.hours import PoolHours
from shopbench.checker.operations import Calendars
from shopbench.checker.report import Rule
from shopbench.model import Operation

_ROWS_NAMED = 6  # in a message
_ROWS_LISTED = 100  # in a violation

_Changes = dict[int, list[tuple[Row, int]]]  # by time: who takes or gives back how much


def check_pools(
    rows: Iterable[tuple[Row, Operation]], calendars: Calendars, findings: Findings
) -> None:
    changes: Mapping[str, _Changes] = {name: defaultdict(list) for name in calendars.pools}
    for row, operation in rows:
        started_up = calendars.start_up_end(operation, row)
        for uses, until in ((operation.uses, row.end), (operation.start_up_uses(), started_up)):
            for name, amount in uses.items():
                if amount and row.start < until:
                    changes[name][row.start].append((row, amount))
                    changes[name][until].append((row, -amount))
    for name, hours in calendars.pools.items():
        _sweep(name, hours, changes[name], findings)


def _sweep(name: str, hours: PoolHours, changes: _Changes, findings: Findings) -> None:
    """Between two changes the same rows hold the pool. Each such time is one violation at most."""
    holders: Counter[Row] = Counter()
    held = 0
    for time, next_change in pairwise(sorted(changes)):
        for row, amount in changes[time]:
            held += amount
            holders[row] += amount
            if not holders[row]:
                del holders[row]
        for instant, capacity in hours.capacities(time, next_change) if held else ():
            if 0 < capacity < held:
                _blame(name, instant, capacity, holders, findings)
                break


def _blame(
    name: str, instant: int, capacity: int, holders: Counter[Row], findings: Findings
) -> None:
    if not findings.has_room(Rule.POOL_CAPACITY):
        findings.counts[Rule.POOL_CAPACITY] += 1
        return
    rows = nlargest(_ROWS_LISTED, holders)  # the last to start comes first
    shares = [f"{holders[row]} by {findings.name(row)}" for row in rows[:_ROWS_NAMED]]
    if len(holders) > _ROWS_NAMED:
        shares.append(f"and the rest by {len(holders) - _ROWS_NAMED} more")
    shortage = f"pool {name} has {capacity} at {findings.when(instant)}"
    message = f"{shortage}, but the amounts held add up to {holders.total()}: {', '.join(shares)}"
    findings.blame_for_pool(Rule.POOL_CAPACITY, name, instant, rows, message)
