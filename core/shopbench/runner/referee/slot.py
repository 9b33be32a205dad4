"""A place where runs are done one after another, on a host that stays warm between them."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple, Self

from shopbench.plugin import Outlook, Value, solver
from shopbench.records import Record, Status
from shopbench.runner.process.connection import Arrival, Connection, HostLostError
from shopbench.runner.process.extensions import ExtensionSource
from shopbench.runner.process.protocol import ReportKind
from shopbench.runner.process.source import Source
from shopbench.runner.referee.judge import OnImprovement
from shopbench.runner.referee.preparations import Preparations
from shopbench.runner.referee.supervision import Supervision
from shopbench.runner.referee.task import Task

_SECONDS_BETWEEN_LOOKS = 0.1
_SECONDS_UNTIL_NOTICE = 2
_SECONDS_BETWEEN_NOTICES = 5


class _Need(NamedTuple):
    """What a host is started for. The older steps prepare once, so what they see is part of it."""

    source: Source
    threads: int
    verbose: bool
    prepare_limit: float
    params: tuple[tuple[str, Value], ...]
    kind: solver.ShopKind | None
    core: int | None
    extensions: tuple[ExtensionSource, ...]

    @classmethod
    def of(cls, task: Task) -> Self:
        entrant, settings, outlook = task.entrant, task.settings, task.outlook
        once = not entrant.prepares_by_outlook
        return cls(
            entrant.source,
            settings.threads,
            settings.verbose,
            settings.prepare_limit,
            tuple(entrant.params.items()) if once and entrant.prepares_with_params else (),
            (outlook.features, outlook.objective) if once and entrant.prepares_by_kind else None,
            task.core.number if task.core else None,
            task.problem.extensions,
        )


class CancelledError(Exception):
    """The run was given up from outside, so there is nothing to record."""


class Slot:
    """Holds at most one host. Setting ``cancelled``, from any thread, gives up the current run.

    ``tell`` hears, every few seconds, of a solver that takes long to prepare. The slots of a batch
    share ``preparations``, which tells of it once.

    Attributes:
        lacking: Why a solver could not be loaded, if this machine lacks something for it.
    """

    def __init__(
        self,
        cancelled: threading.Event | None = None,
        tell: Callable[[str], None] = lambda _: None,
        preparations: Preparations | None = None,
    ) -> None:
        self.lacking = ""
        self._cancelled = cancelled or threading.Event()
        self._tell = tell
        self._preparations = preparations or Preparations()
        self._host: Connection | None = None
        self._hosted: _Need | None = None
        self._seen: set[Outlook | None] = set()
        self._failures: dict[tuple[_Need, Outlook | None], str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(self, task: Task, on_improvement: OnImprovement | None = None) -> Record:
        """Do a run. If its host is lost, which need not be the solver's doing, try once more."""
        try:
            return self._attempt(task, on_improvement)
        except HostLostError:
            pass
        try:
            return self._attempt(task, on_improvement)
        except HostLostError as error:
            return task.record(Status.ERROR, str(error))

    def close(self) -> None:
        host, self._host, self._hosted = self._host, None, None
        if host:
            host.close()

    def _attempt(self, task: Task, on_improvement: OnImprovement | None) -> Record:
        """A solver that fails to prepare is not asked again for each of its runs."""
        need, outlook = _Need.of(task), task.outlook if task.entrant.prepares_by_outlook else None
        if failure := self._failures.get((need, outlook)):
            return task.record(Status.ERROR, failure)
        try:
            if self._host is None or need != self._hosted:
                self.close()
                self._host = Connection(need.source, task.settings, need.core, need.extensions)
                self._hosted = need
                self._seen.clear()
            if outlook not in self._seen and (failure := self._prepare(self._host, task)):
                self._failures[need, outlook] = failure
                self.close()
                return task.record(Status.ERROR, failure)
            self._seen.add(outlook)
            return Supervision(task, self._host, self._receive, on_improvement).run()
        except BaseException:
            self.close()
            raise

    def _prepare(self, host: Connection, task: Task) -> str | None:
        """Gives the reason if it fails. Waiting for its turn does not count against the limit."""
        with self._preparations.turn(task):
            host.send(task.outlook)
            return self._await_prepared(task)

    def _await_prepared(self, task: Task) -> str | None:
        began, limit, notice = time.monotonic(), task.settings.prepare_limit, _SECONDS_UNTIL_NOTICE
        while True:
            arrival = self._receive(began + min(notice, limit))
            if arrival is None and notice >= limit:
                return f"could not be prepared: took over {limit:g} s; raise --prepare-limit"
            if arrival is None:
                self._tell(f"loading and compiling {task.entrant.label}, off the clock: {notice} s")
                self._preparations.tell_once(task)
                notice += _SECONDS_BETWEEN_NOTICES - notice % _SECONDS_BETWEEN_NOTICES
            elif arrival.kind == ReportKind.PREPARED:
                return None
            elif arrival.kind in (ReportKind.FAILED, ReportKind.MISSING):
                if arrival.kind == ReportKind.MISSING:
                    self.lacking = arrival.content()
                return f"could not be prepared: {arrival.content()}"

    def _receive(self, deadline: float) -> Arrival | None:
        assert self._host is not None
        while not self._cancelled.is_set():
            remaining = deadline - time.monotonic()
            arrival = self._host.receive(min(remaining, _SECONDS_BETWEEN_LOOKS))
            if arrival or remaining <= 0:
                return arrival
        raise CancelledError
