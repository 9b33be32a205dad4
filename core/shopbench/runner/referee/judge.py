"""Judges what a solver reports in one run. It knows nothing of processes."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from attrs import evolve

from shopbench.checker import Report, check
from shopbench.model import (
    COLUMNS,
    STORAGE_LIMITS,
    ExtensionError,
    Feature,
    Front,
    Instance,
    Objective,
    Point,
    ScheduledOperation,
    Solution,
    Values,
    covers,
    features_of,
)
from shopbench.records import Status
from shopbench.runner.process.protocol import BAD_INPUT
from shopbench.support.errors import InputError

OnImprovement = Callable[[float, Solution], None]

# Back ends give 564 as 564.000001, which must not be rounded up to 565.
_BOUND_TOLERANCE = 1e-3
_LARGEST_NUMBER = 10**40
_SPARE_ROWS = 1000


class Referee:
    """Keeps the best checked schedule that came in time, the highest bound, and the first fault.

    ``on_improvement`` hears the seconds and the schedule, whose ``objective`` is the checker's.
    Given the metrics of a ``front``, it also keeps each schedule that no other dominates.
    """

    def __init__(
        self,
        instance: Instance,
        time_limit: float,
        on_improvement: OnImprovement | None = None,
        front: tuple[Objective, ...] = (),
    ) -> None:
        self.solution: Solution | None = None
        self.objective: int | None = None
        self.bound: int | None = None
        self.claims_infeasible = False
        self.trace: list[tuple[float, int]] = []
        self.fault: tuple[Status, str] | None = None
        self.first_late: float | None = None
        self.claims_whole_front = False
        self._metrics = front
        self._points: dict[Values, Solution] = {}
        self._arrivals: list[tuple[float, Values]] = []
        self._instance = instance
        self._time_limit = time_limit
        self._on_improvement = on_improvement
        self._most_rows = sum(max(len(p.operations) for p in job.plans) for job in instance.jobs)

    @property
    def status(self) -> Status:
        if self.fault:
            return self.fault[0]
        if self.objective is None:
            return Status.INFEASIBLE if self.claims_infeasible else Status.NO_SOLUTION
        is_proved = self.claims_whole_front or self.bound == self.objective
        return Status.OPTIMAL if is_proved else Status.FEASIBLE

    @property
    def front(self) -> Front | None:
        points = tuple(Point(values, self._points[values]) for values in sorted(self._points))
        trace, is_whole = tuple(self._arrivals), self.claims_whole_front
        front = Front(metrics=self._metrics, points=points, trace=trace, is_whole=is_whole)
        return front if self._metrics else None

    def rule(self, status: Status, message: str) -> None:
        """Settle the run's status. The first ruling stands."""
        self.fault = self.fault or (status, message)

    def hear_schedule(self, seconds: float, decode: Callable[[], Any]) -> None:
        """Check a schedule. One that is late is not even decoded."""
        if seconds > self._time_limit:
            self.first_late = self.first_late or seconds
            return
        try:
            solution = self._solution(**decode())
            report = check(self._instance, solution, most_listed=1)
        except ExtensionError as error:
            self.rule(Status.ERROR, f"{BAD_INPUT}{error}")
            return
        except InputError as error:
            self.rule(Status.INVALID, f"submitted a malformed schedule: {error}")
            return
        if not report.feasible:
            self.rule(Status.INVALID, f"submitted an infeasible schedule: {_summary(report)}")
        else:
            self._keep(min(round(seconds, 4), self._time_limit), solution, report)

    def hear_start(self, start: Solution) -> None:
        """The user's own schedule counts from time 0, so that the result is never worse."""
        if (report := check(self._instance, start, most_listed=1)).feasible:
            self._keep(0.0, start, report)

    def hear_whole_front(self) -> None:
        self.claims_whole_front = bool(self._points) and self.first_late is None

    def hear_bound(self, value: object) -> None:
        if self._metrics:
            return
        if value == -math.inf:  # true, and what back ends give before they know anything
            return
        if not isinstance(value, int | float) or not abs(value) < _LARGEST_NUMBER:
            self.rule(Status.INVALID, f"the bound {value!r} is not a finite number")
            return
        whole = value if isinstance(value, int) else math.ceil(value - _BOUND_TOLERANCE)
        self.bound = max(self.bound or 0, int(whole))
        self._hold_claims_against_schedule()

    def hear_infeasible(self) -> None:
        self.claims_infeasible = True
        self._hold_claims_against_schedule()
        if not _may_lack_a_schedule(self._instance):
            cause = "without deadlines, shifts, blocking or a max wait there is always one"
            self.rule(Status.INVALID, f"claimed that there is no schedule, but {cause}")

    def _solution(self, objective: object, rows: Sequence[Sequence[Any]]) -> Solution:
        if len(rows) > self._most_rows + _SPARE_ROWS:
            raise InputError(f"it has {len(rows)} operations, and the instance {self._most_rows}")
        return Solution(
            instance=self._instance.name,
            objective=None if objective is None else _whole(objective),
            operations=map(_operation, rows),
        )

    def _keep(self, seconds: float, solution: Solution, report: Report) -> None:
        values = report.metrics.of(self._metrics)
        is_new = values and not any(covers(each, values) for each in self._points)
        is_better = self.objective is None or report.objective < self.objective
        if not (is_new or is_better):
            return
        rows = [
            row if row.plan else evolve(row, plan=report.plans[row.job])
            for row in solution.operations
        ]
        solution = evolve(solution, objective=report.objective, operations=rows)
        if is_new:
            self._add_point(seconds, values, solution)
        if not is_better:
            return
        self.solution, self.objective = solution, report.objective
        self.trace.append((seconds, report.objective))
        self._hold_claims_against_schedule()
        if self._on_improvement:
            self._on_improvement(seconds, self.solution)

    def _add_point(self, seconds: float, values: Values, solution: Solution) -> None:
        self._points = {other: s for other, s in self._points.items() if not covers(values, other)}
        self._points[values] = solution
        self._arrivals.append((seconds, values))
        if self.claims_whole_front:
            self.rule(Status.INVALID, false_front(values))

    def _hold_claims_against_schedule(self) -> None:
        if self.objective is None:
            return
        if self.claims_infeasible:
            self.rule(Status.INVALID, false_bound(None, self.objective))
        elif self.bound is not None and self.bound > self.objective:
            self.rule(Status.INVALID, false_bound(self.bound, self.objective))


