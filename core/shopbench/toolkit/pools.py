"""What a pool has over time, and how much of that is held."""

from bisect import bisect_right
from collections import Counter
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from attrs import evolve

from shopbench.model import Instance, Operation, Plan, Pool, Shifts, merged, overtime_of
from shopbench.toolkit.calendars import Calendar, Hours, written_out

FOREVER = 2**62

# A quantity over time. Each step is (until, quantity), and begins where the one before it ends.
Steps = tuple[tuple[int, int], ...]
NOTHING_HELD: Steps = ((FOREVER, 0),)


class Demand(NamedTuple):
    """An amount of a pool. ``need`` adds what the same operation holds of it meanwhile."""

    pool: str
    amount: int
    need: int
    is_start_up: bool


def demands_of(operation: Operation) -> list[Demand]:
    whole = operation.uses
    return [Demand(pool, amount, amount, False) for pool, amount in whole.items()] + [
        Demand(pool, amount, amount + whole.get(pool, 0), True)
        for pool, amount in operation.start_up_uses().items()
    ]


def without_pools(instance: Instance) -> Instance:
    """The same shop, in which no operation needs a pool."""

    def unaided(plan: Plan) -> Plan:
        return evolve(plan, operations=[evolve(o, uses={}, start_up=None) for o in plan.operations])

    if not instance.pools:
        return instance
    jobs = [evolve(job, plans=map(unaided, job.plans)) for job in instance.jobs]
    return evolve(instance, jobs=jobs, pools=())


class Capacity:
    """The count of a pool's open members.

    Attributes:
        steps: They end one ``period`` after ``repeats_from``, and that period then repeats. If
            the capacity stays the same from some time on, the last step lasts for ever.
        hours: When it is above 0.
    """

    def __init__(self, pool: Pool) -> None:
        members, self.period = pool.members, pool.period()
        ends = [end for each in members for _, end in (*each.breaks, *overtime_of(each))]
        self.repeats_from = -(-max(ends, default=0) // self.period) * self.period
        end = self.repeats_from + self.period
        changes = Counter({0: 0, end: 0})
        for member in members:
            for opens, closes in written_out(Calendar(member).open_spans(0, end)):
                changes[opens] += member.count
                changes[closes] -= member.count
        steps, count, open_spans = [], 0, []
        for since, until in pairwise(sorted(changes)):
            count += changes[since]
            steps.append((until, count))
            if count:
                open_spans.append((since, until))
        self.steps = _joined(steps)
        if len(self.steps) == 1 or self.steps[-2][0] <= self.repeats_from:
            self.steps = (*self.steps[:-1], (FOREVER, count))
        self.most = max(count for _, count in self.steps)
        self.hours = self._hours(merged(open_spans))

    def at(self, time: int) -> tuple[int, int]:
        """The capacity, and until when it stays so at the least."""
        skipped = 0
        if time >= self.steps[-1][0]:
            skipped = (time - self.repeats_from) // self.period * self.period
        until, count = self.steps[_step_at(self.steps, time - skipped)]
        return count, until + skipped

    def room_from(self, held: Steps, start: int, end: int, need: int) -> int:
        """``start`` if so much more can be held until ``end``, or else the next start to try."""
        time, step, room_from = start, _step_at(held, start), start
        while time < end:
            (count, changes), (freed, amount) = self.at(time), held[step]
            time = min(changes, freed)
            if 0 < count < amount + need:
                room_from = time
            if time == freed:
                step += 1
        return room_from

    def _hours(self, open_spans: list[tuple[int, int]]) -> Hours:
        since = self.repeats_from
        late = [
            (max(opens, since) - since, closes - since)
            for opens, closes in open_spans
            if closes > since
        ]
        edges = [0, *(min(time, since) for span in open_spans for time in span), since]
        breaks = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        shifts = Shifts(self.period, late)
        return Hours(breaks) if shifts.always_open() else Hours(breaks, shifts, since)


def with_hold(held: Steps, start: int, end: int, amount: int) -> Steps:
    """What is held once an amount is added from ``start`` to ``end``."""
    untils = sorted({start, end, *(until for until, _ in held)} - {0})
    return _joined(
        [
            (until, held[_step_at(held, until - 1)][1] + (amount if start < until <= end else 0))
            for until in untils
        ]
    )


def without_gaps(held: Steps) -> Steps:
    """As appending sees it: what will be held later counts as held until then."""
    steps, most = [], 0
    for until, amount in reversed(held):
        most = max(most, amount)
        steps.append((until, most))
    return _joined(steps[::-1])


def last_release(held: Steps) -> int:
    return held[-2][0] if len(held) > 1 else 0


def _step_at(steps: Steps, time: int) -> int:
    return bisect_right(steps, time, key=itemgetter(0))


def _joined(steps: list[tuple[int, int]]) -> Steps:
    """With one step for neighbours that are equal."""
    return (*(one for one, other in pairwise(steps) if one[1] != other[1]), steps[-1])
