"""What fixed rows leave of the pools, as breaks of their members."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from attrs import evolve

from shopbench.model import Instance, Member, Operation, Pool, ScheduledOperation, Span, merged
from shopbench.planning.real_times import operations_of
from shopbench.toolkit import Calendar, Timing


def spare_pools(
    instance: Instance, rows: Sequence[ScheduledOperation], now: int, work: Collection[Operation]
) -> list[Pool]:
    """The pools from ``now`` on, for this open work."""
    timing, known = Timing(instance), operations_of(instance)
    holds: dict[str, list[tuple[int, int, int]]] = {pool.id: [] for pool in instance.pools}
    for row in (row for row in rows if holds and row.end > now):
        for pool, amount, until in timing.holds(known[row.job, row.plan, row.operation], row):
            if until > now:
                holds[pool].append((max(row.start, now), until, amount))
    paused_for = {pool for each in work if each.pausable for pool in each.pools()}
    return [
        _spare(pool, holds[pool.id], now, pool.id in paused_for) if holds[pool.id] else pool
        for pool in instance.pools
    ]


def _spare(pool: Pool, holds: Sequence[tuple[int, int, int]], now: int, may_pause: bool) -> Pool:
    """Work would pause while a pool is wholly taken, so if any may, the pool opens after that."""
    calendars, end = [Calendar(each) for each in pool.members], max(hold[1] for hold in holds)
    cuts = {time for each in calendars for span in each.open_spans(now, end) for time in span}
    cuts.update(time for hold in holds for time in hold[:2])
    taken: list[dict[Span, int]] = [{} for _ in pool.members]
    opens = now
    for span in pairwise(sorted(cuts)):
        held = sum(amount for start, until, amount in holds if start <= span[0] < until)
        present = [at for at, each in enumerate(calendars) if each.open_time(*span)]
        if may_pause and 0 < sum(pool.members[at].count for at in present) <= held:
            opens = span[1]
        for at in present:
            taken[at][span] = min(held, pool.members[at].count)
            held -= taken[at][span]
    closed = [(now, opens)] if now < opens else []
    members = zip(pool.members, taken, strict=True)
    return evolve(pool, members=[part for m, its in members for part in _split(m, its, closed)])


def _split(member: Member, taken: dict[Span, int], closed: Sequence[Span]) -> Iterator[Member]:
    """The first so many of its count are away whenever that many are taken."""
    levels = sorted({member.count, *filter(None, taken.values())})
    for low, high in pairwise([0, *levels]):
        away = [span for span, count in taken.items() if count >= high]
        yield evolve(member, count=high - low, breaks=merged([*member.breaks, *closed, *away]))
