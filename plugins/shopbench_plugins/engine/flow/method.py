"""When the searches apply, and how their orders become schedules."""

from collections.abc import Iterator

import numpy as np

from shopbench import Feature, Objective, Outlook
from shopbench.model import stages_of
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, NONE
from shopbench_plugins.engine.flow.permutation import BEST, Permutation, build, iterate
from shopbench_plugins.engine.flow.stages import Line, anneal
from shopbench_plugins.engine.kernels.random import RandomState, random_state
from shopbench_plugins.engine.kernels.schedule import integers
from shopbench_plugins.engine.kernels.workload import quickest_times
from shopbench_plugins.engine.portfolio.cooling import cool
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.portfolio.team import Method
from shopbench_plugins.engine.problem import Problem, tiny_problem

_KNOWN = {Feature.RELEASE, Feature.AVAILABILITY, Feature.OVERDUE, Feature.SETUPS}
_FEWEST_JOBS, _MOST_JOBS = 8, 2000
_HEAT = (0.02, 0.003)  # first and last, in typical times
_ROUND = 40  # × jobs², in moves
_GREEDY_HEAT = 0.04  # in typical times


def _share(outlook: Outlook) -> float:
    suits = outlook.objective is Objective.MAKESPAN and outlook.features <= _KNOWN
    return 2.0 if suits and outlook.stages > 1 and _FEWEST_JOBS <= outlook.jobs <= _MOST_JOBS else 0


def _prepare(outlook: Outlook) -> None:
    problem, operations = tiny_problem(), np.array([[0, 2], [1, 3]], np.int64)
    anneal(problem.floor, _line(problem, operations, False, random_state(0)), 0.0, 0)
    if not outlook.flexible:
        iterate(_permutation(problem, operations, random_state(0)), 0.0, 0)


def _search(pacer: Pacer, thread: int) -> Iterator[None]:
    problem, random = pacer.problem, random_state(pacer.run.seed, thread)
    operations = _operations_by_stage(problem)
    is_rigid = len(problem.floor.modes) == operations.size and (operations != NONE).all()
    if is_rigid and not problem.floor.has_setups:
        return _iterated_greedy(pacer, operations, random)
    return _annealing(pacer, operations, random, is_backwards=thread % 2 == 1)


def _operations_by_stage(problem: Problem) -> Integers:
    """[stage, job], with NONE where a job skips a stage."""
    stages, arrays = stages_of(problem.instance), problem.arrays
    numbers = {machine: number for number, stage in enumerate(stages) for machine in stage}
    stage_of = np.array([numbers.get(each.id, NONE) for each in problem.instance.machines])
    operations = np.full((len(stages), len(arrays.job_release)), NONE, np.int64)
    places = stage_of[arrays.mode_machine[arrays.mode_start[:-1]]], arrays.operation_job
    operations[places] = np.arange(len(arrays.operation_job))
    return operations


def _offer(pacer: Pacer, modes: Integers) -> None:
    pacer.best = min(pacer.best, pacer.problem.timed(modes), key=lambda each: each.objective[0])


def _permutation(problem: Problem, operations: Integers, random: RandomState) -> Permutation:
    times = np.ascontiguousarray(quickest_times(problem.arrays)[operations.T])
    count, stages = times.shape
    heads, tails = integers(2, count + 1, stages)
    heads[0] = problem.arrays.machine_available[problem.arrays.mode_machine[operations[:, 0]]]
    shop = Permutation(
        times=times,
        releases=problem.arrays.job_release,
        order=np.argsort(-times.sum(axis=1), kind="stable").astype(np.int64),
        trial=integers(count),
        best=integers(count),
        waiting=integers(count),
        heads=heads,
        tails=tails,
        late=integers(count + 1),
        makespans=integers(2) + NEVER,
        random=random,
    )
    build(shop)
    return shop


def _iterated_greedy(pacer: Pacer, operations: Integers, random: RandomState) -> Iterator[None]:
    """An operation has one mode, and so the same number."""
    shop, offered = _permutation(pacer.problem, operations, random), NEVER
    for rounds in pacer.slices(pacer.run.params.get("iterations", 0)):
        iterate(shop, _GREEDY_HEAT * pacer.problem.typical_time, rounds)
        if shop.makespans[BEST] < offered:
            offered = shop.makespans[BEST]
            _offer(pacer, operations[:, shop.best].ravel())
        yield


def _line(problem: Problem, operations: Integers, is_backwards: bool, random: RandomState) -> Line:
    """It begins with the jobs whose work lies late in their routes (Palmer 1965)."""
    operations = operations[::-1].copy() if is_backwards else operations
    (stages, jobs), count = operations.shape, len(problem.floor.operations)
    times = np.where(operations == NONE, 0, quickest_times(problem.arrays)[operations])
    releases = -problem.arrays.job_release if is_backwards else problem.arrays.job_release
    order = np.lexsort((np.linspace(1, -1, stages) @ times, releases)).astype(np.int64)
    return Line(
        is_backwards=is_backwards,
        operations=operations,
        order=order,
        trial=integers(jobs),
        queue=integers(jobs),
        ready=integers(jobs),
        free=integers(problem.floor.machines),
        last=integers(problem.floor.machines),
        listed=integers(count),
        best=integers(count),
        makespan=integers(1) + NEVER,
        random=random,
    )


def _annealing(
    pacer: Pacer, operations: Integers, random: RandomState, *, is_backwards: bool
) -> Iterator[None]:
    """Rounds go forwards and backwards in turn."""
    lines = [
        _line(pacer.problem, operations, each, random) for each in (not is_backwards, is_backwards)
    ]

    def advance(temperature: float, moves: int) -> None:
        line, before = lines[0], int(lines[0].makespan[0])
        anneal(pacer.problem.floor, line, temperature, moves)
        if line.makespan[0] < before:
            _offer(pacer, line.best[::-1].copy() if line.is_backwards else line.best)

    return cool(pacer, lines.reverse, advance, [_HEAT], _ROUND * operations.shape[1] ** 2)


JOB_ORDER_SEARCH = Method(
    "job-order search", _share, _prepare, lambda team: team.resuming(_search), resumes=True
)
