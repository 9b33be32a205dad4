"""How sheets refer to each other: by the names of jobs, machines, centres, workers and shifts."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import TypeVar

from shopbench.formats import Table, folded
from shopbench.support import limits, suggest

T = TypeVar("T")

_SUBJECTS = ("worker", "machine", "who", "centre", "crew", "tool")
_SHOWN = 12
_DIGITS = re.compile(r"\d+")
_NUMBERED = re.compile(r"(\D*)(\d{1,18})")


def look_up(
    table: Table,
    column: str,
    known: Mapping[str, Sequence[T]],
    idle: Collection[str] | None = None,
    way_out: str = "",
) -> list[list[T]]:
    """What each cell's names stand for, whatever their case or spacing.

    An unknown name is refused. With ``idle`` it passes, unless it may be a slip for one of them.
    """
    plain, found = {folded(name): things for name, things in known.items()}, {}
    for row, cell in enumerate(cells := table.ids(column)):
        if cell not in found:
            names = [cell] if folded(cell) in plain else names_in(cell)
            for name in (each for each in names if folded(each) not in plain):
                if idle is None or get_close_matches(name, idle, cutoff=0.75):
                    cause = f"no routing has {name!r}; {suggest(name, idle or known)}{way_out}"
                    raise table.fault(cause, row, column)
            found[cell] = [thing for name in names for thing in plain.get(folded(name), ())]
    return [found[cell] for cell in cells]


def slips(names: Iterable[str], meant: Collection[str]) -> dict[str, str]:
    """The names that are nearly one of ``meant``, with that one. Another number is no slip."""
    plain, found = {folded(name): name for name in meant}, {}
    for name in (each for each in names if folded(each) not in plain):
        own = folded(name)
        unlike = [each for each in plain if _DIGITS.sub("0", each) != _DIGITS.sub("0", own)]
        swapped = [each for each in unlike if sorted(each) == sorted(own)]
        if close := swapped or get_close_matches(own, unlike, cutoff=0.75):
            found[name] = plain[close[0]]
    return found


def some_of(names: Iterable[str]) -> str:
    """The first few, for a message."""
    in_order = sorted(sorted(names), key=natural)
    return ", ".join(in_order[:_SHOWN]) + (", …" if len(in_order) > _SHOWN else "")


def themselves(names: Collection[str]) -> dict[str, list[str]]:
    return {name: [name] for name in names}


def subject_of(table: Table) -> str:
    """The column that says whom a row is about, if there is one."""
    return next((role for role in _SUBJECTS if role in table), "")


def listed_machines(tables: Sequence[Table]) -> Iterator[tuple[str, str, Table, int]]:
    """Each machine after its work centre, and its row. An empty centre repeats the one above."""
    for table in tables:
        centre = ""
        for row, (named, machines) in table.rows("centre", subject_of(table)):
            centre = named or centre
            yield from ((centre or name, name, table, row) for name in names_in(machines or centre))


def centres(
    tables: Sequence[Table], routed: Collection[str], notes: list[str]
) -> dict[str, list[str]]:
    """The machines that each name stands for. Where centres are listed, no other name is known."""
    known = themselves(() if any("centre" in table for table in tables) else routed)
    groups: dict[str, list[str]] = defaultdict(list)
    spelt, counts = {folded(name): name for name in routed}, _counts(tables)
    for centre, name, table, row in listed_machines(tables):
        known[name] = [own := spelt.get(folded(name), name)]
        if (count := counts.get(name, 1)) > 1:
            known[name] = known[own] = [f"{own}.{number + 1}" for number in range(count)]
            if taken := next((each for each in known[name] if each in counts), None):
                raise table.fault(f"its copy {taken!r} is listed too; rename one", row, "count")
            known |= themselves(known[name])
        groups[centre] += known[name]
    notes += (
        f"{name!r} is {count} machines, {known[name][0]} to {known[name][-1]}"
        for name, count in counts.items()
        if count > 1
    )
    return known | {centre: list(dict.fromkeys(its)) for centre, its in groups.items()}


def _counts(tables: Sequence[Table]) -> dict[str, int]:
    """How many machines each listed name stands for."""
    rows = list(listed_machines(tables))
    sizes = Counter(centre for centre, _ in {each[:2] for each in rows})
    cells = {id(table): table.whole_numbers("count") for table in tables}
    counts: dict[str, int] = {}
    for centre, name, table, row in rows:
        if (count := cells[id(table)][row]) is None:
            continue
        if count < 1 or counts.setdefault(name, count) != count:
            raise table.fault(f"expected one count of 1 or more for {name!r}", row, "count")
        if count == sizes[centre] > 1:
            cause = f"{count} may count the machines of {centre!r}, or those like {name!r}; list"
            raise table.fault(f"{cause} each machine, and leave this empty", row, "count")
        limits.enforce(sum(counts.values()), limits.MAX_MACHINES, "machines", table.place(row))
    return {name: counts.get(name, 1) for _, name, _, _ in rows}


@lru_cache(maxsize=10_000)
def names_in(cell: str) -> list[str]:
    """Spaces and slashes separate only names like ``M1 M2``, so ``Lathe 2`` is one machine."""
    if cell[:1] + cell[-1:] in ("[]", "{}", "()"):
        cell = re.sub("['\"]", "", cell[1:-1])
    names: list[str] = []
    for part in filter(None, map(str.strip, re.split("[,;|\n\uff0c\u3001]", cell))):
        parts = re.split(r"\s*/\s*" if "/" in part else r"\s+", part)
        names += parts if numbers_of(parts) else [part]
    return list(dict.fromkeys(names))


def numbers_of(names: Sequence[str]) -> list[int]:
    """The numbers of names that differ in nothing else, such as OP10 and OP20; or none."""
    parts = [natural(name) for name in names]
    alike = all(number >= 0 and stem == parts[0][0] for stem, number in parts)
    return [number for _, number in parts] if alike else []


@lru_cache(maxsize=10_000)
def natural(name: str) -> tuple[str, int]:
    found = _NUMBERED.fullmatch(name)
    return (found[1], int(found[2])) if found else (name, -1)
