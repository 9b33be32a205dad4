"""A plug-in with ``auto`` less one of its special methods."""

from functools import partial

from attrs import evolve

import shopbench
from shopbench_plugins.solvers.auto import SOLVER


def solve(left_out, instance, run):
    from shopbench_plugins.engine import portfolio
    from shopbench_plugins.solvers.auto.methods import METHODS

    portfolio.solve([each for each in METHODS if each.name != left_out], instance, run)


@shopbench.hookimpl
def shopbench_solvers():
    names = ("packing", "reopening", "undercutting")
    return [evolve(SOLVER, name=f"without-{each}", solve=partial(solve, each)) for each in names]
