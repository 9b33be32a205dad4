"""From what a user types to a suite or an instance."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from fnmatch import fnmatchcase
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import frozen

from shopbench import formats
from shopbench.formats.instances.reading import refuse_instance_layout
from shopbench.model import Instance
from shopbench.suites.folders import folder_suite, stored_suite
from shopbench.suites.suite import Suite, SuiteEntry, spelt_alike
from shopbench.support.errors import InputError, naming_file, suggest

if TYPE_CHECKING:
    from shopbench.plugin import Registry


@frozen
class Resolved:
    """An instance, with its place in a suite or, for a file, notes on how the file was read."""

    instance: Instance
    suite: Suite | None = None
    entry: SuiteEntry | None = None
    notes: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()


def read_instance(
    path: str | PathLike[str],
    format: str | None = None,
    *,
    layout: str | PathLike[str] | None = None,
    column: Mapping[str, str] | None = None,
    columns: str | Sequence[str] | None = None,
    origin: str | datetime | None = None,
    unit: str | timedelta | None = None,
    dates: str | None = None,
    sheet: Mapping[str, str] | None = None,
    priority: str | None = None,
    as_is: bool = False,
    vehicles: int | None = None,
    scale: int | None = None,
) -> Instance:
    """The instance in a file of any known layout, or the one named ``SUITE/NAME``.

    The other arguments are the flags of the same names, for a file that leaves something open.
    """
    hints = formats.Hints(
        layout=layout,
        column=column,
        columns=columns,
        origin=origin,
        unit=unit,
        dates=dates,
        sheet=sheet,
        priority=priority,
        as_is=as_is,
        vehicles=vehicles,
        scale=scale,
    )
    instance = resolve_instance(path, None, format, hints=hints).instance
    return formats.with_clock(instance, hints.origin, hints.unit)


def resolve_instance(
    text: str | PathLike[str],
    registry: "Registry | None" = None,
    format: str | None = None,
    *,
    hints: formats.Hints | None = None,
) -> Resolved:
    """The instance in the file at this path or, failing that, the one named ``SUITE[@V]/NAME``."""
    path, text = Path(text), fspath(text)
    with naming_file(text):
        is_file = path.exists() and not path.is_dir()
    if is_file:
        reading = formats.read_instance_with_notes(path, format, hints=hints, registry=registry)
        return Resolved(reading.instance, notes=tuple(reading.notes), headings=reading.headings)

    suites = all_suites(registry)
    suite_name, _, name = text.partition("/")
    if not (name and _has_name(suites, suite_name)):
        raise InputError(_why_no_instance(text, suites), file=text)
    refuse_instance_layout(hints or formats.Hints())
    suite = _pick(suites, suite_name)
    entry = suite.entry(name)
    instance = entry.load()
    if (adjusted := formats.as_hinted(instance, hints or formats.Hints())) != instance:
        return Resolved(adjusted)  # with other vehicles it is another problem
    return Resolved(instance, suite, entry)


def find_suite(text: str | PathLike[str], registry: "Registry | None" = None) -> Suite:
    """The suite ``name`` (its newest version) or ``name@version``, or else a folder of instances.

    A folder that has a suite's name is reached as ``./name``.
    """
    suites, text = all_suites(registry), fspath(text)
    if _has_name(suites, text):
        return _pick(suites, text)
    with naming_file(text):
        if text and Path(text).is_dir():
            return folder_suite(Path(text), registry)
    raise InputError(f"{text!r} is neither a suite nor a folder; {suggest(text, _names(suites))}")


def suite_of_results(
    results_folder: str | PathLike[str], suite_id: str, registry: "Registry | None" = None
) -> Suite:
    """The suite that records name: an installed one, or the copy kept with the results."""
    installed = (suite for suite in all_suites(registry) if suite.id == suite_id)
    suite = next(installed, None) or stored_suite(results_folder, suite_id)
    if suite is None:
        cause = f"unknown suite {suite_id!r}; install the plug-in that adds it, or pass --plugin"
        raise InputError(cause, file=results_folder)
    return suite


def entries_matching(
    patterns: Sequence[str], suites: Sequence[Suite]
) -> dict[str, list[SuiteEntry]]:
    """By suite id, the entries that match any pattern, or all. An idle pattern is refused."""
    everything = [(suite, entry) for suite in suites for entry in suite.entries]
    for pattern in patterns:
        if not any(_matches(pattern, suite, entry) for suite, entry in everything):
            where = ", ".join(suite.id for suite in suites)
            advice = suggest(pattern, (entry.name for _, entry in everything))
            raise InputError(f"no instance of {where} matches {pattern!r}; {advice}")
    return {
        suite.id: [e for e in suite.entries if any(_matches(p, suite, e) for p in patterns or "*")]
        for suite in suites
    }


def _matches(pattern: str, suite: Suite, entry: SuiteEntry) -> bool:
    names = (entry.name, f"{suite.name}/{entry.name}", f"{suite.id}/{entry.name}")
    return any(
        spelt_alike(name, pattern) or fnmatchcase(name.casefold(), pattern.casefold())
        for name in (names if "/" in pattern else names[:1])
    )


def entries_with_fingerprint(
    fingerprint: str, registry: "Registry | None" = None
) -> list[tuple[Suite, SuiteEntry]]:
    """Every place that an instance has in a suite: the newest versions first, selections last."""
    in_order = sorted(all_suites(registry), key=lambda suite: (suite.is_selection, -suite.version))
    likely = (s for s in in_order if s.fingerprints is None or fingerprint in s.fingerprints)
    return [(s, e) for s in likely for e in s.entries if e.fingerprint == fingerprint]


def all_suites(registry: "Registry | None" = None) -> list[Suite]:
    return list(or_installed(registry).suites.values())


def or_installed(registry: "Registry | None") -> "Registry":
    """The given registry, or else one of the installed plug-ins."""
    from shopbench.plugin import Registry

    return registry or Registry()


def _names(suites: Iterable[Suite]) -> list[str]:
    return list(dict.fromkeys(suite.name for suite in suites))


def _has_name(suites: Iterable[Suite], text: str) -> bool:
    return text.partition("@")[0] in _names(suites)


def _pick(suites: Iterable[Suite], text: str) -> Suite:
    name = text.partition("@")[0]
    versions = {suite.id: suite for suite in suites if suite.name == name}
    if text == name:
        return max(versions.values(), key=lambda suite: suite.version)
    if text not in versions:
        raise InputError(f"there is no {text!r}; the versions are {', '.join(versions)}")
    return versions[text]


def _why_no_instance(text: str, suites: list[Suite]) -> str:
    first, _, rest = text.partition("/")
    if _has_name(suites, first):
        suite = _pick(suites, first)
        return f"this is a suite; name one instance, such as {first}/{suite.entries[0].name}"
    if Path(text).is_dir():
        return "this is a folder; expected an instance file or SUITE/NAME"
    for suite in suites:
        for entry in suite.entries:
            if spelt_alike(entry.name, rest or first):
                return f"there is no such file; did you mean {suite.name}/{entry.name}?"
    if first and rest and not Path(text).suffix and not Path(first).exists():
        return f"there is no such file, and no suite {first!r}; {suggest(first, _names(suites))}"
    return "there is no such file"
