"""Runs the shop under one pair of rules, event by event."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count, islice
from random import Random

from shopbench import Instance, ScheduledOperation, Solution
from shopbench.toolkit import Timing
from shopbench_plugins.rules.catalogue import DISPATCH_RULES, MACHINE_RULES
from shopbench_plugins.rules.routes import Route
from shopbench_plugins.rules.shop import Part, Shop, Station, Visit

# At one time, parts join their queues before machines choose from them.
_PART_READY, _MACHINE_FREE = 0, 1
# Of a plan's operations that could come next, so that a huge unordered plan stays cheap.
_MOST_COMPARED = 12


class Simulation:
    """One schedule, built by a machine rule and a dispatching rule."""

    def __init__(
        self,
        instance: Instance,
        routes: Sequence[Sequence[Route]],
        pair: tuple[str, str],
        random: Random,
        timing: Timing,
    ) -> None:
        machine_rule, dispatch_rule = pair
        self._machine_score = MACHINE_RULES[machine_rule]
        self._priority = DISPATCH_RULES[dispatch_rule]
        self._shop = Shop(
            instance, timing, random, shortest_setup=dispatch_rule == "shortest_setup"
        )
        self._events: list[tuple[int, int, int, Part | Station]] = []
        self._tickets = count()
        self._log: list[tuple[Visit, str, str | None, int, int]] = []
        self._assemblies: dict[str, list[Part]] = defaultdict(list)

        parts = [Part(random.choice(own) if machine_rule == "random" else own[0]) for own in routes]
        for part in sorted(parts, key=lambda part: -part.work_left):
            for name in part.route.job.after:
                self._assemblies[name].append(part)
            if not part.awaited_parts:
                self._announce(part)
        self._run()
        self.objective = self._shop.bookings.objective()
        ends = ((part.route.job.deadline, part.ready_at) for part in parts)
        self.lateness = sum(
            max(0, end - deadline) for deadline, end in ends if deadline is not None
        )

    def solution(self) -> Solution:
        rows = [
            ScheduledOperation(
                job=visit.part.route.job.id,
                plan=visit.part.route.plan.id,
                operation=visit.operation.id,
                machine=machine,
                start=start,
                end=end,
                worker=worker,
            )
            for visit, machine, worker, start, end in self._log
        ]
        name = self._shop.instance.name
        return Solution(instance=name, objective=self.objective, operations=rows)

    def _run(self) -> None:
        while self._events:
            _, _, _, subject = heappop(self._events)
            if isinstance(subject, Part):
                self._route(subject)
            else:
                self._dispatch(subject)

    def _announce(self, part: Part) -> None:
        heappush(self._events, (part.ready_at, _PART_READY, next(self._tickets), part))

    def _call(self, station: Station, time: int) -> None:
        station.called = True
        heappush(self._events, (time, _MACHINE_FREE, next(self._tickets), station))

    def _route(self, part: Part) -> None:
        shop = self._shop
        operations = islice(part.open.values(), _MOST_COMPARED)
        operation, machine = min(
            (
                (operation, machine)
                for operation in operations
                for machine in part.route.times[operation.id]
            ),
            key=lambda option: self._machine_score(shop, part, *option),
        )
        visit = Visit(
            priority=self._priority(shop, part, operation, machine),
            ticket=next(self._tickets),
            part=part,
            operation=operation,
            family=part.route.job.family_of(operation),
            arrival=shop.arrival(part.location, part.ready_at, machine),
            time=part.route.times[operation.id][machine],
        )
        station = shop.stations[machine]
        station.admit(visit)
        if not station.called:
            self._call(station, max(station.free_at, visit.arrival))

    def _dispatch(self, station: Station) -> None:
        visit = station.next_visit()
        self._log.append((visit, station.id, *self._shop.serve(visit, station.id)))
        station.called = False
        if station.queues:
            self._call(station, station.free_at)
        part = visit.part
        part.complete(visit.operation, station.id, station.free_at)
        if part.open:
            self._announce(part)
        else:
            self._deliver(part)

    def _deliver(self, part: Part) -> None:
        self._shop.bookings.complete(part.route.job, part.ready_at)
        for assembly in self._assemblies[part.route.job.id]:
            assembly.ready_at = max(assembly.ready_at, part.ready_at)
            assembly.awaited_parts -= 1
            if not assembly.awaited_parts:
                self._announce(assembly)
