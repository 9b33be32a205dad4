"""Chooses the role of each column by structure. Labels come first, but they only hint."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from random import Random

from shopbench.formats.moments import NO_DAY, is_moment, parse_moment
from shopbench.formats.numbers import exact_number
from shopbench.formats.schedules.entries import Draft
from shopbench.formats.schedules.fitting import attempt, drafted
from shopbench.formats.schedules.rows import TIMES
from shopbench.formats.tables import Table
from shopbench.model import Instance
from shopbench.support.errors import InputError

_Guess = dict[str, str]  # the heading that is tried in each role

_IDS = ("job", "operation", "machine")
_FIT_OF_LABELS, _FIT_OF_A_GUESS = 0.5, 0.9
_FIT_WHEN_SHUFFLED = 0.85  # of the fit before, at most, if the column is what makes it fit
_MOST_GUESSES = 600
_CELLS_SAMPLED = 60


def best_draft(blank: Draft) -> Draft:
    """Roles that no label gives are looked for. If labelled ids do not fit, they change places."""
    table, hints = blank.table, blank.hints
    labelled = attempt(blank, table)
    movable = [h for role, h in table.headings.items() if role in {*_IDS} - {*dict(hints.column)}]
    for moved in () if hints.columns else ([], movable):
        if found := _search(blank, moved):
            return found
        if not movable or (labelled and labelled.fit >= _FIT_OF_LABELS):
            break
    return labelled or drafted(blank, table)


def figures(cells: Sequence[object]) -> list[float]:
    """The first cells as numbers or as seconds, if that is what they all are."""
    moments = [is_moment(cell) and parse_moment(cell) for cell in cells[:_CELLS_SAMPLED]]
    if all(moments):
        return [(each.replace(tzinfo=None) - NO_DAY).total_seconds() for each in moments if each]
    with suppress(InputError):
        return [float(exact_number(cell)) for cell in cells[:_CELLS_SAMPLED]]
    return []


def _search(blank: Draft, moved: Sequence[str]) -> Draft | None:
    """The fullest guess that fits, uses every column that was moved, and has no rival."""
    table = blank.table
    for heading in moved:
        table = table.with_role(heading, None)
    guesses = (each for each in _guesses(table, blank) if each and {*moved} <= {*each.values()})
    tried = list(islice(guesses, _MOST_GUESSES + 1)) if table.others else []

    def rank(guess: _Guess) -> tuple[bool, int]:
        return all(role in guess or role in table for role in TIMES[:2]), len(guess)

    for fullest in sorted({*map(rank, tried)}, reverse=True) if len(tried) <= _MOST_GUESSES else ():
        found = [(g, d) for g in tried if rank(g) == fullest and (d := _proved(table, g, blank))]
        for guess, draft in found[:1]:
            for rival in (its for its, other in found if other.entries != draft.entries):
                role = next(each for each in guess if rival.get(each) != guess[each])
                flags = (f"--column {role}={its[role]!r}" for its in (guess, rival) if role in its)
                raise table.fault(f"the columns fit in two ways; add {' or '.join(flags)}", 0)
            roles = ", ".join(f"{heading!r} is the {role}" for role, heading in guess.items())
            draft.notes.insert(0, f"by what they hold, {roles}")
            return draft
    return None


def _proved(table: Table, guess: _Guess, blank: Draft) -> Draft | None:
    """A column proves its role if the rows no longer fit once its cells are shuffled."""
    for role, heading in guess.items():
        table = table.with_role(heading, role)
    if (draft := attempt(blank, table)) is None or draft.fit < _FIT_OF_A_GUESS:
        return None
    for role in guess.keys() - ({"start"} if "end" not in table else set()):
        shuffles = (Random(seed).sample(table.cells[role], len(table)) for seed in range(3))
        controls = (attempt(blank, table.having("", **{role: cells})) for cells in shuffles)
        if all(each and each.fit > _FIT_WHEN_SHUFFLED * draft.fit for each in controls):
            return None
    return draft


def _guesses(table: Table, blank: Draft) -> Iterator[_Guess]:
    """Every way to give the roles that are lacking to columns that could have them."""
    table = table.without(*filter(blank.hints.ignores, table.others))
    instance, free, times = blank.instance, table.others, [*_time_guesses(table, blank)]
    needed = (*_IDS, "worker") if instance.workers else _IDS
    roles = [role for role in needed if role not in table]
    options = [[None, *(h for h in free if _could_be(role, free[h], instance))] for role in roles]
    for headings in product(*options):
        ids = {role: heading for role, heading in zip(roles, headings, strict=True) if heading}
        keys = [free[ids[r]] if r in ids else table.ids(r) for r in _IDS[:2] if "operation" in ids]
        if not keys or len({*map(str, zip(*keys, strict=True))}) > len(table) / 2:
            yield from (g for each in times if len({*(g := ids | each).values()}) == len(g))


def _could_be(role: str, cells: Sequence[object], instance: Instance) -> bool:
    count, jobs = len(set(map(str, cells))), len(instance.jobs)
    if role == "operation":  # perhaps counted across the instance, or joined to its job
        return not is_moment(cells[0]) and (count > 1 or len(cells) <= jobs)
    if role == "job":
        return jobs / 2 < count <= jobs + 1
    return 1 < count <= len(instance.machines if role == "machine" else instance.workers) + 1


def _time_guesses(table: Table, blank: Draft) -> Iterator[_Guess]:
    """A start with an end or a duration, where most lengths are some operation's."""
    yield {}
    if "start" in table and "end" in table:
        return
    columns = {**table.others, **table.cells}
    numbers = {name: found for name, cells in columns.items() if (found := figures(cells))}
    lengths = {time for each in blank.instance.operations() for *_, time in each.modes()}
    starts, ends, durations = ([r] if r in table else [*table.others] for r in TIMES)
    for start, end in product(starts, ends):
        if start in numbers and end in numbers:
            spans = [*map(float.__sub__, numbers[end], numbers[start])]
            is_loose = blank.candidates.has_pauses or is_moment(columns[start][0])
            if _mostly([span > 0 if is_loose else round(span) in lengths for span in spans]):
                yield {role: h for role, h in (("start", start), ("end", end)) if role not in table}
    for start, time in product(starts, durations) if "end" not in table else ():
        is_a_flag = start != "start" and len({*map(str, columns[start])}) <= 2
        if start in numbers and time in numbers and not is_a_flag:
            pairs = [(role, h) for role, h in (("start", start), ("duration", time)) if role != h]
            if pairs and _mostly([round(each) in lengths for each in numbers[time]]):
                yield dict(pairs)


def _mostly(truths: Sequence[bool]) -> bool:
    return sum(truths) > len(truths) / 2
