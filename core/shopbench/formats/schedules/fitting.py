"""Reads a table under one choice of roles, in one pass, and measures how well it fits.

A row fits if its operation comes once, on a machine that can do it, for its own length, or for any
if it has begun. Overlaps and precedence play no part, so a feasible reading is never favoured.
"""

from collections import Counter

from attrs import evolve

from shopbench.formats.schedules.entries import Draft, Entry, sample
from shopbench.formats.schedules.ids import read_entries, require_known_ids
from shopbench.formats.schedules.joined import with_plain_ids, without_dummies
from shopbench.formats.schedules.pieces import with_pieces_joined, with_repeats_told_apart
from shopbench.formats.schedules.reports import reported_rows
from shopbench.formats.schedules.times import with_times
from shopbench.formats.tables import Table
from shopbench.support.errors import InputError

_STEPS = (read_entries, require_known_ids, with_times, with_pieces_joined, with_repeats_told_apart)


def drafted(blank: Draft, table: Table) -> Draft:
    """Under the way to take its ids apart that fits best."""
    best, errors = None, []
    for plain in with_plain_ids(without_dummies(table, blank.instance), blank.instance):
        draft = evolve(blank, table=plain, notes=list(plain.notes))
        try:
            for step in _STEPS:
                step(draft)
        except InputError as error:
            errors.append(error)
            continue
        rows = sample(draft.entries)
        past = reported_rows(draft.table)
        rows = [each._replace(end=None) if each.row in past else each for each in rows]
        draft.unsuited = sum(not _suits(entry, draft) for entry in rows) / len(rows)
        draft.fit = (1 - draft.unsuited) * _distinct(draft) / len(draft.entries)
        best = draft if best is None or draft.fit > best.fit else best
        if best.fit == 1:
            break
    if best is None or (errors and best.fit < 0.5):
        raise errors[0]
    return best


def attempt(blank: Draft, table: Table) -> Draft | None:
    try:
        return drafted(blank, table)
    except InputError:
        return None


def _suits(entry: Entry, draft: Draft) -> bool:
    """A row that forgets its pauses is wrong, but it is plainly that operation."""
    length = None if entry.end is None else entry.end - (entry.start or 0)
    operations = draft.candidates.of(entry.job, entry.operation)
    return any(length in entry.times_of(o) or draft.candidates.suits(entry, o) for o in operations)


def _distinct(draft: Draft) -> int:
    """The rows that are no repeats."""
    if "operation" in draft.table:
        return len({(each.job, *(each.operation or {}).items()) for each in draft.entries})
    rows = Counter(entry.job for entry in draft.entries)
    most = {job.id: max(len(plan.operations) for plan in job.plans) for job in draft.instance.jobs}
    return (rows & Counter(most)).total()
