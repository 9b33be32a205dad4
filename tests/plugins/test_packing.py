"""Annealing on machines that work without a break."""

import random
from itertools import pairwise

import pytest

import shopbench
from shopbench import Instance, Job, Machine, Operation, Outlook, Plan, to_arrays, to_solution
from shopbench.toolkit.compiled import NEVER, Floor
from shopbench_plugins.engine.kernels.schedule import empty_schedule
from shopbench_plugins.engine.packing import kernel
from shopbench_plugins.engine.packing.method import PACKING, packing_of

MACHINES = ["M1", "M2", "M3"]


def shop_of(jobs):
    def plan(steps):
        return Plan("P1", [Operation(f"O{n}", times) for n, times in enumerate(steps)])

    jobs = [Job(f"J{n}", [plan(steps)]) for n, steps in enumerate(jobs)]
    return Instance(machines=map(Machine, MACHINES), jobs=jobs)


def full_shop(seed, makespan=600):
    """Jobs of several operations, cut from machines that are full to the last unit."""
    dice, pieces = random.Random(seed), []
    for _ in MACHINES:
        pieces += pairwise([0, *sorted(dice.sample(range(1, makespan), 11)), makespan])
    jobs = [[] for _ in range(8)]
    for start, end in sorted(pieces):
        dice.choice([job for job in jobs if not job or job[-1][1] <= start]).append((start, end))
    return shop_of([[dict.fromkeys(MACHINES, b - a) for a, b in job] for job in jobs if job])


def cooled(instance, makespan, deadline, seed, moves):
    arrays = to_arrays(instance, compact=True)
    packing, best = (
        packing_of(arrays, arrays.mode_start[:-1], deadline, seed),
        empty_schedule(Floor.of(arrays)),
    )
    tuning = packing.tuning
    tuning["makespan"], tuning["overrun_price"], tuning["idle_price"] = makespan, 0.3, 0.5
    for step in range(40):
        tuning["heat"] = 8 * 0.9**step
        kernel.walk(packing, best, moves)
    assert best.objective[0] != NEVER
    assert tuning["overlap"][0] == packing.operations["overlap"].sum()
    report = shopbench.check(
        instance, to_solution(instance, arrays, best.modes.tolist(), best.starts.tolist())
    )
    assert report.feasible
    assert report.objective == best.objective[0]
    return report.objective


@pytest.mark.parametrize("seed", range(4))
def test_it_fills_every_machine_to_the_last_unit(seed):
    assert cooled(full_shop(seed), 600, 620, seed, 30_000) == 600


@pytest.mark.parametrize("seed", range(25))
def test_what_it_keeps_is_a_schedule_whatever_the_shop(seed):
    dice = random.Random(seed)

    def times():
        return {each: dice.randint(1, 9) for each in dice.sample(MACHINES, dice.randint(1, 3))}

    jobs = [[times() for _ in range(dice.randint(1, 3))] for _ in range(dice.randint(1, 5))]
    assert cooled(shop_of(jobs), 10, 200, seed, 2000) <= 200


def test_it_takes_part_only_in_long_runs_on_flexible_shops():
    assert PACKING.share(Outlook.of(full_shop(0), 10, 2, {}))
    assert not PACKING.share(Outlook.of(full_shop(0), 10, 1, {}))
    assert not PACKING.share(Outlook.of(shop_of([[{"M1": 3}, {"M2": 1}]]), 10, 2, {}))
