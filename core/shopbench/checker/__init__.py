"""The referee. It imports the model and the standard library, and shares nothing with a solver."""

from shopbench.checker.check import check
from shopbench.checker.dates import time_words
from shopbench.checker.history import History
from shopbench.checker.report import Metrics, Report, Rule, Violation

__all__ = ["History", "Metrics", "Report", "Rule", "Violation", "check", "time_words"]
