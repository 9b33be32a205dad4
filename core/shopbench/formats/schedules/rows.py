"""What a schedule reader yields: the file's own ids and times, by role."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import Self

from attrs import frozen

from shopbench.formats.tables import Table
from shopbench.model import FURTHER_COLUMNS, ID_COLUMNS
from shopbench.support.errors import InputError, suggest

TIMES = ("start", "end", "duration")
NOBODY = ("-", "-1", "None", "none", "nan", "NaN")
TRIP = tuple(each.name for each in FURTHER_COLUMNS)
ROLES = (*(name for name in ID_COLUMNS if name not in TRIP), *TIMES, "position", "kind", *TRIP)


@frozen
class Rows:
    """A table by role. Without a job or an operation, rows are in the instance's order.

    Attributes:
        description: The layout, in a few words, for the report.
        claim: The objective that the file states.
        lanes: The machines are the instance's ids, taken from the order of the file's lines.
        choices: A machine's number may count the operation's own options, not the shop's machines.
        dispatched: Positions order all operations together, as a chromosome does.
        doubtful: Headings of columns that may be part of the number beside them, as in ``0,9``.
        trips: In sequences, the rows that a vehicle brings, in each vehicle's order.
        by_hand: A person may have moved a row, and left its end to the instance.
    """

    description: str
    table: Table
    claim: int | None = None
    lanes: bool = False
    choices: bool = False
    dispatched: bool = False
    doubtful: Collection[str] = ()
    trips: Sequence[int] = ()
    by_hand: bool = False

    @classmethod
    def of(
        cls, rows: Iterable[Mapping[str, object]], description: str = "", claim: int | None = None
    ) -> Self:
        """From a dict a row. A row's ``"line"`` is its place in the file."""
        listed = list(rows)
        roles = [role for role in dict.fromkeys(chain.from_iterable(listed)) if role != "line"]
        for role in roles:
            if role not in ROLES:
                raise InputError(f"a row has the unknown key {role!r}; {suggest(str(role), ROLES)}")
        if not listed:
            raise InputError("found no operations")
        has_lines = all("line" in row for row in listed)
        lines = [int(str(row["line"])) if has_lines else at for at, row in enumerate(listed, 1)]
        cells = {role: [row.get(role, "") for row in listed] for role in roles}
        place = ("line {}" if has_lines else "row {}").format
        return cls(
            description, Table(cells=cells, headings={}, lines=lines, row_place=place), claim
        )


def lacking(table: Table, role: str, cause: str) -> InputError:
    """The refusal of a table without a column, which shows the columns that might be it."""
    if table.others:
        cause += f"; not recognised: {', '.join(map(repr, list(table.others)[:20]))}"
    return InputError(f"{cause}; name one with --column {role}=HEADER", table.place(0))
