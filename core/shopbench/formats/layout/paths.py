"""The items at a path in JSON, such as ``jobs[job].steps[operation]``."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from shopbench.formats.layout.description import Field, Layout, Part
from shopbench.formats.layout.items import Count, Found, Item
from shopbench.formats.numbers import describe
from shopbench.formats.source import Source
from shopbench.support.errors import InputError, suggest
from shopbench.support.limits import MAX_ROWS, enforce

ITSELF = "."
_PROSE = {"name", "title", "description", "comment", "note", "notes", "author", "source"}
_STEP = re.compile(r"\[(\w+|\*)\]|\.?([^.\[\]]+)")


def path_records(part: Part, path: str, source: Source) -> Found:
    """An item has its own keys or places, and the plain values of the objects around it."""
    steps = _steps(path)
    items: list[Item] = []
    for place, item, around in _walk(_data(source), steps, "$", {}):
        values = {**around, **_own(item), "#row": Count(len(items) + 1)}
        items.append(Item(place, values))
        enforce(len(items), MAX_ROWS, "rows")
    return Found(items, [index for index, _ in steps if index not in ("", "*")])


def require_all_keys(layout: Layout, source: Source) -> None:
    """Every key or place is read, or is ignored, or holds text that is known to be harmless."""
    if not (parts := [part for part in layout.parts if part.path is not None]):
        return
    said: set[Field] = {ITSELF, *(key for _, key in _steps(layout.claim or ""))}
    for part in parts:
        said.update(part.ignore)
        said.update(key for _, key in _steps(part.path or ""))
    fields = {field for part in parts for its in part.fields.values() for field in its}
    for part in parts:
        steps = _steps(part.path or "")
        for depth in range(len(steps) + 1):
            is_row = depth == len(steps)
            if is_row or steps[depth][1]:
                for place, item, _ in _walk(_data(source), steps[:depth], "$", {}):
                    own = _own(item)
                    # A list of machines is not read just because the rows have the key "machine".
                    read = {key for key in own.keys() & fields if _is_plain(own[key])}
                    unsaid = {key: own[key] for key in own if key not in said and key not in read}
                    _require_harmless(place, unsaid, layout, is_row)


def values_at(path: str, source: Source) -> list[tuple[str, object]]:
    """Each with its place."""
    return [(place, item) for place, item, _ in _walk(_data(source), _steps(path), "$", {})]


def _require_harmless(
    place: str, unsaid: Mapping[Field, object], layout: Layout, is_row: bool
) -> None:
    """In an instance even text may be a rule, as a due date or the name of an objective is."""
    texts = {key for key, each in unsaid.items() if type(each) is str and not is_row}
    harmless = texts if layout.reads == "schedule" else texts & _PROSE
    if keys := [key for key in unsaid if key not in harmless]:
        advice = "give each a role under [fields], or add it to ignore"
        if layout.reads == "schedule" and not is_row:
            advice += "; claim names the objective's"
        raise InputError(f"the layout says nothing of {keys[:12]}; {advice}", place)


def _is_plain(value: object) -> bool:
    return not isinstance(value, dict | list)


def _data(source: Source) -> Any:
    if not source.is_json():
        raise InputError("the layout has a path, but this is not JSON")
    return source.data


def _steps(path: str) -> list[tuple[str, str]]:
    """Each is an index's name or a key."""
    if _STEP.sub("", path := path.removeprefix("$")):
        raise InputError(f"the layout's path {path!r} is not like 'jobs[job].steps[*]'")
    return _STEP.findall(path)


def _own(item: object) -> dict[Field, object]:
    if isinstance(item, dict):
        return item
    return dict(enumerate(item, start=1)) if isinstance(item, list) else {ITSELF: item}


def _walk(
    item: object, steps: Sequence[tuple[str, str]], place: str, around: Mapping[Field, object]
) -> Iterator[tuple[str, object, Mapping[Field, object]]]:
    if not steps:
        yield place, item, around
        return
    (index, key), *rest = steps
    if key:
        if not isinstance(item, dict) or key not in item:
            keys = suggest(key, item) if isinstance(item, dict) else f"this is {describe(item)}"
            raise InputError(f"the layout's path has the key {key!r}; {keys}", place)
        beside = {name: each for name, each in item.items() if _is_plain(each)}
        yield from _walk(item[key], rest, f"{place}.{key}", {**around, **beside})
    elif isinstance(item, list):
        for at, each in enumerate(item):
            yield from _walk(each, rest, f"{place}[{at}]", {**around, f"[{index}]": Count(at + 1)})
    elif isinstance(item, dict):
        for name, each in item.items():
            yield from _walk(each, rest, f"{place}.{name}", {**around, f"[{index}]": name})
    else:
        raise InputError(f"the layout's path expects a list here, not {describe(item)}", place)
