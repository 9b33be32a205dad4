"""A suite whose schedules can have any objective, and results on it, made without a solver.

This file is also the plug-in that adds the suite.
"""

from collections import defaultdict

from attrs import evolve

import shopbench
from shopbench import Reference, Status
from shopbench.records import Batch, Hardware, record_path, store_batch, write_record
from shopbench.suites import Published

HARDWARE = Hardware("Toy CPU", 2, 8, "Linux")
NAMES = ("a", "b", "c", "d", "e", "f", "g", "h")
REFERENCE = 100


def instance(name):
    """One operation, shorter than the reference. Starting it later gives any higher makespan."""
    operation = shopbench.Operation("O1", {"M1": 50 + sum(name.encode()) % 40})
    job = shopbench.Job("J1", [shopbench.Plan("P1", [operation])])
    return shopbench.Instance(name=name, machines=[shopbench.Machine("M1")], jobs=[job])


def schedule(name, objective):
    start = objective - instance(name).jobs[0].plans[0].operations[0].durations["M1"]
    row = shopbench.ScheduledOperation(
        job="J1", plan="P1", operation="O1", machine="M1", start=start, end=objective
    )
    return shopbench.Solution(instance=name, operations=[row])


def record(solver, name, objective, **changes):
    """A run of 10 s that finds ``objective`` at once, or nothing if that is None."""
    found = objective is not None
    usual = {
        "solver": solver,
        "solver_version": "1",
        "label": solver,
        "suite": "toy@1",
        "instance": name,
        "fingerprint": shopbench.fingerprint(instance(name)),
        "time_limit": 10.0,
        "threads": 1,
        "seed": 0,
        "hardware": HARDWARE,
        "status": Status.FEASIBLE if found else Status.NO_SOLUTION,
        "objective": objective,
        "seconds": 10.0,
        "trace": ((0.0, objective),) if found else (),
        "solution": schedule(name, objective) if found else None,
    }
    return shopbench.Record(**usual | changes)


def everywhere(solver, objective, **changes):
    return [record(solver, name, objective, **changes) for name in NAMES]


def store(folder, records):
    """Write records with the batches that ask for them, and give the records' files."""
    series = defaultdict(list)
    for each in records:
        write_record(each, record_path(folder, each.key, each.hardware))
        series[evolve(each.key, instance="", fingerprint="")].append(each)
    for key, runs in series.items():
        batch = Batch(
            solver=key.solver,
            solver_version=key.solver_version,
            params=runs[0].params,
            label=runs[0].label,
            suite=key.suite,
            instances={run.instance: run.fingerprint for run in runs},
            time_limit=key.time_limit,
            threads=key.threads,
            seeds=(key.seed,),
            name=key.name,
            workload=key.workload,
        )
        store_batch(batch, folder)
    return [record_path(folder, each.key, each.hardware) for each in records]


@shopbench.hookimpl
def shopbench_suites():
    upper = Reference(REFERENCE, "A Survey")
    first, *others = (shopbench.SuiteEntry.of(instance(name), upper=upper) for name in NAMES)
    printed = Published(104, "Model X", "A Paper", claimed_optimal=True)
    first = evolve(first, published=[printed], lower=Reference(90, "A Proof"))
    return [shopbench.Suite(name="toy", version=1, entries=[first, *others])]
