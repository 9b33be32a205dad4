"""Holds each figure of one record against its schedule and against the other figures."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf

from shopbench import Instance, Record, Solution, Status, check
from shopbench.model import Front, undominated
from shopbench_scoreboard.verification.problems import FaultKind

Finding = tuple[FaultKind, str]


def record_faults(record: Record, instance: Instance) -> Iterator[Finding]:
    if record.solution is not None:
        yield from _schedule_faults(instance, record.solution, record.objective)
    elif record.objective is not None:
        yield FaultKind.OBJECTIVE, f"the objective is {record.objective}, but there is no schedule"
    if record.front:
        yield from _front_faults(instance, record, record.front)
    if fault := _trace_fault(record):
        yield FaultKind.TRACE, fault
    if fault := _status_fault(record):
        yield FaultKind.STATUS, fault


def _schedule_faults(
    instance: Instance, solution: Solution, claim: int | None
) -> Iterator[Finding]:
    report = check(instance, solution, most_listed=1)
    if not report.feasible:
        yield FaultKind.SCHEDULE, f"the schedule fails the checker: {report.violations[0].message}"
    elif report.objective != claim:
        yield (
            FaultKind.OBJECTIVE,
            f"the objective is {claim}, but the schedule gives {report.objective}",
        )


def _front_faults(instance: Instance, record: Record, front: Front) -> Iterator[Finding]:
    for point in front.points:
        report = check(instance, point.solution or Solution(operations=()), most_listed=1)
        name = f"the point {list(point.values)}"
        if not report.feasible:
            yield FaultKind.SCHEDULE, f"{name} fails the checker: {report.violations[0].message}"
        elif (values := report.metrics.of(front.metrics)) != point.values:
            yield FaultKind.OBJECTIVE, f"{name} has a schedule that gives {list(values)}"
    times = [0, *(t for t, _ in front.trace), record.time_limit]
    arrivals = [v for _, v in front.trace]
    is_shaped = all(len(each) == len(front.metrics) for each in arrivals) and times == sorted(times)
    if (
        not is_shaped
        or undominated(arrivals) != front.values
        or bool(arrivals) != bool(record.trace)
    ):
        yield (
            FaultKind.TRACE,
            "the arrivals of the points do not lead to the front within the time limit",
        )


def _trace_fault(record: Record) -> str | None:
    if not 0 < record.time_limit < inf:
        return f"the trace cannot lie within a time limit of {record.time_limit:g} s"
    if record.standard and record.time_limit != record.standard.time_limit:
        due = record.standard.time_limit
        return f"the time limit is {record.time_limit:g} s, but the machine's speed gives {due:g} s"
    last = record.trace[-1][1] if record.trace else None
    if last != record.objective:
        ending = "is empty" if last is None else f"ends at {last}"
        return f"the trace {ending}, but the objective is {record.objective}"
    for time, _ in record.trace:
        if not 0 <= time <= record.time_limit:
            return f"the trace has a schedule at {time:g} s, outside 0 to {record.time_limit:g} s"
    for (earlier, worse), (later, better) in pairwise(record.trace):
        if later < earlier or better >= worse:
            return f"the trace goes from {worse} at {earlier:g} s to {better} at {later:g} s"
    return None


def _status_fault(record: Record) -> str | None:
    if record.status in (Status.INVALID, Status.ERROR):
        return None
    if record.objective is None:
        allowed = [Status.NO_SOLUTION, Status.SKIPPED, Status.INFEASIBLE]
    elif record.front:
        allowed = [Status.OPTIMAL if record.front.is_whole else Status.FEASIBLE]
    elif record.bound is not None and record.bound >= record.objective and not record.disputed:
        allowed = [Status.OPTIMAL]
    else:
        allowed = [Status.FEASIBLE]
    if record.status in allowed:
        return None
    return (
        f"the status is {record.status}, but objective {record.objective} "
        f"with bound {record.bound} means {allowed[0]}"
    )
