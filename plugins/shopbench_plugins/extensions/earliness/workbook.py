"""Targets in a planner's workbook: an order that should not be finished early says so."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from shopbench import InputError, Instance, Job
from shopbench.model import WorkbookCells, WorkbookColumn, WorkbookColumns
from shopbench_plugins.extensions.earliness.rule import targets_of

_COST = "a whole cost for each unit of time"
_COLUMNS = [
    WorkbookColumn(
        "not early",
        "jobs",
        "yes or no",
        "whether ending early costs as much as ending late",
        ("just in time", "JIT", "do not finish early", "nicht zu früh"),
    ),
    WorkbookColumn(
        "early cost", "jobs", "number", _COST, ("earliness weight", "earliness cost", "Verfrühung")
    ),
    WorkbookColumn("late cost", "jobs", "number", _COST),
    WorkbookColumn("target end", "jobs", "due date", "when the order should end"),
    WorkbookColumn("step target", "operations", "due date", "when the step should end"),
    WorkbookColumn("step early cost", "operations", "number", _COST),
    WorkbookColumn("step late cost", "operations", "number", _COST),
]


def read(
    instance: Instance, cells: WorkbookCells
) -> tuple[Instance, dict[str, Any] | None, list[str]]:
    """Every job with a due date gets a target, so that being late still costs its weight."""
    plain = ("not early", "early cost")  # a no or a 0 in these asks for nothing
    if not any(any(its.values()) if name in plain else its for name, its in cells.items()):
        return instance, None, []
    targets = [each for job in instance.jobs for each in _of_job(job, cells)]
    weights = {job.id: job.weight for job in instance.jobs}
    for job, operation in {**cells["step early cost"], **cells["step late cost"]}:
        if (job, operation) not in cells["step target"]:
            raise InputError(
                f"operation {operation!r} of job {job!r} has a cost, but no Step target"
            )
    for key, due in cells["step target"].items():
        early, late = cells["step early cost"].get(key, 0), cells["step late cost"].get(key)
        costs = {"early": early, "late": weights[key[0]] if late is None else late}
        targets.append({"job": key[0], "operation": key[1], "due": due, **costs})
    early = sum(each["early"] > 0 for each in targets)
    note = f"ending early costs too, at {early} of {len(targets)} dates"
    return instance, {"targets": targets}, [note]


def _of_job(job: Job, cells: WorkbookCells) -> list[dict[str, Any]]:
    late, is_keen = cells["late cost"].get(job.id, job.weight), cells["not early"].get(job.id)
    early = cells["early cost"].get(job.id, late if is_keen else 0)
    if is_keen is not None and is_keen != bool(early) and job.id in cells["early cost"]:
        raise InputError(f"Not early and Early cost disagree for job {job.id!r}; keep one")
    due = cells["target end"].get(job.id, job.due)
    if due is None and (is_keen or early):
        raise InputError(f"job {job.id!r} should not end early, but has no due date")
    if due is None or not (early or late or job.id in cells["target end"]):
        return []
    return [{"job": job.id, "due": due, "early": early, "late": late}]


def write(instance: Instance, data: Mapping[str, Any]) -> tuple[Instance, WorkbookCells]:
    jobs, cells = {job.id: job for job in instance.jobs}, defaultdict[str, dict[Any, int]](dict)
    cells["late cost"] = {job.id: 0 for job in instance.jobs if job.due is not None}
    for target in targets_of(data):
        if target.operation is not None:
            key = (target.job, target.operation)
            cells["step target"][key] = target.due
            cells["step early cost"][key], cells["step late cost"][key] = target.early, target.late
            continue
        cells["early cost"][target.job], cells["late cost"][target.job] = target.early, target.late
        if target.due != jobs[target.job].due or not (target.early or target.late):
            cells["target end"][target.job] = target.due
    return instance, cells


COLUMNS = WorkbookColumns(
    _COLUMNS,
    read,
    write,
    objective="earliness_tardiness",
    objective_meaning="total_weighted_tardiness plus the cost of ending early",
)
