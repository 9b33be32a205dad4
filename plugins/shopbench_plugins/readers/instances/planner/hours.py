"""Whom each row of shifts, breaks, holidays and overtime is about, and so their calendars."""

import re
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches

from attrs import frozen

from shopbench import Machine, Worker
from shopbench.formats import Table, folded, naming_place
from shopbench.model import Resource
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.names import (
    look_up,
    names_in,
    slips,
    some_of,
    subject_of,
)
from shopbench_plugins.readers.instances.planner.spans import Times, times_of_rows, with_from_and_to
from shopbench_plugins.readers.instances.planner.timetable import Timetable, occurrences
from shopbench_plugins.readers.instances.planner.unread import Unread


@frozen
class Tool(Resource):
    """A member of a pool of tools. It has hours only where it is named."""


_Everyone = Sequence[Resource]
_Groups = dict[str, list[Resource]]

_IF_IDLE = " (if it has no work, list it with the others on a sheet Machines or Workers)"
_EVERYONE: dict[str, tuple[type, ...]] = {"all machines": (Machine,), "all workers": (Worker,)}
_EVERYONE |= dict.fromkeys(("all", "*", "everyone", "everything", "shop"), (Machine, Worker))
_SORTS = {"worker": Worker, "crew": Worker, "machine": Machine, "centre": Machine, "tool": Tool}
_PERSONAL = re.compile(
    r"(?i)absen|\bleave\b|sick|time off|abwesen|krank|fehlzeit|^urlaub|^vacation"
)
_ONCE = ("breaks", "holidays", "overtime")


def calendars(book: Book, everyone: _Everyone) -> list[Resource]:
    """The machines, the people and the tools, with the times at which they are open."""
    kinds = ("machines", "workers", "crews", "tools", "shifts", *_ONCE)
    tables = [(kind, with_from_and_to(table)) for kind in kinds for table in book.sheets[kind]]
    keepers = _keepers([table for _, table in tables], book, everyone)
    hours = {each: Timetable() for each in everyone}
    for kind, table in tables:
        named, since = (
            _named(table, book, everyone, keepers),
            book.scale.times(table, "available from"),
        )
        if not (is_named := bool(named)):
            if kind == "overtime":
                raise table.fault("overtime needs a column Who; write 'all' for everyone")
            shop = [each for each in everyone if not isinstance(each, Tool)]
            on_shifts = [each for each in shop if kind == "holidays" and hours[each].shifts]
            named = [on_shifts or shop] * len(table)
        if kind in kinds[:2] and not any(named):
            book.unread.append(Unread(table.sheet, None, f"no operation uses these {kind}"))
        for row, times in enumerate(times_of_rows(table, book.scale)):
            _require_form_of(kind, times, table, row)
            for each in named[row]:
                its = hours[each]
                its.available_from = max(since[row] or 0, its.available_from)
                with naming_place(table.place(row)):
                    _enter(its, "breaks" if kind == "holidays" and is_named else kind, times)
                if its.period % (times.period or 1) and kind != "overtime":
                    raise table.fault(f"{each.id} has shifts of two periods", row)
    _note_surprises(book, hours)
    return [its.given_to(each) for each, its in hours.items()]


def _require_form_of(kind: str, times: Times, table: Table, row: int) -> None:
    if times.spans and not times.period and kind not in _ONCE:
        cause = "a shift repeats, so give it clock times and days, or numbers and a period"
        raise table.fault(f"{cause}; single days go on a sheet Overtime", row, "from")
    if kind != "overtime":
        return
    if times.period and times.until is None:
        cause = "overtime needs a date, or a Valid to; if it is for good, make it a shift"
        raise table.fault(cause, row)
    if times.spans and not (table.cells["from"][row] and table.cells["to"][row]):
        raise table.fault("overtime needs a From and a To", row)


