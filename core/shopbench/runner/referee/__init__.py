"""Refereeing one run.

A ``Task`` is an ``Entrant`` on a ``NamedInstance``. A ``Slot`` keeps a prepared host for it, a
``Supervision`` keeps the clock, and a ``Referee`` checks what the solver reports.
"""

from shopbench.runner.limits import usable_cores
from shopbench.runner.referee.entrant import AnySolver, Entrant, enter, parse_entrants, parse_grid
from shopbench.runner.referee.hardware import this_hardware
from shopbench.runner.referee.isolated import enter_isolated
from shopbench.runner.referee.judge import OnImprovement, Referee, false_bound
from shopbench.runner.referee.refutation import hold_against_certificates
from shopbench.runner.referee.single import DEFAULT_SOLVER, DEFAULT_TIME_LIMIT, solve
from shopbench.runner.referee.slot import CancelledError, Slot
from shopbench.runner.referee.speed import Core, measure_cores
from shopbench.runner.referee.start import start_from
from shopbench.runner.referee.supervision import GRACE_SECONDS
from shopbench.runner.referee.task import NamedInstance, Problem, Task, lone_problem, suite_problem

__all__ = [
    "DEFAULT_SOLVER",
    "DEFAULT_TIME_LIMIT",
    "GRACE_SECONDS",
    "AnySolver",
    "CancelledError",
    "Core",
    "Entrant",
    "NamedInstance",
    "OnImprovement",
    "Problem",
    "Referee",
    "Slot",
    "Task",
    "enter",
    "enter_isolated",
    "false_bound",
    "hold_against_certificates",
    "lone_problem",
    "measure_cores",
    "parse_entrants",
    "parse_grid",
    "solve",
    "start_from",
    "suite_problem",
    "this_hardware",
    "usable_cores",
]
