import numpy as np
import pytest

from shopbench import Decoder, Instance, Job, Machine, Operation, Plan, Setups
from shopbench.testing import random_instance, solve_in_process
from shopbench.toolkit.compiled import kernel, record_type, table
from shopbench_plugins.engine.genetics.chromosome import Chromosome, cross
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.solvers.ga import SOLVER
from tests.support import suite_instance

SFJS_OPTIMA = [66, 107, 221, 355, 119, 320, 397, 253, 210, 516]


@kernel
def crossed(operations, child, donor, donated, random):
    cross(operations, child, donor, donated, random)


@pytest.mark.parametrize(("number", "best"), list(enumerate(SFJS_OPTIMA, start=1)))
def test_it_solves_the_small_fattahi_problems(mirror, number, best):
    instance = suite_instance(f"fattahi/sfjs{number:02}")
    outcome = solve_in_process(SOLVER, instance, params={"iterations": 100_000}, target=best)
    assert outcome.objective == best


def test_crossover_gives_each_job_the_order_that_it_has_in_one_parent():
    jobs, random, mixed = np.repeat(np.arange(5), 4), np.random.default_rng(0), 0
    for seed in range(20):
        first, second = random.permutation(20), random.permutation(20)
        child = Chromosome(np.zeros(5, int), np.zeros(20, int), first.copy())
        donor = Chromosome(np.ones(5, int), np.ones(20, int), second)
        crossed(
            table(record_type("job"), job=jobs), child, donor, np.zeros(5, int), random_state(seed)
        )
        for job, plan in enumerate(child.plans):
            parent = second if plan else first
            assert list(child.sequence[jobs[child.sequence] == job]) == list(
                parent[jobs[parent] == job]
            )
        mixed += 0 < child.plans.sum() < 5
    assert mixed


@pytest.mark.parametrize(("setup", "start"), [(2, 0), (3, 6)])
def test_the_decoder_fills_a_gap_only_if_the_setup_fits_too(setup, start):
    instance = Instance(
        machines=[Machine("M")],
        jobs=[
            Job("late", [Plan("P", [Operation("O", {"M": 1})])], release=5),
            Job("early", [Plan("P", [Operation("O", {"M": 3})])]),
        ],
        setups={"M": Setups(between={"early": {"late": setup}})},
    )
    rows = Decoder(instance, insert=True).solution([0, 1], [0, 0]).operations
    assert {row.job: row.start for row in rows} == {"late": 5, "early": start}


def test_the_smallest_population_survives_constant_restarts():
    params = {"population": 2, "patience": 1, "crossover": 1, "mutation": 0, "iterations": 500}
    assert solve_in_process(SOLVER, random_instance(3), params=params).solution
