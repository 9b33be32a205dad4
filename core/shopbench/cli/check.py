"""``shopbench check``."""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import typer

from shopbench.cli.history import Now, with_history
from shopbench.cli.schedule_options import ScheduleOptions
from shopbench.cli.shared import AsJson, FrontMetrics, PluginFiles, print_json, with_options
from shopbench.cli.verdict import Verdict, compare_with_reference, judge_claim, summary_table
from shopbench.formats.instances.reading import refuse_instance_layout
from shopbench.formats.numbers import whole_number
from shopbench.formats.schedules.understanding import require_own_ids
from shopbench.formats.source import reading
from shopbench.model import Instance, Objective, Values, as_front, undominated
from shopbench.plugin import Registry
from shopbench.suites import Resolved, Suite, SuiteEntry, find_suite
from shopbench.suites.folders import instance_files
from shopbench.suites.printed import Place, PrintedNames
from shopbench.suites.suite import spelt_alike
from shopbench.support.errors import InputError, naming_file
from shopbench.support.escaping import terminal_text


class UnmatchedError(InputError):
    """A file's name does not say which instance it is for. The file itself may be sound."""


@with_options
def command(
    instance: Annotated[
        str,
        typer.Argument(
            metavar="INSTANCE",
            help="An instance file or SUITE/NAME. Or a suite, or a folder of instances, "
            "if each schedule's file name holds its instance's name.",
        ),
    ],
    schedules: Annotated[
        list[Path],
        typer.Argument(
            metavar="SCHEDULE", help="A table, workbook, JSON file or log, or a folder of them."
        ),
    ],
    options: ScheduleOptions,
    claim: Annotated[
        str | None, typer.Option(metavar="VALUE", help="The objective that it is said to have.")
    ] = None,
    list_all: Annotated[
        bool, typer.Option("--all", help="List up to 1,000 violations of each rule, not 20.")
    ] = False,
    plugins: PluginFiles = None,
    as_json: AsJson = False,
    front: FrontMetrics = None,
    now: Now = None,
) -> None:
    """Say whether a schedule holds, and exactly why not."""
    registry = Registry(plugins or ())
    claimed = None if claim is None else whole_number(claim, "--claim", decimal_mark=None)
    if now is not None and (claim or front):
        raise InputError("a claim or a front is judged without history; leave it out", "--now")
    instance_for = _instances(instance, registry, options)

    def judge(file: Path) -> Verdict:
        resolved = instance_for(file)
        with reading(file):
            schedule = options.read(file, resolved, registry)
            if now is not None or not (resolved.entry or claim or front):
                schedule = with_history(schedule, resolved.instance, now, options.dates)
            report = schedule.check(resolved.instance, claim=claimed)
            if not options.as_is and schedule.is_native:
                require_own_ids(schedule, report, resolved.instance)
        comparison = compare_with_reference(resolved, schedule, report, registry)
        on_claim = (
            None if claimed is None else judge_claim(claimed, resolved, schedule, report, registry)
        )
        return Verdict(file, resolved, schedule, report, comparison, on_claim)

    if metrics := as_front(front):
        raise typer.Exit(
            _check_front(_files(schedules, instance), judge, metrics, registry, as_json)
        )
    if len(schedules) > 1 or _is_folder(schedules[0]):
        raise typer.Exit(_check_many(_files(schedules, instance), judge, as_json))
    verdict = judge(schedules[0])
    if as_json:
        print_json(verdict.to_data())
    else:
        print("\n".join(map(terminal_text, verdict.lines(list_all))))
    raise typer.Exit(0 if verdict.report.feasible else 1)


