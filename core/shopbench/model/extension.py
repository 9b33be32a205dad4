"""A rule or a metric that the core does not know, and how an instance's are found."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from random import Random
from typing import Any

from attrs import field, frozen
from attrs.validators import deep_mapping, instance_of, is_callable, matches_re, optional

from shopbench.model.instance import Instance
from shopbench.model.objective import Objective
from shopbench.model.solution import Solution
from shopbench.model.validation import EXTENSION_NAME
from shopbench.model.workbook import WorkbookColumns
from shopbench.support.errors import InputError, suggest

Data = Mapping[str, Any]  # an extension's object in an instance


def _is_a_new_metric(_: object, __: object, name: object) -> None:
    if not (isinstance(name, str) and EXTENSION_NAME.fullmatch(name)) or name in set(Objective):
        raise ValueError(f"a metric needs a name of its own, without spaces, not {name!r}")


@frozen(repr=False, eq=False)
class Extension:
    """Further conditions and metrics. They see only schedules that keep every rule of the core.

    Attributes:
        version: That of the data which it reads. Change it whenever a verdict may change.
        check: Yields a message for each violation.
        metrics: By name, each giving a whole number from 0. An objective may name them.
        workbook: The columns in which a planner's workbook holds its data.
        constrain: States it for CP-SAT, and returns its metrics' expressions by name.
        validate: Raises ``InputError`` if the data makes no sense for the instance.
        horizon: A time by which some best schedule has ended, if there is any schedule.
        search: A search of its own, which ``auto`` runs on each thread as it would a solver. It
            submits schedules with their objectives, and returns at once if it does not know the
            shop's other rules.
        prepare: Imports and compiles what ``search`` will run.
        example: Draws data for a random shop, so that ``test-plugin`` can try it. It may give an
            ``Instance`` that has the data instead, or None if the shop does not suit it.
    """

    name: str = field(validator=matches_re(EXTENSION_NAME))
    version: int = field(validator=instance_of(int))
    check: Callable[[Instance, Solution, Data], Iterable[str] | None] | None = field(
        default=None, validator=optional(is_callable())
    )
    metrics: Mapping[str, Callable[[Instance, Solution, Data], int]] = field(
        factory=dict, validator=deep_mapping(_is_a_new_metric, is_callable())
    )
    constrain: Callable[[Any, Data], Mapping[str, Any] | None] | None = field(
        default=None, validator=optional(is_callable())
    )
    workbook: WorkbookColumns | None = field(default=None, kw_only=True)
    validate: Callable[[Instance, Data], object] | None = field(default=None, kw_only=True)
    horizon: Callable[[Instance, Data], int] | None = field(default=None, kw_only=True)
    search: Callable[[Instance, Any, Data], object] | None = field(default=None, kw_only=True)
    prepare: Callable[[], object] | None = field(default=None, kw_only=True)
    example: Callable[[Instance, Random], Data | Instance | None] | None = field(
        default=None, kw_only=True
    )

    def __repr__(self) -> str:
        return f"<Extension {self.name} {self.version}>"

    def functions(self) -> list[Callable[..., object]]:
        """All that bear on a run."""
        others = (
            self.check,
            self.constrain,
            self.validate,
            self.horizon,
            self.search,
            self.prepare,
        )
        return [*self.metrics.values(), *(each for each in others if each is not None)]

    @contextmanager
    def blamed(self, doing: str) -> Iterator[None]:
        """Runs its code. Whatever that raises becomes an error that names it."""
        try:
            yield
        except (Exception, SystemExit) as error:
            why = (
                str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
            cause = f"extension {self.name!r} failed in {doing}: {why}"
            raise ExtensionError(cause, f"$.extensions.{self.name}") from error


class ExtensionError(InputError):
    """An extension is missing or has failed, so there is no verdict."""

    concerns_the_file = False  # its place is in the instance, even while a schedule is read


class Catalogue:
    """The extensions that this process knows: those ``added`` to it, and the installed ones."""

    def __init__(self) -> None:
        self.added: dict[str, Extension] = {}
        self.files: dict[str, Path | None] = {}  # the loose file that each came from, if any
        self.installed: Callable[[], Mapping[str, Extension]] = dict

    def add(self, extension: Extension, file: Path | None = None) -> None:
        self.added[extension.name], self.files[extension.name] = extension, file

    def get(self, name: str) -> Extension | None:
        return self.added.get(name) or self.installed().get(name)

    def find(self, name: str, version: int) -> Extension:
        place = f"$.extensions.{name}"
        if (extension := self.get(name)) is None:
            known = suggest(name, {**self.installed(), **self.added})
            cause = f"no plug-in offers the extension {name!r}, so there is no verdict; {known}"
            advice = "one of your own needs --plugin FILE.py, or in Python use_extension"
            raise ExtensionError(f"{cause} ({advice})", place)
        if extension.version != version:
            cause = f"the instance has version {version} of the extension {name!r}"
            raise ExtensionError(f"{cause}, but the plug-in has {extension.version}", place)
        return extension


# An instance names its extensions and travels between processes, so each process looks them up.
CATALOGUE = Catalogue()


def use_extension(extension: Extension) -> None:
    """Make it known to ``check``, ``solve`` and the rest, in place of any other of its name."""
    if not isinstance(extension, Extension):
        raise InputError(f"expected an Extension, not {extension!r}", "extension")
    CATALOGUE.add(extension)


def extensions_of(instance: Instance) -> list[tuple[Extension, Data]]:
    """Each with its data. Raises ``ExtensionError`` unless they can judge the instance."""
    found = [(CATALOGUE.find(name, d["version"]), d) for name, d in instance.extensions.items()]
    owners: dict[str, str] = {}
    for extension, data in found:
        if extension.validate:
            with extension.blamed("reading its data"):
                extension.validate(instance, data)
        for metric in extension.metrics:
            if (other := owners.setdefault(metric, extension.name)) != extension.name:
                cause = f"{other!r} and {extension.name!r} both have a metric {metric!r}"
                raise ExtensionError(cause, "$.extensions")
    for metric in instance.objective.of_extensions:
        if metric not in owners:
            cause = f"unknown objective {metric!r}; {suggest(metric, [*Objective, *owners])}"
            raise ExtensionError(cause, "$.objective")
    return found
