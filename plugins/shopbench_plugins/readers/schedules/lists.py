"""A list for each column: in JSON, as MiniZinc prints them, or as a table on its side."""

import re
from collections import Counter
from itertools import islice
from typing import Any, NamedTuple

from attrs import evolve

from shopbench import InputError
from shopbench.formats import Match, Reader, Rows, Source, candidate_columns, is_moment, sheets_of
from shopbench.support import limits
from shopbench_plugins.readers.documents import data_of, objects_in, statements
from shopbench_plugins.readers.schedules import labels
from shopbench_plugins.readers.schedules.claims import claim_in_data, claim_in_text
from shopbench_plugins.readers.schedules.labels import COLUMNS, described, table_of
from shopbench_plugins.readers.schedules.logs import narrow_text

_OTHER_NAMES = {"s": "start", "x": "start", "st": "start", "job_task_start": "start"}
_OTHER_NAMES |= {"e": "end", "mc": "machine", "t_end": "makespan"}
_END_OF_A_SOLUTION = re.compile(r"(?m)^-{10}\s*$")
_LINES, _MOST_LINES = "on a line each", 60
_LABEL = re.compile(
    r"\s*\"?([^\W\d][^:=,;\t|]{0,40}?)\s*[:=,;\t|]|\s*([^\W\d][^\d\s]*(?: [^\d\s]+)?) "
)
_FIGURE = re.compile(r"[-+.,\deE]+")


class Holder(NamedTuple):
    """Named values, where they are, and those of them that are lists of plain values."""

    where: str
    values: dict[str, Any]
    lists: dict[str, list[Any]]


def holders(source: Source) -> list[Holder]:
    """Use it through ``source.once``."""
    found = [(f"at {path}", each) for path, each in objects_in(source.once(data_of))] or [
        ("of starts, machines and workers", _three_vectors(source)),
        ("as last printed", _assignments(source)),
        (_LINES, _labelled_lines(source)),
    ]
    renamed = ((at, {_OTHER_NAMES.get(k, k): v for k, v in each.items()}) for at, each in found)
    return [Holder(at, values, lists) for at, values in renamed if (lists := _lists_in(values))]


def _lists_in(values: dict[str, Any]) -> dict[str, list[Any]]:
    """pandas writes a column as an object by row number, and others as a list for each job."""
    lists = {}
    for key, value in values.items():
        if isinstance(value, dict) and all(map(str.isdecimal, value)):
            value = list(value.values())
        if isinstance(value, list) and all(isinstance(each, list) for each in value):
            value = [item for each in value for item in each]
        if isinstance(value, list) and value and not isinstance(value[0], dict):
            lists[key] = value
    return lists


def _three_vectors(source: Source) -> dict[str, Any]:
    data = source.once(data_of)
    if data is None and source.text.strip().count("\n") < 6:
        data = [re.findall(r"[^\s,;\[\]]+", line) for line in re.findall(r".*\S.*", source.text)]
    if not source.instance.workers or source.hints.columns or not isinstance(data, list):
        return {}
    lengths = [isinstance(each, list) and len(each) for each in data]
    is_three = lengths == [labels.fewest_operations(source.instance)] * 3
    return dict(zip(("start", "machine", "worker"), data, strict=True)) if is_three else {}


def _assignments(source: Source) -> dict[str, Any]:
    """The values of the last solution that has a list."""
    if source.is_json() or "[" not in source.text:
        return {}
    solutions = map(dict, map(statements, _END_OF_A_SOLUTION.split(source.once(narrow_text))[::-1]))
    return next((each for each in solutions if _lists_in(each)), {})


def _labelled_lines(source: Source) -> dict[str, Any]:
    """The cells of each line that has several, by its label."""
    if source.workbook is not None:
        sheets = (list(islice(sheet.rows(), _MOST_LINES)) for sheet in source.once(sheets_of))
        grids = ([[cell for cell in cells if cell != ""] for _, cells in rows] for rows in sheets)
        by_sheet = ({str(row[0]): row[1:] for row in grid if len(row) > 2} for grid in grids)
        return max(by_sheet, key=lambda each: len(candidate_columns([*each], COLUMNS)), default={})
    if source.is_json() or source.text.count("\n") > _MOST_LINES:
        return {}
    limits.enforce(sum(map(source.text.count, " ,;\t")), limits.MAX_VALUES, "values")
    lines = {}
    for number, line in enumerate(source.once(narrow_text).split("\n"), start=1):
        label = _LABEL.match(line)
        rest = line[label.end() if label else 0 :].strip(" []()")
        separator = next((each for each in ";\t|," if each in rest), None)
        cells = [cell.strip(" \"'") for cell in rest.rstrip(separator).split(separator)]
        if len(cells) > 1 and (label or source.hints.columns):
            name = (label[1] or label[2]).strip('"') if label else f"line {number}"
            lines[name + ("'" if name in lines else "")] = cells
    return lines


def _match(holder: Holder, source: Source) -> Match:
    """Sure where a list of figures is labelled as times. Else there must be several long lists."""
    lists, fewest = [*holder.lists.values()], labels.fewest_operations(source.instance)
    [(length, count)] = Counter(map(len, lists)).most_common(1)
    if roles := source.hints.columns:
        return Match.LIKELY if count == len(roles) and length > fewest / 2 else Match.NO
    named = candidate_columns([*holder.lists], COLUMNS, source.hints)
    if holder.where != _LINES and "start" in named:
        return Match.LIKELY
    for _, at in named.get("start") or named.get("position", []) if holder.where == _LINES else ():
        if len(named) > 1 and all(is_moment(c) or _FIGURE.fullmatch(str(c)) for c in lists[at]):
            return Match.SURE
    return Match.MAYBE if length >= fewest and length > count > 2 else Match.NO


def _recognise(source: Source) -> Match:
    return max((_match(each, source) for each in source.once(holders)), default=Match.NO)


def _read(source: Source) -> Rows:
    if not (best := _recognise(source)):
        raise InputError("found no list of starts; name it with --column start=NAME")
    found = [each for each in source.once(holders) if _match(each, source) is best]
    if len(found) > 1 and found[0].where.startswith("at"):
        raise InputError(f"the lists {found[0].where} and {found[1].where} both fit; keep one")
    where, values, lists = found[0]
    if source.hints.columns or best is Match.MAYBE:
        [(length, _)] = Counter(map(len, lists.values())).most_common(1)
        lists = {name: each for name, each in lists.items() if len(each) == length}
    table = table_of(lists, source, lambda index: f"value {index + 1} of the lists")
    claim = claim_in_data(values, source.instance)
    if claim.value is None and isinstance(whole := source.once(data_of), dict):
        claim = claim_in_data(whole, source.instance)
    elif claim.value is None and where == _LINES:
        claim = claim_in_text([], source.text.split("\n"), source.instance, len(table))
    return evolve(described(f"lists {where}", table, claim), choices="start" in table)


READERS = [
    Reader(
        name="vectors",
        reads="schedule",
        summary="a list for each column: in JSON, from MiniZinc, or a line each after its label",
        example="machine = [1, 0, 1, 0, 2, 0];\nstart = [0, 16, 23, 0, 4, 39];",
        recognise=_recognise,
        read=_read,
        aliases=("minizinc", "transposed", "three-vectors"),
    )
]
