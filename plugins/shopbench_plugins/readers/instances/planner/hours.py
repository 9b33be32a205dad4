"""Shifts, breaks and holidays, as the calendars of machines and workers."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from attrs import evolve

from shopbench import InputError, Machine, Shifts, Worker
from shopbench.formats import Table, Timescale, folded, is_moment, naming_place, time_of_day
from shopbench.model import Resource, Span, merged
from shopbench_plugins.readers.instances.planner.names import look_up, names_in, slips, subject_of
from shopbench_plugins.readers.instances.planner.sheets import Book
from shopbench_plugins.readers.instances.planner.unread import Unread

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
DAY, WEEK = timedelta(days=1), timedelta(weeks=1)

_Everyone = Sequence[Resource]
_Groups = dict[str, list[Resource]]

_IF_IDLE = " (if it has no work, list it with the others on a sheet Machines or Workers)"
_DAY_NAMES = ("mo", "tu|di", "we|mi", "th|do", "fr", "sa", "su|so")
_RUNS_OF_DAYS = {"": "mo-su", "daily": "mo-su", "all": "mo-su", "every day": "mo-su"}
_RUNS_OF_DAYS |= {"weekdays": "mo-fr", "weekend": "sa-su", "weekends": "sa-su"}
_EVERYONE = dict.fromkeys(("all", "*", "everyone", "everything", "shop"), Resource)
_EVERYONE |= {"all machines": Machine, "all workers": Worker}


def calendars(book: Book, everyone: _Everyone) -> list[Resource]:
    """The machines and the workers, with the times at which they are open."""
    kinds = ("machines", "workers", "shifts", "breaks", "holidays")
    tables = [(kind, _with_from_and_to(table)) for kind in kinds for table in book.sheets[kind]]
    crews = _crews([table for _, table in tables], book, everyone)
    available: dict[Resource, int] = {}
    periods: dict[Resource, int] = {}
    spans: dict[tuple[Resource, str], list[Span]] = defaultdict(list)
    for kind, table in tables:
        closes, since = kind in kinds[3:], book.scale.times(table, "available from")
        on_shifts = [each for each in everyone if kind == "holidays" and spans[each, "open"]]
        named = _named(table, book, everyone, crews) or [[*(on_shifts or everyone)]] * len(table)
        if kind in kinds[:2] and not any(named):
            book.unread.append(Unread(table.sheet, None, f"no operation uses these {kind}"))
        for row, (period, its_spans) in enumerate(_spans(table, book.scale)):
            if its_spans and not period and not closes:
                cause = "a shift repeats, so give it clock times and days, or numbers and a period"
                raise table.fault(cause, row, "from")
            for each in named[row]:
                available[each] = max(since[row] or 0, available.get(each, 0))
                repeating = "closed" if closes else "open"
                spans[each, repeating if period else "once"] += its_spans
                if period and periods.setdefault(each, period) != period:
                    raise table.fault(f"{each.id} has shifts of two periods", row)

    def timed(each: Resource) -> Resource:
        period = periods.get(each, 0)
        closed = [*_gaps(spans[each, "open"] or [(0, period)], period), *spans[each, "closed"]]
        shifts = Shifts(period, _gaps(closed, period)) if period else None
        breaks = merged((max(start, 0), end) for start, end in spans[each, "once"] if end > 0)
        return evolve(each, available_from=available.get(each, 0), breaks=breaks, shifts=shifts)

    return list(map(timed, everyone))


def _with_from_and_to(table: Table) -> Table:
    """``06:00-14:00`` in one cell, which may be headed Shift, as two plain columns."""
    starts, ends, shifts = table.ids("from"), table.ids("to"), table.ids("shift")
    for row, both in enumerate(table.ids("hours")):
        if is_moment(shifts[row]):
            both, shifts[row] = shifts[row], ""
        if both and not starts[row]:
            starts[row], _, ends[row] = map(str.strip, re.sub("–| to ", "-", both).partition("-"))
    return table.having("", **{"from": starts, "to": ends, "shift": shifts})


def _crews(tables: Sequence[Table], book: Book, everyone: _Everyone) -> _Groups:
    """Who keeps each named shift. A row with times defines one, and a row without assigns it."""
    cells = (each for table in tables for _, each in table.rows("from", "shift", "who"))
    defined = {folded(name) for start, *names in cells if start for name in names}
    crews: _Groups = defaultdict(list)
    for table in tables:
        kept = table.select([row for row, (at, s) in table.rows("from", "shift") if s and not at])
        for row, named in enumerate(_named(kept, book, everyone, {}) if len(kept) else ()):
            for shift in names_in(str(kept.cells["shift"][row])):
                if folded(shift) not in defined:
                    raise kept.fault(f"no sheet gives the times of shift {shift!r}", row, "shift")
                crews[folded(shift)] += named
    return crews


def _named(table: Table, book: Book, everyone: _Everyone, crews: _Groups) -> list[list[Resource]]:
    """Whom each row is about. Nothing, if the table does not say."""
    role = subject_of(table)
    sort = {"worker": Worker, "machine": Machine, "centre": Machine}.get(role, Resource)
    among = [each for each in everyone if isinstance(each, sort)]
    known = {name: [r for r in among if isinstance(r, kind)] for name, kind in _EVERYONE.items()}
    known |= {name: [] for t in book.sheets["workers"] for name in t.ids(subject_of(t))} | crews
    by_id: _Groups = defaultdict(list)
    for each in among:
        by_id[each.id].append(each)
    for name, machines in book.machines.items():
        known[name] = [each for machine in machines for each in by_id.get(machine, ())]
    known |= by_id

    cells, found = table.ids(role), look_up(table, role, known, idle=())
    is_a_title = table.headings.get(role, "").casefold() in ("name", "id") and "date" in table
    if not role or (is_a_title and not any(found)):  # such as a holiday's
        return look_up(table, "shift", crews, crews) if crews and any(table.ids("shift")) else []
    for row, (cell, start, date) in table.rows(role, "from", "date"):
        if not cell and (start or date):
            raise table.fault("the row names nobody; write 'all' for everyone", row, role)
        if both := next((name for name in names_in(cell) if len(by_id.get(name, ())) > 1), ""):
            raise table.fault(f"{both!r} is a machine and a worker; head the column with one", row)
    if any(table.sheet == t.sheet for kind in ("breaks", "holidays") for t in book.sheets[kind]):
        # Breaks come several to a name, so a slip leaves nobody out. Another sheet must know it.
        return look_up(table, role, _idle_on_shifts(book, everyone) | known, way_out=_IF_IDLE)
    # One that has no work may be named, beside all the machines or all the workers that have.
    left = set(among).difference(*found)
    if {*map(type, among)} == {*map(type, left)} or not any(cells):
        return look_up(table, role, known, way_out=_IF_IDLE)
    _account_for_idle(table, {*map(folded, known)}, by_id, book)
    return look_up(table, role, known, [each.id for each in left], _IF_IDLE)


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
        for note in (f"{name!r} on sheet {table.sheet!r} has no work" for name in idle):
            if note not in book.notes:
                book.notes.append(note)


def _spans(table: Table, scale: Timescale) -> Iterator[tuple[int, list[Span]]]:
    """Each row's period, which is 0 if it happens once, and its spans."""
    sides = {side: table.ids(side) for side in ("from", "to")}
    dated = {
        side: [c if time_of_day(c) is None else "" for c in cells] for side, cells in sides.items()
    }
    starts = scale.times(table.having("", **dated), "from")
    ends = scale.times(table.having("", **dated), "to", ends_the_day=True)
    dates, periods = scale.times(table, "date"), table.whole_numbers("period")
    for row, (days, *cells) in table.rows("days", "from", "to"):
        start, end, date = starts[row], ends[row], dates[row]
        opens, closes = map(time_of_day, cells)
        length = ((closes or DAY) - (opens or DAY)) % DAY or DAY  # it may end on the next day
        with naming_place(table.place(row)):
            if date is not None:
                start = date + scale.units(opens or timedelta())
                end = start + scale.units(length) if end is None else end
            if start is None and opens is not None and closes is not None:
                yield scale.units(WEEK), [*_weekly(days, opens, length, scale)]
            elif start is not None and end is not None and start < end:
                yield periods[row] or 0, [(start, end)]
            elif any(cells) or days:
                raise InputError("expected two clock times such as 06:00, or a date and a later")
            else:
                yield 0, []


