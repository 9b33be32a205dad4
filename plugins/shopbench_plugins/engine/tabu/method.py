"""Round after round of tabu search, each from near the best schedule. Threads search apart."""

from collections.abc import Iterator
from functools import partial

from shopbench.toolkit import Integers
from shopbench_plugins.engine.portfolio.pacing import Pacer
from shopbench_plugins.engine.portfolio.team import Method, Team
from shopbench_plugins.engine.tabu.breeding import random_start, relink
from shopbench_plugins.engine.tabu.searcher import FIRST_THRIFT, Searcher, prepare_search
from shopbench_plugins.engine.tabu.variants import variant_for

_ROUNDS_TO_RESTART = 12


def _rounds(team: Team, start: Integers, pacer: Pacer, thread: int) -> Iterator[None]:
    """Each fruitless round makes the next start further towards a random schedule.

    When that has gone all the way, the search carries on from there, better or not.
    """
    searcher = Searcher(variant_for(team.outlook), pacer, thread)
    problem, random = team.problem, searcher.random
    patience = pacer.run.params["patience"] * len(start)
    home = yield from searcher.improve(start, patience, FIRST_THRIFT)
    fruitless = 0
    while not searcher.over():
        stranger = searcher.evaluate(random_start(problem, random))
        start = relink(problem, home, stranger, (fruitless / _ROUNDS_TO_RESTART) ** 2, random)
        found = yield from searcher.improve(start, patience, None if fruitless % 2 else home.thrift)
        if found.objective < home.objective or fruitless == _ROUNDS_TO_RESTART:
            home, fruitless = found, 0
        else:
            home = found if found.objective == home.objective else home
            fruitless += 1


ITERATED_TABU = Method(
    "iterated tabu search",
    share=lambda _: 1.0,
    prepare=lambda outlook: prepare_search(variant_for(outlook)),
    begin=lambda team: team.resuming(partial(_rounds, team, team.best_modes())),
    resumes=True,
)
