"""The columns of a planner's table, and the numbers in them."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from shopbench.errors import InputError
from shopbench.formats.numbers import in_range, whole_number
from shopbench.formats.tables import Columns, Table
from shopbench.model import MAX_TIME

COLUMNS: Columns = {
    "job": ("work order", "order", "part"),
    "plan": ("process plan", "route", "routing"),
    "operation": ("op", "oper", "task"),
    "step": ("sequence", "seq", "position", "operation sequence", "op seq"),
    "machine": (
        *("capable machine", "capable m/c", "eligible machine", "alternative machine"),
        *("machine list", "m/c", "resource", "work center", "work centre", "workstation"),
    ),
    "duration": (
        *("processing time", "process time", "proc time", "operation time", "total time"),
        *("dur", "time", "minutes"),
    ),
    "setup": ("setup time", "setup duration"),
    "lot size": ("lot", "batch size", "quantity", "qty", "lot quantity", "order quantity", "batch"),
    "unit time": (
        *("unit processing time", "unit process time", "time per unit", "time per piece"),
        *("run time per unit", "per unit", "piece time", "cycle time", "run time"),
    ),
    "release": ("release time", "release date", "ready", "ready time", "arrival", "arrival time"),
    "due": ("due date", "due time", "deadline"),
    "weight": ("job weight", "priority weight"),
}

_TIMES = ("duration", "setup", "unit time", "release", "due")
_UNIT = re.compile(r"[(\[_ ](?:(s)(?:ec\w*)?|(m)in\w*|(h)(?:rs?|ours?)?|(d)ays?)\b", re.IGNORECASE)


def job_values(
    table: Table, column: str, jobs: Sequence[str], most: int = MAX_TIME
) -> dict[str, int]:
    """A value that belongs to a job. Any of its rows may give it, but they must agree."""
    values: dict[str, int] = {}
    for row, value in enumerate(table.whole_numbers(column)):
        if value is None or values.get(jobs[row]) == value:
            continue
        if jobs[row] in values:
            cause = f"job {jobs[row]!r} has {values[jobs[row]]} on an earlier row, but {value} here"
            raise InputError(cause, table.place(row, column))
        values[jobs[row]] = in_range(value, table.place(row, column), most)
    return values


def row_durations(table: Table, jobs: Sequence[str]) -> Iterator[int]:
    """Each row's time: its duration, or setup + lot size × unit time."""
    _check_time_columns(table)
    computed = _computed(table, jobs) if "unit time" in table else [None] * len(table)
    setups = _not_negative(table, "setup")
    for row, (given, total) in enumerate(
        zip(table.whole_numbers("duration"), computed, strict=True)
    ):
        if total is None and setups[row]:
            cause = "a setup needs a lot size and a unit time; or add it to the duration instead"
            raise InputError(cause, table.place(row, "setup"))
        duration = total if given is None else given
        if duration is None:
            column = "duration" if "duration" in table else "unit time"
            raise InputError(f"the row gives no {column}", table.place(row, column))
        if total is not None and duration != total:
            cause = f"the duration is {given}, but setup + lot size × unit time is {total}"
            raise InputError(cause, table.place(row, "duration"))
        is_fine = 0 <= duration <= MAX_TIME  # spares naming a place for every row
        yield duration if is_fine else in_range(duration, table.place(row, "duration"))


def _check_time_columns(table: Table) -> None:
    header = f"the header above {table.place(0)}"
    if "duration" not in table and not ("unit time" in table and "lot size" in table):
        cause = "no column gives the times; expected 'duration', or 'lot size' and 'unit time'"
        raise InputError(cause, header)
    headings = [table.headings[column] for column in _TIMES if column in table]
    units = {
        "".join(found.groups("")).lower(): heading
        for heading in headings
        if (found := _UNIT.search(heading))
    }
    if len(units) > 1:
        shown = " and ".join(map(repr, units.values()))
        raise InputError(f"{shown} are in different units; give all times in one", header)


def _not_negative(table: Table, column: str) -> list[Decimal | None]:
    numbers = table.numbers(column)
    for row, number in enumerate(numbers):
        if number is not None and number < 0:
            raise InputError(f"{number} is negative; expected 0 or more", table.place(row, column))
    return numbers


def _computed(table: Table, jobs: Sequence[str]) -> list[int | None]:
    """An empty setup is 0, and an empty lot size is that of the job's row above."""
    columns = (_not_negative(table, column) for column in ("setup", "lot size", "unit time"))
    lot_of: dict[str, Decimal | None] = {}
    totals: list[int | None] = []
    for row, (job, setup, lot, unit) in enumerate(zip(jobs, *columns, strict=True)):
        lot_of[job] = size = lot_of.get(job) if lot is None else lot
        if unit is None:
            totals.append(None)
            continue
        if size is None:
            raise InputError("a unit time needs a lot size", table.place(row, "lot size"))
        try:
            totals.append(whole_number((setup or 0) + size * unit))
        except InputError as error:
            cause = f"setup + lot size × unit time = {error.cause}"
            raise InputError(cause, table.place(row)) from None
    return totals
