"""The source files that a module's kernels may have been compiled from."""

import ast
import sys
from functools import cache
from pathlib import Path

from shopbench.support.modules import BUILT_IN, imports_in, is_library, own_file


def sources_behind(module: str) -> dict[Path, bytes]:
    """The module's file first, and then those of all that it imports, at any depth.

    Installed libraries are left out, but for shopbench and the module's own package.
    """
    packages = ("shopbench", module.partition(".")[0])
    sources: dict[Path, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        file = _file_of(name)
        if file is None or file in sources or file.suffix != ".py" or not file.is_file():
            continue
        if name.partition(".")[0] in packages or not is_library(file):
            sources[file], imported = _read(file, name)
            waiting += imported
    return sources


def _file_of(name: str) -> Path | None:
    """A user's module need not be loaded yet: a function may import it later."""
    if file := getattr(sys.modules.get(name), "__file__", None):
        return Path(file)
    return own_file(name) if name else None


@cache
def _read(file: Path, name: str) -> tuple[bytes, list[str]]:
    """shopbench's own kernels import at the top of their files, and a user's may anywhere."""
    content = file.read_bytes()
    tree = ast.parse(content)
    nodes = tree.body if name.partition(".")[0] in BUILT_IN else ast.walk(tree)
    package = name if file.stem == "__init__" else name.rpartition(".")[0]
    return content, list(imports_in(nodes, package))
