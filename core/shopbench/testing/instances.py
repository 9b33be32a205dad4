"""Small, awkward random instances."""

from collections.abc import Collection
from itertools import combinations
from random import Random
from typing import TypeVar

from attrs import evolve

from shopbench.model import (
    VERSION_1_FEATURES,
    VERSION_1_OBJECTIVES,
    Feature,
    Instance,
    Job,
    Machine,
    Member,
    Objective,
    Operation,
    Plan,
    Pool,
    Power,
    Resource,
    Setups,
    Shifts,
    StartUp,
    Vehicle,
    Wait,
    Weights,
    Worker,
)

R = TypeVar("R", bound=Resource)

_FAMILIES = ("red", "green", "blue")


def random_instance(
    seed: int,
    features: Collection[Feature] = frozenset(VERSION_1_FEATURES),
    objective: Objective | Weights = Objective.MAKESPAN,
    *,
    jobs: int = 3,
    machines: int = 3,
    operations: int = 3,
) -> Instance:
    """An instance that uses no other ``features``, with up to ``operations`` in each plan.

    It has what trips solvers up: operations of length 0, weights of 0, jobs without a due date,
    plans that reuse ids, and setups and transports that break the triangle inequality. With
    calendars, deadlines, pools or storage limits it may have no schedule.
    """
    random = Random(seed)
    names = [f"M{number}" for number in range(1, machines + 1)]
    job_ids = [f"J{number}" for number in range(1, jobs + 1)]

    def sometimes(feature: Feature, most: int) -> int:
        return random.randint(1, most) if feature in features and random.random() < 0.7 else 0

    def family() -> str | None:
        return random.choice([None, *_FAMILIES]) if Feature.SETUPS in features else None

    def operation(name: str) -> Operation:
        able = random.sample(names, random.randint(1, min(3, machines)))
        return Operation(name, {machine: random.randint(0, 9) for machine in able}, family())

    def plan(name: str) -> Plan:
        ids = [f"O{number}" for number in range(1, random.randint(1, operations) + 1)]
        precedence = None
        if sometimes(Feature.PARTIAL_ORDER, 1):
            pairs = combinations(random.sample(ids, len(ids)), 2)
            precedence = [pair for pair in pairs if random.random() < 0.35]
        return Plan(name, [operation(each) for each in ids], precedence)

    assembly_order = random.sample(job_ids, jobs)

    def job(name: str) -> Job:
        earlier = (
            assembly_order[: assembly_order.index(name)] if Feature.ASSEMBLY in features else []
        )
        return Job(
            name,
            [plan(f"P{number}") for number in range(1, 2 + sometimes(Feature.PLANS, 1))],
            release=sometimes(Feature.RELEASE, 8),
            due=random.choice([None, *range(0, 6 * operations, 3)]),
            weight=random.randint(0, 4),
            family=family(),
            after=[other for other in earlier if random.random() < 1.2 / jobs],
        )

    def times(feature: Feature, keys: Collection[str]) -> dict[str, int]:
        return {key: time for key in keys if (time := sometimes(feature, 6))}

    families = [*_FAMILIES, *job_ids[:3]]
    instance = Instance(
        name=f"random-{seed}",
        objective=objective,
        machines=[Machine(name, sometimes(Feature.AVAILABILITY, 8)) for name in names],
        jobs=[job(name) for name in job_ids],
        setups={
            name: Setups(
                times(Feature.SETUPS, families),
                {before: times(Feature.SETUPS, families) for before in families},
            )
            for name in names
            if Feature.SETUPS in features
        },
        transport={
            name: times(Feature.TRANSPORT, names) for name in names if Feature.TRANSPORT in features
        },
    )
    if not set(features) <= set(VERSION_1_FEATURES):
        instance = _with_version_2(instance, features, Random(f"version 2, {seed}"))
    instance = _with_version_3(instance, features, Random(f"version 3, {seed}"))
    return _with_version_4(instance, features, Random(f"version 4, {seed}"))


