"""What an instance asks of a solver beyond the classic flexible job shop."""

from enum import StrEnum

from shopbench.model.instance import Instance
from shopbench.model.objective import Weights
from shopbench.model.parts import ANY_WAIT, Operation, Plan
from shopbench.model.resources import Member, Pool, Resource, overtime_of


class Feature(StrEnum):
    PLANS = "plans"
    PARTIAL_ORDER = "partial_order"
    ASSEMBLY = "assembly"
    RELEASE = "release"
    AVAILABILITY = "availability"
    SETUPS = "setups"
    TRANSPORT = "transport"
    WORKERS = "workers"
    CALENDARS = "calendars"
    PAUSABLE = "pausable"
    DEADLINES = "deadlines"
    WEIGHTED_OBJECTIVE = "weighted_objective"
    OVERDUE = "overdue"
    MIN_WAITS = "min_waits"
    MAX_WAITS = "max_waits"
    BLOCKING = "blocking"
    VEHICLES = "vehicles"
    OVERTIME = "overtime"
    POOLS = "pools"
    START_UPS = "start_ups"
    EXTENSIONS = "extensions"


VERSION_1_FEATURES = tuple(Feature)[:7]
VERSION_3_FEATURES = tuple(Feature)[:17]
VERSION_4_FEATURES = tuple(Feature)[:20]  # an extension is a rule of its own, so not among them
"""Whatever names these, and not ``Feature`` itself, refuses a later rule until it is taught."""

STORAGE_LIMITS = frozenset({Feature.MAX_WAITS, Feature.BLOCKING})
"""Under these a part cannot be stored at will, so an operation is timed with its job's next."""
TIES = STORAGE_LIMITS  # its released name


def features_of(instance: Instance) -> frozenset[Feature]:
    """The features that have an effect: a table of zeros is no setup.

    Without ``PARTIAL_ORDER``, every plan's operations run in the order listed.
    """
    jobs = instance.jobs
    setup_rows = (
        row
        for table in instance.setups.values()
        for row in (table.initial, *table.between.values())
    )
    on_calendar = operations_on_calendars(instance)
    plans = [plan for job in jobs for plan in job.plans]
    waits = {each.wait for plan in plans for each in operations_that_wait(plan)}
    pools = pools_in_use(instance)
    members = [member for pool in pools for member in pool.members]
    keepers: tuple[Resource | Member, ...] = (*instance.machines, *instance.workers, *members)
    used = {
        Feature.PLANS: any(len(job.plans) > 1 for job in jobs),
        Feature.PARTIAL_ORDER: any(not plan.runs_as_listed() for plan in plans),
        Feature.ASSEMBLY: any(job.after for job in jobs),
        Feature.RELEASE: any(job.release for job in jobs),
        Feature.AVAILABILITY: any(machine.available_from for machine in instance.machines),
        Feature.SETUPS: any(any(row.values()) for row in setup_rows),
        Feature.TRANSPORT: any(any(row.values()) for row in instance.transport.values()),
        Feature.WORKERS: any(operation.workers for operation in instance.operations()),
        Feature.CALENDARS: bool(on_calendar),
        Feature.PAUSABLE: any(operation.pausable for operation in on_calendar),
        Feature.DEADLINES: any(job.deadline is not None for job in jobs),
        Feature.OVERDUE: any((job.due or 0) < 0 for job in jobs),
        Feature.WEIGHTED_OBJECTIVE: isinstance(instance.objective, Weights),
        Feature.MIN_WAITS: any(wait.min for wait in waits),
        Feature.MAX_WAITS: any(wait.max is not None for wait in waits),
        Feature.BLOCKING: bool(machines_that_block(instance)),
        Feature.VEHICLES: bool(instance.vehicles),
        Feature.OVERTIME: any(map(overtime_of, keepers)),
        Feature.POOLS: bool(pools),
        Feature.START_UPS: bool(pools) and any(o.start_up_uses() for o in instance.operations()),
        Feature.EXTENSIONS: bool(instance.extensions),
    }
    return frozenset(feature for feature, present in used.items() if present)


def operations_that_wait(plan: Plan) -> list[Operation]:
    """Those with a wait that may apply."""
    if all(each.wait is ANY_WAIT for each in plan.operations):
        return []
    return [each for each in plan.followers() if each.wait != ANY_WAIT]


def machines_that_block(instance: Instance) -> set[str]:
    """The blocking machines that may get a part which has further operations to go to."""
    blocking = {each.id for each in instance.machines if each.blocking}
    return blocking and blocking & {
        machine
        for job in instance.jobs
        for plan in job.plans
        for operation in plan.leaders()
        for machine in operation.machines()
    }


def pools_in_use(instance: Instance) -> list[Pool]:
    if not instance.pools:
        return []
    needed = {name for each in instance.operations() for name in each.pools()}
    return [pool for pool in instance.pools if pool.id in needed]


def operations_on_calendars(instance: Instance) -> list[Operation]:
    """The operations that may get a machine, a worker or a pool that has a calendar."""
    machines = {each.id for each in instance.machines if each.has_calendar()}
    workers = {each.id for each in instance.workers if each.has_calendar()}
    pools = {each.id for each in instance.pools if each.has_calendar()}
    if not (machines or workers or pools):
        return []
    return [
        operation
        for operation in instance.operations()
        if not machines.isdisjoint(operation.machines())
        or not all(map(workers.isdisjoint, operation.workers.values()))
        or (pools and not pools.isdisjoint(operation.pools()))
    ]
