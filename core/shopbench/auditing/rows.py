"""The rows of a paper's table, each with the labels that stand over it."""

import re
from collections.abc import Iterator, Sequence

from attrs import frozen

from shopbench.auditing.headings import Role, is_mean, method_in, metric_in, plain
from shopbench.auditing.labels import names_a_measure
from shopbench.auditing.tables import Column, PrintedTable, is_named
from shopbench.auditing.values import is_blank, looks_numeric
from shopbench.suites.printed import PrintedNames

_OF_MEASURES = re.compile(
    r"(\w+ )?(objectives?|obj|measures?|metrics?|criteri(on|a)|indicators?)( function)?"
)


@frozen
class PrintedRow:
    """A row of a table.

    Attributes:
        section: The last row of its own that names no measure.
        measure: The last one that does.
        labels: Its cells in columns that hold only words.
        unknown_measure: Its cell under a heading such as ``Objective``, if we do not know that.
    """

    place: str
    cells: Sequence[str]
    section: str
    measure: str
    labels: Sequence[str]
    unknown_measure: str


def rows_of(table: PrintedTable, names: PrintedNames) -> Iterator[PrintedRow]:
    of_words = [
        column
        for column in table.columns
        if column.role in (Role.VALUE, Role.GROUP, Role.METHOD)
        and not any(looks_numeric(cells[column.index]) for _, cells in table.rows)
    ]
    of_measures = [each for each in of_words if _holds_measures(each, table)]
    spanning = [each for each in of_words if each.index < table.name.index] + of_measures
    section = measure = ""
    for number, cells in _filled_down(table, spanning):
        lone = max(cells) if sum(map(bool, cells)) == 1 else ""
        if lone and not is_named(lone, names) and not _is_stray_value(lone, cells, table):
            if names_a_measure(lone):
                measure = lone
            else:
                section = lone
            continue
        labels = [cells[each.index] for each in of_words if not is_blank(cells[each.index])]
        unknown = next(filter(_is_unknown, (cells[each.index] for each in of_measures)), "")
        yield PrintedRow(table.grid.place(number), cells, section, measure, labels, unknown)


def _holds_measures(column: Column, table: PrintedTable) -> bool:
    """Its heading says so, or one of its cells is just the name of an objective."""
    cells = {cells[column.index] for _, cells in table.rows}
    has_objective = any(metric_in(cell) and not method_in(cell) for cell in cells)
    is_headed = bool(_OF_MEASURES.fullmatch(plain(column.title)))
    return is_headed or (has_objective and column.role is Role.VALUE)


def _is_stray_value(lone: str, cells: Sequence[str], table: PrintedTable) -> bool:
    return looks_numeric(lone) and cells.index(lone) > table.name.index


def _is_unknown(measure: str) -> bool:
    return bool(method_in(measure)) and not is_mean(measure) and not names_a_measure(measure)


def _filled_down(
    table: PrintedTable, labels: Sequence[Column]
) -> Iterator[tuple[int, Sequence[str]]]:
    """A suite or a measure is printed once for its rows, and so is an instance with methods."""
    spanning = [each.index for each in table.columns if each.role is Role.GROUP or each in labels]
    if any(column.role is Role.METHOD for column in table.columns):
        spanning.append(table.name.index)
    above = dict.fromkeys(spanning, "")
    for number, cells in table.rows:
        above = {at: cells[at] or above[at] for at in spanning}
        is_lone = sum(map(bool, cells)) == 1
        yield number, cells if is_lone else [above.get(at, cell) for at, cell in enumerate(cells)]
