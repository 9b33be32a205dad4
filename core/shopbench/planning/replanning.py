"""Plans a running shop again, around the work that is done or frozen."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from attrs import evolve

from shopbench.checker import Rule, check
from shopbench.formats.clock import length_in, time_in
from shopbench.model import Instance, Solution, counted, fingerprint
from shopbench.planning.comparison import Comparison, Key, by_key, compare
from shopbench.planning.fixed_work import fixed_work
from shopbench.planning.progress import Progress
from shopbench.planning.remainder import Remainder
from shopbench.plugin import Registry
from shopbench.records import Record, Status
from shopbench.runner.referee import (
    DEFAULT_SOLVER,
    DEFAULT_TIME_LIMIT,
    AnySolver,
    Task,
    lone_problem,
    parse_entrants,
    solve,
    start_from,
)
from shopbench.runner.settings import NO_PREPARE_LIMIT, Settings
from shopbench.support.errors import InputError


class Replanned(NamedTuple):
    """A new plan for the whole shop.

    Attributes:
        record: Its ``solution`` holds the fixed work too. It has no bound.
        kept: The operations that were fixed.
        displaced: Those that should have been, each with the reason why it could not stay.
        comparison: With the old plan, if there is a new one.
    """

    record: Record
    kept: tuple[Key, ...]
    displaced: Mapping[Key, str]
    comparison: Comparison | None


class Replanning:
    """The steps of ``replan``, around the run of a solver on ``rest`` from ``start``.

    ``rest`` is None if all work is fixed.
    """

    def __init__(
        self,
        instance: Instance,
        old: Solution,
        now: int | str | datetime,
        freeze: int | str | timedelta = 0,
        gain: float = 0,
        progress: Mapping[Key, Progress] | None = None,
    ) -> None:
        if not 0 <= gain < float("inf"):
            raise InputError(f"expected a number of 0 or more, not {gain!r}", "--gain")
        begins = time_in(instance, now, "--now")
        self._freeze = length_in(instance, freeze, "--freeze")
        self._instance, self._old, self._gain = instance, old, gain
        self._fixed = fixed_work(instance, old, begins, begins + self._freeze, progress or {})
        self._remainder = Remainder(instance, self._fixed.rows, begins)
        self.rest, self.start = self._remainder.instance, None
        if self.rest:
            self.start = start_from(self.rest, self._remainder.carried(old)).solution

    def whole(self, rest: Solution) -> Solution:
        """A schedule of the rest with the fixed work, and with the checker's objective."""
        joined = self._remainder.joined(rest)
        return evolve(joined, objective=check(self._instance, joined, most_listed=1).objective)

    def finish(self, record: Record) -> Replanned:
        """From the record of the solver's run, or with nothing left to plan, of no run."""
        kept = tuple((row.job, row.operation) for row in self._fixed.rows)
        record = evolve(record, fingerprint=fingerprint(self._instance), bound=None)
        if self.rest and record.solution is None:
            if record.status is Status.INFEASIBLE:
                status = Status.NO_SOLUTION if self._freeze else record.status
                record = evolve(record, status=status, message="none fits after the fixed work")
            return Replanned(record, kept, self._fixed.displaced, None)
        best = min(map(self.whole, self._candidates(record.solution)), key=self._cost)
        record = evolve(
            record,
            status=Status.FEASIBLE if record.status is Status.OPTIMAL else record.status,
            solution=best,
            objective=best.objective,
            trace=((record.trace[-1][0] if record.trace else 0.0, best.objective or 0),),
            flags=(*record.flags, *self._faults_of_history(best)),
        )
        return Replanned(
            record, kept, self._fixed.displaced, compare(self._instance, self._old, best)
        )

    def _candidates(self, found: Solution | None) -> Iterator[Solution]:
        """The least changed come first, and so win a tie."""
        if self.rest is None or found is None:
            yield Solution(operations=())
            return
        from shopbench.planning.steadying import steadied  # numba is slow to import

        if self.start and self._changes(self.whole(self.start)) == 0:
            yield self.start
        better = not self.start or (found.objective or 0) < (self.start.objective or 0)
        for each in filter(None, (self.start, found if better else None)):
            with suppress(InputError):  # its numbers are too large for a kernel
                steady = steadied(self.rest, each, self._old, self._gain)
                if check(self.rest, steady, most_listed=1).feasible:
                    yield steady
            yield each

    def _changes(self, new: Solution) -> int:
        """Operations with another machine or worker; if there are none, 1 for any other start."""
        old = by_key(self._old)
        pairs = [(old[key], row) for key, row in by_key(new).items() if key in old]
        others = sum((a.machine, a.worker) != (b.machine, b.worker) for a, b in pairs)
        return others or any(a.start != b.start for a, b in pairs)

    def _cost(self, new: Solution) -> tuple[float, int]:
        return (new.objective or 0) + self._gain * (changes := self._changes(new)), changes

    def _faults_of_history(self, new: Solution) -> list[str]:
        """Finished work stays even where it breaks today's rules. Nothing else may."""
        report = check(self._instance, new, most_listed=len(new.operations))
        for violation in report.violations:
            rows = {new.operations[at] for at in violation.rows}
            if violation.rule is Rule.MISSING_OPERATION or not rows <= self._fixed.history:
                cause = f"no plan can follow the finished work: {violation.message}"
                raise InputError(f"{cause}; correct the instance, or that operation's status")
        count = counted(sum(report.counts.values()), "violation")
        faults = (
            f"finished work has {count}, which `check` will name: {v.message}"
            for v in report.violations
        )
        return [*faults][:1]


def replan(
    instance: Instance,
    old: Solution,
    now: int | str | datetime,
    freeze: int | str | timedelta = 0,
    solver: AnySolver = DEFAULT_SOLVER,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    gain: float = 0,
    progress: Mapping[Key, Progress] | None = None,
    **options: Any,
) -> Replanned:
    """Plan the shop as it is today, and change no more of the old plan than pays.

    Args:
        now: A time in units, or a date. Nothing that is planned again starts before it.
        freeze: Units, or a length such as ``"4h"``. What starts before its end stays as it is.
        gain: What each changed machine or worker must gain, in units of the objective.
        progress: What the floor reports, by (job, operation). It overrides the old plan.
        options: The other arguments of ``solve``.
    """
    steps = Replanning(instance, old, now, freeze, gain, progress)
    if steps.rest is None:
        [entrant] = parse_entrants([solver], {}, Registry(options.get("plugins", ())))
        settings = Settings(time_limit=time_limit, threads=1, prepare_limit=NO_PREPARE_LIMIT)
        task = Task(entrant, lone_problem(instance), settings, 0)
        return steps.finish(task.record(Status.FEASIBLE))
    return steps.finish(
        solve(steps.rest, solver, time_limit, start=steps.start, steady=True, **options)
    )
