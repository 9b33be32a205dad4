"""Help for testing solvers and extensions."""

from shopbench.testing.conformance import CheckResult, Verdict, assert_conforms, check_conformance
from shopbench.testing.extensions import check_extension
from shopbench.testing.in_process import Outcome, solve_in_process
from shopbench.testing.instances import random_instance

__all__ = [
    "CheckResult",
    "Outcome",
    "Verdict",
    "assert_conforms",
    "check_conformance",
    "check_extension",
    "random_instance",
    "solve_in_process",
]
