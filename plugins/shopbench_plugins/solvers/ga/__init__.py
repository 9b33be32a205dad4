"""A genetic algorithm over plans, machines and sequence.

A chromosome has three parts: a plan for each job, a machine for each operation, and a sequence of
the operations. The first population mostly picks machines by their load. Crossover is uniform on
plans and machines, and precedence-preserving (POX) on the sequence. The decoder puts each
operation into the first idle gap that holds it. A child replaces a member at random if it is
no worse, and a population that has stalled is drawn afresh.

It follows none of the five papers: it is the textbook baseline for the flexible job shop.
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


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.solvers.ga.evolution import search

    search(instance, run)


def prepare() -> None:
    from shopbench_plugins.engine.portfolio.pacing import warm_up

    warm_up(SOLVER)


SOLVER = Solver(
    name="ga",
    version="2",
    solve=solve,
    prepare=prepare,
    description="Genetic algorithm with a gap-filling decoder",
    parameters=(
        Parameter("population", 100, "chromosomes kept", minimum=2, maximum=10_000),
        Parameter("crossover", 0.8, "chance that a child has two parents", minimum=0, maximum=1),
        Parameter("mutation", 0.5, "chance of each further mutation", minimum=0, maximum=0.99),
        Parameter("patience", 200, "generations without progress before a restart", minimum=1),
        Parameter("iterations", 0, "chromosomes to decode; 0: until the time is up", minimum=0),
    ),
    features=VERSION_4_FEATURES,
    objectives=VERSION_3_OBJECTIVES,
    default=True,
    libraries=("numba", "numpy"),
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
