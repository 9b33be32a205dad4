"""Holds a solution against every rule, and recomputes its figures."""

from collections.abc import Mapping, Sequence

from shopbench.checker.findings import Findings, Row
from shopbench.checker.jobs import check_plan, check_start, check_transport
from shopbench.checker.machines import check_capacity, check_setups
from shopbench.checker.plans import choose_plans, families_under
from shopbench.checker.report import Metrics, Report, Rule, Violation
from shopbench.model import InputError, Instance, Plan, Solution

_Groups = Mapping[str, Sequence[Row]]

_LATEST = 10**20


def check(
    instance: Instance, solution: Solution, *, claim: int | None = None, most_listed: int = 1000
) -> Report:
    """Find every violation. Past ``most_listed`` of one rule, the rest are only counted.

    A ``claim`` is held against the objective, as the solution's own claim is.
    """
    findings = Findings(most_listed)
    by_job, by_machine = _group(instance, _sorted_rows(solution), findings)
    plans = choose_plans(instance, by_job, by_machine, findings)
    last_rows = {job: max(rows, key=lambda row: row.end) for job, rows in by_job.items() if rows}

    for job in instance.jobs:
        check_plan(job, plans[job.id], by_job[job.id], by_machine, findings)
        check_start(job, by_job[job.id], last_rows, findings)
        if instance.transport:
            check_transport(instance, by_job[job.id], findings)

    families = _families(instance, plans, by_job) if instance.setups else {}
    setup_time = 0
    for machine in instance.machines:
        check_capacity(machine, by_machine[machine.id], findings)
        setup_time += check_setups(instance, machine, by_machine[machine.id], families, findings)

    metrics = _measure(instance, last_rows, by_machine, setup_time)
    weights = instance.objective.weights
    objective: int = sum(weight * getattr(metrics, metric) for metric, weight in weights.items())
    for claimed in dict.fromkeys((solution.objective, claim)):
        if claimed not in (None, objective):
            name = instance.objective.label
            message = f"the claimed {name} is {claimed}, but the schedule gives {objective}"
            findings.record(Violation(Rule.OBJECTIVE_CLAIM, message))

    plan_ids = {job: plan.id for job, plan in plans.items()}
    return Report(objective, metrics, tuple(findings.violations), dict(findings.counts), plan_ids)


def _sorted_rows(solution: Solution) -> list[Row]:
    return sorted(
        Row(
            _whole(each.start, number, "start"),
            _whole(each.end, number, "end"),
            number,
            each.job,
            each.plan,
            each.operation,
            each.machine,
        )
        for number, each in enumerate(solution.operations)
    )


def _whole(time: int, number: int, key: str) -> int:
    """A time as a plain integer. NaN would pass every comparison, so it must not get further."""
    try:
        whole = int(time)
    except (TypeError, ValueError, OverflowError):
        whole = None
    if whole is None or whole != time:
        raise InputError(f"expected a whole number, not {time!r}", f"$.operations[{number}].{key}")
    if abs(whole) > _LATEST:
        raise InputError(
            f"the time is beyond the limit of {_LATEST:.0e}", f"$.operations[{number}].{key}"
        )
    return whole


def _group(instance: Instance, rows: Sequence[Row], findings: Findings) -> tuple[_Groups, _Groups]:
    by_job: dict[str, list[Row]] = {job.id: [] for job in instance.jobs}
    by_machine: dict[str, list[Row]] = {machine.id: [] for machine in instance.machines}
    for row in rows:
        if row.job in by_job:
            by_job[row.job].append(row)
        else:
            findings.blame(Rule.UNKNOWN_JOB, row, "names a job that is not in the instance")
        if row.machine in by_machine:
            by_machine[row.machine].append(row)
        else:
            findings.blame(Rule.UNKNOWN_MACHINE, row, "names a machine that is not in the instance")
    return by_job, by_machine


def _families(instance: Instance, plans: Mapping[str, Plan], by_job: _Groups) -> dict[int, str]:
    families: dict[int, str] = {}
    for job in instance.jobs:
        known = families_under(job, plans[job.id])
        families |= {r.number: known[r.operation] for r in by_job[job.id] if r.operation in known}
    return families


def _measure(
    instance: Instance, last_rows: Mapping[str, Row], by_machine: _Groups, setup_time: int
) -> Metrics:
    ends = [(job, last_rows[job.id].end) for job in instance.jobs if job.id in last_rows]
    tardy = [(job, end - job.due) for job, end in ends if job.due is not None and end > job.due]
    loads = [sum(row.end - row.start for row in rows) for rows in by_machine.values()]
    return Metrics(
        makespan=max((end for _, end in ends), default=0),
        total_weighted_completion=sum(job.weight * end for job, end in ends),
        total_weighted_tardiness=sum(job.weight * delay for job, delay in tardy),
        tardy_jobs=len(tardy),
        total_machine_load=sum(loads),
        max_machine_load=max(loads),
        total_setup_time=setup_time,
    )
