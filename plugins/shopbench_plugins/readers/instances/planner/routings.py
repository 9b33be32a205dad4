"""The jobs, plans and operations in a planner's table."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import groupby, product

from attrs import Factory, define

from shopbench import InputError, Operation, Plan
from shopbench.formats import Table
from shopbench_plugins.readers.instances.planner.columns import pausables, row_durations

_NUMBERED = re.compile(r"(\D*)(\d{1,18})")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")


@define
class _Step:
    """The rows of one operation so far."""

    first_row: int
    durations: dict[str, int] = Factory(dict)
    workers: dict[str, dict[str, int]] = Factory(dict)
    pausable: bool = False


# The operations by job, plan and id.
_Routings = dict[str, dict[str, dict[str, _Step]]]


def read_routings(table: Table) -> tuple[list[str], dict[str, list[Plan]], list[str]]:
    """Each row's job, each job's plans, and notes."""
    jobs, plans, named = _ids(table)
    operations = _told_apart(table, list(zip(jobs, plans, named, strict=True)))
    routings = _routings(table, jobs, plans, operations)
    plans_of = _plans(table, routings)
    notes = [_order_note(plans_of, routings)]
    if twice := next((a for a, b in zip(operations, named, strict=True) if a != b), None):
        notes.append(f"an operation that a job has at several steps is named as in {twice!r}")
    return jobs, plans_of, list(filter(None, notes))


def _told_apart(table: Table, keys: Sequence[tuple[str, str, str]]) -> list[str]:
    """Rows of one name are alternatives for one operation, unless their steps differ."""
    if "step" not in table or "operation" not in table:
        _require_adjacent(table, keys)
        return [name for _, _, name in keys]
    steps = table.ids("step")
    last: dict[tuple[str, str, str], str] = {}
    for row, key in enumerate(keys):
        steps[row] = last[key] = steps[row] or last.get(key, "")
    counts = Counter(key for key, _ in set(zip(keys, steps, strict=True)))
    return [key[2] + f"#{step}" * (counts[key] > 1) for key, step in zip(keys, steps, strict=True)]


def _require_adjacent(table: Table, keys: Sequence[tuple[str, str, str]]) -> None:
    """A name that comes back later in its job may be a second visit, or a late alternative."""
    machines = table.ids("machine")
    is_by_machine = len(list(groupby(machines))) == len(set(machines)) < len(machines) / 2
    first: dict[tuple[str, str, str], int] = {}
    latest: dict[tuple[str, str], str] = {}
    for row, key in enumerate(keys):
        is_back = first.setdefault(key, row) != row and latest[key[:2]] != key[2]
        if (
            is_back
            and not is_by_machine
            and not re.fullmatch(r"(?i)(o|op|operation|task|step|t)?[\W_\d]+", key[2])
        ):
            cause = (
                f"job {key[0]!r} comes back to {key[2]!r} ({table.place(first[key])}). If it is "
                "done twice, add a column 'step'; if this is another machine for it, put the rows "
                "together"
            )
            raise InputError(cause, table.place(row))
        latest[key[:2]] = key[2]


def _plans(table: Table, routings: _Routings) -> dict[str, list[Plan]]:
    positions = table.numbers("step") if "operation" in table else [None] * len(table)

    def operation(name: str, step: _Step) -> Operation:
        return Operation(name, step.durations, None, step.workers, step.pausable)

    def plan(name: str, steps: Mapping[str, _Step]) -> Plan:
        order = _order(steps, positions, table)
        return Plan(name, [operation(each, steps[each]) for each in order])

    return {job: [plan(*each) for each in routing.items()] for job, routing in routings.items()}


def _ids(table: Table) -> tuple[list[str], list[str], list[str]]:
    """Each row's job, plan and operation. Empty cells at the left repeat those above."""
    column = "operation" if "operation" in table else "step"
    if column not in table:
        raise InputError(
            "no column is named 'operation'; say which it is with --column operation=HEADER",
            f"the header above {table.place(0)}",
        )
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
    choices = zip(_listed(table, "machine"), _listed(table, "worker"), strict=True)
    rows = zip(
        jobs, plans, operations, choices, row_durations(table, jobs), pausables(table), strict=True
    )
    for row, (job, plan, operation, (machines, workers), duration, pausable) in enumerate(rows):
        steps = routings.setdefault(job, {}).setdefault(plan, {})
        step = steps.get(operation) or steps.setdefault(operation, _Step(row))
        step.pausable |= pausable
        for machine, worker in product(machines, workers or [""]):
            taken = step.workers.get(machine, ())
            if machine in step.durations or worker in taken or (taken and not worker):
                cause = (
                    f"duplicate row: operation {operation!r} of job {job!r} "
                    f"({table.place(step.first_row)}) already has machine {machine!r}"
                )
                raise InputError(cause, table.place(row))
            if worker:
                step.workers.setdefault(machine, {})[worker] = duration
            else:
                step.durations[machine] = duration
    return routings


def _listed(table: Table, column: str) -> list[Sequence[str]]:
    """The machines, or the workers, that each row lists."""
    cells = _names(table, column)
    lists: dict[str, Sequence[str]] = {"": [], "-": []} if column == "worker" else {}
    spellings: dict[str, str] = {}
    numbered = any(map(str.isdecimal, cells))
    for row, cell in enumerate(cells):
        if cell in lists:
            continue
        if numbered and re.fullmatch(r"\d+\.\d+", cell):
            cause = f"{cell} may be a list that a spreadsheet took for a number; list with ';'"
            raise InputError(cause, table.place(row, column))
        lists[cell] = _split(cell)
        if not lists[cell]:
            raise InputError(f"the row names no {column}", table.place(row, column))
        for name in lists[cell]:
            if (other := spellings.setdefault(_folded(name), name)) != name:
                raise InputError(_two_spellings(name, other), table.place(row, column))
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
    parts = [natural(name) for name in names]
    alike = all(number >= 0 and stem == parts[0][0] for stem, number in parts)
    return [number for _, number in parts] if alike else []


@lru_cache(maxsize=10_000)
def natural(name: str) -> tuple[str, int]:
    found = _NUMBERED.fullmatch(name)
    return (found[1], int(found[2])) if found else (name, -1)


def _order(
    steps: Mapping[str, _Step], positions: Sequence[Decimal | None], table: Table
) -> list[str]:
    """The operations by their step column, else by number if their ids are numbers, else by row."""
    given = {name: positions[step.first_row] for name, step in steps.items()}
    if all(position is None for position in given.values()):
        numbered = all(map(str.isdecimal, steps))
        return sorted(steps, key=natural) if numbered else list(steps)
    names: dict[Decimal, str] = {}
    for name, position in given.items():
        if position is None or names.setdefault(position, name) != name:
            cause = f"operation {name!r} needs a step number of its own"
            raise InputError(cause, table.place(steps[name].first_row, "step"))
    return [names[position] for position in sorted(names)]


def _order_note(jobs: Mapping[str, Sequence[Plan]], routings: _Routings) -> str | None:
    """Says which order was taken, if rows and numbers disagree anywhere."""
    for job, plans in jobs.items():
        for plan in plans:
            order = [operation.id for operation in plan.operations]
            if order != list(routings[job][plan.id]):
                return f"operations run in the order of their numbers, not rows (see job {job})"
            if (numbers := _numbers_of(order)) != sorted(numbers):
                return (
                    f"operations run in the order of their rows, not names (see job {job}); "
                    "a 'step' column sets another"
                )
    return None
