"""``engine.kernels.vectors`` with one number in place of eight: what plain loops would do."""

import numpy as np

from shopbench.toolkit.compiled import inline

WIDTH = 1


@inline
def get(table, row, block):
    return table[np.uint64(row), np.uint64(block), 0]


@inline
def put(table, row, block, number):
    table[np.uint64(row), np.uint64(block), 0] = number


@inline
def spread(number):
    return np.float32(number)


@inline
def if_above(left, right, then, otherwise):
    return then if left > right else otherwise


@inline
def larger(one, other):
    return one if one > other else other


largest = total = spread
