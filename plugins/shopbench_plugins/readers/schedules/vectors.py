"""A list for each column, with an entry for each operation: starts, machines, perhaps workers."""

import re
from typing import Any

from shopbench import InputError
from shopbench.formats import Match, Reader, Rows, Source, candidate_columns
from shopbench_plugins.readers.schedules.claims import claim_in_data
from shopbench_plugins.readers.schedules.lists import data_of, flat, objects_in, table_of
from shopbench_plugins.readers.schedules.roles import COLUMNS, columns_of

_LETTERS = {"s": "start", "e": "end", "x": "start"}
_THREE = ("start", "machine", "worker")


def lists_in(data: dict[str, Any]) -> dict[str, list[Any]]:
    """An object's lists of plain values. pandas writes a column as an object by row number."""
    columns = {
        _LETTERS.get(key, key): list(value.values()) if _is_by_row(value) else value
        for key, value in data.items()
    }
    lists = {key: flat(value) for key, value in columns.items() if isinstance(value, list)}
    return {key: each for key, each in lists.items() if each and not isinstance(each[0], dict)}


def has_starts(lists: dict[str, list[Any]], source: Source) -> bool:
    return "start" in candidate_columns(list(lists), COLUMNS, source.hints)


def _is_by_row(value: object) -> bool:
    return isinstance(value, dict) and all(map(str.isdecimal, value))


def _found(source: Source) -> list[tuple[str, dict[str, Any]]]:
    objects = objects_in(source.once(data_of))
    return [(place, data) for place, data in objects if has_starts(lists_in(data), source)]


def _read(source: Source) -> Rows:
    if len(found := source.once(_found)) != 1:
        places = " and ".join(place for place, _ in found[:2])
        raise InputError(f"both {places} hold a schedule; keep one" if found else "found no starts")
    place, data = found[0]
    table = table_of(lists_in(data), source, "entry {} of the lists".format)
    claim = claim_in_data(data, source.instance, place)
    if claim.value is None:
        claim = claim_in_data(source.once(data_of), source.instance)
    description = f"lists at {place} of {columns_of(table)}{claim.note}"
    return Rows(description, table, claim.value, choices="job" not in table)


def _three(source: Source) -> list[list[Any]]:
    """Three lists without names, in JSON or a line each."""
    if not source.instance.workers or source.hints.columns:
        return []
    data = source.once(data_of)
    if data is None and source.text.strip().count("\n") < 2 * len(_THREE):
        data = [
            re.findall(r"[^\s,;\[\]]+", line) for line in source.text.split("\n") if line.strip()
        ]
    count = sum(len(job.plans[0].operations) for job in source.instance.jobs)
    if not isinstance(data, list) or len(data) != len(_THREE):
        return []
    return data if all(isinstance(each, list) and len(each) == count for each in data) else []


def _read_three(source: Source) -> Rows:
    if not (lists := source.once(_three)):
        raise InputError("expected three lists, each with an entry for every operation")
    table = table_of(dict(zip(_THREE, lists, strict=True)), source, "entry {} of the lists".format)
    return Rows("three vectors: starts, machines and workers", table, choices=True)


READERS = [
    Reader(
        name="vectors",
        reads="schedule",
        summary="JSON with a list for each column, by operation",
        example='{"machine": [1, 0, 1, 0, 2, 0],\n "start": [0, 16, 23, 0, 4, 39]}',
        recognise=lambda source: Match.LIKELY if source.once(_found) else Match.NO,
        read=_read,
    ),
    Reader(
        name="three-vectors",
        reads="schedule",
        summary="for shops with workers: starts, machines and workers by operation",
        example="[[0, 23, 0, 49], [0, 1, 0, 0],\n [0, 2, 1, 1]]",
        recognise=lambda source: bool(source.once(_three)),
        read=_read_three,
    ),
]