def _enter(hours: Timetable, kind: str, times: Times) -> None:
    if kind == "overtime":
        hours.overtime += occurrences(times)
    elif times.period:
        (hours.weekly_breaks if kind in _ONCE else hours.shifts).append(times)
        if times.period % (hours.period or 1) == 0:
            hours.period = times.period
    else:
        (hours.holidays if kind == "holidays" else hours.breaks).extend(times.spans)


def _note_surprises(book: Book, hours: dict[Resource, Timetable]) -> None:
    always = [r.id for r, its in hours.items() if its.overtime and not (its.shifts or its.holidays)]
    if always:
        book.notes.append(f"overtime adds nothing for those without shifts: {some_of(always)}")
    on_shifts = {type(each) for each, its in hours.items() if its.shifts}
    expected = {Worker, *on_shifts} if on_shifts else set()
    if unlisted := [r.id for r, its in hours.items() if type(r) in expected and not its.shifts]:
        book.notes.append(f"without a shift, and so open round the clock: {some_of(unlisted)}")
    ending = [
        r.id for r, t in hours.items() if t.shifts and all(s.until is not None for s in t.shifts)
    ]
    if ending:
        book.notes.append(f"closed for good once no shift is valid any more: {some_of(ending)}")


def _keepers(tables: Sequence[Table], book: Book, everyone: _Everyone) -> _Groups:
    """Who keeps each named shift. A row with times defines one, and a row without assigns it."""
    cells = (each for table in tables for _, each in table.rows("from", "shift", "who"))
    defined = {folded(name) for start, *names in cells if start for name in names}
    shifts: _Groups = defaultdict(list)
    for table in tables:
        kept = table.select([row for row, (at, s) in table.rows("from", "shift") if s and not at])
        for row, named in enumerate(_named(kept, book, everyone, {}) if len(kept) else ()):
            for shift in names_in(str(kept.cells["shift"][row])):
                if folded(shift) not in defined:
                    raise kept.fault(f"no sheet gives the times of shift {shift!r}", row, "shift")
                shifts[folded(shift)] += named
    return shifts


def _named(table: Table, book: Book, everyone: _Everyone, shifts: _Groups) -> list[list[Resource]]:
    """Whom each row is about. Nothing, if the table does not say.

    A crew beside a shift means its members on that shift.
    """
    if "member" in table:
        members = {each.id: [each] for each in everyone if not isinstance(each, Machine)}
        return [members.get(name, []) for name in table.ids("member")]
    named, crews = _by_subject(table, book, everyone, shifts), {*map(folded, book.rosters)}
    for row, (shift, cell) in table.rows("shift", subject_of(table)) if named else ():
        if folded(cell) in crews and (keeping := shifts.get(folded(shift))):
            named[row] = [each for each in named[row] if each in keeping]
    return named


