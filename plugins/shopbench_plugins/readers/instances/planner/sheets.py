"""The sheets beside the routings, by kind. None that could change a verdict is passed over."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from attrs import Factory, define, evolve

from shopbench import formats
from shopbench.formats import Columns, Header, Hints, Sheet, Source, Table, Timescale
from shopbench.support import InputError, suggest
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.planner import harmless, shapes
from shopbench_plugins.readers.instances.planner.columns import COLUMNS
from shopbench_plugins.readers.instances.planner.names import centres, names_in
from shopbench_plugins.readers.instances.planner.unread import Unread
from shopbench_plugins.readers.words import listed

_OF_A_JOB = "part, lot size, release, due, deadline, weight, priority, family, after, parent"
_OF_JOBS: Columns = {
    "job": (*COLUMNS["job"], "order", *COLUMNS["order"]),
    **{column: COLUMNS[column] for column in listed(_OF_A_JOB)},
}
_OF_RESOURCES: Columns = {
    "who": ("resource", "machine or worker", "id", "name"),
    "worker": words.WORKER,
    "machine": (*words.MACHINE, "workstation", "station"),
    "centre": words.CENTRE,
    "skills": ("skill", "qualification", "can operate", "Qualifikation"),
    "pausable": COLUMNS["pausable"],
    "blocking": ("blocks", "no buffer"),
    "working power": ("power", "power working"),
    "idle power": ("power idle", "standby power"),
    "shift": ("shift model", "shift pattern", "calendar", "Schicht"),
    "days": ("day", "weekday", "working day", "Tage"),
    "date": ("datum",),
    "from": ("start", "shift start", *words.START),
    "to": ("end", "shift end", *words.END),
    "hours": ("working hours", "shift hours", "time"),
    "period": (),
    "available from": (),
}
_THINGS = listed(", machine, family, job, order, part, product, work centre, work center")
_LENGTHS = product(("setup", "changeover", "transport", "travel"), ("", "time"))
_OF_PAIRS: Columns = {
    "from": [*map(" ".join, product(("from", "previous", "source", "von"), _THINGS))],
    "to": [*map(" ".join, product(("to", "next", "destination", "nach"), _THINGS))],
    "machine": (*words.MACHINE, "resource", *words.CENTRE),
    "duration": (*COLUMNS["duration"], *map(" ".join, _LENGTHS)),
}
_SETTINGS: Columns = {
    "origin": ("start", "time 0", "plan start"),
    "unit": ("time unit",),
    "objective": ("goal",),
    "priority": ("priorities", "priority weights"),
    "depot": ("store", "load station"),
}
_CLOSED = "break|absen|downtime|maint|closed|pause|urlaub|wartung"
_PEOPLE = "worker|operator|staff|people|employee|skill|mitarbeiter"
_PLACES = "mas?chine|resource|cent[re]|station|arbeitspl"
_COUNT = (
    r"needed|required|count|number (of|available)|no\.? of|capacity|anzahl|^(operator|worker)s$"
)
_COPIES = "several machines under one name cannot be modelled, so name each"
_CREWS = "an operation that needs several workers at once cannot be modelled: it gets one"
# For each kind: words in its sheets' names, its columns, and those of which it needs one.
_KINDS = {
    "settings": ("setting|einstellung", _SETTINGS, ""),
    "transport": (words.TRANSPORT, _OF_PAIRS, ""),
    "changeovers": (words.CHANGEOVER, _OF_PAIRS, ""),
    "vehicles": ("vehicle|agv|fahrzeug", {"vehicle": (*words.VEHICLE, "id", "name")}, "vehicle"),
    "holidays": ("holiday|feiertag", _OF_RESOURCES, "date, from"),
    "breaks": (_CLOSED, _OF_RESOURCES, "date, from, hours"),
    "shifts": ("shift|hours|calendar|schicht", _OF_RESOURCES, "from, hours, shift, available from"),
    "workers": (_PEOPLE, _OF_RESOURCES, "who, worker"),
    "machines": (_PLACES, _OF_RESOURCES, "who, machine, centre"),
    "orders": ("job|order|auftr", _OF_JOBS, "job, part"),
}
# Columns that tell a sheet's kind where its name does not.
_TELLING = {"orders": "job, due", "workers": "worker, skills", "machines": "centre, machine"}
_OF_MACHINES_ALONE = ("pausable", "blocking", "working power", "idle power")
# Beside a job and an operation, these only say what it is for.
_REFERENCES = {role: COLUMNS[role] for role in ("order", "part", "task")}


@define
class Book:
    """A planner's file: its tables by kind, and the machines that each name in them stands for."""

    routings: Table
    hints: Hints
    sheets: dict[str, list[Table]] = Factory(lambda: defaultdict(list))
    machines: dict[str, list[str]] = Factory(dict)
    scale: Timescale = Factory(Timescale)
    notes: list[str] = Factory(list)
    unread: list[Unread] = Factory(list)

    def tables(self) -> list[Table]:
        return [self.routings, *(table for its in self.sheets.values() for table in its)]

    def setting(self, name: str) -> str | None:
        return next((t.ids(name)[0] for t in self.sheets["settings"] if name in t), None)


