"""Brings a printed line down to tuples of numbers, whatever its words and punctuation.

``M1: O(2,1)[0-4] O(3,1)[4-7]`` has a head and two tuples. A word before a number labels it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from shopbench.formats import NUMBER, Columns, candidate_columns
from shopbench_plugins.readers.schedules.labels import COLUMNS

_WORDS: Columns = {
    **{role: COLUMNS[role] for role in ("job", "operation", "machine", "worker")},
    "start": (*COLUMNS["start"], "starting", "s", "st"),
    "end": (*COLUMNS["end"], "ended", "finishes", "complete", "e"),
    "duration": (*COLUMNS["duration"], "for", "takes", "p", "d"),
}
_TIMES = ("start", "end", "duration")
_SIGN = r"(?:(?<=[\s\[(,=:])-)?"
_IN_A_LIST = re.compile(rf"{_SIGN}\d+(?:\.\d+)?(?:[eE][+-]?\d+)?")  # where a comma parts numbers
_ALONE = re.compile(_SIGN + NUMBER)
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_WORD_FOR_IDS = re.compile(r"[(\[,] ?['\"]?[^\W\d_]{2}[^\d,()\[\]]{0,40}[,)\]]")
_LONGEST_TUPLE = 9
_JOINTS = ("_", ",", "-")

WORD = re.compile(r"[^\W\d_]+")
# Numbers by their labels. One that has none is "field 3", by its place in the tuple.
Fields = dict[str, str]


class _Field(NamedTuple):
    before: str  # the text since the last number
    role: str
    value: str


_NO_FIELD = _Field("", "", "")


def tuples_in(line: str) -> tuple[Fields, list[Fields]]:
    """The job or the machine that heads the line, if one does, and the tuples after it."""
    fields = _fields(line)
    first, second, *_ = *fields, _NO_FIELD, _NO_FIELD
    is_head = first.role == "machine" or (first.role == "job" and second.before not in _JOINTS)
    is_head &= first.role not in (each.role for each in fields[1:])
    head, body = ({first.role: first.value}, fields[1:]) if is_head else ({}, fields)
    if len(body) < 2 and not any(each.role in _TIMES for each in body):
        return head, []
    return head, [_named(_with_joined_ids(each)) for each in _repeats(body)]


def without_downtime(line: str) -> str:
    """``(0,service,6)`` has a word where the tuples beside it have an operation's numbers."""
    if not _WORD_FOR_IDS.search(line):
        return line
    sizes = {each: len(_IN_A_LIST.findall(each)) for each in _BRACKETED.findall(line)}
    most = max(sizes.values(), default=0)
    idle = {each for each, size in sizes.items() if 1 < size < most and _WORD_FOR_IDS.search(each)}
    return _BRACKETED.sub(lambda found: "" if found[0] in idle else found[0], line)


def _fields(line: str) -> list[_Field]:
    fields, at = [], 0
    while found := _IN_A_LIST.search(line, at):
        role = _role(before := line[at : found.start()].strip())
        if role in _TIMES and before[-1] not in "[(":
            found = _ALONE.match(line, found.start()) or found
        fields.append(_Field(before, role, found[0]))
        at = found.end()
    return fields


@lru_cache(maxsize=1024)
def _role(before: str) -> str:
    last = WORD.findall(before)[-3:]
    roles = (candidate_columns([each], _WORDS) for each in (" ".join(last[-2:]), *reversed(last)))
    return next((role for found in roles for role in found), "")


def _with_joined_ids(fields: Sequence[_Field]) -> list[_Field]:
    """``O(2,1)`` and ``task_2_1`` are a job and its operation."""
    result = list(fields)
    for at, (first, second) in enumerate(pairwise(fields)):
        if first.role in ("job", "operation") and second.before in _JOINTS:
            other = "job" if first.role == "operation" else "operation"
            if other not in (each.role for each in fields):
                result[at : at + 2] = first._replace(role="job"), second._replace(role="operation")
    return result


def _repeats(fields: Sequence[_Field]) -> list[Sequence[_Field]]:
    """The fields cut where their pattern begins again. A remark such as "load 55" may follow."""
    marks = [each.before for each in fields]
    for size in range(2, min(_LONGEST_TUPLE, len(fields) // 2) + 1):
        starts = range(0, len(fields) - size + 1, size)
        if (
            marks[size] != marks[1]
            and (size > 2 or fields[1].role)
            and all(marks[at + 1 : at + size] == marks[1:size] for at in starts)
            and all(fields[at].role == fields[0].role for at in starts)
            and all(map(WORD.search, marks[starts[-1] + size :]))
        ):
            return [fields[at : at + size] for at in starts]
    return [fields]


def _named(fields: Sequence[_Field]) -> Fields:
    roles, named = Counter(each.role for each in fields), {}
    for number, (before, role, value) in enumerate(fields, start=1):
        words = " ".join(WORD.findall(before)[-2:]) if role or number > 1 else ""
        name = role if role and roles[role] == 1 else words
        named[name if name and name not in named else f"field {number}"] = value
    return named
