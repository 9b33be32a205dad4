"""A planner's table: a row for each operation, or for each machine that can do one."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from attrs import Factory, define

from shopbench.errors import InputError
from shopbench.formats.instances.parts import Reading
from shopbench.formats.instances.planner_columns import COLUMNS, job_values, row_durations
from shopbench.formats.limits import MAX_MACHINES, enforce
from shopbench.formats.source import Source
from shopbench.formats.tables import Table, read_table
from shopbench.model import MAX_WEIGHT, Instance, Job, Machine, Operation, Plan

_NUMBERED = re.compile(r"(\D*)(\d{1,18})")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")


@define
class _Step:
    """The rows of one operation so far."""

    first_row: int
    durations: dict[str, int] = Factory(dict)


# The operations by job, plan and id.
_Routings = dict[str, dict[str, dict[str, _Step]]]


def read_planner_table(source: Source, name: str) -> Reading:
    table = read_table(source, COLUMNS, required=("job", "machine"))
    jobs, plans, operations = _ids(table)
    routings = _routings(table, jobs, plans, operations)
    releases = job_values(table, "release", jobs)
    dues = job_values(table, "due", jobs)
    weights = job_values(table, "weight", jobs, MAX_WEIGHT)
    plans_of = _plans(table, routings)
    built = [
        Job(job, plans_of[job], releases.get(job, 0), dues.get(job), weights.get(job, 1))
        for job in routings
    ]
    machines = {
        machine
        for job in built
        for plan in job.plans
        for operation in plan.operations
        for machine in operation.durations
    }
    enforce(len(machines), MAX_MACHINES, "machines")
    shop = [Machine(machine) for machine in sorted(sorted(machines), key=_natural)]

    notes = ["planner's table", *table.notes, _order_note(built, routings)]
    if "lot size" in table and "unit time" not in table:
        notes.append("there is no unit time, so each duration is taken to be for the whole lot")
    if dues or weights:
        notes.append("a table names no objective, so it is makespan; convert --objective sets one")
    return Reading(Instance(name=name, machines=shop, jobs=built), tuple(filter(None, notes)))


def _plans(table: Table, routings: _Routings) -> dict[str, list[Plan]]:
    positions = table.numbers("step") if "operation" in table else [None] * len(table)

    def plan(name: str, steps: Mapping[str, _Step]) -> Plan:
        order = _order(steps, positions, table)
        return Plan(name, [Operation(each, steps[each].durations) for each in order])

    return {job: [plan(*each) for each in routing.items()] for job, routing in routings.items()}


def _ids(table: Table) -> tuple[list[str], list[str], list[str]]:
    """Each row's job, plan and operation. Empty cells at the left repeat those above."""
    column = "operation" if "operation" in table else "step"
    if column not in table:
        raise InputError("no column is named 'operation'", f"the header above {table.place(0)}")
    jobs, plans, operations = (_names(table, each) for each in ("job", "plan", column))
    for row in range(len(table)):
        if not jobs[row] and row == 0:
            raise InputError("the first row must name its job", table.place(row, "job"))
        continues = not jobs[row]
        jobs[row] = jobs[row] or jobs[row - 1]
        same_job = row > 0 and jobs[row] == jobs[row - 1]
        plans[row] = plans[row] or (plans[row - 1] if same_job else "P1")
        if not operations[row]:
            if not continues or plans[row] != plans[row - 1]:
                raise InputError("the row names no operation", table.place(row, column))
            operations[row] = operations[row - 1]
    return jobs, plans, operations


def _names(table: Table, column: str) -> list[str]:
    """A column of ids. One that is a slip for another would quietly become a second job."""
    names = table.ids(column)
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if _SPREADSHEET_ERROR.fullmatch(name):
            cause = f"{name} is a spreadsheet's error, not a name"
            raise InputError(cause, table.place(names.index(name), column))
        if column == "job" and (other := spellings.setdefault(_folded(name), name)) != name:
            raise InputError(_two_spellings(name, other), table.place(names.index(name), column))
    return names


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _two_spellings(name: str, other: str) -> str:
    return f"{name!r} and {other!r} differ only in case or spacing; spell them alike, or rename one"


