"""Writes .fjs, for the instances that it can hold."""

import re
from collections.abc import Iterator, Mapping, Sequence

from shopbench.model import Feature, Instance, Job, Objective, Operation, Power, features_of
from shopbench.support import InputError, limits

_FEATURES_LOST = {
    Feature.PLANS: "alternative plans",
    Feature.PARTIAL_ORDER: "precedence other than the listed order",
    Feature.ASSEMBLY: "assembly ('after')",
    Feature.RELEASE: "release times",
    Feature.AVAILABILITY: "machine availability",
    Feature.TRANSPORT: "transport times",
    Feature.WORKERS: "workers",
    Feature.CALENDARS: "shifts and breaks",
    Feature.PAUSABLE: "pauses",
    Feature.DEADLINES: "deadlines",
    Feature.MIN_WAITS: "min waits",
    Feature.MAX_WAITS: "max waits",
    Feature.BLOCKING: "blocking",
    Feature.VEHICLES: "vehicles",
}
_JUDGED_BELOW = {Feature.SETUPS, Feature.OVERDUE, Feature.WEIGHTED_OBJECTIVE}
_MACHINE_ID = re.compile(r"M[1-9][0-9]{0,4}")


def instance_to_fjs(instance: Instance, *, renumber: bool = False) -> str:
    """The text of a .fjs file with the same fingerprint, or an error naming what would be lost.

    With ``renumber`` the ids may be lost: jobs, operations and machines are then counted from 1
    in the order listed.
    """
    jobs = instance.jobs if renumber else sorted(instance.jobs, key=lambda j: (len(j.id), j.id))
    losses = list(_losses(instance))
    if not renumber and (name := next(_ids_lost(instance, jobs), None)):
        losses.append(f"ids such as {name!r} (--renumber gives those up)")
    if losses:
        raise InputError(f".fjs cannot hold this instance; it would lose {', '.join(losses)}")

    machines = {
        machine.id: number if renumber else int(machine.id[1:])
        for number, machine in enumerate(instance.machines, start=1)
    }
    operations = [operation for job in jobs for operation in job.plans[0].operations]
    average = sum(len(operation.durations) for operation in operations) / len(operations)
    lines = [f"{len(jobs)} {max(machines.values())} {round(average, 2):g}"]
    lines += [_job_line(job.plans[0].operations, machines) for job in jobs]
    if Feature.SETUPS in features_of(instance):
        lines += _matrices(instance, jobs, machines)
    return "\n".join(lines) + "\n"


def matrix_family(job: str, operation: str) -> str:
    """A matrix has a row for each operation, so each is a family of its own."""
    return f"{job}.{operation}"


def _losses(instance: Instance) -> Iterator[str]:
    features = features_of(instance)
    yield from (words for feature, words in _FEATURES_LOST.items() if feature in features)
    yield from sorted(features - _FEATURES_LOST.keys() - _JUDGED_BELOW)
    if Feature.SETUPS in features and not _setups_fit_matrices(instance):
        yield "setups by family"
    if any(machine.power != Power() for machine in instance.machines):
        yield "the machines' power"
    if any(job.due is not None for job in instance.jobs):
        yield "due dates"
    if any(job.weight != 1 for job in instance.jobs):
        yield "weights"
    if instance.objective is not Objective.MAKESPAN:
        yield f"the objective {instance.objective.value}"


def _setups_fit_matrices(instance: Instance) -> bool:
    """Whether the setups are such as matrices are read into: a family for each operation."""
    operations = [(job, each) for job in instance.jobs for each in job.plans[0].operations]
    return (
        len(instance.machines) * len(operations) ** 2 < limits.MAX_VALUES
        and all(each.family == matrix_family(job.id, each.id) for job, each in operations)
        and not any(any(table.initial.values()) for table in instance.setups.values())
    )


def _ids_lost(instance: Instance, jobs: Sequence[Job]) -> Iterator[str]:
    for number, job in enumerate(jobs, start=1):
        plan = job.plans[0]
        pairs = [(job.id, f"J{number}"), (plan.id, "P1")]
        pairs += [(each.id, f"O{n}") for n, each in enumerate(plan.operations, start=1)]
        yield from (name for name, numbered in pairs if name != numbered)
    yield from (each.id for each in instance.machines if not _MACHINE_ID.fullmatch(each.id))


def _job_line(operations: Sequence[Operation], machines: Mapping[str, int]) -> str:
    parts = [str(len(operations))]
    for operation in operations:
        pairs = (f"{machines[machine]} {time}" for machine, time in operation.durations.items())
        parts.append(f"{len(operation.durations)} {' '.join(pairs)}")
    return " ".join(parts)


def _matrices(
    instance: Instance, jobs: Sequence[Job], machines: Mapping[str, int]
) -> Iterator[str]:
    families = [job.family_of(operation) for job in jobs for operation in job.plans[0].operations]
    ids = {number: machine for machine, number in machines.items()}
    for number in range(1, max(ids) + 1):
        yield ""
        for before in families:
            times = (instance.setup_time(ids.get(number, ""), before, after) for after in families)
            yield " ".join(map(str, times))
