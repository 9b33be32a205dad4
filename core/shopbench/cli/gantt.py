"""``shopbench gantt``."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from shopbench.cli.history import Now, reported, with_history
from shopbench.cli.instance_options import InstanceArgument
from shopbench.cli.schedule_options import ScheduleOptions
from shopbench.cli.shared import AsJson, PluginFiles, print_json, with_options
from shopbench.cli.verdict import Verdict
from shopbench.gantt import MissingGlyphsWarning, Paper, View, violations_to_mark, write_gantt
from shopbench.plugin import Registry
from shopbench.support.errors import InputError, naming_file
from shopbench.support.escaping import terminal_text


@with_options
def command(
    instance: InstanceArgument,
    schedule: Annotated[Path, typer.Argument(help="Any file that `check` reads.")],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FILE", help="A .svg, .png, .pdf or .html file."),
    ],
    options: ScheduleOptions,
    by: Annotated[View, typer.Option(help="What each lane stands for.")] = View.MACHINE,
    start: Annotated[
        str | None,
        typer.Option("--from", metavar="T", help="The first time to show: units, or a date."),
    ] = None,
    end: Annotated[str | None, typer.Option("--to", metavar="T", help="The last.")] = None,
    hide_closed: Annotated[
        bool, typer.Option("--hide-closed", help="Leave out nights, weekends and holidays.")
    ] = False,
    since: Annotated[
        Path | None, typer.Option(metavar="OLD", help="Mark what differs from this earlier plan.")
    ] = None,
    paper: Annotated[
        Paper, typer.Option(case_sensitive=False, help="A PDF's pages; `fit` suits a figure.")
    ] = Paper.A4,
    now: Now = None,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """Draw a schedule, feasible or not."""
    registry = Registry(plugins or ())
    resolved = options.resolve(instance, registry)
    if by is View.WORKER and not resolved.instance.workers:
        raise InputError("the instance has no workers; draw it by machine or by job", "--by")
    found = options.read(schedule, resolved, registry)
    with naming_file(schedule):
        read, found = found, with_history(found, resolved.instance, now, options.dates)
        told = reported(read, resolved.instance, options.dates) if found.history else None
    report = found.check(resolved.instance, most_listed=violations_to_mark(found.solution))
    shop, old = found.dated(resolved.instance), since and options.read(since, resolved, registry)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", MissingGlyphsWarning)
        write_gantt(
            shop,
            (told.schedule if told else found).solution,
            output,
            by,
            report,
            start=start,
            end=end,
            hide_closed=hide_closed,
            since=old.solution if old else None,
            paper=paper,
            now=found.history.now if found.history else None,
            progress=told.progress if told else None,
        )
    for each in warned:
        print(terminal_text(f"warning: {each.message}"), file=sys.stderr)

    verdict = Verdict(schedule, resolved, found, report)
    if as_json:
        print_json({"output": str(output), **verdict.to_data()})
    else:
        print(terminal_text(f"Wrote {output}. {verdict.headline()}"))
