"""How a solver gets into another process, which may be on another machine."""

import hashlib
import pickle
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from types import ModuleType

from attrs import field, frozen

from shopbench.plugin import Registry, Solver
from shopbench.runner.process.environment import Environment
from shopbench.support.errors import InputError, naming_file
from shopbench.support.files import write_atomically
from shopbench.support.installation import cache_folder


class MissingSolverError(LookupError):
    """This machine lacks the solver, or has another version of it."""


@frozen
class Registered:
    """A plug-in's solver, with the path and content of each loose file that may offer it.

    ``environment`` is where it runs, if not in ours.
    """

    name: str
    version: str
    files: tuple[tuple[str, bytes], ...] = field(repr=False)
    environment: Environment | None = None

    def load(self) -> Solver:
        files = [local_copy(Path(path), content) for path, content in self.files]
        registry = Registry(files)
        if (solver := registry.solvers.get(self.name)) is None:
            raise MissingSolverError(
                "; ".join([f"{self.name} is not installed here", *registry.problems])
            )
        if solver.version != self.version:
            raise MissingSolverError(
                f"{self.name} is version {solver.version} here, not {self.version}"
            )
        return solver


@frozen
class Pickled:
    """A solver that the caller made."""

    data: bytes = field(repr=False)
    environment: None = None

    def load(self) -> Solver:
        solver: Solver = pickle.loads(self.data)
        return solver


Source = Registered | Pickled


def registered(solver: Solver, registry: Registry) -> Registered:
    return Registered(solver.name, solver.version, with_contents(registry.files))


def with_contents(files: Iterable[Path]) -> tuple[tuple[str, bytes], ...]:
    found = []
    for file in files:
        with naming_file(file):
            found.append((str(file), file.read_bytes()))
    return tuple(found)


def pickled(solver: Solver) -> Pickled:
    functions = [solver.solve, solver.prepare, solver.prepare_for, solver.prepare_with]
    others = [solver.declines, solver.memory_mb, solver.files]
    return Pickled(pickled_whole(solver, [*functions, *others], f"solver {solver.name}"))


def pickled_whole(thing: object, functions: Iterable[object], name: str) -> bytes:
    """Code from a script, a notebook or a loose file travels whole, so none of it runs again."""
    import cloudpickle

    with ExitStack() as cleanup:
        for module in set(_modules_of(functions)):
            if not _importable(module):
                cloudpickle.register_pickle_by_value(module)
                cleanup.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(thing))
        except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
            raise InputError(
                f"{name} cannot be sent to a process of its own ({error}); "
                "make locks, files and connections inside solve or prepare"
            ) from None


def _modules_of(functions: Iterable[object]) -> Iterator[ModuleType]:
    for function in functions:
        inner = (function.func, *function.args) if isinstance(function, partial) else ()
        for each in (function, *inner):
            if module := sys.modules.get(getattr(each, "__module__", "")):
                yield module


def _importable(module: ModuleType) -> bool:
    package = module.__name__.partition(".")[0]
    return any(finder.find_spec(package, None) for finder in sys.meta_path)


def local_copy(path: Path, content: bytes) -> Path:
    """The file itself if it is here and unchanged, or else a copy in the cache."""
    with suppress(OSError):
        if path.read_bytes() == content:
            return path
    copy = cache_folder() / "plugins" / hashlib.sha256(content).hexdigest()[:16] / path.name
    write_atomically(copy, content)
    return copy
