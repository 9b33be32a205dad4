"""Finds the header, the column of names and the rows in a grid of cells."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import frozen

from shopbench.auditing.grids import Grid
from shopbench.auditing.headings import Role, role_of, roles_of, without_citations
from shopbench.auditing.labels import names_a_measure
from shopbench.auditing.markup import Line
from shopbench.auditing.values import SIZE, is_blank, is_value
from shopbench.suites.printed import PrintedNames
from shopbench.support.errors import InputError


@frozen
class Column:
    """``heading`` has a part for each row of the header that says something about it."""

    index: int
    heading: tuple[str, ...]
    role: Role

    @property
    def title(self) -> str:
        return " ".join(self.heading) or f"column {self.index + 1}"


@frozen
class PrintedTable:
    """Rows with one column of names. ``titles`` has the lone cells above the header."""

    grid: Grid
    titles: Sequence[str]
    name: Column
    columns: Sequence[Column]
    rows: Sequence[Line]

    @property
    def place(self) -> str:
        return self.grid.place(self.rows[0][0])

    @property
    def labels(self) -> list[str]:
        """Its sheet's name, its captions and its titles, the nearest last."""
        return list(filter(None, (self.grid.name, *self.grid.titles, *self.titles)))


def tables_in(grid: Grid, names: PrintedNames) -> Iterator[PrintedTable]:
    """A grid may hold several, side by side or one under another."""
    width = len(grid.rows[0][1])
    starts = _name_columns(grid.rows, names)
    shift = starts[0]
    edges = [0, *(max(at - shift, left + 1) for left, at in pairwise(starts)), width]
    for name, (left, right) in zip(starts, pairwise(edges), strict=True):
        for header, body in _stacked(grid.rows, name, names):
            _require_one_width(grid, header, body)
            titles, headings = _headings([cells for _, cells in header], name, width)
            roles = roles_of(headings)
            columns = [Column(at, headings[at], roles[at]) for at in range(left, right)]
            others = [each for each in columns if each.index != name]
            yield PrintedTable(grid, titles, columns[name - left], others, body)


def is_named(cell: str, names: PrintedNames) -> bool:
    cell = without_citations(cell)
    return bool(cell) and bool(names.places(cell) or names.places(SIZE.sub("", cell)))


def _name_columns(rows: Sequence[Line], names: PrintedNames) -> list[int]:
    """Those that hold known names. Failing that, one with such a heading, or the first of text."""
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    roles = [{role_of([cell]) for cell in column} for column in columns]
    headed = [at for at, its in enumerate(roles) if Role.NAME in its]
    known = [
        at
        for at, column in enumerate(columns)
        if not roles[at] & {Role.FILE, Role.METHOD} and any(is_named(c, names) for c in column[1:])
    ]
    if known:  # beside a known column, only the same heading means another table
        words = {cell for at in known for cell in columns[at] if role_of([cell]) is Role.NAME}
        return sorted({*known, *(at for at in headed if words.intersection(columns[at]))})
    with_text = [at for at, cell in enumerate(rows[-1][1]) if cell and not is_value(cell)]
    return (headed or with_text or [0])[:1]


def _stacked(
    rows: Sequence[Line], name: int, names: PrintedNames
) -> Iterator[tuple[list[Line], list[Line]]]:
    """Each header with the rows under it."""
    header: list[Line] = []
    body: list[Line] = []
    headed = [n for n, cells in rows if role_of([cells[name]]) is Role.NAME]
    for row in rows:
        number, cells = row
        if number in headed and body:
            above: list[Line] = []
            while body and _is_upper_header(body[-1][1], name):
                above.insert(0, body.pop())
            yield header, body
            header, body = above, []
        is_under_header = number > min(headed, default=0) and number not in headed
        if (
            body
            or is_named(cells[name], names)
            or (is_under_header and _is_data(cells, name, bool(headed)))
        ):
            body.append(row)
        else:
            header.append(row)
    if body:
        yield header, body


def _is_data(cells: Sequence[str], name: int, has_header: bool) -> bool:
    """Whether a row whose name we do not know has values. Headings may be numbers, too."""
    is_a_name = bool(cells[name]) and (has_header or role_of([cells[name]]) is Role.VALUE)
    return is_a_name and any(map(is_value, (*cells[:name], *cells[name + 1 :])))


def _is_upper_header(cells: Sequence[str], name: int) -> bool:
    return not any(map(is_value, cells)) and (not cells[name] or not any(cells[name + 1 :]))


def _headings(
    header: Sequence[Sequence[str]], name: int, width: int
) -> tuple[list[str], list[tuple[str, ...]]]:
    """The titles, and each column's heading. An upper heading spans the empty cells after it."""
    titles: list[str] = []
    rows: list[list[str]] = []
    for cells in header:
        if rows and _spans_the_methods(cells, rows[-1], name):
            titles.append(cells[name + 1])
        elif any(cells[name + 1 :]) or sum(map(bool, cells)) > 1:
            rows.append(list(cells))
        else:
            titles += filter(None, cells)
    for upper, lower in pairwise(rows):
        for at in range(name + 2, width):
            if not upper[at] and lower[at] and lower[at - 1]:
                upper[at] = upper[at - 1]
    parts = [dict.fromkeys(row[at] for row in rows if not is_blank(row[at])) for at in range(width)]
    return titles, list(map(tuple, parts))


def _spans_the_methods(cells: Sequence[str], above: Sequence[str], name: int) -> bool:
    """Whether a row is only a measure's name, which begins under the first of several methods."""
    methods = [each for each in above[name + 1 :] if each]
    if len(methods) < 2 or any(role_of([each]) is not Role.VALUE for each in methods):
        return False
    return sum(map(bool, cells)) == 1 and names_a_measure(cells[name + 1])


def _require_one_width(grid: Grid, header: Sequence[Line], body: Sequence[Line]) -> None:
    """A separator within a number or a name would move the values under other headings."""
    widths = dict(zip((number for number, _ in grid.rows), grid.widths, strict=False))
    most = max((widths.get(number, 0) for number, _ in header or body[:1]), default=0)
    for number, cells in body if widths else ():
        if any(cells[most:]):
            cause = f"this row has more cells than the {most} above it"
            advice = "put quotes around a cell that holds the separator, or complete the header"
            raise InputError(f"{cause}; {advice}", grid.place(number))
