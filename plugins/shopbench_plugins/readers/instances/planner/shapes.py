"""Brings the forms that a routing table comes in to one: a job, a machine and a time a row."""

import re
from collections.abc import Sequence
from unicodedata import is_normalized, normalize

from attrs import evolve

from shopbench import InputError, formats
from shopbench.formats import IGNORE, Header, Hints, Source, Table, folded
from shopbench.support import SPREADSHEET_ERROR, limits
from shopbench_plugins.readers.instances.planner.by_job import row_a_job
from shopbench_plugins.readers.instances.planner.columns import COLUMNS, with_extensions
from shopbench_plugins.readers.instances.planner.harmless import is_harmless_heading
from shopbench_plugins.readers.instances.planner.names import names_in
from shopbench_plugins.readers.instances.planner.scope import hints_on, roles_meant

_CANNOT = re.compile(r"(?i)|-+|[\u2013\u2014x×/∞*]|n/?a|nan|none|null|inf|-1")
_TIME = re.compile(rf"{_CANNOT.pattern}|[+-]?[.,]?\d[\d.,e+]*|#UNCALC.*")
_MACHINE = re.compile(r"(?i)m(achine)?[ _]?\d+")
_JOINED = re.compile(r"\D*(?:(\d{1,9})\D+(\d{1,9})|(\d\d)(\d\d)|(\d)(\d))\W?")  # J1_O2, j0102, O12


def routing_header(source: Source) -> Header | None:
    """A header that names columns, or else one that names machines such as M1 and M2."""
    header = formats.find_header(source, COLUMNS, key="operation")
    if header and header.rivals and "operation" not in header.columns:
        return formats.find_header(source, COLUMNS, key="machine")  # a sheet of orders has none
    if header:
        return header
    for sheet in source.once(formats.sheets_of):
        for line, (_, *cells) in formats.top_rows(sheet)[:5]:
            if len(cells) > 1 and all(_MACHINE.fullmatch(str(cell)) for cell in cells):
                return Header(sheet, line, ["operation", *map(str, cells)], ["operation"])
    return None


def routing_table(source: Source) -> Table:
    hints, header = source.hints, source.once(routing_header)
    if header is None:
        _require_none_hidden(source)
        return formats.read_table(source, COLUMNS)  # which says what is missing
    if source.sheets:  # a layout has given the roles, so --column is for the other sheets
        hints = evolve(hints, column=None)
    hints = hints_on(header.sheet.name, hints)
    own = for_headings(hints, header.headings)
    columns = with_extensions(COLUMNS, "jobs", "operations")
    own = evolve(own, column=roles_meant(own, columns))
    table = _with_job(row_a_job(header, own) or formats.table_under(header, columns, hints=own))
    if "machine" not in table and "duration" not in table:
        table = _row_a_machine(table, hints)
    for role in (each for each in ("job", "operation", "machine") if each not in table):
        cause = f"no column is named {role!r}; say which it is with --column {role}=HEADER"
        raise InputError(cause, header.sheet.place(header.line))
    roles = ("job", "plan", "operation", "machine", "worker")
    return _filled(table.having("", **{role: _names(table, role) for role in roles}))


def _require_none_hidden(source: Source) -> None:
    if names := ", ".join(repr(sheet.name) for sheet in formats.hidden_sheets(source)):
        raise InputError(f"no visible sheet has routings; if a hidden one has ({names}), unhide it")


def for_headings(hints: Hints, headings: Sequence[str]) -> Hints:
    """Without what ``--column`` says of other sheets. What it ignores here loses its role."""
    here = {*map(folded, headings)}
    given = [(role, heading) for role, heading in hints.column if folded(heading) in here]
    ignored = {heading for role, heading in given if role == IGNORE}
    return evolve(hints, column=given, shared=hints.shared - ignored)


def in_pairs(table: Table, kind: str, hints: Hints) -> Table | None:
    """Changeovers or transport, a row a pair. A matrix runs from its rows to its columns."""
    if "to" not in table and table.others:
        first, cells = next(iter(table.others.items()))
        is_text = re.search(r"[^\W\d]", str(cells[0]))
        label = table.headings.get("from") or (first if is_text or not table.cells else "")
        table = table.with_role(label or [*table.headings.values()][-1], "from")
        if targets := [each for each in table.others if not hints.ignores(each)]:
            table = melted(table, targets, "to")
    if kind == "transport" and "machine" in table:
        table = table.with_role(table.headings["machine"], None)
    return table if table.cells.keys() >= {"from", "to", "duration"} else None


def melted(table: Table, headings: Sequence[str], role: str) -> Table:
    """A row for each filled cell of these columns: its heading has the role, and it is the time."""
    limits.enforce(len(headings) * len(table), limits.MAX_VALUES, "cells")
    cells = ((row, name, table.others[name][row]) for row in range(len(table)) for name in headings)
    filled = [each for each in cells if not _CANNOT.fullmatch(str(each[2]))]
    names = [re.sub(r" ?\(\w+\)$", "", name) for _, name, _ in filled]
    table = table.without(*headings).select([row for row, *_ in filled])
    table = evolve(table, headings={**table.headings, "duration": headings[0]})  # for its unit
    return table.having("", **{role: names}, duration=[time for *_, time in filled])


