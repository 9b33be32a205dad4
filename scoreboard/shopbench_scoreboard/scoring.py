"""The score of one run."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import fsum, inf

from attrs import frozen

from shopbench import Front, Record, Status
from shopbench.model import ReferenceFront
from shopbench.suites import gap as gap

WORST_GAP = 100.0  # the gap and the score of a run with no valid schedule
_MOST_STEPS = 50
_POINTS_OF_LUCK, _SHARE_OF_LUCK = 2.0, 0.1

Yardstick = int | ReferenceFront | None
Steps = Sequence[tuple[float, float]]


def bounded(gap: float) -> float:
    """The score of a gap, which is Berthold's primal gap: in the same order, but below 100."""
    return 100 * gap / (100 + gap) if gap > 0 else gap


def luck(score: float) -> float:
    """By how much a mean score may be worse when its runs are done again."""
    return _POINTS_OF_LUCK + _SHARE_OF_LUCK * max(score, 0)


def primal_integral(steps: Steps, time_limit: float) -> float:
    """The time average of a score that starts at its worst and changes at each (time, score)."""
    corners = [(0.0, WORST_GAP), *steps, (time_limit, 0.0)]
    area = fsum(level * (end - start) for (start, level), (end, _) in pairwise(corners))
    return area / time_limit


@frozen(kw_only=True)
class Score:
    """What one run earns. The defaults are those of a run that has nothing to show.

    Attributes:
        steps: The time at which each better schedule arrived, and its gap. Where the limit is in
            standard seconds, so is this.
        points, igd_plus: Of a front.
    """

    objective: int | None = None
    gap: float = WORST_GAP
    primal_integral: float = WORST_GAP
    steps: Steps = ()
    proved: bool = False
    failed: bool = True
    points: int = 0
    igd_plus: float | None = None

    @property
    def value(self) -> float:
        """The bounded score, by which solvers are ranked."""
        return WORST_GAP if self.objective is None else bounded(self.gap)

    @property
    def reached(self) -> bool:
        return self.gap <= 0

    @property
    def seconds_to_best(self) -> float | None:
        return self.steps[-1][0] if self.steps else None

    def gap_at(self, time: float) -> float:
        arrived = bisect_right(self.steps, (time, inf))
        return self.steps[arrived - 1][1] if arrived else WORST_GAP

    def value_at(self, time: float) -> float:
        return bounded(self.gap_at(time)) if self.steps and self.steps[0][0] <= time else WORST_GAP


def score(record: Record, reference: Yardstick) -> Score:
    """Score a verified record. A crash keeps what had arrived; an invalid run forfeits it."""
    if record.status is Status.INFEASIBLE and reference is None:  # no run has a schedule either
        return Score(proved=True, failed=False)
    if record.objective is None or reference is None or record.status is Status.INVALID:
        return Score()
    time_limit = record.key.time_limit
    if isinstance(reference, ReferenceFront):
        front = record.front or Front(metrics=reference.metrics)
        steps, points = _steps_of(front, reference), front.values
    else:
        steps, points = [(time, gap(objective, reference)) for time, objective in record.trace], []
    if record.standard:
        steps = [(min(time * record.standard.speed, time_limit), level) for time, level in steps]
    scores = [(time, bounded(level)) for time, level in steps]
    return Score(
        objective=record.objective,
        gap=steps[-1][1],
        points=len(points),
        igd_plus=reference.igd_plus(points) if isinstance(reference, ReferenceFront) else None,
        primal_integral=primal_integral(scores, time_limit),
        steps=steps,
        proved=record.status is Status.OPTIMAL,
        failed=record.status is Status.ERROR,
    )


def _steps_of(front: Front, reference: ReferenceFront) -> list[tuple[float, float]]:
    """The gap after evenly many arrivals, and after the last."""
    values, every = [point for _, point in front.trace], 1 + len(front.trace) // _MOST_STEPS
    counts = range(len(values), 0, -every)[::-1]
    return [(front.trace[n - 1][0], reference.gap(values[:n])) for n in counts] or [(0, WORST_GAP)]
