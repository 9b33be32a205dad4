"""Does stored runs again on this machine, under the conditions that their records name."""

from collections.abc import Iterable

from attrs import evolve

from shopbench.plugin import Registry
from shopbench.records import Record
from shopbench.runner.batch.local import run_locally
from shopbench.runner.batch.running import Observer
from shopbench.runner.referee import Entrant, Task, hold_against_certificates, suite_problem
from shopbench.runner.settings import Settings
from shopbench.suites import SuiteEntry

_PREPARE_LIMIT = 600.0  # a record does not say how long its solver was allowed


def repeat_runs(
    runs: Iterable[tuple[Record, Entrant, SuiteEntry]], registry: Registry, observer: Observer
) -> list[Record]:
    """A new record for each, in their order. They are done one at a time, and none is stored."""
    tasks = [_task(*run) for run in runs]
    records: dict[int, Record] = {}

    def keep(task: Task, record: Record) -> None:
        records[id(task)] = hold_against_certificates(record, task.problem.instance, registry)
        observer.finish_run(record)

    observer.begin(0, len(tasks))
    run_locally(tasks, 1, keep, observer.tell)
    return [records[id(task)] for task in tasks]


def _task(record: Record, entrant: Entrant, entry: SuiteEntry) -> Task:
    problem = suite_problem(record.suite, entry, entry.load())
    settings = Settings(
        time_limit=record.key.time_limit,
        threads=record.threads,
        memory_limit_mb=record.memory_limit_mb,
        prepare_limit=_PREPARE_LIMIT,
        standard=record.standard is not None,
    )
    front = record.front.metrics if record.front else ()
    return Task(entrant, evolve(problem, front=front), settings, record.seed)
