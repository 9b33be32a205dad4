"""The rules that concern a machine or a worker: one operation at a time, blocking and setups."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from shopbench.checker.findings import Findings, Row
from shopbench.checker.hours import Hours, open_time
from shopbench.checker.report import Rule
from shopbench.model import Instance, Machine, Worker


def check_capacity(resource: Machine | Worker, rows: Sequence[Row], findings: Findings) -> None:
    """Rules 4 and 9, for the sorted rows of one machine or worker."""
    who, early, overlap = "the machine", Rule.AVAILABILITY, Rule.MACHINE_OVERLAP
    if isinstance(resource, Worker):
        who, early, overlap = f"worker {resource.id}", Rule.WORKER_AVAILABILITY, Rule.WORKER_OVERLAP
    for row in rows:
        if row.start >= resource.available_from:
            break
        if resource.available_from:  # a start before 0 is reported once, against the release
            fault = f"starts before {who} is available at {findings.when(resource.available_from)}"
            findings.blame(early, row, fault)
    findings.overlaps(overlap, rows)


def departures(instance: Instance, by_job: Mapping[str, Sequence[Row]]) -> dict[Row, int]:
    """Rule 15: the rows whose parts stay on a blocking machine past their ends, and until when."""
    blocking = {machine.id for machine in instance.machines if machine.blocking}
    found = {}
    for rows in by_job.values() if blocking else ():
        for row, following in pairwise(rows):
            leaves = following.start - instance.transport_time(row.machine, following.machine)
            if instance.vehicles and following.pickup is not None:
                leaves = following.pickup
            if row.machine in blocking and leaves > row.end:
                found[row] = leaves
    return found


def check_blocking(rows: Sequence[Row], leaves: Mapping[Row, int], findings: Findings) -> None:
    """Rule 15, for the sorted rows of one machine. An overlap is not reported again."""
    holder: Row | None = None
    for row in rows:
        if holder and holder.end <= row.start < leaves[holder]:
            until = findings.when(leaves[holder])
            fault = f"starts while {findings.name(holder)} blocks the machine, until {until}"
            findings.blame(Rule.BLOCKING, row, fault, holder)
        if row in leaves and (holder is None or leaves[row] > leaves[holder]):
            holder = row


def check_setups(
    instance: Instance,
    machine: Machine,
    hours: Hours,
    rows: Sequence[Row],
    families: Mapping[int, str],
    findings: Findings,
    leaves: Mapping[Row, int] | None = None,
) -> int:
    """Rules 5 and 11, given each known row's family by its number. Returns the total setup time."""
    total, free_from = 0, machine.available_from
    previous: Row | None = None
    for row in rows:
        if row.number not in families:
            continue
        before = None if previous is None else families[previous.number]
        time = instance.setup_time(machine.id, before, families[row.number])
        if (
            time
            and free_from <= row.start
            and (room := room_for_setup(free_from, row, hours)) < time
        ):
            setup = (
                f"the setup after {findings.name(previous)}" if previous else "the initial setup"
            )
            if previous in (leaves or ()):
                setup += ", which begins when that part has left,"
            fault = f"starts before {findings.when(free_from + time)}: {setup} takes {time}"
            if room < row.start - free_from:
                since = f"the machine is open for only {room} since {findings.when(free_from)}"
                fault = f"starts too soon: {setup} takes {time}, and {since}"
            findings.blame(Rule.SETUP, row, fault, previous)
        total, previous = total + time, row
        free_from = leaves.get(row, row.end) if leaves else row.end
    return total


def room_for_setup(free_from: int, row: Row, hours: Hours) -> int:
    """The machine's open time before the row."""
    return open_time(free_from, row.start, hours) if hours.ever_closed else row.start - free_from
