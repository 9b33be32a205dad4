"""Iterated greedy (Ruiz and Stützle 2007) with Taillard's (1990) heads and tails.

Those give the makespan for every place of one job in the time that one schedule takes.
"""

import math
from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, inline, kernel, signed, step, unsigned
from shopbench_plugins.engine.kernels.random import RandomState, below, uniform
from shopbench_plugins.engine.kernels.schedule import copy

_TAKEN_OUT = 3  # jobs
CURRENT, BEST = range(2)


class Permutation(NamedTuple):
    times: Integers  # [job, stage]
    releases: Integers
    order: Integers
    trial: Integers
    best: Integers
    waiting: Integers  # jobs that are taken out, or are yet to be moved
    heads: Integers  # [position, stage]: the end of the job before that position
    tails: Integers  # [position, stage]: from the start of the job there to the end
    late: Integers  # by position: the makespan that the releases from there on make
    makespans: Integers  # of the current order and of the best
    random: RandomState


@kernel
def build(shop: Permutation) -> None:
    """Nawaz, Enscore and Ham's (1983) start: put in the jobs as ``order`` lists them."""
    for size, job in enumerate(shop.order):
        shop.makespans[CURRENT] = _insert(shop, size, job)
    _adopt(shop, shop.makespans[CURRENT])


@kernel
def iterate(shop: Permutation, temperature: float, rounds: int) -> None:
    count = len(shop.order)
    taken = min(_TAKEN_OUT, count - 1)
    for _ in range(rounds):
        copy(shop.order, shop.trial, signed(0), count)
        for number in range(taken):
            shop.waiting[number] = _take_out(
                shop, count - number, below(shop.random, count - number)
            )
        makespan = shop.makespans[CURRENT]
        for number in range(taken):
            makespan = _insert(shop, count - taken + number, shop.waiting[number])
        makespan = _descend(shop, makespan)
        if makespan - shop.makespans[CURRENT] <= -temperature * math.log(1 - uniform(shop.random)):
            _adopt(shop, makespan)


@inline
def _adopt(shop: Permutation, makespan: int) -> None:
    shop.makespans[CURRENT] = makespan
    copy(shop.trial, shop.order, signed(0), len(shop.order))
    if makespan < shop.makespans[BEST]:
        shop.makespans[BEST] = makespan
        copy(shop.trial, shop.best, signed(0), len(shop.order))


@inline
def _descend(shop: Permutation, makespan: int) -> int:
    """Move one job after another to its best place, until a whole turn of them gains nothing."""
    count, turn, fruitless = len(shop.order), 0, 0
    for number in range(count):
        other = below(shop.random, number + 1)
        shop.waiting[number] = shop.waiting[other]
        shop.waiting[other] = number
    while fruitless < count:
        job, position = shop.waiting[turn % count], 0
        while shop.trial[unsigned(position)] != job:
            position += 1
        new = _insert(shop, count - 1, _take_out(shop, count, position))
        fruitless = 0 if new < makespan else fruitless + 1
        makespan, turn = new, turn + 1
    return makespan


@inline
def _take_out(shop: Permutation, size: int, position: int) -> int:
    job: int = shop.trial[position]
    for later in range(position + 1, size):
        shop.trial[unsigned(later - 1)] = shop.trial[unsigned(later)]
    return job


@step
def _insert(shop: Permutation, size: int, job: int) -> int:
    """Put a job at its best place among the trial's first ``size``, and give the makespan."""
    _heads_and_tails(shop, size)
    least, chosen, equals = signed(NEVER), 0, 0
    for position in range(size + 1):
        end, makespan = shop.releases[unsigned(job)], shop.late[unsigned(position)]
        for stage in range(shop.times.shape[1]):
            at = unsigned(position), unsigned(stage)
            end = max(end, shop.heads[at]) + shop.times[unsigned(job), unsigned(stage)]
            makespan = max(makespan, end + shop.tails[at])
        if makespan <= least:
            equals = 1 if makespan < least else equals + 1
            if equals == 1 or below(shop.random, equals) == 0:
                least, chosen = makespan, position
    for position in range(size, chosen, -1):
        shop.trial[unsigned(position)] = shop.trial[unsigned(position - 1)]
    shop.trial[chosen] = job
    return least


@inline
def _heads_and_tails(shop: Permutation, size: int) -> None:
    stages = shop.times.shape[1]
    shop.late[size] = 0
    for stage in range(stages):
        shop.tails[size, stage] = 0
    for position in range(size):
        back = size - 1 - position
        one, other = unsigned(shop.trial[unsigned(position)]), unsigned(shop.trial[unsigned(back)])
        end, rest = shop.releases[one], 0
        for stage in range(stages):
            early, last = unsigned(stage), unsigned(stages - 1 - stage)
            end = max(end, shop.heads[unsigned(position), early]) + shop.times[one, early]
            rest = max(rest, shop.tails[unsigned(back + 1), last]) + shop.times[other, last]
            shop.heads[unsigned(position + 1), early], shop.tails[unsigned(back), last] = end, rest
        shop.late[unsigned(back)] = max(shop.late[unsigned(back + 1)], shop.releases[other] + rest)
