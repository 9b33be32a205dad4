"""``shopbench replan``: a new plan for a running shop."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import typer
from attrs import evolve

from shopbench.cli.compare import changes_in_words
from shopbench.cli.history import reported
from shopbench.cli.instance_options import InstanceArgument
from shopbench.cli.shared import with_options
from shopbench.cli.solve_options import SolveOptions
from shopbench.cli.solving import Solving
from shopbench.model import Instance, Solution
from shopbench.planning import Replanning
from shopbench.planning.replanning import Hear
from shopbench.plugin import Registry
from shopbench.records import Record, Status
from shopbench.runner.referee import lone_problem
from shopbench.support.errors import naming_file


@with_options
def command(
    instance: InstanceArgument,
    schedule: Annotated[Path, typer.Argument(help="The old plan, in any form that `check` reads.")],
    now: Annotated[str, typer.Option(metavar="T", help="In units, or as '2026-03-25 12:00'.")],
    options: SolveOptions,
    freeze: Annotated[
        str, typer.Option(metavar="D", help="Keep what starts this soon: units, or as 4h.")
    ] = "0",
    gain: Annotated[
        float, typer.Option(metavar="G", help="What each changed machine or worker must gain.")
    ] = 0,
) -> None:
    """Plan the shop as it is today, around the work that is done or frozen."""
    registry = Registry(options.plugin or ())
    resolved = options.resolve(instance, registry)
    found = options.read(schedule, resolved, registry)
    shop = found.dated(resolved.instance)
    with naming_file(schedule):
        old = reported(found, shop, options.dates)
    solving = Solving(instance, evolve(resolved, instance=shop, entry=None), options, registry)
    unrun = options.task(registry, lone_problem(shop), None)
    steps = Replanning(shop, old.schedule.solution, now, freeze, gain, old.progress)

    def run(rest: Instance, start: Solution | None, seconds: float, hear: Hear) -> Record:
        task = replace(options, time_limit=seconds).task(
            registry, lone_problem(rest), start, steady=True
        )
        return solving.run(task, hear)

    with solving.interruptible(steps.best_so_far):
        record = (
            steps.solved(run, options.time_limit) if steps.rest else unrun.record(Status.FEASIBLE)
        )
        record, kept, displaced, comparison = steps.finish(record)

    lines = [("kept", f"{len(kept)} operations")]
    deviations = comparison.new.deviations if comparison else ()
    for (job, operation), why in displaced.items():
        name = f"job {job} operation {operation}"
        lines.append(("planned again", why if why.startswith(f"{name} ") else f"{name}: {why}"))
    lines += changes_in_words(comparison) if comparison else []
    data = {
        "kept": len(kept),
        "displaced": [
            {"job": j, "operation": o, "reason": why} for (j, o), why in displaced.items()
        ],
        "deviations": [asdict(each) for each in deviations],
        "spoiled": steps.spoiled,
        "left_out": steps.left_out,
        "changes": comparison and comparison.to_data(),
    }
    solving.report(record, lines, data, stuck=steps.rest, whole=steps.whole)
