"""Finds the blocks of numbers in text, in a workbook or in JSON."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from shopbench.formats import NUMBER, Match, Reader, Sheet, Source, sheets_of
from shopbench.support import limits
from shopbench_plugins.readers.documents import objects_in
from shopbench_plugins.readers.instances.matrices import Block, is_routes, pair_in, read_blocks

_VALUE = re.compile(rf"(?i)(?:m(?:achine)? ?(?=\d+$))?([-+]?{NUMBER}|#.*)")


def number_rows(source: Source) -> Block:
    """The lines that begin with a number, as one block. Use it through ``source.once``."""
    limits.enforce(sum(map(source.text.count, " \t,;\n")) // 4, limits.MAX_VALUES, "values")
    lines = [] if source.is_json() or source.hints.columns else source.text.split("\n")
    bare = ((n, re.sub(r"[,;]|(#|//|%).*", " ", line).split()) for n, line in enumerate(lines, 1))
    rows = {f"line {number}": row for number, row in bare if row and row[0][0].isdigit()}
    return Block("", [*rows.values()], [*rows])


def _in_text(source: Source) -> list[Block]:
    """Two blocks with a line for each job, perhaps under the shop's size, and then any others."""
    _, rows, places, _ = source.once(number_rows)
    lines, numbers = source.text.split("\n"), [int(place[5:]) for place in places]
    gaps = [at for at in range(1, len(rows)) if numbers[at] > numbers[at - 1] + 1]
    size = [int(each[:9]) for each in rows[0][:2] if each.isdecimal()] if rows else []

    def block(first: int, last: int, most: int) -> Block:
        above = lines[numbers[first - 1] if first else 0 : numbers[first] - 1]
        label = next(filter(str.strip, reversed(above)), "").strip("#/% \t:")
        return Block(label, rows[first:last], places[first:last], most)

    cuts = [(0, jobs, -1) for jobs in (len(rows) // 2, *gaps[:1])]
    found = []
    for first, jobs, most in ([(1, *size)] if len(size) == 2 else []) + cuts:
        edges = sorted({first, first + jobs, first + 2 * jobs, len(rows)})
        if jobs and edges[-1] == len(rows):
            blocks = [block(a, b, most) for a, b in pairwise(edges)]
            match = pair_in(blocks)[0]
            if match >= Match.LIKELY and len(blocks) == 2:  # nothing is left over
                return blocks
            if match >= (Match.MAYBE if len(blocks) == 2 else Match.LIKELY):
                found.append(blocks)
    return found[0] if found else []


def _in_sheet(sheet: Sheet) -> Block:
    """The cells without titles, and without the row and the column of labels."""
    rows = [(line, list(map(str, cells))) for line, cells in sheet.rows()]
    margin = min((next(at for at, cell in enumerate(row) if cell) for _, row in rows), default=0)
    rows = [(line, row[margin:]) for line, row in rows]
    rows = rows[next((at for at, (_, row) in enumerate(rows) if len(row) > 1), len(rows)) :]
    corner, *top = rows[0][1] if rows else [""]
    has_header = not all(map(_VALUE.fullmatch, top)) or not corner or corner.isalpha()
    body = rows[has_header:]
    has_labels = not all(_VALUE.fullmatch(row[0]) for _, row in body)
    has_labels |= has_header and not re.search(r"\d", corner)
    cells = [[re.sub(r"^[^\W\d]+ ?(?=\d+$)", "", c) for c in row[has_labels:]] for _, row in body]
    return Block(sheet.name or "", cells, [sheet.place(line) for line, _ in body])


def _in_json(path: str, values: dict[str, Any]) -> Iterator[Block]:
    for key, rows in values.items():
        if isinstance(rows, list):
            rows = rows if all(isinstance(row, list) for row in rows) else [rows]
            yield Block(
                key, rows, [f"{path}.{key}".rstrip(".") + f"[{at}]" for at in range(len(rows))]
            )


def _in_pairs(block: Block) -> list[Block]:
    """Rows of machine and time pairs, either way round, as two blocks. Any other stays one."""
    cells = [cell for row in block.rows for cell in row]
    if not all(isinstance(cell, list) and len(cell) == 2 for cell in cells):
        return [block]
    halves = [[[cell[at] for cell in row] for row in block.rows] for at in (0, 1)]
    if is_routes(halves[0]) == is_routes(halves[1]):
        return [block]
    times, machines = sorted(halves, key=is_routes)
    return [Block("times", times, block.places), Block("machines", machines, block.places)]


def blocks_of(source: Source) -> list[Block]:
    """In JSON, the lists of the first object that has two matrices. Use it through ``once``."""
    if source.workbook is not None:
        sheets = source.once(sheets_of)
        return list(map(_in_sheet, sheets)) if len(sheets) > 1 else []
    if not source.is_json():
        return _in_text(source)
    for path, values in objects_in(source.data) or [("$", {"": source.data})]:
        match, pair = pair_in(blocks := [*_in_json(path, values)])
        if match and isinstance(values[pair[0].label][0], list):
            return blocks
        if len(halved := [half for each in blocks for half in _in_pairs(each)]) > len(blocks):
            return halved
    return []


def _recognise(source: Source) -> Match:
    """Sheets named for times and machines may also be a planner's."""
    match = pair_in(source.once(blocks_of))[0]
    return match if source.workbook is None else min(match, Match.LIKELY)


READERS = [
    Reader(
        name="two-matrices",
        reads="instance",
        summary="a job shop's times and its machines, a row a job: in text, on sheets or in JSON",
        example="4 6 5\n1 3 2",
        recognise=_recognise,
        read=lambda source: read_blocks(source, source.once(blocks_of)),
        aliases=("taillard", "two-sheets", "job-shop-lib"),
    )
]
