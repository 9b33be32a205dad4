"""The Markov chain under storage limits: the same moves, but each is fitted from the beginning."""

import math

from shopbench.toolkit.compiled import NEVER, NONE, Fitter, Floor, kernel, signed
from shopbench_plugins.engine.annealing.chain import Chain, is_kept
from shopbench_plugins.engine.annealing.moves import job_move, random_move
from shopbench_plugins.engine.kernels.archive import offer
from shopbench_plugins.engine.kernels.random import below
from shopbench_plugins.engine.kernels.schedule import (
    Schedule,
    copy,
    copy_schedule,
    fit,
    keep_if_better,
)


@kernel
def refit(
    floor: Floor, chain: Chain, fitter: Fitter, trial: Schedule, best: Schedule, moves: int
) -> None:
    """Try a number of moves, cooling after each."""
    state, current, draft, random = chain.state[0], chain.current, chain.draft, chain.random
    while moves:
        draft.size[0] = current.size[0]
        copy(current.modes, draft.modes, signed(0), current.size[0])
        if state.unsorted == NEVER:
            state.unsorted, state.penalised_cost = 0, math.inf
        else:
            moves -= 1
            state.temperature *= state.cooling
            position = below(random, current.size[0])
            if below(random, 2):  # a stretch goes where its first operation does
                job_move(floor, draft, position, random)
            elif random_move(floor, draft, position, random) == NONE:
                continue
        penalised_cost = fit(floor, fitter, draft.modes[: draft.size[0]], chain.slopes, trial)
        if penalised_cost < math.inf and is_kept(chain, penalised_cost - state.penalised_cost):
            state.penalised_cost = penalised_cost
            copy_schedule(trial, current)
            keep_if_better(current, best)
            if len(chain.archive.weights):
                offer(floor, chain.archive, current)
