"""How an instance's extensions get into another process, which may be on another machine."""

import hashlib
import pickle
from collections.abc import Mapping
from pathlib import Path

from attrs import field, frozen

from shopbench.model import CATALOGUE, Extension, Instance, extensions_of
from shopbench.plugin import Registry
from shopbench.plugin.functions import hash_of_function
from shopbench.plugin.sources import hashes_of_file, hashes_of_modules
from shopbench.runner.process.source import local_copy, pickled_whole, with_contents


@frozen
class ExtensionSource:
    """A loose file's path and content, or the pickle of an object. An installed one has neither.

    Attributes:
        code: Hashes of as much of its code as is the user's own.
    """

    name: str
    version: int
    code: tuple[str, ...]
    file: tuple[str, bytes] | None = field(default=None, repr=False)
    pickled: bytes = field(default=b"", repr=False, eq=False)

    def load(self) -> None:
        """Make it known to this process, unless it is."""
        known = CATALOGUE.added.get(self.name)
        if known is not None and _loaded.get(known) == self:
            return
        if self.file:
            Registry([local_copy(Path(self.file[0]), self.file[1])], report=lambda _: None)
        elif self.pickled:
            CATALOGUE.add(pickle.loads(self.pickled))
        _loaded[CATALOGUE.find(self.name, self.version)] = self


_loaded: dict[Extension, ExtensionSource] = {}


def sources_of(instance: Instance) -> tuple[ExtensionSource, ...]:
    """Raises ``ExtensionError`` unless they can judge the instance."""
    for extension, _ in (found := extensions_of(instance)):
        _loaded[extension] = _source_of(extension)
    return tuple(_loaded[extension] for extension, _ in found)


def hash_of_code(sources: tuple[ExtensionSource, ...]) -> str:
    """Empty if none is the user's own."""
    code = sorted(each for source in sources for each in source.code)
    return hashlib.sha256("".join(code).encode()).hexdigest()[:16] if code else ""


def changed_extensions(versions: Mapping[str, int], code_hash: str) -> list[str]:
    """Those of a run whose version or own code is not what it was. Missing ones are not listed."""
    known = {name: each for name in versions if (each := CATALOGUE.get(name))}
    if newer := [name for name, each in known.items() if each.version != versions[name]]:
        return newer
    if len(known) < len(versions):
        return []
    is_same = hash_of_code(tuple(map(_source_of, known.values()))) == code_hash
    return [] if is_same else list(known)


def _source_of(extension: Extension) -> ExtensionSource:
    name, version, functions = extension.name, extension.version, extension.functions()
    if name not in CATALOGUE.added:
        modules = (getattr(each, "__module__", "") for each in functions)
        return ExtensionSource(name, version, tuple(hashes_of_modules(modules).values()))
    if file := CATALOGUE.files.get(name):
        return ExtensionSource(name, version, tuple(hashes_of_file(file)), with_contents([file])[0])
    code = tuple(map(hash_of_function, functions))
    return ExtensionSource(
        name, version, code, pickled=pickled_whole(extension, functions, f"extension {name}")
    )
