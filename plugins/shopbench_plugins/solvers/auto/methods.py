"""The methods of ``auto``. With ``iterations``, only the first that applies runs."""

from attrs import evolve

from shopbench import Instance, Outlook, Run
from shopbench_plugins.engine import portfolio
from shopbench_plugins.engine.methods.annealing import ANNEALING
from shopbench_plugins.engine.methods.climbing import CLIMBING
from shopbench_plugins.engine.methods.evolution import EVOLUTION
from shopbench_plugins.engine.methods.hauling.search import HAULING
from shopbench_plugins.engine.methods.packing.search import PACKING
from shopbench_plugins.engine.methods.proving import BOUNDING, PROVING
from shopbench_plugins.engine.methods.refuting.search import REFUTING, REOPENING, UNDERCUTTING
from shopbench_plugins.engine.methods.reinserting import REINSERTING
from shopbench_plugins.engine.methods.relaxing import RELAXING
from shopbench_plugins.engine.methods.shifting.search import SHIFTING
from shopbench_plugins.engine.methods.simplifying import simplifying, untying

METHODS = (
    EVOLUTION,
    SHIFTING,
    REINSERTING,
    HAULING,
    CLIMBING,
    simplifying([EVOLUTION, PACKING, RELAXING]),
    untying([EVOLUTION, CLIMBING, ANNEALING]),
    ANNEALING,
    PACKING,
    RELAXING,
    REFUTING,
    UNDERCUTTING,
    REOPENING,
    PROVING,
    BOUNDING,
)

# While every schedule misses a deadline. Only CP-SAT can show that all must.
_AGAINST_LATENESS = (
    evolve(ANNEALING, share=lambda outlook: max(0.3, ANNEALING.share(outlook))),
    CLIMBING,
    evolve(PROVING, share=lambda outlook: max(0.3, PROVING.share(outlook))),
)


def solve(instance: Instance, run: Run) -> None:
    portfolio.solve(METHODS, instance, run, _AGAINST_LATENESS)


def prepare(outlook: Outlook) -> None:
    portfolio.prepare(METHODS, outlook, _AGAINST_LATENESS)
