"""A plain function as a solver. Its version is a hash of its code, so an edit makes a new one."""

import dis
import hashlib
import inspect
import re
from collections.abc import Callable, Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from shopbench.plugin.parameter import Parameter
from shopbench.plugin.run import Run
from shopbench.plugin.solver import Solver
from shopbench.plugin.sources import hashes_of_modules, imported_by, own_file
from shopbench.support.errors import InputError

_SIMPLE = (bool, int, float, str)


def as_solver(function: Callable[..., object]) -> Solver:
    """``function(instance, run)``. Its further arguments with defaults become its parameters."""
    try:
        signature = inspect.signature(function)
        signature.bind(None, None)
    except (TypeError, ValueError):
        kinds = "a solver's name, a Solver, or a function of (instance, run)"
        cause = f"expected {kinds}, not {function!r}"
        raise InputError(cause, "solver") from None
    further = list(signature.parameters.values())[2:]
    defaults = {each.name: each.default for each in further if type(each.default) in _SIMPLE}
    named = function.func if isinstance(function, partial) else function
    name = getattr(named, "__name__", type(named).__name__)
    handles: dict[str, Any] = {
        key: [*getattr(named, key)] for key in ("features", "objectives") if hasattr(named, key)
    }
    return Solver(
        name=re.sub(r"\W+", "", name) or "function",
        version=_version(function, handles),
        solve=partial(_call, function),
        description=(inspect.getdoc(named) or "").partition("\n")[0],
        parameters=[Parameter(name, default) for name, default in defaults.items()],
        prepare=_preparation(named),
        **handles,
    )


def _preparation(function: object) -> Callable[..., object] | None:
    """A function's attribute ``prepare``; or, if it names the decoder, the compiling of that."""
    if not isinstance(function, FunctionType):
        return None
    decodes = any("Decoder" in code.co_names for code in _codes(function.__code__))
    return getattr(function, "prepare", _prepare_decoder if decodes else None)


def _prepare_decoder() -> None:
    from shopbench.toolkit import Decoder

    Decoder.prepare()


def solvers_in(module: ModuleType) -> list[Solver]:
    """The public functions of a loose file whose first two arguments are an instance and a run."""
    return [
        as_solver(each)
        for name, each in vars(module).items()
        if isinstance(each, FunctionType)
        and each.__module__ == module.__name__
        and name == each.__name__
        and not name.startswith("_")
        and list(inspect.signature(each).parameters)[1:2] == ["run"]
    ]


def _call(function: Callable[..., object], instance: object, run: Run) -> object:
    return function(instance, run, **run.params)


def hash_of_function(function: Callable[..., object]) -> str:
    return _version(function, {})


def _version(function: Callable[..., object], handles: dict[str, Any]) -> str:
    """What it ``handles`` counts too, or the instances that it once skipped would stay skipped."""
    walk = _Walk()
    essence = [*walk.essence(function, set()), *hashes_of_modules(walk.modules).items()]
    essence += [(key, sorted(map(str, names))) for key, names in handles.items()]
    if prepare := getattr(function, "prepare", None):
        essence += walk.essence(prepare, set())
    return hashlib.sha256(repr(essence).encode(errors="replace")).hexdigest()[:10]


class _Walk:
    """Goes through all that a function names, and notes the ``modules`` that it meets."""

    def __init__(self) -> None:
        self.modules: set[str] = set()

    def essence(self, thing: Any, seen: set[int], home: str = "") -> Iterator[object]:
        """What decides how a function behaves: its code, and the values and helpers that it names.

        Comments and line numbers do not count, and another module's code counts by its name.
        """
        if thing is None or isinstance(thing, (*_SIMPLE, bytes)):
            yield thing
            return
        if id(thing) in seen:
            return
        self.modules.update(_modules_behind(thing))
        seen = seen | {id(thing)} if isinstance(thing, list | tuple | dict) else seen
        for part in self._parts(thing, home := home or getattr(thing, "__module__", ""), seen):
            yield from self.essence(part, seen, home)

    def _parts(self, thing: Any, home: str, seen: set[int]) -> list[Any]:
        if isinstance(thing, dict):
            return [*thing, *thing.values()]
        if isinstance(thing, list | tuple):
            return [len(thing), *thing]
        if isinstance(thing, set | frozenset):
            return sorted(repr(list(self.essence(each, seen, home))) for each in thing)
        if isinstance(thing, CodeType):
            return [thing.co_code, thing.co_names, thing.co_consts]
        seen.add(id(thing))
        if isinstance(thing, partial):
            return [repr(list(self.essence(thing.func, seen))), thing.args, thing.keywords]
        if inspect.ismethod(thing):
            return [thing.__func__, thing.__self__]
        if hasattr(thing, "tobytes") and not isinstance(thing, type):  # an array of weights
            return [hashlib.sha256(thing.tobytes()).hexdigest()]
        if hasattr(thing, "state_dict") and not isinstance(thing, type):  # a network
            return [type(thing), *(each.cpu().numpy() for each in thing.state_dict().values())]
        if getattr(thing, "__module__", None) != home and not _made_by_own_module(thing):
            return [str(getattr(thing, "__name__", type(thing).__name__))]
        if isinstance(thing, FunctionType):
            names = [name for code in _codes(thing.__code__) for name in code.co_names]
            named = {n: thing.__globals__[n] for n in names if n in thing.__globals__}
            cells = inspect.getclosurevars(thing).nonlocals
            return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, named, dict(cells)]
        members = {
            k: v for k, v in getattr(thing, "__dict__", {}).items() if k[:2] != "__" or callable(v)
        }
        return [members] if isinstance(thing, type) else [type(thing), members]


def _made_by_own_module(thing: object) -> bool:
    """Whether it is such a module's object or closure, whose values its file does not show."""
    module = getattr(thing, "__module__", None)
    is_made = "<locals>" in getattr(thing, "__qualname__", "<locals>")
    return isinstance(module, str) and is_made and own_file(module) is not None


def _modules_behind(thing: object) -> Iterator[str]:
    """Where a thing is defined, and the modules that a function imports or reaches by dots."""
    name = thing.__name__ if isinstance(thing, ModuleType) else getattr(thing, "__module__", None)
    if isinstance(name, str):
        yield name
    if not isinstance(thing, FunctionType):
        return
    scope, path = thing.__globals__ | dict(inspect.getclosurevars(thing).nonlocals), ""
    codes = _codes(thing.__code__)
    steps = [s for code in codes for s in dis.get_instructions(code) if s.opname != "EXTENDED_ARG"]
    for at, step in enumerate(steps):
        if step.opname == "IMPORT_NAME":
            level, names = steps[at - 2].argval, steps[at - 1].argval or ()
            yield from imported_by(step.argval, names, level, scope.get("__package__") or "")
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD") and path:
            yield (path := f"{path}.{step.argval}")
        else:
            loaded = scope.get(step.argval) if isinstance(step.argval, str) else None
            path = loaded.__name__ if isinstance(loaded, ModuleType) else ""


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        yield from _codes(inner) if isinstance(inner, CodeType) else ()