def read_book(source: Source, routings: Table) -> Book:
    book, hints = Book(routings, source.hints), source.hints
    routed = {name for cell in set(routings.ids("machine")) for name in names_in(cell)}
    ids = {*routed, *routings.ids("job"), *routings.ids("worker")}
    said = {formats.folded(name): kind for kind, name in hints.sheet}
    for kind in set(said.values()) - {*_KINDS, "ignore"}:
        raise InputError(f"--sheet has no kind {kind!r}; {suggest(kind, [*_KINDS, 'ignore'])}")
    book.notes += [f"ignored sheet {name!r}" for kind, name in hints.sheet if kind == "ignore"]
    for sheet in source.once(formats.sheets_of):
        if sheet.name == routings.sheet:
            continue
        name, rows = sheet.name or "", [[*map(str, row)] for _, row in formats.top_rows(sheet)]
        if not rows:
            continue
        kind = said.get(formats.folded(name)) or next(_kinds_of(name, rows), "")
        if kind and (table := _table(sheet, kind, hints)):
            book.sheets[kind].append(table)
            book.notes.append(f"read sheet {name!r} as {kind}")
            continue
        book.notes.append(f"ignored sheet {name!r}")
        is_blank_form = kind and len(rows) == 1 and _names_columns(rows[0], kind)
        if not is_blank_form and not harmless.is_harmless_sheet(name, rows, ids):
            book.unread.append(Unread(name, None, _form_of(kind)))
    book.machines = centres(book.sheets["machines"], routed)
    for table in book.tables():
        _account_for_columns(table, book)
    return book


def _names_columns(row: list[str], kind: str) -> bool:
    return bool(formats.candidate_columns(row, _KINDS[kind][1]))


def _form_of(kind: str) -> str:
    """Why a sheet of this kind could not be read."""
    if not kind:
        return f"of none of the kinds {', '.join(_KINDS)}"
    if needed := _KINDS[kind][2]:
        return f"{kind} need a column {' or '.join(map(repr, listed(needed)))}"
    return f"{kind} need the columns From, To and Time, or a matrix with names on two sides"


def _account_for_columns(table: Table, book: Book) -> None:
    """Each column without a role is harmless, is ignored on the user's word, or stops reading."""
    book.notes += table.unread()
    for heading, cells in table.others.items():
        is_reference = table is book.routings and formats.candidate_columns([heading], _REFERENCES)
        if is_reference or book.hints.ignores(heading):
            continue
        if not harmless.is_harmless_column(heading, cells):
            book.unread.append(Unread(table.sheet, heading, *_likely_role(table, heading, book)))


def _likely_role(table: Table, heading: str, book: Book) -> tuple[str, str]:
    """What an unknown column seems to be, in words and as a role for ``--column``."""
    cells = [*map(str, table.others[heading])]
    values = [cell for cell in dict.fromkeys(cells) if cell]
    if table in book.sheets["settings"]:
        return f"an unknown setting; {suggest(heading.casefold(), _SETTINGS)}", "ignore"
    if formats.folded(heading) == "available":
        return (
            f"it may be the time from which it is available, or a count; {_COPIES}",
            "available from",
        )
    if all(map(str.isdecimal, values)) and re.search(_COUNT, heading, re.IGNORECASE):
        if table is book.routings and re.search(_PEOPLE, heading, re.IGNORECASE):
            return _CREWS, "ignore"
        if table in book.sheets["machines"]:
            return f"it may be a count; {_COPIES}", "ignore"
    families = {name for each in book.sheets["changeovers"] for name in each.ids("from")}
    has_families = any("family" in each for each in book.tables())
    if table in (book.routings, *book.sheets["orders"]):
        if not has_families and families.issuperset(values):
            return "it may be the family that changeovers go by", "family"
        keys = [key for _, key in table.rows("job", "plan", "step", "operation", "machine")]
        if table is book.routings and len({*keys}) < len({*zip(keys, cells, strict=True)}):
            return f"it may name a job together with {table.headings.get('job')!r}", "part"
    return f"an unknown column, with {', '.join(repr(each[:40]) for each in values[:3])}", "ignore"


