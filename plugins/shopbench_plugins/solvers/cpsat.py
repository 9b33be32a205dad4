"""OR-Tools' CP-SAT, on an interval model of every feature and objective.

The best dispatching rule gives the horizon and a value for every variable. Schedules and bounds
are reported as they are found. See ``engine.cp.search`` for those too large to prove.
Asked for a front, it finds one point after another until it proves that none is left.
"""

from collections.abc import Collection

import shopbench
from shopbench import (
    VERSION_3_OBJECTIVES,
    VERSION_4_FEATURES,
    Feature,
    Instance,
    Outlook,
    Parameter,
    Run,
    Solution,
    Solver,
)
from shopbench.support import bibtex

_MB_AT_REST, _MB_A_MODE = 50, 0.004


def prepare(features: Collection[Feature] = ()) -> None:
    import shopbench_plugins.engine.extended.exact
    import shopbench_plugins.engine.extended.stages  # noqa: F401
    from shopbench_plugins.engine.opening import prepare_opening

    prepare_opening(features)


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.engine.cp.search import improve
    from shopbench_plugins.engine.extended.stages import Stages
    from shopbench_plugins.engine.opening import open_run

    if instance.extensions:
        Stages(instance, run).cp_sat(prove=run.params["prove"])
    elif run.front:
        _solve_front(instance, run)
    elif incumbent := open_run(instance, run, solve):
        improve(instance, run, incumbent.best, prove=run.params["prove"])


def _solve_front(instance: Instance, run: Run) -> None:
    from shopbench_plugins.engine.fronts.exact import prove
    from shopbench_plugins.engine.fronts.ledger import Ledger
    from shopbench_plugins.engine.opening import open_run
    from shopbench_plugins.engine.problem import Problem

    ledger = Ledger(Problem(instance), run)
    if incumbent := open_run(instance, run, solve):
        ledger.add(incumbent.best)
        prove(ledger, incumbent.best, run.remaining(), run.threads)


def _prepare_with(outlook: Outlook) -> None:
    prepare(outlook.features)
    if outlook.front:
        from shopbench_plugins.engine.fronts.ledger import prepare_ledger

        prepare_ledger()


def memory_mb(instance: Instance, _: object = None) -> float:
    """The model grows with the modes."""
    modes = sum(len(each.machines()) for each in instance.operations())
    return _MB_AT_REST + _MB_A_MODE * modes


@shopbench.hookimpl
def shopbench_replay(instance: Instance, solution: Solution) -> dict[str, int] | bool:
    from shopbench_plugins.engine.extended.replay import metrics_in_model

    metrics = metrics_in_model(instance, solution)
    return False if metrics is None else metrics


@shopbench.hookimpl
def shopbench_solvers() -> list[Solver]:
    return [
        Solver(
            name="cpsat",
            version="5",
            solve=solve,
            description="OR-Tools CP-SAT, started from the best dispatching rule",
            features=[*VERSION_4_FEATURES, Feature.EXTENSIONS],
            objectives=VERSION_3_OBJECTIVES,
            memory_mb=memory_mb,
            parameters=[Parameter("prove", False, "Search for a proof, and no neighbourhoods.")],
            prepare=prepare,
            prepare_with=_prepare_with,
            exact=True,
            default=True,
            citation=bibtex("cpsat"),
            libraries=["numba", "ortools"],
        )
    ]