def _routings(
    table: Table, jobs: Sequence[str], plans: Sequence[str], operations: Sequence[str]
) -> _Routings:
    routings: _Routings = {}
    rows = zip(jobs, plans, operations, _machines(table), row_durations(table, jobs), strict=True)
    for row, (job, plan, operation, machines, duration) in enumerate(rows):
        steps = routings.setdefault(job, {}).setdefault(plan, {})
        step = steps.get(operation) or steps.setdefault(operation, _Step(row))
        for machine in machines:
            if machine in step.durations:
                cause = (
                    f"duplicate row: operation {operation!r} of job {job!r} "
                    f"({table.place(step.first_row)}) already has machine {machine!r}"
                )
                raise InputError(cause, table.place(row))
            step.durations[machine] = duration
    return routings


def _machines(table: Table) -> list[Sequence[str]]:
    """The machines that each row lists."""
    cells = _names(table, "machine")
    lists: dict[str, Sequence[str]] = {}
    spellings: dict[str, str] = {}
    numbered = any(map(str.isdecimal, cells))
    for row, cell in enumerate(cells):
        if cell in lists:
            continue
        if numbered and re.fullmatch(r"\d+\.\d+", cell):
            cause = f"{cell} may be a list that a spreadsheet took for a number; list with ';'"
            raise InputError(cause, table.place(row, "machine"))
        lists[cell] = _split(cell)
        if not lists[cell]:
            raise InputError("the row names no machine", table.place(row, "machine"))
        for name in lists[cell]:
            if (other := spellings.setdefault(_folded(name), name)) != name:
                raise InputError(_two_spellings(name, other), table.place(row, "machine"))
    return [lists[cell] for cell in cells]


def _split(cell: str) -> list[str]:
    """Spaces and slashes separate only names like ``M1 M2``, so ``Lathe 2`` is one machine."""
    if cell[:1] + cell[-1:] in ("[]", "{}", "()"):
        cell = re.sub("['\"]", "", cell[1:-1])
    names: list[str] = []
    for part in filter(None, map(str.strip, re.split(r"[,;|\n]", cell))):
        words = re.split(r"\s*/\s*" if "/" in part else r"\s+", part)
        names += words if _numbers_of(words) else [part]
    return list(dict.fromkeys(names))


def _numbers_of(names: Sequence[str]) -> list[int]:
    """The numbers of names that differ in nothing else, such as OP10 and OP20; or none."""
    parts = [_natural(name) for name in names]
    alike = all(number >= 0 and stem == parts[0][0] for stem, number in parts)
    return [number for _, number in parts] if alike else []


@lru_cache(maxsize=10_000)
def _natural(name: str) -> tuple[str, int]:
    found = _NUMBERED.fullmatch(name)
    return (found[1], int(found[2])) if found else (name, -1)


def _order(
    steps: Mapping[str, _Step], positions: Sequence[Decimal | None], table: Table
) -> list[str]:
    """The operations by their step column, else by number if their ids are numbers, else by row."""
    given = {name: positions[step.first_row] for name, step in steps.items()}
    if all(position is None for position in given.values()):
        numbered = all(map(str.isdecimal, steps))
        return sorted(steps, key=_natural) if numbered else list(steps)
    names: dict[Decimal, str] = {}
    for name, position in given.items():
        if position is None or names.setdefault(position, name) != name:
            cause = f"operation {name!r} needs a step number of its own"
            raise InputError(cause, table.place(steps[name].first_row, "step"))
    return [names[position] for position in sorted(names)]


def _order_note(jobs: Sequence[Job], routings: _Routings) -> str | None:
    """Says which order was taken, if rows and numbers disagree anywhere."""
    for job in jobs:
        for plan in job.plans:
            order = [operation.id for operation in plan.operations]
            if order != list(routings[job.id][plan.id]):
                return f"operations run in the order of their numbers, not rows (see job {job.id})"
            if (numbers := _numbers_of(order)) != sorted(numbers):
                return (
                    f"operations run in the order of their rows, not names (see job {job.id}); "
                    "a 'step' column sets another"
                )
    return None