def _kinds_of(name: str, rows: list[list[str]]) -> Iterator[str]:
    yield from (kind for kind, each in _KINDS.items() if re.search(each[0], name, re.IGNORECASE))
    for row, (kind, needed) in product(rows, _TELLING.items()):
        if formats.candidate_columns(row, _KINDS[kind][1]).keys() >= set(listed(needed)):
            yield kind


def _table(sheet: Sheet, kind: str, hints: Hints) -> Table | None:
    """None if the sheet is not in the form of its kind."""
    _, columns, needed = _KINDS[kind]
    rows = [(line, [*map(str, cells)]) for line, cells in formats.top_rows(sheet)]
    given = [(role, heading) for role, heading in hints.column if role in (*columns, "ignore")]
    own, headers = evolve(hints, column=given, shared=frozenset()), []
    if kind == "settings":
        return _settings(sheet, own)
    for line, row in rows[:-1]:
        named = formats.candidate_columns(row, columns, own).keys()
        if named & listed(needed) or (not needed and len(set(row) - {""}) > 1):
            headers.append(Header(sheet, line, row, named))
    if not headers:
        return None
    # A title such as "Work orders" names a column too, but the header below it is wider.
    best = max(headers, key=lambda each: (len(each.columns), len({*each.headings} - {""}) > 1))
    table = formats.table_under(best, columns, hints=shapes.for_headings(own, best.headings))
    if columns is _OF_PAIRS:
        return shapes.in_pairs(table, kind, hints)
    return _with_roles_of(kind, table) if columns is _OF_RESOURCES else table


def _settings(sheet: Sheet, hints: Hints) -> Table:
    """A name and a value a row, as a table of one row. A lone ``name: value`` is not a title."""
    place, pairs = f"sheet {sheet.name!r}", []
    header: list[str] = []
    beside: dict[str, list[str]] = defaultdict(list)  # cells after the value, by heading
    for _, cells in sheet.rows():
        filled = [(at, str(cell)) for at, cell in enumerate(cells) if cell != ""]
        name, *values = (text for _, text in filled)
        if not values:
            name, *values = map(str.strip, re.split("[:=]", name, maxsplit=1))
        if values and values[0].casefold() in ("value", "values", "wert"):
            header = [*map(str, cells)]
        elif any(values):
            pairs.append((name, values[0]))
            for at, text in filled[2:]:
                beside["".join(header[at : at + 1]) or f"column {at + 1}"].append(text)
    names = [name for name, _ in pairs]
    found = formats.match_columns(names, _SETTINGS, place, shapes.for_headings(hints, names))
    unknown = {name: [value] for at, (name, value) in enumerate(pairs) if at not in found.values()}
    return Table(
        cells={role: [pairs[at][1]] for role, at in found.items()},
        headings={role: pairs[at][0] for role, at in found.items()},
        others=unknown | beside,
        lines=[1],
        row_place=lambda _: place,
        sheet=sheet.name,
    )


def _with_roles_of(kind: str, table: Table) -> Table:
    """Columns that mean something only on another kind of sheet lose their roles."""
    if kind == "machines":
        unused = ["worker", "skills"]
    elif kind == "workers":
        table = table if "worker" in table else table.with_role(table.headings["who"], "worker")
        skills = [role for role in ("skills", "centre", "machine") if role in table]
        unused = [*_OF_MACHINES_ALONE, *skills[1:]]
    else:
        subjects = [role for role in ("worker", "machine") if role in table]
        unused = [*_OF_MACHINES_ALONE, "skills", *subjects[1:]]
    for role in (each for each in unused if each in table):
        table = table.with_role(table.headings[role], None)
    return table
