"""The leaderboard as plain data. Every output shows this, and computes nothing of its own."""

from shopbench_scoreboard.board.assemble import Board, Track, board_of, load_board
from shopbench_scoreboard.board.comparisons import Comparison
from shopbench_scoreboard.board.facts import InstanceFacts
from shopbench_scoreboard.board.reported import reported_for, reported_verdicts
from shopbench_scoreboard.board.rows import Cell, Row
from shopbench_scoreboard.board.subset import Subset

__all__ = [
    "Board",
    "Cell",
    "Comparison",
    "InstanceFacts",
    "Row",
    "Subset",
    "Track",
    "board_of",
    "load_board",
    "reported_for",
    "reported_verdicts",
]
