"""Ruin and recreate on the least differences between the jobs' starts."""

import math
from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, Floor, inline, kernel, signed, step, unsigned
from shopbench_plugins.engine.kernels.random import RandomState, below, random_state, uniform
from shopbench_plugins.engine.kernels.schedule import Schedule, copy, integers

FAR = NEVER // 8
_MOST_REMOVED = 6


class Rigid(NamedTuple):
    """Jobs as rigid pieces. A table by two jobs gives the second's start less the first's."""

    offsets: Integers  # by operation, from its job's start
    lengths: Integers  # by job
    lows: Integers  # by two jobs, and then by the ranges in which they do not clash, rising
    highs: Integers  # likewise
    kept: Integers  # by two jobs: the low end of the chosen range
    trial: Integers  # the same, during a move
    least: Integers  # by two jobs: what follows from those, over all paths
    makespan: Integers  # one number
    heads: Integers  # this and the rest are by job
    tails: Integers
    present: Integers
    removed: Integers
    choices: Integers  # of a range by the job that is put in, with each other job
    best_choices: Integers
    needs: Integers  # the least difference that the choices so far ask for
    random: RandomState


def new_rigid(offsets: Integers, lengths: Integers, lows: Integers, highs: Integers) -> Rigid:
    jobs = len(lengths)
    return Rigid(
        offsets=offsets,
        lengths=lengths,
        lows=lows,
        highs=highs,
        kept=integers(jobs, jobs),
        trial=integers(jobs, jobs),
        least=integers(jobs, jobs),
        makespan=integers(1),
        heads=integers(jobs),
        tails=integers(jobs),
        present=integers(jobs),
        removed=integers(jobs),
        choices=integers(jobs),
        best_choices=integers(jobs),
        needs=integers(jobs),
        random=random_state(0),
    )


@kernel
def recreate(floor: Floor, rigid: Rigid, best: Schedule, temperature: float, moves: int) -> None:
    jobs, random = len(rigid.lengths), rigid.random
    for _ in range(moves):
        threshold = rigid.makespan[0] + 1 + int(-temperature * math.log(1 - uniform(random)))
        count = _ruin(rigid)
        makespan = _measure(floor, rigid)
        for job in rigid.removed[:count]:
            is_in = makespan < threshold and _insert(floor, rigid, job, threshold)
            makespan = _measure(floor, rigid) if is_in else threshold
        if makespan < threshold:
            rigid.makespan[0] = makespan
            for job in range(jobs):
                copy(rigid.trial[job], rigid.kept[job], signed(0), jobs)
            if makespan < best.objective[0]:
                for operation, offset in enumerate(rigid.offsets):
                    start = rigid.heads[floor.operations[operation].job] + offset
                    best.modes[operation], best.starts[operation] = operation, start
                best.size[0], best.objective[0] = len(rigid.offsets), makespan


@inline
def _ruin(rigid: Rigid) -> int:
    """Take out a job and some that start near it, and work out the paths among the rest."""
    jobs, random, present = len(rigid.lengths), rigid.random, rigid.present
    for job in range(jobs):
        present[job] = 1
    count, first = 1 + below(random, min(jobs, _MOST_REMOVED)), below(random, jobs)
    for index in range(count):
        nearest, chosen = signed(NEVER), first
        for _ in range(1 + below(random, 1 + jobs // 3)):
            job = below(random, jobs)
            while not present[job]:
                job = (job + 1) % jobs
            distance = max(rigid.kept[first, job], rigid.kept[job, first])
            if distance < nearest:
                nearest, chosen = distance, job
        rigid.removed[index], present[chosen] = chosen, 0
    for one in range(jobs):
        for other in range(jobs):
            rigid.trial[one, other] = rigid.kept[one, other]
            rigid.least[one, other] = (
                rigid.kept[one, other] if present[one] & present[other] else -FAR
            )
    for job in range(jobs):
        if present[job]:
            _paths_through(rigid, job)
    return count


@step
def _paths_through(rigid: Rigid, middle: int) -> None:
    onward = rigid.least[middle]
    for one in range(len(rigid.lengths)):
        if rigid.present[one] and one != middle:
            _raise(rigid.least[one], onward, rigid.least[one, middle])


@inline
def _raise(row: Integers, other: Integers, by: int) -> None:
    for index in range(len(row)):
        row[unsigned(index)] = max(row[unsigned(index)], other[unsigned(index)] + by)


@step
def _measure(floor: Floor, rigid: Rigid) -> int:
    """Heads and tails of the jobs that are present. Gives the makespan."""
    jobs, makespan = len(rigid.lengths), 0
    for job in range(jobs):
        rigid.heads[job] = 0
    for job in range(jobs):
        if rigid.present[job]:
            row, tail = rigid.least[job], 0
            _raise(rigid.heads, row, floor.jobs[job].release)
            for other in range(jobs):
                tail = max(tail, row[unsigned(other)] + rigid.lengths[unsigned(other)])
            rigid.tails[job], makespan = tail, max(makespan, floor.jobs[job].release + tail)
    return makespan


@inline
def _insert(floor: Floor, rigid: Rigid, new: int, threshold: int) -> bool:
    """Begin before all others, and pass each job only when a cycle or the threshold demands it.

    Each demand only grows as the job moves on, so no better insertion is ever passed over.
    """
    jobs, choices, needs = len(rigid.lengths), rigid.choices, rigid.needs
    head, longest = floor.jobs[new].release, threshold
    for job in range(jobs):
        choices[job], needs[job] = 0, -FAR
    while head + rigid.lengths[new] < longest:
        tail, is_stable = rigid.lengths[new], True
        for job in range(jobs):
            if rigid.present[job]:
                highs, choice = rigid.highs[job, new], choices[job]
                while highs[choice] < max(needs[job], head + rigid.tails[job] - longest + 1):
                    choice += 1
                if choice > choices[job]:
                    low, choices[job], is_stable = rigid.lows[job, new, choice], choice, False
                    head = max(head, rigid.heads[job] + low)
                    for other in range(jobs):
                        needs[other] = max(needs[other], rigid.least[other, job] + low)
                tail = max(tail, rigid.tails[job] - highs[choice])
        if is_stable:
            longest = head + tail
            copy(choices, rigid.best_choices, signed(0), jobs)
    if longest < threshold:
        _commit(rigid, new)
    return longest < threshold


@inline
def _commit(rigid: Rigid, new: int) -> None:
    jobs, least = len(rigid.lengths), rigid.least
    for job in range(jobs):
        if rigid.present[job]:
            low = rigid.trial[job, new] = rigid.lows[job, new, rigid.best_choices[job]]
            rigid.trial[new, job] = -rigid.highs[job, new, rigid.best_choices[job]]
            _raise(least[new], least[job], rigid.trial[new, job])
            for other in range(jobs):
                least[other, new] = max(least[other, new], least[other, job] + low)
    least[new, new], rigid.present[new] = 0, 1
    _paths_through(rigid, new)
