"""How the search lays out an instance and a schedule in memory.

Everything about one operation sits in one record, so a step along the graph touches one place.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import shopbench
from shopbench.toolkit import Integers
from shopbench_plugins.kernels.records import Links, Records, record_type, records
from shopbench_plugins.kernels.schedule import UNSCHEDULED

# ``end`` is the operation's head plus its duration. ``tail`` is the longest path from its start to
# the end of the schedule. A lag is the wait on the arc from the previous operation: a transport or
# a setup, or where there is none before, the time from which the job or the machine is ready.
# ``rank`` is its place in the topological order, and ``slot`` its place on its machine.
NODE = record_type(
    "end tail duration job_lag machine_lag",
    "job_previous job_next machine_previous machine_next rank slot machine mode marked",
)
OPERATION = record_type("", "job family first_mode end_mode first_successor end_successor")
MODE = record_type("duration", "operation machine")
JOB = record_type("release due weight", "first_part end_part first_assembly end_assembly")
ROUTE = record_type("", "first last")
MACHINE = record_type("length load")
# Workers' links are apart from the nodes, which stay small for the shops that have none.
HAND = record_type("lag", "previous next worker turn")
WINDOW = record_type("least first last")


class Shop(NamedTuple):
    """The instance, which threads share. Each ``first_…`` and ``end_…`` pair marks a slice.

    The proofs that a move makes no cycle need positive durations. So all times are multiplied by
    ``unit``, one more than the number of operations that may take no time, and those take 1.
    Dividing a start by ``unit`` gives the true one exactly.
    """

    objective: int
    unit: int
    plain: bool  # no lags and no assembly: the inner loops skip them
    assembled: bool
    reorderable: bool  # some plan has a partial order
    staffed: bool  # some operation needs a worker
    jobs: Records
    parts: Integers
    assemblies: Integers
    operations: Records
    successors: Integers
    modes: Records
    first_start: Integers  # [machine, family]: availability plus initial setup
    setup: Integers
    setup_keys: Integers  # see ``Arrays``
    setup_times: Integers
    transport: Integers
    mode_worker: Integers  # one past the last worker for nobody, who takes no turns
    worker_ready: Integers


class Graph(NamedTuple):
    """A schedule as a disjunctive graph over the operations of the chosen plans.

    The last node stands for "no operation". Its times are 0, so most loops need no test for it.
    """

    nodes: Records
    order: Links  # the first ``size[0]`` are the scheduled operations, in topological order
    size: Links
    sequences: Links  # [machine, slot]
    machines: Records
    routes: Records  # by job
    scratch: Integers
    hands: Records  # by operation
    rosters: Links  # [worker, turn]
    workers: Records
    windows: Records  # by machine and then by worker: where a lifted operation may go


def lay_out(arrays: shopbench.Arrays) -> Shop:
    unit = len(np.unique(arrays.mode_operation[arrays.mode_duration == 0])) + 1
    if (arrays.horizon + 1) * unit >= UNSCHEDULED // 4:
        raise shopbench.InputError("the times are too large for 64-bit arithmetic; scale them down")
    first_start = arrays.machine_available[:, None] + arrays.initial_setup
    lags = (arrays.job_release, first_start, arrays.setup, arrays.setup_times, arrays.transport)
    return Shop(
        objective=arrays.objective,
        unit=unit,
        plain=not (len(arrays.parts) or any(table.any() for table in lags)),
        assembled=len(arrays.parts) > 0,
        reorderable=has_free_neighbours(arrays),
        staffed=bool((arrays.mode_worker >= 0).any()),
        jobs=_fill(
            JOB,
            release=arrays.job_release * unit,
            due=arrays.job_due,
            weight=arrays.job_weight,
            **_slices(part=arrays.part_start, assembly=arrays.assembly_start),
        ),
        parts=arrays.parts,
        assemblies=arrays.assemblies,
        operations=_fill(
            OPERATION,
            job=arrays.operation_job,
            family=arrays.operation_family,
            **_slices(mode=arrays.mode_start, successor=arrays.successor_start),
        ),
        successors=arrays.successors,
        modes=_fill(
            MODE,
            duration=np.maximum(arrays.mode_duration * unit, 1),
            operation=arrays.mode_operation,
            machine=arrays.mode_machine,
        ),
        first_start=first_start * unit,
        setup=arrays.setup if unit == 1 else arrays.setup * unit,
        setup_keys=arrays.setup_keys,
        setup_times=arrays.setup_times * unit,
        transport=arrays.transport * unit,
        mode_worker=arrays.mode_worker % (len(arrays.worker_available) + 1),
        worker_ready=np.append(arrays.worker_available, 0) * unit,
    )


def empty_graph(shop: Shop) -> Graph:
    operations, machines = len(shop.operations), len(shop.transport)
    longest_sequence = min(operations, np.bincount(shop.modes["machine"]).max())
    workers = len(shop.worker_ready)
    return Graph(
        nodes=records(NODE, operations + 1),
        order=np.zeros(operations, np.uint32),
        size=np.zeros(1, np.uint32),
        sequences=np.zeros((machines, longest_sequence + 1), np.uint32),
        machines=records(MACHINE, machines),
        routes=records(ROUTE, len(shop.jobs)),
        scratch=np.zeros(operations, np.int64),
        hands=records(HAND, operations + 1),
        rosters=np.zeros((workers, operations + 1 if shop.staffed else 0), np.uint32),
        workers=records(MACHINE, workers),
        windows=records(WINDOW, machines + workers),
    )


def _fill(kind: np.dtype[Any], **columns: NDArray[Any]) -> Records:
    table = records(kind, len(next(iter(columns.values()))))
    for name, column in columns.items():
        table[name] = column
    return table


def _slices(**starts: Integers) -> dict[str, Integers]:
    firsts = {f"first_{name}": start[:-1] for name, start in starts.items()}
    return firsts | {f"end_{name}": start[1:] for name, start in starts.items()}


def has_free_neighbours(arrays: shopbench.Arrays) -> bool:
    """Whether some operation is not bound to come right after the one listed before it."""
    sources = np.repeat(np.arange(len(arrays.operation_job)), np.diff(arrays.successor_start))
    listed_arcs = len(arrays.operation_job) - (len(arrays.operation_start) - 1)
    return int(np.count_nonzero(arrays.successors == sources + 1)) < listed_arcs
