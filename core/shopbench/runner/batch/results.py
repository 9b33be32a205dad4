"""A results folder while a batch writes to it: what is asked for, done, and still missing."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from attrs import evolve

from shopbench.records import (
    Batch,
    Hardware,
    Record,
    RunKey,
    batch_files,
    read_batch,
    read_record,
    record_files,
    record_path,
    store_batch,
    write_record,
)
from shopbench.runner.batch.selection import Selection
from shopbench.runner.process import workload
from shopbench.runner.referee import Entrant, Task
from shopbench.runner.settings import Settings
from shopbench.suites import store_suite
from shopbench.support.errors import InputError, naming_file
from shopbench.support.locks import lock


@contextmanager
def sole_use(folder: Path, tell: Callable[[str], None]) -> Iterator[None]:
    """Wait for any other batch on the folder, which then may have done some of this one's runs."""
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file; results go into a folder", file=folder)
    with lock(folder, lambda: tell(f"waiting for another `shopbench run` to finish with {folder}")):
        yield


def ask_for(
    folder: Path,
    selection: Selection,
    entrants: Sequence[Entrant],
    settings: Settings,
    seeds: int,
    hardware: Hardware | None = None,
) -> dict[RunKey, Task]:
    """Note in the folder that these runs are wanted, and give the task for each."""
    store_suite(selection.suite, folder)
    problems = {problem.name: problem for problem in selection.problems}
    tasks = {}
    for entrant in entrants:
        batch = Batch(
            solver=entrant.name,
            solver_version=entrant.version,
            params=entrant.params,
            label=entrant.label_under(settings),
            suite=selection.suite.id,
            instances={name: problem.fingerprint for name, problem in problems.items()},
            time_limit=float(settings.time_limit),
            threads=settings.threads,
            memory_limit_mb=settings.memory_limit_mb,
            seeds=tuple(range(seeds if entrant.randomized else 1)),
            hardware=hardware,
            name=entrant.row_name,
            workload=workload.VERSION if settings.standard else 0,
        )
        store_batch(batch, folder)
        for key in batch.runs():
            tasks[key] = Task(entrant, problems[key.instance], settings, key.seed)
    return tasks


def stored_records(folder: Path) -> Iterator[tuple[Path, Record]]:
    """The records that can be read. A damaged one counts as missing, and is written anew."""
    for path in record_files(folder):
        with suppress(InputError):
            yield path, read_record(path)


def asked_of_a_cluster(folder: Path) -> set[RunKey]:
    """The runs of the batches that name no hardware."""
    keys: set[RunKey] = set()
    for path in batch_files(folder):
        with suppress(InputError):
            batch = read_batch(path)
            if batch.hardware is None:
                keys.update(batch.runs())
    return keys


class StoredRuns:
    """The records that a folder had when a batch began, without their schedules."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._records: dict[RunKey, dict[Path, Record]] = defaultdict(dict)
        for path, record in stored_records(folder):
            self._records[record.key][path] = evolve(record, solution=None, front=None)
        self._readable = {path for records in self._records.values() for path in records}

    def of(self, key: RunKey) -> dict[Path, Record]:
        """The run's records, on any hardware."""
        return self._records[key]

    def store(self, record: Record) -> Path:
        """A run that is done again replaces its old record, also one that was damaged."""
        same = [p for p, old in self.of(record.key).items() if old.hardware == record.hardware]
        path = same[0] if same else record_path(self._folder, record.key, record.hardware)
        write_record(record, path)
        if (older_place := record_path(self._folder, record.key)) not in self._readable:
            with naming_file(older_place):
                older_place.unlink(missing_ok=True)
        return path
