"""Crews and tools as pools. Operators become a crew only where that says just the same."""

from collections.abc import Collection, Iterable, Mapping
from math import lcm

from attrs import evolve

from shopbench import Member, Pool
from shopbench.formats import Table, folded
from shopbench.model import Resource, counted, merged
from shopbench_plugins.readers.instances.planner.book import Book, Roster
from shopbench_plugins.readers.instances.planner.names import natural, some_of
from shopbench_plugins.readers.instances.planner.needs import add
from shopbench_plugins.readers.instances.planner.step import Step
from shopbench_plugins.readers.instances.planner.unread import Unread

_MOST_PARTS = 10_000
_OWN_CREWS = "give each operator one Crew on their sheet, and name a Crew for each step"


def pool_steps(book: Book, steps: Collection[Step]) -> dict[str, int]:
    """Gives steps crews in place of their workers, where they ask for that.

    Amounts are whole, so a pool of which someone takes a half is counted in halves. The result has
    each pool in use, with the number of such parts.
    """
    crews = {frozenset(r.counts): name for name, r in book.rosters.items() if not r.is_tool}
    for step in (each for each in steps if each.needs.share is not None and each.workers):
        _pool_workers(book, step, crews)
    parts: dict[str, int] = {}
    first_rows: dict[str, int] = {}
    for step in steps:
        at_start = step.needs.at_start if step.needs.start_up else {}
        for pool, amount in (*step.needs.uses.items(), *at_start.items()):
            parts[pool] = lcm(parts.get(pool, 1), amount.denominator)
            first_rows.setdefault(pool, step.first_row)
            if parts[pool] > _MOST_PARTS:
                cause = f"the shares of {pool!r} are too fine; round them to hundredths"
                raise book.routings.fault(cause, step.first_row)
    _require_apart(book, steps, first_rows)
    _report(book, steps, parts)
    for pool, count in parts.items():
        roster = book.rosters[pool]
        roster.counts = {member: count * n for member, n in roster.counts.items()}
    return parts


def _pool_workers(book: Book, step: Step, crews: dict[frozenset[str], str]) -> None:
    table, needs = book.routings, step.needs
    people, *others = {frozenset(times) for times in step.workers.values()}
    if needs.share and (others or step.durations):
        cause = "its machines have different operators, and a crew that depends on the machine"
        cause += " cannot be modelled; give each such machine a Plan of its own"
        raise table.fault(cause, step.first_row)
    for machine, times in step.workers.items():
        if len(set(times.values())) > 1:
            cause = f"its time on {machine!r} depends on the worker, and in a crew it cannot"
            raise table.fault(f"{cause}; give them one time", step.first_row)
        step.durations[machine] = next(iter(times.values()))
    step.workers = {}
    if not needs.share:
        return
    if people not in crews:
        in_order = sorted(sorted(people), key=natural)
        name = f"crew of {in_order[0]}"
        while name in book.rosters:
            name += "+"
        crews[people], book.rosters[name] = name, Roster(counts=dict.fromkeys(in_order, 1))
    if needs.share > sum(book.rosters[crews[people]].counts.values()):
        cause = f"it needs {needs.share} operators, but only {some_of(people)} can do it"
        raise table.fault(cause, step.first_row)
    amounts = dict(needs.at_start if needs.setup_only else needs.uses)
    add(amounts, crews[people], needs.share)
    step.needs = (
        evolve(needs, at_start=amounts) if needs.setup_only else evolve(needs, uses=amounts)
    )


def _require_apart(book: Book, steps: Iterable[Step], first_rows: Mapping[str, int]) -> None:
    """Someone who is counted in two places could work in both at once."""
    table, pool_of = book.routings, dict[str, str]()
    for pool, row in first_rows.items():
        for member in book.rosters[pool].counts:
            if (other := pool_of.setdefault(folded(member), pool)) != pool:
                these, those = (some_of(book.rosters[each].counts) for each in (pool, other))
                cause = f"this step is for {these}, and that in {table.place(first_rows[other])}"
                cause += f" for {those}. {member!r} is in both, and crews that overlap cannot be"
                raise table.fault(f"{cause} modelled; {_OWN_CREWS}", row)
    names = {folded(name) for name, roster in book.rosters.items() if not roster.is_tool}
    for step in steps if book.rosters else ():
        for worker in dict.fromkeys(name for times in step.workers.values() for name in times):
            if crew := pool_of.get(folded(worker)):
                cause = f"this step holds {worker!r} by name, but {table.place(first_rows[crew])}"
                cause += f" counts them in {crew!r}, and both at once cannot be modelled; if any"
                cause += " operator may carry on, put yes under Handover, here or in the Settings"
                raise table.fault(cause, step.first_row)
            if folded(worker) in names:
                cause = f"{worker!r} is a crew; name it in a column Crew"
                raise table.fault(cause, step.first_row, "worker")


def _report(book: Book, steps: Collection[Step], parts: Mapping[str, int]) -> None:
    for pool, count in parts.items():
        roster, needs = book.rosters[pool], [each.needs for each in steps]
        note = f"{pool!r} is a pool of {sum(roster.counts.values())}"
        if people := [name for name in roster.counts if not name.startswith(f"{pool}.")]:
            note += f" ({some_of(people)})"
        if whole := sum(pool in each.uses for each in needs):
            note += f", held throughout by {counted(whole, 'operation')}"
        if first := sum(pool in each.at_start and each.start_up > 0 for each in needs):
            note += f", held for the setup alone by {counted(first, 'operation')}"
        if count > 1:
            note += (
                f", and counted in parts: {count} are one {'tool' if roster.is_tool else 'person'}"
            )
        book.notes.append(note)
    if any(not book.rosters[pool].is_tool for pool in parts):
        book.notes.append("any member of a crew may carry on another's work")
        if book.sheets["changeovers"]:
            book.notes.append("a changeover takes nobody of a crew")
    named = {folded(pool) for each in steps for pool in (*each.needs.uses, *each.needs.at_start)}
    for kind in ("crews", "tools"):
        for table in (t for t in book.sheets[kind] if not _lists_one_of(t, named)):
            why = f"no operation uses these {kind}; name them in a column {kind[:-1].capitalize()}"
            book.unread.append(Unread(table.sheet, None, why))


def _lists_one_of(table: Table, pools: Collection[str]) -> bool:
    return any(folded(name) in pools for name in (*table.ids("crew"), *table.ids("tool")))


def as_pool(name: str, roster: Roster, hours: Mapping[str, Resource]) -> Pool:
    """A member who is available only later is away until then."""
    members = []
    for member, count in roster.counts.items():
        its = hours[member]
        before = [(0, its.available_from)] if its.available_from else []
        members.append(Member(count, merged([*before, *its.breaks]), its.shifts, its.overtime))
    return Pool(name, members)
