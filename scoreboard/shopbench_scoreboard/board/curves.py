"""The points of a row's curves, which the site's charts and the figures for papers both draw."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import accumulate

from shopbench_scoreboard.board.rows import Row
from shopbench_scoreboard.scoring import Score

Points = list[tuple[float, float]]


def score_over_time(row: Row, times: Sequence[float]) -> Points:
    """The mean score at each of these moments."""
    return [(time, row.mean(partial(Score.value_at, time=time)) or 0) for time in times]


def share_within(row: Row) -> Points:
    """Each gap that a run ended with, and the per cent of instances brought within it.

    One seed of three counts a third of its instance. A run with no schedule is within no gap.
    """
    shares: dict[float, float] = defaultdict(float)
    for cell in row.cells.values():
        for run in cell.scores:
            if run.objective is not None:
                shares[run.gap] += 100 / len(cell.scores) / len(row.gaps)
    gaps = sorted(shares)
    return list(zip(gaps, accumulate(shares[gap] for gap in gaps), strict=True))
