"""What changed from one plan to the next."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve, frozen

from shopbench.checker import Report, check
from shopbench.model import Instance, ScheduledOperation, Solution
from shopbench.planning.orders import orders_of
from shopbench.planning.progress import Key as Key
from shopbench.planning.progress import Progress
from shopbench.planning.real_times import as_it_went
from shopbench.planning.snapshot import Snapshot


@frozen(kw_only=True)
class Comparison:
    """Two plans for one shop. Operations are given as (job, operation).

    Attributes:
        old, new: The checker's reports, both on the shop as it is today.
        moved, reassigned, restaffed: Those in both with another start, machine or worker.
        became_late, became_on_time: Among the jobs that are in both.
    """

    old: Report
    new: Report
    moved: tuple[Key, ...]
    reassigned: tuple[Key, ...]
    restaffed: tuple[Key, ...]
    added: tuple[Key, ...]
    removed: tuple[Key, ...]
    became_late: tuple[str, ...]
    became_on_time: tuple[str, ...]

    @property
    def counts(self) -> dict[str, int]:
        names = ("moved", "reassigned", "restaffed", "added", "removed")
        return {name: len(getattr(self, name)) for name in names}

    @property
    def changed(self) -> frozenset[Key]:
        """The new plan's operations that are not in the old one just so."""
        return frozenset(self.moved + self.reassigned + self.restaffed + self.added)

    def to_data(self) -> dict[str, Any]:
        plans = {
            name: {
                "feasible": r.feasible,
                "objective": r.objective,
                "metrics": r.all_metrics,
                "deviations": len(r.deviations),
            }
            for name, r in (("old", self.old), ("new", self.new))
        }
        orders = {"became_late": [*self.became_late], "became_on_time": [*self.became_on_time]}
        return self.counts | orders | plans


def by_key(solution: Solution) -> dict[Key, ScheduledOperation]:
    return {(row.job, row.operation): row for row in solution.operations}


def compare(
    instance: Instance,
    old: Solution,
    new: Solution,
    now: int | None = None,
    progress: Mapping[Key, Progress] | None = None,
    new_progress: Mapping[Key, Progress] | None = None,
) -> Comparison:
    """Neither plan need be feasible: the old one may lack new orders, or have cancelled ones.

    Args:
        now: Both are judged with their history up to then. By default it is a replan's own.
        progress, new_progress: What the floor has reported of each.
    """
    nows = [snapshot.now for each in (old, new) if (snapshot := Snapshot.of(each))]
    now = max(nows, default=None) if now is None else now
    before, after = by_key(old), by_key(new)
    both = [key for key in after if key in before]

    def differing(name: str) -> tuple[Key, ...]:
        return tuple(k for k in both if getattr(before[k], name) != getattr(after[k], name))

    def judged(plan: Solution, reports: Mapping[Key, Progress] | None) -> Report:
        plan, history = (plan, None) if now is None else as_it_went(instance, plan, now, reports)
        return check(instance, evolve(plan, objective=None), history=history)

    def lateness(solution: Solution) -> Mapping[str, bool]:
        orders = orders_of(instance, solution)
        return {order.job.id: order.late_by > 0 for order in orders if order.is_complete}

    was_late, is_late = lateness(old), lateness(new)
    turned = [job for job, late in is_late.items() if was_late.get(job, late) != late]
    return Comparison(
        old=judged(old, progress),
        new=judged(new, new_progress),
        moved=differing("start"),
        reassigned=differing("machine"),
        restaffed=differing("worker"),
        added=tuple(key for key in after if key not in before),
        removed=tuple(key for key in before if key not in after),
        became_late=tuple(job for job in turned if is_late[job]),
        became_on_time=tuple(job for job in turned if not is_late[job]),
    )