def _with_job(table: Table) -> Table:
    """A job may be a job, an order or a part; or both, where an order has several parts."""
    for role in ("task", "step"):
        if role in table and "operation" not in table:
            table = table.with_role(table.headings[role], "operation")
    if "job" in table and "order" in table:
        _require_one_order(table)
    if job := next((each for each in ("job", "order", "part", "task") if each in table), None):
        table = table.with_role(table.headings[job], "job")
    elif all(found := [*map(_JOINED.fullmatch, table.ids("operation"))]):
        pairs = [[int(each) for each in match.groups() if each] for match in found if match]
        jobs, operations = [f"J{job}" for job, _ in pairs], [f"O{step}" for _, step in pairs]
        table = table.having("an id names a job and its operation", job=jobs, operation=operations)
    if "part" in table:
        table = _with_parts(table)
    for column in {"order", "part", "task"} & table.cells.keys():
        table = table.with_role(table.headings[column], None)
    return table


def _with_parts(table: Table) -> Table:
    orders, parts = table.ids("job"), table.ids("part")
    for row in range(1, len(table)):
        orders[row] = orders[row] or orders[row - 1]
        if not parts[row] and orders[row] == orders[row - 1]:
            parts[row] = parts[row - 1]
    jobs = [o and f"{o}/{part}".removesuffix("/") for o, part in zip(orders, parts, strict=True)]
    if len(set(jobs)) == len(set(orders)):
        return table
    note = f"a job is {table.headings['job']!r} and {table.headings['part']!r}, as in {jobs[0]}"
    return table.without(table.headings["part"]).having(note, job=jobs)


def _require_one_order(table: Table) -> None:
    """Beside a job, "Order" may be a customer's or the order of the steps."""
    seen: dict[tuple[str, ...], str] = {}
    for row, (order, *key) in table.rows("order", "job", "plan", "operation", "step"):
        if key[0] and order and seen.setdefault(tuple(key), order) != order:
            order, job = table.headings["order"], table.headings["job"]
            cause = (
                f"this operation of job {key[0]!r} has two values of {order!r}; add --column "
                f"step={order} if they number its steps, --column job={order} --column part={job} "
                f"if they are separate orders, or --column ignore={order}"
            )
            raise table.fault(cause, row)


def _row_a_machine(table: Table, hints: Hints) -> Table:
    """From a column for each machine, with a dash or nothing where it cannot do the operation."""
    free = [h for h in table.others if not hints.ignores(h) and not is_harmless_heading(h)]
    names = [h for h in free if all(map(_TIME.fullmatch, map(str, table.others[h])))]
    numbered = [h for h in free if re.fullmatch(r"(?!column )\D*\d+( ?\(\w+\))?", h)]
    names = numbered if len(numbered) > len(names) / 2 else names
    if len(names) < 2:
        return table
    long, note = melted(table, names, "machine"), f"a column for each of {', '.join(names[:20])}"
    if len(long) == len(names) * len(table):  # no cell is empty
        rows = [at for at, time in enumerate(long.cells["duration"]) if str(time).strip("0.,")]
        untimed = set(long.lines) - {long.lines[at] for at in rows}
        if len(rows) < len(long):
            note += "; 0 means that it cannot do the operation"
        long = long.select(sorted(rows + [at for at, n in enumerate(long.lines) if n in untimed]))
    for line in sorted(set(table.lines) - set(long.lines)):
        raise InputError("no machine can do this operation", table.row_place(line))
    return long.having(note)


def _names(table: Table, column: str) -> list[str]:
    """A column of ids. One that is a slip for another would quietly become a second job."""
    cells, is_list = table.ids(column), column in ("machine", "worker")
    own = {name for cell in set(cells) for name in (names_in(cell) if is_list else [cell])}
    if any(not is_normalized("NFKC", name) and normalize("NFKC", name) in own for name in own):
        cells = [normalize("NFKC", cell) for cell in cells]  # full-width letters beside plain ones
    numbered = is_list and any(map(str.isdecimal, cells))
    spellings: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        is_error = SPREADSHEET_ERROR.fullmatch(cell) and cell in table.cells[column]  # not '#N/A
        cause = f"{cell} is a spreadsheet's error, not a name" if is_error else ""
        if numbered and re.fullmatch(r"\d+\.\d+", cell):
            cause = f"{cell} may be a list that a spreadsheet took for a number; list with ';'"
        single = [cell] if column == "job" else []
        for name in names_in(cell) if is_list else single:
            if (other := spellings.setdefault(folded(name), name)) != name:
                cause = f"{name!r} and {other!r} differ in form alone; spell them alike"
        if cause:
            raise table.fault(cause, cells.index(cell), column)
    return cells


def _filled(table: Table) -> Table:
    """Each row with its job, plan and operation. Empty cells at the left repeat those above."""
    jobs, plans, operations = map(table.ids, ("job", "plan", "operation"))
    if not jobs[0]:
        raise table.fault("the first row must name its job", 0, "job")
    for row in range(len(table)):
        continues, jobs[row] = not jobs[row], jobs[row] or jobs[row - 1]
        plans[row] = plans[row] or (plans[row - 1] if row and jobs[row] == jobs[row - 1] else "P1")
        if not operations[row] and (not continues or plans[row] != plans[row - 1]):
            raise table.fault("the row names no operation", row, "operation")
        operations[row] = operations[row] or operations[row - 1]
    return table.having(job=jobs, plan=plans, operation=operations)
