"""Builds a schedule one operation at a time."""

from collections.abc import Mapping
from typing import Self, TypeVar

from shopbench.model import Instance, Job, ScheduledOperation, Solution
from shopbench.support.errors import suggest
from shopbench.toolkit.bookings import Bookings
from shopbench.toolkit.progress import Frontier, frontiers
from shopbench.toolkit.stretches import Foresight, Move, Stretch

T = TypeVar("T")

_CHOICES_SHOWN = 20


class ScheduleBuilder:
    """Appends operations to their machines and workers, each at its earliest feasible time.

    A whole greedy solver::

        builder = ScheduleBuilder(instance)
        while choices := builder.choices():
            builder.take(min(choices, key=lambda choice: choice.end))
        run.submit(builder.solution())

    A job's first operation settles its plan. The builder keeps every rule but deadlines: where
    there are any, submit only a schedule that is ``done()`` and has no ``late_jobs()``.

    It cannot dead-end. While a part blocks a machine or has a max wait ahead, only its job has
    choices, and each of them can be finished. Taking one may put off the job's earlier rows.
    The exception is work that fits only in overtime, which earlier choices may have used up.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._jobs = {job.id: job for job in instance.jobs}
        self._bookings = Bookings(instance)
        self._frontiers = {job.id: frontiers(job, self._bookings.timing) for job in instance.jobs}
        self._unfinished = self._jobs.copy()
        self._rows: list[ScheduledOperation] = []
        timing = self._bookings.timing
        self._stretch = (
            Stretch(self._bookings, self._bookings) if timing.has_storage_limits else None
        )
        may_clash = timing.has_calendars or instance.setups or instance.transport
        self._foresight = Foresight() if may_clash else None

    def __repr__(self) -> str:
        complete = f"{len(self._jobs) - len(self._unfinished)} of {len(self._jobs)} jobs complete"
        return f"<ScheduleBuilder: {len(self._rows)} operations placed, {complete}>"

    def choices(self, job: str | None = None) -> list[ScheduledOperation]:
        """Every way to go on, with any job or with the one named. Empty when all is done.

        What can never be finished, because no shift is long enough, is not offered.
        """
        jobs = self._unfinished.values() if job is None else [_find(job, self._jobs, "job")]
        return [
            row
            for each in jobs
            if not ((each.after or self._stretch) and self._awaited(each))
            for frontier in self._frontiers[each.id]
            for step in frontier.ready
            for machine, worker, _ in step.modes
            if (row := self._timed(each, frontier, Move(step, machine, worker)))
        ]

    def take(self, choice: ScheduledOperation) -> ScheduledOperation:
        """Append one of the ``choices``."""
        return self.append(choice.job, choice.operation, choice.machine, choice.plan, choice.worker)

    def append(
        self,
        job: str,
        operation: str,
        machine: str,
        plan: str | None = None,
        worker: str | None = None,
        vehicle: str | None = None,
    ) -> ScheduledOperation:
        """Append an operation by its ids. Raises ``ValueError`` if it cannot come next.

        Without ``plan``, a job's first operation takes the first plan that can begin with it.
        Without ``vehicle``, a trip goes to the one that can fetch the part first.
        """
        its_job = _find(job, self._jobs, "job")
        if vehicle is not None:
            _find(vehicle, {each.id: each for each in self._instance.vehicles}, "vehicle")
        if (its_job.after or self._stretch) and (others := self._awaited(its_job)):
            raise ValueError(f"job {job} must wait for {', '.join(others)}")
        for frontier in self._frontiers[job]:
            if plan is not None and plan != frontier.plan.id:
                continue
            for step in frontier.ready:
                if (
                    step.operation.id == operation
                    and step.operation.time(machine, worker) is not None
                    and (row := self._book(its_job, frontier, Move(step, machine, worker, vehicle)))
                ):
                    return row
        wanted = _describe(operation, machine, worker)
        raise ValueError(f"job {job} cannot go on with {wanted}; {self._advice(job)}")

    def solution(self) -> Solution:
        """The schedule so far. It is feasible once it is ``done()`` with no ``late_jobs()``."""
        return Solution(instance=self._instance.name, operations=self._rows)

    def done(self) -> bool:
        """Whether every job is complete. If not, and no choices are left, a job never fits."""
        return not self._unfinished

    def job_to_continue(self) -> str | None:
        """The job that must go on next, since it blocks a machine or has a max wait ahead."""
        return self._stretch.rows[0].job if self._stretch and self._stretch.rows else None

    def late_jobs(self) -> list[str]:
        """The jobs that have already run past their deadlines."""
        ends = ((self._jobs[name], row.end) for name, row in self._bookings.last.items())
        return [job.id for job, end in ends if job.deadline is not None and end > job.deadline]

    def objective(self) -> int:
        """The objective so far, which never falls. Completion and tardiness count complete jobs."""
        return self._bookings.objective()

    def remaining_work(self, job: str) -> int:
        """The time that the job's operations still need, each done in its quickest mode.

        Until its plan is settled, this is the least among its plans.
        """
        return min([each.work for each in _find(job, self._frontiers, "job")], default=0)

    def remaining_operations(self, job: str) -> int:
        """How many operations the job has left. Until its plan is settled, the fewest."""
        return min([each.operations for each in _find(job, self._frontiers, "job")], default=0)

    def job_ready(self, job: str) -> int:
        """The end of the job's last operation; before its first, its release or its parts' end."""
        its_job, bookings = _find(job, self._jobs, "job"), self._bookings
        return bookings.timing.arrival(its_job, bookings.last.get(job), None, bookings.job_free)

    def machine_ready(self, machine: str) -> int:
        """The end of the machine's last operation; before its first, when it is available."""
        return _find(machine, self._bookings.machine_free, "machine")

    def worker_ready(self, worker: str) -> int:
        """The end of the worker's last operation; before the first, when they are available."""
        return _find(worker, self._bookings.worker_free, "worker")

    def copy(self) -> Self:
        """A builder that goes on independently from here, for looking ahead. It is cheap."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        for name in ("_bookings", "_frontiers", "_unfinished", "_rows"):
            setattr(twin, name, getattr(self, name).copy())
        return twin

    __copy__ = copy
    tied_job = job_to_continue  # its released name

    def _awaited(self, job: Job) -> list[str]:
        if (begun := self.job_to_continue()) and begun != job.id:
            return [begun]
        return [part for part in job.after if part in self._unfinished]

    def _timed(self, job: Job, frontier: Frontier, move: Move) -> ScheduledOperation | None:
        if self._stretch is None:
            return self._bookings.next_row(job, frontier.plan.id, move.step.operation, *move[1:])
        longer = self._longer(self._stretch, job, frontier, move)
        return longer.rows[-1] if longer else None

    def _longer(self, stretch: Stretch, job: Job, frontier: Frontier, move: Move) -> Stretch | None:
        longer = stretch.longer(job, frontier.plan, move)
        if longer and self._foresight:
            left = frontier.after(move.step)
            if not self._foresight.can_finish(job, left, longer.closed_if_free(left)):
                return None
        return longer

    def _book(self, job: Job, frontier: Frontier, move: Move) -> ScheduledOperation | None:
        if self._stretch is None:
            if not (row := self._timed(job, frontier, move)):
                return None
            self._bookings.append(job, move.step.operation, row)
            self._rows.append(row)
        elif longer := self._longer(self._stretch, job, frontier, move):
            self._rows[len(self._rows) - len(self._stretch.rows) :] = longer.rows
            self._stretch = longer.closed_if_free(frontier.after(move.step))
            self._bookings, row = longer.after, longer.rows[-1]
        else:
            return None
        [left] = self._frontiers[job.id] = [frontier.after(move.step)]
        if not left.ready:
            del self._unfinished[job.id]
            self._bookings.complete(job, row.end)
        return row

    def _advice(self, job: str) -> str:
        if job not in self._unfinished:
            return "it is complete"
        moves = [
            f"{c.plan}/{_describe(c.operation, c.machine, c.worker)}" for c in self.choices(job)
        ]
        if not moves and self._stretch:
            return "no shift is long enough for it, or its waits clash"
        if not moves:
            return "no shift is long enough for it" + (
                ", or no pool large enough" if self._instance.pools else ""
            )
        more = ", …" if len(moves) > _CHOICES_SHOWN else ""
        return f"it can do {', '.join(moves[:_CHOICES_SHOWN])}{more}"


def _find(name: str, known: Mapping[str, T], kind: str) -> T:
    try:
        return known[name]
    except KeyError:
        raise ValueError(f"unknown {kind} {name!r}; {suggest(str(name), known)}") from None


def _describe(operation: str, machine: str, worker: str | None) -> str:
    return f"{operation} on {machine}" + (f" with {worker}" if worker is not None else "")
