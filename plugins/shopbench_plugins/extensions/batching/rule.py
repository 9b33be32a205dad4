"""The data and the rule.

An oven's *places* are machines. Operations on them that overlap have the same start, end and
family, and are one *load*. ``between`` lies from the end of one load to the start of the next.
An operation of length 0 is in no load, as it holds nothing of a pool.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from attrs import evolve, field, frozen

from shopbench import InputError, Instance, Operation, ScheduledOperation, Solution
from shopbench.formats import structure
from shopbench.model import MAX_TIME
from shopbench.support import suggest

_PLACE = "$.extensions.batching"


@frozen
class Oven:
    id: str
    places: tuple[str, ...]
    between: Mapping[str, Mapping[str, int]] = field(factory=dict)

    def time_between(self, before: str, after: str) -> int:
        return self.between.get(before, {}).get(after, 0)


@frozen
class _Data:
    version: int
    ovens: tuple[Oven, ...]


class Load(NamedTuple):
    start: int
    end: int
    family: str


def ovens_of(data: Mapping[str, Any]) -> tuple[Oven, ...]:
    return structure(dict(data), _Data, _PLACE).ovens


def validate(instance: Instance, data: Mapping[str, Any]) -> None:
    machines, owners, ids = [each.id for each in instance.machines], dict[str, str](), set()
    for index, oven in enumerate(ovens_of(data)):
        place = f"{_PLACE}.ovens[{index}]"
        if oven.id in ids:
            raise InputError(f"duplicate oven id {oven.id!r}", f"{place}.id")
        ids.add(oven.id)
        for name in oven.places:
            if name not in machines:
                cause = f"unknown machine {name!r}; {suggest(name, machines)}"
                raise InputError(cause, f"{place}.places")
            if name in owners:
                cause = f"machine {name!r} is already a place of oven {owners[name]!r}"
                raise InputError(cause, f"{place}.places")
            owners[name] = oven.id
        for before, row in oven.between.items():
            for after, time in row.items():
                if not 0 <= time <= MAX_TIME:
                    cause = f"expected a time from 0 to {MAX_TIME:,}, not {time}"
                    raise InputError(cause, f"{place}.between.{before}.{after}")


def horizon(instance: Instance, data: Mapping[str, Any]) -> int:
    """Each operation may be a load of its own, after the longest change.

    Or it waits for the others of its load. Once the calendars repeat, no start, pickup or departure
    need wait for more than a cycle, since all that follows could be done a cycle sooner.
    """
    from shopbench.toolkit import Timing

    timing = Timing(instance)
    last_break, cycle = timing.repetition
    rows = (row for oven in ovens_of(data) for row in oven.between.values())
    change = max((time for row in rows for time in row.values()), default=0)
    wait = change + (3 * cycle if timing.has_calendars else 0)
    return timing.horizon() + last_break + wait * sum(1 for _ in instance.operations())


def check(instance: Instance, solution: Solution, data: Mapping[str, Any]) -> Iterator[str]:
    families = {
        (job.id, plan.id, each.id): job.family_of(each)
        for job in instance.jobs
        for plan in job.plans
        for each in plan.operations
    }
    for oven in ovens_of(data):
        loads: dict[Load, list[ScheduledOperation]] = defaultdict(list)
        for row in solution.operations:
            if row.machine in oven.places and row.start < row.end:
                family = families[row.job, row.plan or "", row.operation]
                loads[Load(row.start, row.end, family)].append(row)
        yield from _check_oven(oven, loads)


def _check_oven(oven: Oven, loads: Mapping[Load, list[ScheduledOperation]]) -> Iterator[str]:
    def named(load: Load) -> str:
        row = loads[load][0]
        return f"job {row.job} operation {row.operation} ({load.family}, {load.start}–{load.end})"

    for one, other in pairwise(sorted(loads)):
        time = oven.time_between(one.family, other.family)
        if other.start < one.end:
            yield (
                f"in oven {oven.id}, {named(other)} overlaps {named(one)}, but a load has one "
                "start, one end and one family"
            )
        elif other.start < one.end + time:
            yield (
                f"in oven {oven.id}, {named(other)} starts {other.start - one.end} after "
                f"{named(one)}, but the change between their families takes {time}"
            )


def example(instance: Instance, random: Random) -> Instance:
    """Ovens of any machines. Their places often take the same time, so that loads can form."""
    names = random.sample([each.id for each in instance.machines], len(instance.machines))
    cut = random.randint(min(2, len(names)), len(names))
    groups, families = filter(None, (names[:cut], names[cut:])), ("raw", "glazed", "fine")
    ovens = [
        {
            "id": f"oven{number}",
            "places": places,
            "between": {a: {b: random.choice((0, 0, 1, 9)) for b in families} for a in families},
        }
        for number, places in enumerate(groups, start=1)
    ]

    def baked(operation: Operation) -> Operation:
        if operation.workers or random.random() < 0.3:
            return operation
        family = random.choice(families[: random.randint(1, 3)])
        return evolve(operation, durations=dict.fromkeys(names[:cut], 3), family=family)

    jobs = [
        evolve(job, plans=[evolve(p, operations=map(baked, p.operations)) for p in job.plans])
        for job in instance.jobs
    ]
    return evolve(instance, jobs=jobs, extensions={"batching": {"version": 1, "ovens": ovens}})
