"""A job shop from blocks of numbers, wherever they were found.

A block whose rows name no machine twice gives the machines, and one of its shape gives the times.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, permutations
from typing import Any, NamedTuple

from attrs import evolve

from shopbench import InputError, Instance
from shopbench.formats import Match, Reading, Source, in_range, sheets_of, top_rows, whole_number
from shopbench.support import limits
from shopbench_plugins.readers import words
from shopbench_plugins.readers.instances.parts import Times, number_machines
from shopbench_plugins.readers.instances.planner.harmless import is_harmless_sheet
from shopbench_plugins.readers.instances.planner.unread import Unread, refusal

_TIMES = re.compile(r"(?i)time|dur|proc|^(d|pt?)$|zeit|temp|tiempo|时间|時間|시간|süre|czas|врем")
_MACHINES = re.compile(r"(?i)ma[cs]+[hz]|m[aá][kq]u?in|^m[sc]?$|rout|seq|机器|機械|기계|стан")
_OTHER = re.compile(f"(?i){words.TRANSPORT}|{words.CHANGEOVER}|release|due|deadline|weight")


class Block(NamedTuple):
    """Rows as written, with their label and places. ``most`` is a size line's count of machines."""

    label: str
    rows: Sequence[Sequence[Any]]
    places: Sequence[str]
    most: int = -1

    def numbers(self) -> list[list[int]]:
        return list(map(numbers, self.rows, self.places))


def numbers(cells: Sequence[object], place: str) -> list[int]:
    return [in_range(whole_number(cell, place), place) for cell in cells]


def is_routes(rows: Sequence[Sequence[object]]) -> bool:
    """Whether each row has machines from 0 or 1 on, none twice, and the longest has them all."""
    texts = [[str(cell).removesuffix(".0") for cell in row] for row in rows]
    count = max(map(len, rows), default=0)
    runs = [{*map(str, range(base, base + count))} for base in (0, 1)]
    return count > 1 and set().union(*texts) in runs and all(len({*r}) == len(r) for r in texts)


def pair_in(blocks: Sequence[Block]) -> tuple[Match, Sequence[Block]]:
    """How sure it is that two of them are times and machines, and those two."""

    def rank(pair: Sequence[Block]) -> tuple[Match, int]:
        times, machines = pair
        is_named = _MACHINES.search(machines.label) and not _TIMES.search(machines.label)
        labels = sum(1 for found in (_TIMES.search(times.label), is_named) if found)
        if [*map(len, times.rows)] != [*map(len, machines.rows)]:
            return Match.LIKELY if labels == 2 else Match.NO, labels
        if labels == 2 or is_routes(machines.rows):
            return Match.SURE if labels == 2 else Match.LIKELY, labels
        cells = (str(cell) for row in machines.rows for cell in row)
        return Match(all(c.isdecimal() and int(c[:9]) <= machines.most for c in cells)), labels

    usable = [each for each in blocks[:8] if each.rows and not _OTHER.search(each.label)]
    best = max(permutations(usable, 2), key=rank, default=())
    return rank(best)[0] if best else Match.NO, best


def read_blocks(source: Source, blocks: Sequence[Block]) -> Reading:
    """A further block is transport, or it stops the reading."""
    match, pair = pair_in(blocks)
    if not pair or not (match or source.hints.format) or len(pair[0].rows) != len(pair[1].rows):
        raise InputError("expected a matrix of times and one of machines, with a row for each job")
    times, machines = pair
    jobs = []
    for lengths, row, place in zip(times.numbers(), machines.rows, machines.places, strict=True):
        if len(lengths) != len(row):
            raise InputError(f"the job has {len(lengths)} times and {len(row)} machines", place)
        choices = (numbers(each if isinstance(each, list) else [each], place) for each in row)
        jobs.append(list(map(dict.fromkeys, choices, lengths)))
    note = f"times from {times.places[0]}, machines from {machines.places[0]}"
    found = shop_of(source.name, jobs, note, base=int(machines.label != "machines_matrix"))
    left = []
    for block in (each for each in blocks if each not in pair):
        instance = found.instance
        if re.search("[1-9]", str(block.rows)) and _is_transport(block, instance):
            times_between = transport_of([m.id for m in instance.machines], chain(*block.numbers()))
            note = f"transport from {block.places[0]}, from row to column"
            found = Reading(evolve(instance, transport=times_between), (*found.notes, note))
        else:
            left.append(block)
    if not source.hints.as_is:
        _require_harmless(left, source, found.instance)
    return found


def _require_harmless(blocks: Sequence[Block], source: Source, instance: Instance) -> None:
    expected = "expected times, machines, 'transport' and no others"
    if source.workbook is None:
        for block in (each for each in blocks if re.search("[1-9]", str(each.rows))):
            cause = f"these numbers could change the verdict; {expected}"
            raise InputError(f"{cause}; remove them, or check with --as-is", block.places[0])
        return
    ids, stops = {job.id for job in instance.jobs} | {each.id for each in instance.machines}, []
    for sheet in source.once(sheets_of):
        name, rows = sheet.name or "", [[*map(str, cells)] for _, cells in top_rows(sheet)]
        if name in (each.label for each in blocks) and not is_harmless_sheet(name, rows, ids):
            stops.append(Unread(name, None, expected))
    if stops:
        raise refusal(stops)


def _is_transport(block: Block, instance: Instance) -> bool:
    """Square, and labelled so; or with a diagonal of 0, where it cannot be between jobs."""
    count = len(instance.machines)
    if instance.transport or [*map(len, block.rows)] != [count] * count:
        return False
    is_plain = count != len(instance.jobs) and not _OTHER.search(block.label)
    is_plain = is_plain and not any(row[at] for at, row in enumerate(block.numbers()))
    return is_plain or bool(re.search(words.TRANSPORT, block.label, re.IGNORECASE))


def transport_of(ids: Sequence[str], matrix: Iterable[int]) -> dict[str, dict[str, int]]:
    times = iter(matrix)
    rows = {origin: {to: time for to in ids if (time := next(times))} for origin in ids}
    return {origin: row for origin, row in rows.items() if row}


def shop_of(name: str, jobs: Sequence[Sequence[Times]], note: str, base: int = 1) -> Reading:
    """Where the file does not say how many machines. They count from ``base``, unless one is 0."""
    steps = [step for job in jobs for step in job]
    limits.enforce(len(steps), limits.MAX_OPERATIONS, "operations")
    if not steps or not all(steps) or not all(jobs):
        raise InputError("a job has no operation, or an operation has no machine")
    base = min(base, *(min(step) for step in steps))
    count = max(max(step) for step in steps) + 1 - base
    limits.enforce(count, limits.MAX_MACHINES, "machines")
    names = number_machines(count, steps, base, str)
    return Reading(names.instance(name, jobs), (note, names.note))
