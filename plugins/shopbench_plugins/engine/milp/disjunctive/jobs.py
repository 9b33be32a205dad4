"""The constraints on a job: its parts, the order of its operations, and its transports."""

from collections import defaultdict
from collections.abc import Mapping

from shopbench import Feature, Job
from shopbench_plugins.engine.milp.disjunctive.variables import NO_DELAY, Model, Step, Time
from shopbench_plugins.engine.milp.index import Route
from shopbench_plugins.engine.milp.program import Linear, total
from shopbench_plugins.engine.milp.sequences import Neighbours

_Pairs = dict[tuple[Step, Step], Linear]


def sequence_jobs(model: Model) -> None:
    for job in model.shop.instance.jobs:
        _span(model, job, _ready(model, job))
        orders = {route: _order(model, route) for route in model.shop.routes[job.id]}
        for (first, second), when in _in_any_plan(model, orders).items():
            model.wait("job_order", first.end, NO_DELAY, second.start, when)
            model.tie_breaks.order(first, second, when)
        if Feature.TRANSPORT in model.shop.features:
            successions = {route: _successions(model, route, orders[route]) for route in orders}
            for (first, second), when in _in_any_plan(model, successions).items():
                if journey := _journey(model, first, second):
                    model.wait("transport", first.end, journey, second.start, when)


def _ready(model: Model, job: Job) -> Time:
    """When the job is released and its parts are complete."""
    least = model.margins.head[job.id]
    if not job.after:
        return Time(least, least, least)
    most = max(least, *(model.completion[part].most for part in job.after))
    ready = model.program.continuous(f"ready_{model.shop.job_label[job.id]}", least, most)
    model.program.require("assembly", (ready >= model.completion[p].value for p in job.after))
    return Time(ready, least, most)


def _span(model: Model, job: Job, ready: Time) -> None:
    """Every step, and the sum of them all, lies between the job's readiness and its completion."""
    steps, completion = model.steps[job.id], model.completion[job.id]
    for step in steps:
        found = step.occurrences
        head = _by_plan(model, {route: each.head for route, each in found.items()})
        tail = _by_plan(model, {route: each.tail for route, each in found.items()})
        if len(job.plans) > 1 or not head.most:
            model.wait("head", ready, head, step.start, step.present)
        if len(job.plans) > 1 or not tail.most:
            model.wait("tail", step.end, tail, completion, step.present)
    work = total(step.work() for step in steps)
    model.program.require("job_work", [completion.value >= ready.value + work])


def _by_plan(model: Model, times: Mapping[Route, int]) -> Time:
    value = total(time * model.chosen[route] for route, time in times.items())
    return Time(value, 0, max(times.values()))


def _order(model: Model, route: Route) -> _Pairs:
    """For the plan's arcs and open pairs, 1 if the plan is chosen and they run in this order."""
    step, chosen = model.step_of, model.chosen[route]
    before = {(step[first], step[second]): chosen for first, second in route.arcs}
    for one, other in route.open_pairs():
        a, b = step[one], step[other]
        warm = model.is_warm(route) and a.warm_turn < b.warm_turn
        before[a, b] = model.program.binary(f"order_{one.label}_{other.label}", warm)
        before[b, a] = chosen - before[a, b]
        if len(route.job.plans) > 1:
            model.program.require("in_plan", [before[a, b] <= chosen])
    return before


def _successions(model: Model, route: Route, order: _Pairs) -> _Pairs:
    """1 if the plan is chosen and the second step is the next after the first."""
    if route.plan.runs_as_listed() and len(order) < len(route.tasks):
        return order
    present = {model.step_of[task]: model.chosen[route] for task in route.tasks}
    return Neighbours(model.program, route.label, present, order).next


def _in_any_plan(model: Model, by_route: Mapping[Route, _Pairs]) -> _Pairs:
    """Sum over the plans. What holds in all of them becomes the constant 1, and needs no big-M."""
    terms: dict[tuple[Step, Step], dict[Route, Linear]] = defaultdict(dict)
    for route, pairs in by_route.items():
        for pair, when in pairs.items():
            terms[pair][route] = when
    return {
        pair: model.any_of(list(found))
        if all(when is model.chosen[route] for route, when in found.items())
        else total(found.values())
        for pair, found in terms.items()
    }


def _journey(model: Model, first: Step, second: Step) -> Time | None:
    """The transport time between the two steps' machines, or None if it is always 0."""
    time = model.shop.instance.transport_time
    longest = {origin: max(time(origin, to) for to in second.uses) for origin in first.uses}
    if not (most := max(longest.values())):
        return None
    journey = model.program.continuous(f"journey_{first.label}_{second.label}", 0, most)
    for origin, leaves in first.uses.items():
        needed = total(time(origin, to) * arrives for to, arrives in second.uses.items())
        model.program.require("journey", [journey >= needed - longest[origin] * (1 - leaves)])
    return Time(journey, 0, most)
