"""What the checker says about a schedule."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from shopbench.model import html_table


class Rule(StrEnum):
    """The ways a schedule can be wrong. These names are stable."""

    UNKNOWN_JOB = "unknown_job"
    UNKNOWN_PLAN = "unknown_plan"
    UNKNOWN_OPERATION = "unknown_operation"
    UNKNOWN_MACHINE = "unknown_machine"
    MIXED_PLANS = "mixed_plans"
    MISSING_OPERATION = "missing_operation"
    DUPLICATE_OPERATION = "duplicate_operation"
    INELIGIBLE_MACHINE = "ineligible_machine"
    DURATION = "duration"
    PRECEDENCE = "precedence"
    JOB_OVERLAP = "job_overlap"
    RELEASE = "release"
    ASSEMBLY = "assembly"
    MACHINE_OVERLAP = "machine_overlap"
    AVAILABILITY = "availability"
    SETUP = "setup"
    TRANSPORT = "transport"
    DEADLOCK = "deadlock"
    OBJECTIVE_CLAIM = "objective_claim"
    UNKNOWN_WORKER = "unknown_worker"
    MISSING_WORKER = "missing_worker"
    INELIGIBLE_WORKER = "ineligible_worker"
    WORKER_OVERLAP = "worker_overlap"
    WORKER_AVAILABILITY = "worker_availability"
    MACHINE_CLOSED = "machine_closed"
    WORKER_CLOSED = "worker_closed"
    PAUSED_DURATION = "paused_duration"
    DEADLINE = "deadline"
    MIN_WAIT = "min_wait"
    MAX_WAIT = "max_wait"
    BLOCKING = "blocking"
    UNKNOWN_VEHICLE = "unknown_vehicle"
    MISSING_TRIP = "missing_trip"
    NEEDLESS_TRIP = "needless_trip"
    EARLY_PICKUP = "early_pickup"
    VEHICLE_OVERLAP = "vehicle_overlap"
    EMPTY_TRAVEL = "empty_travel"
    POOL_CLOSED = "pool_closed"
    POOL_CAPACITY = "pool_capacity"
    NOT_STARTED = "not_started"


@dataclass(frozen=True, slots=True)
class Violation:
    """One broken rule. ``rows`` index the solution's operations, the offending one first.

    An extension's ``rule`` is its name. ``instant`` is when a ``pool`` is closed or short.
    """

    rule: Rule | str
    message: str
    job: str | None = None
    operation: str | None = None
    machine: str | None = None
    start: int | None = None
    end: int | None = None
    rows: tuple[int, ...] = ()
    worker: str | None = None
    pool: str | None = None
    instant: int | None = None


@dataclass(frozen=True, slots=True)
class Metrics:
    """Figures recomputed from the schedule. A machine's load is the time that it works."""

    makespan: int
    total_weighted_completion: int
    total_weighted_tardiness: int
    tardy_jobs: int
    total_machine_load: int
    max_machine_load: int
    total_setup_time: int
    energy: int = 0

    def of(self, metrics: Iterable[str]) -> tuple[int, ...]:
        return tuple(getattr(self, name) for name in metrics)


@dataclass(frozen=True, slots=True, repr=False)
class Report:
    """The verdict. ``objective`` and ``metrics`` describe the rows given, feasible or not.

    ``counts`` has the full number of violations of each rule, even where ``violations`` lists
    only the first. ``plans`` has the plan that each job was checked against. ``deviations``
    are the rules that history broke, which do not count.
    """

    objective: int
    metrics: Metrics
    violations: tuple[Violation, ...]
    counts: Mapping[Rule | str, int]
    plans: Mapping[str, str]
    extension_metrics: Mapping[str, int] = field(default_factory=dict)
    deviations: tuple[Violation, ...] = ()

    @property
    def all_metrics(self) -> dict[str, int]:
        """By name, with the extensions', which only a schedule that keeps the core's rules has."""
        return {**asdict(self.metrics), **self.extension_metrics}

    @property
    def feasible(self) -> bool:
        return not self.counts

    def __repr__(self) -> str:
        if self.feasible:
            return f"<Report: feasible, objective {self.objective}>"
        return (
            f"<Report: infeasible, {', '.join(f'{n:,} {rule}' for rule, n in self.counts.items())}>"
        )

    def _repr_html_(self) -> str:
        caption, metrics = repr(self)[1:-1], self.all_metrics
        if self.feasible:
            return html_table(caption, ("metric", "value"), metrics.items(), len(metrics))
        rows = ((each.rule, each.message) for each in self.violations)
        return html_table(caption, ("rule", "violation"), rows, sum(self.counts.values()))

    def to_data(self) -> dict[str, Any]:
        """The report as plain data, for JSON."""
        return {
            "feasible": self.feasible,
            "objective": self.objective,
            "violations": [asdict(violation) for violation in self.violations],
            "violation_counts": dict(self.counts),
            "metrics": self.all_metrics,
        }
