"""Which column of a schedule has which role: by its heading, and then by what it holds."""

import re
from collections.abc import Sequence
from itertools import permutations

from attrs import evolve

from shopbench.formats import Columns, Source, Table
from shopbench_plugins.readers import words

COLUMNS: Columns = {
    "job": (*words.JOB, "work order", *words.PART, *words.ORDER, "j"),
    "plan": words.PLAN,
    "operation": (
        *words.OPERATION,
        *words.TASK,
        "step",
        *words.STEP,
        "activity",
        "position in job",
        "node",
        "o",
    ),
    "machine": (
        *(*words.MACHINE, "resource", "assigned machine", "machine assignment", "mach"),
        *("workstation", "station", "work center", "work centre", "m"),
    ),
    "worker": (*words.WORKER, "assigned worker", "worker assignment", "w"),
    "start": words.START,
    "end": words.END,
    "duration": (*words.DURATION, "length"),
    "position": ("pos", *words.POSITION, "rank", "order"),
}
HEADINGS = [word for spellings in COLUMNS.values() for word in spellings]

_LOOKS = {
    "machine": re.compile(r"(?i)(m|mc|mach|machine|maschine|m[aá]quina|机器|機械|기계)\W?_?\d+"),
    "operation": re.compile(
        r"(?i)(j|job)\W?_?\d+[\W_]*(o|op|operation|task|[\W_])[\W_]*\d+|o\W?\d+,\d+\W?"
    ),
    "job": re.compile(r"(?i)(j|job|auftrag|工件|作业|ジョブ|작업)\W?_?\d+"),
}
_IDS = ("job", "operation", "machine")
_SAMPLED = 200


def with_true_roles(table: Table, source: Source) -> Table:
    """Charting libraries call their columns Task and Resource, whatever goes in them."""
    if source.hints.columns:
        return table
    given = {role for role, heading in source.hints.column if table.headings.get(role) == heading}
    if "job" not in given:
        table = _with_order_and_part(table, source)
    for role in ("machine", "job", "operation"):
        if role not in given and not (role in table and _holds(role, table.cells[role], source)):
            table = _found_by_content(table, role, given, source)
    tasks = [heading for heading in table.others if heading.casefold() in words.TASK]
    if "job" not in table and "operation" in table and tasks:
        table = _moved(table, tasks[0], "job")  # what has operations is a job
    if "job" not in table and "operation" in table and _task_is_the_job(table):
        table = _moved(table, table.headings["operation"], "job")
    for role in set(_IDS[:2]) - given:
        other = "job" if role == "operation" else "machine"
        if role in table and other in table and _holds(other, table.cells[role], source):
            table = _moved(table, table.headings.get(role, role), None)
    return table


def _found_by_content(table: Table, role: str, given: set[str], source: Source) -> Table:
    movable = [each for each in (*_IDS, "position") if each in table.headings and each not in given]
    columns = {table.headings[each]: table.cells[each] for each in movable} | dict(table.others)
    found = [heading for heading, cells in columns.items() if _holds(role, cells, source)]
    others = (each for each in _IDS if each != role)
    is_wrong = role not in table or any(_holds(each, table.cells[role], source) for each in others)
    return _moved(table, found[0], role) if len(found) == 1 and is_wrong else table


def _holds(role: str, cells: Sequence[object], source: Source) -> bool:
    """Whether the cells are plainly machines, or jobs: numbers alone could be anything."""
    instance = source.instance
    jobs, machines = {job.id for job in instance.jobs}, {each.id for each in instance.machines}
    own, others = (jobs, machines) if role == "job" else (machines, jobs)
    texts = {str(cell) for cell in cells[:_SAMPLED]} - {""}
    if role == "operation":
        return bool(texts) and all(map(_LOOKS[role].fullmatch, texts)) and not texts & jobs
    if not texts or texts & others or any(map(str.isdecimal, texts)):
        return False
    if texts & {each.id for job in instance.jobs[:_SAMPLED] for each in job.plans[0].operations}:
        return False
    return all(text in own or _LOOKS[role].fullmatch(text) for text in texts)


def _task_is_the_job(table: Table) -> bool:
    """A task whose number comes up again and again is a job."""
    is_task = table.headings.get("operation", "").casefold() in words.TASK
    ids = table.ids("operation")
    return is_task and len(set(ids)) <= len(ids) / 2 and not table.others


def _moved(table: Table, heading: str, role: str | None) -> Table:
    """The column with this heading takes the role, and the one that had it is set aside."""
    cells, headings, others = dict(table.cells), dict(table.headings), dict(table.others)
    for each, its_heading in table.headings.items():
        if its_heading == heading or each == role:
            others[headings.pop(each)] = cells.pop(each)
    if role and heading in others:
        cells[role], headings[role] = others.pop(heading), heading
    return evolve(table, cells=cells, headings=headings, others=others)


def _with_order_and_part(table: Table, source: Source) -> Table:
    """A planner's job may be an order and a part, which the instance calls ``1001/shaft``."""
    jobs = {job.id for job in source.instance.jobs}
    order = table.headings.get("position", "")
    if "job" not in table and "start" in table and order.casefold().startswith("order"):
        table = _moved(table, order, "job")
    if not any("/" in job for job in jobs):
        return table
    columns = {
        table.headings[r]: table.cells[r] for r in ("job", "position") if r in table.headings
    }
    columns |= dict(list(table.others.items())[:10])
    for first, second in permutations(columns, 2):
        joined = [f"{a}/{b}" for a, b in zip(columns[first], columns[second], strict=True)]
        if sum(job in jobs for job in joined) > len(joined) / 2:
            table = _moved(_moved(table, first, "job"), second, None)
            others = {
                heading: cells for heading, cells in table.others.items() if heading != second
            }
            return evolve(table, others=others).having(f"a job is {first!r}/{second!r}", job=joined)
    return table


def columns_of(table: Table) -> str:
    """For a report: the roles, each with its heading where that is another word."""
    return ", ".join(
        column if heading.casefold() == column else f"{column} ({heading!r})"
        for column, heading in table.headings.items()
    )
