"""Our own bounds, for instances that have no published value."""

from graphlib import TopologicalSorter
from pathlib import Path

from attrs import evolve

import shopbench
from shopbench import Instance, Objective, Reference, Suite, SuiteEntry
from shopbench.suites import (
    Standing,
    best_certificate,
    best_of,
    certificate_path,
    standing_of,
    write_certificate,
)
from shopbench_instances.manifest import CERTIFICATES
from shopbench_instances.proofs import keep_proofs, proof_for, proved_by
from suite_maker.draft import Row


def with_own_bounds(row: Row, suite: Suite) -> Row:
    """The best certificate as the upper bound, and the best of the lower ones that we know."""
    if row.original:
        known = known_of(row.original)
        return evolve(row, lower=known.lower, upper=known.best)
    lowers = [
        row.lower,
        _without_waiting(row.instance),
        proof_for(shopbench.fingerprint(row.instance)),
    ]
    best = best_of(row.instance, [_certificate_file(row, suite)])
    upper = best.reference if best else None
    if upper and suite.is_selection:  # beside others' values, so the difference must be plain
        upper = evolve(upper, source=f"{upper.source}, from a short run of our own")
    return evolve(row, lower=max(filter(None, lowers), key=lambda bound: bound.value), upper=upper)


def known_of(entry: SuiteEntry) -> Standing:
    return standing_of(entry, best_certificate(entry.load()))


def certify(row: Row, suite: Suite, solver: str, time_limit: float, threads: int) -> str:
    """Solve the instance, keep what improves on either bound, and say what was found."""
    if row.original:
        return "its certificate is that of the suite that it was drawn from"
    known = with_own_bounds(row, suite)
    if known.lower and known.upper and known.lower.value == known.upper.value:
        return f"{known.upper.value} is already proved optimal"
    record = shopbench.solve(row.instance, solver=solver, time_limit=time_limit, threads=threads)
    if record.solution is None or record.status not in ("optimal", "feasible"):
        return f"{record.status} {record.message}"
    author = f"shopbench {record.solver}"
    report = shopbench.check(row.instance, record.solution)
    if known.upper is None or report.objective < known.upper.value:
        solution = evolve(record.solution, instance=row.name)
        write_certificate(solution, report, author, _certificate_file(row, suite), row.instance)
    if record.bound and known.lower and record.bound > known.lower.value:
        run = f"in a run of {time_limit:g} s with {threads=}"
        keep_proofs(
            {record.fingerprint: proved_by(solver, record.solver_version, record.bound, run)}
        )
    return f"{record.status} {report.objective}, bound {record.bound}"


def _certificate_file(row: Row, suite: Suite) -> Path:
    return certificate_path(CERTIFICATES, suite, suite.entry(row.name))


def _without_waiting(instance: Instance) -> Reference:
    """No job ends sooner than on its fastest machines, after its release and its components."""
    jobs = {job.id: job for job in instance.jobs}
    ends: dict[str, int] = {}
    for name in TopologicalSorter({job.id: job.after for job in instance.jobs}).static_order():
        job = jobs[name]
        work = min(sum(each.shortest() for each in plan.operations) for plan in job.plans)
        ends[name] = max([job.release, *(ends[other] for other in job.after)]) + work
    if instance.objective is Objective.MAKESPAN:
        return Reference(max(ends.values()), "the longest job or chain of jobs")
    if instance.objective is Objective.TOTAL_WEIGHTED_COMPLETION:
        total = sum(job.weight * ends[job.id] for job in instance.jobs)
        return Reference(total, "every job without waiting")
    if instance.objective is Objective.TOTAL_WEIGHTED_TARDINESS:
        return Reference(0, "no job is late")
    return Reference(0, "no objective is negative")
