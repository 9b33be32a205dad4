"""The plans and operations in a planner's routings."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from shopbench import Plan
from shopbench.formats import Table
from shopbench.model import MAX_TIME
from shopbench.support import limits
from shopbench_plugins.readers.instances.planner import columns, names, pools
from shopbench_plugins.readers.instances.planner.book import Book
from shopbench_plugins.readers.instances.planner.needs import Needs, RowNeeds
from shopbench_plugins.readers.instances.planner.step import Step

_Skilled = dict[str, dict[str, None]]

_A_NUMBER = re.compile(r"(?i)(o|op|operation|task|step|t)?[\W_\d]+")


def read_routings(book: Book) -> dict[str, list[Plan]]:
    """Each job's plans."""
    table, plans = book.routings, defaultdict(list)
    positions, notes = table.numbers("step"), {}
    found = _steps(book)
    parts = pools.pool_steps(book, [step for its in found.values() for step in its.values()])
    for (job, plan), steps in found.items():
        order = _order(steps, positions, table)
        if order != list(steps):
            notes["order"] = f"operations run in the order of their numbers, not rows (job {job})"
        elif (numbers := names.numbers_of(order)) != sorted(numbers):
            notes["order"] = f"operations run in the order of their rows, not names (job {job})"
        plans[job].append(Plan(plan, [steps[name].operation(name, parts) for name in order]))
    book.notes += notes.values()
    return plans


def _steps(book: Book) -> dict[tuple[str, str], dict[str, Step]]:
    """The operations by job and plan."""
    table = book.routings.having(operation=told_apart(book))
    durations = list(columns.row_durations(table, book.sheets["orders"], book.scale))
    found: dict[tuple[str, str], dict[str, Step]] = defaultdict(dict)
    given = (side for side in ("min", "max") if f"{side} wait" in table)
    waits = {s: columns.not_negative(table, f"{s} wait", book.scale.wholes) for s in given}
    rows = zip(table.rows("job", "plan", "operation", "family"), _modes(book), strict=True)
    for (row, (job, plan, name, family)), (modes, pausable, needs) in rows:
        step = found[job, plan].get(name) or found[job, plan].setdefault(name, Step(row, needs[0]))
        if any(each is not step.needs and each != step.needs for each in needs):
            cause = f"operation {name!r} of job {job!r} takes other tools, operators or a start-up"
            cause += " of another length on one machine than on another, which cannot be modelled;"
            raise table.fault(f"{cause} make them alike, or give each a Plan of its own", row)
        step.pausable, step.family = step.pausable or pausable, family or step.family
        for side, times in waits.items():
            if (time := times[row]) is not None and step.waits.setdefault(side, time) != time:
                cause = f"operation {name!r} has {step.waits[side]} on an earlier row"
                raise table.fault(cause, row, f"{side} wait")
        if waits and step.waits.get("min", 0) > step.waits.get("max", MAX_TIME):
            raise table.fault("the max wait is below the min wait", row, "max wait")
        for machine, worker in modes:
            taken = step.workers.get(machine, ())
            if machine in step.durations or worker in taken or (taken and not worker):
                cause = f"operation {name!r} of job {job!r} ({table.place(step.first_row)})"
                raise table.fault(f"duplicate row: {cause} already has machine {machine!r}", row)
            its = step.workers.setdefault(machine, {}) if worker else step.durations
            its[worker or machine] = durations[row]
    return found


def _modes(book: Book) -> Iterator[tuple[list[tuple[str, str]], bool, list[Needs]]]:
    """Each row's machines with their workers, whether it may pause, and its needs on each.

    Other sheets fill gaps.
    """
    table, skilled, row_needs, total = book.routings, _skilled(book), RowNeeds(book), 0
    listed = names.listed_machines(book.sheets["machines"])
    pauses = {m: columns.yes_or_no(t, r) for _, name, t, r in listed for m in book.machines[name]}
    for row, machines in enumerate(names.look_up(table, "machine", book.machines)):
        if not machines:
            raise table.fault("the row names no machine", row, "machine")
        own = columns.yes_or_no(table, row)
        if own is None and len({bool(pauses.get(each)) for each in machines}) > 1:
            raise table.fault("only some of its machines may pause; add a column Pausable", row)
        cell = str(table.cells["worker"][row]) if "worker" in table else ""
        workers = [] if cell == "-" else names.names_in(cell)
        modes, needs = [], []
        for machine in dict.fromkeys(machines):
            its = row_needs.of(row, machine, names_workers=bool(cell))
            able = workers or (None if its.crews or cell else skilled.get(machine))
            if its.crews and machine in skilled:
                _require_skill(book, its.crews, machine, skilled, row)
            if its.needs_someone and not able and cell != "-":
                cause = f"it is said how operators work on {machine!r}, but nobody can; name them"
                raise table.fault(f"{cause} under Worker or Crew, or give some the skill", row)
            modes += [(machine, worker) for worker in able or [""]]
            needs.append(its)
        if (total := total + len(modes)) > limits.MAX_VALUES:
            limits.enforce(total, limits.MAX_VALUES, "ways to do operations", table.place(row))
        yield modes, bool(pauses.get(machines[0]) if own is None else own), needs


