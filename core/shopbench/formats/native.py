"""shopbench's own JSON formats."""

import json
from collections.abc import Iterator, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from shopbench.formats.json_text import dump_json, parse_json
from shopbench.formats.source import read_source, reading
from shopbench.formats.structuring import document_body, structure, unstructure
from shopbench.model import COLUMNS, VERSION_1_OBJECTIVES, Instance, Objective, Solution
from shopbench.moved import forwarding
from shopbench.support.errors import InputError

INSTANCE_FORMAT = "shopbench-instance"
SOLUTION_FORMAT = "shopbench-solution"
VERSION = 4

# The keys that later versions added, each with its version, within the lists that hold them.
_Keys = Mapping[str, "_Keys | int"]
_IN_OPERATIONS = {"workers": 2, "pausable": 2, "wait": 3, "uses": 4, "start_up": 4}
_NEW_KEYS: Mapping[str, _Keys] = {
    INSTANCE_FORMAT: {
        "workers": 2,
        "pools": 4,
        "extensions": 4,
        "vehicles": 3,
        "depot": 3,
        "machines": {"breaks": 2, "shifts": 2, "blocking": 3, "power": 3, "overtime": 4},
        "jobs": {"deadline": 2, "plans": {"operations": _IN_OPERATIONS}},
    },
    SOLUTION_FORMAT: {
        "operations": {each.name: each.version for each in COLUMNS if each.version > 1}
    },
}


def instance_from_data(data: object, place: str = "$") -> Instance:
    """The instance in parsed JSON."""
    return structure(_body(data, INSTANCE_FORMAT, place), Instance, place)


def solution_from_data(data: object, place: str = "$") -> Solution:
    """The solution in parsed JSON. Unknown ids and negative times are left to the checker."""
    return structure(_body(data, SOLUTION_FORMAT, place), Solution, place)


def instance_to_data(instance: Instance) -> dict[str, Any]:
    """The instance as JSON data, in the oldest version that can hold it."""
    body = unstructure(instance)
    for job in body["jobs"]:
        job["plans"] = job.pop("plans")  # the long part reads best last
    first = {"name": instance.name, "objective": Objective.MAKESPAN.value}
    resources = ("machines", "workers", "pools", "vehicles", "depot")
    first |= {key: body[key] for key in resources if key in body}
    return _document(INSTANCE_FORMAT, first | body)


def solution_to_data(solution: Solution) -> dict[str, Any]:
    """The solution as JSON data, in the oldest version that can hold it."""
    return _document(SOLUTION_FORMAT, unstructure(solution))


def instance_to_json(instance: Instance) -> str:
    return dump_json(instance_to_data(instance))


def read_json(path: str | PathLike[str]) -> Any:
    """The data in a JSON file, decoded and parsed as strictly as instances are."""
    with reading(path):
        return parse_json(read_source(path).text)


def is_native(data: object) -> bool:
    """Whether parsed JSON says that it is one of shopbench's own documents."""
    return isinstance(data, dict) and str(data.get("format")).startswith("shopbench")


def json_schema(kind: Literal["instance", "solution"]) -> Any:
    """The JSON Schema of one of the two formats."""
    file = Path(__file__).parent / "schemas" / f"{kind}.schema.json"
    return json.loads(file.read_bytes())


def _document(format: str, body: dict[str, Any]) -> dict[str, Any]:
    version = max((needed for needed, _, _ in _uses(format, body)), default=1)
    return {"format": format, "version": version, **body}


def _body(data: Any, format: str, place: str) -> dict[str, Any]:
    body = document_body(data, format, VERSION, place)
    said = data["version"]
    uses = _uses(format, body) if said < VERSION else ()
    needed, what, path = max(uses, key=lambda use: use[0], default=(1, "", ""))
    if needed > said:
        cause = f"{what} needs format version {needed}, but the file says {said}"
        raise InputError(f'{cause}; write "version": {needed}', place + path)
    return body


def _uses(format: str, body: dict[str, Any]) -> Iterator[tuple[int, str, str]]:
    """What version 1 lacks in a document, each with the version that added it and its path."""
    for index, job in enumerate(jobs if isinstance(jobs := body.get("jobs"), list) else ()):
        if isinstance(job, dict) and isinstance(job.get("due"), Real) and job["due"] < 0:
            yield 3, "a negative due date", f".jobs[{index}].due"
    if format == INSTANCE_FORMAT:
        objective = body.get("objective")
        if Objective.ENERGY in (objective if isinstance(objective, dict) else [objective]):
            yield 3, "the metric 'energy'", ".objective"
        elif isinstance(objective, dict):
            yield 2, "an objective of weights", ".objective"
        elif objective in list(Objective) and objective not in VERSION_1_OBJECTIVES:
            yield 2, f"the objective {objective!r}", ".objective"
        yield from _new_keys(body, {"workers": {"overtime": 4}})
    yield from _new_keys(body, _NEW_KEYS[format])


def _new_keys(record: object, keys: _Keys) -> Iterator[tuple[int, str, str]]:
    if not isinstance(record, dict):
        return
    for key, within in keys.items():
        if isinstance(within, int):
            if key in record:
                yield within, f"the key {key!r}", f".{key}"
        elif isinstance(record.get(key), list):
            for index, item in enumerate(record[key]):
                for needed, what, path in _new_keys(item, within):
                    yield needed, what, f".{key}[{index}]{path}"


__getattr__ = forwarding(__name__)
