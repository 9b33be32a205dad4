"""numba decorators that compile quickly, and whose cache is never stale and never required.

This is the one module that uses numba's private parts, and the reason for its upper bound.
"""

import hashlib
import math
import os
import pickle
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, codegen, compiler, datamodel
from numba.core.types import containers

from shopbench.support.installation import cache_folder
from shopbench.toolkit.arrays import Arrays
from shopbench.toolkit.compiled.sources import sources_behind

F = TypeVar("F", bound=Callable[..., Any])

# A path on Windows has 259 characters at most, and numba adds up to 140 to its cache's folder.
LONGEST_FOLDER = 119 if sys.platform == "win32" else math.inf

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile and cache a function that Python calls. It runs without the GIL.

    It cannot allocate or return arrays. In exchange no references are counted, which otherwise
    costs more than the search itself when tuples of arrays are passed around.
    """
    compiled = numba.njit(function, nogil=True, **_OPTIONS)
    folder = _cache_folder(function.__module__)
    if folder is not None and not numba.config.DISABLE_JIT:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled._cache = _ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, compiled)


def step(function: F) -> F:
    """Compile a function that only kernels may call."""
    return _internal(function, forceinline=False)


def inline(function: F) -> F:
    """A ``step`` that is merged into its callers: for small functions in inner loops."""
    return _internal(function, forceinline=True)


def _internal(function: F, *, forceinline: bool) -> F:
    options = {"no_cpython_wrapper": True, "forceinline": forceinline, **_OPTIONS}
    return cast(F, numba.njit(function, pipeline_class=_StepCompiler, **options))


class _StepLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A step is only ever linked into a kernel, which optimises it and makes its machine code.

    numba would do both for each step too, and again at each level of calls above it.
    """

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class _StepCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        self.state.library = _StepLibrary(self.state.targetctx.codegen(), "step")
        return super().define_pipelines()


class _WholeTuple(datamodel.models.TupleModel):  # type: ignore[misc]
    """Passed as one argument. numba's own way writes code for seven of them for each array."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def _tuple_model(manager: Any, kind: Any) -> Any:
    """Other people's kernels may have cached their tuples, and ``Arrays``, in numba's own way."""
    made_by = kind.instance_class
    ours = made_by.__module__.startswith(("shopbench.", "shopbench_plugins."))
    model = _WholeTuple if ours and made_by is not Arrays else datamodel.models.TupleModel
    return model(manager, kind)


datamodel.default_manager.register(containers.NamedTuple, _tuple_model)


class _ForgivingCache(caching.FunctionCache):  # type: ignore[misc]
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


@cache
def _cache_folder(module: str) -> Path | None:
    """The first that will do: NUMBA_CACHE_DIR, beside the sources, or the user's cache.

    numba notices a change only in the file of the function that it cached, not in those of its
    callees. So the folder is named after a hash of them all.
    """
    sources = sources_behind(module)
    if not sources:
        return None
    digest = hashlib.sha256(b"".join(sorted(sources.values()))).hexdigest()[:16]
    file = next(iter(sources))
    beside_sources, name = file.parent / "__pycache__", f"compiled-{file.stem}-{digest}"
    for outdated in beside_sources.glob(f"compiled-{file.stem}-*"):
        if outdated.name != name:
            shutil.rmtree(outdated, ignore_errors=True)
    chosen = [Path(place) for place in [os.environ.get("NUMBA_CACHE_DIR")] if place]
    for place in (*chosen, beside_sources, cache_folder()):
        if len(str(place / name)) > LONGEST_FOLDER:
            continue
        with suppress(OSError):
            (place / name).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place / name).close()
            return place / name
    return None
