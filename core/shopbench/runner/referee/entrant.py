"""A solver with its parameters chosen, and how users spell that."""

import platform
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from itertools import product

from attrs import evolve, field, frozen

from shopbench.plugin import Registry, Solver, Value, as_solver
from shopbench.records import Origin
from shopbench.runner.process.source import Source, pickled, registered
from shopbench.runner.referee.origin import origin_of
from shopbench.runner.settings import Settings
from shopbench.support.errors import InputError, suggest

AnySolver = str | Solver | Callable[..., object]

# A comma starts a new parameter only before "name=", so that a value may hold commas.
_BEFORE_PARAMETER = re.compile(r",(?=\s*[\w-]+=)")
_NAMED = re.compile(r"([^:=]*)=(.*)", re.DOTALL)  # as in "quick=tabu:patience=20"


@frozen(kw_only=True)
class Entrant:
    """All that the parent needs to run a solver. It holds none of the solver's code.

    Attributes:
        row_name: What the user called its row, if anything.
        versions: Those of the libraries in its own environment, if it has one.
    """

    name: str
    version: str
    params: Mapping[str, Value]
    label: str
    exact: bool
    randomized: bool
    libraries: tuple[str, ...]
    source: Source
    prepares_with_params: bool = False
    prepares_by_kind: bool = False
    prepares_by_outlook: bool = False
    row_name: str = ""
    origin: Origin = field(factory=Origin)
    versions: Mapping[str, str] | None = None

    def named(self, name: str) -> "Entrant":
        return evolve(self, row_name=name, label=name)

    def label_under(self, settings: Settings) -> str:
        """Runs with another memory limit share a track, so the limit tells their rows apart."""
        limit = settings.memory_limit_mb
        return self.label if limit is None else f"{self.label} [{limit} MB]"


def enter(solver: Solver, given: Mapping[str, object], registry: Registry | None = None) -> Entrant:
    """Check the parameters. ``registry`` is where the solver came from, if it is a plug-in's."""
    params = solver.resolve(given)
    changed = [
        f"{each.name}={_spell(params[each.name])}"
        for each in solver.parameters
        if params[each.name] != each.default
    ]
    return Entrant(
        name=solver.name,
        version=solver.version_with(params),
        params=params,
        label=f"{solver.name}:{','.join(changed)}" if changed else solver.name,
        exact=solver.exact,
        randomized=solver.randomized,
        libraries=solver.libraries,
        source=registered(solver, registry) if registry else pickled(solver),
        prepares_with_params=solver.prepares_with_params,
        prepares_by_kind=solver.prepare_for is not None,
        prepares_by_outlook=solver.prepare_with is not None,
        origin=origin_of(*registry.home_of(solver.name)) if registry else Origin(),
    )


@cache
def installed_versions(libraries: tuple[str, ...]) -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in ("shopbench", *libraries):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def parse_entrants(
    specs: Sequence[AnySolver] | Mapping[str, AnySolver],
    shared: Sequence[str] | Mapping[str, object],
    registry: Registry,
    grid: Mapping[str, Iterable[object]] | None = None,
) -> list[Entrant]:
    """Read each ``NAME`` or ``NAME:k=v,k=v``. A shared ``k=v`` goes to every solver that has k.

    So does a ``grid``, and a solver then enters once for each combination of its values.
    ``ROW=NAME:k=v``, or a key of a mapping, gives the row a name.
    """
    named = list(specs.items()) if isinstance(specs, Mapping) else [*map(_with_row_name, specs)]
    chosen = [_chosen(spec, registry) for _, spec in named]
    common = shared if isinstance(shared, Mapping) else _parse_assignments(shared)
    axes = {name: [value] for name, value in common.items()}
    for name, values in (grid or {}).items():
        axes[name] = (
            [values] if isinstance(values, str) or not isinstance(values, Iterable) else [*values]
        )
        if name in common or not axes[name]:
            raise InputError("give it one value, or a grid of at least one", f"parameter {name}")
    known = sorted({each.name for solver, _, _ in chosen for each in solver.parameters})
    for name in axes:
        if name not in known:
            who = f"{chosen[0][0].name} has no" if len(chosen) == 1 else "no chosen solver has the"
            raise InputError(f"{who} parameter {name!r}; {suggest(name, known)}")
    entrants = []
    for (row, _), (solver, own, source) in zip(named, chosen, strict=True):
        names = [each.name for each in solver.parameters if each.name in axes]
        varied = [name for name in names if axes[name][1:] and name not in own]
        for values in product(*(axes[name] for name in names)):
            entrant = enter(solver, dict(zip(names, values, strict=True)) | own, source)
            entrants.append(entrant if row is None else _named(entrant, row, varied))
    return _each_once(entrants)


def _with_row_name(spec: AnySolver) -> tuple[str | None, AnySolver]:
    match = _NAMED.fullmatch(spec) if isinstance(spec, str) else None
    return (match[1].strip(), match[2]) if match else (None, spec)


def _named(entrant: Entrant, row: str, varied: Sequence[str]) -> Entrant:
    """The values of a grid follow the name."""
    if not (isinstance(row, str) and row):
        raise InputError(f"expected a name for the row of {entrant.label}, not {row!r}")
    values = ",".join(f"{name}={_spell(entrant.params[name])}" for name in varied)
    return entrant.named(f"{row}:{values}" if values else row)


def _each_once(entrants: Iterable[Entrant]) -> list[Entrant]:
    by_row: dict[tuple[str, str], Entrant] = {}
    for entrant in entrants:
        row = entrant.label, "" if entrant.row_name else entrant.version
        first = by_row.setdefault(row, entrant)
        if entrant.row_name and first != entrant:
            raise InputError(f"two solvers have the row name {entrant.row_name!r}; change one")
    return list(by_row.values())


def parse_grid(assignments: Iterable[str]) -> dict[str, list[str]]:
    """Read each ``k=v,v,v``."""
    values = _parse_assignments(assignments)
    return {name: [each.strip() for each in listed.split(",")] for name, listed in values.items()}


def _chosen(spec: AnySolver, registry: Registry) -> tuple[Solver, dict[str, str], Registry | None]:
    if isinstance(spec, str):
        return *_parse_spec(spec, registry), registry
    return spec if isinstance(spec, Solver) else as_solver(spec), {}, None


def _parse_spec(spec: str, registry: Registry) -> tuple[Solver, dict[str, str]]:
    name, _, rest = spec.partition(":")
    assignments = _BEFORE_PARAMETER.split(rest) if rest else []
    return registry.solver(name.strip()), _parse_assignments(assignments)


def _parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError(f"expected a parameter as NAME=VALUE, not {assignment!r}")
        if values.setdefault(name, value) != value:
            raise InputError(f"it is given as {values[name]!r} and {value!r}", f"parameter {name}")
    return values


def _spell(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
