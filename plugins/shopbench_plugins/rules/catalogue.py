"""The rules. Each scores one operation of a part on one machine, and the lowest score wins."""

import math
from collections.abc import Callable

from shopbench import Operation
from shopbench_plugins.rules.shop import Part, Shop

Rule = Callable[[Shop, Part, Operation, str], float]


def _random(shop: Shop, part: Part, operation: Operation, machine: str) -> float:
    return shop.random.random()


def _time(shop: Shop, part: Part, operation: Operation, machine: str) -> int:
    return part.route.times[operation.id][machine]


def _completion(shop: Shop, part: Part, operation: Operation, machine: str) -> int:
    arrival = shop.arrival(part.location, part.ready_at, machine)
    return (
        shop.expected_start(part, operation, machine, arrival)
        + part.route.times[operation.id][machine]
    )


def _preparation(shop: Shop, part: Part, operation: Operation, machine: str) -> int:
    """When the part could begin its next stage, after transport and setup."""
    end = _completion(shop, part, operation, machine)
    starts = (
        shop.expected_start(part, later, there, shop.arrival(machine, end, there))
        for later in part.route.successors.get(operation.id, ())[:1]
        for there in part.route.times[later.id]
    )
    return min(starts, default=end)


def _thrifty(price: int) -> Rule:
    """Earliest completion, with a price on time spent beyond the quickest machine's."""

    def score(shop: Shop, part: Part, operation: Operation, machine: str) -> int:
        waste = part.route.times[operation.id][machine] - part.route.shortest[operation.id]
        return _completion(shop, part, operation, machine) + price * waste

    return score


def _work_per_weight(shop: Shop, part: Part, operation: Operation, machine: str) -> float:
    return part.work_left / part.route.weight if part.route.weight else math.inf


MACHINE_RULES: dict[str, Rule] = {
    "thrifty": _thrifty(2),
    "very_thrifty": _thrifty(8),
    "earliest_completion": _completion,
    "earliest_preparation": _preparation,
    "shortest_time": _time,
    "random": _random,
}

DISPATCH_RULES: dict[str, Rule] = {
    "most_work_remaining": lambda shop, part, operation, machine: -part.work_left,
    "weighted_spt": _work_per_weight,
    "slack": lambda shop, part, operation, machine: part.route.due - part.work_left,
    "earliest_due_date": lambda shop, part, operation, machine: part.route.due,
    # Setups change as the machine works, so the station compares them. This breaks its ties.
    "shortest_setup": lambda shop, part, operation, machine: -part.work_left,
    "earliest_release": lambda shop, part, operation, machine: part.route.job.release,
    "spt": _time,
    "lpt": lambda shop, part, operation, machine: -part.route.times[operation.id][machine],
    "least_flexible": lambda shop, part, operation, machine: len(part.route.times[operation.id]),
    "random": _random,
}
