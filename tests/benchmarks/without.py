"""A plug-in with ``auto`` less one of its special methods."""

from functools import partial

from attrs import evolve

import shopbench
from shopbench_plugins.solvers.auto import SOLVER


def solve(left_out, instance, run):
    from shopbench_plugins.engine import solving
    from shopbench_plugins.solvers.auto.methods import METHODS

    solving.solve([each for each in METHODS if each.name != left_out], instance, run)


@shopbench.hookimpl
def shopbench_solvers():
    names = ("packing", "time-window search", "branch and bound")
    return [
        evolve(SOLVER, name=f"without-{each.replace(' ', '-')}", solve=partial(solve, each))
        for each in names
    ]
