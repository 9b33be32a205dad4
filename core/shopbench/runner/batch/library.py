"""``shopbench run`` and its results, for scripts and notebooks."""

from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from shopbench.model import as_any_objective, as_front
from shopbench.plugin import Registry
from shopbench.runner.batch.progress import BatchProgress
from shopbench.runner.batch.running import BatchOptions, run_batch
from shopbench.runner.batch.selection import select
from shopbench.runner.referee import AnySolver, parse_entrants
from shopbench.runner.settings import PREPARE_LIMIT, Settings
from shopbench.support.errors import InputError

_Path = str | PathLike[str]


def benchmark(
    suites: _Path | Iterable[_Path] = (),
    solvers: AnySolver | Iterable[AnySolver] | Mapping[str, AnySolver] = (),
    *,
    instances: str | Iterable[str] = (),
    time_limit: float = 1.0,
    seeds: int = 1,
    threads: int = 1,
    params: Mapping[str, object] | None = None,
    grid: Mapping[str, Iterable[object]] | None = None,
    output: _Path = "results",
    jobs: int | None = None,
    memory_limit_mb: int | None = None,
    prepare_limit: float = PREPARE_LIMIT,
    scheduler: str | None = None,
    unranked: bool = False,
    retry_errors: bool = False,
    plugins: Iterable[_Path] = (),
    verbose: bool = False,
    objective: str | Mapping[str, int] | None = None,
    front: str | Iterable[str] = (),
) -> Any:
    """Run solvers on suites, and give the ``Results`` of just these runs.

    Stored runs are not repeated, and ``read_results`` gives all that a folder has. The other
    arguments are the flags of ``shopbench run``.

    Args:
        suites: Names, or folders of instances.
        solvers: Names such as ``"tabu:patience=20"``, ``Solver`` objects, or functions of
            ``(instance, run)``. A function that is edited counts as a new version. A dict
            gives each row the name of its key.
        instances: Patterns such as ``"mfjs*"``.
        seeds: How many, counted from 0.
        params: Values for every solver that has these parameters.
        grid: Several values for each, such as ``{"patience": [10, 50]}``. A row for each mix.
        objective, front: Another objective than the instances' own, or two or three metrics to
            trade off. Either makes a track of its own.
    """
    settings = Settings(
        time_limit=time_limit,
        threads=threads,
        memory_limit_mb=memory_limit_mb,
        prepare_limit=prepare_limit,
        verbose=verbose,
    )
    options = BatchOptions(
        settings=settings,
        seeds=seeds,
        jobs=jobs,
        scheduler=scheduler,
        unranked=unranked,
        retry_errors=retry_errors,
    )
    registry = Registry(plugins)
    chosen = solvers if isinstance(solvers, Mapping) else _listed(solvers)
    entrants = parse_entrants(chosen or default_solvers(registry), params or {}, registry, grid)
    with BatchProgress() as progress:
        names = [fspath(each) for each in _listed(suites)]
        question = as_any_objective(objective) if objective else None, as_front(front)
        selections = select(names, _listed(instances), registry, progress.tell, *question)
        runs = run_batch(Path(output), selections, entrants, options, registry, progress)
    return registry.results(Path(output), runs)


def read_results(folder: _Path = "results", plugins: Iterable[_Path] = ()) -> Any:
    """The ``Results`` in a folder that ``benchmark`` or ``shopbench run`` wrote, checked again."""
    return Registry(plugins).results(Path(folder))


def default_solvers(registry: Registry) -> list[str]:
    names = [solver.name for solver in registry.solvers.values() if solver.default]
    if not names:
        raise InputError("no default solver is installed; name one with --solver")
    return names


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
