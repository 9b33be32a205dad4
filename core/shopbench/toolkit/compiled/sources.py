"""The source files that a module's kernels may have been compiled from."""

import ast
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

_LIBRARIES = [Path(sysconfig.get_path(kind)) for kind in ("stdlib", "purelib", "platlib")]


def sources_behind(module: str) -> dict[Path, bytes]:
    """The module's file first, and then those of all that it imports at its top, at any depth.

    Installed libraries are left out, but for shopbench and the module's own package.
    """
    packages = ("shopbench", module.partition(".")[0])
    sources: dict[Path, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        file = Path(getattr(sys.modules.get(name), "__file__", None) or "")
        if file in sources or file.suffix != ".py":
            continue
        if name.partition(".")[0] not in packages and _is_a_library(file):
            continue
        if file.is_file():
            sources[file], imported = _read(file, sys.modules[name].__package__ or "")
            waiting += imported
    return sources


def _is_a_library(file: Path) -> bool:
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(file.parts)
    return is_installed or any(map(file.is_relative_to, _LIBRARIES))


@cache
def _read(file: Path, package: str) -> tuple[bytes, list[str]]:
    content = file.read_bytes()
    return content, list(_imports(ast.parse(content).body, package))


def _imports(statements: list[ast.stmt], package: str) -> Iterator[str]:
    """Those that have surely run. Any other would count only if something else had loaded it."""
    for statement in statements:
        match statement:
            case ast.Import(names=names):
                yield from (each.name for each in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                if level and not package:  # a script's attempt, which has failed
                    continue
                origin = resolve_name("." * level + (module or ""), package)
                yield from (origin, *(f"{origin}.{each.name}" for each in names))
            case ast.Try(body=body, handlers=handlers):
                for block in (body, *(handler.body for handler in handlers)):
                    yield from _imports(block, package)
