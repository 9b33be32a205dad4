"""``shopbench compile``: fill the cache of compiled code before any run needs it."""

import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Annotated

import typer

from shopbench.cli.shared import PluginFiles
from shopbench.model import Extension, Feature, Objective, as_any_objective
from shopbench.plugin import Outlook, Registry, Solver
from shopbench.runner.referee import DEFAULT_TIME_LIMIT, usable_cores
from shopbench.support.escaping import terminal_text

_SIZES = ((3, 3), (20, 10), (100, 100))  # jobs, and machines, each of which every job visits
_MIXED_OBJECTIVE = "makespan,total_tardiness"
_FRONT = (Objective.MAKESPAN, Objective.TOTAL_MACHINE_LOAD)


def command(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[SOLVER]...", help="[default: all]")
    ] = None,
    plugin: PluginFiles = None,
) -> None:
    """Compile the solvers now, as for an image or a cluster, so that no run waits for it."""
    registry = Registry(plugin or ())
    solvers = [registry.solver(name) for name in names or sorted(registry.solvers)]
    has_failed = False
    for solver in solvers:
        began = time.monotonic()
        try:
            _compile(solver, registry.extensions.values())
        except Exception as error:  # one solver's fault must not keep the others from compiling
            cause = f"{solver.name} could not be prepared: {type(error).__name__}: {error}"
            print(terminal_text(cause), file=sys.stderr)
            has_failed = True
        else:
            seconds = time.monotonic() - began
            print(terminal_text(f"{solver.name}: ready after {seconds:.0f} s"), flush=True)
    if has_failed:
        raise typer.Exit(1)


def _compile(solver: Solver, extensions: Iterable[Extension]) -> None:
    params = {each.name: each.default for each in solver.parameters}
    outlooks = _outlooks(params, [each for each in extensions if solver.keeps(each)])
    if solver.prepare_with:
        for outlook in outlooks:
            solver.get_ready(outlook)
    elif solver.prepare_for:
        for kind in dict.fromkeys((each.features, each.objective) for each in outlooks):
            solver.get_ready(params, kind)
    else:
        solver.get_ready(params)


def _outlooks(params: Mapping[str, object], extensions: Iterable[Extension]) -> Iterator[Outlook]:
    """Shops with no feature, with each, and with all, in every size and for every objective."""
    own = frozenset(Feature) - {Feature.EXTENSIONS}
    kinds: list[tuple[frozenset[Feature], tuple[tuple[str, int], ...]]]
    kinds = [(frozenset(), ()), *((frozenset({each}), ()) for each in sorted(own)), (own, ())]
    kinds += [(frozenset({Feature.EXTENSIONS}), ((e.name, e.version),)) for e in extensions]
    goals = [(each, ()) for each in (*Objective, as_any_objective(_MIXED_OBJECTIVE))]
    shops = product(kinds, [*goals, (Objective.MAKESPAN, _FRONT)], _SIZES, (1, 3), (False, True))
    threads = usable_cores()
    for (features, extended), (objective, front), (jobs, machines), modes, flows in shops:
        yield Outlook(
            features=features,
            objective=objective,
            jobs=jobs,
            machines=machines,
            operations=jobs * machines,
            options=jobs * machines * modes,
            flexible=modes > 1,
            time_limit=DEFAULT_TIME_LIMIT,
            threads=threads,
            params=params,
            front=front,
            extensions=extended,
            stages=machines if flows else 0,
        )
