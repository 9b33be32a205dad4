"""A table's rows, with the instance's ids in place of the file's."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from operator import itemgetter

from shopbench.formats.schedules import numbering
from shopbench.formats.schedules.copies import on_first_copies
from shopbench.formats.schedules.entries import Draft, Entry
from shopbench.formats.schedules.numbering import Among, Base, Ids, Reading, decide
from shopbench.formats.schedules.operations import ByPlan, OperationColumn
from shopbench.formats.schedules.rows import NOBODY, lacking
from shopbench.formats.schedules.times import required
from shopbench.formats.tables.columns import listed
from shopbench.model import FURTHER_COLUMNS, ID_COLUMNS, Instance
from shopbench.support.errors import InputError

AS_IS = "--as-is judges it all the same"
FEWEST_ROWS = 3  # below this, "most rows" is one slip

_NO_VALUE = re.compile(r"(?i)#[a-z/0]+[!?]|#?n/a|nan|none|null")
_Operations = Sequence[ByPlan | None]


def read_entries(draft: Draft) -> None:
    """The entries without times, and notes on how their ids were read."""
    cells = _cells(draft, "operation") if "operation" in draft.table else []
    column = OperationColumn(draft.instance, cells, draft.numbering)
    jobs = _jobs(draft, column, cells)
    plans = _plans(draft, jobs)
    operations, unknowns = _operations(draft, column, [*zip(jobs, plans, cells, strict=False)])
    machines, base = _machines(draft, jobs, operations)
    workers = _workers(draft, base, jobs, operations)
    columns = (jobs, plans, machines, workers, operations, unknowns)
    draft.entries = list(map(Entry, range(len(jobs)), *columns))
    for name in (each.name for each in FURTHER_COLUMNS if each.applies_to(draft.instance)):
        if name in ID_COLUMNS and name in draft.table:
            ids = _optional(draft, name, getattr(draft.numbering, name) or base)
            draft.further[name] = [each or None for each in ids]


def require_known_ids(draft: Draft) -> None:
    """Most of the ids in each column must be the instance's."""
    for column in () if draft.hints.as_is else ("job", "operation", "machine", "worker"):
        known = {None, "", *_ids_of(column, draft.instance)}
        ids = ((each.row, getattr(each, column)) for each in draft.entries)
        rows = [row for row, it in ids if (it == {} if column == "operation" else it not in known)]
        if is_most(len(rows), len(draft.entries)):
            names = map(draft.table.ids(column).__getitem__, rows)
            cause = strangers(column, names, f"{len(rows):,}", draft.instance)
            cause += f" If so, name the column with --column {column}=HEADER; {AS_IS}"
            raise draft.table.fault(cause, rows[0], column)


def is_most(count: int, total: int) -> bool:
    return count > total / 2 and count >= min(total, FEWEST_ROWS) and total > 1


def strangers(column: str, names: Iterable[str], count: str, instance: Instance) -> str:
    theirs, ours = listed([*dict.fromkeys(names)][:3]), listed(_ids_of(column, instance)[:3])
    cause = f"these are not this instance's ids: {count} rows have {column}s such as {theirs}"
    return f"{cause}, where its first are {ours}. Is it the right instance?"


def _ids_of(column: str, instance: Instance) -> list[str]:
    owner = instance.jobs[0].plans[0] if column == "operation" else instance
    return [each.id for each in getattr(owner, f"{column}s")]


def _jobs(draft: Draft, column: OperationColumn, operations: Sequence[str]) -> list[str]:
    table = draft.table
    if "job" in table:
        written = _cells(draft, "job", repeating=True)
        if len(set(written)) == len(draft.instance.jobs) or not column.numbers_a_graph():
            return _listed(draft, "job", written, draft.numbering.job)
    _, jobs = decide(
        "operation", operations, column.readings_of_jobs(), table.place(0, "operation")
    )
    for row, name in enumerate(operations):
        if not jobs[name]:
            cause = f"cannot tell which job has operation {name!r}; add a column named 'job'"
            raise table.fault(f"{cause}, or name one with --column job=HEADER", row, "operation")
    draft.notes.append("jobs taken from the operations")
    return [jobs[name] for name in operations]


