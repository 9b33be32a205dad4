"""``shopbench audit``."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from shopbench.cli.schedule_options import ScheduleOptions
from shopbench.cli.shared import AsJson, PluginFiles, print_json, with_options
from shopbench.plugin import Registry
from shopbench.support.errors import InputError
from shopbench.support.escaping import terminal_text

# The instances are the suites' own, so nothing is said about how to read them.
_OF_THE_INSTANCE = {"format", "objective", "priority", "vehicles", "scale"}
_OF_THE_INSTANCE |= {"instance_column", "instance_columns"}


@partial(with_options, without=_OF_THE_INSTANCE)
def command(
    claims: Annotated[
        Path,
        typer.Argument(
            metavar="CLAIMS",
            help="A table of instances and values: CSV, a workbook, Markdown or LaTeX.",
        ),
    ],
    schedules: Annotated[
        Path | None, typer.Argument(metavar="[SCHEDULES]", help="A folder or a zip of schedules.")
    ] = None,
    *,
    options: ScheduleOptions,
    suite: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SUITE[/PART]",
            help="What the names are of, as in workers or hurink/rdata. Or a folder. Repeatable.",
        ),
    ] = None,
    method: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING", help="Audit only this column or title. Repeatable."),
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADING", help="A column, sheet or title without claims. Repeatable."
        ),
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write the report as .md or .html. Repeatable."
        ),
    ] = None,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """Give a verdict on each value in a paper's table."""
    from shopbench.auditing import audit
    from shopbench.auditing.findings import require_report_name
    from shopbench.auditing.report import to_text

    for file in output or ():
        require_report_name(file)
        if file.resolve() == claims.resolve():
            raise InputError("the report would replace the table; give it another name", file=file)
    found = audit(
        claims,
        schedules,
        suite=suite or (),
        method=method or (),
        ignore=ignore or (),
        hints=options.schedule_hints(),
        numbering=options.numbering(),
        registry=Registry(plugins or ()),
    )
    for file in output or ():
        found.write(file)
        print(terminal_text(f"wrote {file}"), file=sys.stderr)
    if as_json:
        print_json(found.to_data())
    else:
        print(to_text(found))
    raise typer.Exit(0 if found.ok else 1)
