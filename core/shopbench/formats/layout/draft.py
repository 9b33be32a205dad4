"""A first layout for a file. It says where the rows seem to be, and leaves their roles open."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from shopbench.formats.layout.description import ROLES
from shopbench.formats.source import Source
from shopbench.formats.tables import Sheet, sheets_of

_NUMBER = r"\d+(?:\.\d+)?"
_LINES_SAMPLED = 5000
_DEEPEST = 6


def draft_of(source: Source, reads: str) -> str:
    roles = ROLES[reads]
    if source.workbook is None and source.is_json():
        body = _of_json(source.data, roles)
    elif sheet := _table_in(source):
        body = _of_table(sheet, roles)
    else:
        body = _of_text(source.text)
    return "\n".join([f"# The roles are {', '.join(roles)}.", f'reads = "{reads}"', *body])


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _fields(examples: dict[str | int, object], roles: Sequence[str]) -> Iterator[str]:
    """Only a field that is named after a role gets it."""
    yield from ("ignore = []", "", "[fields]")
    for field, example in examples.items():
        shown = field if isinstance(field, int) else _quoted(field)
        if str(field).casefold() in roles:
            yield f"{str(field).casefold()} = {shown}"
        else:
            yield f"# ROLE = {shown}  # such as {_quoted(str(example)[:40])}"


def _table_in(source: Source) -> Sheet | None:
    """A workbook's longest sheet, or a text whose lines a mark cuts into as many cells each."""
    sheets = source.once(sheets_of)
    if source.workbook is not None:
        return max(sheets, key=lambda sheet: sum(1 for _ in sheet.rows()), default=None)
    lines = [line for line in source.text.split("\n")[:_LINES_SAMPLED] if line.strip()]
    for sheet in sheets:
        counts = {line.count(sheet.separator or "") for line in lines}
        if sheet.separator in (",", ";", "\t", "|") and len(counts) == 1 and min(counts) > 1:
            return sheet
    return None


def _of_table(sheet: Sheet, roles: Sequence[str]) -> Iterator[str]:
    rows = sheet.rows()
    at, first = next(rows, (1, ()))
    _, second = next(rows, (1, first))
    yield (
        f"sheet = {_quoted(sheet.name)}"
        if sheet.name
        else f"separator = {_quoted(sheet.separator or ',')}"
    )
    has_header = not any(re.fullmatch(_NUMBER, str(cell)) for cell in first)
    yield f"header = {at if has_header else 0}"
    examples: dict[str | int, object] = {}
    for column, cell in enumerate(first):
        is_a_heading = has_header and cell and first.count(cell) == 1
        examples[str(cell) if is_a_heading else column + 1] = "".join(map(str, second[column:][:1]))
    yield from _fields(examples, roles)


def _of_json(data: object, roles: Sequence[str]) -> Iterator[str]:
    _, path, item = max(_lists(data, "", 1, _DEEPEST), key=lambda e: e[0], default=(0, "", data))
    yield "# An index that is named after a role has that role, as in jobs[job][operation]."
    yield f"path = {_quoted(path.lstrip('.'))}"
    if isinstance(item, dict):
        yield from _fields(item, roles)
    else:
        yield from _fields(
            dict(enumerate(item, 1)) if isinstance(item, list) else {".": item}, roles
        )


def _lists(item: object, path: str, count: int, depth: int) -> Iterator[tuple[int, str, object]]:
    """Each list of objects or lists: about how many there are in all, their path, and the first."""
    if depth and isinstance(item, dict):
        for key, each in item.items():
            yield from _lists(each, f"{path}.{key}", count, depth - 1)
        if _holds_like_lists(item):
            yield from _lists(
                next(iter(item.values())), f"{path}[key]", count * len(item), depth - 1
            )
    elif depth and isinstance(item, list) and item and isinstance(item[0], dict | list):
        yield count * len(item), f"{path}[*]", item[0]
        yield from _lists(item[0], f"{path}[*]", count * len(item), depth - 1)


def _holds_like_lists(item: dict[str, object]) -> bool:
    """Whether its keys are ids, as where each machine has a list of rows."""
    lists = [each for each in item.values() if isinstance(each, list) and each]
    shapes = {tuple(each[0]) if isinstance(each[0], dict) else type(each[0]) for each in lists}
    return len(lists) == len(item) > 1 and len(shapes) == 1


def _of_text(text: str) -> Iterator[str]:
    """The pattern is the commonest shape of a line, with a group for each number."""
    lines = text.split("\n")[:_LINES_SAMPLED]
    shapes = [tuple(re.split(_NUMBER, " ".join(line.split()))) for line in lines]
    counts = Counter(shape for shape in reversed(shapes) if len(shape) > 2)  # results come last
    if not counts:
        yield "pattern = '(?P<job>\\d+) (?P<machine>\\d+) (?P<start>\\d+)'  # an example"
        return
    shape = counts.most_common(1)[0][0]
    numbers = [at for at, each in enumerate(shapes, start=1) if each == shape]
    parts = [re.escape(part).replace("\\ ", r"\s+").replace("'", r"\x27") for part in shape]
    groups = "".join(f"{part}(?P<field{n}>[\\d.]*\\d)" for n, part in enumerate(parts[:-1], 1))
    yield f"# Line {numbers[0]} is {_quoted(lines[numbers[0] - 1][:80])}."
    yield "# Name each group after its role, or list it under ignore."
    yield "# Where a line holds several rows, keep the groups of one."
    yield f"pattern = '{groups}{parts[-1]}'"
    yield "skip = []  # patterns of the lines that hold no rows, such as '^seed'"
    yield "ignore = []"
