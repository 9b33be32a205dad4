"""A schedule to hold a solver's bounds against."""

import math

from attrs import evolve

from shopbench.checker import check
from shopbench.model import STORAGE_LIMITS, Feature, Instance, ScheduledOperation, features_of
from shopbench.toolkit import ScheduleBuilder

_MOST_APPENDS = 5_000


def has_an_easy_schedule(instance: Instance) -> bool:
    """Whether always taking the earliest end keeps every rule, and each deadline halved."""
    if not features_of(instance) & {
        Feature.CALENDARS,
        Feature.DEADLINES,
        Feature.POOLS,
        *STORAGE_LIMITS,
    }:
        return True
    jobs = [evolve(job, deadline=job.deadline and job.deadline // 2) for job in instance.jobs]
    builder = ScheduleBuilder(evolve(instance, jobs=jobs))
    while choices := builder.choices():
        builder.take(min(choices, key=lambda choice: choice.end))
    return builder.done() and not builder.late_jobs()


def good_objective(instance: Instance) -> int:
    """The objective of a schedule, from a short search that is exhaustive on tiny instances."""
    best, appends = math.inf, 0
    in_any_order = features_of(instance) & {Feature.VEHICLES, *STORAGE_LIMITS}
    stack: list[list[ScheduledOperation]] = [[]]
    while stack and (appends < _MOST_APPENDS or best == math.inf):
        rows, builder = stack.pop(), ScheduleBuilder(instance)
        for row in rows:
            builder.take(row)
        appends += len(rows)
        # The checker measures an unfinished schedule too, and finishing it cannot lower that.
        objective = check(instance, builder.solution(), most_listed=0).objective
        if builder.late_jobs():
            continue
        choices = builder.choices()
        if builder.done():
            best = min(best, objective)
        elif objective < best:
            # Without those rules, every schedule can be built in the order of its starts.
            since = rows[-1].start if rows and not in_any_order else 0
            timely = [choice for choice in choices if choice.start >= since]
            timely.sort(key=lambda choice: (choice.start, choice.end), reverse=True)
            stack += ([*rows, choice] for choice in timely)
    return int(best)
