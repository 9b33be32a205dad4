"""The shop floor as kernels hold it: the instance in records, and how far a schedule has come."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shopbench.toolkit.arrays import Arrays, Integers
from shopbench.toolkit.compiled.tables import Records, record_type, table

NONE = -1
NEVER = 2**62
"""Later than any time, and worse than any objective."""

# Each ``first_…`` and ``end_…`` pair marks a slice. A *source* is a job that this one is assembled
# from, and a *use* is one that is assembled from it.
_JOB = record_type(
    "release due deadline weight", "first_plan end_plan first_source end_source first_use end_use"
)
_OPERATION = record_type(
    "",
    "job plan first_mode end_mode first_predecessor end_predecessor first_successor end_successor",
)
# ``worker`` is a resource. Without a worker it is the machine again, which needs no special case.
_MODE = record_type("duration", "operation job machine worker family pausable")
# A calendar remembers its last look-up: it is closed from ``asked`` until ``opens``, and then open
# until ``closes``.
_CALENDAR = record_type(
    "available period shifts_from asked opens closes", "first_break end_break first_shift end_shift"
)
# ``last`` is the mode that was appended last, or NONE, and ``free`` is its end.
_RESOURCE = record_type("free last load setups")
_PART = record_type("free last")
_VEHICLE = record_type("free place last")
_MACHINE = record_type("blocking working idle")
_WAIT = record_type("least most")  # the most is NEVER if there is none
# An operation is ``plain`` if its pools always have the same capacity, and that is enough for it.
# ``pools`` has a bit for each that it needs.
_NEEDS = record_type("start_up pools", "first_demand end_demand plain")
_DEMAND = record_type("amount need", "pool is_start_up")
# ``first_hold`` is its place in a floor's ``holds``, and ``first_gap`` in those of ``Lanes``.
_POOL = record_type("most period", "calendar first_step end_step first_hold first_gap")
# So much is ``held`` from the row before ``until`` this time, when the mode ``last`` lets go.
HOLD = record_type("until held last")


class Pools(NamedTuple):
    """The pools, and what the operations need of them."""

    needs: Records  # by operation
    demands: Records
    pools: Records
    capacities: Integers
    calm_from: int  # no break or overtime ends later
    cycle: int  # after which all shifts repeat
    room_in_lanes: int


class Floor(NamedTuple):
    """Numbered as ``Arrays`` is. It belongs to one thread: ``twin`` makes another's."""

    horizon: int
    machines: int  # the first so many resources
    has_setups: bool
    has_lags: bool  # transport, or a min wait
    has_calendars: bool
    has_ties: bool  # the released name of ``has_storage_limits``
    has_vehicles: bool
    depot: int
    weights: Integers  # by metric
    jobs: Records
    plans: Integers  # a plan's operations are ``plans[plan]`` up to ``plans[plan + 1]``
    operations: Records
    modes: Records
    links: Integers  # sources, uses, predecessors and successors
    waits: Records  # by operation
    traits: Records  # by machine
    transport: Integers  # between places: the machines, and then the depot unless it is one
    initial_setup: Integers
    setups: Integers  # by (machine × families + before) × families + after, or beside their keys
    setup_keys: Integers
    spans: Integers  # breaks and shifts
    calendars: Records  # by resource
    resources: Records
    parts: Records  # by job
    fleet: Records
    cells: Integers  # the memory of resources, parts, fleet and holds, to save and restore at once
    has_storage_limits: bool = False  # blocking or a max wait, which appending cannot keep
    has_pools: bool = False
    pools: Any = None  # ``Pools``
    holds: Any = None  # each pool's steps of what is held, the last until NEVER; also in ``cells``

    @classmethod
    def of(cls, arrays: Arrays) -> "Floor":
        machines, operation = len(arrays.machine_available), arrays.mode_operation
        links = (arrays.parts, arrays.assemblies, arrays.predecessors, arrays.successors)
        uses, predecessors, successors, _ = np.cumsum([len(each) for each in links])
        setups = arrays.setup.reshape(-1) if arrays.setup.size else arrays.setup_times
        calendars = _calendars(arrays)
        staffed = arrays.mode_worker != NONE
        (least, most), (working, idle) = arrays.waits.T, arrays.machine_power.T
        follows = _all_but_lone(arrays.predecessor_start, arrays)
        leads = _all_but_lone(arrays.successor_start, arrays)[operation]
        blocks = arrays.machine_blocking[arrays.mode_machine[leads]].any()
        has_storage_limits = bool(blocks or (most[follows] >= 0).any())
        pools, holds = _pools(arrays)
        resources = len(calendars) - len(pools.pools)
        return cls(
            horizon=arrays.horizon,
            machines=machines,
            has_setups=bool(setups.any() or arrays.initial_setup.any()),
            has_lags=bool(arrays.transport.any() or least.any()),
            has_calendars=bool(len(arrays.breaks) or calendars["period"].any()),
            has_storage_limits=has_storage_limits,
            has_ties=has_storage_limits,
            has_vehicles=arrays.vehicles > 0,
            depot=arrays.depot,
            weights=arrays.weights,
            jobs=table(
                _JOB,
                release=arrays.job_release,
                due=arrays.job_due,
                deadline=np.minimum(arrays.job_deadline, arrays.horizon),
                weight=arrays.job_weight,
                plans=arrays.plan_start,
                sources=arrays.part_start,
                uses=arrays.assembly_start + uses,
            ),
            plans=arrays.operation_start,
            operations=table(
                _OPERATION,
                job=arrays.operation_job,
                plan=arrays.operation_plan,
                modes=arrays.mode_start,
                predecessors=arrays.predecessor_start + predecessors,
                successors=arrays.successor_start + successors,
            ),
            modes=table(
                _MODE,
                duration=arrays.mode_duration,
                operation=operation,
                job=arrays.operation_job[operation],
                machine=arrays.mode_machine,
                worker=np.where(staffed, machines + arrays.mode_worker, arrays.mode_machine),
                family=arrays.operation_family[operation],
                pausable=arrays.operation_pausable[operation],
            ),
            links=np.concatenate(links),
            waits=table(_WAIT, least=least, most=np.where(most < 0, NEVER, most)),
            traits=table(_MACHINE, blocking=arrays.machine_blocking, working=working, idle=idle),
            transport=arrays.travel,
            initial_setup=arrays.initial_setup,
            setups=setups,
            setup_keys=arrays.setup_keys,
            spans=np.concatenate([arrays.breaks, arrays.shifts]),
            calendars=calendars,
            has_pools=len(arrays.demands) > 0,
            pools=pools,
            **_progress(resources, len(arrays.job_release), arrays.vehicles, holds),
        )

    def twin(self) -> "Floor":
        """Another floor of the same shop. Like a new one, it must be cleared before use."""
        progress = _progress(len(self.resources), len(self.parts), len(self.fleet), len(self.holds))
        return self._replace(calendars=self.calendars.copy(), **progress)  # type: ignore[arg-type]


