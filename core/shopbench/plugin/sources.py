"""Hashes of the user's own files as they are on disk, which is where a solver's process reads them.

Nothing is imported to find them. Python's library, installed packages and shopbench are left out.
"""

import ast
import hashlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from shopbench.support.errors import naming_file
from shopbench.support.modules import BUILT_IN as BUILT_IN
from shopbench.support.modules import LOOSE_PREFIX as LOOSE_PREFIX
from shopbench.support.modules import imported_by as imported_by
from shopbench.support.modules import imports_in
from shopbench.support.modules import own_file as own_file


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


def _read(file: Path, package: str) -> tuple[str, list[str]]:
    """A file's hash and its imports. In Python source, comments and layout do not count."""
    with naming_file(file), file.open("rb") as stream:
        if file.suffix == ".py":
            with suppress(RecursionError, SyntaxError, ValueError):  # its run will tell of that
                tree = ast.parse(stream.read())
                digest = hashlib.sha256(ast.dump(tree).encode()).hexdigest()
                return digest, list(imports_in(ast.walk(tree), package))
        stream.seek(0)
        return hashlib.file_digest(stream, "sha256").hexdigest(), []
