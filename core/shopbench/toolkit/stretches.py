"""Times operations under blocking or a max wait, so that a builder is never stuck.

A *stretch* runs from an operation to the first of its job after which the part can be left to lie.
Nothing else is booked in between, so its operations can all be put off until they fit.
"""

from typing import NamedTuple

from attrs import evolve

from shopbench.model import Instance, Job, Plan, ScheduledOperation, Wait
from shopbench.toolkit.bookings import Bookings
from shopbench.toolkit.progress import Frontier, Step

_MOST_DELAYS = 200  # where shifts may keep operations apart; without them, few are needed


def without_storage_limits(instance: Instance) -> Instance:
    """The same shop with buffers at every machine, and no max waits."""

    def unlimited(plan: Plan) -> Plan:
        return evolve(plan, operations=[evolve(o, wait=Wait(o.wait.min)) for o in plan.operations])

    return evolve(
        instance,
        machines=[evolve(each, blocking=False) for each in instance.machines],
        jobs=[evolve(job, plans=map(unlimited, job.plans)) for job in instance.jobs],
    )


class Move(NamedTuple):
    step: Step
    machine: str
    worker: str | None
    vehicle: str | None = None


class Stretch(NamedTuple):
    """The bookings ``before`` and ``after`` some rows of one job. Both are copied to go on."""

    before: Bookings
    after: Bookings
    moves: tuple[Move, ...] = ()
    rows: tuple[ScheduledOperation, ...] = ()

    def longer(self, job: Job, plan: Plan, move: Move) -> "Stretch | None":
        """With one more operation, and the others as much later as that takes. None if never."""
        moves, starts = (*self.moves, move), [*(row.start for row in self.rows), 0]
        bookings, rows = self.after.copy(), list(self.rows)
        waits = [each.step.operation.wait.max for each in moves]
        first_moved = max((at for at, most in enumerate(waits) if most is None), default=0)
        too_late = None
        for _ in range(len(moves) + (_MOST_DELAYS if bookings.timing.has_calendars else 0)):
            for each, start in zip(moves[len(rows) :], starts[len(rows) :], strict=True):
                operation = each.step.operation
                if not (row := bookings.next_row(job, plan.id, operation, *each[1:], start)):
                    return None
                bookings.append(job, operation, row)
                rows.append(row)
            if not (starts := _delayed(bookings, moves, rows)):
                return Stretch(self.before, bookings, moves, tuple(rows))
            too_late = too_late or bookings.timing.one_cycle_after(max(r.end for r in rows))
            if starts[first_moved] > too_late:
                return None
            bookings, rows = self.before.copy(), []
        return None

    def closed_if_free(self, left: Frontier) -> "Stretch":
        """An empty one, unless the part blocks its machine or may be kept waiting too long."""
        blocks = self.rows[-1].machine in self.after.timing.blocking
        if any(blocks or step.operation.wait.max is not None for step in left.ready):
            return self
        return Stretch(self.after, self.after)


def _delayed(
    bookings: Bookings, moves: tuple[Move, ...], rows: list[ScheduledOperation]
) -> list[int]:
    """The starts that the max waits ask for. Empty if the rows keep them."""
    starts = [row.start for row in rows]
    for at in reversed(range(len(rows) - 1)):
        most, (step, machine, worker, _) = moves[at + 1].step.operation.wait.max, moves[at]
        if most is not None and (end := starts[at + 1] - most) > rows[at].end:
            starts[at] = bookings.timing.ending_from(
                step.operation, machine, worker, starts[at], end
            )
    return [] if starts == [row.start for row in rows] else starts


class Foresight:
    """Says whether a job can be finished from where it stands, and remembers the moves found.

    Shifts repeat, so what can be done at all can still be done later.
    """

    def __init__(self) -> None:
        self._open: set[tuple[object, ...]] = set()

    def can_finish(self, job: Job, left: Frontier, stretch: Stretch) -> bool:
        """Depth first. Of moves that leave the same work and end alike, one is followed."""
        seen = set()
        coming = [(left, stretch, [_key(job, left, stretch)])]
        while coming:
            left, stretch, path = coming.pop()
            if not left.ready or path[-1] in self._open:
                self._open.update(path)
                return True
            for step in left.ready:
                for move in (Move(step, machine, worker) for machine, worker, _ in step.modes):
                    rest = left.after(step)
                    alike = frozenset(rest.ready), move
                    if alike not in seen and (longer := stretch.longer(job, left.plan, move)):
                        seen.add(alike)
                        longer = longer.closed_if_free(rest)
                        coming.append((rest, longer, [*path, _key(job, rest, longer)]))
        return False


def _key(job: Job, left: Frontier, stretch: Stretch) -> tuple[object, ...]:
    return job.id, left.plan.id, frozenset(left.ready), stretch.moves


Way, without_ties = Move, without_storage_limits  # their released names
