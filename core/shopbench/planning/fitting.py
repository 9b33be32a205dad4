"""Fits the open work into the gaps between fixed rows, as near to some wishes as the shop allows.

It is quick and greedy, so it may find no place where there is one. It ignores deadlines and
extensions, and the checker has the last word.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from attrs import evolve

from shopbench.model import Instance, Job, Operation, Plan, ScheduledOperation
from shopbench.planning.board import Board
from shopbench.planning.fixed_work import key_of
from shopbench.planning.progress import Key

Row = ScheduledOperation

_MOST_TRIES = 400  # for one stretch
_LAST = 10**30


class Fitted(NamedTuple):
    """The fixed rows and the others. The ``stuck`` jobs found no place, and lack theirs."""

    rows: Sequence[Row]
    stuck: Sequence[str]


class _Placed(NamedTuple):
    board: Board
    rows: tuple[Row, ...] = ()


def fitted(
    instance: Instance,
    fixed: Sequence[Row],
    wishes: Iterable[Row],
    now: int,
    *,
    on_time: bool = True,
    jobs: Collection[str] | None = None,
) -> Fitted:
    """Operations take their turns by their wishes' starts, and those without one come last.

    Args:
        on_time: None starts before its wish does.
        jobs: The only ones to fit.
    """
    fitting = _Fitting(instance, fixed, {key_of(row): row for row in wishes}, now, on_time)
    chosen = [job for job in instance.jobs if jobs is None or job.id in jobs]
    best = fitting.run(chosen, ())
    if best.stuck and len(chosen) > 1:
        best = min(best, fitting.run(chosen, best.stuck), key=lambda each: len(each.stuck))
    return best


class _Fitting:
    def __init__(
        self,
        instance: Instance,
        fixed: Sequence[Row],
        wishes: Mapping[Key, Row],
        now: int,
        on_time: bool,
    ) -> None:
        self._wishes, self._on_time, self._tries = wishes, on_time, 0
        self._fixed = {key_of(row): row for row in sorted(fixed, key=lambda r: (r.start, r.end))}
        self._listed = fixed
        self._plans = {row.job: row.plan for row in (*wishes.values(), *fixed)}
        self._begun = {row.job for row in fixed}
        self._jobs = {job.id: job for job in instance.jobs}
        self._board = Board(instance, fixed, now)
        self._passed: set[Key] = set()
        for key, row in self._fixed.items():  # as far as no open work comes before them
            job = self._jobs[row.job]
            ready = self._next(job, self._plans_of(job)[0], self._passed)
            if row.start < now or row.operation in [each.id for each in ready[:1]]:
                self._board = self._board.with_row(row, is_booked=True)
                self._passed.add(key)

    def run(self, jobs: Sequence[Job], first: Collection[str]) -> Fitted:
        board, done = self._board, set(self._passed)
        placed, plans = list[Row](), {job.id: self._plans_of(job) for job in jobs}
        unfinished = {job.id for job in jobs if self._next(job, plans[job.id][0], done)}
        assemblies = defaultdict(list)
        for job in jobs:
            for part in dict.fromkeys(job.after):
                assemblies[part].append(job.id)

        def turns(names: Iterable[str]) -> Iterator[tuple[bool, bool, int, int, str]]:
            for job in (self._jobs[name] for name in names if name in unfinished):
                if unfinished.isdisjoint(job.after):
                    ready = self._next(job, plans[job.id][0], done)
                    is_free = not _is_tied(board, board.last.get(job.id), ready)
                    dates = [date for date in (job.deadline, job.due) if date is not None]
                    start = self._wished_start(job, ready[0])
                    yield is_free, job.id not in first, start, min(dates, default=_LAST), job.id

        waiting = sorted(turns(plans))
        while waiting:
            job = self._jobs[heapq.heappop(waiting)[-1]]
            for plan in plans[job.id]:
                if stretch := self._stretch(board, job, plan, done):
                    board, plans[job.id] = stretch.board, [plan]
                    placed += stretch.rows
                    done.update(map(key_of, stretch.rows))
                    if not self._next(job, plan, done):
                        unfinished.remove(job.id)
                    for turn in turns([job.id] if job.id in unfinished else assemblies[job.id]):
                        heapq.heappush(waiting, turn)
                    break
        stuck = [j.id for j in jobs if j.id in unfinished and unfinished.isdisjoint(j.after)]
        return Fitted([*{key_of(row): row for row in (*self._listed, *placed)}.values()], stuck)

    def _plans_of(self, job: Job) -> list[Plan]:
        """The wished one first, and alone if the job has fixed rows."""
        plans = sorted(job.plans, key=lambda plan: plan.id != self._plans.get(job.id))
        return plans[:1] if job.id in self._begun else plans

    def _wished_start(self, job: Job, operation: Operation) -> int:
        if kept := self._fixed.get(key := (job.id, operation.id)):
            return kept.start
        return self._wishes[key].start if key in self._wishes else _LAST

    def _next(self, job: Job, plan: Plan, done: Collection[Key]) -> list[Operation]:
        """The operations that may come next, in the order of their wishes."""
        left = [each for each in plan.operations if (job.id, each.id) not in done]
        if plan.precedence is None:
            return left[:1]
        barred = {later for earlier, later in plan.precedence if (job.id, earlier) not in done}
        ready = [each for each in left if each.id not in barred]
        return sorted(ready, key=lambda each: self._turn_in_job(job, each))

    def _turn_in_job(self, job: Job, operation: Operation) -> tuple[int, bool]:
        """Open work that is overdue comes after the fixed rows."""
        start, is_open = (
            self._wished_start(job, operation),
            (job.id, operation.id) not in self._fixed,
        )
        return _LAST if is_open and start < self._board.now else start, is_open

    def _stretch(self, board: Board, job: Job, plan: Plan, done: set[Key]) -> _Placed | None:
        """The job's next rows, until its part may lie. First only the likeliest modes are tried."""
        own = {key for each in plan.operations if (key := (job.id, each.id)) in done}
        for is_quick in (True, False):
            self._tries = _MOST_TRIES
            if isinstance(found := self._go_on(_Placed(board), job, plan, own, is_quick), _Placed):
                return found
        return None

    def _go_on(
        self, so_far: _Placed, job: Job, plan: Plan, done: set[Key], is_quick: bool
    ) -> _Placed | int:
        """The whole stretch; or else the next start to try for its last row so far."""
        board, last, retry = so_far.board, so_far.board.last.get(job.id), _LAST
        ready = self._next(job, plan, done)
        if not ready or (so_far.rows and not _is_tied(board, last, ready)):
            return so_far
        for row in islice(self._offers(board, job, plan, done, is_quick), 1 if is_quick else None):
            is_fixed = key_of(row) in self._fixed
            offer: Row | None = row
            while offer and self._tries > 0:
                self._tries -= 1
                if last and (later := _too_early(board, last, offer)) is not None:
                    retry = min(retry, later)
                    break
                longer = _Placed(board.with_row(offer, is_booked=is_fixed), (*so_far.rows, offer))
                found = self._go_on(longer, job, plan, {*done, key_of(row)}, is_quick)
                if isinstance(found, _Placed):
                    return found
                later = max(found, offer.start + 1)
                offer = None if is_fixed or found == _LAST else board.first_gap(job, row, later)
        return retry

    def _offers(
        self, board: Board, job: Job, plan: Plan, done: set[Key], is_quick: bool
    ) -> Iterator[Row]:
        """The ways to go on before the job's next fixed row, or to that row; the best first."""
        last, keys = board.last.get(job.id), ((job.id, each.id) for each in plan.operations)
        coming = (self._fixed[key].start for key in keys if key in self._fixed and key not in done)
        ahead = min(coming, default=_LAST)
        for operation in self._next(job, plan, done):
            if kept := self._fixed.get((job.id, operation.id)):
                row, arrival = board.fetched(
                    kept, max(last.end if last else job.release, board.now)
                )
                arrival = max(arrival, board.timing.arrival(job, last, kept.machine, {}, operation))
                if arrival <= kept.start <= ahead:
                    yield row
            else:
                rows = self._modes(board, job, plan, operation, is_quick)
                yield from (row for row in rows if row.end <= ahead)

    def _modes(
        self, board: Board, job: Job, plan: Plan, operation: Operation, is_quick: bool
    ) -> list[Row]:
        """Each in its first gap. To be quick, only the wished one if that is not delayed."""
        wish, rows = self._wishes.get((job.id, operation.id)), []
        is_tied = _is_tied(board, board.last.get(job.id), [operation])
        not_before = wish.start if wish and self._on_time and not is_tied else 0
        blank = Row(job=job.id, plan=plan.id, operation=operation.id, machine="", start=0, end=0)
        wished, vehicle = ((wish.machine, wish.worker), wish.vehicle) if wish else (None, None)
        for machine, worker, _ in sorted(operation.modes(), key=lambda mode: mode[:2] != wished):
            mode = evolve(blank, machine=machine, worker=worker, vehicle=vehicle)
            if row := board.first_gap(job, mode, not_before):
                if is_quick and wish and (machine, worker) == wished and row.start <= wish.start:
                    return [row]
                rows.append(row)
        return sorted(rows, key=lambda row: _rank(row, wish))


def _rank(row: Row, wish: Row | None) -> tuple[int, ...]:
    """Another mode must gain more than the operation's own length."""
    if wish is None:
        return (row.end,)
    strays = (row.machine != wish.machine, row.worker != wish.worker)
    return row.end + (wish.end - wish.start if any(strays) else 0), *strays


def _is_tied(board: Board, last: Row | None, ready: Sequence[Operation]) -> bool:
    """Whether the part blocks its machine, or may be kept waiting too long."""
    if last is None:
        return False
    return last.machine in board.timing.blocking or any(o.wait.max is not None for o in ready)


def _too_early(board: Board, last: Row, row: Row) -> int | None:
    """If a part cannot wait from its last row until this one, the next start to try for that."""
    most = board.operation(row).wait.max
    if most is not None and row.start - most > last.end:
        mode = board.operation(last), last.machine, last.worker
        return board.timing.ending_from(*mode, last.start, row.start - most)
    if other := board.in_the_way(row):
        return _LAST if key_of(other) == key_of(row) else other.end
    return None
