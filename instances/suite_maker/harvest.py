"""Keeps what timed runs have found out, so that it outlasts them."""

from pathlib import Path

from shopbench import Registry, Status
from shopbench.records import read_record, record_files
from shopbench.suites import find_suite, standing_of, submit
from shopbench_instances.manifest import built_in_suites
from shopbench_instances.proofs import keep_proofs, proved_by
from suite_maker.claims import stated_certificates


def harvest(folder: Path) -> None:
    """From the built-in solvers' runs in a verified folder: better certificates and bounds."""
    registry = Registry()
    best = stated_certificates(registry)
    for file in record_files(folder):
        run = read_record(file)
        is_ours = run.solver in registry.solvers and registry.is_built_in(run.solver)
        if not is_ours or run.flags or run.status not in (Status.OPTIMAL, Status.FEASIBLE):
            continue
        entry = find_suite(run.suite, registry).entry(run.instance)
        known = standing_of(entry, best.get(entry.fingerprint), registry)
        if run.solution and run.objective is not None and not known.reaches(run.objective):
            submit(entry.load(), run.solution, f"shopbench {run.solver}", registry)
        if run.bound and run.bound > (known.lower.value if known.lower else 0):
            where = (
                f"in a run of {run.time_limit:g} s with threads={run.threads} and seed {run.seed}"
            )
            proof = proved_by(run.solver, run.solver_version, run.bound, where)
            keep_proofs({entry.fingerprint: proof})
    built_in_suites.cache_clear()  # their entries hold the proofs
