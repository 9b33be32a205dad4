"""Reads the claims in a paper's table: a row an instance, and perhaps a column a method."""

import re
from collections.abc import Collection, Sequence
from os import PathLike

from attrs import define, evolve, field, frozen

from shopbench.auditing.grids import grids_of
from shopbench.auditing.headings import (
    Role,
    is_mean,
    method_in,
    metric_in,
    plain,
    without_citations,
    without_method_names,
)
from shopbench.auditing.labels import is_about_objective, is_called, names_a_measure, set_in
from shopbench.auditing.rows import PrintedRow, rows_of
from shopbench.auditing.tables import Column, PrintedTable, is_named, tables_in
from shopbench.auditing.values import SIZE, Value, is_blank, is_value, looks_numeric, value_of
from shopbench.formats.source import naming_place, read_source
from shopbench.model import Objective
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
        metric: The objective that its heading or a label names.
        file: The schedule that the row names.
        table: What ``--ignore`` calls its table: a title, or else its place.
    """

    name: str
    context: tuple[str, ...]
    size: tuple[int, int] | None
    method: str
    heading: str
    metric: Objective | None
    table: str
    value: Value
    is_called_optimal: bool
    file: str
    place: str


@define
class Claims:
    """``methods`` has those of all columns of values, whether they were chosen or not."""

    claims: list[Claim] = field(factory=list)
    methods: set[str] = field(factory=set)
    are_chosen: bool = False
    passed_over: list[str] = field(factory=list)
    notes: list[str] = field(factory=list)


@frozen
class _Choice:
    """What the user gave to one flag: columns' headings, and labels such as a table's title."""

    headings: Collection[str]
    labels: Collection[str]


def read_claims(
    path: str | PathLike[str],
    names: PrintedNames,
    methods: Collection[str] = (),
    ignore: Collection[str] = (),
    encoding: str | None = None,
) -> Claims:
    """``methods`` has the only headings to read, and ``ignore`` those not to. Both take titles."""
    with naming_file(path):
        source = read_source(path, encoding=encoding)
        grids = grids_of(source)
        tables = [table for grid in grids for table in tables_in(grid, names)]
        chosen = _choice(methods, tables, names, "--method")
        ignored = _choice(ignore, tables, names, "--ignore", [grid.name for grid in grids])
        found = Claims(are_chosen=bool(chosen.headings), notes=list(source.notes))
        for grid in grids:
            if not any(table.grid is grid for table in tables):
                found.passed_over.append(f"the table at {grid.place(grid.rows[0][0])}")
        has_known = any(_has_known_names(table, names) for table in tables)
        for table in tables:
            is_about_others = has_known and not _is_about_instances(table, names)
            if is_about_others or any(
                is_called(each, ignored.labels) for each in (*table.labels, table.place)
            ):
                found.passed_over.append(f"the table at {table.place}")
            else:
                _read_table(table, names, chosen, ignored, found)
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
        listed = ", ".join(list(dict.fromkeys(passed_over))[:8])
        cause += f". Passed over {listed}; --method HEADING reads a column"
        cause += ", and --method TITLE what stands under a title"
    return InputError(cause)


def _has_known_names(table: PrintedTable, names: PrintedNames) -> bool:
    return any(is_named(cells[table.name.index], names) for _, cells in table.rows)


def _is_about_instances(table: PrintedTable, names: PrintedNames) -> bool:
    return table.name.role is Role.NAME or _has_known_names(table, names)


def _is_among(heading: Sequence[str], given: Collection[str]) -> bool:
    return bool({*map(plain, (*heading, " ".join(heading)))} & {*map(plain, given)})


def _labels(column: Column) -> tuple[str, ...]:
    return column.heading or (column.title,)


def _choice(
    given: Collection[str],
    tables: Sequence[PrintedTable],
    names: PrintedNames,
    flag: str,
    sheets: Sequence[str] = (),
) -> _Choice:
    headings = [_labels(column) for table in tables for column in table.columns]
    of_columns = [text for text in given if any(_is_among(each, [text]) for each in headings)]
    labels = list(sheets)
    for table in tables if given else ():
        labels += [*table.labels, table.place]
        for row in rows_of(table, names):
            labels += [row.section, row.measure, *row.labels]
    labels = list(dict.fromkeys(filter(None, labels)))
    for text in given:
        if text not in of_columns and not any(is_called(each, [text]) for each in labels):
            titles = dict.fromkeys((*map(" ".join, headings), *labels))
            raise InputError(f"no column is headed {text!r}; {suggest(text, titles)}", flag)
    return _Choice(of_columns, [t for t in given if t not in of_columns or t in labels])


def _value_columns(
    table: PrintedTable, methods: Collection[str], ignore: Collection[str]
) -> list[Column]:
    with_values = [
        column
        for column in table.columns
        if any(looks_numeric(cells[column.index]) for _, cells in table.rows)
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


def _read_table(
    table: PrintedTable,
    names: PrintedNames,
    methods: _Choice,
    ignore: _Choice,
    found: Claims,
) -> None:
    chosen = _value_columns(table, methods.headings, ignore.headings)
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

    for row in rows_of(table, names):
        name = row.cells[table.name.index]
        printed = [column for column in chosen if not is_blank(row.cells[column.index])]
        if printed and not is_named(name, names) and (not name or _SUMMARY.fullmatch(plain(name))):
            found.passed_over.append(f"{row.place} ({name or 'no name'})")
            continue
        for column in printed:
            if label := _other_than_objective(table, row, column, methods, ignore):
                found.passed_over.append(f"the values under {label!r}")
            elif claim := _claim(table, row, column, names):
                found.claims.append(claim)
                found.methods.add(claim.method)
            else:
                cell = row.cells[column.index]
                found.passed_over.append(f"{_place(row, column)} ({cell!r} is not one number)")


def _measure_label(table: PrintedTable, row: PrintedRow, column: Column) -> str:
    """The nearest label that says what a value measures, unless its heading is nearer and does."""
    labels = list(row.labels)
    if metric_in(column.title):
        labels.insert(0, row.measure)
    else:
        labels = [*table.labels, row.measure, *labels]
    return next(filter(names_a_measure, reversed(labels)), "")


def _other_than_objective(
    table: PrintedTable, row: PrintedRow, column: Column, methods: _Choice, ignore: _Choice
) -> str:
    """The label for which a value is not audited, if there is one."""
    for each in (row.section, row.measure, *row.labels):
        if is_called(each, ignore.labels):
            return each
    label = row.unknown_measure or _measure_label(table, row, column)
    if not label or is_called(label, methods.labels):
        return ""
    if row.unknown_measure:
        return label
    headings = [each.title for each in table.columns if each.role is Role.OTHER]
    is_of_rows = label == row.measure or label in row.labels
    with naming_place(row.place):
        return "" if is_about_objective(label, [] if is_of_rows else headings) else label


def _place(row: PrintedRow, column: Column) -> str:
    return f"{row.place}, column {column.title!r}" if column.heading else row.place


def _claim(
    table: PrintedTable, row: PrintedRow, column: Column, names: PrintedNames
) -> Claim | None:
    """None, if the cell is not one number."""
    cells, name = row.cells, row.cells[table.name.index]

    def cell(role: Role) -> str:
        return next((cells[each.index] for each in table.columns if each.role is role), "")

    try:
        value = value_of(cells[column.index])
    except InputError:
        return None
    if value.readings[0] < 0:
        cause = f"{cells[column.index]} is negative, which no objective is"
        advice = f"if the column holds no claims, add --ignore {column.title!r}"
        raise InputError(f"{cause}; {advice}", _place(row, column))
    sizes = [name, cell(Role.SIZE), f"{cell(Role.JOBS)}x{cell(Role.MACHINES)}"]
    size = next(filter(None, map(SIZE.search, sizes)), None)
    after = [each for each in table.columns if each.index == column.index + 1]
    status = "".join(cells[each.index] for each in after if each.role is not Role.VALUE)
    label = without_method_names(_measure_label(table, row, column))
    means = [each for each in row.labels if is_mean(each) and each != cell(Role.METHOD)]
    return Claim(
        name=name,
        context=_context(table, row, column, names),
        size=(int(size[1]), int(size[2])) if size else None,
        method=" ".join([_method(cell(Role.METHOD), column), *means]),
        heading=column.title,
        metric=metric_in(label) or metric_in(column.title),
        table=row.measure or (table.labels or [table.place])[-1],
        value=value,
        is_called_optimal=bool(_OPTIMAL.fullmatch(plain(status))),
        file="" if is_blank(cell(Role.FILE)) else cell(Role.FILE),
        place=_place(row, column),
    )


def _context(
    table: PrintedTable, row: PrintedRow, column: Column, names: PrintedNames
) -> tuple[str, ...]:
    """The words that may say which suite or set a name is of, the nearest last."""
    beside = [
        row.cells[each.index]
        for each in table.columns
        if each.role in (Role.GROUP, Role.NAME) or each.index < table.name.index
    ]
    titles = [row.section] if row.section else table.titles
    above = [table.grid.name, *table.grid.titles, *titles]
    near = [*beside, *column.heading]
    name = without_citations(row.cells[table.name.index])
    context = (*above, set_in([*above, row.measure, *near], name, names), *near)
    return tuple(each for each in dict.fromkeys(context) if each and not is_value(each))


def _method(named_in_row: str, column: Column) -> str:
    heading = " ".join(column.heading)
    if named_in_row:
        return f"{named_in_row} {heading}" if method_in(heading) else named_in_row
    return heading