def _all_but_lone(arc_start: Integers, arrays: Arrays) -> NDArray[np.bool_]:
    """By operation, whether it has such arcs, or another operation of its plan has none either."""
    bare = np.diff(arc_start) == 0
    others = np.bincount(arrays.operation_plan, bare)[arrays.operation_plan] > 1
    return np.asarray(~bare | others)


def _calendars(arrays: Arrays) -> Records:
    open_time = np.append(0, np.cumsum(arrays.shifts[:, 1] - arrays.shifts[:, 0]))
    ever_closed = np.diff(open_time[arrays.shift_start]) < arrays.shift_period
    of_pools = np.zeros_like(arrays.capacity_period)
    return table(
        _CALENDAR,
        available=np.concatenate([arrays.machine_available, arrays.worker_available, of_pools]),
        shifts_from=arrays.shifts_from,
        period=arrays.shift_period * ever_closed,
        breaks=arrays.break_start,
        shifts=arrays.shift_start + len(arrays.breaks),
    )


def _pools(arrays: Arrays) -> tuple[Pools, int]:
    """Also gives the number of a floor's holds."""
    count, operations = len(arrays.capacity_period), len(arrays.operation_job)
    pool, amount, need, is_start_up = arrays.demands.T
    steps = np.diff(arrays.capacity_start)
    most = np.zeros(count, np.int64)
    np.maximum.at(most, np.repeat(np.arange(count), steps), arrays.capacities[:, 1])
    users = np.bincount(pool, minlength=count)
    # Appending leaves a step for each amount that is held. With gaps, each hold may make two.
    holds, gaps = (np.append(0, np.cumsum(n + 3)) for n in (np.minimum(most, users), 2 * users))
    operation = np.repeat(np.arange(operations), np.diff(arrays.demand_start))
    is_plain, bits = np.ones(operations, bool), np.zeros(operations, np.int64)
    is_plain[operation[(steps[pool] > 1) | (np.maximum(need, 1) > most[pool])]] = False
    np.bitwise_or.at(bits, operation, 1 << pool % 63)
    first_calendar = len(arrays.machine_available) + len(arrays.worker_available)
    pools = Pools(
        needs=table(
            _NEEDS,
            start_up=arrays.start_up_time,
            pools=bits,
            demands=arrays.demand_start,
            plain=is_plain,
        ),
        demands=table(_DEMAND, amount=amount, need=need, pool=pool, is_start_up=is_start_up),
        pools=table(
            _POOL,
            most=most,
            period=arrays.capacity_period,
            calendar=first_calendar + np.arange(count),
            steps=arrays.capacity_start,
            first_hold=holds[:-1],
            first_gap=gaps[:-1],
        ),
        capacities=arrays.capacities,
        calm_from=int(arrays.repetition[0]),
        cycle=int(arrays.repetition[1]),
        room_in_lanes=int(gaps[-1]),
    )
    return pools, int(holds[-1])


def _progress(resources: int, jobs: int, vehicles: int, holds: int) -> dict[str, Records]:
    kinds = {
        "resources": (_RESOURCE, resources),
        "parts": (_PART, jobs),
        "fleet": (_VEHICLE, vehicles),
        "holds": (HOLD, holds),
    }
    sizes = [kind.itemsize // 8 * count for kind, count in kinds.values()]
    cells = np.zeros(sum(sizes), np.int64)
    views = zip(kinds.items(), np.split(cells, np.cumsum(sizes)[:-1]), strict=True)
    return {name: part.view(kind).view(np.recarray) for (name, (kind, _)), part in views} | {
        "cells": cells
    }
