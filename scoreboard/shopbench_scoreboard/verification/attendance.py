"""Finds the runs that were asked for and have no sound record."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from attrs import evolve, frozen

from shopbench import InputError, Record
from shopbench.records import Hardware, RunKey, batch_files, read_batch
from shopbench_scoreboard.verification.problems import Kind, Problem, unreadable


@frozen
class LostRun:
    """A run with no sound record. It scores the worst gap, so that losing a run never pays.

    Attributes:
        hardware: Where it may have run: on whatever did the other runs of its folder.
        rejected: It has a record, which failed verification.
    """

    key: RunKey
    label: str
    hardware: frozenset[Hardware]
    rejected: bool

    @property
    def status(self) -> str:
        return "rejected" if self.rejected else "missing"


class _Request(NamedTuple):
    label: str
    file: Path


def lost_runs(
    folder: Path, records: Mapping[Path, Record], rejected: Collection[Path]
) -> tuple[list[LostRun], list[Problem]]:
    """Results from several machines may lie side by side, each part with its own batch files."""
    asked, problems = _read_batches(folder)
    parts: dict[Path, dict[Path, Record]] = defaultdict(dict)
    for file, record in records.items():
        parts[next((part for part in file.parents if part in asked), folder)][file] = record
    stored = {(record.key, record.hardware) for record in records.values()}
    sound = {(each.key, each.hardware) for file, each in records.items() if file not in rejected}

    lost = []
    for part in dict.fromkeys([*asked, *parts]):
        hardware = _hardware(parts[part].values() or records.values())
        requests = dict(_implied(parts[part], asked[part])) | asked[part]
        for key, (label, file) in requests.items():
            if not any((key, each) in sound for each in hardware):
                has_record = any((key, each) in stored for each in hardware)
                lost.append(LostRun(key, label, hardware, has_record))
                if not has_record:
                    problems.append(Problem(Kind.MISSING, f"{key}: the run is missing", file))
    return lost, problems


def _read_batches(folder: Path) -> tuple[dict[Path, dict[RunKey, _Request]], list[Problem]]:
    """For each part of the folder, the runs asked for and the file that asks."""
    asked: dict[Path, dict[RunKey, _Request]] = defaultdict(dict)
    problems = []
    for file in batch_files(folder):
        try:
            batch = read_batch(file)
        except InputError as error:
            problems.append(unreadable(error, file))
        else:
            asked[file.parent.parent] |= dict.fromkeys(batch.runs(), _Request(batch.label, file))
    return asked, problems


def _hardware(records: Collection[Record]) -> frozenset[Hardware]:
    intact = [record for record in records if record.intact]
    return frozenset(record.hardware for record in intact or records)


def _implied(
    records: Mapping[Path, Record], asked: Collection[RunKey]
) -> Iterator[tuple[RunKey, _Request]]:
    """Records that no batch file accounts for should have each of their seeds on each instance."""
    strays = {
        record.key: _Request(record.label, file.parent)
        for file, record in records.items()
        if record.key not in asked and (record.intact or not asked)
    }
    seeds = defaultdict(set)
    for key in strays:
        seeds[_series(key)].add(key.seed)
    for key, request in {evolve(key, seed=0): each for key, each in strays.items()}.items():
        for seed in sorted(seeds[_series(key)]):
            yield evolve(key, seed=seed), request


def _series(key: RunKey) -> RunKey:
    return evolve(key, instance="", fingerprint="", seed=0)
