"""Does tasks on Dask. Workers run and check; only the client writes, so no run is doubled."""

import hashlib
import logging
import socket
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from importlib import metadata
from itertools import islice
from typing import Any

from attrs import define, field

from shopbench.records import Hardware, Record
from shopbench.runner.batch.local import OnRecord
from shopbench.runner.limits import allowed_cpus, usable_cores
from shopbench.runner.referee import CancelledError, Slot, Task, this_hardware
from shopbench.support.errors import InputError
from shopbench.support.installation import __version__, cache_folder
from shopbench.support.locks import NoLocksError, try_lock

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_TRIES = 0.05
_MOST_IN_FLIGHT = 1024


class Cluster:
    """A connection to a scheduler, for one batch."""

    def __init__(self, address: str, tell: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError:
            cause = "Dask is not installed; add it with `pip install 'dask[distributed]'`"
            raise InputError(cause, "--scheduler") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its faults are raised too
        try:
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"no scheduler answers at {address}: {error}", "--scheduler") from None
        self._batch = uuid.uuid4().hex
        if not self._client.nthreads():
            tell(f"the scheduler at {address} has no workers yet; the runs will wait for some")

    def hardware(self) -> set[Hardware]:
        """The kinds of machine that its workers have now."""
        self._require_shopbench()
        return set(self._client.run(this_hardware, on_error="ignore").values())

    def run(self, tasks: Sequence[Task], jobs: int | None, ranked: bool, store: OnRecord) -> None:
        """Dask hands the task of a worker that dies to another."""
        from distributed import as_completed

        in_flight: dict[str, Task] = {}
        finished = as_completed(loop=self._client.loop)
        waiting = enumerate(tasks)

        def submit(count: int) -> None:
            for number, task in islice(waiting, count):
                key = f"shopbench-{self._batch}-{number}"
                in_flight[key] = task
                call = (task, self._batch, ranked, __version__)
                finished.add(self._client.submit(_run_here, *call, key=key))

        submit(jobs or _MOST_IN_FLIGHT)
        for future in finished:
            store(in_flight.pop(future.key), _result(future))
            submit(1)

    def _require_shopbench(self) -> None:
        """A worker without it could not even unpack a task, and would not say who it is."""
        answers = self._client.run(metadata.version, "shopbench", on_error="return")
        for address, answer in answers.items():
            if isinstance(answer, ImportError):
                raise _unfit(address, "shopbench is not installed there")

    def close(self) -> None:
        """End the batch's processes on the workers, as far as they can still be reached."""
        if self._client.status == "running":
            with suppress(OSError):
                self._client.run(_release, self._batch, on_error="ignore")
        self._client.close()


def _result(future: Any) -> Record:
    try:
        record: Record = future.result()
    except InputError:
        raise
    except Exception as error:
        what = " ".join(f"{type(error).__name__}: {error}".split())
        cause = f"the cluster failed ({what}); the same command resumes"
        raise InputError(cause, "--scheduler") from None
    return record


@define
class _Visit:
    """What a batch keeps on a worker between its tasks."""

    cancelled: threading.Event = field(factory=threading.Event)
    idle: list[Slot] = field(factory=list)


_visits: dict[str, _Visit] = {}
_visits_lock = threading.Lock()


def _run_here(task: Task, batch: str, ranked: bool, version: str) -> Record:
    from distributed import get_worker

    name = f"{get_worker().address} on {socket.gethostname()}"
    if version != __version__:
        raise _unfit(name, f"it has shopbench {__version__}, not {version}")
    with _visits_lock:
        visit = _visits.setdefault(batch, _Visit())
        try:
            for extension in task.problem.extensions:  # the worker checks the schedules
                extension.load()
        except InputError as error:
            raise _unfit(name, error.cause) from None
    cores = _own_cores(task.settings.threads, visit.cancelled) if ranked else nullcontext()
    try:
        with cores, _borrowed_slot(visit) as slot:
            record, lacking = slot.run(task), slot.lacking
    except NoLocksError:
        why = "ranked runs share out the cores by locks, so SHOPBENCH_CACHE must be on a local disk"
        raise _unfit(name, why) from None
    if lacking:
        raise _unfit(name, lacking)
    return record


def _unfit(worker: str, why: str) -> InputError:
    """The cluster's fault, not the solver's, so no run is stored for it."""
    remedy = "mend or remove it, and the same command resumes"
    cause = f"the worker {worker} cannot do the runs: {why}; {remedy}"
    return InputError(cause, "--scheduler")


@contextmanager
def _borrowed_slot(visit: _Visit) -> Iterator[Slot]:
    with _visits_lock:
        slot = visit.idle.pop() if visit.idle else Slot(visit.cancelled)
        for other in _visits.values():  # a client that was killed has not released its slots
            if other is not visit:
                _close_idle(other)
    try:
        yield slot
    finally:
        with _visits_lock:
            visit.idle.append(slot)
            if visit.cancelled.is_set():
                _close_idle(visit)


def _release(batch: str) -> None:
    with _visits_lock:
        visit = _visits.setdefault(batch, _Visit())
        visit.cancelled.set()
        _close_idle(visit)


def _close_idle(visit: _Visit) -> None:
    while visit.idle:
        visit.idle.pop().close()


@contextmanager
def _own_cores(threads: int, cancelled: threading.Event) -> Iterator[None]:
    """Wait for a share of the cores, which all of Dask's threads and workers here compete for."""
    cores = usable_cores()
    if threads > cores:
        cause = f"a worker has {cores} cores, too few for a ranked run on {threads} threads"
        raise InputError(cause, "--threads")
    place = hashlib.sha256(f"{socket.gethostname()} {allowed_cpus()}".encode()).hexdigest()[:16]
    while True:
        for share in range(cores // threads):
            with try_lock(cache_folder() / "cores" / place / str(share)) as held:
                if held:
                    yield
                    return
        if cancelled.wait(_SECONDS_BETWEEN_TRIES):
            raise CancelledError
