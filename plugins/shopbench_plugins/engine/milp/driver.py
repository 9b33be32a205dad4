"""From an instance to a program, and from the program's solutions back to schedules."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from shopbench import InputError, Instance, Job, Objective, Run
from shopbench.toolkit import Timing, cost_of_completions
from shopbench_plugins.engine.bounds.margins import Margins, parts_first
from shopbench_plugins.engine.bounds.simple import lower_bound
from shopbench_plugins.engine.milp import assembly, disjunctive, manne, matrix, position
from shopbench_plugins.engine.milp.backend import check_backend, optimize
from shopbench_plugins.engine.milp.decoding import Placement, decode
from shopbench_plugins.engine.milp.index import Index
from shopbench_plugins.engine.milp.program import Program, TooLargeError, Values
from shopbench_plugins.engine.milp.scaling import Scale
from shopbench_plugins.engine.opening import construct

Formulate = Callable[[Program, Index], Sequence[Placement]]

MODELS: Mapping[str, Formulate] = {
    "assembly": assembly.formulate,
    "disjunctive": disjunctive.formulate,
    "manne": manne.formulate,
    "matrix": matrix.formulate,
    "position": position.formulate,
}

# Without a warm start, a horizon that only good schedules meet would hide the first solution.
_ROOM_WHEN_COLD = 2
# Handing a program to the back end takes about as long again as building it.
_SHARE_FOR_BUILDING = 0.4


def solve_with(formulate: Formulate, instance: Instance, run: Run, *, warm_start: bool) -> None:
    """Solve one formulation. A warm start is submitted first, in case nothing else comes."""
    check_backend(run.params["backend"])
    known = construct(instance, run.seed)
    if warm_start and run.start:
        known = min(run.start, known, key=lambda each: each.objective or 0)
    assert known.objective is not None
    best, floor = math.inf, 0
    if warm_start:
        run.submit(known)
        best, floor = known.objective, lower_bound(instance)
        run.bound(floor)
        if floor >= best and not run.params["write"]:
            return

    deadlines = deadlines_within(instance, known.objective * (1 if warm_start else _ROOM_WHEN_COLD))
    scale = Scale.of(instance, max(deadlines.values()))
    shop = Index(
        scale.apply(instance),
        {job: deadline // scale.time for job, deadline in deadlines.items()},
        known.operations if warm_start else (),
    )
    if (built := _build(formulate, shop, run)) is None:
        return
    program, placements = built

    def submit(values: Values) -> None:
        nonlocal best
        objective, solution = decode(instance, placements, values)
        if objective < best:
            best = objective
            run.submit(solution)

    optimize(
        program,
        run,
        backend=run.params["backend"],
        target=floor // scale.objective if warm_start else None,
        on_values=submit,
        on_bound=lambda bound: run.bound(max(floor, bound * scale.objective)),
    )


def _build(
    formulate: Formulate, shop: Index, run: Run
) -> tuple[Program, Sequence[Placement]] | None:
    """The program, written to a file if that is asked for, or None if it is too large."""
    file = run.params["write"]
    reserve = 0 if file else (1 - _SHARE_FOR_BUILDING) * run.remaining()
    program = Program("shopbench", lambda: run.remaining() < reserve or run.should_stop())
    try:
        program.check_room(sum(math.comb(len(tasks), 2) for tasks in shop.on_machine.values()))
        placements = formulate(program, shop)
    except TooLargeError as error:
        if file:
            raise InputError(f"the model was not written: {error}", file=file) from None
        return None
    if file:
        program.write(Path(file))
    return program, placements


def deadlines_within(instance: Instance, objective: int) -> dict[str, int]:
    """By job, the latest completion in any schedule this good that has no needless waiting."""
    margins = Margins(instance)
    spare = objective - cost_of_completions(instance, margins.completion)
    serial = Timing(instance).horizon()

    def affordable(job: Job) -> int:
        """The job's end, if it alone takes up all that the objective has to spare."""
        if instance.objective is Objective.MAKESPAN:
            return objective
        due = job.due if instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS else 0
        if due is None or not job.weight:
            return serial
        return max(due, margins.completion[job.id]) + spare // job.weight

    deadlines = {job.id: min(serial, affordable(job)) for job in instance.jobs}
    for job in reversed(parts_first(instance)):
        for part in job.after:
            deadlines[part] = min(deadlines[part], deadlines[job.id] - margins.work[job.id])
    return deadlines
