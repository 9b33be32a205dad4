"""``shopbench compare``: what changed from one plan to the next."""

from pathlib import Path
from typing import Annotated

import typer
from tabulate import tabulate

from shopbench.cli.history import Now, Reported, reported
from shopbench.cli.instance_options import InstanceArgument
from shopbench.cli.schedule_options import ScheduleOptions
from shopbench.cli.shared import AsJson, PluginFiles, print_json, with_options
from shopbench.formats.clock import time_in
from shopbench.planning import Comparison, compare, snapshot_of
from shopbench.plugin import Registry
from shopbench.support.errors import naming_file
from shopbench.support.escaping import terminal_text


@with_options
def command(
    instance: InstanceArgument,
    old: Annotated[Path, typer.Argument(help="Any file that `check` reads.")],
    new: Annotated[Path, typer.Argument(help="Another. `gantt --since OLD` draws the changes.")],
    options: ScheduleOptions,
    now: Now = None,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """Give two plans' metrics, and count what moved. Both are judged on the shop as it is today."""
    registry = Registry(plugins or ())
    resolved = options.resolve(instance, registry)
    found = {file: options.read(file, resolved, registry) for file in (old, new)}
    has_history = now is not None or any(
        snapshot_of(each, resolved.instance, options.dates) for each in found.values()
    )

    def read(file: Path) -> Reported:
        if not has_history:
            return Reported(found[file], None, {})
        with naming_file(file):
            return reported(found[file], resolved.instance, options.dates)

    before, after = read(old), read(new)
    shop = after.schedule.dated(before.schedule.dated(resolved.instance))
    time = None if now is None else time_in(shop, now, "--now")
    solutions = before.schedule.solution, after.schedule.solution
    comparison = compare(shop, *solutions, time, before.progress, after.progress)
    if as_json:
        print_json(comparison.to_data())
        return
    has_deviations = comparison.old.deviations or comparison.new.deviations
    figures = [
        {"feasible": "yes" if each.feasible else "no", "objective": each.objective}
        | ({"deviations": len(each.deviations)} if has_deviations else {})
        | each.all_metrics
        for each in (comparison.old, comparison.new)
    ]
    names = figures[0] | figures[1]
    rows = [(name.replace("_", " "), *(each.get(name, "") for each in figures)) for name in names]
    print(
        tabulate(
            rows, ("", "old", "new"), disable_numparse=True, colalign=("left", "right", "right")
        )
    )
    print()
    for name, text in changes_in_words(comparison):
        print(terminal_text(f"{name}: {text}"))


def changes_in_words(comparison: Comparison) -> list[tuple[str, str]]:
    counts = "{moved} starts, {reassigned} machines, {restaffed} workers; "
    counts += "{added} operations added, {removed} removed"
    orders = (("became late", comparison.became_late), ("now on time", comparison.became_on_time))
    named = [(name, ", ".join(jobs)) for name, jobs in orders if jobs]
    return [("changed", counts.format(**comparison.counts)), *named]