def _with_version_2(instance: Instance, features: Collection[Feature], random: Random) -> Instance:
    workers = [
        f"W{n}" for n in range(1, max(3, len(instance.machines))) if Feature.WORKERS in features
    ]
    has_calendars = Feature.CALENDARS in features or Feature.PAUSABLE in features

    def with_hours(resource: R) -> R:
        if not has_calendars:
            return resource
        period, opens = random.choice([(12, 2), (24, 5), (24, 19)])  # the last is a night shift
        closes = opens + random.randint(8, period - 3)
        spans = [(opens, min(closes, period)), *([(0, closes - period)] if closes > period else [])]
        starts = random.sample(range(30), random.randint(0, 2))
        return evolve(
            resource,
            breaks=[(start, start + random.randint(1, 4)) for start in starts],
            shifts=Shifts(period, spans) if random.random() < 0.5 else None,
        )

    def staffed(operation: Operation) -> Operation:
        times = {
            machine: {
                worker: random.choice([time, random.randint(0, 9)])
                for worker in random.sample(workers, random.randint(1, 2))
            }
            for machine, time in operation.durations.items()
            if workers and random.random() < 0.7
        }
        return evolve(
            operation,
            durations={m: time for m, time in operation.durations.items() if m not in times},
            workers=times,
            pausable=Feature.PAUSABLE in features and random.random() < 0.6,
        )

    def job(old: Job) -> Job:
        plans = [evolve(plan, operations=map(staffed, plan.operations)) for plan in old.plans]
        usual = 8 * sum(len(each.plans[0].operations) for each in instance.jobs)
        has_deadline = Feature.DEADLINES in features and random.random() < 0.5
        deadline = random.randint(usual // 3, 2 * usual) if has_deadline else None
        due = old.due - 8 if old.due is not None and Feature.OVERDUE in features else old.due
        return evolve(old, plans=plans, due=due, deadline=deadline)

    objective = instance.objective
    if Feature.WEIGHTED_OBJECTIVE in features:
        others = {
            metric: random.randint(1, 3)
            for metric in random.sample(
                VERSION_1_OBJECTIVES
                if instance.objective in VERSION_1_OBJECTIVES
                else list(Objective)[:7],
                2,
            )
        }
        objective = Weights({**others, **objective.weights})
    return evolve(
        instance,
        objective=objective,
        machines=map(with_hours, instance.machines),
        workers=[with_hours(Worker(name, random.choice([0, 0, 4]))) for name in workers],
        jobs=map(job, instance.jobs),
    )


def _with_version_3(instance: Instance, features: Collection[Feature], random: Random) -> Instance:
    def machine(old: Machine) -> Machine:
        blocking = Feature.BLOCKING in features and random.random() < 0.7
        power = Power(random.randint(0, 4), random.randint(0, 3))
        is_metered = Objective.ENERGY in instance.objective.weights
        return evolve(old, blocking=blocking, power=power if is_metered else Power())

    def waiting(old: Operation) -> Operation:
        drawn = random.choice([0, 2, 7])  # in any case, so that a seed keeps its instance
        least = drawn if Feature.MIN_WAITS in features else 0
        slack = random.choice([None, 0, 3, 8, 12]) if Feature.MAX_WAITS in features else None
        return evolve(old, wait=Wait(least, None if slack is None else least + slack))

    def job(old: Job) -> Job:
        return evolve(
            old, plans=[evolve(p, operations=map(waiting, p.operations)) for p in old.plans]
        )

    instance = evolve(
        instance, machines=map(machine, instance.machines), jobs=map(job, instance.jobs)
    )
    if Feature.VEHICLES not in features:
        return instance
    names, transport = [each.id for each in instance.machines], dict(instance.transport)
    depot = random.choice(["store", "store", names[0]])
    if Feature.TRANSPORT in features and depot not in names:
        transport = {name: {**transport[name], depot: random.randint(0, 4)} for name in names}
        transport[depot] = {name: random.randint(0, 4) for name in names}
    vehicles = [Vehicle(f"V{number + 1}") for number in range(random.randint(1, 2))]
    return evolve(instance, vehicles=vehicles, depot=depot, transport=transport)


def _with_version_4(instance: Instance, features: Collection[Feature], random: Random) -> Instance:
    has_calendars = not {Feature.CALENDARS, Feature.PAUSABLE}.isdisjoint(features)

    def spans(most: int) -> list[tuple[int, int]]:
        starts = random.sample(range(40), random.randint(0, most))
        return [(start, start + random.randint(1, 6)) for start in starts]

    def overtime() -> list[tuple[int, int]]:
        return spans(2) if Feature.OVERTIME in features and has_calendars else []

    def member() -> Member:
        count = random.randint(1, 2)
        if not has_calendars or random.random() < 0.3:
            return Member(count)
        period = random.choice([12, 24])
        opens = random.randint(0, period - 10)
        shifts = Shifts(period, [(opens, random.randint(opens + 9, period))])
        return Member(count, spans(1), shifts, overtime())

    def uses() -> dict[str, int]:
        amounts = {pool.id: random.choice([0, 1, 1, 1, 2]) for pool in pools}
        sizes = {pool.id: max(each.count for each in pool.members) for pool in pools}
        return {name: min(amount, sizes[name]) for name, amount in amounts.items() if amount}

    def using(old: Operation) -> Operation:
        whole = uses()
        if Feature.START_UPS not in features or random.random() < 0.5:
            return evolve(old, uses=whole)
        first = {
            name: n for name, n in uses().items() if name not in whole or random.random() < 0.1
        }
        return evolve(old, uses=whole, start_up=StartUp(random.randint(1, 4), first))

    instance = evolve(
        instance,
        machines=[evolve(each, overtime=overtime()) for each in instance.machines],
        workers=[evolve(each, overtime=overtime()) for each in instance.workers],
    )
    if Feature.POOLS not in features:
        return instance
    pools = [
        Pool(name, [member() for _ in range(random.randint(1, 2))]) for name in ("crew", "jig")
    ]
    jobs = [
        evolve(job, plans=[evolve(p, operations=map(using, p.operations)) for p in job.plans])
        for job in instance.jobs
    ]
    return evolve(instance, pools=pools, jobs=jobs)
