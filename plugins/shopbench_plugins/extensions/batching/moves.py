"""Changes to an order of operations, in which those of one load follow each other.

Operations with the same *label* are meant to share a load, so the first waits for the others. Each
move returns the first position that it changed, or NONE if it found nothing to do.
"""

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NONE, Floor, inline, signed, step, unsigned
from shopbench_plugins.engine.annealing.moves import Draft, carry, random_mode, random_move
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.extensions.batching.loading import Ovens

# How often each is tried. The rest are the moves that know nothing of loads.
_MOVE_LOAD, _MOVE_ONE, _JOIN, _EXCHANGE = 0.3, 0.2, 0.15, 0.3


@inline
def move(floor: Floor, ovens: Ovens, draft: Draft, labels: Integers, random: RandomState) -> int:
    position, draw = below(random, draft.size[0]), uniform(random)
    operation = signed(floor.modes[draft.modes[position]].operation)
    mode = random_mode(floor, operation, random) if below(random, 2) else draft.modes[position]
    direction = 2 * below(random, 2) - 1
    if draw < _MOVE_LOAD + _MOVE_ONE:
        first, end = position, position + 1
        if draw < _MOVE_LOAD:
            first, end = _load_at(floor, draft, labels, position)
        else:
            labels[operation] = NONE
        return _shift(floor, ovens, draft, labels, first, end, mode, direction, random)
    if draw < _MOVE_LOAD + _MOVE_ONE + _JOIN:
        return _join(floor, ovens, draft, labels, position, mode, direction)
    if draw < _MOVE_LOAD + _MOVE_ONE + _JOIN + _EXCHANGE:
        return _exchange(floor, ovens, draft, labels, position, mode, direction, random)
    return random_move(floor, draft, position, random)


@inline
def label_at(floor: Floor, draft: Draft, labels: Integers, position: int) -> int:
    mode = draft.modes[unsigned(position)]
    return NONE if mode < 0 else signed(labels[floor.modes[unsigned(mode)].operation])


@inline
def _load_at(floor: Floor, draft: Draft, labels: Integers, position: int) -> tuple[int, int]:
    label, first, end = label_at(floor, draft, labels, position), position, position + 1
    if label == NONE:
        return first, end
    while first > 0 and label_at(floor, draft, labels, first - 1) == label:
        first -= 1
    while end < draft.size[0] and label_at(floor, draft, labels, end) == label:
        end += 1
    return first, end


@step
def _next_in_oven(
    ovens: Ovens, draft: Draft, mode: int, at: int, direction: int, same_family: bool
) -> int:
    """The next position that has the mode's oven, or NONE."""
    own, position = ovens.modes[mode], at + direction
    while 0 <= position < draft.size[0]:
        other = ovens.modes[unsigned(draft.modes[unsigned(position)])]
        if other.oven == own.oven and (other.family == own.family or not same_family):
            return position
        position += direction
    return NONE


@step
def _mode_beside(floor: Floor, ovens: Ovens, own: int, other: int) -> int:
    """A mode of the operation of ``own`` in the oven of ``other``, or NONE."""
    modes, oven = floor.operations[floor.modes[own].operation], ovens.modes[other].oven
    if ovens.modes[own].oven == oven:
        return own
    for mode in range(signed(modes.first_mode), signed(modes.end_mode)):
        if ovens.modes[mode].oven == oven:
            return mode
    return NONE


@inline
def _shift(
    floor: Floor,
    ovens: Ovens,
    draft: Draft,
    labels: Integers,
    first: int,
    end: int,
    mode: int,
    direction: int,
    random: RandomState,
) -> int:
    """Take some operations into the mode's oven, and past a few of its loads."""
    source = target = end - 1 if direction > 0 else first
    passes = ovens.modes[mode].oven == ovens.modes[draft.modes[first]].oven
    is_in_place = passes
    while passes or below(random, 2):
        rival, passes = _next_in_oven(ovens, draft, mode, target, direction, False), False
        if rival == NONE:
            break
        its_first, its_end = _load_at(floor, draft, labels, rival)
        target = its_end - 1 if direction > 0 else its_first
    if is_in_place and target == source:
        return NONE
    for position in range(first, end):
        beside = _mode_beside(floor, ovens, draft.modes[position], mode)
        if floor.modes[draft.modes[position]].operation == floor.modes[mode].operation:
            beside = mode
        if beside != NONE:
            draft.modes[position] = beside
    lowest = min(first, target)
    for count in range(end - first):
        moved = draft.modes[source - count * direction]
        carry(floor, draft, source - count * direction, target, direction)
        while draft.modes[target] != moved:
            target -= direction
        target -= direction
    return lowest


@inline
def _join(
    floor: Floor,
    ovens: Ovens,
    draft: Draft,
    labels: Integers,
    position: int,
    mode: int,
    direction: int,
) -> int:
    """Take an operation to the next load of its family. A full one sheds its last."""
    first, end = _load_at(floor, draft, labels, position)
    host = _next_in_oven(ovens, draft, mode, end - 1 if direction > 0 else first, direction, True)
    if host == NONE or ovens.modes[mode].places == 1:
        return NONE
    labels[floor.modes[mode].operation] = label_at(floor, draft, labels, host)
    first, _ = _load_at(floor, draft, labels, host)
    draft.modes[position] = mode
    target = max(position, first - 1) if direction > 0 else first
    carry(floor, draft, position, target, direction)
    return min(position, target)


@inline
def _exchange(
    floor: Floor,
    ovens: Ovens,
    draft: Draft,
    labels: Integers,
    position: int,
    mode: int,
    direction: int,
    random: RandomState,
) -> int:
    """Let an operation trade places with one in the mode's oven, mostly of the same family."""
    first, end = _load_at(floor, draft, labels, position)
    at, same_family = end - 1 if direction > 0 else first, below(random, 3) > 0
    at = _next_in_oven(ovens, draft, mode, at, direction, same_family)
    while at != NONE and below(random, 3):
        at = _next_in_oven(ovens, draft, mode, at, direction, same_family)
    if at == NONE:
        return NONE
    other = _mode_beside(floor, ovens, draft.modes[at], draft.modes[position])
    if other == NONE:
        return NONE
    one, two = floor.modes[mode].operation, floor.modes[other].operation
    labels[one], labels[two] = labels[two], labels[one]
    if ovens.modes[mode].family != ovens.modes[other].family:
        labels[one] = labels[two] = NONE
    draft.modes[position], draft.modes[at] = mode, other
    low, high = min(position, at), max(position, at)
    later = draft.modes[high]
    carry(floor, draft, low, high, signed(1))
    while draft.modes[high] != later:
        high -= 1
    carry(floor, draft, high, low, signed(-1))
    return low
