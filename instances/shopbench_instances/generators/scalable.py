"""Our own recipes, for any size: the classic problem, and one with every feature."""

from collections.abc import Sequence
from math import isqrt
from typing import NamedTuple

from attrs import evolve

from shopbench import Instance, Job, Machine, Operation, Plan
from shopbench_instances.generators import parts
from shopbench_instances.generators.dice import Dice

_OPERATIONS_A_JOB = 10
_DEFAULT_JOBS = 10
_DEFAULT_ALTERNATIVES = 3
_TYPICAL_TIME = 50
_LONGEST_CHANGEOVER = 10_000
_FAMILIES = parts.numbered("F", 8)
_JOBS_A_PRODUCT = 5


class _Shape(NamedTuple):
    job_lengths: list[int]
    machines: list[str]
    alternatives: int


def plain(
    dice: Dice,
    *,
    operations: int | None = None,
    jobs: int | None = None,
    machines: int | None = None,
    alternatives: int | None = None,
    changeovers: int | None = None,
) -> Instance:
    """The classic flexible job shop. ``changeovers`` is the longest setup between families."""
    shape = _shape(operations, jobs, machines, alternatives, least=1)
    shop = Instance(
        machines=[Machine(name) for name in shape.machines],
        jobs=[
            Job(f"J{number}", [Plan("P1", _operations(dice, shape, length))])
            for number, length in enumerate(shape.job_lengths, start=1)
        ],
    )
    if not changeovers:
        return shop
    parts.require("changeovers", changeovers, 0, _LONGEST_CHANGEOVER)
    return evolve(
        shop,
        jobs=[evolve(job, family=dice.choice(_FAMILIES)) for job in shop.jobs],
        setups={
            name: parts.draw_setups(dice, _FAMILIES, 1, changeovers) for name in shape.machines
        },
    )


def every_feature(
    dice: Dice,
    *,
    operations: int | None = None,
    jobs: int | None = None,
    machines: int | None = None,
    alternatives: int | None = None,
) -> Instance:
    """Features come by a job's number and not by chance, so that the smallest has them all."""
    shape = _shape(operations, jobs, machines, alternatives, least=2)
    load = sum(shape.job_lengths) * _TYPICAL_TIME // len(shape.machines)
    return Instance(
        machines=[Machine(name, dice.between(1, _TYPICAL_TIME)) for name in shape.machines],
        jobs=[_rich_job(dice, shape, index, load) for index in range(len(shape.job_lengths))],
        setups={name: parts.draw_setups(dice, _FAMILIES, 1, 20) for name in shape.machines},
        transport={
            origin: {other: dice.between(1, 10) for other in shape.machines if other != origin}
            for origin in shape.machines
        },
    )


def _shape(
    operations: int | None,
    jobs: int | None,
    machines: int | None,
    alternatives: int | None,
    least: int,
) -> _Shape:
    """Fill in the sizes not given. ``least`` bounds the jobs, their lengths and the machines."""
    if jobs is not None:
        parts.require("jobs", jobs, least, parts.MOST_OPERATIONS)
    if operations is None:
        operations = (jobs or _DEFAULT_JOBS) * _OPERATIONS_A_JOB
    parts.require("operations", operations, least * (jobs or least), parts.MOST_OPERATIONS)
    jobs = jobs or max(least, operations // _OPERATIONS_A_JOB)
    if machines is None:
        machines = min(max(isqrt(operations) // 2, 2), 100)
    parts.require("machines", machines, least, parts.MOST_MACHINES)
    if alternatives is None:
        alternatives = min(_DEFAULT_ALTERNATIVES, machines)
    parts.require("alternatives", alternatives, 1, machines)
    parts.require_room(operations, alternatives)
    length, longer = divmod(operations, jobs)
    lengths = [length + 1] * longer + [length] * (jobs - longer)
    return _Shape(lengths, parts.numbered("M", machines), alternatives)


def _operations(dice: Dice, shape: _Shape, count: int, own_family: float = 0) -> list[Operation]:
    """``own_family`` is the chance that an operation does not take its job's setup family."""
    operations = []
    for name in parts.numbered("O", count):
        able = dice.sample(shape.machines, dice.between(1, shape.alternatives))
        fastest = dice.between(1, 66)
        durations = {machine: dice.between(fastest, 2 * fastest) for machine in able}
        family = dice.choice(_FAMILIES) if dice.chance(own_family) else None
        operations.append(Operation(name, durations, family))
    return operations


def _rich_job(dice: Dice, shape: _Shape, index: int, load: int) -> Job:
    length = shape.job_lengths[index]
    plans = []
    for name in parts.numbered("P", 2 if index % 4 == 0 else 1):
        operations = _operations(dice, shape, length, own_family=0.1)
        ids = [operation.id for operation in operations]
        precedence = parts.with_swappable_pair(dice, ids) if index % 3 == 0 else None
        plans.append(Plan(name, operations, precedence))
    release = dice.between(1, max(1, load // 4))
    return Job(
        f"J{index + 1}",
        plans,
        release=release,
        due=release + length * _TYPICAL_TIME + dice.between(0, load),
        weight=dice.between(1, 5),
        family=dice.choice(_FAMILIES),
        after=_components(index, len(shape.job_lengths)),
    )


def _components(index: int, jobs: int) -> Sequence[str]:
    """Every fifth job, and the last, is assembled from the two jobs before it."""
    number = index + 1
    if number % _JOBS_A_PRODUCT and number != jobs:
        return ()
    return [f"J{other}" for other in range(max(1, number - 2), number)]
