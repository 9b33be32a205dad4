"""The schedules that no other dominates, as kernels hold them."""

from typing import NamedTuple

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, Floor, cost_under, inline, kernel, signed, step
from shopbench_plugins.engine.kernels.schedule import Schedule, copy, integers

_MOST_POINTS, _MOST_CELLS = 1000, 4_000_000


class Archive(NamedTuple):
    """A row for each point. With no ``weights`` it takes none."""

    weights: Integers  # a row for each metric
    filled: Integers  # one number: how many rows
    trial: Integers  # the values of the schedule that was offered last
    values: Integers
    sizes: Integers
    modes: Integers
    starts: Integers
    trips: Integers

    def schedule(self, row: int) -> Schedule:
        size, objective = self.sizes[row : row + 1], integers(1) + NEVER
        return Schedule(
            *(
                each.copy()
                for each in (self.modes[row], self.starts[row], size, objective, self.trips[row])
            )
        )


def new_archive(floor: Floor, weights: Integers) -> Archive:
    count = len(floor.operations)
    room = max(10, min(_MOST_POINTS, _MOST_CELLS // count)) if len(weights) else 0
    modes, starts = integers(2, room, count)
    values = integers(room, len(weights))
    trips = integers(room, count if floor.has_vehicles else 0, 2)
    return Archive(
        weights, integers(1), integers(len(weights)), values, integers(room), modes, starts, trips
    )


@inline
def offer(floor: Floor, archive: Archive, schedule: Schedule) -> None:
    """Keep a feasible schedule that the floor holds, unless a point covers it."""
    for metric in range(len(archive.weights)):
        archive.trial[metric] = cost_under(floor, archive.weights[metric])
    if schedule.objective[0] < NEVER:
        _admit(archive, schedule.size[0], schedule.modes, schedule.starts, schedule.trips)


@kernel
def merge(source: Archive, target: Archive) -> None:
    """Move all points that are new to another archive."""
    for row in range(source.filled[0]):
        copy(source.values[row], target.trial, signed(0), len(target.trial))
        _admit(target, source.sizes[row], source.modes[row], source.starts[row], source.trips[row])
    source.filled[0] = 0


@inline
def _covers(one: Integers, other: Integers) -> bool:
    covers = True
    for metric in range(len(one)):
        covers &= one[metric] <= other[metric]
    return covers


@step
def _admit(archive: Archive, size: int, modes: Integers, starts: Integers, trips: Integers) -> None:
    for row in range(archive.filled[0] - 1, -1, -1):
        if _covers(archive.values[row], archive.trial):
            return
    for row in range(archive.filled[0] - 1, -1, -1):
        if _covers(archive.trial, archive.values[row]):
            last = archive.filled[0] = archive.filled[0] - 1
            its = archive.modes[last], archive.starts[last], archive.trips[last]
            _store(archive, row, archive.values[last], archive.sizes[last], *its)
    if archive.filled[0] < len(archive.values):
        _store(archive, archive.filled[0], archive.trial, size, modes, starts, trips)
        archive.filled[0] += 1


@step
def _store(
    archive: Archive,
    row: int,
    values: Integers,
    size: int,
    modes: Integers,
    starts: Integers,
    trips: Integers,
) -> None:
    archive.sizes[row] = size
    copy(values, archive.values[row], signed(0), len(values))
    copy(modes, archive.modes[row], signed(0), size)
    copy(starts, archive.starts[row], signed(0), size)
    for at in range(len(trips)):
        archive.trips[row, at, 0], archive.trips[row, at, 1] = trips[at, 0], trips[at, 1]