def _plans(draft: Draft, jobs: Sequence[str]) -> list[str]:
    if not any(written := draft.table.ids("plan")):
        return written
    ids = {job.id: Ids([plan.id for plan in job.plans]) for job in draft.instance.jobs}
    names = (plan.id for job in draft.instance.jobs for plan in job.plans)
    cells, numbers = list(zip(jobs, written, strict=True)), numbering.numbers_in(written)

    def meaning(base: Base, cell: tuple[str, str]) -> str:
        job, text = cell
        return ids[job].find(text, numbers.get(text), base) if job in ids else ""

    bases = numbering.possible_bases(set(written) - {""}, numbers, names, draft.numbering.plan)
    readings = [Reading(base, partial(meaning, base)) for base in bases]
    reading, meanings = decide(
        "plan", filter(itemgetter(1), cells), readings, draft.table.place(0, "plan")
    )
    draft.notes.append(f"plans {reading}")
    return [text and (meanings[job, text] or reading.unknown(text)) for job, text in cells]


def _operations(
    draft: Draft, column: OperationColumn, cells: Sequence[tuple[str, str, str]]
) -> tuple[_Operations, list[str]]:
    """Each row's operation by plan, and what to call it under a plan that lacks it."""
    table, instance = draft.table, draft.instance
    if cells:
        reading, meanings = decide(
            "operation", cells, column.readings(), table.place(0, "operation")
        )
        draft.notes.append(f"operations {reading}")
        return [meanings[cell] for cell in cells], [reading.unknown(text) for *_, text in cells]
    if "start" not in table and "end" not in table and _is_flexible(instance):
        cause = "sequences need an operation column where operations have a choice of machines"
        raise table.fault(cause, 0)
    draft.notes.append("operations implied by their order in the job")
    if not all(plan.runs_as_listed() for job in instance.jobs for plan in job.plans):
        draft.notes.append("operations in an open order that look alike are taken as listed")
    return [None] * len(table), ["?"] * len(table)


def _machines(
    draft: Draft, jobs: list[str], operations: _Operations
) -> tuple[list[str], Base | None]:
    """With their base, if they are a vector's: that counts everything alike."""
    table, given = draft.table, draft.numbering
    if "machine" not in table:
        if _is_flexible(draft.instance):
            cause = "no column is named 'machine', and operations have a choice of machines"
            raise lacking(table, "machine", cause)
        draft.notes.append("machines implied, as each operation has only one")
        return [""] * len(jobs), None
    written = _cells(draft, "machine", repeating="start" not in table)
    if draft.rows.lanes:
        draft.notes.append("machines in the instance's order")
        return written, None
    written = on_first_copies(draft, written)
    is_vector = draft.rows.choices and "job" not in table.headings
    if (is_vector or given.machine_scope is Among.OPTIONS) and all(map(str.isdecimal, written)):
        each_row = map(draft.candidates.of, jobs, operations)
        options = [tuple(its[0].machines()) if its else () for its in each_row]
        return _chosen(draft, list(zip(options, written, strict=True)))
    return _listed(draft, "machine", written, given.machine), None


