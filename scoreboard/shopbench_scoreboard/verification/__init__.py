"""Rechecks a folder of results. Nothing reaches a leaderboard by any other way."""

from shopbench_scoreboard.verification.attendance import LostRun
from shopbench_scoreboard.verification.audit import Audit, audit
from shopbench_scoreboard.verification.evidence import Evidence
from shopbench_scoreboard.verification.problems import Fault, FaultKind

Kind, Problem = FaultKind, Fault  # their released names

__all__ = ["Audit", "Evidence", "Fault", "FaultKind", "Kind", "LostRun", "Problem", "audit"]
