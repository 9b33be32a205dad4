"""A table with a row for each operation: in text, in a workbook, or inside a log."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice, pairwise, starmap
from typing import Any

from attrs import evolve

from shopbench import Instance, formats
from shopbench.formats import Header, Match, Reader, Rows, Sheet, Source, Table, find_header
from shopbench_plugins.readers.schedules import labels, table_writer
from shopbench_plugins.readers.schedules.claims import Claim, claim_in_text
from shopbench_plugins.readers.schedules.floor_edits import copy_of_lists, refuse_edits
from shopbench_plugins.readers.schedules.floor_sheets import FIRST_SHEETS
from shopbench_plugins.readers.schedules.labels import COLUMNS, described, labelled
from shopbench_plugins.readers.schedules.logs import bare_text

_FIGURES = ("start", "end", "duration", "position")
_FIGURE = re.compile(r"[+-]?[.,]?\d|#")
_WORDY_LINE = re.compile(r"(?m)^[^\d\n]{8,300}$")
_LINES_TRIED = 5_000
_WINDOW, _LINES_NEAR = 3_000, 6  # characters and lines, from a header on
_SURE_FROM = 3  # columns


def recognise_table(source: Source) -> Match:
    if source.is_json() or (header := source.once(_header)) is None:
        return Match.NO
    if source.hints.columns:
        return Match.LIKELY
    return Match.SURE if _is_convincing(header) else Match.MAYBE


def _is_convincing(header: Header) -> bool:
    """Prose names columns too, as in "job 1 is on machine 2 from 0 to 5"."""
    if len(header.columns) < _SURE_FROM:
        return False
    if header.sheet.separator is None:
        return True
    figures = sum(bool(re.search(r"(?<![a-z])\d", each)) for each in header.headings)
    is_terse = header.sheet.separator != " " or len(header.columns) > len(header.headings) / 2
    return figures <= 1 and (is_terse or (header.fits and not figures and _heads_rows(header)))


def _heads_rows(header: Header) -> bool:
    """One line below a sentence may happen to have as many words, but hardly the next three."""
    below = (cells for line, cells in formats.top_rows(header.sheet) if line > header.line)
    rows = islice((cells for cells in below if re.search(r"\w", str(cells))), _SURE_FROM)
    return all(len(cells) == len(header.headings) for cells in rows)


def _header(source: Source) -> Header | None:
    if own := _own_first_sheet(source):
        source = evolve(source, sheets=(own,))  # the others are its lists for the floor
    text = source.once(bare_text)
    bare = source if text is source.text else evolve(source, text=text)
    header = find_header(bare, COLUMNS)
    if source.hints.columns or (header and _is_convincing(header)):
        return header
    return _far_down(bare) or header or _unlabelled(bare)


def _own_first_sheet(source: Source) -> Sheet | None:
    """Of a plan's workbook as shopbench writes it."""
    sheets = source.once(formats.sheets_of) if source.workbook and not source.sheets else []
    own = next((each for each in sheets if each.name == FIRST_SHEETS[0]), None)
    names = tuple(each.name for each in sheets[:2])
    return own if own and (names == FIRST_SHEETS or copy_of_lists(source)) else None


def _far_down(source: Source) -> Header | None:
    """A header in a log. Each wording is tried once, on the few lines that follow it."""
    text = source.text
    firsts: dict[str, int] = {}
    for line in _WORDY_LINE.finditer(text):
        firsts.setdefault(line[0], line.start())
    for wording, start in islice(firsts.items(), _LINES_TRIED):
        words = re.split(r"[\s,;|]+", wording)
        if len(formats.candidate_columns(words, COLUMNS, source.hints)) < _SURE_FROM:
            continue
        near = "\n".join(text[start : start + _WINDOW].split("\n")[:_LINES_NEAR])
        if _convincing_header(near, source):
            blanked = "\n" * text.count("\n", 0, start) + text[start:]
            if header := _convincing_header(blanked, source):
                return header
    return None


def _convincing_header(text: str, source: Source) -> Header | None:
    header = find_header(evolve(source, text=text), COLUMNS)
    return header if header and _is_convincing(header) else None


