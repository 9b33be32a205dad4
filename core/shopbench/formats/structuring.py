"""Strict conversion between JSON data and attrs classes. Errors name their JSON path.

Left alone, cattrs coerces: it would read 4.5 as 4, and ``"arm"`` as a list of three letters.
"""

from collections.abc import Callable, Mapping
from enum import Enum, StrEnum
from functools import cache
from itertools import repeat
from typing import Any, TypeVar, get_args, get_origin

import attrs
from cattrs import AttributeValidationNote, ClassValidationError, Converter
from cattrs.gen import make_dict_structure_fn

from shopbench.formats.numbers import describe, whole_number
from shopbench.model import VERSION_1_OBJECTIVES, Objective, Weights, as_any_objective
from shopbench.support.errors import InputError, suggest

T = TypeVar("T")
_Hook = Callable[[Any, Any], Any]


def structure(data: object, kind: type[T], place: str = "$") -> T:
    """Build ``kind`` from parsed JSON that lies at ``place`` in its document."""
    try:
        return _converter().structure(data, kind)
    except InputError as error:
        raise _within(place, error) from None


def unstructure(value: object) -> Any:
    """JSON data for an attrs object, without the fields that are at their defaults."""
    return _converter().unstructure(value)


def document_body(data: object, format: str, version: int, place: str = "$") -> dict[str, Any]:
    """A document without its ``format`` and ``version`` keys, once they are seen to be right."""
    if not isinstance(data, dict):
        raise _expected(f"a {format} object", data, place)
    for key, right in (("format", f'"{format}"'), ("version", version)):
        if key not in data:
            raise InputError(f'missing key {key!r}; expected "{key}": {right}', place)
    if data["format"] != format:
        raise _expected(repr(format), data["format"], f"{place}.format")
    found = structure(data["version"], int, f"{place}.version")
    if found > version:
        cause = f"version {found} is newer than this shopbench reads ({version}); upgrade shopbench"
        raise InputError(cause, f"{place}.version")
    if found < 1:
        raise _expected(f"version {version}", found, f"{place}.version")
    return {key: value for key, value in data.items() if key not in ("format", "version")}


@cache
def _converter() -> Converter:
    converter = Converter(
        omit_if_default=True,
        forbid_extra_keys=True,
        unstruct_collection_overrides={tuple: list},
    )
    converter.register_structure_hook(int, _integer)
    converter.register_structure_hook(float, _real)
    converter.register_structure_hook(bool, _exactly(bool, "true or false"))
    converter.register_structure_hook(str, _exactly(str, "quoted text"))
    for enum in (Enum, StrEnum):
        converter.register_structure_hook(enum, _member)
        converter.register_unstructure_hook(enum, lambda member: member.value)
    converter.register_structure_hook(Objective | Weights, _objective)
    converter.register_unstructure_hook(Objective | Weights, _objective_data)
    converter.register_structure_hook_factory(attrs.has, _object_hook)
    converter.register_structure_hook_factory(_is_generic(tuple, list), _list_hook)
    converter.register_structure_hook_factory(_is_generic(Mapping, dict), _mapping_hook)
    return converter


def _is_generic(*origins: type) -> Callable[[Any], bool]:
    return lambda kind: get_origin(kind) in origins


def _expected(what: str, value: object, place: str = "") -> InputError:
    return InputError(f"expected {what}, not {describe(value)}", place)


def _within(place: str, error: InputError) -> InputError:
    return InputError(error.cause, place + error.place.removeprefix("$"))


def _integer(value: object, _: type) -> int:
    if type(value) is int:
        return value
    if not isinstance(value, float):
        raise _expected("a whole number without quotes", value)
    return whole_number(value)


def _real(value: object, _: type) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
        raise _expected("a finite number", value)
    return float(value)


def _exactly(kind: type, what: str) -> _Hook:
    def hook(value: object, _: type) -> object:
        if not isinstance(value, kind):
            raise _expected(what, value)
        return value

    return hook


def _member(value: object, kind: type[Enum]) -> Enum:
    try:
        return kind(value)
    except ValueError:
        hint = suggest(str(value), (member.value for member in kind))
        raise InputError(f"unknown {kind.__name__.lower()} {describe(value)}; {hint}") from None


def _objective(value: object, _: type) -> Objective | Weights:
    if not isinstance(value, str | dict):
        raise _expected("a metric's name, or an object of weights by metric", value)
    weights = (
        {value: 1} if isinstance(value, str) else _converter().structure(value, dict[str, int])
    )
    try:
        return as_any_objective(weights)
    except InputError as error:
        raise InputError(error.cause, error.place.removeprefix("$.objective")) from None


def _objective_data(objective: Objective | Weights) -> object:
    if objective in VERSION_1_OBJECTIVES:
        return objective.value
    return dict(objective.by_name) if isinstance(objective, Weights) else {objective.value: 1}


def _list_hook(kind: Any, converter: Converter) -> _Hook:
    build, kinds = get_origin(kind), get_args(kind)
    any_length = build is list or kinds[-1] is ...
    readers = [(converter.get_structure_hook(each), each) for each in kinds if each is not ...]

    def hook(values: object, _: type) -> object:
        if not isinstance(values, list | tuple):
            raise _expected("a list", values)
        if not any_length and len(values) != len(kinds):
            raise InputError(f"expected a list of {len(kinds)} items, not of {len(values)}")
        items = []
        each_reader = repeat(readers[0]) if any_length else readers
        try:
            for value, (read, item_kind) in zip(values, each_reader, strict=False):
                items.append(read(value, item_kind))
        except InputError as error:
            raise _within(f"[{len(items)}]", error) from None
        return build(items)

    return hook


def _mapping_hook(kind: Any, converter: Converter) -> _Hook:
    value_kind = get_args(kind)[1]
    read = converter.get_structure_hook(value_kind)

    def hook(values: object, _: type) -> object:
        if not isinstance(values, dict):
            raise _expected("an object", values)
        members = {}
        try:
            for key, value in values.items():
                members[key] = read(value, value_kind)
        except InputError as error:
            raise _within(f".{key}", error) from None
        return members

    return hook


def _object_hook(kind: Any, converter: Converter) -> _Hook:
    read = make_dict_structure_fn(kind, converter)

    def hook(values: object, _: type) -> object:
        if not isinstance(values, dict):
            raise _expected("an object", values)
        try:
            return read(values, kind)
        except ClassValidationError as group:
            raise _key_fault(values, kind) or _field_fault(group.exceptions[0]) from None

    return hook


def _key_fault(values: Mapping[str, object], kind: Any) -> InputError | None:
    fields = attrs.fields_dict(kind)
    for key in values:
        if key not in fields:
            return InputError(f"unknown key {describe(key)}; {suggest(key, fields)}")
    for name, field in fields.items():
        if field.default is attrs.NOTHING and name not in values:
            return InputError(f"missing key {name!r}")
    return None


def _field_fault(fault: BaseException) -> InputError:
    error = fault if isinstance(fault, InputError) else InputError(str(fault))
    for note in getattr(fault, "__notes__", ()):
        if isinstance(note, AttributeValidationNote):
            return _within(f".{note.name}", error)
    return error
