"""Records and batches as JSON, each on one line, and in the lowest version that can hold it."""

import hashlib
import json
from os import PathLike
from pathlib import Path
from typing import Any

from attrs import evolve
from cattrs.preconf.json import make_converter

from shopbench.formats import (
    document_body,
    parse_json,
    solution_from_data,
    solution_to_data,
    structure,
)
from shopbench.model import Front, Point, Solution
from shopbench.records.batch import Batch
from shopbench.records.record import Record
from shopbench.support.errors import InputError, naming_file
from shopbench.support.files import write_atomically

RECORD_FORMAT = "shopbench-run"
BATCH_FORMAT = "shopbench-batch"
VERSION = 1
_WITH_A_FRONT = 3  # the version of a record that has one
_NEWEST = 4
# The keys that version 4 added, each with the value at which it is left out.
_NEW_IN_RECORDS: dict[str, Any] = {
    "name": "",
    "origin": None,
    "standard": None,
    "metadata_hash": None,
    "extensions": {},
    "extensions_hash": "",
}
_NEW_IN_BATCHES = {"hardware": None, "name": "", "workload": 0}

_writer = make_converter(unstruct_collection_overrides={tuple: list})
_writer.register_unstructure_hook(Solution, solution_to_data)


def record_to_data(record: Record) -> dict[str, Any]:
    data = {"format": RECORD_FORMAT, "version": VERSION, **_writer.unstructure(record)}
    del data["intact"]
    if front := data.pop("front"):
        data |= {"version": _WITH_A_FRONT, "pareto": front}
    data = _without_unused(data, _NEW_IN_RECORDS)
    return data | {"checksum": _checksum(data)}


def _without_unused(data: dict[str, Any], new_keys: dict[str, Any]) -> dict[str, Any]:
    unused = {key for key, default in new_keys.items() if data[key] == default}
    kept = {key: value for key, value in data.items() if key not in unused}
    return kept if unused == new_keys.keys() else kept | {"version": _NEWEST}


def write_record(record: Record, path: str | PathLike[str]) -> None:
    write_atomically(path, _compact(record_to_data(record)))


def read_record(path: str | PathLike[str]) -> Record:
    """The record in a file. One that was edited but still makes sense is not ``intact``."""
    with naming_file(path):
        data = _read(path)
        body = document_body(data, RECORD_FORMAT, _NEWEST)
        front = body.pop("pareto", None)
        schedule = body.pop("solution", None)
        checksum = body.pop("checksum", None)
        return evolve(
            structure(body, Record),
            solution=None if schedule is None else solution_from_data(schedule, "$.solution"),
            front=None if front is None else _front(front),
            intact=checksum == _checksum(data),
        )


def _front(data: Any) -> Front:
    if not isinstance(data, dict) or not isinstance(data.get("points"), list):
        raise InputError("expected an object with a list of points", "$.pareto")
    points = []
    for number, each in enumerate(data["points"]):
        place, fields = f"$.pareto.points[{number}]", each if isinstance(each, dict) else {}
        values = structure(fields.get("values"), tuple[int, ...], f"{place}.values")
        points.append(
            Point(values, solution_from_data(fields.get("solution"), f"{place}.solution"))
        )
    return evolve(structure(data | {"points": []}, Front, "$.pareto"), points=tuple(points))


def record_schema() -> Any:
    """The JSON Schema of a record."""
    return json.loads(Path(__file__).with_name("run.schema.json").read_bytes())


def batch_to_text(batch: Batch) -> str:
    data = {"format": BATCH_FORMAT, "version": VERSION, **_writer.unstructure(batch)}
    return _compact(_without_unused(data, _NEW_IN_BATCHES))


def read_batch(path: str | PathLike[str]) -> Batch:
    with naming_file(path):
        return structure(document_body(_read(path), BATCH_FORMAT, _NEWEST), Batch)


def _read(path: str | PathLike[str]) -> Any:
    try:
        return parse_json(Path(path).read_text("utf-8-sig"))
    except UnicodeDecodeError as error:
        raise InputError("expected JSON in UTF-8", f"byte {error.start}") from None


def _compact(data: dict[str, Any]) -> str:
    return json.dumps(data, separators=(",", ":"), allow_nan=False) + "\n"


def _checksum(data: dict[str, Any]) -> str:
    """A hash of the content, whatever its layout. It shows an edit, but anyone can recompute it."""
    content = {key: value for key, value in data.items() if key != "checksum"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]
