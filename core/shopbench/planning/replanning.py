"""Plans a running shop again, around the work that is done or frozen."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from attrs import evolve

from shopbench.checker import Rule, Violation
from shopbench.formats.clock import length_in, time_in
from shopbench.model import Instance, Solution, counted, fingerprint
from shopbench.planning.candidates import Candidates
from shopbench.planning.comparison import Comparison, compare
from shopbench.planning.fixed_work import FixedWork, fixed_work, key_of
from shopbench.planning.giving_way import concessions, given_way
from shopbench.planning.pinned_shop import PinnedShop
from shopbench.planning.progress import Key, Progress
from shopbench.planning.real_times import reports_in
from shopbench.planning.remainder import Remainder
from shopbench.planning.stocktaking import snapshot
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
from shopbench.runner.settings import Settings
from shopbench.support.errors import InputError

Rest = Remainder | PinnedShop
Hear = Callable[[Solution], None]
# Runs a solver on an instance, from a start, for some seconds. It may tell of each better schedule.
Run = Callable[[Instance, Solution | None, float, Hear], Record]

_SOLVED = (Status.OPTIMAL, Status.FEASIBLE)
_UNSOLVED = (Status.INFEASIBLE, Status.NO_SOLUTION)
_ENDED = (*_SOLVED, *_UNSOLVED)  # without a failure
_SHARE_WITHOUT_GAPS = 0.7


class Replanned(NamedTuple):
    """A new plan for the whole shop.

    Attributes:
        record: Its ``solution`` holds the fixed work too, and a ``Snapshot``. It has no bound.
        kept: The operations that were fixed.
        displaced: Those that should have been, each with the reason why it could not stay.
        comparison: With the old plan, if there is a new one.
    """

    record: Record
    kept: tuple[Key, ...]
    displaced: Mapping[Key, str]
    comparison: Comparison | None


class Replanning:
    """The steps of ``replan``: ``solved``, or a run on ``rest`` from ``start``; then ``finish``.

    ``rest`` is None if all work is fixed. It leaves the gaps in the frozen work empty.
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
        self._now = time_in(instance, now, "--now")
        self._until = self._now + length_in(instance, freeze, "--freeze")
        self._instance, self._old, self._gain, self._progress = instance, old, gain, progress or {}
        fixed = fixed_work(instance, old, self._now, self._until, self._progress)
        self._begin(given_way(instance, fixed, alone=True))

    @property
    def spoiled(self) -> list[str]:
        """The jobs whose max waits can no longer be kept. Their open work is left out."""
        return sorted(self._fixed.past.spoiled)

    @property
    def left_out(self) -> list[str]:
        """The jobs that are assembled from those."""
        return sorted(self._fixed.past.given_up(self._instance) - {*self.spoiled})

    def solved(self, run: Run, time_limit: float) -> Record:
        """Pinned rows slow a search down, so most of the time goes to one without the gaps."""
        record = self._search(run, time_limit)
        if record.status in _ENDED and self._give_way() and self.rest:
            again = self._search(run, time_limit)
            record = evolve(again, seconds=record.seconds + again.seconds)
        return evolve(record, time_limit=float(time_limit))

    def best_so_far(self) -> Solution | None:
        """A checked plan of the whole shop, for a search that is cut short."""
        if self._heard:
            self._candidates.offer(self._joined(*self._heard).operations)
        return self._candidates.best and self._described(self._candidates.best)

    def whole(self, rest: Solution) -> Solution:
        """A schedule of the rest with the fixed work, and with the checker's objective."""
        joined = self._joined(self._rest, rest)
        return evolve(joined, objective=self._candidates.judged(joined).objective)

    def finish(self, record: Record) -> Replanned:
        """From the record of the solver's run, or with nothing left to plan, of no run."""
        if record.solution:
            self._consider(self._rest, record.solution)
        if record.status in _ENDED:
            self._give_way()
        best, fixed = self._candidates.best, self._fixed
        kept = tuple(map(key_of, fixed.rows))
        record = evolve(record, fingerprint=fingerprint(self._instance), bound=None)
        if best is None or (record.status not in _ENDED and not record.solution):
            return Replanned(self._without_a_plan(record), kept, fixed.displaced, None)
        best = self._described(best)
        if record.status in _ENDED:
            record = evolve(record, status=Status.FEASIBLE, message="")
        trace = ((record.trace[-1][0] if record.trace else 0.0, best.objective or 0),)
        comparison = compare(self._instance, self._old, best, self._now, self._progress)
        flags = (*record.flags, *self._remarks(comparison.new.deviations))
        record = evolve(record, solution=best, objective=best.objective, trace=trace, flags=flags)
        return Replanned(record, kept, fixed.displaced, comparison)

    def _begin(self, fixed: FixedWork) -> None:
        self._fixed, self._candidates = fixed, Candidates(self._instance, fixed, self._gain)
        self._heard: tuple[Rest, Solution] | None = None
        self._rest: Rest = self._remainder(use_gaps=False)
        if self._instance.extensions and self._rest.instance:
            self._rest = PinnedShop(self._instance, fixed)
        self.rest, self.start = self._rest.instance, self._start(self._rest)

    def _give_way(self) -> bool:
        """If there is no plan and no deadline is to blame, with less fixed work that allows one."""
        if self._candidates.best or self._candidates.misses_only_deadlines:
            return False
        for less in concessions(self._instance, self._fixed):
            if less is not self._fixed and Candidates(self._instance, less, self._gain).best:
                self._begin(less)
                return True
        return False

    def _remainder(self, *, use_gaps: bool) -> Remainder:
        fixed, lost = self._fixed, self._fixed.past.given_up(self._instance)
        return Remainder(
            self._instance,
            fixed.rows,
            self._now,
            use_gaps=use_gaps,
            locked=fixed.locked,
            left_out=lost,
            old=fixed.old,
            history=fixed.history,
        )

    def _start(self, rest: Rest) -> Solution | None:
        plan = self._candidates.best or Solution(operations=self._fixed.old)
        return start_from(rest.instance, rest.carried(plan)).solution if rest.instance else None

    def _search(self, run: Run, time_limit: float) -> Record:
        """What it finds goes to the candidates, and not into the record."""

        def on(rest: Rest, seconds: float) -> Record:
            assert rest.instance
            record = run(rest.instance, self._start(rest), seconds, partial(self._hear, rest))
            if record.status not in _SOLVED or record.solution is None:
                return record
            self._consider(rest, record.solution)
            return evolve(record, solution=None)

        closed = self._rest
        if (
            isinstance(closed, PinnedShop)
            or (gaps := self._remainder(use_gaps=True)).pinned == closed.pinned
        ):
            return on(closed, time_limit)
        first = on(closed, seconds := _SHARE_WITHOUT_GAPS * time_limit)
        if first.status not in _ENDED:
            return first
        second = on(gaps, time_limit - min(first.seconds, seconds))
        if second.status not in _ENDED:
            why = second.message or second.status
            flags = (*first.flags, f"the gaps in the frozen work were not searched: {why}")
            status = Status.FEASIBLE if first.status in _SOLVED else Status.NO_SOLUTION
            second = evolve(first, status=status, flags=flags, seconds=second.seconds)
        trace = tuple((first.seconds + seconds, value) for seconds, value in second.trace)
        trace = trace if trace[1:] or not first.trace else first.trace
        return evolve(second, solution=None, seconds=first.seconds + second.seconds, trace=trace)

    def _joined(self, rest: Rest, found: Solution) -> Solution:
        """Where the solver did not know of the vehicles, they are added to its order."""
        joined = rest.joined(found)
        if self._instance.vehicles and self._fixed.rows:
            return evolve(
                joined, operations=self._candidates.refitted(joined.operations, on_time=False)
            )
        return joined

    def _hear(self, rest: Rest, found: Solution) -> None:
        self._heard = rest, found

    def _consider(self, rest: Rest, found: Solution) -> None:
        """The solver's schedule; and it and its start, less the changes that gain too little."""
        schedules = [found]
        if rest.instance and not self._instance.extensions:
            from shopbench.planning.steadying import steadied  # numba is slow to import

            old, start = Solution(operations=self._fixed.old), self._start(rest)
            for each in (
                [found, start] if start and start.objective != found.objective else [start or found]
            ):
                with suppress(InputError):  # its numbers are too large for a kernel
                    schedules.append(steadied(rest.instance, each, old, self._gain))
        for schedule in schedules:
            self._candidates.offer(self._joined(rest, schedule).operations)

    def _remarks(self, deviations: Sequence[Violation]) -> Iterator[str]:
        reports = reports_in(self._old, self._progress).items()
        known = {job for (job, _), told in reports if told.state == "spoiled"}
        for job in self.spoiled:
            why = "its status says so" if job in known else "its max wait cannot be kept"
            yield f"job {job} is spoiled: {why}, and the rest of it is left out"
        for job in self.left_out:
            yield f"job {job} is left out, since a part of it is spoiled"
        if past := [each for each in deviations if each.rule is not Rule.MISSING_OPERATION]:
            count = counted(len(deviations), "deviation")
            yield f"the history has {count}, which `check` lists; the first: {past[0].message}"

    def _described(self, plan: Solution) -> Solution:
        found = snapshot(self._instance, self._old, plan, self._fixed, self._until, self._progress)
        return found.stored_in(plan)

    def _without_a_plan(self, record: Record) -> Record:
        if record.status in _SOLVED and (self._instance.extensions or self.rest is None):
            cause = f"no plan can follow the fixed work: {self._candidates.objection}"
            way_out = "shorten --freeze, correct a status, or solve an instance of the work left"
            raise InputError(f"{cause}; {way_out}")
        record = evolve(record, solution=None, objective=None, trace=())
        if record.status in _SOLVED:
            return evolve(record, status=Status.NO_SOLUTION, message=self._candidates.objection)
        if record.status is not Status.INFEASIBLE:
            return record
        shop, has_frozen = self._instance, {*self._fixed.rows} != self._fixed.history
        is_proved = not (has_frozen or (self._fixed.rows and (shop.pools or shop.extensions)))
        status = Status.INFEASIBLE if is_proved else Status.NO_SOLUTION
        way_out = "; shorten --freeze, or unlock rows" if has_frozen else ""
        return evolve(record, status=status, message=f"none fits after the fixed work{way_out}")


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
    registry = Registry(options.get("plugins", ()))
    steps = Replanning(instance, old, now, freeze, gain, progress)
    if steps.rest is None:
        [entrant] = parse_entrants([solver], {}, registry)
        task = Task(entrant, lone_problem(instance), Settings(time_limit=time_limit, threads=1), 0)
        return steps.finish(task.record(Status.FEASIBLE))

    def run(rest: Instance, start: Solution | None, seconds: float, _: Hear) -> Record:
        return solve(rest, solver, seconds, start=start, steady=True, **options)

    return steps.finish(steps.solved(run, time_limit))
