"""A table with a row for each operation: in text, in a workbook, or inside a log."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice

from attrs import evolve

from shopbench import Instance
from shopbench.formats import (
    Header,
    Match,
    Reader,
    Rows,
    Source,
    Table,
    candidate_columns,
    find_header,
    is_moment,
    read_table,
    table_under,
)
from shopbench_plugins.readers.schedules import table_writer
from shopbench_plugins.readers.schedules.claims import Claim, claim_in_text
from shopbench_plugins.readers.schedules.logs import bare_text
from shopbench_plugins.readers.schedules.roles import COLUMNS, HEADINGS, columns_of, with_true_roles

_FIGURES = ("start", "end", "duration", "position")
_FIGURE = re.compile(r"[+-]?[.,]?\d|#")
_WORDY_LINE = re.compile(r"(?m)^[^\d\n]{8,300}$")
_LINES_TRIED = 5_000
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
    return figures <= 1 and (is_terse or (header.fits and not figures))


def _header(source: Source) -> Header | None:
    if source.workbook is not None:
        return find_header(source, COLUMNS)
    text = source.once(bare_text)
    header = find_header(source if text is source.text else evolve(source, text=text), COLUMNS)
    if source.hints.columns:
        return header or _deep_rows(source, text)
    if header and _is_convincing(header):
        return header
    for line in islice(_WORDY_LINE.finditer(text), _LINES_TRIED):
        if (
            len(candidate_columns(re.split(r"[\s,;|]+", line[0]), COLUMNS, source.hints))
            >= _SURE_FROM
        ):
            deeper = _header_from(source, text, line.start())
            if deeper and _is_convincing(deeper):
                return deeper
    return header


def _deep_rows(source: Source, text: str) -> Header | None:
    """Rows without a header, far down a log."""
    cells = len(source.hints.columns)
    found = re.search(rf"(?m)^[ \t]*(?:[A-Za-z]*[\d.]+[ \t,;]+){{{cells - 1}}}[\d.]+[ \t]*$", text)
    return found and _header_from(source, text, found.start())


def _header_from(source: Source, text: str, offset: int) -> Header | None:
    blanked = "\n" * text.count("\n", 0, offset) + text[offset:]  # the lines keep their numbers
    return find_header(evolve(source, text=blanked), COLUMNS)


def _read(source: Source) -> Rows:
    header = source.once(_header)
    if header is None:
        return Rows("table", read_table(source, COLUMNS))  # which says what is missing
    table = table_under(header, COLUMNS, hints=source.hints, is_row=partial(_is_row, header))
    if header.sheet.separator == " ":
        table = _without_sentences(table, source.instance)
    table = with_true_roles(_last_of_several(table, source.instance), source)
    claim = _claim(source, header, table)
    return Rows(f"table with {columns_of(table)}{claim.note}", table, claim.value)


def _is_row(header: Header, cells: Sequence[str | float], positions: Mapping[str, int]) -> bool:
    """Other lines are a log's. A row with a fault must stay a row, to be named as such."""
    figures = [
        at < len(cells) and _is_figure(cells[at])
        for column in _FIGURES
        if (at := positions.get(column)) is not None
    ]
    if header.sheet.separator == " ":
        return all(figures) and (len(cells) == len(header.headings) or _is_terse(cells))
    if all(figures) or (any(figures) and len(cells) == len(header.headings)):
        return True
    filled = [str(cell) for cell in cells if cell != ""]
    is_terse = len(filled) >= _SURE_FROM and not any(" " in cell for cell in filled)
    return is_terse and any(map(str.isdigit, "".join(filled)))


def _is_figure(cell: str | float) -> bool:
    return (
        not isinstance(cell, str)
        or cell.isdecimal()
        or bool(_FIGURE.match(cell))
        or is_moment(cell)
    )


def _is_terse(cells: Sequence[str | float]) -> bool:
    return sum(str(cell).isalpha() for cell in cells) < 2


def _without_sentences(table: Table, instance: Instance) -> Table:
    """A line such as "generation 7 best makespan 99" may have as many words as a row has cells."""
    things = (instance.jobs, instance.machines, instance.workers, instance.operations())
    known = {each.id.casefold() for some in things for each in some}
    rows = [list(map(str, row)) for row in zip(*table.cells.values(), strict=True)]
    strange = [sum(c.isalpha() and c.casefold() not in known for c in row) > 1 for row in rows]
    if all(strange) or not any(strange):
        return table
    kept = [at for at, is_strange in enumerate(strange) if not is_strange]
    skipped = [(table.lines[at], " ".join(rows[at])) for at in range(len(rows)) if strange[at]]
    restarts = [bisect_left(kept, at) for at in table.restarts]
    return evolve(table.select(kept), skipped=sorted([*table.skipped, *skipped]), restarts=restarts)


def _last_of_several(table: Table, instance: Instance) -> Table:
    """A header comes again on a new page, or above a better schedule."""
    if not table.restarts:
        return table
    sizes = [[len(plan.operations) for plan in job.plans] for job in instance.jobs]
    starts = [0, *table.restarts]
    lengths = [end - start for start, end in zip(starts, [*starts[1:], len(table)], strict=True)]
    whole = [at for at, length in enumerate(lengths) if length > 0.75 * sum(map(min, sizes))]
    if len(whole) < 2:
        return table
    first = starts[whole[-1]]
    note = f"took the last of {len(whole)} schedules, from {table.place(first)}"
    return table.select(range(first, first + lengths[whole[-1]])).having(note)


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
        headings=HEADINGS,
        writers=table_writer.WRITERS,
    )
]
