"""An instance as flat integer arrays, for compiled and vectorised solvers."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from shopbench.model import (
    Instance,
    Job,
    Objective,
    Operation,
    Plan,
    ScheduledOperation,
    Solution,
    Weights,
    merged,
)
from shopbench.support.errors import InputError
from shopbench.toolkit.calendars import hours_of
from shopbench.toolkit.pools import demands_of
from shopbench.toolkit.timing import Timing

Integers = NDArray[np.int64]

_LARGEST_OBJECTIVE = 2**60
_LARGEST_COMPACT_TABLE = 2**23  # cells
_NONE = np.zeros(0, np.int64)


class Arrays(NamedTuple):
    """Jobs, plans, operations, modes and machines are numbered from 0 as the instance lists them.

    The operations of every plan are there, chosen or not. A *mode* is one way to do one
    operation: a machine, perhaps with a worker. A *resource* is a machine, or counted on from the
    last of those, a worker, and then a pool.
    An array named ``…_start`` cuts another into slices: the modes of
    operation ``o`` are ``mode_start[o]`` up to ``mode_start[o + 1]``.

    numba takes the whole tuple as one argument.
    """

    objective: int  # its place in ``Objective``, from 0 for makespan; -1 for a sum of ``weights``
    horizon: int  # no schedule without needless waiting ends later than this

    machine_available: Integers

    job_release: Integers
    job_due: Integers  # the horizon, for a job that has none
    job_weight: Integers
    part_start: Integers  # by job, into ``parts``
    parts: Integers  # the jobs that a job comes after
    assembly_start: Integers  # by job, into ``assemblies``
    assemblies: Integers  # the jobs that come after a job

    plan_start: Integers  # by job
    operation_start: Integers  # by plan

    operation_job: Integers
    operation_plan: Integers
    operation_family: Integers  # family 0 stands for all those that no setup mentions
    predecessor_start: Integers  # by operation, into ``predecessors``
    predecessors: Integers
    successor_start: Integers  # by operation, into ``successors``
    successors: Integers

    mode_start: Integers  # by operation
    mode_operation: Integers
    mode_machine: Integers
    mode_duration: Integers

    initial_setup: Integers  # [machine, family]
    setup: Integers  # [machine, family before, family after]; empty if ``setup_keys`` has them
    transport: Integers  # [from machine, to machine]

    setup_keys: Integers = _NONE  # sorted: (machine × families + before) × families + after
    setup_times: Integers = _NONE
    weights: Integers = _NONE  # by metric, in the order of ``Objective``
    job_deadline: Integers = _NONE  # the horizon, for a job that has none
    operation_pausable: Integers = _NONE
    mode_worker: Integers = _NONE  # -1 for nobody
    worker_available: Integers = _NONE
    break_start: Integers = _NONE  # by resource, into ``breaks``
    breaks: Integers = _NONE  # [span, from or to]; sorted, and none touches another
    shift_period: Integers = _NONE  # by resource; 0 without shifts
    shift_start: Integers = _NONE  # by resource, into ``shifts``
    shifts: Integers = _NONE  # as ``breaks``
    waits: Integers = _NONE  # [operation, min or max]; the max is -1 if there is none
    machine_blocking: Integers = _NONE
    machine_power: Integers = _NONE  # [machine, working or idle]
    vehicles: int = 0
    depot: int = -1  # a machine, or the place after the last machine
    travel: Integers = _NONE  # ``transport``, with a row and a column for that place
    shifts_from: Integers = _NONE  # by resource; before this, only its breaks close it
    start_up_time: Integers = _NONE  # by operation
    demand_start: Integers = _NONE  # by operation, into ``demands``
    demands: Integers = _NONE  # [demand, field]: the fields of ``toolkit.pools.Demand``
    capacity_start: Integers = _NONE  # by pool, into ``capacities``
    capacities: Integers = _NONE  # [step, until or count]
    capacity_period: Integers = _NONE  # by pool: so much of its steps' end then repeats
    repetition: Integers = _NONE  # when the last break or overtime ends, and the common period

    def setup_time(self, machine: int, before: int, after: int) -> int:
        """The setup between two families, whichever form the table has."""
        if self.setup.size:
            return int(self.setup[machine, before, after])
        families = self.initial_setup.shape[1]
        key = (machine * families + before) * families + after
        at = int(np.searchsorted(self.setup_keys, key))
        return int(self.setup_times[at]) if key in self.setup_keys[at : at + 1] else 0


def to_arrays(instance: Instance, *, compact: bool = False, horizon: int = 0) -> Arrays:
    """With ``compact``, or if memory is short, a large table of setups holds only its entries.

    A later ``horizon`` than the usual leaves room for the waiting that an extension asks for.
    """
    jobs, objective = instance.jobs, instance.objective
    machine_number = {machine.id: number for number, machine in enumerate(instance.machines)}
    job_number = {job.id: number for number, job in enumerate(jobs)}
    plans = [plan for job in jobs for plan in job.plans]
    steps = _operations(instance)
    listed = [operation.modes() for _, _, operation in steps]
    worker_number = {None: -1} | {worker.id: n for n, worker in enumerate(instance.workers)}
    timing, pool_number = Timing(instance), {pool.id: n for n, pool in enumerate(instance.pools)}
    capacities = [timing.capacity(pool.id) for pool in instance.pools]
    demands = [demands_of(operation) if capacities else () for _, _, operation in steps]
    resources = [*map(hours_of, (*instance.machines, *instance.workers))]
    resources += [each.hours for each in capacities]
    breaks = [each.breaks for each in resources]
    shifts = [merged(each.shifts.open) if each.shifts else [] for each in resources]

    family_number = _number_families(instance, steps)
    initial_setup, setup, keys, times = _setup_tables(
        instance, machine_number, family_number, compact
    )
    places = {instance.depot or "": len(machine_number), **machine_number}
    travel = _transport_table(instance, places, len(machine_number) + 1)
    waits = ((op.wait.min, -1 if op.wait.max is None else op.wait.max) for _, _, op in steps)
    powers = ((machine.power.working, machine.power.idle) for machine in instance.machines)
    horizon = max(horizon, timing.horizon())
    _require_64_bits(instance, horizon)

    plan_start = _starts(len(job.plans) for job in jobs)
    operation_start = _starts(len(plan.operations) for plan in plans)
    mode_start = _starts(map(len, listed))
    operation_plan = _owners(operation_start)
    arcs = _numbered_arcs(plans, operation_start.tolist())
    joins = {(job_number[part], job_number[job.id]) for job in jobs for part in job.after}
    successor_start, successors = _adjacency(arcs, len(steps))
    predecessor_start, predecessors = _adjacency({(b, a) for a, b in arcs}, len(steps))
    assembly_start, assemblies = _adjacency(joins, len(jobs))
    part_start, parts = _adjacency({(b, a) for a, b in joins}, len(jobs))

    return Arrays(
        objective=-1 if isinstance(objective, Weights) else list(Objective).index(objective),
        horizon=horizon,
        machine_available=_array(machine.available_from for machine in instance.machines),
        job_release=_array(job.release for job in jobs),
        job_due=_array(horizon if job.due is None else job.due for job in jobs),
        job_weight=_array(job.weight for job in jobs),
        part_start=part_start,
        parts=parts,
        assembly_start=assembly_start,
        assemblies=assemblies,
        plan_start=plan_start,
        operation_start=operation_start,
        operation_job=_owners(plan_start)[operation_plan],
        operation_plan=operation_plan,
        operation_family=_array(family_number.get(job.family_of(op), 0) for job, _, op in steps),
        predecessor_start=predecessor_start,
        predecessors=predecessors,
        successor_start=successor_start,
        successors=successors,
        mode_start=mode_start,
        mode_operation=_owners(mode_start),
        mode_machine=_array(machine_number[m] for each in listed for m, _, _ in each),
        mode_duration=_array(time for each in listed for _, _, time in each),
        initial_setup=initial_setup,
        setup=setup,
        transport=travel[:-1, :-1].copy(),
        setup_keys=keys[: 0 if setup.size else None],
        setup_times=times[: 0 if setup.size else None],
        weights=_array(objective.weights.get(metric, 0) for metric in Objective),
        job_deadline=_array(horizon if job.deadline is None else job.deadline for job in jobs),
        operation_pausable=_array(operation.pausable for _, _, operation in steps),
        mode_worker=_array(worker_number[w] for each in listed for _, w, _ in each),
        worker_available=_array(worker.available_from for worker in instance.workers),
        break_start=_starts(map(len, breaks)),
        breaks=_rows(chain.from_iterable(breaks), 2),
        shift_period=_array(each.shifts.period if each.shifts else 0 for each in resources),
        shift_start=_starts(map(len, shifts)),
        shifts=_rows(chain.from_iterable(shifts), 2),
        waits=_rows(waits, 2),
        machine_blocking=_array(machine.blocking for machine in instance.machines),
        machine_power=_rows(powers, 2),
        vehicles=len(instance.vehicles),
        depot=places[instance.depot or ""],
        travel=travel,
        shifts_from=_array(each.shifts_from for each in resources),
        start_up_time=_array(
            op.start_up.time if op.start_up and op.start_up_uses() else 0 for _, _, op in steps
        ),
        demand_start=_starts(map(len, demands)),
        demands=_rows(((pool_number[d.pool], *d[1:]) for each in demands for d in each), 4),
        capacity_start=_starts(len(each.steps) for each in capacities),
        capacities=_rows((step for each in capacities for step in each.steps), 2),
        capacity_period=_array(each.period for each in capacities),
        repetition=_array(min(horizon, each) for each in timing.repetition),
    )


def to_solution(
    instance: Instance,
    arrays: Arrays,
    modes: Iterable[int],
    starts: Iterable[int],
    ends: Iterable[int] | None = None,
    trips: Iterable[Sequence[int]] | None = None,
) -> Solution:
    """The schedule in which each of ``modes`` begins at the matching one of ``starts``.

    Give them in an order in which they could be dispatched: it settles ties between operations
    of length 0. A caller that knows the ``ends`` saves the look at the calendars. A shop with
    vehicles needs ``trips``: for each mode the vehicle's number, or -1 for none, and the pickup.
    """
    steps = _operations(instance)
    chosen, begins = _array(modes), _array(starts)
    rows, timing = [], Timing(instance)
    workers = [*(worker.id for worker in instance.workers), None]
    for number, machine, worker, start, end in zip(
        arrays.mode_operation[chosen].tolist(),
        arrays.mode_machine[chosen].tolist(),
        arrays.mode_worker[chosen].tolist(),
        begins.tolist(),
        (begins + arrays.mode_duration[chosen] if ends is None else _array(ends)).tolist(),
        strict=True,
    ):
        job, plan, operation = steps[number]
        doers = instance.machines[machine].id, workers[worker]
        rows.append(
            ScheduledOperation(
                job=job.id,
                plan=plan.id,
                operation=operation.id,
                machine=doers[0],
                start=start,
                end=timing.end(operation, *doers, start)
                if operation.pausable and ends is None
                else end,
                worker=doers[1],
            )
        )
    for at, (vehicle, pickup) in enumerate(() if trips is None else trips):
        if vehicle >= 0:
            rows[at] = evolve(rows[at], vehicle=instance.vehicles[vehicle].id, pickup=int(pickup))
    return Solution(instance=instance.name, operations=rows)


def from_solution(
    instance: Instance, arrays: Arrays, solution: Solution
) -> tuple[Integers, Integers]:
    """The modes and starts of a feasible schedule that names its plans, in order of time."""
    steps = _operations(instance)
    known = {(job.id, plan.id, op.id): (number, op) for number, (job, plan, op) in enumerate(steps)}
    rows = sorted(solution.operations, key=lambda row: (row.start, row.end))
    modes = []
    for row in rows:
        number, operation = known[row.job, row.plan or "", row.operation]
        doers = [mode[:2] for mode in operation.modes()]
        modes.append(arrays.mode_start[number] + doers.index((row.machine, row.worker)))
    return _array(modes), _array(row.start for row in rows)


def _operations(instance: Instance) -> list[tuple[Job, Plan, Operation]]:
    return [
        (job, plan, op) for job in instance.jobs for plan in job.plans for op in plan.operations
    ]


def _array(values: Iterable[int]) -> Integers:
    return np.fromiter(values, dtype=np.int64)


def _rows(rows: Iterable[Iterable[int]], width: int) -> Integers:
    return _array(chain.from_iterable(rows)).reshape(-1, width)


def _starts(sizes: Iterable[int]) -> Integers:
    return _array(accumulate(sizes, initial=0))


def _owners(starts: Integers) -> Integers:
    """For each item, the number of the slice that it lies in."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int64), np.diff(starts))


