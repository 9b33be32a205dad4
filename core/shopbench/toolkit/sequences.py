"""Times sequences as early as possible, and finds the cycles that make it impossible."""

import heapq
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from shopbench.model import Instance, Plan, ScheduledOperation
from shopbench.support.errors import InputError
from shopbench.toolkit.longest_paths import earliest_times
from shopbench.toolkit.timeline import Insertions, Timeline, Visit
from shopbench.toolkit.timing import Timing

_MOST_CYCLES_TRACED = 100


class Timed(NamedTuple):
    """Rows with times.

    Attributes:
        order: The index of the visit that each row comes from.
        cycles: The indexes of rows that wait for each other. Times after one mean nothing.
    """

    rows: Sequence[ScheduledOperation]
    order: Sequence[int]
    cycles: Sequence[Sequence[int]] = ()
    notes: tuple[str, ...] = ()


def time_sequences(
    instance: Instance,
    visits: Sequence[Visit],
    plans: Mapping[str, Plan],
    decode: str | None = None,
    trips: Sequence[int] = (),
) -> Timed:
    """Each machine does its visits in the order given. A deadlock is noted, and then broken.

    With ``decode`` (``append`` or ``insert``) they are placed one by one in the order given.
    ``trips`` has the indexes of the visits that name a vehicle, in each vehicle's order.
    """
    timed = _with_free_storage(instance, visits, plans, decode)
    if instance.vehicles and not trips:
        note = "vehicles make their trips in the order in which the operations were timed"
        timed = timed._replace(notes=(*timed.notes, note))
    is_whole = all(
        v.operation and v.operation.time(v.machine, v.worker) is not None for v in visits
    )
    if timed.cycles or not is_whole or not (trips or Timing(instance).has_storage_limits):
        return timed
    order = sorted(range(len(visits)), key=lambda at: (timed.rows[at].start, timed.rows[at].end))
    placed = sorted(range(len(order)), key=order.__getitem__)
    carried = [at for at, row in enumerate(timed.rows) if row.vehicle]
    if trips:
        carried = _in_turn(timed, carried, trips)
    in_time = [timed.rows[at] for at in order]
    rows, cycle = earliest_times(instance, in_time, [placed[at] for at in carried])
    if cycle and (timed.notes or decode == "insert"):
        cause = "the file leaves some orders open, and the one tried deadlocks"
        raise InputError(f"{cause} under blocking, a max wait or the trips; give the times")
    cycles = [[order[at] for at in cycle]] if cycle else []
    return timed._replace(rows=[rows[at] for at in placed], cycles=cycles)


def _in_turn(timed: Timed, carried: Sequence[int], trips: Sequence[int]) -> list[int]:
    """The rows that need a trip, in the order of the visits in ``trips``."""
    turns = {visit: turn for turn, visit in enumerate(trips)}
    for row in (timed.rows[at] for at in carried if timed.order[at] not in turns):
        cause = f"job {row.job} operation {row.operation} needs a trip, but no vehicle lists it"
        raise InputError(cause)
    return sorted(carried, key=lambda at: turns[timed.order[at]])


def _with_free_storage(
    instance: Instance, visits: Sequence[Visit], plans: Mapping[str, Plan], decode: str | None
) -> Timed:
    timeline = Insertions(instance) if decode == "insert" else Timeline(instance)
    if decode:
        return Timed([timeline.place(visit) for visit in visits], range(len(visits)))
    queues = _Queues(instance, visits, plans)
    is_open = bool(instance.workers or instance.pools) or not all(
        plan.runs_as_listed() for plan in plans.values()
    )
    ready = [(timeline.earliest(visits[index])[0], index) for index in queues.ready_heads()]
    heapq.heapify(ready)
    cycles: list[list[int]] = []
    rows: dict[int, ScheduledOperation] = {}
    while len(rows) < len(visits):
        if ready:
            start, index = heapq.heappop(ready)
            if is_open and (now := timeline.earliest(visits[index])[0]) > start:
                heapq.heappush(ready, (now, index))  # its job or its worker has moved on
                continue
        elif len(cycles) < _MOST_CYCLES_TRACED:
            cycles.append(queues.cycle())
            index = cycles[-1][0]
        else:
            index = queues.any_head()
        rows[index] = timeline.place(visits[index])
        for freed in queues.finish(index):
            heapq.heappush(ready, (timeline.earliest(visits[freed])[0], freed))

    row_of = {index: row for row, index in enumerate(rows)}
    waits = [[row_of[index] for index in cycle] for cycle in _disjoint(cycles)]
    note = (
        "where a job's or a worker's order is open, the operation that can start first goes first"
    )
    if instance.pools:
        note = note.replace("a job's or a worker's", "a job's, a worker's or a pool's")
    return Timed(list(rows.values()), list(rows), waits, (note,) if is_open else ())


