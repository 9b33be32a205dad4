"""Does tasks side by side on this machine."""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from statistics import fmean

from attrs import evolve

from shopbench.records import Record
from shopbench.runner.process.source import Source
from shopbench.runner.referee import Core, Slot, Task, measure_cores
from shopbench.runner.referee.preparations import Preparations

OnRecord = Callable[[Task, Record], None]

_QUIET_SHARE = 0.9


def run_locally(
    tasks: Sequence[Task],
    jobs: int,
    on_record: OnRecord,
    tell: Callable[[str], None] = lambda _: None,
) -> None:
    """``on_record`` is called by one thread at a time, and is never cut short by Ctrl-C.

    For runs in standard seconds, each slot has a core of its own, whose speed is measured first.
    """
    slots = min(jobs, len(tasks))
    if not slots:
        return
    cores: Sequence[Core | None] = [None] * slots
    if any(task.settings.standard for task in tasks):
        cores = measured = measure_cores(slots)
        tell(_speeds(measured))
    backlog = _Backlog(tasks)
    cancelled = threading.Event()
    preparations = Preparations(tell)
    one_at_a_time = threading.Lock()

    def work(core: Core | None) -> None:
        with Slot(cancelled, preparations=preparations) as slot:
            for task in backlog.share():
                record = slot.run(evolve(task, core=core) if task.settings.standard else task)
                with one_at_a_time:
                    on_record(task, record)

    with ThreadPoolExecutor(slots) as pool:
        try:
            for worker in as_completed([pool.submit(work, core) for core in cores]):
                worker.result()
        finally:
            cancelled.set()


def _speeds(cores: Sequence[Core]) -> str:
    speed = fmean(core.speed for core in cores)
    text = f"this machine's speed is {speed:.2f}, so a standard second takes {1 / speed:.2f} s"
    if (share := min(core.share for core in cores)) < _QUIET_SHARE:
        text += f"; the machine is busy or throttled, and gives {share:.0%} of a core"
    return text


class _Backlog:
    """The waiting tasks, by solver.

    A slot stays with one solver, whose host is warm, and then turns to one that no other slot has.
    So different solvers compile side by side, and few hosts are started.
    """

    def __init__(self, tasks: Sequence[Task]) -> None:
        self._waiting: dict[Source, deque[Task]] = {}
        for task in tasks:
            self._waiting.setdefault(task.entrant.source, deque()).append(task)
        self._slots: Counter[Source] = Counter()
        self._lock = threading.Lock()

    def share(self) -> Iterator[Task]:
        """One slot's tasks, each taken when the slot is ready for it."""
        while source := self._join():
            while task := self._take(source):
                yield task

    def _join(self) -> Source | None:
        with self._lock:
            busy = [source for source, tasks in self._waiting.items() if tasks]
            if not busy:
                return None
            source = min(busy, key=lambda each: (self._slots[each], -len(self._waiting[each])))
            self._slots[source] += 1
            return source

    def _take(self, source: Source) -> Task | None:
        with self._lock:
            return self._waiting[source].popleft() if self._waiting[source] else None
