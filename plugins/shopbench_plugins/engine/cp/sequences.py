"""Setups, transports, waits and blocking. They need to know who follows whom."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise, product

from ortools.sat.python.cp_model import IntVar, LinearExpr

from shopbench import Instance, Machine, Wait
from shopbench_plugins.engine.cp.circuits import Arc, circuit
from shopbench_plugins.engine.cp.trips import Trips
from shopbench_plugins.engine.cp.variables import OperationVariables, Route, Variables

_LEAST_REACH = 3


class Sequences:
    """Adds rules 5, 6 and 14 to 16, with a circuit only where the order is open and matters.

    A circuit has an arc for each pair of tasks. Past ``most_arcs`` only pairs that are close in
    the known schedule get one. The model is then not ``complete``: it leaves schedules out.
    """

    def __init__(self, variables: Variables, most_arcs: int) -> None:
        self._model, self._instance = variables.model, variables.instance
        self._variables, self._modes = variables, variables.modes
        self.trips = Trips(variables)
        self._horizon = variables.horizon
        self.setup_load: dict[str, LinearExpr] = {}
        machines = [
            (machine, tasks)
            for machine in self._instance.machines
            if _has_setups(self._instance, machine.id, tasks := variables.tasks_on[machine.id])
            or _may_tie_and_block(variables, machine.id)
        ]
        routes = [
            route
            for own in variables.routes.values()
            for route in own
            if _order_matters(variables, route)
        ]
        sizes = [len(tasks) for _, tasks in machines]
        sizes += [len(route.tasks) for route in routes if not route.plan.runs_as_listed()]
        if self.trips.of:
            sizes.append(len(self.trips.of))
        self.complete = sum(size**2 for size in sizes) <= most_arcs
        self._reach = max(sizes, default=0)
        if not self.complete:
            self._reach = max(_LEAST_REACH, most_arcs // (2 * sum(sizes)))
        for machine, tasks in machines:
            self._add_setups(machine, tasks)
        for route in routes:
            self._add_job_order(route)
        if self.trips.of:
            self.trips.route(self._reach)

    def _add_setups(self, machine: Machine, tasks: Sequence[OperationVariables]) -> None:
        name = machine.id
        known = [task for task in tasks if task.known and task.known[1].machine == name]
        arcs, times = [], []
        clocks = {task: self._open_times(task, name) for task in tasks if machine.has_calendar()}
        for before, after, arc in self._circuit({task: task.on[name] for task in tasks}, known):
            if after is None:
                continue
            time = self._instance.setup_time(name, before.family if before else None, after.family)
            free = self._variables.free_after(before, name) if before else machine.available_from
            self._model.add(after.start >= free + time).only_enforce_if(arc)
            if clocks and time:  # rule 11: only open time counts towards a setup
                since = (
                    clocks[before][1]
                    if before
                    else self._modes.timing.calendar(name).open_time(0, machine.available_from)
                )
                self._model.add(clocks[after][0] >= since + time).only_enforce_if(arc)
            arcs.append(arc)
            times.append(time)
        self.setup_load[name] = LinearExpr.weighted_sum(arcs, times)

    def _open_times(self, task: OperationVariables, machine: str) -> tuple[IntVar, IntVar]:
        """How long the machine has been open by the task's start, and by when it is free again."""
        model, calendar = self._model, self._modes.timing.calendar(machine)
        listed, regular = self._modes.listed, self._modes.regular_from
        in_a_cycle = calendar.open_time(regular, regular + self._modes.cycle)
        edges = sorted({0, *chain.from_iterable(self._modes.open_spans(machine)), listed})
        pieces = [
            (a, b, calendar.open_time(0, a), calendar.open_time(a, a + 1))
            for a, b in pairwise([*edges, listed + 1])
        ]
        row = task.known[1] if task.known and task.known[1].machine == machine else None

        def clock(time: IntVar, known: int | None) -> IntVar:
            value = model.integer(0, self._horizon, calendar.open_time(0, known or 0))
            time, cycles = self._variables.folded(time, known or 0)
            within = [model.boolean(known is not None and a <= known < b) for a, b, _, _ in pieces]
            model.add_exactly_one([~task.on[machine], *within])
            for (begin, end, worked, rate), there in zip(pieces, within, strict=True):
                model.add_linear_constraint(time, begin, end - 1).only_enforce_if(there)
                opened = worked + rate * (time - begin) + in_a_cycle * cycles
                model.add(value == opened).only_enforce_if(there)
            return value

        free, known = self._variables.free_after(task, machine), row.end if row else None
        if row and machine in self._variables.blocking:
            known = self._variables.known_departure(row)
        return clock(task.start, row.start if row else None), clock(free, known)

    def _add_job_order(self, route: Route) -> None:
        tasks = [route.tasks[operation.id] for operation in route.plan.operations]
        links: Iterable[Arc] = ((*pair, route.chosen) for pair in pairwise([None, *tasks, None]))
        if not route.plan.runs_as_listed():
            links = self._circuit(dict.fromkeys(tasks, route.chosen), tasks if route.known else [])
        for before, after, follows in links:
            if after and self._instance.vehicles:
                self.trips.fetch(before, after, follows)
            if before and after:
                if not route.plan.runs_as_listed():
                    self._model.add(after.start >= before.end).only_enforce_if(follows)
                self._add_journey(before, after, follows)
                self._add_wait(before, after, follows)
                self._add_departure(before, after, follows)

    def _add_journey(
        self, before: OperationVariables, after: OperationVariables, follows: IntVar
    ) -> None:
        """Rule 6."""
        for origin, there in before.on.items():
            times = [self._instance.transport_time(origin, machine) for machine in after.on]
            if least := min(times, default=0):
                arrives = self._model.add(after.start >= before.end + least)
                arrives.only_enforce_if([follows, there])
            if max(times, default=0) > least:
                journey = LinearExpr.weighted_sum(list(after.on.values()), times)
                arrives = self._model.add(after.start >= before.end + journey)
                arrives.only_enforce_if([follows, there])

    def _add_wait(
        self, before: OperationVariables, after: OperationVariables, follows: IntVar
    ) -> None:
        """Rule 14."""
        wait = after.operation.wait
        if wait.min:
            self._model.add(after.start >= before.end + wait.min).only_enforce_if(follows)
        if wait.max is not None:
            self._model.add(after.start <= before.end + wait.max).only_enforce_if(follows)

    def _add_departure(
        self, before: OperationVariables, after: OperationVariables, follows: IntVar
    ) -> None:
        """Rule 15: when the part leaves a blocking machine."""
        model, trip = self._model, self.trips.of.get(after)
        for origin in (each for each in before.on if each in self._variables.blocking):
            times = [self._instance.transport_time(origin, machine) for machine in after.on]
            journey = LinearExpr.weighted_sum(list(after.on.values()), times)
            there = [follows, before.on[origin]]
            if trip:
                model.add(before.leaves == trip.pickup).only_enforce_if([*there, trip.needed])
            unaided = model.add(before.leaves == after.start - journey)
            unaided.only_enforce_if([*there, ~trip.needed] if trip else there)

    def _circuit(
        self, members: Mapping[OperationVariables, IntVar], known: Sequence[OperationVariables]
    ) -> Iterator[Arc]:
        order = sorted(known, key=lambda task: task.known[0] if task.known else 0)
        for before, after, arc in circuit(self._model, members, [order], self._reach):
            if before and after:
                self._variables.list_in_order(before, after, arc)
            yield before, after, arc


def _may_tie_and_block(variables: Variables, machine: str) -> bool:
    """Then the listing decides which of two operations of length 0 holds the machine."""
    instants = (not task.operation.shortest() for task in variables.tasks_on[machine])
    return machine in variables.blocking and sum(instants) > 1


def _has_setups(instance: Instance, machine: str, tasks: Sequence[OperationVariables]) -> bool:
    table = instance.setups.get(machine)
    if table is None:
        return False
    families = {task.family for task in tasks}
    rows = [table.initial, *(row for before, row in table.between.items() if before in families)]
    return any(time and family in families for row in rows for family, time in row.items())


def _order_matters(variables: Variables, route: Route) -> bool:
    instance, tasks = variables.instance, route.tasks.values()
    machines = {machine for task in tasks for machine in task.on}
    if instance.vehicles or machines & variables.blocking:
        return True
    moves = product(machines, repeat=2) if instance.transport else ()
    waits = any(task.operation.wait != Wait() for task in tasks)
    return waits or any(instance.transport_time(*move) for move in moves)
