"""The columns that have no role: each is harmless, is ignored on request, or stops the reading."""

import re

from shopbench import formats
from shopbench.formats import Table
from shopbench.support import suggest
from shopbench_plugins.readers.instances.planner import harmless, units
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.columns import COLUMNS, columns_of_extensions
from shopbench_plugins.readers.instances.planner.kinds import KINDS, unknown_role
from shopbench_plugins.readers.instances.planner.scope import hints_on
from shopbench_plugins.readers.instances.planner.settings import SETTINGS
from shopbench_plugins.readers.instances.planner.unread import Unread, flag

_COUNT = (
    r"needed|required|count|number (of|available)|no\.? of|capacity|anzahl|^(operator|worker)s$"
)
# Beside a job and an operation, these only say what it is for.
_REFERENCES = {role: COLUMNS[role] for role in ("order", "part", "task")}
_POOLS = {role: COLUMNS[role] for role in ("tool", "crew", "setup crew")}


def account_for_columns(table: Table, book: Book) -> None:
    book.notes += table.unread()
    hints = hints_on(table.sheet, book.hints)
    if table not in book.sheets["settings"]:
        book.unread += units.misfits(table, hints)
    for heading, cells in table.others.items():
        is_reference = table is book.routings and formats.candidate_columns([heading], _REFERENCES)
        if is_reference or hints.ignores(heading):
            continue
        if not harmless.is_harmless_column(heading, cells):
            book.unread.append(Unread(table.sheet, heading, *_likely_role(table, heading, book)))


def _likely_role(table: Table, heading: str, book: Book) -> tuple[str, str]:
    """What an unknown column seems to be, in words and as a role for ``--column``."""
    cells = [*map(str, table.others[heading])]
    values = [cell for cell in dict.fromkeys(cells) if cell]
    shown = ", ".join(repr(each[:40]) for each in values[:3])
    for word, name in hints_on(table.sheet, book.hints).column:
        if formats.folded(name) == formats.folded(heading) and (why := unknown_role(word)):
            return why, "ignore"
    if role := _taken_role(table, heading, book):
        return f"a second {role}, beside {table.headings[role]!r}; keep one of the two", "ignore"
    if table in book.sheets["settings"]:
        return f"an unknown setting; {suggest(heading.casefold(), SETTINGS)}", "ignore"
    if formats.folded(heading) == "available":
        why = "it may be the time from which it is available, or a count, which is read by "
        return why + flag("--column", "count", heading), "available from"
    if all(map(str.isdecimal, values)) and re.search(_COUNT, heading, re.IGNORECASE):
        if table is book.routings and re.search(KINDS["workers"].named, heading, re.IGNORECASE):
            way = flag("--column", "operators needed", heading)
            return f"if it says how many operators a step takes at once, say {way}", "ignore"
        if table in book.sheets["machines"]:
            return _as_a_count(heading), "ignore"
    families = {name for each in book.sheets["changeovers"] for name in each.ids("from")}
    has_families = any("family" in each for each in book.tables())
    if table in (book.routings, *book.sheets["orders"]):
        if not has_families and families.issuperset(values):
            return "it may be the family that changeovers go by", "family"
        keys = [key for _, key in table.rows("job", "plan", "step", "operation", "machine")]
        if table is book.routings and len({*keys}) < len({*zip(keys, cells, strict=True)}):
            return f"it may name a job together with {table.headings.get('job')!r}", "part"
    if named := formats.candidate_columns([heading], _POOLS):
        role = next(iter(named)).removeprefix("setup ")
        if not book.rosters and table in (book.routings, *book.sheets["machines"]):
            sheet = f"a sheet {role.capitalize()}s with the columns {role.capitalize()} and Count"
            return f"nothing says how many there are of each; add {sheet}", "ignore"
    if table in (book.routings, *book.sheets["orders"]) and "status" in heading.casefold():
        why = f"a status other than released, finished or cancelled, among {shown}; ignoring it"
        return f"{why} plans them all, so mark those that are not to be planned cancelled", "ignore"
    return f"an unknown column, with {shown}", "ignore"


def _taken_role(table: Table, heading: str, book: Book) -> str | None:
    """The role that a flag or its own name gives a heading, if another has it already."""
    said = hints_on(table.sheet, book.hints).column
    roles = [role for role, name in said if formats.folded(name) == formats.folded(heading)]
    if table in book.sheets["settings"]:
        roles += formats.candidate_columns([heading], SETTINGS)
    return next((role for role in roles if role in table.headings), None)


def _as_a_count(heading: str) -> str:
    meanings = {"count": "how many such machines there are"}
    meanings |= {
        c.name: c.meaning for c in columns_of_extensions("machines") if c.holds == "number"
    }
    ways = (f"if it is {what}, say {flag('--column', r, heading)}" for r, what in meanings.items())
    return "; ".join(ways)
