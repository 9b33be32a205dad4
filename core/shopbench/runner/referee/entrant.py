"""A solver with its parameters chosen, and how users spell that."""

import re
from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from shopbench.errors import InputError, suggest
from shopbench.plugin import Registry, Solver, Value
from shopbench.runner.process.source import Source, pickled, registered
from shopbench.runner.settings import Settings

# A comma starts a new parameter only before "name=", so that a value may hold commas.
_BEFORE_PARAMETER = re.compile(r",(?=\s*[\w-]+=)")


@frozen(kw_only=True)
class Entrant:
    """All that the parent needs to run a solver. It holds none of the solver's code."""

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
        version=solver.version,
        params=params,
        label=f"{solver.name}:{','.join(changed)}" if changed else solver.name,
        exact=solver.exact,
        randomized=solver.randomized,
        libraries=solver.libraries,
        source=registered(solver, registry) if registry else pickled(solver),
        prepares_with_params=solver.prepares_with_params,
        prepares_by_kind=solver.prepare_for is not None,
    )


def parse_entrants(
    specs: Sequence[str], shared: Sequence[str], registry: Registry
) -> list[Entrant]:
    """Read each ``NAME`` or ``NAME:k=v,k=v``. A shared ``k=v`` goes to every solver that has k."""
    chosen = [_parse_spec(spec, registry) for spec in specs]
    common = _parse_assignments(shared)
    declared = [{each.name for each in solver.parameters} for solver, _ in chosen]
    known = sorted(set().union(*declared))
    for name in common:
        if name not in known:
            who = f"{chosen[0][0].name} has no" if len(chosen) == 1 else "no chosen solver has the"
            raise InputError(f"{who} parameter {name!r}; {suggest(name, known)}")
    entrants = [
        enter(solver, {name: common[name] for name in common.keys() & names} | own, registry)
        for (solver, own), names in zip(chosen, declared, strict=True)
    ]
    return list({entrant.label: entrant for entrant in entrants}.values())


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
