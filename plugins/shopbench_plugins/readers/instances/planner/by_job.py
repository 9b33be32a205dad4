"""A row a job, under a header that repeats Machine and Time, and perhaps a line of steps."""

import re
from collections.abc import Mapping, Sequence

from attrs import evolve

from shopbench import formats
from shopbench.formats import Header, Hints, Table
from shopbench_plugins.readers.instances.planner.columns import COLUMNS
from shopbench_plugins.readers.instances.planner.names import natural, numbers_of

_Pair = tuple[int, int]  # the positions of a machine's column and of its time's

_ALTERNATIVE = re.compile(r"(?i)option|altern|alt\b|choice")


def row_a_job(header: Header, hints: Hints) -> Table | None:
    """The table with a row for each pair, or None if the header is not of this form."""
    if not (pairs := _pairs(header, hints)):
        return None
    above = (cells for line, cells in formats.top_rows(header.sheet) if line == header.line - 1)
    top = dict(enumerate(map(str, next(above, ()))))
    if not (steps := _step_names(top, pairs, header.sheet.separator)):
        return None
    headings = [heading or top.get(at, "") for at, heading in enumerate(header.headings)]
    own = {"machine": headings[pairs[0][0]], "duration": headings[pairs[0][1]]}
    for at in (each for pair in pairs for each in pair):
        headings[at] = f"column {at + 1}"
    headings[0] = headings[0] or "job"
    wide = formats.table_under(evolve(header, headings=headings), COLUMNS, hints=hints)
    _require_a_job_a_row(wide)
    columns = [(step, headings[m], headings[t]) for step, (m, t) in zip(steps, pairs, strict=True)]
    if numbers_of(steps):
        columns.sort(key=lambda each: natural(each[0]))
    long = _a_row_a_pair(wide, columns)
    return evolve(long, headings={**long.headings, **own})


def top_of(header: Header, hints: Hints) -> Header:
    """The header from its first line on, which is the line of steps if it has one."""
    return evolve(header, line=header.line - 1) if _pairs(header, hints) else header


def _pairs(header: Header, hints: Hints) -> list[_Pair]:
    """Beside a column of operations, such pairs would be alternatives."""
    found = formats.candidate_columns(header.headings, COLUMNS, hints)
    machines, times = ([at for _, at in found.get(role, ())] for role in ("machine", "duration"))
    if (
        len(machines) < 2
        or len(machines) != len(times)
        or found.keys() & {"operation", "step", "task"}
    ):
        return []
    pairs = list(zip(machines, times, strict=True))
    forms = {(header.headings[m], header.headings[t], t - m) for m, t in pairs}
    return pairs if len(forms) == 1 and abs(times[0] - machines[0]) == 1 else []


def _step_names(top: Mapping[int, str], pairs: Sequence[_Pair], separator: str | None) -> list[str]:
    """The step of each pair, or none if in doubt. Pairs under one name are alternatives."""
    line = " ".join(top.values())
    if _ALTERNATIVE.search(line):
        return []
    names = [top.get(min(pair), "") for pair in pairs]
    if separator != " " and names[0] and any(names[1:]):
        for at in range(1, len(names)):
            names[at] = names[at] or names[at - 1]
        return names
    is_a_pair_a_step = separator != " " or len(re.findall(r"\d+", line)) in (0, len(pairs))
    return [f"O{number + 1}" for number in range(len(pairs))] if is_a_pair_a_step else []


def _require_a_job_a_row(table: Table) -> None:
    role = next((each for each in ("job", "order", "part") if each in table), None)
    if role is None:
        raise table.fault("no column is named 'job'; say which it is with --column job=HEADER")
    seen = set()
    for row, (job, *rest) in table.rows(role, "part", "plan"):
        if not job or (job, *rest) in seen:
            cause = "Machine and Time come several times, so each row must name a new job"
            raise table.fault(cause, row, role)
        seen.add((job, *rest))


def _a_row_a_pair(table: Table, columns: Sequence[tuple[str, str, str]]) -> Table:
    """``columns`` has each step with the headings of its machine and its time."""
    ways = []
    for row in range(len(table)):
        cells = [(row, step, table.others[m][row], table.others[t][row]) for step, m, t in columns]
        if not (filled := [each for each in cells if {*each[2:]} - {"", "-"}]):
            raise table.fault("the job has no operation", row)
        ways += filled
    rows, operations, machines, times = zip(*ways, strict=True)
    long = table.without(*(heading for _, *pair in columns for heading in pair)).select(rows)
    return long.having("a row a job", operation=operations, machine=machines, duration=times)
