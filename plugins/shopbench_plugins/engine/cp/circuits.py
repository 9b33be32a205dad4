"""Who follows whom: an arc for each pair of tasks, or only for those that are close in time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import IntVar

from shopbench_plugins.engine.cp.hinted import HintedModel, Literal
from shopbench_plugins.engine.cp.variables import OperationVariables

Arc = tuple[
    OperationVariables | None, OperationVariables | None, IntVar
]  # before, after, and whether so; None is either end


def usual_time(task: OperationVariables) -> int:
    return task.known[1].start if task.known else task.head


def circuit(
    model: HintedModel,
    members: Mapping[OperationVariables, IntVar],
    known: Sequence[Sequence[OperationVariables]],
    reach: int,
    time: Callable[[OperationVariables], int] = usual_time,
) -> Iterator[Arc]:
    """Orders the members that are present, in at most as many routes as ``known`` has.

    A task may be followed by the ``reach`` nearest on either side, and by the one that is known to.
    """
    pairs = {pair for route in known for pair in pairwise([None, *route, None])}
    known_next = dict(pairs)
    tasks = sorted(members, key=time)
    node: dict[OperationVariables | None, int] = {None: 0} | {
        t: n for n, t in enumerate(tasks, start=1)
    }

    idle = model.boolean(not any(known))
    arcs: list[tuple[int, int, Literal]] = [(0, 0, idle)] if len(known) == 1 else []
    for task, present in members.items():
        model.add_implication(idle, ~present)
        arcs.append((node[task], node[task], ~present))
    for before, after in _pairs(tasks, known_next, reach):
        arc = model.boolean((before, after) in pairs)
        arcs.append((node[before], node[after], arc))
        yield before, after, arc
    if len(known) == 1:
        model.add_circuit(arcs)
    else:
        spare = len(node)  # CP-SAT wants at least one route, although no member may be present
        model.add_multiple_circuit([*arcs, (0, spare, True), (spare, 0, True)])
        model.add(sum(arc for origin, _, arc in arcs if origin == 0) <= len(known))


def _pairs(
    tasks: Sequence[OperationVariables],
    known_next: Mapping[OperationVariables | None, OperationVariables | None],
    reach: int,
) -> Iterator[tuple[OperationVariables | None, OperationVariables | None]]:
    for index, task in enumerate(tasks):
        yield None, task
        near = tasks[max(0, index - reach) : index + reach + 1]
        for after in dict.fromkeys([None, known_next.get(task), *near]):
            if after is not task:
                yield task, after
