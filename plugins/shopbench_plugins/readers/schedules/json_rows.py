"""JSON with an item for each operation: an object or an array, in one list or in groups."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

from attrs import evolve

from shopbench import InputError, Instance
from shopbench.formats import (
    Match,
    Reader,
    Rows,
    Source,
    Table,
    candidate_columns,
    describe,
    whole_number,
)
from shopbench_plugins.readers.documents import data_of
from shopbench_plugins.readers.schedules import labels
from shopbench_plugins.readers.schedules.claims import claim_in_data
from shopbench_plugins.readers.schedules.labels import COLUMNS, described, table_of

_DEEPEST = 6
_NAMES_A_GROUP = re.compile(r"(?i)(job|machine|resource)?_?(id|name|idx|index)?")


class _Item(NamedTuple):
    """``groups`` names the groups that it is in, and ``holder`` is the object that has them all."""

    place: str
    value: Any
    groups: Mapping[str, object]
    holder: Mapping[str, Any]


def _records(source: Source) -> Iterator[tuple[str, _Item]]:
    """Each item, after a path that all the items of its block share."""
    names = {each.id for some in (source.instance.jobs, source.instance.machines) for each in some}

    def walk(pattern: str, at: _Item, depth: int) -> Iterator[tuple[str, _Item]]:
        node, label = at.value, pattern.rstrip("[]").rpartition(".")[2].strip("$") or "group"
        if depth > _DEEPEST or not node or not isinstance(node, list | dict):
            return
        if isinstance(node, dict) and not all(k in names or re.search(r"\d", k) for k in node):
            groups = dict(at.groups)
            for key in filter(_NAMES_A_GROUP.fullmatch, node if groups else ()):
                if not isinstance(node[key], list | dict):
                    groups[[*at.groups][-1] if key in ("id", "name") else key] = node[key]
            for key, value in node.items():
                inner = _Item(f"{at.place}.{key}", value, groups, at.holder if groups else node)
                yield from walk(f"{pattern}.{key}", inner, depth + 1)
            return
        items = [*(node.items() if isinstance(node, dict) else enumerate(node))]
        are_records = _is_item(items[0][1])
        for key, value in items:
            place = f"{at.place}[{key}]" if isinstance(key, int) else f"{at.place}.{key}"
            named = {**at.groups, label + "'" * len(at.groups): key}
            if are_records:
                its_groups = at.groups if isinstance(key, int) else named
                yield pattern, _Item(place, value, its_groups, at.holder)
            if not are_records or (isinstance(value, dict) and list in map(type, value.values())):
                yield from walk(f"{pattern}[]", _Item(place, value, named, at.holder), depth + 1)

    return walk("$", _Item("$", source.once(data_of), {}, {}), 0)


def _is_item(node: object) -> bool:
    if not isinstance(node, dict | list):
        return False
    values = node.values() if isinstance(node, dict) else node
    return sum(not isinstance(each, list | dict) for each in values) > 1


def _blocks(source: Source) -> list[tuple[tuple[int, bool], str, list[_Item]]]:
    """Those that may be the schedule, each with its rank and path; the best labelled first."""
    by_path = defaultdict(list)
    for path, item in _records(source):
        by_path[path].append(item)
    blocks, fewest = [], labels.fewest_operations(source.instance)
    for path, items in by_path.items():
        keys = list(_fields(items[0], object))
        roles = len(candidate_columns(source.hints.columns or keys, COLUMNS, source.hints))
        is_long = len(items) > fewest / 2 if len(keys) > 2 else len(items) == fewest
        if (roles > 1 or is_long) and len(source.hints.columns) in (0, len(keys)):
            blocks.append(((roles, path.casefold().endswith(".schedule")), path, items))
    return sorted(blocks, key=lambda each: each[0], reverse=True)


def _recognise(source: Source) -> Match:
    blocks = source.once(_blocks)
    if not blocks:
        return Match.NO
    return Match.SURE if blocks[0][0][0] > 1 else Match.MAYBE


def _read(source: Source) -> Rows:
    if not (blocks := source.once(_blocks)):
        raise InputError("found no list of objects with job, operation, machine and times", "$")
    (rank, path, items), *others = blocks
    if others and others[0][0] == rank:
        raise InputError(f"both {path} and {others[0][1]} hold a schedule; keep one")
    groups = {str([*each.groups.values()][:1]) for each in items}
    if 1 < len(groups) <= len(items) / max(2, labels.fewest_operations(source.instance)):
        raise InputError(f"this holds {len(groups)} schedules; keep one", items[0].place)
    rows = [_fields(each, type(items[0].value)) for each in items]
    is_pyjobshop = rows[0].keys() >= {"mode", "resources", "start", "end"}
    if is_pyjobshop:
        rows = [_task(row, each.place, source) for row, each in zip(rows, items, strict=True)]
    columns = {key: [row.get(key) for row in rows] for key in dict.fromkeys(chain(*rows))}
    table = table_of(columns, source, lambda index: items[index].place)
    is_pairs = [*columns] == ["field 1", "field 2"]
    if is_pairs and not table.cells:
        table = _with_machine_and_start(table, source.instance)
    claim = claim_in_data(items[0].holder, source.instance, path.rpartition(".")[0])
    what = "PyJobShop's tasks" if is_pyjobshop else "JSON rows"
    found = described(f"{what} at {path}", table, claim)
    return evolve(found, lanes=is_pyjobshop, choices=is_pairs)


def _with_machine_and_start(table: Table, instance: Instance) -> Table:
    """Of a pair an operation, starts begin at 0 and go further than machines or positions do."""
    if all(type(cell) in (int, float) for cells in table.others.values() for cell in cells):
        values = {name: [float(str(c)) for c in cells] for name, cells in table.others.items()}
        machine, start = sorted(values, key=lambda name: max(values[name]))
        are_starts = min(values[start]) == 0 and max(values[start]) > len(table)
        if are_starts and max(values[machine]) <= len(instance.machines):
            return table.with_role(machine, "machine").with_role(start, "start")
    cause = "there is a pair for each operation; say what it holds, as in --columns machine,start"
    raise table.fault(cause, 0)


def _fields(item: _Item, kind: type) -> dict[str, Any]:
    if not isinstance(value := item.value, kind):
        raise InputError(f"expected {describe(kind())}, not {describe(value)}", item.place)
    numbered = ((f"field {number}", each) for number, each in enumerate(item.value, start=1))
    return {**item.groups, **(value if isinstance(value, dict) else dict(numbered))}


def _task(task: Mapping[str, Any], place: str, source: Source) -> dict[str, Any]:
    """PyJobShop numbers its resources in one run, the machines first."""
    workers = source.instance.workers
    ids = dict(enumerate(each.id for each in (*source.instance.machines, *workers)))
    numbers = task.get("resources")
    if not isinstance(numbers, list) or not 1 <= len(numbers) <= (2 if workers else 1):
        raise InputError("expected one machine, and one worker at most", f"{place}.resources")
    held = [ids.get(n, f"#{n}") for n in sorted(whole_number(each, place) for each in numbers)]
    staff = {"worker": "".join(held[1:])} if workers else {}
    return {"machine": held[0], **staff, "start": task.get("start"), "end": task.get("end")}


READERS = [
    Reader(
        name="json-rows",
        reads="schedule",
        summary="JSON with an object or an array an operation, perhaps in groups; PyJobShop's too",
        example='{"makespan": 51, "schedule": [\n'
        ' {"job": 0, "op": 0, "machine": 1, "start": 0, "end": 16}, ...',
        recognise=_recognise,
        read=_read,
        aliases=("pyjobshop",),
    )
]
