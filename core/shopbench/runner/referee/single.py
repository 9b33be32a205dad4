"""One run, for a caller who wants a schedule."""

from collections.abc import Iterable, Mapping
from os import PathLike

from attrs import evolve

from shopbench.model import Instance, Solution, as_front
from shopbench.plugin import Registry
from shopbench.records import Record
from shopbench.runner.referee.entrant import AnySolver, parse_entrants
from shopbench.runner.referee.hardware import usable_cores
from shopbench.runner.referee.judge import OnImprovement
from shopbench.runner.referee.refutation import hold_against_certificates
from shopbench.runner.referee.slot import Slot
from shopbench.runner.referee.start import start_from
from shopbench.runner.referee.task import Task, lone_problem
from shopbench.runner.settings import NO_PREPARE_LIMIT, Settings
from shopbench.support.errors import InputError

DEFAULT_SOLVER = "auto"
DEFAULT_TIME_LIMIT = 10.0


def solve(
    instance: Instance,
    solver: AnySolver = DEFAULT_SOLVER,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    threads: int | None = None,
    seed: int = 0,
    params: Mapping[str, object] | None = None,
    memory_limit_mb: int | None = None,
    prepare_limit: float = NO_PREPARE_LIMIT,
    plugins: Iterable[str | PathLike[str]] = (),
    verbose: bool = False,
    on_improvement: OnImprovement | None = None,
    start: Solution | None = None,
    steady: bool = False,
    front: str | Iterable[str] = (),
) -> Record:
    """Run a solver in a process of its own, and check what it submits.

    A solver's failure is not raised: the record's ``status`` and ``message`` tell of it.

    Args:
        solver: A plug-in's name for it, or a ``Solver`` or a function of ``(instance, run)``, even
            one from a script or a notebook.
        threads: All the cores by default.
        prepare_limit: Seconds for the solver to load and compile. By default it has all it needs.
        plugins: Loose plug-in files to look for the name in.
        verbose: Pass what the solver prints to standard error.
        on_improvement: Called with the seconds and each better checked schedule.
        start: A schedule to improve. One that is infeasible or incomplete is repaired by its order,
            and the record's ``flags`` say so. The result is never worse.
        steady: Ask the solver to keep the machines and workers of ``start`` where it can.
        front: Two or three metrics to trade off. The record's ``front`` has the schedules.
    """
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"expected an Instance, as read_instance gives, not {kind}", "instance")
    settings = Settings(
        time_limit=time_limit,
        threads=usable_cores() if threads is None else threads,
        memory_limit_mb=memory_limit_mb,
        prepare_limit=prepare_limit,
        verbose=verbose,
    )
    registry = Registry(plugins)
    [entrant] = parse_entrants([solver], params or {}, registry)
    first, note = start_from(instance, start) if start else (None, "")
    with Slot() as slot:
        task = Task(entrant, lone_problem(instance, as_front(front)), settings, seed, first, steady)
        record = slot.run(task, on_improvement)
    if start and not note.startswith("feasible"):
        record = evolve(record, flags=(*record.flags, f"start: {note}"))
    return hold_against_certificates(record, instance, registry)
