"""What the floor has written into a plan's table: how far each operation really is."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from shopbench.formats import DateOrder, Table, Timescale, folded
from shopbench.formats.clock import own_clock
from shopbench.formats.schedules import Schedule
from shopbench.formats.schedules.reports import State as State
from shopbench.formats.schedules.reports import state_in, with_report_roles
from shopbench.model import Instance

Key = tuple[str, str]  # a job and one of its operations

_TIMES = ("actual start", "actual end", "expected end", "was at", "now", "frozen until")
_YES = ("yes", "y", "x", "true", "1", "locked", "ja")
_NO = ("", "no", "n", "false", "0", "-", "nein")


class Progress(NamedTuple):
    """How far an operation really is. What is None is as planned.

    Attributes:
        start, end: Its actual times.
        expected_end, remaining, share_done: What is left of it. The first that is given counts.
        locked: It keeps its machine, worker and times, however far ahead they are.
    """

    state: State | None = None
    start: int | None = None
    end: int | None = None
    expected_end: int | None = None
    remaining: int | None = None
    share_done: Fraction | None = None
    locked: bool = False

    def says_what_is_left(self) -> bool:
        return (self.expected_end, self.remaining, self.share_done) != (None, None, None)

    def implied_state(self) -> State | None:
        """Its times and its work say more than a status that nobody has changed."""
        if self.state in ("done", "spoiled"):
            return self.state
        if self.end is not None:
            return "done"
        if self.start is not None or self.share_done:
            return "running"
        return self.state


def progress_of(
    schedule: Schedule, instance: Instance, dates: DateOrder | None = None
) -> dict[Key, Progress]:
    """By (job, operation), from the columns of its table that docs/workshop.md lists."""
    if schedule.table is None:
        return {}
    table, scale = report_table(schedule, instance, dates)
    columns = zip(
        (_state(table, row, word) for row, word in enumerate(table.ids("status"))),
        scale.times(table, "actual start"),
        scale.times(table, "actual end"),
        scale.times(table, "expected end"),
        scale.wholes(table, "remaining"),
        _shares(table, schedule, instance),
        (_is_locked(table, row, word) for row, word in enumerate(table.ids("locked"))),
        strict=True,
    )
    progress = {}
    for at, (row, cells) in enumerate(zip(schedule.solution.operations, columns, strict=True)):
        if (told := Progress(*cells)) != Progress():
            progress[row.job, row.operation] = told
        if told.start is not None and told.end is not None and told.end < told.start:
            raise table.fault("the actual end is before the actual start", at, "actual end")
        if (told.remaining or 0) < 0:
            raise table.fault("the remaining time must be 0 or more", at, "remaining")
    return progress


def report_table(
    schedule: Schedule, instance: Instance, dates: DateOrder | None
) -> tuple[Table, Timescale]:
    """The table of a schedule that has one, with the roles of a report; and how its times read."""
    assert schedule.table is not None
    table = with_report_roles(schedule.table)
    scale = Timescale(*own_clock(schedule.dated(instance)), dates)
    scale.settle([cell for name in ("start", "end", *_TIMES) for cell in table.cells.get(name, ())])
    return table, scale


def _state(table: Table, row: int, word: str) -> State | None:
    if (state := state_in(word)) is None and any(map(str.isalnum, word)):
        cause = f"expected planned, started, done or spoiled, or an empty cell, not {word!r}"
        raise table.fault(cause, row, "status")
    return state


def _is_locked(table: Table, row: int, word: str) -> bool:
    if folded(word) not in (*_YES, *_NO):
        raise table.fault(f"expected yes, no or an empty cell, not {word!r}", row, "locked")
    return folded(word) in _YES


def _shares(table: Table, schedule: Schedule, instance: Instance) -> Iterator[Fraction | None]:
    for at, done in enumerate(table.numbers("quantity done")):
        if not done:
            yield None
            continue
        job = schedule.solution.operations[at].job
        try:
            share = Fraction(done) / Fraction(
                instance.metadata["details"]["orders"][job]["quantity"]
            )
        except (KeyError, TypeError, ValueError, ZeroDivisionError):
            cause = (
                f"the instance has no quantity for job {job}; give the time in a column Remaining"
            )
            raise table.fault(cause, at, "quantity done") from None
        if share < 0:
            raise table.fault("the quantity must be 0 or more", at, "quantity done")
        yield min(share, Fraction(1))
