"""The objective that a file states beside its schedule."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from shopbench import InputError, Instance, Objective
from shopbench.formats import NUMBER, whole_number

_MAKESPAN = (
    r"make[ _-]?span|c_?max|schedule length|最大完工时间|メイクスパン|메이크스팬|Gesamtdauer"
)
_ANY_OBJECTIVE = r"_?objective(?:[ _]value)?|obj"
_ABOUT_ANOTHER = re.compile(
    r"(?i)\b(bounds?|[lu]b|gen(eration)?|iter(ation)?|epoch|episode|initial|known|bks|target"
    r"|average|mean|avg|worst|previous|reference|baseline|limit|minimi[sz]e)\b"
)
_LINES_SEARCHED = 200
_NEAR = 3  # lines


class Claim(NamedTuple):
    value: int | None = None
    note: str = ""


def claim_in_text(
    above: Sequence[str], below: Sequence[str], instance: Instance, rows: int
) -> Claim:
    """The first one printed below the schedule, or else the last one above, or a lone number."""
    above = [line for line in reversed(above) if line.strip(" \t,;|-=+")][:_LINES_SEARCHED]
    for _, claim in _printed(below[:_LINES_SEARCHED], instance):
        return claim
    lone = above[0].strip(" \t,;") if above else ""
    if re.fullmatch(NUMBER, lone) and lone != str(rows):  # that would be a count
        return _claim(lone, f"the lone {lone} above")
    earlier = list(_printed(above, instance))
    is_progress = len({claim.value for _, claim in earlier}) > 1 and earlier[0][0] >= _NEAR
    return earlier[0][1] if earlier and not is_progress else Claim()


def claim_in_data(data: Mapping[str, object], instance: Instance, place: str = "$") -> Claim:
    pattern = re.compile(f"(?i)(best_|final_)?({_names(instance)})")
    for key, value in data.items():
        if type(value) in (int, float) and pattern.fullmatch(key):
            return Claim(whole_number(value, f"{place}.{key}"), f"; {key!r} is a claim")
    return Claim()


def _names(instance: Instance) -> str:
    if instance.objective is Objective.MAKESPAN:
        return f"{_MAKESPAN}|{_ANY_OBJECTIVE}"
    return f"{re.escape(instance.objective.value).replace('_', '[ _]')}|{_ANY_OBJECTIVE}"


def _printed(lines: Sequence[str], instance: Instance) -> Iterator[tuple[int, Claim]]:
    between = r"(?:\s*\([^()\d]*\))?(?:[\s:=,;|\"'\uff1a]|\b(?:is|of|was|value|found)\b)*+"
    pattern = re.compile(rf"(?i)(?<![a-z])(?:{_names(instance)}){between}({NUMBER})")
    for index, line in enumerate(lines):
        found = pattern.search(line[:300])
        if found and not _ABOUT_ANOTHER.search(line[: found.start()].replace("_", " ")):
            claim = _claim(found[1], repr(found[0]))
            if claim.value is not None:
                yield (index, claim)


def _claim(number: str, what: str) -> Claim:
    with suppress(InputError):
        return Claim(whole_number(number), f"; {what} is a claim")
    return Claim()
