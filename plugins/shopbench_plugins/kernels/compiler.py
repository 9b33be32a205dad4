"""numba decorators whose cache is never stale and never required.

numba notices a change only in the file of the function that it cached, not in the files of its
callees. So each cache folder is named after a hash of all the sources that a function may call:
its own package and this one. Kernels must call no other package's kernels.
"""

import hashlib
import inspect
import os
import pickle
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

import shopbench

F = TypeVar("F", bound=Callable[..., Any])


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A file that is damaged, or cannot be written, only costs compiling again."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling raises all kinds
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(*arguments)


def kernel(function: F) -> F:
    """Compile and cache a function that Python calls. It runs without the GIL.

    It cannot allocate or return arrays. In exchange no references are counted, which otherwise
    costs more than the search itself when tuples of arrays are passed around.
    """
    compiled = numba.njit(function, nogil=True, _nrt=False, error_model="numpy")
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    if folder is not None and not numba.config.DISABLE_JIT:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def step(function: F) -> F:
    """Compile a function that only kernels call. With no wrapper for Python it compiles faster."""
    return _internal(function, forceinline=False)


def inline(function: F) -> F:
    """A ``step`` that is merged into its callers: for small functions in inner loops."""
    return _internal(function, forceinline=True)


def _internal(function: F, *, forceinline: bool) -> F:
    compiled = numba.njit(
        function,
        _nrt=False,
        error_model="numpy",
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        forceinline=forceinline,
    )
    return cast(F, compiled)


@cache
def _cache_folder(package: Path) -> Path | None:
    """The first that is writable: NUMBA_CACHE_DIR, beside the sources, or the user's cache."""
    digest = hashlib.sha256(" ".join(shopbench.Arrays._fields).encode())
    for source in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(source.read_bytes())
    name = f"compiled-{digest.hexdigest()[:16]}"

    beside_sources = package / "__pycache__"
    for outdated in beside_sources.glob("compiled-*"):
        if outdated.name != name:
            shutil.rmtree(outdated, ignore_errors=True)
    chosen = [Path(place, name) for place in [os.environ.get("NUMBA_CACHE_DIR")] if place]
    for folder in (*chosen, beside_sources / name, shopbench.cache_folder() / name):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
