"""What the user says about a file, where its content leaves something open."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from enum import StrEnum
from os import PathLike, fspath
from typing import TypeVar

from attrs import Attribute, field, frozen

from shopbench.formats.clock import parse_origin, parse_unit
from shopbench.formats.moments import DateOrder as DateOrder
from shopbench.support.errors import InputError, suggest

Choice = TypeVar("Choice", bound=StrEnum)
# Headings by role, or pairs of them, or ``ROLE=HEADER`` texts.
NamedColumns = Mapping[str, str] | Iterable[str | tuple[str, str]] | None
LayoutFiles = str | PathLike[str] | Iterable[str | PathLike[str]] | None

IGNORE = "ignore"  # the role of a column that is not to be read
_MOST = 10_000


class Decoding(StrEnum):
    """Where a chromosome's next operation goes on its machine."""

    APPEND = "append"  # after the last one
    INSERT = "insert"  # into the first gap that holds it


def _role(text: str) -> str:
    role = text.strip().casefold().replace("_", " ")
    return IGNORE if role in ("", "-", "skip") else role


def _pairs(given: NamedColumns) -> tuple[tuple[str, str], ...]:
    items = given.items() if isinstance(given, Mapping) else given or ()
    pairs = []
    for item in [items] if isinstance(items, str) else items:
        role, heading = item.partition("=")[::2] if isinstance(item, str) else item
        if not heading.strip():
            raise InputError(f"expected ROLE=NAME, as in --column job=Lot, not {item!r}")
        pairs.append((_role(role), heading.strip()))
    return tuple(pairs)


def _headings(given: NamedColumns) -> tuple[tuple[str, str], ...]:
    _refuse_repeats([role for role, _ in _pairs(given)], "--column")
    return _pairs(given)


def _roles(given: str | Iterable[str] | None) -> tuple[str, ...]:
    roles = [*map(_role, given.split(",") if isinstance(given, str) else given or ())]
    _refuse_repeats(roles, "--columns")
    return tuple(roles)


def _refuse_repeats(roles: list[str], flag: str) -> None:
    for role in roles:
        if role != IGNORE and roles.count(role) > 1:
            raise InputError(f"two columns are given the role {role!r}; keep one", flag)


def _one_of(kind: type[Choice], flag: str, given: str | None) -> Choice | None:
    if given is not None and given not in list(kind):
        raise InputError(f"unknown value {given!r}; {suggest(str(given), kind)}", flag)
    return None if given is None else kind(given)


def _files(given: LayoutFiles) -> tuple[str, ...]:
    listed = [given] if isinstance(given, str | PathLike) else given or ()
    return tuple(fspath(each) for each in listed)


def _decoding(given: str | None) -> Decoding | None:
    return _one_of(Decoding, "--decode", given)


def _date_order(given: str | None) -> DateOrder | None:
    return _one_of(DateOrder, "--dates", given)


def _encoding(given: str | None) -> str | None:
    try:
        "".encode(given or "utf-8")
    except (LookupError, ValueError):
        cause = f"unknown encoding {given!r}; expected one such as cp1252, cp1251, gbk or cp932"
        raise InputError(cause, "--encoding") from None
    return given


def _count(_: object, about: "Attribute[int | None]", given: int | None) -> None:
    if given is not None and not (type(given) is int and 1 <= given <= _MOST):
        cause = f"expected a whole number from 1 to {_MOST:,}, not {given!r}"
        raise InputError(cause, f"--{about.name}")


@frozen(kw_only=True)
class Hints:
    """The flags that bear on reading one file.

    Attributes:
        format: The name of the one reader to use.
        layout: Files that each describe an instance's file or a schedule's.
        column: Pairs of a role and the heading that has it.
        columns: The role of each column in turn, for a file with no usable header.
        shared: Headings in ``column`` that may be meant for the command's other file. Such a
            heading counts only where it is present and no other column has its role.
        as_is: Give a verdict even on files that were not understood, or not wholly read.
        sheet: Pairs of a role and the name of a workbook's sheet that has it.
        priority: The weight of each priority, as in ``A=5,B=1``.
        vehicles: How many there are, for a file that has only their travel times.
        scale: What to multiply the times of an .fjs file by, so that they are whole.
        encoding: The code page of a file that is not Unicode.
    """

    format: str | None = None
    layout: tuple[str, ...] = field(default=None, converter=_files)
    column: tuple[tuple[str, str], ...] = field(default=None, converter=_headings)
    columns: tuple[str, ...] = field(default=None, converter=_roles)
    shared: frozenset[str] = frozenset()
    decode: Decoding | None = field(default=None, converter=_decoding)
    origin: datetime | None = field(default=None, converter=parse_origin)
    unit: timedelta | None = field(default=None, converter=parse_unit)
    dates: DateOrder | None = field(default=None, converter=_date_order)
    as_is: bool = False
    sheet: tuple[tuple[str, str], ...] = field(default=None, converter=_pairs)
    priority: str | None = None
    vehicles: int | None = field(default=None, validator=_count)
    scale: int | None = field(default=None, validator=_count)
    encoding: str | None = field(default=None, converter=_encoding)

    def ignores(self, heading: str) -> bool:
        """Whether the user has said that a column is not to be read."""
        said = (name.casefold().split() for role, name in self.column if role == IGNORE)
        return bool(self.columns) or heading.casefold().split() in said