def _unlabelled(source: Source) -> Header | None:
    """Above the first of many rows of one width with figures, whose headings may be any or none."""
    found, enough = [], min(40, labels.fewest_operations(source.instance)) / 2
    for sheet in source.once(formats.sheets_of):
        rows = {line: [*map(str, cells)] for line, cells in formats.top_rows(sheet)}
        body = {n: len(r) for n, r in rows.items() if len(r) > 2 and _is_figure(r[-1] or r[-2])}
        for width, count in Counter(body.values()).most_common(1):
            first = next(line for line in body if body[line] == width)
            above = rows.get(max((line for line in rows if line < first), default=0), [])
            headings = above if len(above) == width else [f"column {n + 1}" for n in range(width)]
            if count > enough:
                found.append(Header(sheet, first - 1, headings, ()))
    return max(found, key=lambda each: len(each.headings), default=None)


def _read(source: Source) -> Rows:
    header, instance = source.once(_header), source.instance
    if header is None:
        return Rows("table", formats.read_table(source, COLUMNS))  # which says what is missing
    things = (
        instance.jobs,
        instance.machines,
        instance.workers,
        instance.vehicles,
        instance.operations(),
    )
    is_row = partial(_is_row, header, {each.id.casefold() for some in things for each in some})
    table = formats.table_under(header, COLUMNS, hints=source.hints, is_row=is_row)
    if header.rivals and len(table) < labels.fewest_operations(instance):
        cause = f"operations are missing, and sheet {header.rivals[0]!r} may have them"
        raise table.fault(f"{cause}; put all rows on one sheet", 0)
    table = labelled(_last_of_several(table, instance), source)
    for note in refuse_edits(source, header) if _own_first_sheet(source) else ():
        table = table.having(note)
    return evolve(described("table", table, _claim(source, header, table)), by_hand=True)


def _is_row(header: Header, names: set[str], cells: Sequence[Any], at: Mapping[str, int]) -> bool:
    """Other lines are a log's. A row with a fault must stay a row, to be named as such."""
    figures = [at[r] < len(cells) and _is_figure(cells[at[r]]) for r in _FIGURES if r in at]
    is_as_wide = len(cells) == len(header.headings)
    if header.sheet.separator == " ":  # "generation 7 best makespan 99" may be as wide as a row
        read = [cells[position] for position in at.values()] if is_as_wide else cells
        return all(figures) and sum(c.isalpha() and c.casefold() not in names for c in read) < 2
    if (figures and all(figures)) or (is_as_wide and any(figures or map(_is_figure, cells))):
        return True
    filled = [str(cell) for cell in cells if cell != ""]
    is_terse = len(filled) >= _SURE_FROM and not any(" " in cell for cell in filled)
    return is_terse and any(map(str.isdigit, "".join(filled)))


def _is_figure(cell: str | float) -> bool:
    return not isinstance(cell, str) or bool(_FIGURE.match(cell)) or formats.is_moment(cell)


def _last_of_several(table: Table, instance: Instance) -> Table:
    """A header comes again on a new page, or above a better schedule."""
    parts = starmap(range, pairwise([0, *table.restarts, len(table)]))
    whole = [part for part in parts if len(part) > 0.75 * labels.fewest_operations(instance)]
    if len(whole) < 2:
        return table
    note = f"took the last of {len(whole)} schedules, from {table.place(whole[-1][0])}"
    return table.select(whole[-1]).having(note)


def _claim(source: Source, header: Header, table: Table) -> Claim:
    first, last = table.lines[0], table.lines[-1]
    if source.workbook is None:
        lines = source.once(bare_text).split("\n")
        above, below = lines[: first - 1], lines[last:]
    else:
        top = (cells for line, cells in islice(header.sheet.rows(), 50) if line < first)
        above = [" ".join(map(str, cells)) for cells in top]
        below = [text for line, text in table.skipped if line > last]
    heading = next((each for each in header.headings if each), "")
    if not source.hints.columns:
        above = above[: max((at for at, line in enumerate(above) if heading in line), default=0)]
    return claim_in_text(above, below, source.instance, len(table))


READERS = [
    Reader(
        name="table",
        reads="schedule",
        summary="a row an operation, with times or positions: CSV, TSV, xlsx, ods, or in a log",
        example="job,operation,machine,start,end\nJ1,O1,M2,0,16",
        recognise=recognise_table,
        read=_read,
        aliases=("csv", "tsv", "xlsx", "ods"),
        writers=table_writer.WRITERS,
    )
]
