"""Three nested particle swarms: for plans, for routing, and for sequencing.

S. Nourali and N. Imanipour, "A particle swarm optimization-based algorithm for flexible assembly
job shop scheduling problem with sequence dependent setup times", Scientia Iranica, 2014. The
defaults are the settings of its section 5, and the search ends by its two stopping rules.

Where the paper is silent or cannot be followed:

- It gives no rule for a particle that leaves its range. Here it stops at the edge, and no
  velocity exceeds the range.
- It does not say which machine serves its preference list next. Here it is the one whose
  preferred operation would end first, so that a machine may wait for an operation that it prefers.
- Strategy I needs numbers up to n! for n operations on a machine. Floating point tells them apart
  only up to n = 18, and here they are capped at 1e300. The paper prefers Strategy II for this.
- It minimises the makespan of plans that are chains. The same decoder serves here for partial
  orders, release and availability times, transport, and the other objectives.
"""

from shopbench import Instance, Parameter, Run, Solver, hookimpl
from shopbench.support import bibtex


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.solvers.pso.loops import search

    search(instance, run)


def prepare() -> None:
    from shopbench_plugins.engine.portfolio.pacing import warm_up

    warm_up(SOLVER)


SOLVER = Solver(
    name="pso",
    version="1",
    solve=solve,
    prepare=prepare,
    description="Nourali and Imanipour's three nested particle swarms",
    parameters=(
        Parameter("strategy", "II", "how preference lists are encoded", choices=("I", "II")),
        Parameter("particles", 10, "size of each swarm", minimum=1, maximum=1000),
        Parameter("planning_steps", 10, "most iterations of the planning swarm", minimum=0),
        Parameter("routing_steps", 20, "most iterations of a routing swarm", minimum=0),
        Parameter("sequencing_steps", 30, "most iterations of a sequencing swarm", minimum=0),
        Parameter("patience", 0.5, "share of those that may bring nothing", minimum=0, maximum=1),
        Parameter("cognitive", 2.0, "pull to a particle's own best, c1", minimum=0, maximum=100),
        Parameter("social", 2.0, "pull to the swarm's best, c2", minimum=0, maximum=100),
        Parameter("first_inertia", 1.0, "inertia at first, w max", minimum=0, maximum=100),
        Parameter("last_inertia", 0.5, "inertia in the end, w min", minimum=0, maximum=100),
        Parameter("iterations", 0, "most schedules to decode; 0: no such limit", minimum=0),
    ),
    default=True,
    citation=bibtex("nourali2014"),
    libraries=("numba", "numpy"),
)


@hookimpl
def shopbench_solvers() -> list[Solver]:
    return [SOLVER]
