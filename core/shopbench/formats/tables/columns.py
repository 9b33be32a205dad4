"""Recognises columns by their headings."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from shopbench.formats.hints import IGNORE, Hints
from shopbench.support.errors import InputError, suggest

# Each column's name and its other headings, the surest first.
Columns = Mapping[str, Sequence[str]]

_BEGINNINGS = ("id", "no", "nr", "num", "numero", "numerode")
_AFFIXES = (
    *_BEGINNINGS,
    "ids",
    "idx",
    "index",
    "number",
    "code",
    "name",
    "s",
    "nummer",
    "号",
    "编号",
    "序号",
    "名",
    "名称",
    "番号",
    "번호",
    "명",
    "min",
    "mins",
    "minutes",
    "sec",
    "seconds",
    "h",
    "hours",
    "days",
)
_ENDINGS_RANKED = len(_AFFIXES) + 1
_IGNORED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]")
_WITHOUT_STROKES = str.maketrans("ıł", "il")
_HEADINGS_SHOWN = 20


def match_columns(
    headings: Sequence[object], columns: Columns, place: str = "", hints: Hints | None = None
) -> dict[str, int]:
    """The position of each column that the user or one of the headings names.

    Case, punctuation, a unit and endings such as ``_id`` do not matter. Of two headings for one
    column the surer is taken; two that are alike are an error.
    """
    candidates = candidate_columns(headings, columns, hints)
    for role, heading in hints.column if hints else ():
        if hints and heading in hints.shared:
            continue
        require_roles([role], columns, "--column")
        if not _positions_of(heading, headings):
            cause = f"--column {role}={heading} names no column; the header has {listed(headings)}"
            raise InputError(cause, place)
    matched = {}
    for column, ranked in candidates.items():
        (rank, position), *others = sorted(ranked)
        if others and others[0][0] == rank:
            first, second = headings[position], headings[others[0][1]]
            way_out = "rename one" if first == second else f"choose with --column {column}=HEADER"
            cause = f"two columns give the {column}, {first!r} and {second!r}; {way_out}"
            raise InputError(cause, place)
        matched[column] = position
    return matched


def folded(name: str) -> str:
    """A name without its case, its spaces, a full stop and its letters' width."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


def require_roles(roles: Sequence[str], columns: Columns, flag: str) -> None:
    for role in roles:
        if role != IGNORE and role not in columns:
            raise InputError(f"{flag} has no role {role!r}; {suggest(role, [*columns, IGNORE])}")


def listed(headings: Sequence[object]) -> str:
    return ", ".join(repr(heading) for heading in headings[:_HEADINGS_SHOWN] if heading)


def candidate_columns(
    headings: Sequence[object], columns: Columns, hints: Hints | None = None
) -> dict[str, list[tuple[int, int]]]:
    """For each column, the rank and the position of every heading that could name it."""
    meanings = _meanings(tuple((name, *others) for name, others in columns.items()))
    candidates: dict[str, list[tuple[int, int]]] = {}
    for position, heading in enumerate(headings):
        if heading and (meaning := _meaning(str(heading), meanings)):
            column, rank = meaning
            candidates.setdefault(column, []).append((rank, position))
    given = (
        [(role, name) for role, name in hints.column if role in (*columns, IGNORE)] if hints else []
    )
    named = {position for _, name in given for position in _positions_of(name, headings)}
    filled = {
        role for role, ranked in candidates.items() if any(at not in named for _, at in ranked)
    }
    filled.add(IGNORE)  # a column that the other file ignores keeps its role in this one
    for role, name in given:
        positions = _positions_of(name, headings)
        if positions and not (hints and name in hints.shared and role in filled):
            for ranked in candidates.values():
                ranked[:] = [each for each in ranked if each[1] not in positions]
            candidates[role] = [(-1, position) for position in positions]
    return {column: ranked for column, ranked in candidates.items() if ranked and column in columns}


def _positions_of(name: str, headings: Sequence[object]) -> list[int]:
    """The headings that are spelt exactly so, or else but for case and spacing."""
    exact = [index for index, heading in enumerate(headings) if heading == name]
    return exact or [at for at, each in enumerate(headings) if folded(str(each)) == folded(name)]


def _meaning(heading: str, known: Mapping[str, tuple[str, int]]) -> tuple[str, int] | None:
    """The column and the rank of a heading. A listed one beats one with an ending."""
    plain = _plain(heading)
    if plain in known or plain.isdecimal():
        return known.get(plain)
    for extra, affix in enumerate(_AFFIXES, start=1):
        after_prefix = plain.removeprefix(affix) if affix in _BEGINNINGS else ""
        for stem in (plain.removesuffix(affix), after_prefix):
            if stem in known:
                return known[stem][0], known[stem][1] + extra
    return None


@cache
def _meanings(spellings: tuple[tuple[str, ...], ...]) -> dict[str, tuple[str, int]]:
    """Every listed heading with its column and rank."""
    meanings: dict[str, tuple[str, int]] = {}
    for group in spellings:
        for spelling in group:
            meanings.setdefault(_plain(spelling), (group[0], len(meanings) * _ENDINGS_RANKED))
    return meanings


@lru_cache(maxsize=4096)
def _plain(heading: str) -> str:
    """Only the letters and digits outside brackets, in lower case and without accents."""
    letters = _IGNORED.sub("", unicodedata.normalize("NFKD", heading).casefold())
    return unicodedata.normalize("NFC", letters).translate(_WITHOUT_STROKES)
