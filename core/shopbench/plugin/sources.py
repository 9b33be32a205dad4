"""Hashes of the user's own files as they are on disk, which is where a solver's process reads them.

Nothing is imported to find them. Python's library, installed packages and shopbench are left out.
"""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.machinery import PathFinder, all_suffixes
from importlib.util import find_spec, resolve_name
from pathlib import Path

from shopbench.support.errors import naming_file

BUILT_IN = (
    "shopbench",
    "shopbench_entrants",
    "shopbench_instances",
    "shopbench_plugins",
    "shopbench_scoreboard",
)
LOOSE_PREFIX = "shopbench_loose_"


def hashes_of_modules(names: Iterable[str], beside: Path | None = None) -> dict[str, str]:
    """By name, for the user's own among these modules and among all that those import."""
    hashes, waiting, seen = {}, list(names), {""}
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            waiting.append(parent := name.rpartition(".")[0])
            if file := own_file(name, beside):
                hashes[name], imported = _read(file, name if file.stem == "__init__" else parent)
                waiting += imported
    return dict(sorted(hashes.items()))


def hashes_of_file(file: Path) -> list[str]:
    """That of a program, and for a Python script also those of the modules that it imports."""
    own, imported = _read(file, "")
    return [own, *hashes_of_modules(imported, file.resolve().parent).values()]


def imported_by(module: str, names: Iterable[str], level: int, package: str) -> list[str]:
    """The modules that ``from module import names`` may load. ``level`` counts leading dots."""
    with suppress(ImportError):
        module = resolve_name("." * level + module, package)
    return [module, *(f"{module}.{name}" for name in names)]


def _read(file: Path, package: str) -> tuple[str, list[str]]:
    """A file's hash and its imports. In Python source, comments and layout do not count."""
    with naming_file(file), file.open("rb") as stream:
        if file.suffix == ".py":
            with suppress(RecursionError, SyntaxError, ValueError):  # its run will tell of that
                tree = ast.parse(stream.read())
                digest = hashlib.sha256(ast.dump(tree).encode()).hexdigest()
                return digest, list(_imports(tree, package))
        stream.seek(0)
        return hashlib.file_digest(stream, "sha256").hexdigest(), []


def _imports(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (each.name for each in node.names)
            yield from imported_by(node.module or "", names, node.level, package)


def own_file(name: str, beside: Path | None = None) -> Path | None:
    """The file of a module, if it is the user's own. A script's are looked for ``beside`` it."""
    top, *rest = name.split(".")
    if top in (*BUILT_IN, "__main__") or top.startswith(LOOSE_PREFIX):
        return None
    try:
        spec = PathFinder.find_spec(top, [str(beside)]) if beside else find_spec(top)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    files = [Path(spec.origin)] if spec.has_location and spec.origin and not rest else []
    for root in (spec.submodule_search_locations or ()) if rest else ():
        stems = Path(root, *rest, "__init__"), Path(root, *rest)
        files += [Path(f"{stem}{suffix}") for stem in stems for suffix in all_suffixes()]
    return next((file for file in files if not _is_library(file) and file.is_file()), None)


def _is_library(file: Path) -> bool:
    installed = {"site-packages", "dist-packages"} & set(file.parts)
    return bool(installed) or file.is_relative_to(Path(ast.__file__).parent)
