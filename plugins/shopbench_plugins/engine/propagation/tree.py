"""Failure-directed search, after Vilím, Laborie and Shaw (2015).

A *choice* splits an operation's window at a fixed time, or takes or drops a mode. Each of its two
branches is rated by how soon it has failed before, and the search makes the choice that is most
likely to fail. A branch that fails at the root is shaved off its window for good.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench import Arrays
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    Record,
    Records,
    inline,
    kernel,
    record_type,
    records,
    signed,
    step,
    unsigned,
)
from shopbench_plugins.engine.kernels.random import RandomState, uniform
from shopbench_plugins.engine.propagation.machines import narrow
from shopbench_plugins.engine.propagation.windows import (
    HEAD,
    OPEN,
    OUT,
    STANDING,
    SURE,
    TAIL,
    Level,
    Shop,
    call_operation,
    widen,
)

UNDECIDED, REFUTED, SCHEDULED = range(3)

_DEEPEST = 600
_STRIDE = 1.5  # mean durations between two times at which a window may be split
_MOST_SPLITS = 64
_FIRST_PATIENCE, _PATIENCE_GROWTH = 1000, 0.15  # failures before going back to the root
_CURIOSITY = 0.1  # how often a choice is made at random
_FIRST_RATING, _MEMORY = 0.5, 50  # a rating is the mean of about that many visits
_LARGE_CUT = 30  # strides, taken off all windows together, that make a branch half as bad

_STATE = record_type("depth failures patience stride splits", reals="best")
# ``pivot`` is the time, or else ``-1 - mode``. ``rated`` is the choice's row in the ratings, and
# ``room`` the sum of all windows before it.
_CHOICE = record_type("operation pivot rated branch room")


class Tree(NamedTuple):
    state: Records  # one record
    levels: NDArray[np.int32]  # the root, and one more for each choice with a branch left
    path: Records  # by level, the choice made in it
    ratings: NDArray[np.float32]  # [choice, branch]; the lower, the sooner it fails
    visits: NDArray[np.uint8]
    random: RandomState


def tree_of(arrays: Arrays, horizon: int, random: RandomState) -> Tree:
    """For deadlines up to ``horizon``. The last rating serves all choices without their own."""
    state, modes = records(_STATE, 1), len(arrays.mode_duration)
    stride = max(int(_STRIDE * arrays.mode_duration.mean()), horizon // _MOST_SPLITS + 1)
    state["stride"], state["splits"] = stride, horizon // stride + 1
    choices = len(arrays.operation_job) * (horizon // stride + 1) + modes + 1
    return Tree(
        state=state,
        levels=np.zeros((_DEEPEST + 1, 3, modes), np.int32),
        path=records(_CHOICE, _DEEPEST),
        ratings=np.full((choices, 2), _FIRST_RATING, np.float32),
        visits=np.zeros((choices, 2), np.uint8),
        random=random,
    )


def plant(tree: Tree, shop: Shop, arrays: Arrays, deadline: int) -> None:
    """Begin again for another deadline. The ratings are kept."""
    release = arrays.job_release[arrays.operation_job[arrays.mode_operation]]
    opens = np.maximum(release, arrays.machine_available[arrays.mode_machine])
    tree.levels[0] = 0
    tree.levels[0, HEAD] = np.minimum(opens, deadline)
    tree.state["depth"], tree.state["failures"], tree.state["patience"] = -1, 0, _FIRST_PATIENCE
    shop.state["deadline"] = deadline


def scheduled_modes(tree: Tree) -> Integers:
    """The schedule that ``explore`` has found, in dispatching order."""
    level = tree.levels[tree.state["depth"][0]]
    modes = np.flatnonzero(level[STANDING] == SURE)
    return modes[np.argsort(level[HEAD, modes])]


@kernel
def explore(tree: Tree, shop: Shop, choices: int) -> int:
    """Make that many more choices. Gives the verdict on the deadline."""
    state = tree.state[0]
    if state.depth < 0:
        state.depth = 0
        for number in range(len(shop.operations)):
            call_operation(shop, number)
        if not narrow(shop, tree.levels[0]):
            return REFUTED
    for _ in range(choices):
        if state.failures >= state.patience or state.depth == _DEEPEST:
            state.patience += int(_PATIENCE_GROWTH * state.failures)
            state.depth = state.failures = 0
        choice = tree.path[state.depth]
        if not _choose(tree, shop, choice, tree.levels[state.depth]):
            return SCHEDULED
        _copy(tree.levels[state.depth], tree.levels[state.depth + 1])
        state.depth += 1
        while not _take(tree, shop, choice, tree.levels[state.depth]):
            if not state.depth:
                return REFUTED
            # The other branch is the last, so it can have the level that the choice was made in.
            state.depth, state.failures = state.depth - 1, state.failures + 1
            choice = tree.path[state.depth]
            choice.branch = 1 - choice.branch
    return UNDECIDED


@inline
def _copy(source: Level, target: Level) -> None:
    for row in range(len(source)):
        for mode in range(source.shape[1]):
            target[unsigned(row), unsigned(mode)] = source[unsigned(row), unsigned(mode)]


@step
def _choose(tree: Tree, shop: Shop, choice: Record, level: Level) -> bool:
    """The best rated choice, or else the middle of the widest window. False if none is left."""
    state, curious = tree.state[0], uniform(tree.random) < _CURIOSITY
    state.best, widest, stride = np.inf, 0, unsigned(state.stride)
    for number in range(len(shop.operations)):
        operation, earliest, latest = shop.operations[number], shop.state[0].deadline, 0
        for mode in range(operation.first_mode, operation.end_mode):
            if level[STANDING, mode] != OUT:
                earliest = min(earliest, level[HEAD, mode])
                latest = max(latest, _latest_start(shop, level, mode))
            if level[STANDING, mode] == OPEN:
                rated = len(shop.operations) * state.splits + mode
                _consider(tree, choice, curious, number, -1 - mode, rated)
        for split in range(unsigned(earliest) // stride + 1, unsigned(latest) // stride + 1):
            _consider(tree, choice, curious, number, split * stride, number * state.splits + split)
        if state.best == np.inf and latest - earliest > widest:
            widest, choice.operation = latest - earliest, number
            choice.pivot, choice.rated = (earliest + latest + 1) // 2, len(tree.ratings) - 1
    choice.branch = tree.ratings[choice.rated, 1] < tree.ratings[choice.rated, 0]
    choice.room = _room(shop, level)
    return bool(state.best < np.inf or widest)


@inline
def _consider(
    tree: Tree, choice: Record, curious: bool, operation: int, pivot: int, rated: int
) -> None:
    at = unsigned(rated)
    rating = uniform(tree.random) if curious else tree.ratings[at, 0] + tree.ratings[at, 1]
    if rating < tree.state[0].best:
        tree.state[0].best = rating
        choice.operation, choice.pivot, choice.rated = operation, pivot, rated


@inline
def _latest_start(shop: Shop, level: Level, mode: int) -> int:
    at = unsigned(mode)
    return int(shop.state[0].deadline - level[TAIL, at] - shop.modes[at].duration)


@inline
def _room(shop: Shop, level: Level) -> int:
    room = 0
    for mode in range(level.shape[1]):
        room += max(0, _latest_start(shop, level, mode) - level[HEAD, unsigned(mode)] + 1)
    return room


@step
def _take(tree: Tree, shop: Shop, choice: Record, level: Level) -> bool:
    """Follow the choice's branch, and rate it. False if it fails.

    Branch 1 starts at the pivot or later, or drops the mode, whose head then leaves it no time.
    """
    operation, deadline = shop.operations[choice.operation], shop.state[0].deadline
    for mode in range(signed(operation.first_mode), signed(operation.end_mode)):
        if choice.pivot < 0:
            if (mode == -1 - choice.pivot) == choice.branch:
                widen(shop, level, HEAD, mode, deadline)
        elif choice.branch:
            widen(shop, level, HEAD, mode, choice.pivot)
        else:
            widen(shop, level, TAIL, mode, deadline - choice.pivot + 1 - shop.modes[mode].duration)
    earned, at = 0.0, (choice.rated, choice.branch)
    possible = narrow(shop, level)
    if possible:
        cut = (choice.room - _room(shop, level)) / (_LARGE_CUT * tree.state[0].stride)
        earned = 1 + 1 / (1 + cut)
    tree.visits[at] = min(tree.visits[at] + 1, _MEMORY)
    tree.ratings[at] += (earned - tree.ratings[at]) / (tree.visits[at] + 1)
    return possible
