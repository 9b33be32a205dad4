"""A line for each machine, and for each vehicle, with its name and then its operations in order."""

import re
from typing import NamedTuple

from attrs import evolve

from shopbench import InputError
from shopbench.formats import Match, Reader, Rows, Source, Table, candidate_columns, folded
from shopbench.support import limits
from shopbench_plugins.readers import words
from shopbench_plugins.readers.schedules.claims import claim_in_text
from shopbench_plugins.readers.schedules.labels import COLUMNS, fewest_operations
from shopbench_plugins.readers.schedules.logs import narrow_text
from shopbench_plugins.readers.schedules.table import recognise_table

_OWNERS = {"machine": COLUMNS["machine"], "vehicle": (*words.VEHICLE, "v")}
_ID = r"[A-Za-z]{0,9}\d{1,9}(?:[-_.][A-Za-z]{0,9}\d{1,9}|[A-Za-z]{1,9}\d{1,9})?"
_LANE = re.compile(
    rf"\s*([^:]{{1,40}}(?=:)|[^\W\d]+ ?\d+\b):?((?:(?:[\s,;]|->)*+{_ID}\b)*+)[\s,;]*"
)


class _Lane(NamedTuple):
    line: int
    role: str
    owner: str
    ids: list[str]


def _lanes(source: Source) -> list[_Lane]:
    """None, unless each machine has one line, and together they have about an id an operation."""
    if source.is_json() or source.hints.columns or recognise_table(source) is Match.SURE:
        return []
    limits.enforce(source.text.count("\n"), limits.MAX_ROWS, "lines")
    instance = source.instance
    lanes: list[_Lane] = []
    roles = {folded(each.id): "vehicle" for each in instance.vehicles}
    roles |= {folded(each.id): "machine" for each in instance.machines}
    for number, line in enumerate(source.once(narrow_text).split("\n"), start=1):
        if found := _LANE.fullmatch(line):
            owner = found[1].strip()
            role = roles.get(folded(owner)) or _role_of(owner)
            ids = re.findall(_ID, found[2])
            if role or (lanes and len(ids) > 1):
                lanes.append(_Lane(number, role, owner, ids))
    count = sum(len(each.ids) for each in lanes if each.role == "machine")
    is_whole = fewest_operations(instance) / 2 < count < 1.5 * sum(1 for _ in instance.operations())
    return lanes if is_whole and len({each.owner for each in lanes}) == len(lanes) else []


def _role_of(owner: str) -> str:
    """Of ``Machine 3`` or ``AGV1``."""
    stem = owner.rstrip("0123456789")
    return next(iter(candidate_columns([stem], _OWNERS)), "") if stem != owner else ""


def _read(source: Source) -> Rows:
    if not (lanes := source.once(_lanes)):
        raise InputError("expected a line for each machine, with its name and then its operations")
    for lane in (each for each in lanes if not each.role and not source.hints.as_is):
        cause = f"{lane.owner!r} is no machine or vehicle; name it as the instance does"
        raise InputError(f"{cause}, or pass over its line with --as-is", f"line {lane.line}")
    visits = [(each, name) for each in lanes if each.role == "machine" for name in each.ids]
    ids = [name for _, name in visits]
    are_jobs = len(set(ids)) <= len(source.instance.jobs) < len(ids)
    if any(re.fullmatch(r"\d+-\d+", name) for name in ids) and not source.hints.format:
        raise InputError("these may be times; if not, add --schedule-format named-sequences")
    lines, taken = source.once(narrow_text).split("\n"), {each.line for each in lanes}
    below = enumerate(lines[lanes[0].line :], start=lanes[0].line + 1)
    table = Table(
        cells={"job" if are_jobs else "operation": ids},
        headings={},
        lines=[lane.line for lane, _ in visits],
        skipped=[(number, line) for number, line in below if number not in taken and line.strip()],
    ).having(machine=[lane.owner for lane, _ in visits], position=range(len(ids)))
    claim = claim_in_text(lines[: min(taken) - 1], lines[max(taken) :], source.instance, len(ids))
    rows = Rows(f"a line a machine, with its name{claim.note}", table, claim.value)
    return _with_trips(rows, ids, [each for each in lanes if each.role == "vehicle"], source)


def _with_trips(rows: Rows, ids: list[str], vehicles: list[_Lane], source: Source) -> Rows:
    """A trip has the numbers of the operation that it leads to: ``T4`` brings ``4`` its part."""
    if not vehicles:
        return rows
    if not source.instance.vehicles:
        raise InputError("the instance has no vehicles", f"line {vehicles[0].line}")
    waiting = {_numbers(name): row for row, name in enumerate(ids)}
    trips: dict[int, str] = {}
    for lane in vehicles:
        for name in lane.ids:
            if (row := waiting.pop(_numbers(name), None)) is None:
                cause = f"trip {name!r} comes twice, or leads to no operation on a machine's line"
                raise InputError(cause, f"line {lane.line}")
            trips[row] = lane.owner
    table = rows.table.having(vehicle=[trips.get(row, "") for row in range(len(ids))])
    return evolve(rows, table=table, trips=tuple(trips))


def _numbers(name: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", name)))


READERS = [
    Reader(
        name="named-sequences",
        reads="schedule",
        summary="a line a machine or a vehicle: its name, then its operations or trips in order",
        example="M1: 4 2 3\nM2: 1 5 6",
        recognise=lambda source: Match.MAYBE if source.once(_lanes) else Match.NO,
        read=_read,
    )
]