def _by_subject(
    table: Table, book: Book, everyone: _Everyone, shifts: _Groups
) -> list[list[Resource]]:
    role = subject_of(table)
    among = [each for each in everyone if isinstance(each, _SORTS.get(role, Resource))]
    known = {name: [r for r in among if isinstance(r, kind)] for name, kind in _EVERYONE.items()}
    known |= {name: [] for t in book.sheets["workers"] for name in t.ids(subject_of(t))}
    known |= {name: [] for its in book.rosters.values() for name in its.counts}
    known |= {name: [] for name in book.workers if _SORTS.get(role) is not Machine} | shifts
    by_id: _Groups = defaultdict(list)
    for each in among:
        by_id[each.id].append(each)
    groups = {name: list(its.counts) for name, its in book.rosters.items()}
    if _SORTS.get(role) is Machine:
        groups = book.machines
    elif role not in _SORTS:
        _require_one_meaning(table, role, book)
        groups |= book.machines
    else:
        groups = book.machines | groups
    for name, ids in groups.items():
        known[name] = [each for its_id in ids for each in by_id.get(its_id, ())]
    known |= by_id

    cells, found = table.ids(role), look_up(table, role, known, idle=())
    is_a_title = table.headings.get(role, "").casefold() in ("name", "id") and "date" in table
    is_a_title = is_a_title and not any(found) and not _PERSONAL.search(table.sheet or "")
    if is_a_title:  # such as a holiday's
        _require_titles(table, role, [*by_id, *groups, *book.workers], book)
    if not role or is_a_title:
        return look_up(table, "shift", shifts, shifts) if shifts and any(table.ids("shift")) else []
    for row, (cell, start, date) in table.rows(role, "from", "date"):
        if not cell and (start or date):
            raise table.fault("the row names nobody; write 'all' for everyone", row, role)
        if both := next((name for name in names_in(cell) if len(by_id.get(name, ())) > 1), ""):
            raise table.fault(f"{both!r} is a machine and a worker; head the column with one", row)
    if any(table.sheet == t.sheet for kind in _ONCE for t in book.sheets[kind]):
        # Breaks come several to a name, so a slip leaves nobody out. Another sheet must know it.
        return look_up(table, role, _idle_on_shifts(book, everyone) | known, way_out=_IF_IDLE)
    # One that has no work may be named, beside all the machines or all the workers that have.
    among = [each for each in among if not isinstance(each, Tool)]
    left = set(among).difference(*found)
    if {*map(type, among)} == {*map(type, left)} or not any(cells):
        return look_up(table, role, known, way_out=_IF_IDLE)
    _account_for_idle(table, {*map(folded, known)}, by_id, book)
    return look_up(table, role, known, [each.id for each in left], _IF_IDLE)


def _require_titles(table: Table, role: str, names: Sequence[str], book: Book) -> None:
    """A slip for someone's name must not pass for the name of a day, which closes the shop."""
    plain = {re.sub(r"\d+", "0", folded(name)): name for name in names if not name.isdecimal()}
    for row, (cell,) in table.rows(role):
        whole, *parts = (re.sub(r"\d+", "0", folded(t)) for t in (cell, *re.findall(r"\w+", cell)))
        near = get_close_matches(whole, plain, cutoff=0.66) or [t for t in parts if t in plain]
        if near:
            cause = f"no routing has {cell!r}; did you mean {plain[near[0]]!r}? If it names a day"
            raise table.fault(f"{cause} for the whole shop, head the column Description", row, role)
    if titles := some_of(set(table.ids(role)) - {""}):
        book.note(f"on sheet {table.sheet!r}, these name days and not people: {titles}")


def _require_one_meaning(table: Table, role: str, book: Book) -> None:
    both = {*map(folded, book.rosters)} & {*map(folded, book.machines)}
    for row, (cell,) in table.rows(role) if both else ():
        for name in (each for each in names_in(cell) if folded(each) in both):
            cause = f"{name!r} names machines, and a crew or a tool; head the column with one"
            raise table.fault(cause, row, role)


def _idle_on_shifts(book: Book, everyone: _Everyone) -> _Groups:
    busy = {folded(each.id) for each in everyone}
    cells = (cell for table in book.sheets["shifts"] for cell in table.ids(subject_of(table)))
    return {name: [] for cell in cells for name in names_in(cell) if folded(name) not in busy}


def _account_for_idle(table: Table, known: set[str], busy: _Groups, book: Book) -> None:
    """A name that nothing else knows is noted, or is refused if it is nearly a busy one's."""
    cells = table.ids(role := subject_of(table))
    for cell in (each for each in dict.fromkeys(cells) if folded(each) not in known):
        idle = [name for name in names_in(cell) if folded(name) not in known]
        for name, meant in slips(idle, busy).items():
            cause = f"no routing has {name!r}; did you mean {meant!r}?{_IF_IDLE}"
            raise table.fault(cause, cells.index(cell), role)
        for name in idle:
            book.note(f"{name!r} on sheet {table.sheet!r} has no work")
