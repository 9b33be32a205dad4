"""A search over the dispatcher's priorities, for large shops. It knows no storage limits.

It first tunes a rule of apparent cost to the shop, and then nudges jobs and operations.
"""

from collections.abc import Iterator

import numpy as np

from shopbench import Feature, Instance, Outlook, Run
from shopbench.toolkit import Integers, without_extensions
from shopbench_plugins.engine.dispatch.climb import climb
from shopbench_plugins.engine.dispatch.dispatcher import Dispatcher
from shopbench_plugins.engine.dispatch.priorities import Floats, apparent_cost, remaining
from shopbench_plugins.engine.dispatch.routing import AT_START
from shopbench_plugins.engine.kernels.prices import pool_prices
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.portfolio.team import Method
from shopbench_plugins.engine.problem import Problem
from shopbench_plugins.engine.tabu.variants import TIMED_IN_ORDER, Variant, variant_for

_KNOWN = TIMED_IN_ORDER | {Feature.POOLS, Feature.START_UPS}
_FEWEST_OPERATIONS = 150
_TUNINGS = 150
# How much the operation's own time counts beside its job's work, the allowance for that work, the
# foresight, the thrift, the lead in typical times, and the aversion to a typical setup.
_FIRST_SETTINGS = (0.2, 2.0, 3.0, 1.0, 0.1, 0.4)
_FIRST_WORTH, _TUNINGS_A_POOL, _MOST_POOLS = 2.0, 40, 4
_HOT, _COLD = 0.3, 0.02  # of a job's share of the penalised cost
_WHOLE_RUN = 1300  # operations; a smaller shop leaves more of the time to annealing
_BEFORE_EXTENSIONS = 0.5  # of the time


def _share(outlook: Outlook) -> float:
    suits = variant_for(outlook) is Variant.TRIALS and outlook.features <= _KNOWN
    return float(suits and outlook.operations >= _FEWEST_OPERATIONS)


def _search(pacer: Pacer, thread: int) -> Iterator[None]:
    dispatcher, run = Dispatcher(pacer.problem, pacer.run.seed, thread), pacer.run
    yield from _tune(dispatcher, pacer)
    state, budget = dispatcher.climb.state, run.params.get("iterations", 0)
    unit, size = state["penalised_cost"][0] / len(dispatcher.floor.jobs), len(dispatcher.operations)
    seconds = max(1e-9, run.time_limit * min(0.9, size / _WHOLE_RUN))
    for passes in pacer.slices(budget):
        if not budget:
            if (progress := run.elapsed() / seconds) > 1:
                return
            state["temperature"] = unit * _HOT * (_COLD / _HOT) ** progress
        held = dispatcher.floor, dispatcher.simulation, dispatcher.climb, dispatcher.schedule
        climb(*held, pacer.best, passes)
        yield


def _tune(dispatcher: Dispatcher, pacer: Pacer) -> Iterator[None]:
    """Leaves the dispatcher at the best settings. Work counts by the price of what it needs.

    The last settings say how much each of the dearest pools counts beside the machines.
    """
    problem, facts, random = dispatcher.problem, dispatcher.facts, dispatcher.random
    prices = np.minimum.reduceat(problem.prices, problem.arrays.mode_start[:-1])
    work = remaining(problem, dispatcher.operations, prices)
    in_pools = [remaining(problem, dispatcher.operations, each) for each in _dearest_pools(problem)]

    def penalised_cost_of(settings: Floats) -> float:
        own, allowance, foresight, thrift, lead, aversion, *worths = settings
        priced = work + prices.mean() * np.dot(worths, in_pools) if in_pools else work
        priced = priced / (1 + sum(worths))
        dispatcher.simulation.tasks["lead"] = min(lead, 10) * problem.typical_time
        time = facts.time ** min(own, 1) * priced ** max(0, 1 - own)
        priority = apparent_cost(facts, time, allowance, foresight)
        priority = priority._replace(aversion=aversion / facts.typical_setup)
        return dispatcher.run(priority, AT_START, thrift, pacer.best)

    settings = np.array([*_FIRST_SETTINGS, *(_FIRST_WORTH for _ in in_pools)])
    tunings = _TUNINGS + _TUNINGS_A_POOL * len(in_pools)
    least = penalised_cost_of(settings)
    for tried in range(tunings):
        other = settings * np.exp(random.normal(0, 0.6 - 0.5 * tried / tunings, len(settings)))
        if (penalised_cost := penalised_cost_of(other)) < least:
            settings, least = other, penalised_cost
        pacer.submit_if_due()
        if pacer.over():
            return
        yield
    penalised_cost_of(settings)


def _dearest_pools(problem: Problem) -> list[Floats]:
    """Their prices by operation."""
    if not problem.floor.has_pools:
        return []
    return sorted(pool_prices(problem.arrays), key=lambda each: -each.sum())[:_MOST_POOLS]


def climbed(instance: Instance, run: Run) -> Integers | None:
    """An order that is good without the shop's extensions, for their searches to start from.

    It takes a part of the run, and only where shifts or pools leave gaps that those fill badly.
    """
    plain, seconds = without_extensions(instance), _BEFORE_EXTENSIONS * run.remaining()
    outlook = Outlook.of(plain, seconds, 1, run.params)
    has_gaps = outlook.features & {Feature.CALENDARS, Feature.POOLS}
    if not (has_gaps and instance.objective.weights and _share(outlook)):
        return None
    part = Run(
        time_limit=seconds,
        seed=run.seed,
        params=run.params,
        on_solution=lambda _: None,
        on_bound=lambda _: None,
        stop_requested=run.should_stop,
    )
    pacer = Pacer(Problem(plain), part, to_beat=lambda: 0)  # so it submits nothing
    for _ in _search(pacer, 0):
        pass
    return pacer.best.dispatch if pacer.best.size[0] else None


HILL_CLIMBING = Method(
    "hill climbing",
    _share,
    prepare=lambda _: None,  # the opening has compiled the dispatcher
    begin=lambda team: team.resuming(_search),
    resumes=True,
)
