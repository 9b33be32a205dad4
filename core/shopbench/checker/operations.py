"""The rules that concern one row: its machine, its worker, its pools' hours, and its length."""

from collections.abc import Collection, Iterable
from itertools import islice

from shopbench.checker.findings import Findings, Row
from shopbench.checker.hours import AnyHours, Hours, PoolHours, moment_worked, open_time
from shopbench.checker.report import Rule
from shopbench.model import Instance, Operation

_NAMES_SHOWN = 20


class Calendars:
    """The calendars of an instance's machines, workers and pools, by id."""

    def __init__(self, instance: Instance) -> None:
        self.machines = {machine.id: Hours(machine) for machine in instance.machines}
        self.workers = {worker.id: Hours(worker) for worker in instance.workers}
        self.pools = {pool.id: PoolHours(pool) for pool in instance.pools}
        every: list[AnyHours] = [*self.machines.values(), *self.workers.values()]
        self.ever_closed = any(hours.ever_closed for hours in [*every, *self.pools.values()])

    def of(self, row: Row, pools: Iterable[str] = ()) -> list[AnyHours]:
        """Those that close, of the row's machine and worker and of some pools."""
        every: list[AnyHours | None] = [self.machines.get(row.machine)]
        every += [self.workers.get(row.worker or ""), *map(self.pools.get, pools)]
        return [hours for hours in every if hours and hours.ever_closed]

    def start_up_end(self, operation: Operation, row: Row) -> int:
        """Rule 21: when the start-up is worked, or else the row's end. Without one, its start."""
        if not (operation.start_up and operation.start_up_uses()):
            return row.start
        time, hours = operation.start_up.time, self.of(row, operation.pools())
        if not (operation.pausable and hours):
            return min(row.end, row.start + time)
        worked = moment_worked(row.start, row.end, time, *hours)
        return row.end if worked is None else worked

    def worked(self, operation: Operation, row: Row, until: int) -> int:
        """Rule 11: how long a pausable operation has worked by some time."""
        if not operation.start_up:
            return open_time(row.start, until, *self.of(row, operation.uses))
        started_up = min(until, self.start_up_end(operation, row))
        at_first = open_time(row.start, started_up, *self.of(row, operation.pools()))
        return at_first + open_time(started_up, until, *self.of(row, operation.uses))


Shop = Calendars  # its name in earlier releases


def check_operation(
    operation: Operation, row: Row, calendars: Calendars, findings: Findings
) -> None:
    """Rules 1, 9 to 11 and 19 to 21, for a row that is known to be this operation."""
    time = operation.time(row.machine, row.worker)
    if time is None:
        _blame_mode(operation, row, calendars, findings)
    elif time and operation.pausable and calendars.of(row, operation.pools()):
        _check_open(row, row.start + 1, "starts", calendars, findings)
        _check_pools(row, operation.pools(), row.start + 1, "starts", calendars, findings)
        _check_pauses(operation, row, time, calendars, findings)
    else:
        if row.end - row.start != time:
            how = "on that machine" if row.worker is None else "on that machine with that worker"
            fault = f"lasts {row.end - row.start}, but takes {time} {how}"
            findings.blame(Rule.DURATION, row, fault)
        if calendars.ever_closed and time and row.start < row.end:
            _check_open(row, row.end, "runs", calendars, findings)
            _check_pools(row, operation.uses, row.end, "runs", calendars, findings)
            only_at_first = [name for name in operation.pools() if name not in operation.uses]
            started_up = calendars.start_up_end(operation, row)
            _check_pools(row, only_at_first, started_up, "starts up", calendars, findings)


def blame_repeat(
    operation: Operation, row: Row, first: Row, calendars: Calendars, findings: Findings
) -> None:
    """Rule 1. If the first row was too short, the operation was cut in two."""
    hours, fault = calendars.of(first, operation.uses), f"repeats {findings.name(first)}"
    time = operation.time(first.machine, first.worker) or 0
    if first.end <= row.start and 0 < open_time(first.start, first.end, *hours) < time:
        fault = (
            f"goes on with {findings.name(first)} after {open_time(first.end, row.start, *hours)} "
            "of open time; an operation keeps its machine and worker, works only while they are "
            "open, and stops only while one is closed"
        )
    findings.blame(Rule.DUPLICATE_OPERATION, row, fault, first)


def _blame_mode(operation: Operation, row: Row, calendars: Calendars, findings: Findings) -> None:
    """Say why the row is none of the operation's modes, unless an unknown id already has."""
    if row.machine not in calendars.machines:
        return
    able = operation.workers.get(row.machine)
    if able is None and row.machine not in operation.durations:
        fault = f"can only run on {', '.join(operation.machines())}"
        findings.blame(Rule.INELIGIBLE_MACHINE, row, fault)
    elif row.worker is None:
        fault = f"names no worker, but needs one of {_some(able or ())} on that machine"
        findings.blame(Rule.MISSING_WORKER, row, fault)
    elif row.worker in calendars.workers:
        fault = f"can only be done by {_some(able)}" if able else "takes no worker"
        findings.blame(Rule.INELIGIBLE_WORKER, row, f"{fault} on that machine")


def _some(names: Collection[str]) -> str:
    return ", ".join(islice(names, _NAMES_SHOWN)) + (", …" if len(names) > _NAMES_SHOWN else "")


def _check_open(row: Row, until: int, verb: str, calendars: Calendars, findings: Findings) -> None:
    if closure := calendars.machines[row.machine].closure(row.start, until, findings.when):
        findings.blame(Rule.MACHINE_CLOSED, row, f"{verb} while machine {row.machine} {closure}")
    if row.worker is not None and (
        closure := calendars.workers[row.worker].closure(row.start, until, findings.when)
    ):
        findings.blame(Rule.WORKER_CLOSED, row, f"{verb} while worker {row.worker} {closure}")


def _check_pools(
    row: Row, pools: Iterable[str], until: int, verb: str, calendars: Calendars, findings: Findings
) -> None:
    for name in pools:
        capacities = calendars.pools[name].capacities(row.start, until)
        if (closed := next((time for time, count in capacities if not count), None)) is not None:
            fault = f"{verb} while pool {name} is closed, at {findings.when(closed)}"
            message = f"{findings.name(row)} {fault}"
            findings.blame_for_pool(Rule.POOL_CLOSED, name, closed, [row], message)


def _check_pauses(
    operation: Operation, row: Row, time: int, calendars: Calendars, findings: Findings
) -> None:
    worked = calendars.worked(operation, row, row.end)
    if worked != time:
        paused = max(0, row.end - row.start) - worked
        fault = f"works for {worked} and is paused for {paused}, but takes {time} of work"
        findings.blame(Rule.PAUSED_DURATION, row, fault)
    elif calendars.worked(operation, row, row.end - 1) == time:
        fault = f"ends in closed time, but must end the moment that its {time} of work is done"
        findings.blame(Rule.PAUSED_DURATION, row, fault)
