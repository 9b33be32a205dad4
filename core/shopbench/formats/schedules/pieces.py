"""Rows that share an operation's name: pieces of one operation, or a job's several visits."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from shopbench.formats.schedules.entries import Candidates, Draft, Entry
from shopbench.model import Operation

_SETUP = re.compile(r"(?i)set.?up|change.?over|r[uü]e?st|r[eé]glage|prepar|换|段取|налад")


def with_pieces_joined(draft: Draft) -> None:
    """Planning software cuts an operation after its setup, and at every pause.

    Pieces that do not fit the calendars stay apart, and so the checker names them.
    """
    rows, candidates = Counter(entry.job for entry in draft.entries), draft.candidates
    least = {job.id: min(len(plan.operations) for plan in job.plans) for job in draft.instance.jobs}
    cut = {job for job, count in least.items() if rows[job] > count}
    if not cut or any(each.end is None for each in draft.entries):
        return
    alike = defaultdict(list)
    for entry in sorted(draft.entries, key=lambda each: (each.start, each.end)):
        alike[*entry[1:5], *(entry.operation or {}).items()].append(entry)
    kept: list[Entry] = []
    kinds = draft.table.ids("kind")
    for pieces in alike.values():
        runs = [each for each in pieces if not _SETUP.match(kinds[each.row])]
        if runs != pieces and draft.instance.setups and _are_whole(runs, candidates):
            pieces = runs  # the others are changeovers, which the checker knows from the instance
        kept += _joined(pieces, candidates) if pieces[0].job in cut else pieces
    if count := len(draft.entries) - len(kept):
        draft.notes.append(f"{count:,} rows are setups or further pieces of an operation")
    draft.entries = sorted(kept)


def with_repeats_told_apart(draft: Draft) -> None:
    """Rows with a name that their job has at several steps are those steps, in order of time."""
    entries, seen = draft.entries, Counter[tuple[str, str]]()
    names = ((at, name) for at, e in enumerate(entries) for name in (e.operation or {}).values())
    repeats = {at: name for at, name in names if name.endswith("#")}
    for at in sorted(repeats, key=lambda at: entries[at].start or 0):
        entry, name = entries[at], repeats[at]
        steps = {p: draft.candidates.of(entry.job, {p: name}) for p in entry.operation or ()}
        if entry.start is None and len(first := next(iter(steps.values()))) > 1:
            cause = f"job {entry.job} has {name[:-1]!r} twice; write {first[0].id!r}"
            raise draft.table.fault(cause, entry.row)
        seen[entry.job, name] += 1
        chosen = {p: its[: seen[entry.job, name]][-1].id for p, its in steps.items() if its}
        entries[at] = entry._replace(operation=chosen)
    if seen:
        draft.notes.append("a job's operations of one name told apart by their times")


def _joined(pieces: Sequence[Entry], candidates: Candidates) -> Iterator[Entry]:
    first, *others = pieces
    for piece in others:
        if _goes_on(first, piece, candidates):
            first = first._replace(end=piece.end)
        else:
            yield first
            first = piece
    yield first


def _goes_on(first: Entry, second: Entry, candidates: Candidates) -> bool:
    """Whether the first is unfinished, and stops just as it must until the second begins."""
    operations = [o for o in candidates.of(first.job, first.operation) if first.times_of(o)]
    stop, start = first.end or 0, second.start or 0
    if not operations or start < stop:
        return False
    times, works_at = candidates.times(first), partial(candidates.works_at, first, operations[0])
    if stop < start and (works_at(stop, start) or not works_at(start, start + 1)):
        return False
    if (first.start or 0) < stop < start and not works_at(stop - 1, stop):
        return False
    if second.start == second.end:
        return 0 not in times and stop == start
    worked = {candidates.worked(first, each) for each in operations}
    return min(worked) < max(times) and worked.isdisjoint(times)


def _are_whole(runs: Sequence[Entry], candidates: Candidates) -> bool:
    operations = candidates.of(runs[0].job, runs[0].operation) if runs else []

    def done_by(time: int | None, operation: Operation) -> int:
        return candidates.worked(runs[0]._replace(end=time), operation)

    return any(
        sum(done_by(run.end, each) - done_by(run.start, each) for run in runs)
        in runs[0].times_of(each)
        for each in operations
    )
