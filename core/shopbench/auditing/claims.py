"""Reads the claims in a paper's table: a row an instance, and perhaps a column a method."""

import re
from collections.abc import Collection, Iterator, Sequence
from os import PathLike

from attrs import define, evolve, field, frozen

from shopbench.auditing.grids import grids_of
from shopbench.auditing.headings import Role, is_mean, method_in, metric_in, plain
from shopbench.auditing.tables import SIZE, Column, PrintedTable, is_named, tables_in
from shopbench.auditing.values import Value, is_blank, is_value, value_of
from shopbench.formats.source import naming_place, read_source
from shopbench.suites.printed import PrintedNames
from shopbench.support.errors import InputError, naming_file, suggest

_SUMMARY = re.compile(
    r"#.*|(\w+ )?(average|avg|mean|total|sum|overall|median|wins|best|gap|rank|m?re|a?rpd|time|cpu)"
    r"( .*)?"
)
_OPTIMAL = re.compile(r"opt(imal|imum)?|prove[dn]|yes|true")


@frozen(kw_only=True)
class Claim:
    """One cell of the table.

    Attributes:
        context: The words around the name that may say which suite it is of.
        size: Jobs and machines, if the table prints them.
        method: The method that the row names, or else the column's heading.
        file: The schedule that the row names.
    """

    name: str
    context: tuple[str, ...]
    size: tuple[int, int] | None
    method: str
    heading: str
    value: Value
    is_called_optimal: bool
    file: str
    place: str


@define
class Claims:
    """``methods`` has those of all columns of values, whether they were chosen or not."""

    claims: list[Claim] = field(factory=list)
    methods: set[str] = field(factory=set)
    passed_over: list[str] = field(factory=list)
    notes: list[str] = field(factory=list)


def read_claims(
    path: str | PathLike[str],
    names: PrintedNames,
    methods: Collection[str] = (),
    ignore: Collection[str] = (),
    encoding: str | None = None,
) -> Claims:
    """``methods`` has the only headings to read, and ``ignore`` headings and sheets not to."""
    with naming_file(path):
        source = read_source(path, encoding=encoding)
        grids = grids_of(source)
        tables = [table for grid in grids for table in tables_in(grid, names)]
        _require_known(methods, tables, "--method")
        _require_known(ignore, tables, "--ignore", [grid.name for grid in grids])
        found = Claims(notes=list(source.notes))
        for grid in grids:
            if not any(table.grid is grid for table in tables):
                found.passed_over.append(f"the table at {grid.place(grid.rows[0][0])}")
        has_known = any(_has_known_names(table, names) for table in tables)
        for table in tables:
            is_about_others = has_known and not _is_about_instances(table, names)
            if is_about_others or _is_among([table.grid.name], ignore):
                found.passed_over.append(f"the table at {table.grid.place(table.rows[0][0])}")
            else:
                _read_table(table, names, methods, ignore, found)
        if not found.claims:
            raise _no_claims(found.passed_over)
        if len({each.method for each in found.claims}) == 1 and not _names_a_method(
            found.claims[0]
        ):
            found.claims = [evolve(each, method="") for each in found.claims]
        return found


def _names_a_method(claim: Claim) -> bool:
    return bool(method_in(claim.method))


def _no_claims(passed_over: Sequence[str]) -> InputError:
    cause = "found no claims; expected a table such as instance,value with a row for each instance"
    if passed_over:
        cause += f". Passed over {', '.join(passed_over[:8])}; --method HEADING reads a column"
    return InputError(cause)


def _has_known_names(table: PrintedTable, names: PrintedNames) -> bool:
    return any(is_named(cells[table.name.index], names) for _, cells in table.rows)


def _is_about_instances(table: PrintedTable, names: PrintedNames) -> bool:
    return table.name.role is Role.NAME or _has_known_names(table, names)


def _is_among(heading: Sequence[str], given: Collection[str]) -> bool:
    return bool({*map(plain, (*heading, " ".join(heading)))} & {*map(plain, given)})


def _labels(column: Column) -> tuple[str, ...]:
    return column.heading or (column.title,)


def _require_known(
    given: Collection[str], tables: Sequence[PrintedTable], flag: str, sheets: Sequence[str] = ()
) -> None:
    headings = [_labels(column) for table in tables for column in table.columns]
    headings += [(sheet,) for sheet in sheets if sheet]
    for text in given:
        if not any(_is_among(heading, [text]) for heading in headings):
            titles = dict.fromkeys(map(" ".join, headings))
            raise InputError(f"no column is headed {text!r}; {suggest(text, titles)}", flag)


