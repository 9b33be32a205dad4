"""When the method applies, its tables, and its rounds of cooling."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np

from shopbench import Feature, Objective, Outlook, Solution
from shopbench.model import Span
from shopbench_plugins.engine.kernels.random import random_state
from shopbench_plugins.engine.kernels.schedule import empty_schedule, integers
from shopbench_plugins.engine.no_wait.kernel import FAR, Rigid, new_rigid, recreate
from shopbench_plugins.engine.portfolio.cooling import cool
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.portfolio.team import Method, Team, Turn
from shopbench_plugins.engine.problem import Problem, tiny_problem

_KNOWN = {Feature.MAX_WAITS, Feature.MIN_WAITS, Feature.RELEASE, Feature.OVERDUE}
_MOST_CLASHES = 1_000_000  # pairs of operations on one machine, about
_HEAT = (1.0, 0.35)  # first and last, in typical times
_ROUND = 100  # moves, times jobs squared


def _share(outlook: Outlook) -> float:
    suits = outlook.objective is Objective.MAKESPAN and not outlook.flexible
    small = outlook.operations**2 <= 2 * _MOST_CLASHES * outlook.machines and outlook.jobs <= 300
    return float(
        suits and small and Feature.MAX_WAITS in outlook.features and outlook.features <= _KNOWN
    )


def is_rigid(team: Team) -> bool:
    """Whether this method takes the shop: every wait must have one allowed length."""
    floor = team.problem.floor
    follows = floor.operations["first_predecessor"] < floor.operations["end_predecessor"]
    return bool(
        _share(team.outlook) and (floor.waits["least"] == floor.waits["most"])[follows].all()
    )


def _tables(problem: Problem) -> Rigid:
    arrays, jobs = problem.arrays, len(problem.floor.jobs)
    firsts, lasts = arrays.operation_start[:-1], arrays.operation_start[1:] - 1
    starts = np.cumsum(arrays.mode_duration + arrays.waits[:, 0]) - arrays.mode_duration
    offsets = starts - starts[firsts][arrays.operation_job]
    ends = offsets + arrays.mode_duration
    visits, clashes = defaultdict(list), defaultdict[tuple[int, int], list[Span]](list)
    for machine, *visit in np.array(
        [arrays.mode_machine, arrays.operation_job, offsets, ends]
    ).T.tolist():
        visits[machine].append(visit)
    for (one, start, end), (other, begin, finish) in (
        p for v in visits.values() for p in combinations(v, 2)
    ):
        if one != other:
            clashes[one, other].append((start - finish, end - begin))
    ranges = {pair: list(_ranges(spans)) for pair, spans in clashes.items()}
    shape = jobs, jobs, max([1, *map(len, ranges.values())])
    lows, highs = np.full(shape, -FAR), np.full(shape, FAR)
    for (one, other), its in ranges.items():
        low, high = np.array(its).T
        lows[one, other, : len(its)], highs[one, other, : len(its)] = low, high
        lows[other, one, : len(its)], highs[other, one, : len(its)] = -high[::-1], -low[::-1]
    return new_rigid(offsets, ends[lasts], lows, highs)


def _ranges(clashes: list[Span]) -> Iterator[Span]:
    """What is left between the open intervals of differences at which two operations overlap."""
    low = -FAR
    for first, last in sorted(clashes):
        if low <= first:
            yield low, first
        low = max(low, last)
    yield low, FAR


def _load(rigid: Rigid, problem: Problem, solution: Solution) -> None:
    first = {row.job: row.start for row in sorted(solution.operations, key=lambda r: -r.start)}
    starts = np.array([first[job.id] for job in problem.instance.jobs])
    passed = (rigid.highs < (starts - starts[:, None])[:, :, None]).sum(axis=2, keepdims=True)
    rigid.kept[:] = np.take_along_axis(rigid.lows, passed, axis=2)[:, :, 0]
    np.fill_diagonal(rigid.kept, 0)
    rigid.makespan[0] = solution.objective or 0


def _prepare(_: Outlook) -> None:
    problem, ranges = tiny_problem(), integers(1, 1, 1)
    rigid = new_rigid(integers(1), integers(1), ranges, ranges)
    recreate(problem.floor, rigid, empty_schedule(problem.floor), 0.0, 0)


def _begin(team: Team) -> Turn | None:
    return team.resuming(partial(_search, team)) if is_rigid(team) else None


def _search(team: Team, pacer: Pacer, thread: int) -> Iterator[None]:
    rigid = _tables(problem := pacer.problem)._replace(random=random_state(pacer.run.seed, thread))
    yield from cool(
        pacer,
        restart=lambda: _load(rigid, problem, team.incumbent.best),
        advance=partial(recreate, problem.floor, rigid, pacer.best),
        heats=[_HEAT],
        moves=_ROUND * len(rigid.lengths) ** 2,
    )


NO_WAIT_INSERTION = Method("no-wait insertion", _share, _prepare, _begin, resumes=True)