def false_bound(bound: int | None, objective: int, witness: str = "a checked schedule") -> str:
    """Why a proof is wrong. A bound of None stands for the claim that there is no schedule."""
    claim = "that there is no schedule" if bound is None else f"the lower bound {bound}"
    return f"claimed {claim}, but {witness} has {objective}"


def false_front(values: Values) -> str:
    return f"claimed that its front is whole, but a checked schedule has {list(values)}"


def _may_lack_a_schedule(instance: Instance) -> bool:
    """Breaks end, so only shifts or one of these rules can keep work from being done."""
    has_shifts = any(each.shifts for each in (*instance.machines, *instance.workers))
    rules = {Feature.DEADLINES, Feature.POOLS, Feature.EXTENSIONS, *STORAGE_LIMITS}
    return has_shifts or bool(features_of(instance) & rules)


def _operation(cells: Sequence[Any]) -> ScheduledOperation:
    fields: dict[str, Any] = {}
    for column, cell in zip(COLUMNS, cells, strict=True):
        if type(cell) is str and column.type is str:
            fields[column.name] = cell
        elif cell is not None or not column.is_optional:
            if column.type is str:
                raise InputError(f"ids are text, not {cell!r}")
            fields[column.name] = _whole(cell)
    return ScheduledOperation(**fields)


def _whole(value: object) -> int:
    if not isinstance(value, int | float) or not abs(value) < _LARGEST_NUMBER or value % 1:
        raise InputError(f"expected a whole number, not {value!r}")
    return int(value)


def _summary(report: Report) -> str:
    first, more = report.violations[0], sum(report.counts.values()) - 1
    return f"{first.rule}: {first.message}" + (f" (and {more} more)" if more else "")
