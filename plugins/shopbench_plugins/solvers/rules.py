"""Machine rules with dispatching rules, as surveyed in section 2.1.2 of Balcı's thesis (2013).

The shop is simulated: see ``engine.dispatch``. The survey's machine rules send a ready job to one
machine's queue, and the dispatching rule picks from the queue when the machine is free. The rules
``…at_start`` keep one queue for a work centre, and pick the machine only when the job's turn comes.

The survey's rules know neither plans nor assemblies. Here a job takes its quickest plan, and a part
inherits the due dates, weights and remaining work of its assemblies. SPT and LPT look at the
operation, and weighted SPT at the job's remaining work. The thrifty rules are our own. A deadline
counts as a due date with a heavy weight, and a schedule that misses one is not submitted.
Under blocking or a max wait, the operations are then fitted into gaps in the order found.
"""

import math
from collections.abc import Collection
from itertools import cycle, islice

import shopbench
from shopbench import (
    VERSION_3_OBJECTIVES,
    VERSION_4_FEATURES,
    Feature,
    Instance,
    Parameter,
    Run,
    Solution,
    Solver,
)
from shopbench.support import bibtex
from shopbench_plugins.engine.dispatch.names import DISPATCH_RULES, MACHINE_RULES

_ALL = "all"


def construct(instance: Instance, seed: int = 0) -> Solution:
    """A good schedule, quickly, with its objective. The larger the instance, the fewer rules.

    It may miss deadlines, and then states no objective. If no shift can hold a job, it is empty.
    """
    from shopbench_plugins.engine import opening

    return opening.construct(instance, seed)


def solve(instance: Instance, run: Run) -> None:
    from shopbench_plugins.engine.dispatch.dispatcher import pairs_for
    from shopbench_plugins.engine.opening import dispatch

    pairs = [
        (machine_rule, dispatch_rule)
        for machine_rule, dispatch_rule in pairs_for(instance.objective)
        if run.params["machine_rule"] in (_ALL, machine_rule)
        and run.params["dispatch_rule"] in (_ALL, dispatch_rule)
    ]
    dispatch(instance, run, islice(cycle(pairs), run.params["iterations"] or len(pairs)), math.inf)


def prepare(features: Collection[Feature] = ()) -> None:
    from shopbench_plugins.engine.opening import prepare_opening

    prepare_opening(features)


@shopbench.hookimpl
def shopbench_solvers() -> list[Solver]:
    parameters = [
        Parameter("machine_rule", _ALL, "Picks a machine.", choices=(_ALL, *MACHINE_RULES)),
        Parameter("dispatch_rule", _ALL, "Picks from a queue.", choices=(_ALL, *DISPATCH_RULES)),
        Parameter("iterations", 0, "Schedules to build; 0: one for each pair of rules.", minimum=0),
    ]
    return [
        Solver(
            name="rules",
            version="2",
            solve=solve,
            prepare=prepare,
            prepare_for=lambda features, _: prepare(features),
            description="The best pair of a machine rule and a dispatching rule",
            features=VERSION_4_FEATURES,
            objectives=VERSION_3_OBJECTIVES,
            parameters=parameters,
            citation=bibtex("balci2013"),
            default=True,
            libraries=["numba", "numpy"],
        )
    ]
