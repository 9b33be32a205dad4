"""Keeps the clock for one run on a prepared host, and turns what happened into a record."""

import pickle
import time
from collections.abc import Callable

from attrs import evolve

from shopbench.records import COMPILED, Record, Status
from shopbench.runner.process.connection import Arrival, Connection, HostLostError, describe_exit
from shopbench.runner.process.protocol import Command, Order, ReportKind
from shopbench.runner.referee.judge import OnImprovement, Referee
from shopbench.runner.referee.task import Task
from shopbench.runner.referee.usage import cpu_flags

Receive = Callable[[float], Arrival | None]

GRACE_SECONDS = 0.5
_SECONDS_TO_ANSWER = 30.0
_PROVED = (Status.OPTIMAL, Status.INFEASIBLE)


class Supervision:
    """One run. ``receive`` gives the host's next report, or None at the given deadline."""

    def __init__(
        self, task: Task, host: Connection, receive: Receive, on_improvement: OnImprovement | None
    ) -> None:
        self._task = task
        self._settings = evolve(task.settings, time_limit=task.time_limit)
        self._host = host
        self._receive = receive
        problem, limit = task.problem, task.time_limit
        self._referee = Referee(problem.instance, limit, on_improvement, problem.front)
        self._compiled = False
        self._deadline = time.monotonic() + task.settings.prepare_limit
        self._started: float | None = None
        self._finished: float | None = None
        self._own_cpu_seconds = 0.0
        self._memory_mb = 0.0
        self._sent: set[Command] = set()

    def run(self) -> Record:
        task, instance = self._task, pickle.dumps(self._task.problem.instance)
        self._host.send(
            Order(instance, task.outlook, task.seed, self._settings, task.start, task.steady)
        )
        while True:
            ending = Command.END in self._sent
            arrival = self._receive(
                time.monotonic() + _SECONDS_TO_ANSWER if ending else self._deadline
            )
            if arrival is None and ending:
                raise HostLostError("the solver's process could not be ended")
            if arrival is not None and arrival.kind == ReportKind.ENDED:
                self._send(Command.END)
                self._host.worker_pid = None
                return self._record(arrival.time, **arrival.content())
            if arrival is not None:
                self._hear(arrival)
            if self._finished or self._referee.fault or time.monotonic() >= self._deadline:
                self._send(Command.END)
            elif self._needs_no_more_search():
                self._send(Command.STOP)
                self._deadline = min(self._deadline, time.monotonic() + GRACE_SECONDS)

    def _send(self, command: Command) -> None:
        if not self._sent & {command, Command.END}:
            self._sent.add(command)
            self._host.send(command)

    def _hear(self, arrival: Arrival) -> None:
        try:
            if arrival.kind == ReportKind.FINISHED:
                self._memory_mb, self._own_cpu_seconds = map(float, arrival.content())
                self._finished = arrival.time
            elif arrival.time <= self._deadline and not self._referee.fault:
                self._judge(arrival)
        except (ValueError, TypeError, KeyError, RecursionError):
            self._referee.rule(Status.ERROR, "the solver's process sent a garbled message")

    def _judge(self, arrival: Arrival) -> None:
        match ReportKind(arrival.kind):
            case ReportKind.STARTED if self._started is None:
                self._start_clock(arrival.time, **arrival.content())
            case ReportKind.SCHEDULE if self._started is not None:
                self._referee.hear_schedule(arrival.time - self._started, arrival.content)
            case ReportKind.BOUND:
                self._referee.hear_bound(arrival.content())
            case ReportKind.INFEASIBLE:
                self._referee.hear_infeasible()
            case ReportKind.WHOLE_FRONT:
                self._referee.hear_whole_front()
            case ReportKind.COMPILING:
                self._compiled = True
            case ReportKind.SKIPPED:
                self._referee.rule(Status.SKIPPED, arrival.content())
            case ReportKind.JUNK:
                self._referee.rule(Status.INVALID, arrival.content())
            case ReportKind.FAILED:
                self._referee.rule(Status.ERROR, arrival.content())

    def _start_clock(self, arrived: float, pid: int, clock: float) -> None:
        """Processes share the monotonic clock, so a report that is read late gives no free time."""
        self._started = min(arrived, clock)
        self._deadline = self._started + self._settings.time_limit + GRACE_SECONDS
        self._host.worker_pid = pid
        if self._task.start:
            self._referee.hear_start(self._task.start)
        self._send(Command.START)

    def _needs_no_more_search(self) -> bool:
        return self._referee.status in _PROVED or self._reached_known_optimum()

    def _reached_known_optimum(self) -> bool:
        optimum = (
            None
            if self._task.entrant.exact or self._task.problem.front
            else self._task.problem.optimum
        )
        return optimum is not None and self._referee.objective == optimum

    def _record(
        self,
        ended: float,
        exit_code: int | None,
        cpu_seconds: float,
        waited_seconds: float,
        memory_mb: float,
    ) -> Record:
        referee = self._referee
        memory_mb = max(memory_mb, self._memory_mb)
        self._rule_on_ending(exit_code, memory_mb)
        record = self._task.record(referee.status, self._message())
        if self._started is None or record.status is Status.SKIPPED:
            return record
        cpu_seconds = max(cpu_seconds, self._own_cpu_seconds)  # the host begins to count late
        share = self._task.core.share if self._task.core else 1
        seconds = ended - self._started
        flags = cpu_flags(cpu_seconds, seconds, self._settings.threads, waited_seconds, share)
        return evolve(
            record,
            flags=(*flags, COMPILED) if self._compiled else flags,
            objective=referee.objective,
            bound=referee.bound,
            seconds=round((self._finished or ended) - self._started, 4),
            cpu_seconds=round(cpu_seconds, 2),
            peak_memory_mb=round(memory_mb, 1),
            trace=tuple(referee.trace),
            solution=referee.solution,
            front=referee.front,
        )

    def _rule_on_ending(self, exit_code: int | None, memory_mb: float) -> None:
        limit = self._settings.memory_limit_mb
        if limit is not None and memory_mb > limit:
            message = f"exceeded the memory limit of {limit} MB, with {memory_mb:.0f} MB"
        elif exit_code is not None and not self._finished:
            message = f"the solver's process {describe_exit(exit_code)} before solve returned"
        elif self._started is None:
            message = f"did not start within {self._settings.prepare_limit:g} s"
        else:
            return
        self._referee.rule(Status.ERROR, message)

    def _message(self) -> str:
        referee = self._referee
        if referee.fault:
            return referee.fault[1]
        if referee.status is Status.OPTIMAL:
            return ""
        if referee.status is Status.INFEASIBLE:
            return "the solver reports a proof that no schedule exists"
        if self._reached_known_optimum():
            return "reached the suite's proved optimum"
        if referee.first_late is not None:
            delay = referee.first_late - self._settings.time_limit
            return f"a schedule came {delay:.3f} s after the time limit, and does not count"
        if not self._finished:
            return "was still running after the time limit, and was ended"
        return "" if referee.solution else "returned without a schedule"
