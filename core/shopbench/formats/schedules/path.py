"""The one path from any reader's rows to a schedule: ids, stated times, plans, other times."""

from attrs import evolve

from shopbench.formats.hints import Hints
from shopbench.formats.schedules import understanding
from shopbench.formats.schedules.entries import Candidates, Draft
from shopbench.formats.schedules.numbering import Numbering
from shopbench.formats.schedules.plans import best_schedule
from shopbench.formats.schedules.roles import best_draft
from shopbench.formats.schedules.rows import Rows
from shopbench.formats.schedules.schedule import Schedule
from shopbench.model import Instance
from shopbench.support.errors import InputError

# The share of rows that may misfit: in a layout that is known, and in one told by its shape.
_MISFITS, _MISFITS_OF_A_GUESS = 0.5, 0.25


def schedule_of(
    rows: Rows, instance: Instance, numbering: Numbering, hints: Hints, *, is_a_guess: bool = False
) -> Schedule:
    if rows.dispatched and not hints.decode:
        raise InputError(
            f"this is {rows.description}, whose times depend on how it is decoded; add --decode "
            "append (each operation after the last on its machine) or --decode insert (into the "
            "first gap that holds it)"
        )
    draft = best_draft(Draft(rows, rows.table, Candidates(instance), numbering, hints))
    if not hints.as_is:
        understanding.require_fit(draft, _MISFITS_OF_A_GUESS if is_a_guess else _MISFITS)
        understanding.require_read(draft)

    decode = hints.decode if rows.dispatched else None
    schedule = best_schedule(draft, decode)
    if not hints.as_is:
        understanding.require_whole(schedule, draft.table, instance)
        understanding.require_origin(schedule, draft)
    notes = [rows.description, *draft.notes, *draft.table.unread(), *schedule.notes]
    for line, _ in (skipped := draft.table.skipped)[:1]:
        first = draft.table.row_place(line)
        notes.append(f"passed over lines that are no rows: {len(skipped):,}, from {first}")
    if decode:
        notes.append(f"decoded by {decode}")
    solution = evolve(schedule.solution, objective=rows.claim)
    return evolve(schedule, solution=solution, notes=tuple(notes), clock=draft.clock)
