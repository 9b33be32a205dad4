"""A place where runs are done one after another, on a host that stays warm between them."""

import threading
import time
from typing import NamedTuple, Self

from shopbench.model import features_of
from shopbench.plugin import Value, solver
from shopbench.records import Record, Status
from shopbench.runner.process.connection import Arrival, Connection, HostLostError
from shopbench.runner.process.protocol import Kind
from shopbench.runner.process.source import Source
from shopbench.runner.referee.judge import OnImprovement
from shopbench.runner.referee.supervision import Supervision
from shopbench.runner.referee.task import Task
from shopbench.runner.settings import Settings

_SECONDS_BETWEEN_LOOKS = 0.1


class _Need(NamedTuple):
    """What a host is started for. It has the last two only if the solver prepares by them."""

    source: Source
    settings: Settings
    params: tuple[tuple[str, Value], ...]
    kind: solver.Kind | None


class CancelledError(Exception):
    """The run was given up from outside, so there is nothing to record."""


class Slot:
    """Holds at most one host. Setting ``cancelled``, from any thread, gives up the current run.

    Attributes:
        lacking: Why a solver could not be loaded, if this machine lacks something for it.
    """

    def __init__(self, cancelled: threading.Event | None = None) -> None:
        self.lacking = ""
        self._cancelled = cancelled or threading.Event()
        self._host: Connection | None = None
        self._hosted: _Need | None = None
        self._failures: dict[_Need, str] = {}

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
        entrant = task.entrant
        params = tuple(entrant.params.items()) if entrant.prepares_with_params else ()
        instance = task.problem.instance
        kind = (features_of(instance), instance.objective) if entrant.prepares_by_kind else None
        need = _Need(entrant.source, task.settings, params, kind)
        try:
            if need != self._hosted and need not in self._failures:
                self._start_host(need)
            if need in self._failures:
                return task.record(Status.ERROR, self._failures[need])
            assert self._host is not None
            return Supervision(task, self._host, self._receive, on_improvement).run()
        except BaseException:
            self.close()
            raise

    def _start_host(self, need: _Need) -> None:
        """Start and prepare. A solver that fails to is not asked again for each of its runs."""
        self.close()
        source, settings, params, kind = need
        self._host, self._hosted = Connection(source, settings, dict(params), kind), need
        deadline = time.monotonic() + settings.prepare_limit
        while arrival := self._receive(deadline):
            if arrival.kind == Kind.PREPARED:
                return
            if arrival.kind == Kind.MISSING:
                self.lacking = arrival.content()
            if arrival.kind in (Kind.FAILED, Kind.MISSING):
                break
        cause = arrival.content() if arrival else f"took over {settings.prepare_limit:g} s"
        self._failures[need] = f"could not be prepared: {cause}"
        self.close()

    def _receive(self, deadline: float) -> Arrival | None:
        assert self._host is not None
        while not self._cancelled.is_set():
            remaining = deadline - time.monotonic()
            arrival = self._host.receive(min(remaining, _SECONDS_BETWEEN_LOOKS))
            if arrival or remaining <= 0:
                return arrival
        raise CancelledError