def _value_columns(
    table: PrintedTable, methods: Collection[str], ignore: Collection[str]
) -> list[Column]:
    with_values = [
        column
        for column in table.columns
        if any(_looks_numeric(cells[column.index]) for _, cells in table.rows)
    ]
    kept = [column for column in with_values if not _is_among(_labels(column), ignore)]
    if methods:  # a heading above several columns means those of them that hold values
        return [
            column
            for column in kept
            if _is_among([column.title], methods)
            or (column.role is Role.VALUE and _is_among(column.heading, methods))
        ]
    after_name = [column for column in kept if column.index > table.name.index or column.heading]
    values = [column for column in after_name if column.role is Role.VALUE]
    values = [column for column in values if not _stands_beside_objective(column, values)]
    return values or [column for column in after_name if column.role is Role.CITED]


def _stands_beside_objective(column: Column, columns: Sequence[Column]) -> bool:
    """Under one method's heading, what stands beside ``Cmax`` is something else, or its mean."""
    if len(column.heading) < 2 or metric_in(column.title):
        return False
    siblings = [each for each in columns if each.heading[:-1] == column.heading[:-1]]
    own = column.heading[-1]
    is_other = bool(method_in(own)) and not is_mean(own)
    return is_other and any(metric_in(each.heading[-1]) for each in siblings)


def _looks_numeric(cell: str) -> bool:
    """A column with such a cell must be read or refused, even if the cell is no plain number."""
    return is_value(cell) or bool(
        re.match(r"[-#=<>≤≥~≈\[(] ?\w|\d", cell) and not SIZE.fullmatch(cell)
    )


def _read_table(
    table: PrintedTable,
    names: PrintedNames,
    methods: Collection[str],
    ignore: Collection[str],
    found: Claims,
) -> None:
    chosen = _value_columns(table, methods, ignore)
    if any(is_named(column.title, names) for column in chosen) and not _has_known_names(
        table, names
    ):
        raise InputError("the instances head the columns; turn the table, so that each has a row")
    for column in table.columns:
        if column.role is Role.VALUE:
            found.methods.add(column.title)
        is_unread = column not in chosen and column.role in (Role.VALUE, Role.CITED, Role.OTHER)
        if is_unread and any(cells[column.index] for _, cells in table.rows):
            found.passed_over.append(f"the column {column.title!r}")

    section: Sequence[str] = ()
    for number, cells in _filled_down(table):
        name, place = cells[table.name.index], table.grid.place(number)
        printed = [column for column in chosen if not is_blank(cells[column.index])]
        if sum(map(bool, cells)) == 1 and not is_named(max(cells), names):
            section = [max(cells)]
        elif (
            printed and not is_named(name, names) and (not name or _SUMMARY.fullmatch(plain(name)))
        ):
            found.passed_over.append(f"{place} ({name or 'no name'})")
        else:
            for column in printed:
                found.claims.append(_claim(table, cells, column, section, place))
                found.methods.add(found.claims[-1].method)


def _filled_down(table: PrintedTable) -> Iterator[tuple[int, Sequence[str]]]:
    """A suite is printed once for its rows, and so is an instance that has a row a method."""
    spanning = [column.index for column in table.columns if column.role is Role.GROUP]
    if any(column.role is Role.METHOD for column in table.columns):
        spanning.append(table.name.index)
    above = dict.fromkeys(spanning, "")
    for number, cells in table.rows:
        above = {at: cells[at] or above[at] for at in spanning}
        is_lone = sum(map(bool, cells)) == 1
        yield number, cells if is_lone else [above.get(at, cell) for at, cell in enumerate(cells)]


def _claim(
    table: PrintedTable, cells: Sequence[str], column: Column, section: Sequence[str], place: str
) -> Claim:
    def cell(role: Role) -> str:
        return next((cells[each.index] for each in table.columns if each.role is role), "")

    place = f"{place}, column {column.title!r}" if column.heading else place
    with naming_place(place):
        try:
            value = value_of(cells[column.index])
        except InputError as error:
            advice = f"if the column holds no claims, add --ignore {column.title!r}"
            raise InputError(f"{error.cause}; {advice}") from None
    labels = [
        cells[each.index]
        for each in table.columns
        if each.role in (Role.GROUP, Role.NAME) or each.index < table.name.index
    ]
    context = (table.grid.name, *(section or table.titles), *labels, *column.heading)
    sizes = [cells[table.name.index], cell(Role.SIZE), f"{cell(Role.JOBS)}x{cell(Role.MACHINES)}"]
    size = next(filter(None, map(SIZE.search, sizes)), None)
    after = [each for each in table.columns if each.index == column.index + 1]
    status = "".join(cells[each.index] for each in after if each.role is not Role.VALUE)
    return Claim(
        name=cells[table.name.index],
        context=tuple(each for each in dict.fromkeys(context) if each and not is_value(each)),
        size=(int(size[1]), int(size[2])) if size else None,
        method=_method(cell(Role.METHOD), column),
        heading=column.title,
        value=value,
        is_called_optimal=bool(_OPTIMAL.fullmatch(plain(status))),
        file=cell(Role.FILE),
        place=place,
    )


def _method(named_in_row: str, column: Column) -> str:
    heading = " ".join(column.heading)
    if named_in_row:
        return f"{named_in_row} {heading}" if method_in(heading) else named_in_row
    return heading
