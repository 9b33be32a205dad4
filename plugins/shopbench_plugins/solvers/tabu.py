"""Tabu search on the disjunctive graph: see ``engine.tabu``."""

from shopbench import VERSION_3_OBJECTIVES, Instance, Outlook, Parameter, Run, Solver, hookimpl
from shopbench.support import bibtex
from shopbench_plugins.engine.tabu.variants import TIMED_IN_ORDER
from shopbench_plugins.solvers import preparations


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.engine import solving
    from shopbench_plugins.engine.tabu.method import ITERATED_TABU

    solving.solve([ITERATED_TABU], instance, run, if_late=[ITERATED_TABU])


def prepare_with(outlook: Outlook) -> None:
    from shopbench_plugins.engine import solving
    from shopbench_plugins.engine.tabu.method import ITERATED_TABU

    solving.prepare([ITERATED_TABU], outlook, if_late=[ITERATED_TABU])


SOLVER = Solver(
    name="tabu",
    version="3",
    solve=solve,
    **preparations(prepare_with),
    description="Tabu search on the disjunctive graph",
    parameters=[
        Parameter("iterations", 0, "Moves for each thread; 0: until the time is up.", minimum=0),
        Parameter(
            "patience",
            50,
            "Fruitless moves that end a round, for each operation.",
            minimum=1,
            maximum=10**9,
        ),
    ],
    features=TIMED_IN_ORDER,
    objectives=VERSION_3_OBJECTIVES,
    default=True,
    citation=bibtex("mastrolilli2000"),
    libraries=["numba", "numpy"],
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