def _require_skill(
    book: Book, crews: Iterable[str], machine: str, skilled: _Skilled, row: int
) -> None:
    """Any member may get the step, so each one whose skills are known must have it."""
    for crew in sorted(crews):
        for member in (each for each in book.rosters[crew].counts if each not in skilled[machine]):
            if any(member in able for able in skilled.values()):
                cause = f"{member!r} of {crew!r} lacks the skill for {machine!r}, and a crew does"
                raise book.routings.fault(f"{cause} not tell its members apart; split it", row)


def _skilled(book: Book) -> _Skilled:
    """Who can work each machine."""
    skilled: _Skilled = defaultdict(dict)
    for table in book.sheets["workers"]:
        role = next((each for each in ("skills", "centre", "machine") if each in table), "")
        skills = names.look_up(table, role, book.machines)
        for row, (worker,) in table.rows(names.subject_of(table)):
            if not worker:
                raise table.fault("the row names nobody", row)
            for machine in skills[row]:
                skilled[machine][worker] = None
    return skilled


def told_apart(book: Book) -> list[str]:
    """Rows of one name are alternatives for one operation, unless their steps differ."""
    table = book.routings
    keys = [key for _, key in table.rows("job", "plan", "operation")]
    if "step" not in table:
        _require_adjacent(table, keys)
    steps = table.ids("step")
    last: dict[Sequence[str], str] = {}
    for row, key in enumerate(keys):
        steps[row] = last[key] = steps[row] or last.get(key, "")
    counts = Counter(key for key, _ in set(zip(keys, steps, strict=True)))
    told = [
        key[2] + (f"#{step}" if counts[key] > 1 else "")
        for key, step in zip(keys, steps, strict=True)
    ]
    for name in [name for name, key in zip(told, keys, strict=True) if name != key[2]][:1]:
        book.notes.append(f"an operation that a job has at several steps is named as in {name!r}")
    return told


def _require_adjacent(table: Table, keys: Sequence[tuple[str, ...]]) -> None:
    """A name that comes back later in its job may be a second visit, or a late alternative."""
    machines = table.ids("machine")
    is_by_machine = len(list(groupby(machines))) == len(set(machines)) < len(machines) / 2
    first: dict[tuple[str, ...], int] = {}
    latest: dict[tuple[str, ...], str] = {}
    for row, key in enumerate(() if is_by_machine else keys):
        is_back = first.setdefault(key, row) != row and latest[key[:2]] != key[2]
        if is_back and not _A_NUMBER.fullmatch(key[2]):
            cause = f"job {key[0]!r} comes back to {key[2]!r} ({table.place(first[key])}). If it is"
            cause += " done twice, add a column 'step'; if not, put the two rows together"
            raise table.fault(cause, row)
        latest[key[:2]] = key[2]


def _order(steps: Mapping[str, Step], positions: list[Decimal | None], table: Table) -> list[str]:
    """The operations by their step column, else by number if their ids are numbers, else by row."""
    given = {name: positions[step.first_row] for name, step in steps.items()}
    if all(position is None for position in given.values()):
        return sorted(steps, key=names.natural) if all(map(str.isdecimal, steps)) else list(steps)
    ordered: dict[Decimal, str] = {}
    for name, position in given.items():
        if position is None or ordered.setdefault(position, name) != name:
            cause = f"operation {name!r} needs a step number of its own"
            raise table.fault(cause, steps[name].first_row, "step")
    return [ordered[position] for position in sorted(ordered)]
