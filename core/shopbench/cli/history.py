"""``--now``, for the commands that judge a plan with the floor's reports as its history."""

from typing import Annotated, NamedTuple

import typer
from attrs import evolve

from shopbench.checker import time_words
from shopbench.formats import DateOrder
from shopbench.formats.clock import time_in
from shopbench.formats.schedules import Schedule
from shopbench.formats.schedules.reports import with_report_roles
from shopbench.model import Instance
from shopbench.planning import Progress, Snapshot, as_it_went, progress_of, snapshot_of

Now = Annotated[
    str | None,
    typer.Option(
        metavar="T",
        help="What is reported as done or started by then is history. [default: a replan's own]",
    ),
]


class Reported(NamedTuple):
    """A schedule whose solution holds the snapshot that its file has, and the file's reports."""

    schedule: Schedule
    snapshot: Snapshot | None
    progress: dict[tuple[str, str], Progress]


def reported(schedule: Schedule, instance: Instance, dates: DateOrder | None) -> Reported:
    if snapshot := snapshot_of(schedule, instance, dates):
        schedule = evolve(schedule, solution=snapshot.stored_in(schedule.solution))
    return Reported(schedule, snapshot, progress_of(schedule, instance, dates))


def with_history(
    schedule: Schedule, instance: Instance, now: str | None, dates: DateOrder | None
) -> Schedule:
    """With its real times, and judged from ``now`` on, or else from when it was replanned."""
    if now is None and snapshot_of(schedule, instance, dates) is None:
        return schedule
    schedule, snapshot, progress = reported(schedule, instance, dates)
    shop = schedule.dated(instance)
    time = snapshot.now if now is None and snapshot else time_in(shop, now or "", "--now")
    solution, history = as_it_went(shop, schedule.solution, time, progress)
    note = f"{len(history.begun):,} rows begun by {time_words(shop)(time)} are history"
    notes = [*schedule.notes, note]
    if (table := schedule.table) is not None:
        notes = [each for each in notes if each not in table.unread()]
        notes += with_report_roles(table).unread()
    return evolve(schedule, solution=solution, history=history, notes=tuple(notes))
