"""The process of one run: it calls the solver, and passes on what it reports."""

import os
import pickle
import random
import sys
import threading
import time
from contextlib import suppress
from operator import attrgetter
from typing import IO, NoReturn

import numpy.random

from shopbench.model import COLUMNS, ScheduledOperation, Solution
from shopbench.plugin import Run, Solver
from shopbench.runner.limits import memory_at_hand_mb
from shopbench.runner.process.compiling import when_numba_works
from shopbench.runner.process.protocol import Channel, Order, ReportKind
from shopbench.runner.process.startup import describe, load_and_prepare, take_standard_streams
from shopbench.runner.process.tree import peak_memory_mb, volunteer_to_die
from shopbench.support.errors import UnsupportedError

# should_stop() turns true a little early, so that a last schedule can still arrive in time.
_NOTICE_SHARE = 0.02
_NOTICE_SECONDS = 0.05


def main() -> NoReturn:
    """Be a worker in a fresh interpreter, where the host cannot fork one."""
    commands, channel = take_standard_streams()
    setup, order = pickle.load(commands), pickle.load(commands)
    try:
        solver = load_and_prepare(setup, order.outlook)
    except BaseException as error:
        channel.report(ReportKind.FAILED, describe(error))
        os._exit(1)
    work(solver, order, channel, commands)


def work(solver: Solver, order: Order, channel: Channel, stop_pipe: IO[bytes]) -> NoReturn:
    """Do one run and exit. The host closes ``stop_pipe`` to ask the solver to stop."""
    try:
        volunteer_to_die()
        cpu_at_start: list[float] = []
        try:
            _solve(solver, order, channel, stop_pipe, cpu_at_start)
        except UnsupportedError as error:
            channel.report(ReportKind.SKIPPED, str(error))
        except BaseException as error:
            channel.report(ReportKind.FAILED, describe(error))
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        cpu_seconds = sum(time.process_time() - then for then in cpu_at_start)
        channel.report(ReportKind.FINISHED, [peak_memory_mb(), cpu_seconds])
    finally:
        os._exit(0)


def _solve(
    solver: Solver, order: Order, channel: Channel, stop_pipe: IO[bytes], cpu_at_start: list[float]
) -> None:
    instance = pickle.loads(order.instance)
    memory_mb = memory_at_hand_mb(order.settings.memory_limit_mb)
    if reason := solver.reason_to_skip(instance, order.outlook.params, memory_mb):
        raise UnsupportedError(str(reason))
    _seed_shared_generators(order.seed)
    stop = _set_when_closed(stop_pipe)
    notice = min(_NOTICE_SECONDS, _NOTICE_SHARE * order.settings.time_limit)
    run: Run = Run(
        time_limit=order.settings.time_limit,
        seed=order.seed,
        threads=order.settings.threads,
        params=order.outlook.params,
        on_solution=lambda solution: _submit(channel, solution),
        on_bound=lambda value: channel.report(ReportKind.BOUND, value),
        stop_requested=lambda: run.remaining() < notice or stop.is_set(),
        on_infeasible=lambda: channel.report(ReportKind.INFEASIBLE),
        memory_mb=memory_mb,
        start=order.start,
        steady=order.steady,
        front=order.outlook.front,
        on_whole_front=lambda: channel.report(ReportKind.WHOLE_FRONT),
    )
    when_numba_works(lambda: channel.report(ReportKind.COMPILING))
    cpu_at_start.append(time.process_time())
    channel.report(ReportKind.STARTED, {"pid": os.getpid(), "clock": time.monotonic()})
    solver.run_on(instance, run)


def _set_when_closed(pipe: IO[bytes]) -> threading.Event:
    closed = threading.Event()

    def wait() -> None:
        os.read(pipe.fileno(), 1)
        closed.set()

    threading.Thread(target=wait, daemon=True).start()
    return closed


def _seed_shared_generators(seed: int) -> None:
    """Without this, every fork of one host would draw the same numbers from numpy."""
    random.seed(seed)
    numpy.random.seed(seed)


def _submit(channel: Channel, solution: object) -> None:
    if not isinstance(solution, Solution):
        channel.report(ReportKind.JUNK, f"submitted {type(solution).__name__}, not a Solution")
    elif not all(isinstance(row, ScheduledOperation) for row in solution.operations):
        channel.report(
            ReportKind.JUNK, "submitted operations that are not ScheduledOperation objects"
        )
    else:
        rows = list(map(attrgetter(*(each.name for each in COLUMNS)), solution.operations))
        channel.report(ReportKind.SCHEDULE, {"objective": solution.objective, "rows": rows})
