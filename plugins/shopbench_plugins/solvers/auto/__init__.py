"""The best that shopbench can do for any instance: every method that suits it, on all threads."""

from shopbench import (
    VERSION_3_OBJECTIVES,
    VERSION_4_FEATURES,
    Feature,
    Instance,
    Outlook,
    Parameter,
    Run,
    Solver,
    hookimpl,
)
from shopbench.support import bibtex
from shopbench_plugins.solvers import preparations


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.solvers.auto import extended, fronts, methods

    if instance.extensions:
        extended.solve(instance, run)
    else:
        (fronts.solve if run.front else methods.solve)(instance, run)


def prepare_with(outlook: Outlook) -> None:
    from shopbench_plugins.solvers.auto import extended, fronts, methods

    if Feature.EXTENSIONS in outlook.features:
        extended.prepare(outlook)
    else:
        (fronts.prepare if outlook.front else methods.prepare)(outlook)


SOLVER = Solver(
    name="auto",
    version="6",
    solve=solve,
    **preparations(prepare_with),
    description="Tabu search, dispatching, annealing and CP-SAT, chosen to suit the instance",
    parameters=[
        Parameter("iterations", 0, "Moves for each thread; 0: until the time is up.", minimum=0)
    ],
    features=[*VERSION_4_FEATURES, Feature.EXTENSIONS],
    objectives=VERSION_3_OBJECTIVES,
    exact=True,
    citation=bibtex("mastrolilli2000", "cpsat"),
    libraries=["highspy", "numba", "numpy", "ortools"],
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
