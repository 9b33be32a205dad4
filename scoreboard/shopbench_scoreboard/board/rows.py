"""One solver's figures on one track, and the order of solvers."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from statistics import stdev

from attrs import evolve, frozen

from shopbench import Record, Status
from shopbench_scoreboard.scoring import Score, Yardstick, score
from shopbench_scoreboard.statistics import bootstrap_interval, mean
from shopbench_scoreboard.verification import LostRun

_STOPPED = "reached the suite's proved optimum"


@frozen
class Cell:
    """One solver on one instance. ``scores`` has one for each run that is not skipped."""

    records: list[Record]
    lost: list[LostRun]
    scores: list[Score]

    def mean(self, figure: Callable[[Score], float]) -> float:
        return mean(map(figure, self.scores))

    @cached_property
    def gap(self) -> float | None:
        return self.mean(lambda run: run.gap) if self.scores else None

    @property
    def primal_integral(self) -> float | None:
        return self.mean(lambda run: run.primal_integral) if self.scores else None

    @property
    def igd_plus(self) -> float | None:
        found = [run.igd_plus for run in self.scores if run.igd_plus is not None]
        return mean(found) if found else None

    @property
    def bound(self) -> int | None:
        believed = (
            record
            for record in self.records
            if record.status is not Status.INVALID and not record.disputed
        )
        return max((record.bound for record in believed if record.bound is not None), default=None)

    @cached_property
    def objectives(self) -> list[int]:
        """Those of the runs with a valid schedule."""
        return [run.objective for run in self.scores if run.objective is not None]

    @property
    def best(self) -> int | None:
        return min(self.objectives, default=None)

    @property
    def mean_objective(self) -> float | None:
        return mean(self.objectives) if self.objectives else None

    @property
    def deviation(self) -> float | None:
        """The sample standard deviation of the objectives, if there are two."""
        return stdev(self.objectives) if self.objectives[1:] else None

    @property
    def seconds_to_best(self) -> float | None:
        times = [run.seconds_to_best for run in self.scores if run.seconds_to_best is not None]
        return mean(times) if times else None

    @property
    def seconds(self) -> float | None:
        times = [each.seconds for each in self.records if each.status is not Status.SKIPPED]
        return mean(times) if times else None

    @property
    def covered(self) -> bool:
        """Whether the solver took the instance on, and has a sound record to show for it."""
        return len(self.scores) > len(self.lost)


@frozen(kw_only=True)
class Row:
    """A solver's line. Seeds are averaged within an instance first, so their number is no edge.

    Attributes:
        suite_size: The number of instances that the track is ranked on.
        rank: None for a row listed under the ranking.
        superseded_by: The installed version of a built-in solver, if that is a later one.
        is_alone: Its track has no other row, so a rank would say nothing.
    """

    solver: str
    version: str
    cells: Mapping[str, Cell]
    suite_size: int
    rank: int | None = None
    superseded_by: str = ""
    is_alone: bool = False

    @cached_property
    def gaps(self) -> dict[str, float]:
        return {name: cell.gap for name, cell in self.cells.items() if cell.gap is not None}

    @cached_property
    def scores(self) -> dict[str, float]:
        return {name: self.cells[name].mean(lambda run: run.value) for name in self.gaps}

    @cached_property
    def mean_score(self) -> float | None:
        return mean(self.scores.values()) if self.scores else None

    @cached_property
    def mean_gap(self) -> float | None:
        return self.mean(lambda run: run.gap)

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        return bootstrap_interval(list(self.gaps.values())) if self.gaps else None

    @cached_property
    def primal_integral(self) -> float | None:
        return self.mean(lambda run: run.primal_integral)

    @cached_property
    def igd_plus(self) -> float | None:
        """The mean over the instances on which it has a front."""
        found = [cell.igd_plus for cell in self.cells.values() if cell.igd_plus is not None]
        return mean(found) if found else None

    @property
    def reached(self) -> float:
        """The instances on which it meets the reference. One seed of three counts a third."""
        return round(sum(self._by_instance(lambda run: run.reached)), 6)

    @property
    def proved(self) -> float:
        return round(sum(self._by_instance(lambda run: run.proved)), 6)

    @property
    def proofs_cut_short(self) -> int:
        """The runs with a bound that the runner ended at a known optimum, still unproved."""
        unproved = (each for each in self.records if each.status is Status.FEASIBLE)
        return sum(each.bound is not None and each.message == _STOPPED for each in unproved)

    @property
    def covered(self) -> int:
        return sum(cell.covered for cell in self.cells.values())

    @property
    def runs(self) -> int:
        return sum(len(cell.scores) for cell in self.cells.values()) - self.missing

    @property
    def failed(self) -> int:
        return sum(s.failed for cell in self.cells.values() for s in cell.scores) - self.missing

    @property
    def rejected(self) -> int:
        return sum(run.rejected for cell in self.cells.values() for run in cell.lost)

    @property
    def missing(self) -> int:
        return sum(not run.rejected for cell in self.cells.values() for run in cell.lost)

    @cached_property
    def records(self) -> list[Record]:
        return [record for cell in self.cells.values() for record in cell.records]

    @property
    def flags(self) -> list[str]:
        return [flag for record in self.records for flag in record.flags]

    @property
    def libraries(self) -> list[str]:
        return sorted({" ".join(pair) for each in self.records for pair in each.libraries.items()})

    @property
    def why_unranked(self) -> list[str]:
        if self.is_alone:
            return [*self.shortcomings, "no other row ran under these conditions on this hardware"]
        return self.shortcomings

    @property
    def shortcomings(self) -> list[str]:
        """Why its figures do not compare with those of other rows."""
        skipped = [record for record in self.records if record.status is Status.SKIPPED]
        reasons = []
        if self.covered < self.suite_size:
            reasons.append(f"covers {self.covered} of {self.suite_size}")
        if skipped:
            instances = {record.instance for record in skipped}
            reasons.append(f"skipped {len(instances)} ({skipped[0].message})")
        if self.rejected:
            reasons.append(f"{self.rejected} of its runs failed verification")
        if self.missing:
            reasons.append(f"{self.missing} of its runs missing")
        if any(flag.startswith("unranked") for flag in self.flags):
            reasons.append("it was run with --unranked")
        return reasons

    def mean(self, figure: Callable[[Score], float]) -> float | None:
        """The mean over instances of the mean over seeds. None if it skipped everything."""
        return mean(self._by_instance(figure)) if self.gaps else None

    def _by_instance(self, figure: Callable[[Score], float]) -> list[float]:
        return [cell.mean(figure) for cell in self.cells.values() if cell.scores]


def cells_of(
    records: Iterable[Record], lost: Iterable[LostRun], references: Mapping[str, Yardstick]
) -> dict[str, Cell]:
    """Score one solver's runs. The cells are those of ``references``, in its order."""
    cells: dict[str, Cell] = defaultdict(lambda: Cell([], [], []))
    for record in sorted(records, key=lambda record: record.seed):
        cells[record.instance].records.append(record)
        if record.status is not Status.SKIPPED:
            cells[record.instance].scores.append(score(record, references.get(record.instance)))
    for run in lost:
        cells[run.key.instance].lost.append(run)
        cells[run.key.instance].scores.append(Score())
    return {name: cells[name] for name in references if name in cells}


def in_order(rows: Sequence[Row]) -> list[Row]:
    """The ranked rows, where equals share a rank, and then the others by their coverage."""
    if len(rows) == 1:
        return [evolve(rows[0], is_alone=True)]
    rows = sorted(rows, key=lambda row: (_merit(row), row.solver))
    first_with: dict[tuple[float, float], int] = {}
    ranked = [
        evolve(row, rank=first_with.setdefault(_merit(row), place))
        for place, row in enumerate((row for row in rows if not row.why_unranked), 1)
    ]
    return ranked + sorted((row for row in rows if row.why_unranked), key=lambda row: -row.covered)


def _merit(row: Row) -> tuple[float, float]:
    return row.mean_score or 0.0, row.primal_integral or 0.0
