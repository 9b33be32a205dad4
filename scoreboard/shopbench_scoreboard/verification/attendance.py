"""Finds the runs that were asked for and have no sound record."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from attrs import evolve, frozen

from shopbench import InputError, Record
from shopbench.records import Hardware, RunKey, batch_files, read_batch
from shopbench_scoreboard.verification.problems import Fault, FaultKind, unreadable


@frozen
class LostRun:
    """A run with no sound record. It scores the worst gap, so that losing a run never pays.

    Attributes:
        hardware: Where it may have run: on its batch's, or else on whatever did the other runs
            of its folder.
        rejected: It has a record, which failed verification.
    """

    key: RunKey
    label: str
    hardware: frozenset[Hardware]
    rejected: bool

    @property
    def status(self) -> str:
        return "rejected" if self.rejected else "missing"


class _Run(NamedTuple):
    """A run that is wanted on this hardware, or if that is None, on any."""

    key: RunKey
    hardware: Hardware | None


class _Request(NamedTuple):
    label: str
    file: Path


def lost_runs(
    folder: Path, records: Mapping[Path, Record], rejected: Collection[Path]
) -> tuple[list[LostRun], list[Fault]]:
    """Results from several machines may lie side by side, each part with its own batch files."""
    asked, problems = _read_batches(folder)
    parts: dict[Path, dict[Path, Record]] = defaultdict(dict)
    for file, record in records.items():
        parts[next((part for part in file.parents if part in asked), folder)][file] = record
    stored = {(record.key, record.hardware) for record in records.values()}
    sound = {(each.key, each.hardware) for file, each in records.items() if file not in rejected}

    lost = {}
    for part in dict.fromkeys([*asked, *parts]):
        any_hardware = _hardware(parts[part].values() or records.values())
        requests = dict(_implied(parts[part], asked[part])) | asked[part]
        requests = dict(_passed_over(requests)) | requests
        for (key, own_hardware), (label, file) in requests.items():
            hardware = frozenset([own_hardware]) if own_hardware else any_hardware
            if (key, hardware) in lost or any((key, each) in sound for each in hardware):
                continue
            has_record = any((key, each) in stored for each in hardware)
            lost[key, hardware] = LostRun(key, label, hardware, has_record)
            if not has_record:
                problems.append(Fault(FaultKind.MISSING, f"{key}: the run is missing", file))
    return list(lost.values()), problems


def _read_batches(folder: Path) -> tuple[dict[Path, dict[_Run, _Request]], list[Fault]]:
    """For each part of the folder, the runs asked for and the file that asks."""
    asked: dict[Path, dict[_Run, _Request]] = defaultdict(dict)
    problems = []
    for file in batch_files(folder):
        try:
            batch = read_batch(file)
        except InputError as error:
            problems.append(unreadable(error, file))
        else:
            runs = (_Run(key, batch.hardware) for key in batch.runs())
            asked[file.parent.parent] |= dict.fromkeys(runs, _Request(batch.label, file))
    return asked, problems


def _hardware(records: Collection[Record]) -> frozenset[Hardware]:
    intact = [record for record in records if record.intact]
    return frozenset(record.hardware for record in intact or records)


def _implied(
    records: Mapping[Path, Record], asked: Collection[_Run]
) -> Iterator[tuple[_Run, _Request]]:
    """Records that no batch file accounts for should have each of their seeds on each instance.

    Nothing says that a cluster did them, so each kind of hardware has to have them all.
    """
    strays = {
        _Run(record.key, record.hardware): _Request(record.label, file.parent)
        for file, record in records.items()
        if (record.key, record.hardware) not in asked and (record.key, None) not in asked
        if record.intact or not asked
    }
    seeds = defaultdict(set)
    for run in strays:
        seeds[_series(run)].add(run.key.seed)
    for run, request in {_with_seed(run, 0): each for run, each in strays.items()}.items():
        for seed in sorted(seeds[_series(run)]):
            yield _with_seed(run, seed), request


def _passed_over(requests: Mapping[_Run, _Request]) -> Iterator[tuple[_Run, _Request]]:
    """N seeds are those from 0 to N - 1. Any others were picked by hand."""
    seeds = Counter(_with_seed(run, 0) for run in requests)
    for run, request in {_with_seed(run, 0): each for run, each in requests.items()}.items():
        for seed in range(seeds[run]):
            yield _with_seed(run, seed), request


def _with_seed(run: _Run, seed: int) -> _Run:
    return _Run(evolve(run.key, seed=seed), run.hardware)


def _series(run: _Run) -> _Run:
    return _Run(evolve(run.key, instance="", fingerprint="", seed=0), run.hardware)
