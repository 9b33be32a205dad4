"""What a row of the routings takes beside its machine: tools, a crew, or a share of its workers."""

import re
from collections.abc import Mapping
from fractions import Fraction
from math import ceil
from typing import Any

from attrs import Factory, frozen

from shopbench.formats import Table, folded
from shopbench.support import suggest
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import LABOUR, not_negative, yes_or_no
from shopbench_plugins.readers.instances.planner.names import listed_machines, names_in

Amounts = Mapping[str, Fraction]
_Said = dict[str, Any]  # by role

_SO_MANY = re.compile(r"(\d{1,10}(?:\.\d{1,4})?) ?[x×*] (.+)")
_LISTS = ("tool", "crew", "setup crew")
_ROUNDED_OFF = Fraction(1, 200)  # a third is written as 0.33


@frozen
class Needs:
    """Amounts of pools, to the operation's end and for its first ``start_up`` alone.

    Attributes:
        share: How much it takes of its own workers, if they are a crew. None holds one by name.
        setup_only: That share is for the start-up.
        crews: Those that do it, in place of whoever has the skill.
        needs_someone: The row says things about its operator that need one.
    """

    uses: Amounts = Factory(dict)
    at_start: Amounts = Factory(dict)
    start_up: int = 0
    share: Fraction | None = None
    setup_only: bool = False
    crews: frozenset[str] = frozenset()
    needs_someone: bool = False


NOTHING = Needs()


class RowNeeds:
    """A row's own cells come before those of its machine, and those before the settings."""

    def __init__(self, book: Book) -> None:
        self.table = table = book.routings
        self.pools = {folded(name): name for name in book.rosters}
        self.rosters = book.rosters
        self.of_rows = self._said(table) if table.cells.keys() & {*LABOUR, "tool"} else []
        self.of_machines: dict[str, _Said] = {}
        said = {id(each): self._said(each) for each in book.sheets["machines"]}
        for _, name, its_table, row in listed_machines(book.sheets["machines"]):
            for machine in book.machines[name] if said[id(its_table)][row] else ():
                self.of_machines.setdefault(machine, {}).update(said[id(its_table)][row])
        self.of_all = {k: v for t in book.sheets["settings"] for k, v in self._said(t)[0].items()}
        self.start_ups = not_negative(table, "start-up", book.scale.wholes)
        self.unit_times = table.ids("unit time")
        self.setups = not_negative(table, "setup", book.scale.lengths)

    def of(self, row: int, machine: str, *, names_workers: bool) -> Needs:
        own = self.of_rows[row] if self.of_rows else {}
        said = {**self.of_all, **self.of_machines.get(machine, {}), **own}
        if names_workers and "crew" not in own:
            said.pop("crew", None)
        needs = self._needs(row, said, names_workers) if said else NOTHING
        if self.start_ups[row] and not (needs.at_start or needs.setup_only):
            cause = "nothing is needed for the start-up alone; fill in Setup crew or Setup only"
            raise self.table.fault(cause, row, "start-up")
        return needs

    def _needs(self, row: int, said: _Said, names_workers: bool) -> Needs:
        share = Fraction(said.get("operators needed", 1)) / said.get("machines per operator", 1)
        setup_only, crews = said.get("setup only", False), said.get("crew", {})
        is_shared = setup_only or share not in (0, 1)
        if said.get("handover") is False and (is_shared or crews):
            cause = "a crew does not tell its members apart, so any of them may carry on, and"
            raise self.table.fault(f"{cause} a step without handover cannot be modelled", row)
        if crews and names_workers and is_shared:
            cause = "the row has a crew and a worker, so it is open which of them is shared"
            raise self.table.fault(f"{cause} or needed for the setup alone; keep one", row)
        uses, at_start = dict(said.get("tool", {})), dict(said.get("setup crew", {}))
        for name, amount in crews.items() if share else ():
            add(at_start if setup_only else uses, name, amount * share)
        is_pooled = not crews and (is_shared or not share or said.get("handover"))
        return Needs(
            uses,
            at_start,
            self._start_up(row) if at_start or setup_only else 0,
            share if is_pooled else None,
            setup_only and not crews,
            crews=frozenset(crews),
            needs_someone=bool(share and is_shared and not crews),
        )

    def _start_up(self, row: int) -> int:
        if (time := self.start_ups[row]) is not None:
            return time
        is_by_the_piece = "setup" in self.table and self.unit_times[row]
        if self.setups[row] is None and not is_by_the_piece:
            cause = "someone is needed for the setup alone, but nothing says how long that is; give"
            raise self.table.fault(f"{cause} a Start-up, which is the duration's first part", row)
        setup = self.setups[row]
        return ceil(round(setup, 5)) if setup else 0

    def _said(self, table: Table) -> list[_Said]:
        """Each row's filled cells."""
        columns: dict[str, list[Any]] = {}
        for role in (each for each in (*LABOUR, "tool") if each in table):
            if role in _LISTS:
                cells = enumerate(table.ids(role))
                columns[role] = [self._amounts(table, row, role, cell) for row, cell in cells]
            elif role in ("setup only", "handover"):
                columns[role] = [yes_or_no(table, row, role) for row in range(len(table))]
            else:
                numbers = not_negative(table, role, Table.numbers)
                columns[role] = [None if n is None else _fraction(str(n)) for n in numbers]
        if 0 in (tended := columns.get("machines per operator", [])):
            cause = "an operator tends 1 machine or more; leave it empty if that does not apply"
            raise table.fault(cause, tended.index(0), "machines per operator")
        return [
            {role: cells[row] for role, cells in columns.items() if cells[row] is not None}
            for row in range(len(table))
        ]

    def _amounts(self, table: Table, row: int, role: str, cell: str) -> Amounts | None:
        """``clamp, 2 x jig`` takes all of them. A dash takes none."""
        amounts: dict[str, Fraction] = {}
        if cell in ("", "-"):
            return amounts if cell else None
        for part in [cell] if folded(cell) in self.pools else names_in(cell):
            counted = None if folded(part) in self.pools else _SO_MANY.fullmatch(part)
            amount, name = (_fraction(counted[1]), counted[2]) if counted else (Fraction(1), part)
            if (pool := self.pools.get(folded(name))) is None:
                cause = f"no sheet of crews or tools has {name!r}; {suggest(name, self.rosters)}"
                raise table.fault(cause, row, role)
            add(amounts, pool, amount)
        return amounts


def add(amounts: dict[str, Fraction], pool: str, amount: Fraction) -> None:
    amounts[pool] = amounts.get(pool, 0) + amount


def _fraction(number: str) -> Fraction:
    near = (exact := Fraction(number)).limit_denominator(6)
    return near if near and abs(near - exact) <= _ROUNDED_OFF else exact
