"""NSGA-II of Deb, Pratap, Agarwal and Meyarivan (2002): the baseline that papers on fronts expect.

It has the chromosome, the first population and the operators of ``ga``. Parents are drawn by
binary tournament, and parents and children compete by rank and crowding distance. It submits every
schedule that it ever saw and that none dominates. Without a front it trades off the metrics of the
objective.
"""

from shopbench import (
    VERSION_3_OBJECTIVES,
    VERSION_4_FEATURES,
    Instance,
    Parameter,
    Run,
    Solver,
    hookimpl,
)
from shopbench.support import bibtex


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.solvers.nsga2.generations import search

    search(instance, run)


def prepare() -> None:
    from shopbench_plugins.engine.portfolio.pacing import warm_up

    warm_up(SOLVER)


SOLVER = Solver(
    name="nsga2",
    version="1",
    solve=solve,
    prepare=prepare,
    description="NSGA-II for Pareto fronts, with the operators of ga",
    parameters=(
        Parameter("population", 100, "chromosomes kept", minimum=2, maximum=10_000),
        Parameter("crossover", 0.8, "chance that a child has two parents", minimum=0, maximum=1),
        Parameter("mutation", 0.5, "chance of each further mutation", minimum=0, maximum=0.99),
        Parameter("iterations", 0, "chromosomes to decode; 0: until the time is up", minimum=0),
    ),
    features=VERSION_4_FEATURES,
    objectives=VERSION_3_OBJECTIVES,
    citation=bibtex("deb2002"),
    libraries=("moocore", "numba", "numpy"),
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
