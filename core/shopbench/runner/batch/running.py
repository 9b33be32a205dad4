"""Runs solvers on suites into a folder, doing only the runs that the folder lacks."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple, Protocol

import psutil
from attrs import evolve, frozen

from shopbench.plugin import Registry
from shopbench.records import Hardware, Record, RunKey, Status, remove_drafts
from shopbench.runner.batch.cluster import Cluster
from shopbench.runner.batch.local import OnRecord, run_locally
from shopbench.runner.batch.results import StoredRuns, ask_for, asked_of_a_cluster, sole_use
from shopbench.runner.batch.selection import Selection
from shopbench.runner.process.extensions import hash_of_code
from shopbench.runner.referee import (
    Entrant,
    Task,
    hold_against_certificates,
    this_hardware,
    usable_cores,
)
from shopbench.runner.settings import Settings, require_whole
from shopbench.support.errors import InputError

UNRANKED = "unranked: it may have shared its cores with other runs"
_MOST_SEEDS = 10_000


class Observer(Protocol):
    """Hears how a batch is going."""

    def tell(self, message: str) -> None: ...

    def begin(self, done: int, total: int) -> None: ...

    def finish_run(self, record: Record) -> None: ...


@frozen(kw_only=True)
class BatchOptions:
    """How a batch is done.

    Attributes:
        jobs: Runs at a time. By default, as many as the cores or the cluster allow.
        unranked: Allow more threads than cores, and mark the runs as not fit for a ranking.
        retry_errors: Also do again the runs that ended in an error, or were starved of CPU.
    """

    settings: Settings
    seeds: int = 1
    jobs: int | None = None
    scheduler: str | None = None
    unranked: bool = False
    retry_errors: bool = False

    def __attrs_post_init__(self) -> None:
        require_whole(self.seeds, "seeds", 1, _MOST_SEEDS)
        if self.jobs is not None:
            require_whole(self.jobs, "jobs", 1)
        if self.settings.standard and (self.scheduler or self.unranked):
            raise InputError("runs in standard seconds each need a core of this machine")
        threads, cores = self.settings.threads, usable_cores()
        if self.settings.standard and self.local_jobs > cores:
            raise InputError(f"each run needs a core of its own, and there are {cores}", "--jobs")
        if not (self.scheduler or self.unranked) and self.local_jobs * threads > cores:
            raise InputError(
                f"--jobs {self.local_jobs} × --threads {threads} is more than the {cores} cores "
                "here, so the times would not be fair; lower them, or pass --unranked"
            )

    @property
    def local_jobs(self) -> int:
        if self.settings.standard and not self.jobs:  # two threads of one core slow each other
            return min(usable_cores(), psutil.cpu_count(logical=False) or 1)
        return self.jobs or max(1, usable_cores() // self.settings.threads)


class _Machines(NamedTuple):
    """What does the runs: this machine, or a cluster with these kinds of worker."""

    hardware: Collection[Hardware]
    execute: Callable[[Sequence[Task], OnRecord], None]


def run_batch(
    folder: Path,
    selections: Sequence[Selection],
    entrants: Sequence[Entrant],
    options: BatchOptions,
    registry: Registry,
    observer: Observer,
) -> list[Path]:
    """Each record is on disk as soon as its run ends, so a batch can be stopped at any moment.

    Gives the file of each run that was asked for, whether it is new or was stored.
    """
    with _machines(options, observer) as machines, sole_use(folder, observer.tell):
        remove_drafts(folder)
        # A cluster's batch that resumes keeps the runs of workers that have since left.
        resumed = asked_of_a_cluster(folder) if options.scheduler else set()
        hardware = None if options.scheduler else this_hardware()
        tasks: dict[RunKey, Task] = {}
        for chosen in selections:
            tasks |= ask_for(folder, chosen, entrants, options.settings, options.seeds, hardware)
        stored = StoredRuns(folder)
        files = {
            key: path
            for key, task in tasks.items()
            for path, record in stored.of(key).items()
            if record.hardware in machines.hardware or key in resumed
            if _stands(record, task, options)
        }

        def store(task: Task, record: Record) -> None:
            record = hold_against_certificates(record, task.problem.instance, registry)
            if options.unranked:
                record = evolve(record, flags=(UNRANKED, *record.flags))
            files[record.key] = stored.store(record)
            observer.finish_run(record)

        if files:
            observer.tell(_reuse_notice([tasks[key] for key in files], folder))
        observer.begin(len(files), len(tasks))
        machines.execute([task for key, task in tasks.items() if key not in files], store)
    return list(files.values())


def _reuse_notice(tasks: Sequence[Task], folder: Path) -> str:
    counts = Counter(f"{task.entrant.name} (version {task.entrant.version})" for task in tasks)
    which = ", ".join(f"{count} of {solver}" for solver, count in counts.items())
    return f"reusing runs stored in {folder}: {which}; to do them again, choose another folder"


def _stands(record: Record, task: Task, options: BatchOptions) -> bool:
    if UNRANKED in record.flags and not options.unranked:
        return False
    if options.retry_errors and (record.status is Status.ERROR or record.starved):
        return False
    if record.extensions_hash != hash_of_code(task.problem.extensions):
        return False
    return record.metadata_hash in (None, task.problem.metadata_hash)


@contextmanager
def _machines(options: BatchOptions, observer: Observer) -> Iterator[_Machines]:
    if not options.scheduler:
        yield _Machines(
            [this_hardware()],
            lambda tasks, store: run_locally(tasks, options.local_jobs, store, observer.tell),
        )
        return
    with closing(Cluster(options.scheduler, observer.tell)) as cluster:
        yield _Machines(
            cluster.hardware(),
            lambda tasks, store: cluster.run(tasks, options.jobs, not options.unranked, store),
        )
