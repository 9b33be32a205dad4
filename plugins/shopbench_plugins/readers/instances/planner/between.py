"""Changeovers between families and transport between machines: a row a pair, or a matrix."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import product

from shopbench import Setups
from shopbench.formats import Table, folded
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import not_negative
from shopbench_plugins.readers.instances.planner.names import look_up, names_in, slips, themselves
from shopbench_plugins.readers.instances.planner.unread import Unread

_Times = dict[tuple[str, ...], int]
# What a machine's first family comes from.
_FIRST = dict.fromkeys(("", "-", "start", "initial", "idle"), ("",))


def transport(book: Book, machines: Collection[str]) -> dict[str, dict[str, int]]:
    times: _Times = {}
    depot = [name for name in [book.setting("depot")] if name and name not in machines]
    for table in book.sheets["transport"]:
        sides = [_machines(table, side, book, machines, depot) for side in ("from", "to")]
        _add(times, table, book, sides)
    found: dict[str, dict[str, int]] = {}
    for (origin, target), time in times.items():
        found.setdefault(origin, {})[target] = time
    return found


def changeovers(
    book: Book, machines: Collection[str], families: Collection[str]
) -> dict[str, Setups]:
    """Without a column of machines they hold on the one in the sheet's name, or else on all."""
    times: _Times = {}
    for table in book.sheets["changeovers"]:
        if doubt := _doubt_about_labels(table, families, book):
            if not any(each.role == "family" for each in book.unread):  # which would settle it
                why = f"{doubt}; --column family=HEADER names what it goes by"
                book.unread.append(Unread(table.sheet, None, why))
            continue
        if "machine" not in table:
            sheet = f" {table.sheet} "
            own = (m for m in book.machines if re.search(rf"[ _]{re.escape(m)}[_ ]", sheet))
            table = table.having(machine=[", ".join(own) or "all"] * len(table))
        sides = [_families(table, side, families) for side in ("from", "to")]
        _add(times, table, book, [_machines(table, "machine", book, machines), *sides])
    found: dict[str, dict[str, dict[str, int]]] = defaultdict(dict)
    for (machine, before, after), time in times.items():
        found[machine].setdefault(before, {})[after] = time
    return {machine: Setups(its.pop("", {}), its) for machine, its in found.items()}


def _doubt_about_labels(table: Table, families: Collection[str], book: Book) -> str:
    """Jobs stand in for families, but numbers that only happen to include theirs count others."""
    sides = [{*map(folded, table.ids(side))} - _FIRST.keys() for side in ("from", "to")]
    labels, used = sides[0] | sides[1], {*map(folded, families)}
    if any(side and side.isdisjoint(used) for side in sides):
        return "no job or operation has these families"
    is_by_job = not any("family" in each for each in book.tables())
    if is_by_job and all(map(str.isdecimal, labels)) and labels - used:
        return f"its numbers may not be jobs, since no job is {min(labels - used)}"
    return ""


def _add(times: _Times, table: Table, book: Book, keys: Iterable[Sequence[Sequence[str]]]) -> None:
    lengths = not_negative(table, "duration", book.scale.wholes)
    for row, (time, *names) in enumerate(zip(lengths, *keys, strict=True)):
        if time is None:
            raise table.fault("the row gives no time", row, "duration")
        for key in product(*names):
            if times.setdefault(key, time) != time:
                raise table.fault(f"this pair has {times[key]} above, but {time} here", row)


def _machines(
    table: Table, column: str, book: Book, used: Collection[str], others: Collection[str] = ()
) -> list[list[str]]:
    if "" in (cells := table.ids(column)):
        raise table.fault("the row names no machine; write 'all' for all", cells.index(""), column)
    known = {name: [m for m in its if m in used] for name, its in book.machines.items()}
    return look_up(table, column, {"all": [*used], "*": [*used], **known, **themselves(others)})


def _families(table: Table, column: str, families: Collection[str]) -> list[list[str]]:
    """A family that has no work may be listed, unless it looks like a slip for one that has."""
    named = {folded(name) for side in ("from", "to") for name in table.ids(side)}
    left = [each for each in families if folded(each) not in named]
    cells, opposite = table.ids(column), table.ids("to" if column == "from" else "from")
    one_sided = {*cells} - {*opposite} - _FIRST.keys()
    for name, meant in slips(sorted(one_sided), families).items():
        if len(names_in(name)) == 1:
            cause = f"no routing has {name!r}; did you mean {meant!r}? If it has no work, remove it"
            raise table.fault(cause, cells.index(name), column)
    return look_up(table, column, {**_FIRST, **themselves(families)}, idle=left)