class _Queues:
    """Each machine's steps that are not done, and what each of them still waits for.

    Nodes below ``len(steps)`` are steps. Each job has one more, which stands for its completion.
    """

    def __init__(
        self, instance: Instance, steps: Sequence[Visit], plans: Mapping[str, Plan]
    ) -> None:
        self._steps = steps
        self._queues: dict[str, deque[int]] = defaultdict(deque)
        self._needs: dict[int, set[int]] = defaultdict(set)
        self._frees: dict[int, list[int]] = defaultdict(list)
        parts = {job.id: job.after for job in instance.jobs}
        wanted = {part for after in parts.values() for part in after if part in plans}
        completion = {job: node for node, job in enumerate(sorted(wanted), start=len(steps))}
        first: dict[tuple[str, str], int] = {}
        for index, step in enumerate(steps):
            self._queues[step.machine].append(index)
            first.setdefault((step.job, step.name), index)
            self._link(index, completion.get(step.job))
            for part in parts.get(step.job, ()):
                self._link(completion.get(part), index)
        for job, plan in plans.items():
            for earlier, later in plan.arcs():
                self._link(first.get((job, earlier)), first.get((job, later)))

    def ready_heads(self) -> list[int]:
        return [queue[0] for queue in self._queues.values() if not self._needs[queue[0]]]

    def any_head(self) -> int:
        return next(iter(self._queues.values()))[0]

    def finish(self, index: int) -> list[int]:
        """Take a machine's first step off its queue. Returns the steps that can now begin."""
        machine = self._steps[index].machine
        self._queues[machine].popleft()
        touched = set(self._release(index))
        if self._queues[machine]:
            touched.add(self._queues[machine][0])
        else:
            del self._queues[machine]
        return [each for each in touched if not self._needs[each] and self._is_head(each)]

    def cycle(self) -> list[int]:
        """With every machine blocked: a first step, the step it needs, that machine's first, …"""
        path: list[int] = []
        visited: dict[int, int] = {}
        head = self.any_head()
        while head not in visited:
            visited[head] = len(path)
            needed = min(self._needs[head])
            if needed >= len(self._steps):
                needed = min(self._needs[needed])
            path += [head, needed]
            head = self._queues[self._steps[needed].machine][0]
        return list(dict.fromkeys(path[visited[head] :]))

    def _link(self, earlier: int | None, later: int | None) -> None:
        if earlier is not None and later is not None and earlier not in self._needs[later]:
            self._needs[later].add(earlier)
            self._frees[earlier].append(later)

    def _release(self, node: int) -> list[int]:
        steps = []
        for later in self._frees.pop(node, ()):
            self._needs[later].remove(node)
            if later < len(self._steps):
                steps.append(later)
            elif not self._needs[later]:
                steps += self._release(later)
        return steps

    def _is_head(self, index: int) -> bool:
        queue = self._queues.get(self._steps[index].machine)
        return queue is not None and queue[0] == index


def _disjoint(cycles: Sequence[list[int]]) -> list[list[int]]:
    """The cycles that share no step with an earlier one: the others mostly repeat its fault."""
    kept: list[list[int]] = []
    seen: set[int] = set()
    for cycle in cycles:
        if seen.isdisjoint(cycle):
            kept.append(cycle)
        seen.update(cycle)
    return kept
