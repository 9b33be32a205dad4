"""CP-SAT's parameters: what each thread does, and which of its defaults do not pay here."""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import count

from ortools.sat.python.cp_model import CpSolver

from shopbench import Run

_TREE_SEARCHES = ("no_lp", "default_lp", "quick_restart_no_lp", "max_lp", "objective_shaving")
_BLIND_TO_SCHEDULES = ("graph_*", "rnd_*", "ls*", "fj*", "fs_*", "feasibility_pump", "rins*")
_FIRST_TURN_SECONDS = 1.0


class Focus(Enum):
    PROOF = auto()
    NEIGHBOURHOODS = auto()
    BOTH = auto()
    BOUND = auto()  # assumes that the bound is the optimum, and raises it when that fails


def turns(run: Run, only: Focus | None) -> Iterator[tuple[Focus, float]]:
    """What to search for, and for how many seconds, one call of CP-SAT after another.

    One thread takes turns of growing length at the proof and at neighbourhoods.
    """
    for turn in count():
        if only or run.threads > 1:
            yield only or Focus.BOTH, run.remaining()
        else:
            yield Focus.PROOF, _FIRST_TURN_SECONDS * 3**turn
            yield Focus.NEIGHBOURHOODS, _FIRST_TURN_SECONDS * 3**turn * 2


def make_solver(focus: Focus, threads: int, seed: int) -> CpSolver:
    solver = CpSolver()
    parameters = solver.parameters
    parameters.num_workers = threads
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False

    # On hundreds of operations these take seconds, and cannot be interrupted.
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.max_presolve_iterations = 1
    parameters.use_precedences_in_disjunctive_constraint = False
    parameters.transitive_precedences_work_limit = 0

    parameters.ignore_subsolvers.extend(_BLIND_TO_SCHEDULES)
    parameters.lns_initial_deterministic_limit = 0.01
    parameters.lns_initial_difficulty = 0.2
    if focus is Focus.NEIGHBOURHOODS:
        parameters.use_lns_only = True
        # With one thread, CP-SAT searches neighbourhoods only if the searches are interleaved.
        parameters.interleave_search = True
        parameters.interleave_batch_size = 1  # so that each starts from what the last has found
    elif threads == 1:
        parameters.linearization_level = 0
        parameters.use_objective_lb_search = focus is Focus.BOUND
    else:
        parameters.subsolvers.extend(_TREE_SEARCHES)
        parameters.num_full_subsolvers = threads if focus is Focus.PROOF else threads // 2
        parameters.use_lns = focus is Focus.BOTH
    return solver
