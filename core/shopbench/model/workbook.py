"""The columns that an extension brings to a planner's workbook."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from attrs import frozen

from shopbench.model.instance import Instance

# By column, its filled cells: by a machine's id, a job's id, or a job's and an operation's.
WorkbookCells = Mapping[str, Mapping[Any, Any]]


@frozen
class WorkbookColumn:
    """One column, on the sheet of machines, of orders or of routings.

    Attributes:
        name: Its heading in lower case, and its role for ``--column``.
        meaning: What messages call its content, such as "how many orders it takes at once".
        headings: Others that name it.
        units: A pattern for what a number's heading may have in brackets.
    """

    name: str
    of: Literal["machines", "jobs", "operations"]
    holds: Literal["number", "length", "due date", "yes or no", "text"]
    meaning: str
    headings: Sequence[str] = ()
    units: str = ""


@frozen
class WorkbookColumns:
    """An extension's columns, and the way from their cells to its data and back.

    Attributes:
        read: Takes the shop as the other columns give it. Returns the shop, changed if need be,
            the data without its version (None if the cells ask for nothing), and notes for the
            report. It raises ``InputError`` for what it cannot model.
        write: The reverse: the shop as the other columns are to give it, and the cells.
        objective: A metric without which the columns count for nothing. It is the objective of a
            workbook that names none.
        objective_meaning: That metric in words.
    """

    columns: Sequence[WorkbookColumn]
    read: Callable[
        [Instance, WorkbookCells], tuple[Instance, Mapping[str, Any] | None, Sequence[str]]
    ]
    write: Callable[[Instance, Mapping[str, Any]], tuple[Instance, WorkbookCells]]
    objective: str | None = None
    objective_meaning: str = ""
