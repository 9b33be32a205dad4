"""What happens to a part between two operations: it blocks a machine, is carried, or must wait."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from shopbench.model import Instance, Operation, ScheduledOperation, Span, Wait
from shopbench.toolkit.timing import Timing


class Journey(NamedTuple):
    """A vehicle's drive to a part, just in time, and on with it. ``follows`` is its last row."""

    origin: str
    empty: Span
    loaded: Span
    follows: int | None


class Moves(NamedTuple):
    """Around one row. ``waiting`` is the time since its job's last end, if it has a ``wait``."""

    journey: Journey | None = None
    blocked: Span | None = None
    waiting: Span | None = None
    wait: Wait = Wait()

    def lines(self, row: ScheduledOperation, length: Callable[[int], str] = str) -> Iterator[str]:
        if self.journey:
            yield f"Brought from {self.journey.origin} by {row.vehicle}"
        if self.waiting:
            most = f" and at most {length(self.wait.max)}" if self.wait.max is not None else ""
            waited = length(self.waiting[1] - self.waiting[0])
            yield f"Waited {waited}, of at least {length(self.wait.min)}{most}"
        if self.blocked:
            yield f"Then blocks the machine for {length(self.blocked[1] - self.blocked[0])}"


def moves_of(
    instance: Instance,
    rows: Sequence[ScheduledOperation],
    operations: Mapping[tuple[str, str | None, str], Operation],
    timing: Timing,
) -> list[Moves]:
    """For rows in order of time."""
    moves, last, trips = [Moves()] * len(rows), dict[str, int](), []
    for at, row in enumerate(rows):
        origin = instance.depot or ""
        if (before := last.get(row.job)) is not None:
            earlier, operation = rows[before], operations.get((row.job, row.plan, row.operation))
            origin = earlier.machine
            leaves = timing.departure(earlier, row.machine, row.start, row.pickup)
            if origin in timing.blocking and leaves > earlier.end:
                moves[before] = moves[before]._replace(blocked=(earlier.end, leaves))
            if operation and operation.wait != Wait() and earlier.end <= row.start:
                moves[at] = Moves(waiting=(earlier.end, row.start), wait=operation.wait)
        if row.vehicle is not None and row.pickup is not None:
            trips.append(
                (row.pickup, row.pickup + instance.transport_time(origin, row.machine), at, origin)
            )
        last[row.job] = at
    latest: dict[str | None, int] = {}
    for pickup, arrival, at, origin in sorted(trips):
        follows = latest.get(rows[at].vehicle)
        place = (instance.depot or "") if follows is None else rows[follows].machine
        empty = pickup - instance.transport_time(place, origin), pickup
        moves[at] = moves[at]._replace(journey=Journey(origin, empty, (pickup, arrival), follows))
        latest[rows[at].vehicle] = at
    return moves
