"""A planner's file, as far as it has been read."""

from collections import defaultdict

from attrs import Factory, define

from shopbench.formats import Hints, Table, Timescale
from shopbench_plugins.readers.instances.planner.unread import Unread


@define
class Roster:
    """A crew or a kind of tool: how many each member stands for, by the member's name."""

    is_tool: bool = False
    counts: dict[str, int] = Factory(dict)


@define
class Book:
    """Its tables by kind, and what the names in them stand for.

    Attributes:
        machines: By the name of a machine or of a work centre.
        workers: All that the routings name, also for orders that are not planned.
    """

    routings: Table
    hints: Hints
    sheets: dict[str, list[Table]] = Factory(lambda: defaultdict(list))
    machines: dict[str, list[str]] = Factory(dict)
    workers: set[str] = Factory(set)
    rosters: dict[str, Roster] = Factory(dict)
    scale: Timescale = Factory(Timescale)
    notes: list[str] = Factory(list)
    unread: list[Unread] = Factory(list)

    def tables(self) -> list[Table]:
        return [self.routings, *(table for its in self.sheets.values() for table in its)]

    def setting(self, name: str) -> str | None:
        return next((t.ids(name)[0] for t in self.sheets["settings"] if name in t), None)

    def note(self, text: str) -> None:
        """Says it once."""
        if text not in self.notes:
            self.notes.append(text)
