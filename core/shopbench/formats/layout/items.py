"""What one part of a layout finds in a file, before its fields have roles."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from shopbench.formats.layout.description import Field, Part

T = TypeVar("T")


class Count(int):
    """A place from 1 that we counted, as against a number that the file holds."""


class Item(NamedTuple):
    place: str
    values: Mapping[Field, object]


class Found(NamedTuple):
    """``implied`` has the fields that name their own role, as groups and a path's indexes do.

    ``headings`` has what a table calls the fields.
    """

    items: Sequence[Item]
    implied: Collection[str] = ()
    headings: Mapping[Field, str] = {}


def chosen_lines(part: Part, lines: Iterable[tuple[int, str, T]]) -> Iterator[tuple[int, T]]:
    """Of lines, each a number, a text and a content, those that the part is about."""
    within = [each for each in lines if each[0] in part.lines]
    if part.after:
        marks = [at for at, (_, text, _) in enumerate(within) if part.after.search(text)]
        within = within[marks[-1] + 1 :] if marks else []
    for number, text, content in within:
        if not any(pattern.search(text) for pattern in part.skip):
            yield number, content