def _check_front(
    files: Sequence[Path],
    judge: Callable[[Path], Verdict],
    metrics: Sequence[Objective],
    registry: Registry,
    as_json: bool,
) -> int:
    """Only feasible schedules make points."""
    from shopbench.cli.fronts import front_data, front_text

    shops: list[Instance] = []
    found: dict[Values, str] = {}

    def noting(file: Path) -> Verdict:
        verdict = judge(file)
        shops.append(verdict.resolved.instance)
        if shops[-1] != shops[0]:
            raise InputError("a front is of one instance, and this is for another", file=file)
        if verdict.report.feasible:
            found.setdefault(verdict.report.metrics.of(metrics), str(file))
        return verdict

    def summary() -> tuple[dict[str, Any], str]:
        if not shops:
            return {"front": []}, ""
        data = front_data(
            shops[0], metrics, {each: found[each] for each in undominated(found)}, registry
        )
        return data, front_text(data)

    return _check_many(files, noting, as_json, summary)


def _check_many(
    files: Sequence[Path],
    judge: Callable[[Path], Verdict],
    as_json: bool,
    summary: Callable[[], tuple[dict[str, Any], str]] = lambda: ({}, ""),
) -> int:
    """One file that cannot be read does not stop the others. Returns the exit code."""
    results = []
    for file in files:
        try:
            results.append(judge(file).to_data())
        except InputError as error:
            print(terminal_text(f"error: {error}"), file=sys.stderr)
            results.append({"file": str(file), "feasible": None, "error": str(error)})
            if isinstance(error, UnmatchedError):
                results[-1]["unmatched"] = True
    feasible = all(result["feasible"] for result in results)
    data, text = summary()
    if as_json:
        print_json({"feasible": feasible, "schedules": results, **data})
    else:
        print(summary_table(results), *filter(None, [text]), sep="\n")
    return 2 if any("error" in result for result in results) else int(not feasible)


def _is_folder(path: Path) -> bool:
    with naming_file(path):
        return path.is_dir()


def _files(paths: Sequence[Path], instance: str) -> list[Path]:
    """The files named and those in the folders named, except the instance's own."""
    files = []
    for path in paths:
        found = instance_files(path) if _is_folder(path) else [path]
        files += [file for file in found if file.resolve() != Path(instance).resolve()]
    if not files:
        raise InputError("there is no schedule in this folder", file=paths[0])
    return files


def _instances(
    text: str, registry: Registry, options: ScheduleOptions
) -> Callable[[Path], Resolved]:
    """A function that gives the instance for a schedule's file."""
    path = Path(text)
    if _is_folder(path) or (not path.exists() and _names_a_suite(text, registry)):
        refuse_instance_layout(options.hints())
        suite = find_suite(text, registry)
        load = cache(SuiteEntry.load)
        names = cache(lambda: PrintedNames([text], registry))

        def in_suite(file: Path) -> Resolved:
            entry = _entry_named_in(file, suite)
            place = Place(suite, entry) if entry else _place_named_in(file, names(), suite, text)
            with naming_file(file):
                return options.adjust(Resolved(load(place.entry), place.suite, place.entry))

        return in_suite
    resolved = options.resolve(text, registry)
    return lambda _: resolved


def _names_a_suite(text: str, registry: Registry) -> bool:
    return "/" not in text and any(text in (s.name, s.id) for s in registry.suites.values())


def _entry_named_in(file: Path, suite: Suite) -> SuiteEntry | None:
    """The entry whose name is the longest run of words in the file's name."""
    words = re.split(r"[-_. ]+", file.name)
    for length in range(len(words), 0, -1):
        for first in range(len(words) - length + 1):
            name = "-".join(words[first : first + length])
            for entry in suite.entries:
                if spelt_alike(re.sub(r"[. ]", "-", entry.name), name):
                    return entry
    return None


def _place_named_in(file: Path, names: PrintedNames, suite: Suite, given: str) -> Place:
    """The instance that the file names as a paper would, in this suite or in another."""
    cause = f"the file's name holds no name from {given} (such as {suite.entries[0].name})"
    for name in names.in_path(Path(file.name))[:1]:
        meanings = names.meanings(name)
        if names.is_settled(meanings, name):
            return meanings[0]
        places = " or ".join(map(str, meanings or names.places(name)))
        cause += f", and {name!r} may mean {places}"
    raise UnmatchedError(f"{cause}; rename it, or check it against one instance", file=file)
