"""The kinds of sheets: how each is known, and its columns."""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from attrs import evolve

from shopbench import InputError, formats
from shopbench.formats import IGNORE, Columns, Header, Hints, Sheet, Table
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.planner import shapes
from shopbench_plugins.readers.instances.planner.columns import COLUMNS, LABOUR, with_extensions
from shopbench_plugins.readers.instances.planner.scope import roles_meant
from shopbench_plugins.readers.instances.planner.settings import SETTINGS
from shopbench_plugins.readers.words import listed


class Kind(NamedTuple):
    """Words in its sheets' names, its columns, and those of which it needs one."""

    named: str
    columns: Columns
    needed: str = ""


_OF_A_JOB = listed(
    "part, lot size, release, material date, due, deadline, weight, priority, family, after",
    "parent, status, cancelled",
)
_OF_JOBS: Columns = {
    "job": (*COLUMNS["job"], "order", *COLUMNS["order"]),
    **{column: COLUMNS[column] for column in _OF_A_JOB},
}
_OF_HOURS: Columns = {
    "shift": ("shift model", "shift pattern", "calendar", "Schicht"),
    "days": ("day", "weekday", "working day", "Tage"),
    "date": ("datum",),
    "from": ("start", "shift start", *words.START, "first day", "erster Tag"),
    "to": ("end", "shift end", *words.END, "last day", "letzter Tag"),
    "hours": ("working hours", "shift hours", "time"),
    "period": (),
    "available from": (),
    "valid from": listed("effective from, effective date, applies from, gültig ab, gültig von"),
    "valid to": listed("valid until, effective to, effective until, applies until, gültig bis"),
    "week": ("calendar week", "Woche", "Kalenderwoche", "KW"),
}
_COUNT = listed("quantity, qty, copies, number available, quantity available, Anzahl, Menge")
_OF_RESOURCES: Columns = {
    "who": ("resource", "machine or worker", "id", "name", "Wer"),
    "worker": words.WORKER,
    "machine": (*words.MACHINE, "workstation", "station"),
    "centre": words.CENTRE,
    "skills": ("skill", "qualification", "can operate", "Qualifikation"),
    "pausable": COLUMNS["pausable"],
    "blocking": ("blocks", "no buffer"),
    "working power": ("power", "power working"),
    "idle power": ("power idle", "standby power"),
    "count": listed(
        "number of machines, no of machines, machine count, parallel machines, identical machines",
        "Anzahl Maschinen, Maschinenanzahl",
        *_COUNT,
    ),
    "tool": COLUMNS["tool"],
    **LABOUR,
    **_OF_HOURS,
}
_OF_CREWS: Columns = {
    "crew": LABOUR["crew"],
    "count": listed(
        "headcount, size, crew size, people, persons, operators, workers, number of operators",
        "number of workers, number of people, Anzahl Mitarbeiter, Personen, Stärke",
        *_COUNT,
    ),
    "member": ("Mitglied", "worker", *words.WORKER),
    **_OF_HOURS,
}
_OF_TOOLS: Columns = {
    "tool": COLUMNS["tool"],
    "count": (*_COUNT, "number of tools", "stock", "in stock", "Bestand"),
    "member": (),
    **_OF_HOURS,
}
_THINGS = listed(", machine, family, job, order, part, product, work centre, work center")
_LENGTHS = product(("setup", "changeover", "transport", "travel"), ("", "time"))
_OF_PAIRS: Columns = {
    "from": [*map(" ".join, product(("from", "previous", "source", "von"), _THINGS))],
    "to": [*map(" ".join, product(("to", "next", "destination", "nach"), _THINGS))],
    "machine": (*words.MACHINE, "resource", *words.CENTRE),
    "duration": (*COLUMNS["duration"], *map(" ".join, _LENGTHS)),
}
_CLOSED = (
    r"break|absen|downtime|maint|closed|vacation|\bleave\b|sick|time off"
    "|pause|urlaub|wartung|abwesen|krank|fehlzeit"
)
_OVERTIME = "over.?time|extra (shift|hour)|[uü]e?berstunde|mehrarbeit|(sonder|zusatz)schicht"
_VEHICLES: Columns = {"vehicle": (*words.VEHICLE, "id", "name")}
KINDS = {
    "settings": Kind("setting|einstellung", SETTINGS),
    "transport": Kind(words.TRANSPORT, _OF_PAIRS),
    "changeovers": Kind(words.CHANGEOVER, _OF_PAIRS),
    "vehicles": Kind("vehicle|agv|fahrzeug", _VEHICLES, "vehicle"),
    "holidays": Kind("holiday|feiertag|betriebs(ferien|urlaub)", _OF_RESOURCES, "date, from"),
    "breaks": Kind(_CLOSED, _OF_RESOURCES, "date, from, hours"),
    "overtime": Kind(_OVERTIME, _OF_RESOURCES, "date, from, hours"),
    "shifts": Kind(
        "shift|hours|calendar|schicht", _OF_RESOURCES, "from, hours, shift, available from"
    ),
    "crews": Kind("crew|team|pool|personalgruppe", _OF_CREWS, "crew"),
    "tools": Kind("tool|fixture|jig|mou?ld|werkzeug|vorrichtung", _OF_TOOLS, "tool"),
    "workers": Kind(
        "worker|operator|staff|people|employee|skill|mitarbeiter", _OF_RESOURCES, "who, worker"
    ),
    "machines": Kind(
        "mas?chine|resource|cent[re]|station|arbeitspl", _OF_RESOURCES, "who, machine, centre"
    ),
    "orders": Kind("job|order|auftr", _OF_JOBS, "job, part"),
}
# Columns that tell a sheet's kind where its name does not.
_TELLING = {"orders": "job, due", "workers": "worker, skills", "machines": "centre, machine"}
_TELLING |= {"crews": "crew, count", "tools": "tool, count"}
_OF_MACHINES_ALONE = (
    *listed("pausable, blocking, working power, idle power, count"),
    *(role for role in LABOUR if role != "crew"),
)


