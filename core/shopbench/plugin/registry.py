"""Finds plug-ins, and keeps a broken one from harming the rest."""

import importlib.util
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cached_property
from importlib import metadata
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import pluggy

from shopbench.model import CATALOGUE, Extension, Instance, Solution
from shopbench.plugin import hooks
from shopbench.plugin.functions import solvers_in
from shopbench.plugin.hooks import Command
from shopbench.plugin.solver import Solver
from shopbench.plugin.sources import BUILT_IN, LOOSE_PREFIX
from shopbench.support.errors import InputError, suggest

T = TypeVar("T")


def _warn(problem: str) -> None:
    print(f"warning: {problem}", file=sys.stderr)


class Registry:
    """What the installed plug-ins and the given loose files offer.

    Each fault of a plug-in is kept in ``problems`` and passed to ``report``. Where two take one
    name the first keeps it: the built-in ones come first, and loose files last. The loose files'
    extensions stay known to the process, as if they were installed.
    """

    def __init__(
        self, files: Iterable[str | PathLike[str]] = (), report: Callable[[str], None] = _warn
    ) -> None:
        self.files = tuple(dict.fromkeys(Path(file).resolve() for file in files))
        self.problems: list[str] = []
        self._report = report
        self._manager = pluggy.PluginManager("shopbench")
        self._manager.add_hookspecs(hooks)
        self._distributions: dict[str, metadata.Distribution | None] = {}
        for entry in sorted(metadata.entry_points(group="shopbench"), key=_built_in_first):
            self._distributions[entry.value] = entry.dist
            with self._contained(entry.value, "could not be loaded"):
                self._manager.register(entry.load(), entry.value)
        for file in self.files:
            if not file.is_file():
                raise InputError("there is no such plug-in file", file=file)
            with self._contained(str(file), "could not be loaded"):
                self._manager.register(_with_plain_functions(_import_file(file)), str(file))
        if self.files:
            loose = {str(file): file for file in self.files}
            for plugin, extension in self._extension_offers:
                if plugin in loose and self.extensions[extension.name] is extension:
                    CATALOGUE.add(extension, loose[plugin])

    @cached_property
    def _extension_offers(self) -> list[tuple[str, Extension]]:
        return self._offers("shopbench_extensions", Extension)

    @cached_property
    def extensions(self) -> dict[str, Extension]:
        return self._named(self._extension_offers, "extension", lambda extension: extension.name)

    @cached_property
    def solvers(self) -> dict[str, Solver]:
        return self.by_name("shopbench_solvers", Solver, lambda solver: solver.name)

    @cached_property
    def commands(self) -> dict[str, Command]:
        return self.by_name("shopbench_commands", Command, lambda command: command.name)

    @cached_property
    def suites(self) -> dict[str, Any]:
        """Each ``shopbench.Suite`` by ``name@version``."""
        kind: type[Any] = hooks.Suite
        return self.by_name("shopbench_suites", kind, lambda suite: suite.id)

    @cached_property
    def certificates(self) -> list[Any]:
        """Each ``shopbench.suites.Certificate``, unchecked."""
        kind: type[Any] = hooks.Certificate
        return [each for _, each in self._offers("shopbench_certificates", kind)]

    @cached_property
    def entrants(self) -> dict[str, Path]:
        """The file of each of the league's entrants, by name."""
        return self.by_name("shopbench_entrants", Path, lambda file: file.stem)

    def solver(self, name: str) -> Solver:
        if name not in self.solvers:
            advice = suggest(name, self.solvers)
            if not self.files:
                advice += " (one in a file of yours needs --plugin FILE.py)"
            raise InputError(f"unknown solver {name!r}; {advice}")
        return self.solvers[name]

    def is_built_in(self, solver: str) -> bool:
        return self._plugins_by_solver.get(solver, "").startswith("shopbench_plugins.")

    def home_of(self, solver: str) -> tuple[metadata.Distribution | None, Path | None]:
        """The distribution that offers a solver, if one does, and the plug-in's file."""
        plugin = self._plugins_by_solver.get(solver, "")
        file = getattr(self._manager.get_plugin(plugin), "__file__", None)
        return self._distributions.get(plugin), Path(file) if file else None

    @cached_property
    def _plugins_by_solver(self) -> dict[str, str]:
        offers = self._offers("shopbench_solvers", Solver)
        return {solver.name: plugin for plugin, solver in reversed(offers)}

    def replay(self, instance: Instance, solution: Solution) -> dict[str, int] | None:
        """The metrics that the extensions' ``constrain`` gives a schedule, unless it forbids it."""
        found = self._manager.hook.shopbench_replay(instance=instance, solution=solution)
        if found is None:
            raise InputError("no plug-in can build a CP-SAT model")
        return None if found is False else dict(found)

    def results(self, folder: Path, runs: Collection[Path] | None = None) -> Any:
        found = self._manager.hook.shopbench_results(
            folder=folder, plugin_files=list(self.files), runs=runs
        )
        if found is None:
            raise InputError("the runs are stored, but no plug-in can score them", file=folder)
        return found

    def leaderboard(self, folder: Path, *, as_json: bool) -> str:
        text: str | None = self._manager.hook.shopbench_leaderboard(
            folder=folder, as_json=as_json, plugin_files=list(self.files)
        )
        if text is None:
            raise InputError("the runs are stored, but no plug-in can score them", file=folder)
        return text

    def by_name(self, hook: str, kind: type[T], name_of: Callable[[T], str]) -> dict[str, T]:
        """What the plug-ins answer to a hook, each a ``kind`` with a name of its own."""
        return self._named(self._offers(hook, kind), kind.__name__.lower(), name_of)

    def _named(
        self, offers: list[tuple[str, T]], what: str, name_of: Callable[[T], str]
    ) -> dict[str, T]:
        found: dict[str, T] = {}
        for plugin, offer in offers:
            name = name_of(offer)
            if name in found:
                self._problem(f"plug-in {plugin}: the {what} name {name!r} is already taken")
            else:
                found[name] = offer
        return found

    def _offers(self, hook: str, kind: type[T]) -> list[tuple[str, T]]:
        """Calls the plug-ins one at a time, since pluggy's own call stops at the first to raise."""
        offers = []
        for implementation in getattr(self._manager.hook, hook).get_hookimpls():
            with self._contained(implementation.plugin_name, f"failed in {hook}"):
                for offer in implementation.function() or ():
                    if not isinstance(offer, kind):
                        raise TypeError(f"expected a list of {kind.__name__}, not of {offer!r}")
                    offers.append((implementation.plugin_name, offer))
        return offers

    @contextmanager
    def _contained(self, plugin: str, failure: str) -> Iterator[None]:
        """Runs a plug-in's code: its errors become problems, and its prints go to stderr."""
        try:
            with redirect_stdout(sys.stderr):
                yield
        except (Exception, SystemExit) as error:
            self._problem(f"plug-in {plugin} {failure}: {type(error).__name__}: {error}")

    def _problem(self, text: str) -> None:
        self.problems.append(text)
        self._report(text)


def _built_in_first(entry: metadata.EntryPoint) -> tuple[bool, str]:
    return entry.module.partition(".")[0] not in BUILT_IN, entry.name


def _with_plain_functions(module: ModuleType) -> ModuleType:
    """A file that has no hooks offers its functions as solvers."""
    if not any(
        name.startswith("shopbench_") and callable(each) for name, each in vars(module).items()
    ):
        vars(module)["shopbench_solvers"] = hooks.hookimpl(lambda: solvers_in(module))
    return module


def _import_file(file: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(LOOSE_PREFIX + file.stem, file)
    if spec is None or spec.loader is None:
        raise ImportError("a plug-in file must be Python source, ending in .py")
    if str(file.parent) not in sys.path:  # as for a script, but last, so that it hides no library
        sys.path.append(str(file.parent))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
