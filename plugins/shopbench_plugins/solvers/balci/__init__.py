"""A hierarchical heuristic: allocate operations to machines, sequence them, then improve.

Balcı, M.Sc. thesis, Middle East Technical University, 2013, chapter 5. It runs the improving
strategy for 100 iterations and the non-blocking one for 400; set ``iterations`` for the same.

Where the thesis is silent or cannot be followed:

- Improved SPT follows the printed steps, with loads as in equation (6). They do not lead to the
  allocation of Table 5, so ``machines_from`` can take that one, or any other, from a schedule.
- A priority rule appends the best-ranked operation whose predecessors are placed. That gives the
  figures of Table 16 for rules 1 to 3, which serving the first idle machine does not. Neither
  gives its figure for rule 4.
- A tabu swap is allowed if it gives a new best schedule, so that the non-blocking strategy
  carries on from where the improving one stops, as the thesis describes it.
- Swappable operations are alternative plans here. SPT takes the plan with the least work, and the
  workload model chooses among plans in place of equations (3) to (5).
- MILP-S is ``milp-position`` on the allocated machines, or ``milp`` for what that cannot express.
- The stages that solve a MILP share the time limit, where the thesis gives each 20 minutes.
- The thesis minimises total weighted completion. Its rules stay as they are for other objectives
  and features, while MILP-S and the improvement phase work on the instance's own objective.
"""

from shopbench import Instance, Parameter, Run, Solver, hookimpl
from shopbench.support import bibtex
from shopbench_plugins.engine import milp


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.solvers.balci.stages import search

    search(instance, run)


def prepare() -> None:
    from shopbench_plugins.engine.portfolio.pacing import warm_up

    warm_up(SOLVER)
    milp.prepare()


SOLVER = Solver(
    name="balci",
    version="2",
    solve=solve,
    prepare=prepare,
    description="Balcı's hierarchical heuristic: allocation, sequencing, improvement",
    parameters=(
        Parameter(
            "allocation",
            "ispt",
            "shortest time, improved shortest time, or the workload-balancing MILP",
            choices=("spt", "ispt", "milp"),
        ),
        Parameter("machines_from", "", "a schedule file to take the allocation from instead"),
        Parameter(
            "sequencing",
            "best-rule",
            "a priority rule, the best of the four, or MILP-S",
            choices=("rule1", "rule2", "rule3", "rule4", "best-rule", "milp"),
        ),
        Parameter(
            "improvement",
            "non-blocking",
            "improving swaps only, or the best swap that is not tabu",
            choices=("none", "best-improving", "non-blocking"),
        ),
        Parameter("tenure", 3, "recent swaps on each machine that are tabu", minimum=1),
        Parameter("backend", "HiGHS", "the PuLP back end of the MILP stages"),
        Parameter("iterations", 0, "swaps to make; 0: until the time is up", minimum=0),
    ),
    randomized=False,
    citation=bibtex("balci2013"),
    libraries=("numba", "numpy", "pulp", "highspy"),
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
