"""Finds the operations that one printed line speaks of, such as ``M1: O(2,1)[0-4] O(3,1)[4-7]``."""

import re
from typing import NamedTuple

_N = r"\d+(?:\.\d+)?"
_GAP = r"[ _#:=\-]*+"
_JOB = r"(?:job|j|工件)"
_OPERATION = r"(?:operation|oper|op|task|step|o|t|工序)"
_ID = r"(?:[ _]?id)?"
# Each pattern's groups are named for their roles. A digit after the name keeps them apart.
_PHRASES = (
    rf"{_JOB}{_GAP}(?P<job1>\d+)[ _,.\-/]*{_OPERATION}{_GAP}(?P<operation1>\d+)"
    r"(?![.\d]|\s*(?:-|\.\.)\s*\d)",
    rf"(?:{_OPERATION}|{_JOB})[ _]?[(\[{{]\s*(?P<job2>\d+)\s*,\s*(?P<operation2>\d+)\s*[)\]}}]",
    rf"(?:{_OPERATION}|{_JOB})[ _]?(?P<job3>\d+)[_.,\-](?P<operation3>\d+)",
    rf"{_JOB}{_ID}{_GAP}(?P<job4>\d+)",
    rf"(?:machine|mach|resource|mc|m|机器){_ID}{_GAP}M?(?P<machine>\d+)",
    rf"(?:worker|operator|w){_ID}{_GAP}W?(?P<worker>\d+)",
    rf"(?:start(?:s|ed|ing)?(?:[ _](?:at|time))*|begins?(?: at)?|from|开始(?:时间)?|[st](?= ?=))"
    rf"[ :=]*(?:t ?= ?)?(?P<start1>{_N})(?:\s*(?:->|→|-|\.\.)\s*(?P<end4>{_N}))?",
    rf"(?:(?:ends?|ended|finish(?:es|ed)?|completes?)(?:[ _](?:at|time))*"
    r"|to|until|结束(?:时间)?|e(?= ?=))"
    rf"[ :=]*(?:t ?= ?)?(?P<end1>{_N})",
    rf"(?:duration|dur|length|processing[ _]time|for|takes|[pd](?= ?=))[ :=]*(?P<duration>{_N})",
    rf"(?:operation|oper|op|task|step|o|工序){_ID}{_GAP}O?(?P<operation4>\d+)",
)
_SPANS = (
    rf"[\[(]\s*(?P<start2>{_N})\s*(?:,|;|:|->|→|-|\u2013|~|\.\.|to)\s*(?P<end2>{_N})\s*[\])]",
    rf"(?<![\w.])(?P<start3>{_N})\s*(?:-+>|→|-|\u2013|~|\.\.)\s*(?P<end3>{_N})",
)
_TOKEN = re.compile(rf"(?i)(?<![a-z])(?:{'|'.join(_PHRASES)})|{'|'.join(_SPANS)}")
_TIMES = {"start", "end"}

Fields = dict[str, str]


class Said(NamedTuple):
    """What a line says.

    Attributes:
        heading: The machine or job that it begins with, which may hold for the lines below too.
        words: The other words on it, which tell the schedule's lines from remarks.
    """

    heading: Fields
    records: list[Fields]
    words: frozenset[str]


def said_in(line: str) -> Said:
    found = list(_TOKEN.finditer(line))
    tokens = [
        {role.rstrip("1234"): value for role, value in each.groupdict().items() if value}
        for each in found
    ]
    heading: Fields = {}
    if tokens and tokens[0].keys() in ({"machine"}, {"job"}):
        [role] = tokens[0]
        if len(tokens) == 1 or not any(role in each for each in tokens[1:]):
            heading = tokens.pop(0)
    records: list[Fields] = []
    for token in tokens:
        if not records or not records[-1].keys().isdisjoint(token):
            records.append({})
        records[-1] |= token
    words = frozenset(re.findall(r"[^\W\d_]+", _TOKEN.sub(" ", line).casefold()))
    return Said(heading, records, words)


def are_bare_spans(said: Said) -> bool:
    return bool(said.records) and not said.heading and all(r.keys() == _TIMES for r in said.records)
