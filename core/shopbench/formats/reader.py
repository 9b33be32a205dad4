"""The record that a plug-in gives for a file layout, and the choice among such records."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from functools import cache, lru_cache
from typing import Any, Literal, TypeVar

from attrs import field, frozen
from attrs.validators import in_

from shopbench.formats.source import Source
from shopbench.plugin import Registry
from shopbench.support.errors import InputError, suggest

T = TypeVar("T")
Contents = Literal["instance", "schedule"]

OTHER_LAYOUTS = (
    "`shopbench formats` lists the layouts, and shows how to write a reader for another; "
    "or describe this one with --layout, from the draft that `shopbench draft-layout` prints"
)

_FLAGS = {"instance": "--format", "schedule": "--schedule-format"}


class Match(IntEnum):
    """How sure a reader is that a file has its layout. ``True`` stands for ``SURE``."""

    NO = 0
    MAYBE = 1  # it has the shape, as files of other layouts may
    LIKELY = 2
    SURE = 3  # it says what it is, so readers that are less sure are not asked


@frozen(kw_only=True, eq=False)
class Reader:
    """One layout of instances or of schedules.

    Attributes:
        name: What ``--format`` or ``--schedule-format`` calls it.
        recognise: Says whether a file has this layout.
        read: Gives an ``Instance``, or a ``Reading`` with notes. For a schedule it gives ``Rows``,
            or just a dict a row, with the file's own ids. It raises ``InputError`` for a fault.
        example: Two lines of such a file, for ``shopbench formats``.
        suffixes: Endings that settle the matter where another layout fits too.
        headings: Not used. Plug-ins of earlier releases may give it.
        writers: By ending, a function that makes a file's content from an instance, or from a
            solution and its instance or None.
        template: Makes a workbook to fill in, for ``convert --template``.
    """

    name: str
    reads: Contents = field(validator=in_(tuple(_FLAGS)))
    recognise: Callable[[Source], Match | bool]
    read: Callable[[Source], Any]
    summary: str = ""
    example: str = ""
    aliases: Sequence[str] = ()
    suffixes: Sequence[str] = ()
    headings: Sequence[str] = ()
    writers: Mapping[str, Callable[..., str | bytes]] = field(factory=dict)
    template: Callable[[], bytes] | None = None

    @property
    def flag(self) -> str:
        return f"{_FLAGS[self.reads]} {self.name}"


def readers(kind: Contents, registry: Registry | None = None) -> list[Reader]:
    """The readers in a registry, or else the installed ones."""
    return [each for each in _offered(registry or _installed()) if each.reads == kind]


def headings(kind: Contents, registry: Registry | None) -> Iterator[str]:
    """Kept for the programs of earlier releases, which pass these to ``read_source``."""
    yield from (word for reader in readers(kind, registry) for word in reader.headings)


def reader_named(name: str, among: Sequence[Reader]) -> Reader:
    for reader in among:
        if name.casefold() in (reader.name.casefold(), *reader.aliases):
            return reader
    raise InputError(f"unknown format {name!r}; {suggest(name, [each.name for each in among])}")


def only_reading(
    source: Source,
    among: Sequence[Reader],
    finish: Callable[[Reader, Any, Match], T],
    meaning: Callable[[T], object],
) -> T | None:
    """What the readers that claim a file make of it, or None if none does.

    If all of them fail, the likeliest one's error is raised. If they differ, the user is asked.
    """
    results, errors = {}, []
    for reader, match in _claims(source, among):
        try:
            with _blaming(reader):
                result = reader.read(source)
                result = list(result) if isinstance(result, Iterator) else result
            results[reader] = finish(reader, result, match)
        except InputError as error:
            guessed = f" (read as {reader.flag}; {OTHER_LAYOUTS})" if match < Match.SURE else ""
            errors.append(InputError(error.cause + guessed, error.place, error.file))
    if not results:
        if errors:
            raise errors[0]
        return None
    by_suffix = [results[each] for each in results if source.suffix in each.suffixes]
    first, *others = by_suffix or results.values()
    if any(meaning(each) != meaning(first) for each in others):
        choices = " or ".join(reader.flag for reader in results)
        count = "two" if len(results) == 2 else len(results)
        raise InputError(f"the numbers make sense in {count} formats; choose {choices}")
    return first


def _claims(source: Source, among: Sequence[Reader]) -> list[tuple[Reader, Match]]:
    """The readers to try, the likeliest first."""
    if source.hints.format:
        return [(reader_named(source.hints.format, among), Match.SURE)]
    claims, errors = [], []
    for reader in among:
        try:
            with _blaming(reader):
                answer = reader.recognise(source)
        except InputError as error:
            errors.append(error)
            continue
        if answer:
            claims.append((reader, answer if isinstance(answer, Match) else Match.SURE))
    if errors and not claims:
        raise errors[0]
    sure = [claim for claim in claims if claim[1] is Match.SURE]
    return sure or sorted(claims, key=lambda claim: -claim[1])


@contextmanager
def _blaming(reader: Reader) -> Iterator[None]:
    """A plug-in's own fault must not end in a traceback, nor keep other readers from the file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"the reader {reader.name!r} failed: {type(error).__name__}: {error}"
        raise InputError(cause) from error


@cache
def _installed() -> Registry:
    return Registry(report=lambda _: None)


@lru_cache(maxsize=4)
def _offered(registry: Registry) -> list[Reader]:
    by_name = registry.by_name("shopbench_readers", Reader, lambda r: f"{r.name} ({r.reads})")
    return list(by_name.values())


Kind = Contents  # its released name