def _numbered_arcs(plans: Sequence[Plan], operation_start: Sequence[int]) -> set[tuple[int, int]]:
    arcs: set[tuple[int, int]] = set()
    for plan, first in zip(plans, operation_start, strict=False):
        number = {operation.id: index for index, operation in enumerate(plan.operations, first)}
        arcs.update((number[earlier], number[later]) for earlier, later in plan.arcs())
    return arcs


def _adjacency(arcs: set[tuple[int, int]], size: int) -> tuple[Integers, Integers]:
    ordered = sorted(arcs)
    sources = _array(source for source, _ in ordered)
    starts = np.searchsorted(sources, np.arange(size + 1)).astype(np.int64)
    return starts, _array(target for _, target in ordered)


def _number_families(
    instance: Instance, steps: Sequence[tuple[Job, Plan, Operation]]
) -> dict[str, int]:
    mentioned: set[str] = set()
    for table in instance.setups.values():
        mentioned.update(table.initial, table.between, *table.between.values())
    used = dict.fromkeys(job.family_of(operation) for job, _, operation in steps)
    return {family: n for n, family in enumerate((f for f in used if f in mentioned), start=1)}


def _setup_tables(
    instance: Instance, machine_number: dict[str, int], family_number: dict[str, int], compact: bool
) -> tuple[Integers, Integers, Integers, Integers]:
    """The initial setups, the table of the others if it is wanted, and their keys and times."""
    machines, families = len(machine_number), len(family_number) + 1
    initial = np.zeros((machines, families), dtype=np.int64)
    entries: dict[int, int] = {}
    for name, table in instance.setups.items():
        machine = machine_number[name]
        for family in table.initial.keys() & family_number.keys():
            initial[machine, family_number[family]] = table.initial[family]
        for before in table.between.keys() & family_number.keys():
            row = (machine * families + family_number[before]) * families
            times = table.between[before].items()
            entries |= {row + family_number[f]: time for f, time in times if f in family_number}
    entries.setdefault(0, 0)  # so that there are keys whenever there is no table
    keys = np.sort(_array(entries))
    values = _array(map(entries.__getitem__, keys.tolist()))
    between = np.zeros((machines, 0, 0), dtype=np.int64)
    if not compact or machines * families**2 <= max(_LARGEST_COMPACT_TABLE, 8 * len(keys)):
        with suppress(MemoryError):
            between = np.zeros((machines, families, families), dtype=np.int64)
            between.reshape(-1)[keys] = values
    return initial, between, keys, values


def _transport_table(instance: Instance, places: dict[str, int], size: int) -> Integers:
    table = np.zeros((size, size), dtype=np.int64)
    for origin, row in instance.transport.items():
        for destination, time in row.items():
            table[places[origin], places[destination]] = time
    return table


def _require_64_bits(instance: Instance, horizon: int) -> None:
    weights = instance.objective.weights
    power = sum(each.power.working + each.power.idle for each in instance.machines)
    factor = sum(weights.values()) + weights.get(Objective.ENERGY, 0) * power
    overdue = -min(0, *(job.due or 0 for job in instance.jobs))
    if (horizon + overdue) * max(1, factor) * max(
        1, sum(job.weight for job in instance.jobs)
    ) > _LARGEST_OBJECTIVE:
        raise InputError(
            "the times and weights are too large for 64-bit arithmetic; scale them down"
        )
