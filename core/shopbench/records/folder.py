"""The layout of a results folder. Nothing in it depends on where the folder is."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from attrs import astuple

from shopbench.records.batch import Batch
from shopbench.records.documents import RECORD_FORMAT, batch_to_text, read_batch
from shopbench.records.record import Hardware, RunKey
from shopbench.support.errors import InputError, naming_file
from shopbench.support.files import write_atomically

_RUNS = "runs"
_BATCHES = "batches"
_BYTES_SNIFFED = 4096


def record_path(folder: Path, key: RunKey, hardware: Hardware | None = None) -> Path:
    """Where a run belongs. A run has one place, so writing it twice cannot double it.

    Without the hardware, it is the place that earlier releases gave the run.
    """
    *identity, name, workload = astuple(key)
    if name or workload:
        identity += [name, workload]
    stem = f"{_slug(key.instance)}.seed{key.seed}.{_digest(json.dumps(identity))}"
    if hardware:
        stem += f".{_digest(json.dumps(astuple(hardware)))}"
    return folder / _RUNS / _slug(key.suite) / _slug(key.name or key.solver) / f"{stem}.json"


def record_files(folder: str | os.PathLike[str]) -> list[Path]:
    """Every record at any depth, so that folders can be merged by putting them side by side.

    These are the JSON files below a folder named ``runs``, and any other that says it is a record.
    """
    return [path for path, above in _json_files(folder) if _RUNS in above or _says_record(path)]


def store_batch(batch: Batch, folder: Path) -> None:
    text = batch_to_text(batch)
    name = f"{_slug(batch.suite)}.{_slug(batch.name or batch.solver)}.{_digest(text)}.json"
    write_atomically(folder / _BATCHES / name, text)


def batch_files(folder: str | os.PathLike[str]) -> list[Path]:
    return [path for path, above in _json_files(folder) if above[-1:] == (_BATCHES,)]


def expected_runs(folder: str | os.PathLike[str]) -> dict[RunKey, Path]:
    """Every run that was asked for in the folder, and the batch file that asks for it."""
    return {key: path for path in batch_files(folder) for key in read_batch(path).runs()}


def remove_drafts(folder: Path) -> None:
    """Clear away what a killed process left half written."""
    for part in (_RUNS, _BATCHES):
        for draft in (folder / part).rglob(f".{'[0-9a-f]' * 32}.tmp"):
            with suppress(OSError):
                draft.unlink()


def _json_files(folder: str | os.PathLike[str]) -> Iterator[tuple[Path, tuple[str, ...]]]:
    """Each JSON file that is not hidden, with the folders that lead down to it."""
    if not Path(folder).is_dir():
        raise InputError("there is no such folder of results", file=folder)
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        above = Path(parent).relative_to(folder).parts
        for name in sorted(files):
            if name.endswith(".json") and not name.startswith("."):
                yield Path(parent, name), above


def _says_record(path: Path) -> bool:
    with naming_file(path), path.open("rb") as file:
        return f'"{RECORD_FORMAT}"'.encode() in file.read(_BYTES_SNIFFED)


def _slug(name: str) -> str:
    return re.sub(r"[^\w@+-]+", "-", name, flags=re.ASCII)[:60] or "-"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]
