"""What a layout file says."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

from attrs import frozen

from shopbench.formats.schedules.rows import ROLES as SCHEDULE_ROLES
from shopbench.formats.source import naming_place, read_source
from shopbench.model import ID_COLUMNS, TIME_COLUMNS
from shopbench.support.errors import InputError, naming_file, suggest

ROW = "row"  # no role of a row's own: it only pairs the rows of several parts
ROLES = {
    "schedule": tuple(role for role in SCHEDULE_ROLES if role != "kind"),
    "instance": (
        "job",
        "plan",
        "operation",
        "machine",
        "worker",
        "duration",
        "release",
        "due",
        "deadline",
        "weight",
        "family",
        "after",
        "step",
        "setup",
        "lot_size",
        "unit_time",
        "pausable",
        "min_wait",
        "max_wait",
    ),
}
OPERATIONS = "operations"
_HOURS = ("machine", "worker", "days", "date", "from", "to")
# What else a part may hold, with its roles.
_BESIDE: dict[str, dict[str, tuple[str, ...]]] = {
    "schedule": {"trips": ("vehicle", "job", "operation")},
    "instance": {
        "transport": ("from", "to", "duration"),
        "changeovers": ("machine", "from", "to", "duration"),
        "breaks": _HOURS,
        "shifts": _HOURS,
    },
}
IDS = ID_COLUMNS
TIMES: tuple[str, ...] = (*TIME_COLUMNS, "duration", "release", "due", "deadline")
TIMES += ("setup", "unit_time", "min_wait", "max_wait")

Field = str | int  # a heading, a key, a group or a counter; or a place in the row, from 1

_OF_A_FILE: dict[str, type] = {"reads": str, "part": list, "bases": dict, "unit": str}
_OF_A_FILE |= {"decimal": str, "no_duration": list, "operation_scope": str, "machine_scope": str}
_OF_A_FILE |= {"claim": str, "ignore_lines": list}
_OF_A_PART: dict[str, type] = {"fields": dict, "ignore": list, "path": str, "pattern": str}
_OF_A_PART |= {"line": str, "lines": str, "after": str, "skip": list}
_OF_A_PART |= {"sheet": str, "separator": str, "header": int, "across": list, "holds": str}
_OF_A_TABLE = ("sheet", "separator", "header", "across")
_NEEDLESS = {
    "path": ("pattern", "line", "lines", "after", "skip", *_OF_A_TABLE),
    "pattern": _OF_A_TABLE,
    "a table": ("line",),
}
_CHOICES = {
    "reads": ("instance", "schedule"),
    "decimal": (".", ","),
    "unit": ("s", "min", "h"),
    "operation_scope": ("job", "instance"),
    "machine_scope": ("shop", "options"),
    "separator": (",", ";", "\t", "|", " "),
}
_KINDS = {str: "text in quotes", list: "a list", dict: "a table", int: "a whole number"}


@frozen(kw_only=True)
class Part:
    """Where some rows are, and the fields that make each role. See docs/describing.md."""

    holds: str
    roles: Sequence[str]
    fields: Mapping[str, Sequence[Field]]
    ignore: Sequence[Field]
    path: str | None
    pattern: re.Pattern[str] | None
    line: re.Pattern[str] | None
    lines: range
    after: re.Pattern[str] | None
    skip: Sequence[re.Pattern[str]]
    sheet: str | None
    separator: str
    header: int | None
    across: Sequence[Field]


@frozen(kw_only=True)
class Layout:
    file: str
    reads: str
    parts: Sequence[Part]
    bases: Mapping[str, str]
    unit: str | None
    decimal: str | None
    no_duration: Sequence[str]
    operation_scope: str | None
    machine_scope: str | None
    claim: str | None
    ignore_lines: Sequence[range]


def layout_for(kind: str, files: Iterable[str | PathLike[str]]) -> Layout | None:
    """The one of these layout files that describes an instance, or a schedule."""
    found = [layout for layout in map(read_layout, files) if layout.reads == kind]
    if len(found) > 1:
        raise InputError(f"{found[0].file} describes the {kind} too; give one", file=found[1].file)
    return found[0] if found else None


def read_layout(path: str | PathLike[str]) -> Layout:
    with naming_file(path):
        try:
            data = tomllib.loads(read_source(path).text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            advice = "a pattern goes in single quotes"
            raise InputError(f"not TOML: {error}; {advice}") from None
        _require_keys(data, _OF_A_FILE if "part" in data else _OF_A_FILE | _OF_A_PART)
        if "reads" not in data:
            raise InputError('say what it describes: reads = "instance" or reads = "schedule"')
        for key in ("operation_scope", "machine_scope", "claim"):
            if key in data and data["reads"] == "instance":
                raise InputError("only a schedule has this; leave it out", key)
        parts = _parts(data)
        if all(part.holds != OPERATIONS for part in parts):
            raise InputError("no part holds the operations; add one without the key 'holds'")
        return Layout(
            file=str(path),
            reads=data["reads"],
            parts=parts,
            bases=_bases(data.get("bases", {})),
            unit=data.get("unit"),
            decimal=data.get("decimal"),
            no_duration=[str(each) for each in data.get("no_duration", ())],
            operation_scope=data.get("operation_scope"),
            machine_scope=data.get("machine_scope"),
            claim=data.get("claim"),
            ignore_lines=[
                _range(str(each), "ignore_lines") for each in data.get("ignore_lines", ())
            ],
        )


def _require_keys(data: object, kinds: Mapping[str, type]) -> None:
    if not isinstance(data, dict):
        raise InputError("expected a table, as under [[part]]")
    for key, value in data.items():
        if key not in kinds:
            raise InputError(f"unknown key {key!r}; {suggest(key, kinds)}")
        if type(value) is not kinds[key]:
            raise InputError(f"expected {_KINDS[kinds[key]]}, not {value!r}", key)
        if key in _CHOICES and value not in _CHOICES[key]:
            choices = ", ".join(map(repr, _CHOICES[key]))
            raise InputError(f"expected one of {choices}, not {value!r}", key)


def _parts(data: Mapping[str, Any]) -> list[Part]:
    if "part" not in data:
        return [_part(data, data["reads"])]
    if not data["part"]:
        raise InputError("there is no part; begin each with [[part]]", "part")
    parts = []
    for number, each in enumerate(data["part"], start=1):
        with naming_place(f"part {number}"):
            _require_keys(each, _OF_A_PART)
            parts.append(_part(each, data["reads"]))
    return parts


def _part(data: Mapping[str, Any], reads: str) -> Part:
    contents = {OPERATIONS: (*ROLES[reads], ROW), **_BESIDE[reads]}
    if (holds := data.get("holds", OPERATIONS)) not in contents:
        raise InputError(f"a part cannot hold {holds!r}; {suggest(holds, contents)}", "holds")
    roles = contents[holds]
    kind = next((each for each in ("path", "pattern") if each in data), "a table")
    for key in _NEEDLESS[kind]:
        if key in data:
            raise InputError(f"it has no meaning with {kind}; leave it out", key)
    fields = {}
    for role, given in data.get("fields", {}).items():
        if role not in roles:
            raise InputError(f"unknown role {role!r}; {suggest(role, roles)}", "fields")
        fields[role] = _fields(given if isinstance(given, list) else [given], f"fields.{role}")
        if len(fields[role]) != 1 and (role not in IDS or not fields[role]):
            raise InputError("expected one field; only ids may join several", f"fields.{role}")

    def pattern(key: str) -> re.Pattern[str] | None:
        return compiled(data[key], key) if key in data else None

    return Part(
        holds=holds,
        roles=roles,
        fields=fields,
        ignore=_fields(data.get("ignore", []), "ignore"),
        path=data.get("path"),
        pattern=pattern("pattern"),
        line=pattern("line"),
        lines=_range(data.get("lines", "1-"), "lines"),
        after=pattern("after"),
        skip=[compiled(str(each), "skip") for each in data.get("skip", ())],
        sheet=data.get("sheet"),
        separator=data.get("separator", ","),
        header=data.get("header"),
        across=_fields(data.get("across", []), "across"),
    )


def _fields(given: list[Any], place: str) -> list[Field]:
    for each in given:
        if not (type(each) is str or (type(each) is int and each >= 1)):
            raise InputError(f"expected a name in quotes or a number from 1, not {each!r}", place)
    return given


def compiled(pattern: str, place: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"not a regular expression: {error}", place) from None


def _range(text: str, place: str) -> range:
    found = re.fullmatch(r"\s*(\d{1,9})\s*(-\s*(\d{0,9}))?\s*", text)
    if not found:
        raise InputError(f'expected "3", "3-20" or "3-", not {text!r}', place)
    last = int(found[3] or 10**9) if found[2] else int(found[1])
    return range(int(found[1]), last + 1)


def _bases(given: Mapping[str, object]) -> dict[str, str]:
    for role, base in given.items():
        if role not in IDS:
            raise InputError(f"{role!r} is no id; {suggest(role, IDS)}", "bases")
        if str(base) not in ("0", "1", "names"):
            raise InputError(f'expected 0, 1 or "names", not {base!r}', f"bases.{role}")
    return {role: str(base) for role, base in given.items()}
