"""The crews and tools that a workbook lists, and the members of each."""

from collections import Counter

from shopbench.formats import Table, folded
from shopbench_plugins.readers.instances.planner.book import Book, Roster
from shopbench_plugins.readers.instances.planner.columns import not_negative
from shopbench_plugins.readers.instances.planner.names import names_in, subject_of


def read_rosters(book: Book) -> None:
    """Each row of a sheet of crews or tools is a member, and gets a name if it has none."""
    for kind in ("crews", "tools"):
        book.sheets[kind] = [_with_members(table, book) for table in book.sheets[kind]]
    listed = {id(roster) for roster in book.rosters.values()}
    for table in (each for each in book.sheets["workers"] if "crew" in each):
        for row, (worker, crews) in table.rows(subject_of(table), "crew"):
            for crew in names_in(crews) if worker else ():
                roster = _roster(book, crew, table, row, is_tool=False)
                if id(roster) in listed and worker not in roster.counts:
                    cause = f"a sheet of crews counts {crew!r} already, with {worker!r} or without"
                    raise table.fault(f"{cause}; list the crew in one place", row, "crew")
                roster.counts.setdefault(worker, 1)
    if not book.rosters:
        book.routings = _without_pools(book.routings)
        book.sheets["machines"] = [*map(_without_pools, book.sheets["machines"])]


def _with_members(table: Table, book: Book) -> Table:
    is_tool, name, members = "tool" in table, "", []
    role, rows = "tool" if is_tool else "crew", Counter[str]()
    counts = not_negative(table, "count", Table.whole_numbers)
    for row, (cell, member) in table.rows(role, "member"):
        if not (name := cell or name):
            raise table.fault(f"the row names no {role}", row, role)
        roster, count = _roster(book, name, table, row, is_tool=is_tool), counts[row]
        if len(names_in(member)) > 1:
            raise table.fault("give each member a row of its own", row, "member")
        if count is None and not (member or is_tool):
            cause = f"the row does not say how many of {name!r} there are; give it a Count"
            raise table.fault(cause, row, "count")
        rows[name] += 1
        members.append(member or _free_name(name, rows[name], roster))
        known = roster.counts.setdefault(members[-1], 1 if count is None else count)
        if count not in (None, known):
            raise table.fault(f"{member!r} has a count of {known} on an earlier row", row, "count")
    return table.having(member=members)


def _free_name(pool: str, number: int, roster: Roster) -> str:
    while f"{pool}.{number}" in roster.counts:
        number += 1
    return f"{pool}.{number}"


def _roster(book: Book, name: str, table: Table, row: int, *, is_tool: bool) -> Roster:
    if name not in book.rosters:
        name = next((each for each in book.rosters if folded(each) == folded(name)), name)
    roster = book.rosters.setdefault(name, Roster(is_tool))
    if roster.is_tool != is_tool:
        raise table.fault(f"{name!r} is a crew and a tool; rename one", row)
    return roster


def _without_pools(table: Table) -> Table:
    """Without counts, a column of tools or crews is left to be accounted for."""
    for role in (each for each in ("tool", "crew", "setup crew") if each in table):
        table = table.with_role(table.headings[role], None)
    return table
