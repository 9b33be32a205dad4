"""Rounds of cooling for a kernel that takes a temperature."""

from collections.abc import Callable, Iterator, Sequence
from itertools import cycle

from shopbench_plugins.engine.portfolio.pacing import Pacer

_STAGES = 100


def cool(
    pacer: Pacer,
    restart: Callable[[], object],
    advance: Callable[[float, int], object],
    heats: Sequence[tuple[float, float]],
    moves: int,
    rate: float | None = None,
) -> Iterator[None]:
    """Each round has so many ``moves``, or fewer if it must hurry to be cold when the run ends.

    Rounds take turns with the ``heats``, each a first and a last temperature in what a
    typical time costs. A unit of time costs ``rate``, or else what it does in the core's metrics.
    With ``iterations`` there is one round of that many, in which the clock decides nothing.
    """
    run, budget = pacer.run, pacer.run.params.get("iterations", 0)
    if rate is None:
        rate = sum(pacer.problem.rates.values())
    unit = pacer.problem.typical_time * rate
    for hot, cold in cycle(heats):
        pacer.submit()
        restart()
        began, seconds = run.elapsed(), run.remaining()
        for stage in range(_STAGES):
            temperature = unit * hot * (cold / hot) ** (stage / (_STAGES - 1))
            for count in pacer.slices(-(-(budget or moves) // _STAGES)):
                advance(temperature, count)
                yield
                if not budget and run.elapsed() > began + seconds * (stage + 1) / _STAGES:
                    break
        if budget or pacer.over():
            return
