"""A schedule as kernels hold it, and what a search steers by."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import (
    NEVER,
    Fitter,
    Floor,
    book_span,
    cost,
    fit_all,
    inline,
    job_cost,
    overrun,
    slot_of,
    step,
    trip,
    unsigned,
)
from shopbench_plugins.engine.kernels.random import RandomState, uniform

_GUIDANCE = 0.3  # of the mean end
_ANY_JOB = 1e-6  # the blame of one that costs nothing


class Schedule(NamedTuple):
    """The first ``size[0]`` of ``modes`` begin at ``starts``, and give ``objective[0]``.

    They are listed in an order in which they could be dispatched. The objective is ``NEVER`` while
    the schedule is empty, and if it misses a deadline. ``trips`` has each one's vehicle and pickup,
    and is empty in a shop without vehicles.
    """

    modes: Integers
    starts: Integers
    size: Integers
    objective: Integers
    trips: Integers

    @property
    def dispatch(self) -> Integers:
        return self.modes[: self.size[0]].copy()


class Slopes(NamedTuple):
    """About what a unit of time costs: of the makespan, of a completion, and past a deadline."""

    makespan: float
    completion: float
    overrun: float


def integers(*shape: int) -> Integers:
    return np.zeros(shape, dtype=np.int64)


def empty_schedule(floor: Floor) -> Schedule:
    """Room for a schedule under any choice of plans."""
    room = len(floor.operations)
    trips = integers(room if floor.has_vehicles else 0, 2)
    return Schedule(integers(room), integers(room), integers(1), integers(1) + NEVER, trips)


@inline
def enter(floor: Floor, schedule: Schedule, position: int, mode: int, start: int, end: int) -> None:
    """Book a mode on the floor, and write it into the schedule."""
    at = unsigned(position)
    schedule.modes[at], schedule.starts[at] = mode, start
    if floor.has_vehicles:
        schedule.trips[at, 0], schedule.trips[at, 1], _ = trip(floor, mode)
    book_span(floor, mode, start, end)


@step
def fit(floor: Floor, fitter: Fitter, modes: Integers, slopes: Slopes, schedule: Schedule) -> float:
    """Fill the schedule as the toolkit's ``fit_all`` places the modes, and give its penalised cost.

    If some find no room, the objective is NEVER and the penalised cost infinite.
    """
    schedule.size[0], schedule.objective[0] = fit_all(floor, fitter, modes), NEVER
    for at in range(schedule.size[0]):
        slot = slot_of(floor, fitter.lanes, fitter.placed[at])
        schedule.modes[at], schedule.starts[at] = fitter.placed[at], slot.start
        if floor.has_vehicles:
            schedule.trips[at, 0], schedule.trips[at, 1] = slot.vehicle, slot.pickup
    if schedule.size[0] < len(modes):
        return float("inf")
    schedule.objective[0], penalised_cost = appraise(floor, slopes)
    return penalised_cost


@step
def appraise(floor: Floor, slopes: Slopes) -> tuple[int, float]:
    """A complete floor's objective, and its *penalised cost*.

    The penalised cost drives out missed deadlines, and gives the objective's plateaus a slope.
    """
    objective, late, ends, completions = cost(floor), overrun(floor), 0.0, 0.0
    for machine in floor.resources[: floor.machines]:
        ends += machine.free
    for part in floor.parts:
        completions += part.free
    ends = slopes.makespan * ends / floor.machines
    for vehicle in floor.fleet:
        ends += slopes.makespan * vehicle.free / len(floor.fleet)
    guidance = _GUIDANCE * (ends + slopes.completion * completions / len(floor.parts))
    return NEVER if late else objective, objective + guidance + slopes.overrun * late


@step
def share_blame(floor: Floor, slopes: Slopes, blame: NDArray[np.float64]) -> None:
    """By job, a running sum of about what the penalised cost gains if it ends one unit sooner."""
    latest, total = 0, 0.0
    for part in floor.parts:
        latest = max(latest, part.free)
    for job in range(len(blame)):
        part = floor.parts[job]
        is_overdue = part.free > floor.jobs[job].deadline
        total += _ANY_JOB + (slopes.overrun if is_overdue else 0)
        if part.free == latest:
            total += slopes.makespan
        if slopes.completion:
            own = job_cost(floor, job)
            part.free -= 1
            total += max(0, own - job_cost(floor, job) - slopes.makespan)
            part.free += 1
        blame[job] = total


@inline
def blamed_job(blame: NDArray[np.float64], random: RandomState) -> int:
    share, job = uniform(random) * blame[len(blame) - 1], 0
    while blame[job] < share:
        job += 1
    return job


@inline
def copy(source: Integers, target: Integers, first: int, end: int) -> None:
    for index in range(first, end):
        target[unsigned(index)] = source[unsigned(index)]


@step
def copy_schedule(source: Schedule, target: Schedule) -> None:
    for position in range(source.size[0]):
        target.modes[position] = source.modes[position]
        target.starts[position] = source.starts[position]
    for position in range(len(source.trips)):
        target.trips[position, 0] = source.trips[position, 0]
        target.trips[position, 1] = source.trips[position, 1]
    target.size[0] = source.size[0]
    target.objective[0] = source.objective[0]


@inline
def keep_if_better(schedule: Schedule, best: Schedule) -> None:
    if schedule.objective[0] < best.objective[0]:
        copy_schedule(schedule, best)
