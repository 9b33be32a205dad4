"""How the search lays out an instance and a schedule in memory.

Everything about one operation sits in one record, so a step along the graph touches one place.
"""

from typing import NamedTuple

import numpy as np

from shopbench import Feature, InputError
from shopbench.toolkit import Integers
from shopbench.toolkit.compiled import NEVER, Floor, Links, Records, inline, record_type, records
from shopbench_plugins.engine.problem import Problem

_LAGS = (
    Feature.RELEASE,
    Feature.AVAILABILITY,
    Feature.SETUPS,
    Feature.TRANSPORT,
    Feature.ASSEMBLY,
    Feature.MIN_WAITS,
)

# ``end`` is the operation's head, plus its duration and its ``wait`` for closed time. ``tail`` is
# the longest path from its start to the end of the schedule. A lag is the time on the arc from the
# previous operation: a transport or a setup, or with none before, when job or machine is ready.
# ``rank`` is its place in the topological order, and ``slot`` its place on its machine.
NODE = record_type(
    "end tail duration wait job_lag machine_lag",
    "job_previous job_next machine_previous machine_next rank slot machine mode marked",
)
ROUTE = record_type("", "first last")
MACHINE = record_type("length load")
# Workers' links are apart from the nodes, which stay small for the shops that have none.
HAND = record_type("lag", "previous next worker turn")
WINDOW = record_type("least first last")


class Layout(NamedTuple):
    """A thread's floor, and what the graph needs to know of it.

    The proofs that a move makes no cycle need positive durations. So all times are multiplied by
    ``unit``, one more than the number of operations that may take no time, and those take 1.
    Dividing a start by ``unit`` gives the true one exactly.
    """

    floor: Floor
    unit: int
    plain: bool  # no lags and no assembly: the inner loops skip them
    assembled: bool
    reorderable: bool  # some plan has a partial order
    staffed: bool  # some operation needs a worker
    turn: int  # 0, unless heads and tails follow the calendars: see ``hours``
    goal: Integers  # one number: the makespan from which those tails are counted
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
    path: Integers  # a critical one, last operation first
    hands: Records  # by operation
    rosters: Links  # [worker, turn]
    workers: Records
    windows: Records  # by machine and then by worker: where a lifted operation may go


def lay_out(problem: Problem) -> Layout:
    arrays, features = problem.arrays, problem.features
    unit = len(np.unique(arrays.mode_operation[arrays.mode_duration == 0])) + 1
    if (arrays.horizon + 1) * unit >= NEVER // 32:
        raise InputError("the times are too large for 64-bit arithmetic; scale them down")
    return Layout(
        floor=problem.floor.twin(),
        unit=unit,
        plain=features.isdisjoint(_LAGS),
        assembled=Feature.ASSEMBLY in features,
        reorderable=Feature.PARTIAL_ORDER in features,
        staffed=Feature.WORKERS in features,
        turn=0,
        goal=np.zeros(1, np.int64),
        mode_worker=arrays.mode_worker % (len(arrays.worker_available) + 1),
        worker_ready=np.append(arrays.worker_available, 0) * unit,
    )


def empty_graph(layout: Layout) -> Graph:
    operations, machines = len(layout.floor.operations), layout.floor.machines
    longest_sequence = min(operations, int(np.bincount(layout.floor.modes["machine"]).max()))
    workers = len(layout.worker_ready)
    return Graph(
        nodes=records(NODE, operations + 1),
        order=np.zeros(operations, np.uint32),
        size=np.zeros(1, np.uint32),
        sequences=np.zeros((machines, longest_sequence + 1), np.uint32),
        machines=records(MACHINE, machines),
        routes=records(ROUTE, len(layout.floor.jobs)),
        scratch=np.zeros(operations, np.int64),
        path=np.zeros(operations, np.int64),
        hands=records(HAND, operations + 1),
        rosters=np.zeros((workers, operations + 1 if layout.staffed else 0), np.uint32),
        workers=records(MACHINE, workers),
        windows=records(WINDOW, machines + workers),
    )


@inline
def duration_of(layout: Layout, mode: int) -> int:
    return max(1, int(layout.floor.modes[mode].duration) * layout.unit)


@inline
def transport(layout: Layout, origin: int, destination: int, operation: int) -> int:
    """Or the min wait of the operation that the part goes to, if that is longer."""
    floor = layout.floor
    return (
        int(max(floor.transport[origin, destination], floor.waits[operation].least)) * layout.unit
    )
