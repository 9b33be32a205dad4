"""The sheets beside the routings, by kind. None that could change a verdict is passed over."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations, product

from attrs import Factory, define, evolve

from shopbench import formats
from shopbench.formats import Columns, Header, Hints, Sheet, Source, Table, Timescale
from shopbench.support import InputError, suggest
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.planner import by_job, harmless, shapes, units
from shopbench_plugins.readers.instances.planner.above import data_above
from shopbench_plugins.readers.instances.planner.columns import COLUMNS
from shopbench_plugins.readers.instances.planner.names import centres, names_in
from shopbench_plugins.readers.instances.planner.scope import hints_on
from shopbench_plugins.readers.instances.planner.unread import Unread, flag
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
    sheets = source.once(formats.sheets_of) if source.workbook is not None or source.sheets else []
    _require_named_sheets(sheets, hints)
    if header := source.once(shapes.routing_header):
        own = hints_on(routings.sheet, hints)
        book.unread += data_above(by_job.top_of(header, own), own, ids, _SETTINGS, has_dates=False)
    for sheet in (*sheets, *formats.hidden_sheets(source)):
        if sheet.name == routings.sheet:
            continue
        name, rows = sheet.name or "", [[*map(str, row)] for _, row in formats.top_rows(sheet)]
        if not rows:
            continue
        kind = said.get(formats.folded(name)) or next(_kinds_of(name, rows), "")
        is_said = formats.folded(name) in said
        if not is_said and kind in ("", "orders") and any(map(_heads_routings, rows[:-1])):
            why = f"a second sheet of routings{', hidden' if sheet.is_hidden else ''}; if it counts"
            why += f", merge the two by moving its rows to sheet {routings.sheet!r}"
            book.unread.append(Unread(name, None, why))
        elif sheet.is_hidden and not is_said:
            book.unread += _hidden(sheet, rows, kind, ids, hints)
        else:
            _read_sheet(sheet, rows, kind, ids, book)
    book.unread += _settings_at_odds(book.sheets["settings"])
    book.machines = centres(book.sheets["machines"], routed)
    for table in book.tables():
        _account_for_columns(table, book)
    return book


def _require_named_sheets(sheets: list[Sheet], hints: Hints) -> None:
    """One that is to be ignored may be in the command's other file."""
    names = [sheet.name or "" for sheet in sheets]
    ignored = [name for kind, name in hints.sheet if kind == "ignore"]
    for kind, name in hints.sheet if sheets else ():
        if formats.folded(name) not in map(formats.folded, (*names, *ignored)):
            raise InputError(f"--sheet {kind}={name} names no sheet; {suggest(name, names)}")


def _heads_routings(row: list[str]) -> bool:
    named = formats.candidate_columns(row, {**COLUMNS, "start": words.START}).keys()
    needed = ("job, order, part", "operation, step, task", "machine", "duration, unit time")
    return "start" not in named and all(named & listed(roles) for roles in needed)


def _hidden(
    sheet: Sheet, rows: list[list[str]], kind: str, ids: Collection[str], hints: Hints
) -> list[Unread]:
    """A hidden sheet of a known kind may be out of date or in force, and only the user knows."""
    if not kind or _is_blank_form(rows, kind):
        return []
    name = sheet.name or ""
    if kind != "settings" and _header(sheet, kind, hints) is None:
        why = f"hidden, and {_form_of(kind)}"
        return [] if harmless.is_harmless_sheet(name, rows, ids) else [Unread(name, None, why)]
    why = f"hidden, but it looks like {kind}; if it no longer counts, say "
    return [Unread(name, None, why + flag("--sheet", "ignore", name), kind)]


def _read_sheet(
    sheet: Sheet, rows: list[list[str]], kind: str, ids: Collection[str], book: Book
) -> None:
    name, hints = sheet.name or "", hints_on(sheet.name, book.hints)
    header = _header(sheet, kind, hints) if kind not in ("", "settings") else None
    if kind == "settings":
        table: Table | None = _settings(sheet, _for_kind(kind, hints))
    else:
        table = _table(header, kind, hints) if header else None
    if table is None or not len(table):
        book.notes.append(f"ignored sheet {name!r}")
        if not _is_blank_form(rows, kind) and not harmless.is_harmless_sheet(name, rows, ids):
            book.unread.append(Unread(name, None, _form_of(kind)))
        return
    book.sheets[kind].append(table)
    book.notes.append(f"read sheet {name!r} as {kind}")
    if header:
        has_dates = kind in ("breaks", "holidays")
        book.unread += data_above(header, hints, ids, _SETTINGS, has_dates=has_dates)


def _is_blank_form(rows: list[list[str]], kind: str) -> bool:
    return bool(kind and len(rows) == 1 and formats.candidate_columns(rows[0], _KINDS[kind][1]))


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
    if role := _taken_role(table, heading, book):
        return f"a second {role}, beside {table.headings[role]!r}; keep one of the two", "ignore"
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


def _taken_role(table: Table, heading: str, book: Book) -> str | None:
    """The role that a flag or its own name gives a heading, if another has it already."""
    said = hints_on(table.sheet, book.hints).column
    roles = [role for role, name in said if formats.folded(name) == formats.folded(heading)]
    if table in book.sheets["settings"]:
        roles += formats.candidate_columns([heading], _SETTINGS)
    return next((role for role in roles if role in table.headings), None)


def _kinds_of(name: str, rows: list[list[str]]) -> Iterator[str]:
    yield from (kind for kind, each in _KINDS.items() if re.search(each[0], name, re.IGNORECASE))
    for row, (kind, needed) in product(rows, _TELLING.items()):
        if formats.candidate_columns(row, _KINDS[kind][1]).keys() >= set(listed(needed)):
            yield kind


def _for_kind(kind: str, hints: Hints) -> Hints:
    given = [(role, name) for role, name in hints.column if role in (*_KINDS[kind][1], "ignore")]
    return evolve(hints, column=given, shared=frozenset())


def _header(sheet: Sheet, kind: str, hints: Hints) -> Header | None:
    _, columns, needed = _KINDS[kind]
    rows = [(line, [*map(str, cells)]) for line, cells in formats.top_rows(sheet)]
    own, headers = _for_kind(kind, hints), []
    for line, row in rows[:-1]:
        named = formats.candidate_columns(row, columns, own).keys()
        if named & listed(needed) or (not needed and len(set(row) - {""}) > 1):
            headers.append(Header(sheet, line, row, named))
    if not headers:
        return None
    # A title such as "Work orders" names a column too, but the header below it is wider.
    return max(headers, key=lambda each: (len(each.columns), len({*each.headings} - {""}) > 1))


def _table(header: Header, kind: str, hints: Hints) -> Table | None:
    """None if the sheet is not in the form of its kind."""
    columns, own = _KINDS[kind][1], shapes.for_headings(_for_kind(kind, hints), header.headings)
    table = formats.table_under(header, columns, hints=own)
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


def _settings_at_odds(tables: list[Table]) -> Iterator[Unread]:
    """The first sheet's value would hold, and the second's be lost."""
    for first, second in combinations(tables, 2):
        for role, heading in second.headings.items():
            if role in first and first.ids(role) != second.ids(role):
                why = f"a second {role}, beside that on sheet {first.sheet!r}; keep one of the two"
                yield Unread(second.sheet, heading, why)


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
