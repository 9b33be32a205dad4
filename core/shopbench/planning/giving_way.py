"""What gives way when the rest of a job finds no place: frozen rows, and last the batch itself."""

from collections.abc import Collection, Iterator

from shopbench.model import Instance
from shopbench.planning.fitting import fitted
from shopbench.planning.fixed_work import FixedWork, faults, key_of
from shopbench.toolkit import Timing

_MOST_LOCKS_TRIED = 10  # each by itself
_LOCKED = "no plan was found that keeps it where it is locked"


def stuck_jobs(instance: Instance, fixed: FixedWork, *, alone: bool) -> list[str]:
    """The jobs with fixed rows that cannot go on: with the others, or even ``alone``."""
    if not (fixed.locked or Timing(instance).has_storage_limits):
        return []
    begun, now = {row.job for row in fixed.rows} - fixed.past.given_up(instance), fixed.past.now

    def stuck_among(jobs: Collection[str]) -> list[str]:
        return [*fitted(instance, fixed.rows, fixed.old, now, on_time=False, jobs=jobs).stuck]

    stuck = stuck_among(begun)
    return [job for job in stuck if stuck_among({job})] if alone else stuck


def given_way(instance: Instance, fixed: FixedWork, *, alone: bool) -> FixedWork:
    """The fixed work, less whatever must go for no job to be stuck."""
    while True:
        trials = (
            _for_job(instance, fixed, job) for job in stuck_jobs(instance, fixed, alone=alone)
        )
        if (less := next(filter(None, trials), None)) is None:
            return fixed
        fixed = less


def concessions(instance: Instance, fixed: FixedWork) -> Iterator[FixedWork]:
    """Ever less fixed work: without one locked row, without all, and with no job stuck."""
    locks = sorted(map(key_of, fixed.locked.intersection(fixed.rows)))
    for some in [*([key] for key in locks[:_MOST_LOCKS_TRIED]), *([locks] if locks[1:] else [])]:
        yield fixed.without(instance, dict.fromkeys(some, _LOCKED))
    yield (less := given_way(instance, fixed, alone=False))
    if locks:
        yield less.without(instance, dict.fromkeys(locks, _LOCKED))


def _for_job(instance: Instance, fixed: FixedWork, job: str) -> FixedWork | None:
    if own := [row for row in fixed.rows if row.job == job and row not in fixed.history]:
        last = max(own, key=lambda row: (row.start, row.end))
        return fixed.without(
            instance, {key_of(last): "the rest of its job finds no place around it"}
        )
    history = [row for row in fixed.rows if row in fixed.history]
    trial = fitted(instance, history, fixed.old, fixed.past.now, on_time=False, jobs={job})
    stretch = [row for row in trial.rows if row not in fixed.history]
    if stretch:
        frozen = {*fixed.rows} - fixed.history
        for rows in ([*fixed.rows, stretch[0]], [*fixed.rows, *stretch]):
            clashes = (each.rows for each in faults(instance, rows, fixed.past))
            rivals = {rows[at] for each in clashes for at in each} & frozen
            if rivals:
                why = f"job {job} cannot wait for it"
                return fixed.without(
                    instance, {key_of(row): why for row in sorted(rivals, key=key_of)}
                )
    done = {row.operation for row in history if row.job == job}
    [plan] = {row.plan for row in history if row.job == job}
    plans = (p for each in instance.jobs if each.id == job for p in each.plans if p.id == plan)
    left = [each for each in next(plans).operations if each.id not in done]
    if all(each.wait.max is None for each in left) or not all(map(Timing(instance).modes, left)):
        return None
    return fixed.spoiling(instance, job)
