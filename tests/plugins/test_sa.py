from concurrent.futures import ThreadPoolExecutor

import pytest

from shopbench import (
    Instance,
    Job,
    Machine,
    Operation,
    Plan,
    Run,
    ScheduledOperation,
    Solution,
    check,
)
from shopbench.testing import random_instance, solve_in_process
from shopbench_plugins.engine.annealing.annealer import anneal
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.solvers.sa import SOLVER
from tests.support import paper


def annealed(instance, iterations, start=None, seed=0):
    found, problem = [], Problem(instance)
    params = SOLVER.resolve({"iterations": iterations})
    run = Run(
        time_limit=600, seed=seed, params=params, on_solution=found.append, on_bound=pytest.fail
    )
    if start is None:
        SOLVER.solve(instance, run)
        return found
    with Pacer(problem, run) as pacer:
        list(anneal(pacer, lambda: problem.timed(problem.modes_of(start))))
    return found


@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("ozguven-p1-11", 193),
        ("nourali2012-p1-1", 253),
        ("nourali2012-p2-1", 346),
        ("nourali2014-p1-1", 423),
        ("lee2002-chain", 29),
        ("lee2002-free", 22),
        ("roketsan-week3", 78675),
    ],
)
def test_it_reaches_the_best_known_values(name, best):
    outcome = solve_in_process(SOLVER, paper(name), params={"iterations": 5_000_000}, target=best)
    assert outcome.objective == best


def test_it_goes_on_from_a_given_schedule():
    instance = random_instance(1, jobs=12, operations=5)
    start = annealed(instance, 20_000)[-1]
    assert annealed(instance, 1)[0].objective > start.objective
    assert annealed(instance, 1, start)[0].objective <= start.objective


def test_a_start_may_list_an_instant_assembly_before_its_instant_part():
    def job(name, time, after=()):
        return Job(name, [Plan("P", [Operation("O", {"M": time})])], after=after)

    def row(name, end):
        return ScheduledOperation(job=name, plan="P", operation="O", machine="M", start=0, end=end)

    jobs = [job("whole", 0, ["part"]), job("part", 0), job("other", 3)]
    instance = Instance(machines=[Machine("M")], jobs=jobs)
    start = Solution(operations=[row("whole", 0), row("part", 0), row("other", 3)])
    assert all(check(instance, found).feasible for found in annealed(instance, 1000, start))


def test_searches_in_threads_do_not_disturb_each_other():
    instance = paper("roketsan-week4")

    def search(seed):
        return annealed(instance, 30_000, seed=seed)[-1]

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(search, (1, 2))) == [search(1), search(2)]