def _weekly(days: str, opens: timedelta, length: timedelta, scale: Timescale) -> Iterator[Span]:
    """Spans in the week that begins at the origin."""
    monday, week = datetime.min - scale.clock().origin.replace(tzinfo=None), scale.units(WEEK)
    for day in _days(days):
        start = scale.units((monday + day * DAY + opens) % WEEK)
        yield start, min(end := start + scale.units(length), week)
        if end > week:
            yield (0, end - week)


def _days(text: str) -> Iterator[int]:
    """``Mon-Fri``, ``Sat, Sun`` and the like, with Monday as 0. Nothing means every day."""

    def day(name: str) -> int:
        for number, pattern in enumerate(_DAY_NAMES):
            if re.match(pattern, name):
                return number
        raise InputError(f"expected days such as Mon-Fri or 'Sat, Sun', not {text!r}")

    runs = re.sub(r"\s*(-|–|\bto\b)\s*", "-", _RUNS_OF_DAYS.get(text.lower(), text.lower()))
    for run in re.findall(r"[^\s,;/+&]+", runs):
        first, last = day(run), day(run.rpartition("-")[2])
        yield from ((first + step) % 7 for step in range((last - first) % 7 + 1))


def _gaps(spans: Sequence[Span], period: int) -> list[Span]:
    edges = [0, *(edge for span in merged(spans) for edge in span), period]
    return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