def _chosen(draft: Draft, keys: Sequence[tuple[tuple[str, ...], str]]) -> tuple[list[str], Base]:
    """Numbers that count either the shop's machines or the options. Eligibility tells which."""
    shop = Ids(_ids_of("machine", draft.instance))

    def meaning(base: Base, among: Among, key: tuple[tuple[str, ...], str]) -> tuple[str, bool]:
        able, text = key
        machine = (shop if among is Among.SHOP else Ids(able)).find(text, int(text[:18]), base)
        return machine, machine in able

    given, scope = draft.numbering.machine, draft.numbering.machine_scope
    bases = [given] if given else [Base.ZERO, Base.ONE]
    readings = [
        Reading(b, partial(meaning, b, s), s) for s in Among if scope in (None, s) for b in bases
    ]
    reading, meanings = decide(
        "machine", keys, readings, draft.table.place(0, "machine"), itemgetter(1)
    )
    if reading.scope is Among.OPTIONS and not (scope or draft.rows.dispatched):
        for rival in readings[: len(bases)]:  # one wrong machine must not turn the reading
            if sum(not rival.meaning(key)[1] for key in keys) == 1:
                flags = " or ".join(each.flags("machine") for each in (rival, reading))
                raise InputError(f"the machine ids are ambiguous; add {flags}")
    draft.notes.append(f"machines {reading}")
    return [meanings[key][0] or reading.unknown(key[1]) for key in keys], reading.base


def _workers(
    draft: Draft, base: Base | None, jobs: Sequence[str], operations: _Operations
) -> Sequence[str | None]:
    if "worker" not in draft.table or not draft.instance.workers:
        if "worker" in draft.table:
            draft.notes.append("ignored the workers, as the instance has none")
        return [None] * len(draft.table)
    if draft.instance.pools:
        _drop_members(draft, jobs, operations)
    return _optional(draft, "worker", draft.numbering.worker or base)


def _drop_members(draft: Draft, jobs: Sequence[str], operations: _Operations) -> None:
    """A plan may say who of a crew does a row, which the rules do not ask."""
    cells, workers = draft.table.ids("worker"), {each.id for each in draft.instance.workers}
    for row, its in enumerate(map(draft.candidates.of, jobs, operations)):
        if its and cells[row] not in workers and all(o.pools() and not o.workers for o in its):
            cells[row] = ""
    if cells != draft.table.ids("worker"):
        draft.table = draft.table.having("", worker=cells)
        draft.notes.append("ignored who of a crew does a row")


def _optional(draft: Draft, column: str, base: Base | None) -> list[str]:
    written = ["" if text in NOBODY else text for text in draft.table.ids(column)]
    named = [text for text in written if text]
    placed = iter(_listed(draft, column, named, base) if named else ())
    return [text and next(placed) for text in written]


def _listed(draft: Draft, column: str, written: list[str], given: Base | None) -> list[str]:
    ids, numbers = _ids_of(column, draft.instance), numbering.numbers_in(written)
    index, usable = Ids(ids), set(ids)
    if column == "machine":  # copies of one instance differ in machines that nothing can run on
        usable = set().union(*(each.machines() for each in draft.instance.operations()))

    def meaning(base: Base, text: str) -> str:
        return index.find(text, numbers.get(text), base)

    bases = numbering.possible_bases(set(written), numbers, ids, given)
    readings = [Reading(base, partial(meaning, base)) for base in bases]
    reading, meanings = decide(
        column, written, readings, draft.table.place(0, column), usable.__contains__
    )
    renamed = [text for text in numbers if meanings[text] not in ("", text)]
    first = min(renamed, key=numbers.__getitem__, default=None)
    draft.notes.append(
        f"{column}s {reading}" + (f" ({first} is {meanings[first]})" if first else "")
    )
    return [meanings[text] or reading.unknown(text) for text in written]


def _is_flexible(instance: Instance) -> bool:
    return any(len(each.machines()) > 1 for each in instance.operations())


def _cells(draft: Draft, column: str, *, repeating: bool = False) -> list[str]:
    cells, instance = draft.table.ids(column), draft.instance
    for text in filter(_NO_VALUE.fullmatch, dict.fromkeys(cells)):
        things = (instance.jobs, instance.machines, instance.operations())
        if all(each.id != text for some in things for each in some):
            row = cells.index(text)
            raise draft.table.fault(f"expected the {column}, not {text!r}", row, column)
    if repeating and "" in cells:
        draft.notes.append(f"an empty {column} repeats the one above")
        for row in range(1, len(cells)):
            cells[row] = cells[row] or cells[row - 1]
    return required(draft.table, column, [cell or None for cell in cells])
