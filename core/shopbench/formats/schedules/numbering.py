"""Decides how a column names things, from its ids alone: never from what would be feasible."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from enum import StrEnum
from typing import Generic, TypeVar

from attrs import frozen

from shopbench.formats.tables import folded
from shopbench.support.errors import InputError

Key = TypeVar("Key", bound=Hashable)
Meaning = TypeVar("Meaning")

_NUMBERED = re.compile(r"(\D*)(\d{1,18})")


class Base(StrEnum):
    """What a number in a column of ids stands for."""

    ZERO = "0"  # a position in the instance's list, from 0
    ONE = "1"
    NAMES = "names"  # the id that is, or ends in, this number


class Scope(StrEnum):
    """Where the count of operations starts again."""

    JOB = "job"
    INSTANCE = "instance"


class Among(StrEnum):
    """What a machine's number counts."""

    SHOP = "shop"
    OPTIONS = "options"  # the machines that can do the operation, as the instance lists them


@frozen
class Numbering:
    """What the user says about each column. None leaves it to the ids."""

    job: Base | None = None
    plan: Base | None = None
    operation: Base | None = None
    operation_scope: Scope | None = None
    machine: Base | None = None
    machine_scope: Among | None = None
    worker: Base | None = None
    vehicle: Base | None = None


_EXTENTS: dict[str, str] = {
    Scope.JOB: " within the job",
    Scope.INSTANCE: " across the instance",
    Among.OPTIONS: " among each operation's options",
}


@frozen
class Reading(Generic[Key, Meaning]):
    """One way to read a column. ``meaning`` gives something empty for what it cannot place."""

    base: Base
    meaning: Callable[[Key], Meaning]
    scope: Scope | Among | None = None

    def __str__(self) -> str:
        if self.base is Base.NAMES:
            return "by name"
        return f"counted from {self.base}{_EXTENTS.get(self.scope or '', '')}"

    def flags(self, column: str) -> str:
        scope = f" --{column}-scope {self.scope}" if self.scope else ""
        return f"--{column}-base {self.base}{scope}"

    def unknown(self, written: str) -> str:
        """An id for what has no meaning, which must not pass for one of the instance's."""
        return written if self.base is Base.NAMES else f"#{written}"


class Ids:
    """One of the instance's lists of ids, to be searched by name or by position."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._ids = ids
        self._exact = set(ids)
        self._loose: dict[str | int, str] | None = None

    def find(self, written: str, number: int | None, base: Base) -> str:
        """The id that is meant, or the empty text."""
        if base is Base.NAMES:
            return written if written in self._exact else self._find_loosely(written, number)
        position = -1 if number is None else number - (1 if base is Base.ONE else 0)
        return self._ids[position] if 0 <= position < len(self._ids) else ""

    def _find_loosely(self, written: str, number: int | None) -> str:
        """The only id that differs in case alone, or else the only one that ends in the number."""
        if self._loose is None:
            self._loose = {}
            for name in self._ids:
                numbered = _NUMBERED.fullmatch(name)
                keys: list[str | int] = [int(numbered[2])] if numbered else []
                for key in (folded(name), *keys):
                    self._loose[key] = "" if key in self._loose else name
                if (stem := stem_of(name)) != name:
                    self._loose.setdefault(folded(stem[:-1]), stem)
        by_number = "" if number is None else self._loose.get(number, "")
        return self._loose.get(folded(written)) or by_number


def numbers_in(written: Iterable[str]) -> dict[str, int]:
    """The number in each id that has the column's usual form: ``3``, or ``J3``, or ``Job 3``."""
    matches = [match for text in dict.fromkeys(written) if (match := _NUMBERED.fullmatch(text))]
    prefixes = Counter(folded(match[1]) for match in matches if match[1] != "-")
    usual = max(prefixes, key=prefixes.__getitem__, default="")
    return {match[0]: int(match[2]) for match in matches if folded(match[1]) == usual}


def stem_of(name: str) -> str:
    """``turn#`` for ``turn#10`` and ``turn#30``, as a routing calls ``turn`` at two steps."""
    return "".join(name.rpartition("#")[:2]) or name


def possible_bases(
    written: Collection[str], numbers: Mapping[str, int], ids: Iterable[str], given: Base | None
) -> list[Base]:
    """Text that is among the instance's ids is a name, unless a ``J0`` shows it to be a count."""
    if given:
        return [given]
    known = set(ids)
    if known.issuperset(written) or not numbers:
        return [Base.NAMES]
    alike = set(map(folded, known))
    if any(folded(text) in alike for text in written if not text.isdecimal()):
        return [Base.NAMES, Base.ZERO] if _seem_shifted(numbers, known) else [Base.NAMES]
    return [Base.ONE, Base.ZERO, Base.NAMES]


def _seem_shifted(numbers: Mapping[str, int], known: Collection[str]) -> bool:
    """Whether the ids begin at 0 and stop short of the instance's highest."""
    theirs, ours = numbers.values(), numbers_in(known).values()
    return 0 in theirs and 0 not in ours and max(theirs) < max(ours, default=0)


def decide(
    column: str,
    keys: Iterable[Key],
    readings: Sequence[Reading[Key, Meaning]],
    place: str,
    fits: Callable[[Meaning], object] = bool,
) -> tuple[Reading[Key, Meaning], dict[Key, Meaning]]:
    """The way under which most ids fit, and what it makes of each. A real tie is an error."""
    distinct = list(dict.fromkeys(keys))
    fewest = len(distinct)
    best: list[tuple[Reading[Key, Meaning], list[Meaning]]] = []
    for reading in readings:
        meanings, misses = [], 0
        for key in distinct:
            meanings.append(meaning := reading.meaning(key))
            if not fits(meaning) and (misses := misses + 1) > fewest:
                break
        if misses < fewest:
            fewest, best = misses, []
        if misses == fewest and not any(
            meanings == theirs or (reading.base, reading.scope) == (other.base, other.scope)
            for other, theirs in best
        ):
            best.append((reading, meanings))
    if len(best) > 1:
        choices = " or ".join(f"{reading.flags(column)} ({reading})" for reading, _ in best)
        problem = "no numbering fits them all" if fewest else "more than one numbering fits them"
        raise InputError(f"the {column} ids are ambiguous, as {problem}; add {choices}", place)
    reading, meanings = best[0]
    return reading, dict(zip(distinct, meanings, strict=True))


Way = Reading  # its released name
