"""``shopbench convert``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
from attrs import evolve

from shopbench.cli.schedule_options import ScheduleOptions
from shopbench.cli.shared import AsJson, PluginFiles, print_json, with_options
from shopbench.cli.verdict import Verdict
from shopbench.formats import instance_readers, instance_to_fjs
from shopbench.formats.reader import Contents
from shopbench.formats.schedules.reader import lone_solution
from shopbench.formats.writing import Writer, suffixes, writer_for
from shopbench.model import ExtensionError, extensions_of
from shopbench.plugin import Registry
from shopbench.support.errors import InputError, naming_file
from shopbench.support.escaping import terminal_text
from shopbench.support.files import write_atomically
from shopbench.toolkit import without_extensions


class Target(StrEnum):
    JSON = "json"
    FJS = "fjs"
    CSV = "csv"
    TSV = "tsv"
    XLSX = "xlsx"


_Converted = tuple[str | bytes, list[str]]  # the content, and notes


@with_options
def command(
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .json, .fjs or .xlsx; for a schedule also .csv.",
        ),
    ],
    options: ScheduleOptions,
    instance: Annotated[
        str | None,
        typer.Argument(metavar="[INSTANCE]", help="A file or SUITE/NAME; or a shopbench solution."),
    ] = None,
    schedule: Annotated[
        Path | None, typer.Argument(help="Convert this schedule of the instance instead.")
    ] = None,
    to: Annotated[
        Target | None, typer.Option(help="What to write, if the output's ending does not say.")
    ] = None,
    renumber: Annotated[
        bool, typer.Option("--renumber", help="For .fjs: let numbers replace the ids.")
    ] = False,
    template: Annotated[
        bool, typer.Option("--template", help="Write a planner's workbook to fill in.")
    ] = False,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
) -> None:
    """Write an instance or a schedule in another layout, if nothing is lost."""
    registry = Registry(plugins or ())
    suffix = f".{to}" if to else output.suffix.lower()
    with naming_file(output):
        for given in (Path(each) for each in (instance, schedule) if each):
            if output.exists() and given.exists() and output.samefile(given):
                raise InputError("the output is the input; give it another name")

    def writer(kind: Contents) -> Writer:
        if suffix not in (known := suffixes(kind, registry)):
            cause = f"cannot tell what to write; end the name in {' or '.join(known)}, or pass --to"
            raise InputError(cause, file=output)
        return writer_for(kind, suffix, registry)

    if instance is None:
        content, notes = _template(template, output, registry)
    elif schedule:
        content, notes = _schedule(instance, schedule, options, registry, writer("schedule"))
    elif Path(instance).is_file() and (solution := lone_solution(instance)):
        content, notes = writer("schedule")(solution, None), ["shopbench solution"]
    else:
        content, notes = _instance(
            instance, options, registry, writer("instance"), output, suffix, renumber
        )
    write_atomically(output, content)

    if as_json:
        print_json({"output": str(output), "format": suffix[1:], "notes": notes})
        return
    if notes:
        print(terminal_text(f"Read {schedule or instance}: {'; '.join(notes)}"))
    print(terminal_text(f"Wrote {output}"))


def _template(is_wanted: bool, output: Path, registry: Registry) -> _Converted:
    makers = [reader.template for reader in instance_readers(registry) if reader.template]
    if not is_wanted or not makers:
        raise InputError("name a file to convert, or pass --template for a workbook to fill in")
    if output.suffix.lower() != ".xlsx" or output.exists():
        raise InputError("the template needs a new file whose name ends in .xlsx", file=output)
    return makers[0](), []


def _instance(
    text: str,
    options: ScheduleOptions,
    registry: Registry,
    write: Writer,
    output: Path,
    suffix: str,
    renumber: bool,
) -> _Converted:
    resolved = options.without_schedule().resolve(text, registry)
    problem, notes = resolved.instance, list(resolved.notes)
    if suffix != ".fjs":
        with naming_file(output):
            return write(problem), notes
    with naming_file(text):
        if problem.metadata:
            notes.append(".fjs has no place for the metadata, which is left out")
        return instance_to_fjs(problem, renumber=renumber), notes


def _schedule(
    text: str, file: Path, options: ScheduleOptions, registry: Registry, write: Writer
) -> _Converted:
    resolved = options.resolve(text, registry)
    no_verdict = ""
    try:
        extensions_of(resolved.instance)
    except ExtensionError as error:
        no_verdict = error.cause
        resolved = evolve(resolved, instance=without_extensions(resolved.instance))
    found = options.read(file, resolved, registry)
    verdict = Verdict(file, resolved, found, found.check(resolved.instance))
    with naming_file(file):
        if not found.has_times(verdict.report):
            raise InputError(f"these sequences have no times. {verdict.headline()}")
        return write(found.solution, found.dated(resolved.instance)), [
            *found.notes,
            no_verdict or verdict.headline(),
        ]