def kinds_of(name: str, rows: list[list[str]]) -> Iterator[str]:
    """The likeliest first."""

    def has(kind: str, roles: str) -> bool:
        found = (formats.candidate_columns(row, KINDS[kind].columns) for row in rows)
        return any(each.keys() >= set(listed(roles)) for each in found)

    for kind, each in KINDS.items():
        if not re.search(each.named, name, re.IGNORECASE):
            continue
        # A sheet "Team" may list operators with their skills, and "Tool room orders" orders.
        is_another = kind in ("crews", "tools") and not has(kind, each.needed)
        if not is_another and not (kind == "crews" and has("workers", "skills")):
            yield kind
    yield from (kind for kind, needed in _TELLING.items() if has(kind, needed))


def is_blank_form(rows: list[list[str]], kind: str) -> bool:
    return bool(kind and len(rows) == 1 and formats.candidate_columns(rows[0], _columns(kind)))


def form_of(kind: str) -> str:
    """Why a sheet of this kind could not be read."""
    if not kind:
        return f"of none of the kinds {', '.join(KINDS)}"
    if needed := KINDS[kind].needed:
        return f"{kind} need a column {' or '.join(map(repr, listed(needed)))}"
    return f"{kind} need the columns From, To and Time, or a matrix with names on two sides"


def for_kind(kind: str, hints: Hints) -> Hints:
    columns = _columns(kind)
    meant = roles_meant(hints, columns, kept=_all_columns())
    given = [(role, name) for role, name in meant if role in (*columns, IGNORE)]
    return evolve(hints, column=given, shared=frozenset())


def require_known_roles(hints: Hints) -> None:
    """One for a heading that the command's other file may have is left to that."""
    for word, heading in hints.column:
        if heading not in hints.shared and (cause := unknown_role(word)):
            raise InputError(cause)


def unknown_role(word: str) -> str:
    """What to say of a word that names no role on any sheet."""
    columns = _all_columns()
    if word == IGNORE or formats.candidate_columns([word], columns):
        return ""
    roles = ", ".join(sorted(role.replace(" ", "_") for role in (*columns, IGNORE)))
    return f"--column has no role {word!r}; expected one of {roles}"


def _all_columns() -> Columns:
    found: dict[str, tuple[str, ...]] = {}
    for columns in (with_extensions(COLUMNS, "jobs", "operations"), *map(_columns, KINDS)):
        for role, headings in columns.items():
            found[role] = (*found.get(role, ()), *headings)
    return found


def header_of(sheet: Sheet, kind: str, hints: Hints) -> Header | None:
    columns, needed = _columns(kind), KINDS[kind].needed
    rows = [(line, [*map(str, cells)]) for line, cells in formats.top_rows(sheet)]
    own, headers = for_kind(kind, hints), []
    for line, row in rows[:-1]:
        named = formats.candidate_columns(row, columns, own).keys()
        if named & listed(needed) or (not needed and len(set(row) - {""}) > 1):
            headers.append(Header(sheet, line, row, named))
    if not headers:
        return None
    # A title such as "Work orders" names a column too, but the header below it is wider.
    return max(headers, key=lambda each: (len(each.columns), len({*each.headings} - {""}) > 1))


def table_of(header: Header, kind: str, hints: Hints) -> Table | None:
    """None if the sheet is not in the form of its kind."""
    columns, own = _columns(kind), shapes.for_headings(for_kind(kind, hints), header.headings)
    table = formats.table_under(header, columns, hints=own)
    if KINDS[kind].columns is _OF_PAIRS:
        return shapes.in_pairs(table, kind, hints)
    return _with_roles_of(kind, table) if KINDS[kind].columns is _OF_RESOURCES else table


def _columns(kind: str) -> Columns:
    about = {"machines": ["machines"], "orders": ["jobs"]}.get(kind, [])
    return with_extensions(KINDS[kind].columns, *about)


def _with_roles_of(kind: str, table: Table) -> Table:
    """Columns that mean something only on another kind of sheet lose their roles."""
    if kind == "machines":
        unused = ["worker", "skills", "tool"]
    elif kind == "workers":
        table = table if "worker" in table else table.with_role(table.headings["who"], "worker")
        skills = [role for role in ("skills", "centre", "machine") if role in table]
        unused = [*_OF_MACHINES_ALONE, "tool", *skills[1:]]
    else:
        subjects = [role for role in ("worker", "machine", "crew", "tool") if role in table]
        if {"who", "centre"} & table.cells.keys() and subjects[:1] in (["crew"], ["tool"]):
            subjects.insert(0, "who")
        unused = [*_OF_MACHINES_ALONE, "skills", *subjects[1:]]
    for role in (each for each in unused if each in table):
        table = table.with_role(table.headings[role], None)
    return table
