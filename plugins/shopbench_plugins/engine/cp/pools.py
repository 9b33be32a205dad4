"""Rules 20 and 21: a cumulative constraint for each pool."""

from collections import defaultdict
from collections.abc import Iterator

from ortools.sat.python.cp_model import IntervalVar

from shopbench.toolkit import Capacity, demands_of
from shopbench_plugins.engine.cp.variables import OperationVariables, Variables


def add_pools(variables: Variables) -> None:
    """An operation's modes already keep it to the hours in which its pools are open."""
    holds: dict[str, list[tuple[IntervalVar, int]]] = defaultdict(list)
    for task in (task for job in variables.instance.jobs for task in variables.tasks_of(job)):
        start_ups = list(_start_ups(variables, task))
        for pool, amount, _, is_start_up in demands_of(task.operation):
            intervals = start_ups if is_start_up else _whole(variables, task)
            holds[pool] += [(interval, amount) for interval in intervals]
    for pool, held in holds.items():
        capacity = variables.modes.timing.capacity(pool)
        held += _absences(variables, capacity)
        if held:
            spans, amounts = zip(*held, strict=True)
            variables.model.add_cumulative(spans, amounts, capacity.most)


def _whole(variables: Variables, task: OperationVariables) -> list[IntervalVar]:
    """An operation of length 0 holds nothing, even of a pool that is too small for it."""
    if task.operation.shortest():
        return [task.interval]
    return [
        variables.model.new_optional_fixed_size_interval_var(task.start, mode.length, chosen, "")
        for mode, chosen in task.modes
        if mode.length
    ]


def _start_ups(variables: Variables, task: OperationVariables) -> Iterator[IntervalVar]:
    """One for each length that the start-up may have."""
    by_length = defaultdict(list)
    for mode, chosen in task.modes:
        if mode.start_up:
            by_length[mode.start_up].append((mode, chosen))
    for length, modes in by_length.items():
        present = variables.either(modes, task.known[1] if task.known else None)
        yield variables.model.new_optional_fixed_size_interval_var(task.start, length, present, "")


def _absences(variables: Variables, capacity: Capacity) -> Iterator[tuple[IntervalVar, int]]:
    """Members that are away hold the pool too, except while it is closed.

    What is held then was held when it closed, so it is within the largest capacity.
    """
    time = 0
    while time < variables.modes.listed:
        count, until = capacity.at(time)
        until = min(until, variables.modes.listed)
        variables.modes.spend(1)
        if 0 < count < capacity.most:
            away = variables.model.new_fixed_size_interval_var(time, until - time, "")
            yield away, capacity.most - count
        time = until
