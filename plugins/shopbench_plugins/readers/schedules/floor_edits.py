"""Finds edits on the lists of a plan's workbook, which are printed and never read as the plan.

A list that differs from the first sheet may be the one that was edited, or the one that was not. So
a hidden sheet keeps each list as it was written.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from unicodedata import normalize

from shopbench import InputError, formats
from shopbench.formats import Header, Row, Sheet, Source
from shopbench_plugins.readers.sheet_writer import Cells

AS_WRITTEN = "Lists as written"
_LONGEST_TITLE = 31
STEM = _LONGEST_TITLE - 6  # of a title that needs a number

_PROSE = re.compile(r"(?i)(note|comment|remark|bemerkung|notiz|kommentar)\w*")

_Line = dict[str, object]  # a row's cells by heading, without the empty ones
_Lines = dict[tuple[object, object], _Line]  # by job and operation


def as_written(lists: Mapping[str, Cells]) -> Cells:
    """Every row of every list, after the title of its sheet."""
    return [[title, *row] for title, rows in lists.items() for row in rows]


def copy_of_lists(source: Source) -> Sheet | None:
    sheets = (*formats.hidden_sheets(source), *source.once(formats.sheets_of))
    return next((each for each in sheets if each.name == AS_WRITTEN), None)


def refuse_edits(source: Source, header: Header) -> list[str]:
    """Unless the plan's own sheet has them too. Gives notes on what is passed over."""
    plan = _by_operation(row for row in header.sheet.rows() if row[0] >= header.line)
    others = [
        each
        for each in source.once(formats.sheets_of)
        if each.name not in (header.sheet.name, AS_WRITTEN)
    ]
    if (copy := copy_of_lists(source)) is None:  # as earlier releases wrote it
        stale = next((each for each in others if any(_edits(each, plan, plan))), None)
        return [f"sheet {stale.name!r} differs from the plan, and was not read"] if stale else []
    rows: dict[object, list[Row]] = defaultdict(list)
    for number, (title, *cells) in copy.rows():
        rows[title].append((number, cells))
    written = {title: _by_operation(its) for title, its in rows.items()}
    notes, together = [], _together(written.values())
    for sheet in others:
        own = written.get(normalize("NFC", (sheet.name or "").strip()))
        if own is None:
            edits = _edits(sheet, together, plan)
        else:
            edits = chain(_edits(sheet, own, plan), _removals(sheet, own, plan))
        if not (found := next(edits, None)):
            continue
        place, edit = found
        if not source.hints.as_is:
            cause = f"{edit}, but only sheet {header.sheet.name!r} is read as the plan"
            way_out = f"make the change there too, or add --sheet ignore={sheet.name!r}"
            raise InputError(f"{cause}; {way_out}", place)
        notes.append(f"judged as it is, in spite of an edit on {place}")
    return notes


def _together(lists: Iterable[_Lines]) -> _Lines:
    """For a list that was renamed or copied."""
    lines: _Lines = defaultdict(dict)
    for each in lists:
        for key, line in each.items():
            lines[key] |= line
    return dict(lines)


def _by_operation(rows: Iterable[Row]) -> _Lines:
    return {_key(line): line for _, line, _ in _lines(rows)}


def _lines(rows: Iterable[Row]) -> Iterator[tuple[int, _Line, Sequence[str]]]:
    """Each row under the header, with its number and the headings. A title may stand above."""
    headings: list[str] = []
    for number, cells in rows:
        if headings:
            headings += [""] * (len(cells) - len(headings))
            named = [heading or f"column {at + 1}" for at, heading in enumerate(headings)]
            yield number, {h: c for h, c in zip(named, cells, strict=False) if c != ""}, named
        elif "Job" in cells and "Operation" in cells:
            headings = [*map(str, cells)]


def _key(line: _Line) -> tuple[object, object]:
    return line.get("Job"), line.get("Operation")


def _edits(sheet: Sheet, written: _Lines, plan: _Lines) -> Iterator[tuple[str, str]]:
    """The place of each, and what it says."""
    from openpyxl.utils import get_column_letter

    has = {heading for line in plan.values() for heading in line}
    for number, line, headings in _lines(sheet.rows()):
        key = _key(line)
        old, planned = written.get(key), plan.get(key, {})
        if old is None and len(line) == 1:  # a remark under the list
            continue
        if old is None and not _is_on(sheet, planned):
            place = f"sheet {sheet.name!r}, cell A{number}"
            yield place, f"job {key[0]} operation {key[1]} was added to this list"
        for at, heading in enumerate(headings, start=1):
            cell, was = line.get(heading, ""), (old or planned).get(heading, "")
            is_added_note = old is None and heading not in has
            is_planned = cell == planned.get(heading, "") and (cell != "" or heading in has)
            if cell == was or is_planned or is_added_note:
                continue
            if not _PROSE.fullmatch(heading):
                place = f"sheet {sheet.name!r}, cell {get_column_letter(at)}{number}"
                yield place, f"{heading} was changed from {was!r} to {cell!r}"


def _removals(sheet: Sheet, written: _Lines, plan: _Lines) -> Iterator[tuple[str, str]]:
    listed = _by_operation(sheet.rows())
    for key in written:
        if key not in listed and _is_on(sheet, plan.get(key, {})):
            yield (
                f"sheet {sheet.name!r}",
                f"job {key[0]} operation {key[1]} was taken off this list",
            )


def _is_on(sheet: Sheet, planned: _Line) -> bool:
    """Whether the plan gives a row to the machine, worker or vehicle whose list this is."""
    names = (str(planned[each]) for each in ("Machine", "Worker", "Vehicle") if each in planned)
    title = re.sub(r" \(\d+\)$", "", sheet.name or "")  # one that was taken has a number
    return any(
        title_of(name) in (sheet.name, title) or title_of(name)[:STEM] == title for name in names
    )


def title_of(name: str) -> str:
    """As near to the name as a sheet's may be."""
    return re.sub(r"[\\/*?:\[\]'\x00-\x1f]", "_", name)[:_LONGEST_TITLE]
