"""The state of the simulated shop: what the rules look at."""

from collections import defaultdict
from heapq import heappop, heappush
from random import Random
from typing import NamedTuple

from shopbench import Instance, Machine, Operation
from shopbench.toolkit import Bookings, Timing
from shopbench_plugins.rules.routes import Route


class StuckError(Exception):
    """A machine that never opens again would need a setup."""


class Part:
    """A job on its way through the shop."""

    def __init__(self, route: Route) -> None:
        self.route = route
        self.ready_at = route.job.release
        self.location: str | None = None
        self.work_left = route.work + route.tail
        self.awaited_parts = len(route.job.after)
        self._blockers = dict(route.predecessor_counts)
        self.open = {op.id: op for op in route.plan.operations if not self._blockers[op.id]}

    def complete(self, operation: Operation, machine: str, end: int) -> None:
        self.ready_at, self.location = end, machine
        self.work_left -= self.route.shortest[operation.id]
        del self.open[operation.id]
        for later in self.route.successors.get(operation.id, ()):
            self._blockers[later.id] -= 1
            if not self._blockers[later.id]:
                self.open[later.id] = later


class Visit(NamedTuple):
    """A part in a machine's queue. The lowest priority goes first, and the ticket breaks ties."""

    priority: float
    ticket: int
    part: Part
    operation: Operation
    family: str
    arrival: int
    time: int


class Station:
    """A machine and its queue."""

    def __init__(self, instance: Instance, machine: Machine, *, shortest_setup: bool) -> None:
        self.id = machine.id
        self.free_at = machine.available_from
        self.backlog = 0
        self.called = False
        self._instance = instance
        self._family: str | None = None
        self._by_family = shortest_setup and machine.id in instance.setups
        self.queues: dict[str, list[Visit]] = defaultdict(list)

    def setup_for(self, family: str) -> int:
        return self._instance.setup_time(self.id, self._family, family)

    def admit(self, visit: Visit) -> None:
        heappush(self.queues[visit.family if self._by_family else ""], visit)
        self.backlog += visit.time

    def next_visit(self) -> Visit:
        """Takes the next visit from the queue. The caller times it, and sets ``free_at``."""
        key = self._next_family() if self._by_family else ""
        visit = heappop(self.queues[key])
        if not self.queues[key]:
            del self.queues[key]
        self._family = visit.family
        self.backlog -= visit.time
        return visit

    def _next_family(self) -> str:
        return min(self.queues, key=lambda family: (self.setup_for(family), self.queues[family][0]))


class Shop:
    """The machines, and estimates of when they could do something."""

    def __init__(
        self, instance: Instance, timing: Timing, random: Random, *, shortest_setup: bool
    ) -> None:
        self.instance = instance
        self.random = random
        self.bookings = Bookings(instance, timing)
        self.stations = {
            machine.id: Station(instance, machine, shortest_setup=shortest_setup)
            for machine in instance.machines
        }

    def serve(self, visit: Visit, machine: str) -> tuple[str | None, int, int]:
        """Books the visit with the worker who ends it first. Gives that worker, start and end."""
        job, operation, best = visit.part.route.job, visit.operation, None
        for worker in operation.workers.get(machine) or [None]:
            span = self.bookings.earliest(job, operation, machine, worker, visit.arrival)
            if span and (best is None or span[1] < best[2]):
                best = worker, *span
        if best is None:
            raise StuckError
        self.bookings.book(job, operation, machine, best[0], best[2])
        self.stations[machine].free_at = best[2]
        return best

    def arrival(self, origin: str | None, leaves: int, machine: str) -> int:
        if origin is None or not self.instance.transport:
            return leaves
        return leaves + self.instance.transport_time(origin, machine)

    def expected_start(self, part: Part, operation: Operation, machine: str, arrival: int) -> int:
        """When the operation would start behind all that is in the machine's queue."""
        station = self.stations[machine]
        free = station.free_at + station.backlog
        if self.instance.setups:
            free += station.setup_for(part.route.job.family_of(operation))
        return max(free, arrival)
