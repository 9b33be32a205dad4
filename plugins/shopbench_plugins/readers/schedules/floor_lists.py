"""A list to print for each machine, worker and vehicle: its rows, and what they need."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import timedelta

from shopbench import Instance, Job, Operation, ScheduledOperation, Solution
from shopbench.formats import Clock, as_listed, clock_of, due_day
from shopbench.model import COLUMNS
from shopbench_plugins.readers.sheet_writer import Cells, Struck

_MOST_LISTS = 250
_MINUTE = timedelta(minutes=1)
_PLAN = {each.heading for each in COLUMNS}
_FOR_THE_NEXT_REPLAN = ("Left at replan", "Replanned at", "Frozen until")


def floor_lists(
    schedule: Cells, solution: Solution, instance: Instance
) -> Iterator[tuple[str, Cells]]:
    """Each name with its list, in the shop's order. There are none if there would be too many."""
    header, *rows = schedule
    notes = _notes(solution, instance)
    job, operation = header.index("Job"), header.index("Operation")
    lines = [dict(zip(header, row, strict=True)) | notes[row[job], row[operation]] for row in rows]
    headings = {each.name: each.heading for each in COLUMNS if each.heading in header}
    everyone = (*as_listed(instance, "machines"), *as_listed(instance, "workers"))
    lists: dict[tuple[str, str], list[dict[object, object]]] = defaultdict(list)
    for column in (each for each in COLUMNS if each.busy_from and each.name in headings):
        own, begins = column.heading, headings[column.busy_from or ""]
        for line in sorted((each for each in lines if each[own]), key=lambda each: each[begins]):  # type: ignore[arg-type, return-value]
            lists[own, str(line[own])].append(line)
    places = {each.id: place for place, each in enumerate(everyone)}
    in_order = sorted(lists, key=lambda key: (places.get(key[1], len(places)), key[1]))
    for own, name in in_order if len(lists) <= _MOST_LISTS else ():
        its = lists[own, name]
        filled = (h for h in its[0] if h in _PLAN or any(line[h] != "" for line in its))
        shown = [each for each in filled if each not in (own, *_FOR_THE_NEXT_REPLAN)]
        yield name, [shown, *(_row(line, shown) for line in its)]


def _row(line: dict[object, object], headings: Iterable[object]) -> list[object]:
    cells = [line[heading] for heading in headings]
    return Struck(cells) if line.get("Change") == "finished" else cells


def _notes(
    solution: Solution, instance: Instance
) -> dict[tuple[object, object], dict[object, object]]:
    """By job and operation, the cells that a list has beside the plan's."""
    clock, notes = clock_of(instance), {}
    families: dict[str, str] = {}  # each machine's last
    rows = sorted(solution.operations, key=lambda row: (row.start, row.end))
    for row, job, operation in with_operations(rows, instance):
        changeover: float = 0
        if job and operation:
            before, families[row.machine] = families.get(row.machine), job.family_of(operation)
            changeover = instance.setup_time(row.machine, before, families[row.machine])
        if clock:
            changeover = round(changeover * (clock.unit / _MINUTE), 2)
        note: dict[object, object] = {
            "Changeover before (min)" if clock else "Changeover before": changeover or "",
            "Needs": ", ".join(_needs(operation)) if operation else "",
            "Due": due_cell(job.due if job else None, clock),
            "Deadline": due_cell(job.deadline if job else None, clock),
        }
        notes[row.job, row.operation] = note
    return notes  # type: ignore[return-value]


def _needs(operation: Operation) -> Iterator[str]:
    for uses, when in ((operation.uses, ""), (operation.start_up_uses(), " to start")):
        for pool, amount in uses.items():
            yield f"{pool}{when}" if amount == 1 else f"{amount} × {pool}{when}"


def due_cell(time: int | None, clock: Clock | None) -> object:
    """What is due at the end of a day has that day, as the planner wrote it."""
    if time is None:
        return ""
    return due_day(clock.at(time)) or clock.at(time) if clock else time


def with_operations(
    rows: Iterable[ScheduledOperation], instance: Instance
) -> Iterator[tuple[ScheduledOperation, Job | None, Operation | None]]:
    """None where the shop lacks them. A row without a plan follows the first that has its name."""
    jobs = {job.id: job for job in instance.jobs}
    operations: dict[tuple[str, str | None, str], Operation] = {}
    for job in instance.jobs:
        for plan in job.plans:
            for each in plan.operations:
                operations[job.id, plan.id, each.id] = each
                operations.setdefault((job.id, None, each.id), each)
    for row in rows:
        yield row, jobs.get(row.job), operations.get((row.job, row.plan, row.operation))
