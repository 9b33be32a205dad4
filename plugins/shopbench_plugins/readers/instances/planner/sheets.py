"""The sheets beside the routings. None that could change a verdict is passed over."""

from collections.abc import Collection

from shopbench import formats
from shopbench.formats import Hints, Sheet, Source, Table
from shopbench.support import InputError, suggest
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.planner import by_job, harmless, kinds, shapes
from shopbench_plugins.readers.instances.planner.above import data_above
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.cancelled import set_aside_unknown_statuses
from shopbench_plugins.readers.instances.planner.columns import COLUMNS
from shopbench_plugins.readers.instances.planner.kinds import KINDS
from shopbench_plugins.readers.instances.planner.leftovers import account_for_columns
from shopbench_plugins.readers.instances.planner.names import centres, names_in
from shopbench_plugins.readers.instances.planner.rosters import read_rosters
from shopbench_plugins.readers.instances.planner.scope import hints_on
from shopbench_plugins.readers.instances.planner.settings import (
    SETTINGS,
    settings_at_odds,
    settings_table,
)
from shopbench_plugins.readers.instances.planner.unread import Unread, flag
from shopbench_plugins.readers.words import listed


def read_book(source: Source, routings: Table) -> Book:
    book, hints = Book(routings, source.hints), source.hints
    routed = {name for cell in set(routings.ids("machine")) for name in names_in(cell)}
    ids = {*routed, *routings.ids("job"), *routings.ids("worker")}
    said = {formats.folded(name): kind for kind, name in hints.sheet}
    for kind in set(said.values()) - {*KINDS, "ignore"}:
        raise InputError(f"--sheet has no kind {kind!r}; {suggest(kind, [*KINDS, 'ignore'])}")
    book.notes += [f"ignored sheet {name!r}" for kind, name in hints.sheet if kind == "ignore"]
    sheets = source.once(formats.sheets_of) if source.workbook is not None or source.sheets else []
    _require_named_sheets(sheets, hints)
    if header := source.once(shapes.routing_header):
        own = hints_on(routings.sheet, hints)
        book.unread += data_above(by_job.top_of(header, own), own, ids, SETTINGS, has_dates=False)
    for sheet in (*sheets, *formats.hidden_sheets(source)):
        if sheet.name == routings.sheet:
            continue
        name, rows = sheet.name or "", [[*map(str, row)] for _, row in formats.top_rows(sheet)]
        if not rows:
            continue
        kind = said.get(formats.folded(name)) or next(kinds.kinds_of(name, rows), "")
        is_said = formats.folded(name) in said
        if not is_said and kind in ("", "orders") and any(map(_heads_routings, rows[:-1])):
            why = f"a second sheet of routings{', hidden' if sheet.is_hidden else ''}; if it counts"
            why += f", merge the two by moving its rows to sheet {routings.sheet!r}"
            book.unread.append(Unread(name, None, why))
        elif sheet.is_hidden and not is_said:
            book.unread += _hidden(sheet, rows, kind, ids, hints)
        else:
            _read_sheet(sheet, rows, kind, ids, book)
    book.unread += settings_at_odds(book.sheets["settings"])
    book.machines = centres(book.sheets["machines"], routed, book.notes)
    book.workers = {name for cell in set(routings.ids("worker")) for name in names_in(cell)}
    read_rosters(book)
    set_aside_unknown_statuses(book)
    for table in book.tables():
        account_for_columns(table, book)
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
    if not kind or kinds.is_blank_form(rows, kind):
        return []
    name = sheet.name or ""
    if kind != "settings" and kinds.header_of(sheet, kind, hints) is None:
        why = f"hidden, and {kinds.form_of(kind)}"
        return [] if harmless.is_harmless_sheet(name, rows, ids) else [Unread(name, None, why)]
    why = f"hidden, but it looks like {kind}; if it no longer counts, say "
    return [Unread(name, None, why + flag("--sheet", "ignore", name), kind)]


def _read_sheet(
    sheet: Sheet, rows: list[list[str]], kind: str, ids: Collection[str], book: Book
) -> None:
    name, hints = sheet.name or "", hints_on(sheet.name, book.hints)
    header = kinds.header_of(sheet, kind, hints) if kind not in ("", "settings") else None
    if kind == "settings":
        table: Table | None = settings_table(sheet, kinds.for_kind(kind, hints))
    else:
        table = kinds.table_of(header, kind, hints) if header else None
    if table is None or not len(table):
        book.notes.append(f"ignored sheet {name!r}")
        if not kinds.is_blank_form(rows, kind) and not harmless.is_harmless_sheet(name, rows, ids):
            book.unread.append(Unread(name, None, kinds.form_of(kind)))
        return
    book.sheets[kind].append(table)
    book.notes.append(f"read sheet {name!r} as {kind}")
    if header:
        has_dates = kind in ("breaks", "holidays", "overtime")
        book.unread += data_above(header, hints, ids, SETTINGS, has_dates=has_dates)
